"""Division of coefficients, which never takes a hidden zero for a divisor."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

import sympy
from flint import fmpq

from ..errors import NotInvertibleError
from .algebraic import algebraic_inverse, rationalised_inverse
from .atoms import Kind
from .balls import WITH_CUTS, NoEnclosureError, enclose_value, is_nonzero, sample_points, variables_of
from .expressions import to_expression
from .ring import Ring
from .values import RATIONAL, Inexact, Quotient, Value, exact_part, polynomials_of, quotient

_SAMPLES = 4


def inverse(ring: Ring, value: Value) -> Value:
    """Return 1/value for a value in normal form."""
    if not value:
        raise NotInvertibleError("division by zero")
    if type(value) in RATIONAL:
        return ring.normal(1 / fmpq(value))
    if type(value) is Inexact:
        return ring.normal(Inexact(inverse(ring, value.value), value.precision))
    if type(value) is Quotient:
        return ring.normal(value.denominator * inverse(ring, ring.normal(value.numerator)))
    positions = ring.positions_in([value])
    if ring.is_algebraic(positions) and (result := algebraic_inverse(ring, value)) is not None:
        return result
    if (rationalised := rationalised_inverse(ring, value)) is not None:
        return rationalised
    if not ring.is_domain(positions):
        try:
            vanishes = _vanishes_for_some_sign(ring, value) or not any(_nonzero_at_samples(ring, value))
        except NoEnclosureError:
            vanishes = bool(to_expression(ring, value).equals(0))
        if vanishes:
            raise NotInvertibleError(f"division by {to_expression(ring, value)}, which cannot be told from zero")
    return quotient(ring.polynomial(1), value)


def is_safe_pivot(ring: Ring, value: Value) -> bool:
    """Tell whether a value in normal form is shown to be non-zero, on every branch that is sampled."""
    if not value or ring.is_domain(ring.positions_in([value])):
        return bool(value)
    numerator = polynomials_of(exact_part(value))[0]
    try:
        return not _vanishes_for_some_sign(ring, numerator) and all(_nonzero_at_samples(ring, numerator))
    except NoEnclosureError:
        return False


def _nonzero_at_samples(ring: Ring, polynomial: Value) -> list[bool]:
    if len(polynomial) == 1 and all(
        ring.variables[position][0].kind not in (Kind.OPAQUE, Kind.RADICAL)
        for position in ring.positions_in([polynomial])
    ):
        return [True]
    variables = variables_of(ring, polynomial)
    points = list(sample_points(variables, _SAMPLES))
    if not points:
        raise NoEnclosureError(f"no point obeys the assumptions in {variables}")
    with suppress(NoEnclosureError):
        shown = [is_nonzero(partial(enclose_value, ring, polynomial, point)) for point in points]
        # On a branch cut the ball holds both sides, and so it may hold zero.
        if any(shown) or not variables.has(*WITH_CUTS):
            return shown
    return [_evaluates_nonzero(to_expression(ring, polynomial).subs(point)) for point in points]


def _evaluates_nonzero(number: sympy.Expr) -> bool:
    """For functions that have no ball, accept a value that is the same at two precisions, as noise is not."""
    try:
        rough, fine = (complex(number.doit().evalf(digits)) for digits in (20, 60))
    except (TypeError, ValueError, OverflowError) as error:
        raise NoEnclosureError(f"{number} has no numerical value") from error
    return abs(rough - fine) < 1e-12 * abs(fine)


def _vanishes_for_some_sign(ring: Ring, polynomial: Value) -> bool:
    """Find divisors of zero such as 1 + (−1)^n."""
    cases = [polynomial]
    for position in ring.positions_in([polynomial]):
        if ring.variables[position][0].kind is Kind.SIGN:
            cases = [case.subs({position: sign}) for case in cases for sign in (1, -1)]
    return not all(cases)
