"""The peers that run in Python, in the form of `ours`. Each imports its package only when it is asked for."""

import math

from inputs import MODULUS, digest, grid_edges, kasteleyn, pairs, skew


def _sage():
    import sage.all__sagemath_singular  # noqa: I001
    import sage.all__sagemath_modules

    return sage.all__sagemath_modules


def _mask(monomial):
    return sum(1 << k for k in monomial)


def _sage_exponential(n, multiply_out):
    sage = _sage()
    ring = sage.PolynomialRing(sage.QQ, len(pairs(n)), "a")
    algebra, a = sage.ExteriorAlgebra(ring, n, "t"), dict(zip(pairs(n), ring.gens(), strict=True))
    t, numbers = algebra.gens(), [skew(n, 3)[i][j] for i, j in pairs(n)]

    def value(polynomial):
        return sum(int(c) * math.prod(numbers[k] for k in e.nonzero_positions()) for e, c in polynomial.dict().items())

    return lambda: multiply_out(algebra, t, a), lambda result: digest((_mask(m), value(c)) for m, c in result)


def sage_series(n):
    def series(algebra, t, a):
        form, term = sum(a[i, j] * t[i] * t[j] for i, j in a), algebra.one()
        total = term
        for k in range(1, n // 2 + 1):
            term = term * form / k
            total += term
        return total

    return _sage_exponential(n, series)


def sage_factorised(n):
    def product(algebra, t, a):
        result = algebra.one()
        for i in reversed(range(n - 1)):
            result += sum(a[i, j] * t[i] * t[j] for j in range(i + 1, n)) * result
        return result

    return _sage_exponential(n, product)


def sage_forests(L):
    sage = _sage()
    ring = sage.PolynomialRing(sage.ZZ, "t")
    algebra, t = sage.ExteriorAlgebra(ring, 2 * L * L, "g"), ring.gen()
    bar, psi, edges = algebra.gens()[::2], algebra.gens()[1::2], grid_edges(L)
    n = [a * b for a, b in zip(bar, psi, strict=True)]

    def eliminate():
        state = algebra.one()
        for v in range(L * L):
            state += t * n[v] * state
            for w in (w for start, w in edges if start == v):
                state += ((bar[v] - bar[w]) * (psi[v] - psi[w]) - t * n[v] * n[w]) * state
            state = state.interior_product(n[v])
        return state

    return eliminate, lambda Z: int(Z.constant_coefficient()(2)) % MODULUS


def sage_integer_pfaffian(n):
    sage, rows = _sage(), skew(n, 4)
    return lambda: sage.matrix(sage.ZZ, rows).pfaffian(), lambda value: int(value) % MODULUS


def sage_polynomial_pfaffian(n, symbols):
    sage = _sage()
    ring = sage.PolynomialRing(sage.ZZ, ["x", "y"][:symbols])
    matrix = sum(s * sage.matrix(ring, skew(n, 4 + k)) for k, s in enumerate((1, *ring.gens())))
    return lambda: matrix.__copy__().pfaffian(), lambda value: int(value(*(2, 3)[:symbols])) % MODULUS


def flint_determinant(L):
    from flint import fmpz_mat

    return fmpz_mat(kasteleyn(L)).det, lambda value: int(value) % MODULUS


def pfapack(n):
    import numpy
    from pfapack.ctypes import pfaffian

    matrix = numpy.asfortranarray(numpy.array(skew(n, 4)) / (3.4 * math.sqrt(n)))
    return lambda: pfaffian(matrix.copy(order="F")), lambda value: f"{value:.8g}"


def mpmath_determinant(n):
    import mpmath

    mpmath.mp.dps = 50
    matrix = mpmath.matrix(skew(n, 4)) / 7
    return lambda: mpmath.det(matrix), lambda value: mpmath.nstr(value, 40)
