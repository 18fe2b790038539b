"""The Pfaffian in Arb's ball arithmetic, at FLINT's working precision."""

from __future__ import annotations

import math
from typing import Any

from flint import acb, arb

from ..runtime import report_progress


def ball_pfaffian(matrix: list[list[Any]]) -> Any:
    """Return a ball that holds the Pfaffian. The entries are all `arb` or all `acb`; the lower triangle is read."""
    rows = [row[:i] for i, row in enumerate(matrix)]
    result = type(matrix[0][0])(1)
    while rows:
        report_progress("eliminating", len(matrix) - len(rows), len(matrix))
        last = rows.pop()
        sizes = [abs(entry).mid() for entry in last]
        partner = max(range(len(last)), key=sizes.__getitem__)
        if last[partner].contains(0):
            return result * _enclosure_of_zero([*rows, last])
        # Taking the partner out from the middle passes the indices after it.
        pivot = -last.pop(partner)
        result *= -pivot if (len(last) - partner) % 2 else pivot
        other = rows.pop(partner)
        other += [-row.pop(partner) for row in rows[partner:]]
        ratios = [entry / pivot for entry in last]
        for i, row in enumerate(rows):
            u, v = ratios[i], other[i]
            row[:] = [entry + u * b - v * a for entry, a, b in zip(row, ratios, other, strict=False)]
    report_progress("eliminating", len(matrix), len(matrix))
    return result


def _enclosure_of_zero(rows: list[list[Any]]) -> Any:
    """Bound a Pfaffian by Hadamard's inequality."""
    squares = [arb(0)] * len(rows)
    for i, row in enumerate(rows):
        for j, entry in enumerate(row):
            square = entry.abs_upper() ** 2
            squares[i] += square
            squares[j] += square
    radius = math.prod(squares, start=arb(1)).abs_upper().sqrt().sqrt().abs_upper()
    return acb(arb(0, radius), arb(0, radius)) if isinstance(rows[-1][0], acb) else arb(0, radius)
