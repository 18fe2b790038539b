"""Substitution for ordinary symbols, inside the rings where that is possible."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache

import sympy
from flint import fmpq, fmpq_mpoly

from ..errors import NotInvertibleError
from .atoms import Kind
from .coefficient import Coefficient, in_common_ring
from .convert import from_expressions
from .division import inverse
from .expressions import to_expression
from .ring import Ring
from .values import RATIONAL, Inexact, Quotient, Value, exact_part, sum_of

Replacements = Mapping[sympy.Basic, sympy.Basic]


def substitute(ring: Ring, values: Sequence[Value], replacements: Replacements) -> tuple[Ring, list[Value]]:
    if not all(old.is_Symbol is True and not new.is_infinite for old, new in replacements.items()):
        # A pattern such as x*y can span several variables, and only SymPy can match it, or take a limit.
        return from_expressions([_replaced(to_expression(ring, value), replacements) for value in values])
    try:
        return _within_rings(ring, values, replacements)
    except NotInvertibleError:
        if not ring.relations and all(atom.kind is not Kind.POWER for atom, _ in ring.variables):
            raise
    # Here 1/(x + i) is (x − i)/(x² + 1), and x^(y−1) is x^y/x, so the zero below the line may be a false one.
    return in_common_ring([_in_lowest_terms(ring, value, replacements) for value in values])


def _in_lowest_terms(ring: Ring, value: Value, replacements: Replacements) -> Coefficient:
    try:
        target, (image,) = _within_rings(ring, [value], replacements)
    except NotInvertibleError:
        expression = sympy.powsimp(sympy.cancel(to_expression(ring, exact_part(value)), extension=True))
        target, (image,) = from_expressions([_replaced(expression, replacements)])
        image = target.normal(image * Inexact(1, value.precision)) if type(value) is Inexact else image
    return Coefficient(target, image)


def _within_rings(ring: Ring, values: Sequence[Value], replacements: Replacements) -> tuple[Ring, list[Value]]:
    used = frozenset(ring.positions_in(values))
    target, images = _images(ring, used, tuple(replacements.items()))
    rational = all(type(image) in RATIONAL for image in images)
    composable = bool(target.variables) and all(type(image) not in (Quotient, Inexact) for image in images)
    arguments = [target.polynomial(image) for image in images] if composable else []
    power = lru_cache(maxsize=None)(lambda position, exponent: target.power(images[position], int(exponent)))

    def evaluate(value: Value) -> Value:
        if type(value) in RATIONAL:
            return value
        if type(value) is Inexact:
            return target.normal(Inexact(1, value.precision) * evaluate(value.value))
        if type(value) is Quotient:
            return target.normal(evaluate(value.numerator) * inverse(target, evaluate(value.denominator)))
        if rational:
            return target.normal(value(*map(fmpq, images)))
        return target.normal(value.compose(*arguments, ctx=target.context) if composable else by_terms(value))

    def by_terms(polynomial: fmpq_mpoly) -> Value:
        return sum_of(
            [
                math.prod((power(k, e) for k, e in enumerate(exponents) if e), start=coefficient)
                for exponents, coefficient in polynomial.terms()
            ]
        )

    return target, [evaluate(value) for value in values]


@lru_cache(maxsize=1024)
def _images(
    ring: Ring, used: frozenset[int], replacements: tuple[tuple[sympy.Basic, sympy.Basic], ...]
) -> tuple[Ring, list[Value]]:
    mapping = dict(replacements)
    return from_expressions(
        [_replaced(x, mapping) if position in used else sympy.S.Zero for position, x in enumerate(ring.expressions)]
    )


def _replaced(expression: sympy.Expr, replacements: Replacements) -> sympy.Expr:
    if expression.is_Symbol:
        return replacements.get(expression, expression)
    relevant = {old: new for old, new in replacements.items() if not old.is_Symbol or expression.has(old)}
    functions = {old: new for old, new in relevant.items() if not isinstance(old, sympy.Expr)}
    # Going through fresh symbols keeps one replacement from acting on the result of another.
    fresh = {old: sympy.Dummy() for old in relevant if old not in functions}
    result = expression.subs(fresh)
    if functions:
        result = result.subs(functions).doit()
    images = {stand_in: relevant[old] for old, stand_in in fresh.items()}
    # `subs` goes one symbol at a time, which would make x/(x + y) zero at the origin; calculus needs it, though.
    result = result.subs(images) if result.has(sympy.Derivative, sympy.Integral) else result.xreplace(images)
    if result.has(sympy.zoo, sympy.nan):
        raise NotInvertibleError(f"{expression} is undefined at {relevant}")
    return result
