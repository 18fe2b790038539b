"""Values without denominators, in the cheapest type that holds them, for the inner loops."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from flint import fmpq_mpoly, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from .ring import Ring
from .values import RATIONAL, Quotient, Value


def common_denominator(values: Iterable[Value]) -> Value:
    """Return a multiplier that turns exact values into integers or polynomials over the integers."""
    whole, polynomial = 1, None
    for value in values:
        if type(value) is Quotient:
            below = value.denominator
            whole = math.lcm(whole, *(int(c.q) for c in below.coeffs()))
            polynomial = below if polynomial is None else polynomial * (below / below.gcd(polynomial))
        elif type(value) is fmpq_mpoly:
            whole = math.lcm(whole, *(int(c.q) for c in value.coeffs()))
        elif type(value) is not int:
            whole = math.lcm(whole, int(value.q))
    return whole if polynomial is None else polynomial * whole


@dataclass(frozen=True)
class Representation:
    """A type for polynomials in which the ring's relations are not applied until `restore`."""

    lift: Callable[[Value], Value]
    divide: Callable[[Value, Value], Value]
    restore: Callable[[Value], Value]


def cheapest_representation(ring: Ring, polynomials: Sequence[Value], factors: int = 0) -> Representation:
    """`factors`, if known, is the most of these polynomials that any term of a result multiplies."""
    positions = ring.positions_in(polynomials)
    whole = common_denominator(polynomials) == 1
    if whole and not positions:
        return Representation(lambda value: int(ring.normal(value)), operator.floordiv, int)
    if whole and len(positions) == 1:
        (position,) = positions
        if all(type(p) in RATIONAL or p.degrees()[position] <= 8 * len(p) for p in polynomials):
            return _dense(ring, {position: 1})
    if whole and factors and len(positions) == 2:
        first, second = sorted(positions)
        degrees = [max(int(ring.polynomial(p).degrees()[k]) for p in polynomials) for k in (first, second)]
        terms = sum(len(ring.polynomial(p)) for p in polynomials)
        # Kronecker's substitution pays if the polynomials, and so the results, fill most of their box of exponents.
        if 2 * terms > len(polynomials) * math.prod(degree + 1 for degree in degrees):
            return _dense(ring, {first: 1, second: factors * degrees[0] + 1})
    return _over_integers(ring) if whole else Representation(ring.polynomial, operator.truediv, ring.normal)


def _over_integers(ring: Ring) -> Representation:
    """FLINT's rational polynomials take out their content after every operation, and its integer ones do not."""
    context = fmpz_mpoly_ctx.get(("x", len(ring.variables)), "lex")

    def lift(value: Value) -> fmpz_mpoly:
        if type(value) in RATIONAL:
            return context.constant(value.numerator)
        return context.from_dict({exponents: c.p for exponents, c in value.terms()})

    return Representation(lift, operator.truediv, lambda lifted: ring.normal(fmpq_mpoly(lifted, ring.context)))


def _dense(ring: Ring, strides: dict[int, int]) -> Representation:
    """Put t^stride for the variable at each position. The strides ascend from 1, and keep monomials apart."""

    def lift(value: Value) -> fmpz_poly:
        if type(value) in RATIONAL:
            return fmpz_poly([value.numerator])
        lifted = fmpz_poly()
        for exponents, coefficient in value.terms():
            lifted[sum(int(exponents[position]) * stride for position, stride in strides.items())] = coefficient.p
        return lifted

    def exponents_of(degree: int) -> tuple[int, ...]:
        exponents = [0] * len(ring.variables)
        for position, stride in reversed(strides.items()):
            exponents[position], degree = divmod(degree, stride)
        return tuple(exponents)

    def restore(lifted: fmpz_poly) -> Value:
        terms = {exponents_of(degree): c for degree, c in enumerate(lifted.coeffs()) if c}
        return ring.normal(ring.context.from_dict(terms))

    return Representation(lift, operator.floordiv, restore)
