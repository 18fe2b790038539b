"""Reading the values and sizes that a caller gives."""

from __future__ import annotations

import operator
from typing import Any

import sympy

from grassmann import Element, TooLargeError

from .formula import read_number


class Reader:
    """Reads values exactly, and notes whether any was a float, which counts as the decimal that it prints as."""

    def __init__(self) -> None:
        self.saw_float = False

    def __call__(self, value: Any, name: str, constants: dict[str, sympy.Expr] | None = None) -> sympy.Expr:
        try:
            if isinstance(value, str):
                return read_number(value, constants)
            if Element(value).generators:
                raise TypeError("it holds Grassmann generators")
        except (TypeError, ValueError) as error:
            raise type(error)(f"{name}: {error}") from None
        expression = value.body if isinstance(value, Element) else sympy.sympify(value, strict=True)
        floats = expression.atoms(sympy.Float)
        self.saw_float |= bool(floats)
        return expression.xreplace({number: _decimal(number) for number in floats})


def _decimal(number: sympy.Float) -> sympy.Rational:
    return sympy.Rational(
        repr(float(number)) if number._prec == 53 and float(number) == number else str(number)
    )


def size(value: Any, name: str, largest: int | None = None, what: str = "") -> int:
    """Return a positive whole number, and refuse one above the largest for `what`."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {value!r}") from None
    if number < 1:
        raise ValueError(f"{name} must be at least 1, not {number}")
    if largest is not None and number > largest:
        raise TooLargeError(f"{name} is past the limit of {largest:,}{f' for {what}' if what else ''}")
    return number


def site(value: Any, L: int, M: int) -> tuple[int, int]:
    try:
        column, row = map(operator.index, value)
    except (TypeError, ValueError):
        raise TypeError(f"a site is a pair of whole numbers (column, row), not {value!r}") from None
    if not (1 <= column <= L and 1 <= row <= M):
        raise ValueError(
            f"the site ({column}, {row}) is off the torus, whose columns are 1 to {L} and rows 1 to {M}"
        )
    return column, row
