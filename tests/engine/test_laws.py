"""The algebra and its integrals against the naive definitions, over random families."""

import math
import pickle
from fractions import Fraction

import pytest
import sympy
from hypothesis import assume, given, settings
from reference import Algebra, seeds

import grassmann
from grassmann import Element, contractions, diff, exp, expectation, integrate, jacobian, log, sqrt
from grassmann.integration import dispatch, gaussian

x, y = sympy.symbols("x y")


@given(seeds)
def test_ring_laws(rng):
    algebra = Algebra(rng)
    a, b, c = (algebra.random() for _ in range(3))
    f, g, h = map(algebra.element, (a, b, c))
    assert f * g == algebra.element(algebra.multiply(a, b))
    assert (f * g) * h == f * (g * h)
    assert f * (g + h) == f * g + f * h
    assert hash(f * (g + h)) == hash(f * g + f * h)
    assert f**3 == f * f * f
    assert f - f == 0
    assert f == algebra.element(a)
    assert sum(monomial * coefficient for monomial, coefficient in f.terms()) == f
    assert pickle.loads(pickle.dumps(f * g * exp(h))) == f * g * exp(h)


@given(seeds)
def test_coefficients_are_those_of_the_definition(rng):
    algebra = Algebra(rng)
    a, b = algebra.random(), algebra.random(degrees=(1, 2))
    value, expected = algebra.element(a) * exp(algebra.element(b)), algebra.multiply(a, algebra.exp(b))
    for word, coefficient in expected.items():
        assert value.coeff(algebra.element({word: 1})) == coefficient
    assert value.count_terms() == len(expected)


@given(seeds)
def test_derivatives(rng):
    algebra = Algebra(rng)
    a, b, g = algebra.random(), algebra.random(degrees=(1, 2, 2)), rng.randrange(6)
    for side in ("left", "right"):
        expected = algebra.diff(algebra.multiply(a, algebra.exp(b)), g, side)
        assert diff(algebra.element(a) * exp(algebra.element(b)), algebra.generators[g], side) == algebra.element(
            expected
        )


@given(seeds)
def test_functions_invert_each_other(rng):
    algebra = Algebra(rng)
    soul = algebra.element(algebra.random(degrees=(1, 2, 3)))
    f = rng.choice([2, x, Fraction(1, 3), -1]) + soul
    assert f * f**-1 == 1 == f**-1 * f
    assert sqrt(f) ** 2 == f
    assert exp(log(f)) == f
    assert log(exp(soul).expand()) == soul
    assert exp(soul) * exp(-soul) == 1


def random_integral(rng, size, degrees, coefficients=(-3, -2, -1, 1, 2, Fraction(1, 2)), families=None):
    """Return a product of exponentials and other factors, its measure, and its integral by plain expansion."""
    algebra = Algebra(rng, size, families)
    naive, factors = [], []
    for _ in range(rng.randint(1, 4)):
        kind = rng.choice(["exp", "exp", "other", "linear"])
        if kind == "exp":
            exponent = algebra.random(rng.randint(1, 2 * size), degrees, coefficients)
            naive.append(algebra.exp(exponent))
            factors.append(exp(algebra.element(exponent)))
        else:
            naive.append(algebra.random(rng.randint(1, 3), (0, 1, 2) if kind == "other" else (0, 1, 1), coefficients))
            factors.append(algebra.element(naive[-1]))
    measure = rng.sample(range(size), rng.choice([size, size, rng.randint(1, size)]))
    expected = algebra.element(algebra.integrate(algebra.multiply(*naive), measure))
    return math.prod(factors), [algebra.generators[g] for g in measure], expected


@pytest.mark.parametrize("degrees", [(2,), (2, 2, 2, 1), (1, 2, 3, 4), (2, 2, 4)])
@given(seeds)
def test_integrals(degrees, rng):
    integrand, measure, expected = random_integral(rng, rng.randint(2, 7), degrees)
    assert integrate(integrand, *measure) == expected


