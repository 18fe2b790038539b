"""Pfaffians of floating-point matrices, as mpmath numbers, which do not overflow."""

from __future__ import annotations

from typing import Any

import mpmath
import numpy as np
import sympy
from flint import acb, arb

from ..coefficients.balls import working_precision
from ..coefficients.convert import from_expressions
from ..coefficients.expressions import to_expression
from ..errors import not_antisymmetric
from .ball import ball_pfaffian
from .exact import exact_pfaffian, is_dense
from .floating import float_pivots
from .fraction_free import Rows

_TILE = 128
_SAFE_EXPONENT = 200
# Deviations from antisymmetry up to this many rounding errors of the largest entry are taken for rounding.
_SLACK = 256
_DENSIFY_SIZE = 600
# Underflow can spoil only a pivot below this. A chain with a zero mode at its ends has such a pivot.
_LEAST_PIVOT = 2.0**-800


def _largest(array: np.ndarray) -> float:
    largest = float(np.abs(array).max() if np.iscomplexobj(array) else np.maximum(array.max(), -array.min()))
    if not np.isfinite(largest):
        raise ValueError("the matrix has an entry that is not finite")
    return largest


def array_pfaffian(array: np.ndarray) -> Any:
    size = len(array)
    epsilon = float(np.finfo(array.dtype).eps)
    work = np.array(array, dtype=complex if np.iscomplexobj(array) else float, order="C")
    largest = _largest(work)
    for i in range(0, size, _TILE):
        for j in range(i, size, _TILE):
            deviation = np.abs(work[i : i + _TILE, j : j + _TILE] + work[j : j + _TILE, i : i + _TILE].T)
            if deviation.max() > _SLACK * epsilon * largest:
                row, column = np.argwhere(deviation == deviation.max())[0] + (i, j)
                raise not_antisymmetric(row, column, array[row, column], array[column, row])
    if size % 2:
        return mpmath.mpf(0)
    exponent = 0
    if not 2.0**-_SAFE_EXPONENT < largest < 2.0**_SAFE_EXPONENT:
        # Scaling a row and its column by a power of two is exact, and keeps the elimination in range.
        halves = np.frexp(np.abs(work).max(axis=1))[1] // 2
        scales, exponent = np.ldexp(1.0, -halves), int(halves.sum())
        work = work * scales * scales[:, None]
    pivots, underflow = float_pivots(work)
    if np.abs(pivots).min() < _LEAST_PIVOT and (underflow or _is_lopsided(array, largest)):
        if is_dense(size, int(np.count_nonzero(array))):
            return precise_pfaffian([[mpmath.mpmathify(e) for e in row] for row in array.tolist()], 53, check=False)
        return _without_underflow(size, {(i, j): array[i, j] for i, j in np.argwhere(np.triu(array, 1)).tolist()})
    return _product(pivots) * mpmath.ldexp(1, exponent)


def sparse_pfaffian(matrix: Any) -> Any:
    if matrix.shape[0] <= _DENSIFY_SIZE:
        return array_pfaffian(matrix.toarray())
    from .frontal import frontal_pivots  # SciPy is present only when the input is SciPy's.

    epsilon = float(np.finfo(matrix.dtype).eps)
    matrix = matrix.tocsr().astype(complex if np.iscomplexobj(matrix) else float)
    if not matrix.nnz or not (largest := _largest(matrix.data)):
        return mpmath.mpf(0)
    deviation = abs(matrix + matrix.T)
    if deviation.max() > _SLACK * epsilon * largest:
        i, j = divmod(int(deviation.argmax()), matrix.shape[0])
        raise not_antisymmetric(i, j, matrix[i, j], matrix[j, i])
    exponent = int(np.clip(np.frexp(largest)[1], -1000, 1000))
    scaled = matrix * 2.0**-exponent
    underflows: list[str] = []
    with np.errstate(under="call", call=lambda kind, _: underflows.append(kind)):
        pivots = frontal_pivots((scaled - scaled.T).tocsr() / 2)
    if np.abs(pivots).min() < _LEAST_PIVOT and (underflows or _is_lopsided(matrix.data, largest)):
        return _without_underflow(matrix.shape[0], {(i, j): v for (i, j), v in matrix.todok().items() if i < j})
    return _product(pivots) * mpmath.ldexp(1, exponent * (matrix.shape[0] // 2))


def _is_lopsided(entries: np.ndarray, largest: float) -> bool:
    """Tell whether the entries are so unequal that scaling or dividing them may underflow."""
    return bool((np.abs(entries[entries != 0]) < largest * 2.0**-_SAFE_EXPONENT).any())


def _without_underflow(size: int, upper: dict[tuple[int, int], complex]) -> Any:
    """Eliminate a sparse matrix again, in the engine's floats, which have no least size."""
    ring, values = from_expressions([sympy.sympify(complex(entry)) for entry in upper.values()])
    rows: Rows = {i: {} for i in range(size)}
    for (i, j), value in zip(upper, values, strict=True):
        if value:
            rows[int(i)][int(j)], rows[int(j)][int(i)] = value, -value
    return to_expression(ring, exact_pfaffian(ring, rows))._to_mpmath(53, allow_ints=False)


def _product(pivots: np.ndarray) -> Any:
    with mpmath.workprec(64):
        return mpmath.fprod(pivots.tolist())


def _to_ball(number: Any) -> arb:
    if number._mpf_[3] < 0:
        raise ValueError("the matrix has an entry that is not finite")
    return arb(number)


def _midpoint(ball: arb) -> Any:
    return mpmath.mpf(tuple(map(int, ball.mid().man_exp())))


def precise_pfaffian(matrix: list[list[Any]], precision: int, check: bool = True) -> Any:
    """Return the Pfaffian of mpmath numbers, right to `precision` bits, or 0 if no ball tells it from zero."""
    is_complex = any(isinstance(entry, mpmath.mpc) for row in matrix for entry in row)
    with working_precision(precision + 64):
        balls = [
            [acb(_to_ball(entry.real), _to_ball(entry.imag)) if is_complex else _to_ball(entry) for entry in row]
            for row in matrix
        ]
        if check:
            _require_antisymmetric(matrix, balls, precision)
    if len(matrix) % 2:
        return mpmath.mpf(0)
    working = precision + 32 + len(matrix)
    for attempt in (working, 4 * working, 16 * working + 4096):
        with working_precision(attempt):
            ball = ball_pfaffian(balls)
        if ball.rel_accuracy_bits() >= precision:
            with mpmath.workprec(precision), working_precision(attempt):
                return mpmath.mpc(_midpoint(ball.real), _midpoint(ball.imag)) if is_complex else _midpoint(ball)
    return mpmath.mpf(0)


def _require_antisymmetric(matrix: list[list[Any]], balls: list[list[Any]], precision: int) -> None:
    suspects = [
        (i, j) for i, row in enumerate(balls) for j in range(i, len(row)) if not (row[j] + balls[j][i]).is_zero()
    ]
    if suspects:
        tolerance = max(abs(entry).mid() for row in balls for entry in row) * arb((_SLACK, -precision))
        for i, j in suspects:
            if abs(balls[i][j] + balls[j][i]) > tolerance:
                raise not_antisymmetric(i, j, matrix[i][j], matrix[j][i])
