"""Values as SymPy expressions."""

from __future__ import annotations

import math
from functools import cmp_to_key
from itertools import compress

import sympy
from flint import fmpq, fmpq_mpoly

from .balls import NoEnclosureError, enclose_value, midpoint, working_precision
from .ring import Ring
from .values import GUARD_BITS, RATIONAL, Inexact, Quotient, Value, grouped_terms

# A sum that is this many times smaller than its terms counts as cancelling.
_CANCELLATION = 16
_SYMPY_ORDER = cmp_to_key(sympy.Basic.compare)
Place = tuple[int, int]
"""A variable's position and its exponent."""


def to_expression(ring: Ring, value: Value) -> sympy.Expr:
    precision = 0
    if type(value) is Inexact:
        value, precision = value.value, value.precision
    if type(value) in RATIONAL:
        return _number(value, precision)
    if type(value) is not Quotient:
        return _polynomial(ring, value, precision)
    numerator, denominator = value.numerator, value.denominator
    if len(denominator) == 1:
        return _polynomial(ring, numerator, precision, denominator.monomial(0))
    # Whole numbers above and below the line read best.
    scale = 1 if precision else math.lcm(*(int(c.q) for c in numerator.coeffs() + denominator.coeffs()))
    return _polynomial(ring, numerator * scale, precision) / _polynomial(ring, denominator * scale, precision)


def _number(value: int | fmpq, precision: int) -> sympy.Expr:
    number = sympy.Rational.from_coprime_ints(int(value.numerator), int(value.denominator))
    return sympy.Float(number, precision=precision) if precision else number


def _polynomial(
    ring: Ring, polynomial: fmpq_mpoly, precision: int, divisor: tuple[int, ...] | None = None
) -> sympy.Expr:
    if precision and (split := _split_off_cancelling(ring, polynomial, precision)):
        rest, sums = split
        below = _polynomial(ring, ring.context.from_dict({divisor: 1}), 0) if divisor else 1
        return _polynomial(ring, rest, precision, divisor) + sympy.Add(*(term / below for term in sums))
    variables, monomials = ring.expressions, polynomial.monoms()
    if divisor:
        monomials = [tuple(a - b for a, b in zip(exponents, divisor, strict=True)) for exponents in monomials]
    places = [list(compress(enumerate(exponents), exponents)) for exponents in monomials]
    powers = {(k, e): variables[k] ** int(e) for k, e in set().union(*places)}
    numbers = [_number(coefficient, precision) for coefficient in polynomial.coeffs()]
    if precision or not all(isinstance(variables[k], sympy.Symbol) for k, _ in powers):
        return sympy.Add(*(sympy.Mul(c, *map(powers.get, own)) for c, own in zip(numbers, places, strict=True)))
    return _assembled(numbers, places, powers)


def _split_off_cancelling(
    ring: Ring, polynomial: fmpq_mpoly, precision: int
) -> tuple[fmpq_mpoly, list[sympy.Expr]] | None:
    """Evaluate sums such as 1.4 − √2 before rounding, where rounding each term would cost their digits."""
    constant = {k for k in ring.positions_in([polynomial]) if ring.expressions[k].is_number}
    if all(ring.expressions[k] is sympy.I for k in constant):
        return None
    sums = []
    for outside, terms in grouped_terms(polynomial, constant).items():
        if len(terms) > 1 and (value := _cancelling_sum(ring, terms, precision)) is not None:
            monomial = ring.context.from_dict({outside: 1})
            polynomial = polynomial - monomial * ring.context.from_dict(terms)
            sums.append(value * _polynomial(ring, monomial, 0))
    return (polynomial, sums) if sums else None


def _cancelling_sum(ring: Ring, terms: dict[tuple[int, ...], fmpq], precision: int) -> sympy.Expr | None:
    for extra in (64, 512, 2 * GUARD_BITS):
        with working_precision(precision + extra):
            try:
                balls = [enclose_value(ring, ring.context.from_dict({e: c}), {}) for e, c in terms.items()]
            except NoEnclosureError:
                return None
            total = sum(balls[1:], balls[0])
            if not total.is_finite() or _CANCELLATION * abs(total) > sum(map(abs, balls)):
                return None
            if total.rel_accuracy_bits() > precision:
                break
    real, imaginary = (sympy.S.Zero if not part else _number(part, precision) for part in midpoint(total))
    return real + sympy.I * imaginary


def _assembled(numbers: list[sympy.Expr], places: list[list[Place]], powers: dict[Place, sympy.Expr]) -> sympy.Expr:
    """Distinct monomials in symbols never combine, so they need SymPy's order and none of its slow evaluation."""
    ordered = sorted(powers, key=lambda place: _SYMPY_ORDER(powers[place]))
    rank = {place: position for position, place in enumerate(ordered)}
    constant, terms = [], []
    for number, own in zip(numbers, places, strict=True):
        factors = [powers[place] for place in sorted(own, key=rank.__getitem__)]
        if not factors:
            constant.append(number)
        else:
            terms.append(sympy.Mul._from_args(factors if number is sympy.S.One else [number, *factors], True))
    return sympy.Add._from_args(constant + sorted(terms, key=_SYMPY_ORDER), True)
