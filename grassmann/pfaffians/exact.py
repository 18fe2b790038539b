"""Pfaffians and Schur complements over a ring of coefficients.

A Pfaffian is a polynomial in the entries, so it is computed as if all atoms were independent, and their
relations are applied afterwards. No hidden zero can then spoil it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Sequence

from ..coefficients.division import inverse, is_safe_pivot
from ..coefficients.integers import Representation, cheapest_representation, common_denominator
from ..coefficients.ring import Ring
from ..coefficients.values import Inexact, Quotient, Value, exact_part, precision_of
from .ball_schur import ball_schur_complement
from .fraction_free import Rows, eliminate
from .minors import pfaffian_by_minors

_MINORS_SIZE = 24
_MINORS_VARIABLES = 6
_QUOTIENT_MINORS_SIZE = 12
_EXACT_FLOATS_SIZE = 24
_DENSE_ROW = 12


def permutation_sign(order: Sequence[int]) -> int:
    """Return the sign that sorts distinct numbers."""
    places = sorted(range(len(order)), key=order.__getitem__)
    sign = 1
    for start in range(len(places)):
        while (target := places[start]) != start:
            places[start], places[target] = places[target], target
            sign = -sign
    return sign


def is_dense(size: int, entries: int) -> bool:
    return entries >= max(_DENSE_ROW * size, size * size // 50, 1)


class _Cleared:
    """A matrix with entry (i, j) multiplied by ``overall * scales[i] * scales[j]``, so that it has no fractions."""

    def __init__(self, ring: Ring, rows: Rows) -> None:
        self.ring = ring
        self.precision = precision_of(value for row in rows.values() for value in row.values())
        upper = {(i, j): exact_part(value) for i, row in rows.items() for j, value in row.items() if i < j}
        self.overall: Value = 1
        self.scales: dict[int, Value] = dict.fromkeys(rows, 1)
        if common_denominator(v for v in upper.values() if type(v) is not Quotient) != 1 or any(
            type(v) is Quotient for v in upper.values()
        ):
            self._choose_scales(rows)
            upper = {(i, j): v * self.overall * self.scales[i] * self.scales[j] for (i, j), v in upper.items()}
        values = list(upper.values())
        self.positions = ring.positions_in(values)
        self.form = self._representation(values)
        self.rows: Rows = {i: {} for i in rows}
        for (i, j), value in upper.items():
            self.rows[i][j] = lifted = self.form.lift(value)
            self.rows[j][i] = -lifted

    def _choose_scales(self, rows: Rows) -> None:
        ring = self.ring
        scales = {i: common_denominator(map(exact_part, row.values())) for i, row in rows.items()}
        if all(type(scale) is int for scale in scales.values()):
            overall = math.lcm(*scales.values())
            shared = overall.bit_length() * len(rows) <= 2 * sum(s.bit_length() for s in scales.values())
        else:
            overall = max(map(ring.polynomial, scales.values()), key=lambda scale: scale.total_degree())
            shared = not any(overall % ring.polynomial(scale) for scale in scales.values())
        if shared:
            self.overall = overall
        else:
            self.scales = scales

    def _representation(self, values: list[Value]) -> Representation:
        ring = self.ring
        if self.positions and ring.is_algebraic(self.positions) and ring.is_domain(self.positions):
            # In a number field, reducing at each step keeps the entries short.
            reciprocal = _cached_by_identity(lambda divisor: inverse(ring, ring.normal(divisor)))
            return Representation(ring.normal, lambda a, b: ring.normal(a * reciprocal(b)), ring.normal)
        return cheapest_representation(ring, values, factors=len(self.scales) // 2)

    def restored(self, lifted: Value, divisor: Value) -> Value:
        value = self.form.restore(lifted) * divisor
        return self.ring.normal(Inexact(value, self.precision) if self.precision else value)

    def unscaling(self, indices: Collection[int]) -> Value:
        """Return the factor that turns the Pfaffian of a scaled block into the true one."""
        ring = self.ring
        scales = [ring.normal(self.scales[i]) for i in indices] + [ring.normal(self.overall)] * (len(indices) // 2)
        return ring.normal(
            math.prod(inverse(ring, scale) for scale in scales if not (type(scale) is int and scale == 1))
        )


def _cached_by_identity(function: Callable[[Value], Value]) -> Callable[[Value], Value]:
    """FLINT's polynomials do not hash."""
    known: dict[int, tuple[Value, Value]] = {}

    def cached(argument: Value) -> Value:
        if id(argument) not in known:
            known[id(argument)] = (argument, function(argument))
        return known[id(argument)][1]

    return cached


