"""Large factored values: what must work without expansion, and what must be refused."""

import pickle
import random
from itertools import combinations, product
from math import prod

import pytest
import sympy
from reference import quadratic_form, random_skew

import grassmann
from grassmann import Field, TooLargeError, check, diff, exp, expectation, integrate, log, pfaffian

t = sympy.Symbol("t")


def forests(size, rng):
    """The action of spanning forests on a grid, its terms shuffled and its sites named at random."""
    sites = list(product(range(size), repeat=2))
    psi = Field("psi", len(sites))
    number = dict(zip(sites, rng.sample(range(len(sites)), len(sites)), strict=True))
    edges = [(number[r, c], number[w]) for r, c in sites for w in ((r + 1, c), (r, c + 1)) if w in number]
    n = [a * b for a, b in zip(psi.bar, psi, strict=True)]
    terms = [t * k for k in n] + [(psi.bar[v] - psi.bar[w]) * (psi[v] - psi[w]) - t * n[v] * n[w] for v, w in edges]
    rng.shuffle(terms)
    return terms, psi.bar.pair_measure


@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_writing_does_not_decide_the_size(seed):
    terms, measure = forests(6, random.Random(seed))
    with grassmann.limit(terms=2**15):
        for integrand in (exp(sum(terms)), prod(1 + term for term in terms)):
            assert integrate(integrand, measure).body.subs(t, 2) % (2**31 - 1) == 579442310


def test_a_tree_is_integrated_depth_first():
    psi = Field("psi", range(1, 256))
    n = {v: psi.bar[v] * psi[v] for v in range(1, 256)}
    with grassmann.limit(terms=1000):
        value = integrate(exp(sum(n.values()) + sum(n[v] * n[v // 2] for v in range(2, 256))), psi.bar.pair_measure)
    matchings, without_root = 1, 1
    for _ in range(7):
        matchings, without_root = matchings**2 + 2 * matchings * without_root, matchings**2
    assert value == matchings


@pytest.fixture(scope="module")
def dense():
    rng, g = random.Random(0), Field("g", 60)
    matrix = random_skew(rng, 60, lambda: rng.randint(-3, 3))
    return g, matrix, quadratic_form(matrix, g)


def test_a_partial_integral_is_a_factored_gaussian(dense):
    g, matrix, S = dense
    half = integrate(exp(S), g.measure[30:])
    assert "exp(" in str(half)
    assert integrate(half, g.measure[:30]) == pfaffian(matrix)
    assert log(half / half.body).part(2) == log(half / half.body)


def test_insertions(dense):
    g, matrix, S = dense
    assert expectation(S, exp(S), g.measure) == 30
    forms = [sum(matrix[i][j] * g[j] for j in range(60)) for i in range(20)]
    assert expectation(prod(forms), exp(S), g.measure) == pfaffian([row[:20] for row in matrix[:20]])
    quartic = g[0] * g[1] * g[2] * g[3]
    assert integrate(exp(S + t * quartic), g.measure) == pfaffian(matrix) + t * pfaffian([r[4:] for r in matrix[4:]])


def test_factored_values_are_read_without_expansion(dense):
    g, matrix, S = dense
    f = 2 * exp(S)
    assert f.body == 2
    assert f.coeff(prod(g[k] for k in range(20))) == 2 * pfaffian([row[:20] for row in matrix[:20]])
    assert f == pickle.loads(pickle.dumps(f)) != exp(S)
    assert hash(f) == hash(2 * exp(S))
    assert f * f**-1 == 1
    assert check(f, 2 * exp(S + g[0] * g[1])).monomial == g[0] * g[1]
    assert "exp" in sympy.latex(f * (1 + g[0]) + g[1])
    assert integrate(diff(exp(t * S), t).subs(t, 1), g.measure) == 30 * pfaffian(matrix)
    assert pickle.loads(pickle.dumps(f * (1 + g[0]))) == f * (1 + g[0])


def test_work_that_cannot_fit_is_refused(dense):
    g, _, S = dense
    n = [g[2 * k] * g[2 * k + 1] for k in range(30)]
    for work in (
        exp(S).terms,
        prod(1 + k for k in n).terms,
        lambda: integrate(exp(S + sum(a * b for a, b in combinations(n, 2))), g.measure),
        lambda: grassmann.coefficient_array(S, g),
    ):
        with pytest.raises(TooLargeError, match=r"needs about .* limit is 5,000,000"):
            work()


def test_the_limit_can_be_raised():
    g = Field("g", 12)
    f = prod(1 + x for x in g)
    with grassmann.limit(terms=100):
        with pytest.raises(TooLargeError):
            f.count_terms()
        with grassmann.limit(terms=5000):
            assert f.count_terms() == 4096


def test_long_sums_and_deep_nesting():
    g = Field("g", 6000)
    S = sum(g[k] * g[k + 1] for k in range(5999))
    assert S.count_terms() == 5999
    assert integrate(exp(S), g.measure) == 1
    assert (S - S, S.coeff(g[8] * g[7])) == (0, -1)
    value = sum(g[k] for k in range(300))
    for _ in range(300):
        value = 2 * value + value
    assert value.coeff(g[5]) == 3**300


def test_cheap_questions_about_a_huge_exponential():
    g = Field("g", 100)
    S = sum(g[k] * g[k + 1] for k in range(99))
    E = exp(S)
    assert (E - E, E + E, E.part(2), E.part(4)) == (0, 2 * E, S, S * S / 2)
    assert E != 1 + S
    assert E * g[0]
    assert hash(E * g[0]) == hash(g[0])
    with pytest.raises(TooLargeError):
        1 / (1 + S)


@pytest.mark.parametrize("size", [100, 130, 400])
def test_a_long_product_of_generators_keeps_its_sign(size):
    fields, rng = [Field("t", size // 2), Field("tdot", size // 2, family="dotted")], random.Random(size)
    ordered = [generator for field in fields for generator in field]
    for _ in range(4):
        order = rng.sample(range(size), size)
        swaps = sum(i > j and (2 * i < size) == (2 * j < size) for i, j in combinations(order, 2))
        word = prod(ordered[k] for k in order)
        assert integrate(word, ordered[::-1]) == (-1) ** swaps
        assert word == (-1) ** swaps * prod(ordered)
        assert integrate(word, ordered[0]) == (-1) ** swaps * prod(ordered[1:])
        assert word * ordered[3] == 0
        assert not ordered[3] * word
        assert str(ordered[3] * word) == "0"


def test_zero_modes_beside_many_insertions():
    c = Field("c", 3, 2, 2, boundary=("antiperiodic", None, None))
    b, slices = c.bar, list(product(range(3), (0, 1)))
    S = sum(b[k, i, s] * (c[k, i, s] - 5 * c[k - 1, i, s] - 2 * c[k - 1, 1 - i, s]) for k, i in slices for s in (0, 1))
    S += sum(3 * b[k, i, 0] * b[k, i, 1] * c[k - 1, i, 1] * c[k - 1, i, 0] for k, i in slices)
    assert integrate(integrate(exp(-S), c.measure), b.measure) == integrate(exp(-S), b.measure, c.measure) != 0
