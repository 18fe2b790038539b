"""Floats keep their digits through cancellation, and give what exact arithmetic on the same numbers gives."""

import math
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
import sympy

from grassmann import Element, Field, Matrix, check, exp, expectation, generators, integrate

x = sympy.Symbol("x")
t1, t2 = generators("t1 t2")


@pytest.mark.parametrize("size", [3, 17, 200])
def test_constants_in_a_long_exponent(size):
    g = Field("g", 2 * size)
    value = integrate(exp(sum(0.1 + g[2 * k] * g[2 * k + 1] for k in range(size))), g.measure)
    assert float(value.body) == pytest.approx(math.exp(size / 10))


@pytest.mark.parametrize("upper", [(0.1, 0.2, 0.3, 0.1, 0.2, 0.1), (0.1, 0.3, 0.2, 0.1, 0.3, 0.7)])
def test_a_matrix_that_is_singular_up_to_rounding(upper):
    g, c = Field("g", 4), Field("c", 4)
    S = sum(v * a * b for v, (a, b) in zip(upper, combinations(g, 2), strict=True)) + sum(map(Element.__mul__, c, g))
    assert float(integrate(exp(S), g.measure).coeff(math.prod(c))) == pytest.approx(1)


@pytest.mark.parametrize("size", [5, 12, 13, 20])
@pytest.mark.parametrize("hopping", [0.1, 0.1 + 0.3j])
def test_a_zero_mode_with_sources(size, hopping):
    psi, c = Field("psi", size, boundary="periodic"), Field("c", size)
    laplacian = sum((hopping + k / 7) * (psi.bar[k] - psi.bar[k + 1]) * (psi[k] - psi[k + 1]) for k in range(size))
    sources = sum(c.bar[k] * psi[k] + psi.bar[k] * c[k] for k in range(size))
    value = integrate(exp(laplacian + sources + 1e-17 * psi.bar[0] * psi[0]), psi.pair_measure)
    assert complex(integrate(value, c.pair_measure).body) == pytest.approx(
        int(integrate(exp(sources), psi.pair_measure, c.pair_measure).body)
    )


@pytest.mark.parametrize("mass", [0.125, 0.125 + 0.5j])
def test_many_float_insertions(mass):
    psi = Field("psi", 40, boundary="antiperiodic")
    density = sum(psi.bar[k] * psi[k] for k in range(40))
    weight = exp(-mass * density - sum(psi.bar[k] * (psi[k + 1] - psi[k - 1]) for k in range(40)))
    expected = -sum(1 / (mass + 2j * math.sin(math.pi * (2 * k + 1) / 40)) for k in range(40))
    assert complex(expectation(density, weight, psi.pair_measure).body) == pytest.approx(expected)


def test_a_determinant_of_floats():
    M = np.diag(np.logspace(-3, 3, 14)) + 0.01 * (np.eye(14, k=1) + np.eye(14, k=-1))
    assert float(Matrix(M).det().body) == pytest.approx(np.linalg.det(M))


def test_floats_beside_a_symbol():
    propagators = sum(1 / (x + 0.1 * k + t1 * t2) for k in range(1, 21))
    expected = -sum((0.1 * k - 1.03) ** -2 for k in range(1, 21))
    assert float(propagators.subs({x: -1.03}).coeff(t1 * t2)) == pytest.approx(expected)
    assert Element(0.1 * x + 0.3) / (0.1 * x + 0.3) == 1


def test_floats_compare_as_they_are_shown():
    assert 0.1 * t1 + 0.2 * t1 == (0.1 + 0.2) * t1 != Fraction(3, 10) * t1
    assert hash(Element(0.1) + 0.2) == hash(0.1 + 0.2)
    assert hash(Element(1j)) == hash(1j)
    assert check((Element(1e10) + 0.1) - 1e10, 0.1).status != "refuted"


def test_many_more_float_couplings_than_generators():
    chi, rng = Field("chi", 12), np.random.default_rng(1)
    couplings = {quartet: rng.normal() for quartet in combinations(chi, 4)}
    exact = sum(Fraction(J) * math.prod(quartet) for quartet, J in couplings.items())
    value = integrate(exp(sum(J * math.prod(quartet) for quartet, J in couplings.items())), chi.measure)
    assert float(value) == pytest.approx(float(integrate(exact**3 / 6, chi.measure)), rel=1e-14)
