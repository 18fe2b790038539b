"""A value together with its ring, for the places where coefficients of different rings meet."""

from __future__ import annotations

from collections.abc import Sequence

import sympy

from .expressions import to_expression
from .ring import RATIONALS, Ring, common_ring, embedding, merged
from .values import RATIONAL, Value, exact_part, sum_of


class Coefficient:
    __slots__ = ("ring", "value")

    def __init__(self, ring: Ring, value: Value) -> None:
        self.ring = ring
        self.value = value

    def within(self, ring: Ring) -> Value:
        """Return the value in a ring that contains this one."""
        return self.value if ring is self.ring else embedding(self.ring, ring)(self.value)

    def __mul__(self, other: Coefficient) -> Coefficient:
        ring = merged(self.ring, other.ring)
        return Coefficient(ring, ring.normal(self.within(ring) * other.within(ring)))

    def __neg__(self) -> Coefficient:
        return Coefficient(self.ring, -self.value)

    def number_hash(self) -> int:
        """Hash like the equal Python number, or else like the SymPy expression."""
        value = exact_part(self.value)
        return hash(value) if type(value) in RATIONAL else hash(to_expression(self.ring, value))

    def expression(self) -> sympy.Expr:
        return to_expression(self.ring, self.value)


ONE = Coefficient(RATIONALS, 1)


def in_common_ring(coefficients: Sequence[Coefficient]) -> tuple[Ring, list[Value]]:
    ring = common_ring(coefficient.ring for coefficient in coefficients)
    return ring, [coefficient.within(ring) for coefficient in coefficients]


def total(coefficients: Sequence[Coefficient]) -> Coefficient:
    if len(coefficients) == 1:
        return coefficients[0]
    ring, values = in_common_ring(coefficients)
    return Coefficient(ring, ring.normal(sum_of(values)))
