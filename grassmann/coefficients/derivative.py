"""The derivative of a coefficient by an ordinary symbol."""

from __future__ import annotations

import sympy

from .coefficient import Coefficient, total
from .convert import from_expression
from .values import Inexact, Quotient, Value, quotient


def derivative(coefficient: Coefficient, variable: sympy.Expr) -> Coefficient:
    """Apply the chain rule through the ring's atoms."""
    ring, value = coefficient.ring, coefficient.value
    return total(
        [
            Coefficient(ring, ring.normal(_partial(value, position))) * from_expression(slope)
            for position in sorted(ring.positions_in([value]))
            if (slope := ring.expressions[position].diff(variable)) != 0
        ]
    )


def _partial(value: Value, position: int) -> Value:
    if type(value) is Inexact:
        return Inexact(_partial(value.value, position), value.precision)
    if type(value) is Quotient:
        above, below = value.numerator, value.denominator
        return quotient(above.derivative(position) * below - above * below.derivative(position), below**2)
    return value.derivative(position)
