"""Values as SymPy expressions."""

from __future__ import annotations

import math

import sympy
from flint import fmpq, fmpq_mpoly

from .ring import Ring
from .values import RATIONAL, Inexact, Quotient, Value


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
    variables = ring.expressions
    terms = []
    for exponents, coefficient in polynomial.terms():
        if divisor:
            exponents = [above - below for above, below in zip(exponents, divisor, strict=True)]
        powers = [x if e == 1 else x ** int(e) for x, e in zip(variables, exponents, strict=True) if e]
        terms.append(sympy.Mul(_number(coefficient, precision), *powers))
    return sympy.Add(*terms)