def float_precision(ring: Ring, values: list[Value]) -> int:
    """Return the precision of real or complex floats, and 0 for values that are exact or symbolic."""
    precision = precision_of(values)
    return precision if precision and all(ring.expressions[k] ** 2 == -1 for k in ring.positions_in(values)) else 0


def _in_balls(ring: Ring, rows: Rows, eligible: Collection[int]) -> tuple[list[int], Value, Rows] | None:
    precision = len(eligible) > _EXACT_FLOATS_SIZE and float_precision(
        ring, [v for row in rows.values() for v in row.values()]
    )
    return ball_schur_complement(ring, rows, eligible, precision) if precision else None


def exact_pfaffian(ring: Ring, rows: Rows) -> Value:
    """Return the Pfaffian, with the indices in increasing order."""
    if len(rows) % 2 or not all(rows.values()):
        return 0
    if found := _in_balls(ring, rows, rows):
        return found[1] * permutation_sign(found[0])
    values = [value for row in rows.values() for value in row.values()]
    if len(rows) <= _QUOTIENT_MINORS_SIZE and len(ring.positions_in(v for v in values if type(v) is Quotient)) > 3:
        # With unrelated denominators, as in Pf 1/(z_i − z_j), sums cancel far more than a common one lets them.
        return ring.normal(pfaffian_by_minors(rows))
    cleared = _Cleared(ring, rows)
    form, indices = cleared.form, sorted(rows)
    if not cleared.positions and is_dense(len(rows), sum(map(len, rows.values()))):
        from .dense_integer import dense_integer_pfaffian  # NumPy is slow to import.

        value = dense_integer_pfaffian([[cleared.rows[i].get(j, 0) for j in indices] for i in indices])
    elif len(rows) <= _MINORS_SIZE and len(cleared.positions) >= _MINORS_VARIABLES:
        value = form.lift(1) * pfaffian_by_minors(cleared.rows)
    else:
        order, value, _ = eliminate(cleared.rows, indices, form.lift(1), form.divide)
        if len(order) < len(rows):
            return 0
        value *= permutation_sign(order)
    return cleared.restored(value, cleared.unscaling(indices))


def schur_complement(ring: Ring, rows: Rows, eligible: Collection[int]) -> tuple[list[int], Value, Rows]:
    """Eliminate eligible indices on pivots that are shown not to vanish.

    Return them in order, the Pfaffian of their block in that order, and the Schur complement.
    """
    if found := _in_balls(ring, rows, eligible):
        return found
    cleared = _Cleared(ring, rows)
    form = cleared.form
    trusted = not ring.relations and ring.is_domain(cleared.positions)
    order, pivot, rest = eliminate(
        cleared.rows,
        eligible,
        form.lift(1),
        form.divide,
        bool if trusted else lambda value: is_safe_pivot(ring, form.restore(value)),
    )
    divisor = inverse(ring, form.restore(pivot)) if any(rest.values()) else 0
    complement: Rows = {i: {} for i in rest}
    for i, row in rest.items():
        for j, lifted in row.items():
            if i < j and (value := cleared.restored(lifted, divisor * cleared.unscaling((i, j)))):
                complement[i][j], complement[j][i] = value, -value
    return order, cleared.restored(pivot, cleared.unscaling(order)), complement