@pytest.mark.parametrize(
    "route",
    [
        [(dispatch, "_FEW_MONOMIALS", 10**9)],
        [(dispatch, "_FEW_MONOMIALS", 10**9), (gaussian, "_DIRECT_MONOMIALS", 0)],
        [(dispatch, "_FEW_MONOMIALS", -1), (dispatch, "_MONOMIAL_COST", 10**30)],
    ],
    ids=["pfaffians", "sources", "sweep"],
)
@given(seeds)
def test_each_route_alone(route, rng):
    integrand, measure, expected = random_integral(rng, 6, (2, 2, 2, 2, 1, 4), families=rng.choice([1, 2, 2, 3]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dispatch, "_FEW_GENERATORS", 0)
        for setting in route:
            patch.setattr(*setting)
        assert integrate(integrand, *measure) == expected


@pytest.mark.parametrize(
    "coefficients",
    [
        (x, 1 - x, 2),
        (Fraction(1, 6), Fraction(-2, 35), x / 11, 1),
        (x, y, 1 / x, 1 / (1 + y), 1),
        (sympy.I, sympy.sqrt(2), 1, x),
        (sympy.I, sympy.exp(sympy.I * sympy.pi / 3), 2),
        (sympy.cosh(x) ** 2 - sympy.sinh(x) ** 2 - 1, sympy.exp(sympy.I * x), 1),
    ],
)
@settings(max_examples=25)
@given(seeds)
def test_integrals_with_symbolic_coefficients(coefficients, rng):
    integrand, measure, expected = random_integral(rng, 5, rng.choice([(2,), (2, 2, 3, 4)]), coefficients)
    assert integrate(integrand, *measure) == expected


@given(seeds)
def test_sums_of_large_exponentials(rng):
    algebra = Algebra(rng, 7)
    a, b, c = (algebra.random(14, (2,)) for _ in range(3))
    f, g, h = (exp(algebra.element(exponent)) for exponent in (a, b, c))
    expected = algebra.multiply(algebra.add(algebra.exp(a), algebra.exp(b), {(0,): 1}), algebra.exp(c))
    value = integrate((f + g + algebra.generators[0]) * h, algebra.generators[:5])
    assert value == algebra.element(algebra.integrate(expected, range(5)))


@given(seeds)
def test_derivative_by_a_symbol(rng):
    algebra = Algebra(rng, 5)
    f, g = (algebra.element(algebra.random(4, (1, 2, 2), (x, x**2, 1))) for _ in range(2))
    value = (1 + f) * exp(g)
    assert diff(value, x) == value.map_coefficients(lambda c: c.diff(x))


@given(seeds)
def test_linear_changes_of_variables(rng):
    algebra = Algebra(rng, 5)
    g = algebra.generators
    mapping = {
        g[i]: sum(rng.randint(-2, 2) * g[j] for j in range(5) if algebra.family[j] == algebra.family[i])
        for i in range(4)
    }
    f = algebra.element(algebra.random(12, (3, 4, 4, 5)))
    new = rng.sample(g[:4], 4)
    try:
        factor = jacobian(mapping, g[:4], new)
    except grassmann.NotInvertibleError:
        assert integrate(math.prod(g[:4]).subs(mapping), new) == 0
    else:
        assert integrate(f, g[:4]) == factor * integrate(f.subs(mapping), new)


@given(seeds)
def test_wick_theorem(rng):
    algebra = Algebra(rng, 6, families=rng.choice([1, 2]))
    weight = exp(algebra.element(algebra.random(20, (2,))))
    assume(integrate(weight, algebra.generators))
    factors = rng.sample(algebra.generators, rng.choice([0, 2, 3, 4, 6]))
    terms = contractions(factors, weight, algebra.generators)
    assert sum(term.value for term in terms) == expectation(math.prod(factors), weight.expand(), algebra.generators)


@pytest.mark.parametrize("size", [7, 9])
@pytest.mark.parametrize("bits", [3, 26, 27, 28, 31, 80])
def test_dense_product_on_both_sides_of_the_overflow_bound(size, bits):
    import random

    from grassmann.algebra.expansion import expand
    from grassmann.algebra.terms import sparse_product

    rng = random.Random(bits)
    algebra = Algebra(rng, size, families=3)
    ones = math.prod(1 + g for g in algebra.generators)
    left, right = (ones.map_coefficients(lambda c: c * (2**bits - rng.randint(1, 3))) for _ in range(2))
    a, b = expand(left._node), expand(right._node)
    assert (a * b).values == a.ring.tidy(sparse_product(a.frame, a.values, b.values))
    assert isinstance(left * right, Element)


@given(seeds)
def test_coefficients_come_out_in_sympys_own_form(rng):
    symbols = [x, y, sympy.Symbol("x", positive=True), sympy.Dummy("x"), sympy.Symbol("a10"), sympy.Symbol("a9")]
    expression = sum(
        sympy.Rational(rng.randint(-2, 2), rng.randint(1, 2))
        * math.prod(symbol ** rng.choice([-2, -1, 0, 0, 0, 1, 1, 2, 11]) for symbol in rng.sample(symbols, 3))
        for _ in range(rng.randint(1, 8))
    )
    assert Element(expression).body == expression
