"""The Schur complement of a large matrix of floats, in balls of a fixed length, where exact entries would swell."""

from __future__ import annotations

import operator
from collections.abc import Collection
from typing import Any

from flint import acb, arb

from ..coefficients.balls import midpoint, working_precision
from ..coefficients.ring import Ring
from ..coefficients.values import GUARD_BITS, RATIONAL, Inexact, Value, exact_part
from .fraction_free import Rows, eliminate


def ball_schur_complement(
    ring: Ring, rows: Rows, eligible: Collection[int], precision: int
) -> tuple[list[int], Value, Rows] | None:
    """Do as `schur_complement` does, for real or complex numbers. Return None if the balls leave a doubt."""
    positions = ring.positions_in(value for row in rows.values() for value in row.values())
    i = ring.context.gen(*positions) if positions else 0

    def to_ball(value: Value) -> Any:
        if type(value := exact_part(value)) in RATIONAL:
            return acb(value) if positions else arb(value)
        return sum(acb(0, c) if any(exponents) else acb(c) for exponents, c in value.terms())

    def to_value(ball: Any) -> Value:
        real, imaginary = midpoint(ball)
        return ring.normal(Inexact(real + i * imaginary, precision))

    with working_precision(precision + GUARD_BITS + 4 * len(eligible)):
        balls = {k: {j: to_ball(value) for j, value in row.items()} for k, row in rows.items()}
        order, pivot, rest = eliminate(balls, eligible, to_ball(1), operator.truediv, lambda b: not b.contains(0))
        if len(order) < len(eligible) or pivot.rel_accuracy_bits() < precision + GUARD_BITS // 2:
            return None
        complement = {k: {j: v for j, ball in row.items() if (v := to_value(ball / pivot))} for k, row in rest.items()}
        return order, to_value(pivot), complement
