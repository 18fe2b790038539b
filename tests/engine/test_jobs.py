"""Calculations that people do with Grassmann variables, each with its known answer."""

from itertools import combinations, product
from math import prod

import pytest
import sympy
from reference import quadratic_form, skew
from sympy import I, Rational

from grassmann import (
    Field,
    Matrix,
    apply,
    check,
    coefficient_array,
    conjugate,
    contractions,
    derivation,
    diff,
    exp,
    expectation,
    fock_kernel,
    fock_matrix,
    fourier,
    generators,
    integrate,
    jacobian,
    kernel_product,
    kernel_trace,
)  # fmt: skip

x, a, u, t, h, v = sympy.symbols("x a u t h v")


def test_superfield_expansion():
    th1, th2, psi1, psi2 = generators("theta1 theta2 psi1 psi2")
    F, W = sympy.Symbol("F"), sympy.Function("W")
    soul = th1 * psi1 + th2 * psi2 + F * th1 * th2
    assert (x + soul) ** 3 == x**3 + 3 * x**2 * soul - 6 * x * th1 * th2 * psi1 * psi2
    assert integrate(apply(W, x + soul), th2, th1) == F * W(x).diff(x) - W(x).diff(x, 2) * psi1 * psi2


def test_supersymmetric_mechanics():
    theta, eps, psi, psi1, psi2 = generators("theta epsilon psi psi' psi''")
    X = sympy.Function("x")(t)
    dt = derivation({t: 1, psi: psi1, psi1: psi2})

    def D(f):
        return diff(f, theta) - I * theta * dt(f)

    def Q(f):
        return diff(f, theta) + I * theta * dt(f)

    Phi = X + I * theta * psi
    assert D(Phi) == I * psi - I * theta * X.diff(t)
    assert eps * Q(Phi) == I * eps * psi + I * eps * theta * X.diff(t)
    assert (D(D(Phi)), Q(Q(Phi)), D(Q(Phi)) + Q(D(Phi))) == (-I * dt(Phi), I * dt(Phi), 0)
    assert integrate(I / 2 * D(Phi) * dt(Phi), theta) == X.diff(t) ** 2 / 2 + I / 2 * psi * psi1


@pytest.mark.parametrize("N", [1, 2, 3, 40])
@pytest.mark.parametrize(("boundary", "sign"), [("antiperiodic", 1), ("periodic", -1)])
def test_hubbard_atom(N, boundary, sign):
    times = range(1, N + 1)
    psi = Field("psi", times, ["up", "down"], boundary=boundary)
    S = sum(psi.bar[k, s] * (psi[k, s] - a * psi[k - 1, s]) for k in times for s in ("up", "down"))
    S += u * sum(psi.bar[k, "up"] * psi.bar[k, "down"] * psi[k - 1, "down"] * psi[k - 1, "up"] for k in times)
    Z = integrate(exp(-S), psi.pair_measure)
    assert 1 + 2 * sign * a**N + (a**2 - u) ** N == Z
    assert integrate(psi[N, "up"] * psi.bar[N, "up"] * exp(-S), psi.pair_measure) == 1 + sign * a**N
    beta, mu, U = sympy.symbols("beta mu U")
    step = sympy.exp(beta * mu / N)
    exact = 1 + 2 * sign * sympy.exp(beta * mu) + sympy.exp(beta * (2 * mu - U))
    assert Z.subs({a: step, u: step**2 * (1 - sympy.exp(-beta * U / N))}) == exact


def gaussian_average(f, variable, variance=1):
    def mean(c):
        moments = sympy.Poly(c, variable).terms()
        return sum(k * sympy.factorial2(n - 1) * variance ** (n // 2) for (n,), k in moments if n % 2 == 0)

    return f.map_coefficients(mean)


def test_hubbard_stratonovich():
    psi, (lam, phi) = Field("psi", 2), sympy.symbols("lambda phi")
    n1, n2 = (psi.bar[k] * psi[k] for k in range(2))
    assert exp(lam * phi * (n1 + n2)) == 1 + lam * phi * (n1 + n2) + lam**2 * phi**2 * n1 * n2
    assert gaussian_average(exp(lam * phi * (n1 + n2)), phi) == exp(lam**2 * n1 * n2)
    assert integrate(exp((lam * phi - a) * (n1 + n2)), psi.pair_measure) == (a - lam * phi) ** 2
    assert integrate(exp(-a * (n1 + n2) + lam**2 * n1 * n2), psi.pair_measure) == a**2 + lam**2
    chi, chibar, s1, s2, s3, s4 = generators("chi chibar s1:5")
    assert integrate(exp(-chibar * chi + chibar * s1 + s2 * s3 * s4 * chi), chibar, chi) == 1 - s1 * s2 * s3 * s4


def test_wick():
    g = generators("t1:5")
    c1, c2, c3, c4 = c = generators("c1:5")
    S = quadratic_form(skew(1, 2, 3, 4, 5, 6), g)
    propagators = [expectation(p * q, exp(S), g[::-1]) for p, q in combinations(g, 2)]
    assert propagators == [Rational(k, 8) for k in (6, -5, 4, 3, -2, 1)]
    assert expectation(prod(g), exp(S), g[::-1]) == Rational(1, 8)
    assert [term.value * 64 for term in contractions(g, exp(S), g[::-1])] == [6, -10, 12]
    assert integrate(exp(S + sum(p * q for p, q in zip(c, g, strict=True))), g[::-1]) == (
        8 - 6 * c1 * c2 + 5 * c1 * c3 - 4 * c1 * c4 - 3 * c2 * c3 + 2 * c2 * c4 - c3 * c4 + c1 * c2 * c3 * c4
    )
    psi, M = Field("psi", 2), sympy.Matrix([[2, 1], [3, 4]])
    weight = exp(-sum(psi.bar[i] * M[i, j] * psi[j] for i, j in product(range(2), repeat=2)))
    assert integrate(weight, psi.pair_measure) == 5
    assert [[expectation(p * q, weight, psi.pair_measure) for q in psi.bar] for p in psi] == M.inv().tolist()
    assert expectation(psi[0] * psi[1] * psi.bar[1] * psi.bar[0], weight, psi.pair_measure) == Rational(1, 5)


@pytest.mark.parametrize(
    ("rows", "columns", "h", "v", "Z"),
    [
        (2, 2, h, v, h**2 + v**2),
        (2, 3, h, v, 2 * h**2 * v + v**3),
        (4, 4, h, v, h**8 + 9 * h**6 * v**2 + 16 * h**4 * v**4 + 9 * h**2 * v**6 + v**8),
        (6, 6, 1, 1, 6728),
        (8, 8, 1, 1, 12988816),
        (12, 12, 1, 1, 53060477521960000),
    ],
)
def test_dimers(rows, columns, h, v, Z):
    g = Field("g", rows, columns)
    bonds = [h * g[r, c] * g[r, c + 1] for r in range(rows) for c in range(columns - 1)]
    bonds += [v * (-1) ** c * g[r, c] * g[r + 1, c] for r in range(rows - 1) for c in range(columns)]
    assert integrate(exp(sum(bonds)), g.measure) == Z
    assert integrate(prod(1 + bond for bond in bonds), g.measure) == Z
    assert integrate(prod(2 + 2 * bond for bond in bonds), g.measure) == 2 ** len(bonds) * Z


def test_forests():
    def terms(size, weights):
        psi = Field("psi", size)
        n = [p * q for p, q in zip(psi.bar, psi, strict=True)]
        laplacian = sum(w * (psi.bar[i] - psi.bar[j]) * (psi[i] - psi[j]) for (i, j), w in weights.items())
        quartic = sum(w * n[i] * n[j] for (i, j), w in weights.items())
        return laplacian, n, quartic, psi.bar.pair_measure

    laplacian, n, quartic, measure = terms(4, dict.fromkeys(combinations(range(4), 2), 1))
    assert integrate(exp(laplacian + x * sum(n) - x * quartic), measure) == x**4 + 6 * x**3 + 15 * x**2 + 16 * x
    assert integrate(exp(laplacian + x * sum(n)), measure) == x * (x + 4) ** 3
    assert integrate(n[0] * exp(laplacian), measure) == 16
    laplacian, n, quartic, measure = terms(3, {(0, 1): a, (0, 2): u, (1, 2): v})
    expected = x**3 + (a + u + v) * x**2 + (a * u + a * v + u * v) * x
    assert integrate(exp(laplacian + x * sum(n) - x * quartic), measure) == expected


@pytest.mark.parametrize(
    ("rows", "columns", "counts"),
    [
        (2, 2, [1, 0, 1]),
        (2, 3, [1, 0, 2, 1]),
        (3, 3, [1, 0, 4, 4, 7]),
        (4, 4, [1, 0, 9, 12, 50, 92, 158, 116, 69, 4, 1]),
    ],
)
def test_ising_polygons(rows, columns, counts):
    g, sites = Field("g", rows, columns, "WSEN"), list(product(range(rows), range(columns)))
    S = sum(g[r, c, p] * g[r, c, q] for r, c in sites for p, q in combinations("WSEN", 2))
    S += t * sum(g[r, c - 1, "E"] * g[r, c, "W"] for r, c in sites if c)
    S += t * sum(g[r - 1, c, "N"] * g[r, c, "S"] for r, c in sites if r)
    assert integrate(exp(S), g.measure) == sum(count * t ** (2 * k) for k, count in enumerate(counts))


def test_berezinian():
    al, be, ga, de = generators("alpha beta gamma delta")
    assert Matrix([[a, al], [be, h]], even=1).berezinian() == a / h - al * be / h**2
    M1, M2 = Matrix([[2, al], [be, 3]], even=1), Matrix([[1, ga], [de, 2]], even=1)
    assert (M1.berezinian(), M2.berezinian()) == (Rational(2, 3) - al * be / 9, Rational(1, 2) - ga * de / 4)
    assert Matrix([[2 + al * de, 2 * al + 2 * ga], [be + 3 * de, 6 + be * ga]]) == M1 @ M2
    expected = Rational(1, 3) - al * be / 18 - ga * de / 6 + al * be * ga * de / 36
    assert (M1 @ M2).berezinian() == expected == M1.berezinian() * M2.berezinian()
    assert (M1 @ M2).supertrace() == (M2 @ M1).supertrace()
    assert M1.inverse() @ M1 == Matrix(sympy.eye(2))
    numbers = sympy.Matrix([[0, 2, x, 1], [1, 0, 3, 2], [4, x, 1, 0], [1, 1, 0, 5]])
    assert Matrix(numbers).det() == numbers.det()
    assert Matrix(numbers).inverse() == Matrix(numbers.inv())


@pytest.mark.parametrize(("N", "expected"), [(4, x**4 + v), (5, x**5 + 5 * v * x), (6, x**6 + 15 * v * x**2)])
def test_syk_average(N, expected):
    first, second, J = Field("a", N), Field("b", N), sympy.Symbol("J")
    G = sum(p * q for p, q in zip(first, second, strict=True))
    couplings = (prod(first[i] for i in four) + prod(second[i] for i in four) for four in combinations(range(N), 4))
    assert prod(gaussian_average(exp(J * term), J, v) for term in couplings) == exp(v * G**4 / 24)
    assert integrate(exp(x * G + v * G**4 / 24), zip(second, first, strict=True)) == expected


def test_gaussian_operators():
    psi, M = Field("psi", 2), [[1, 2], [3, 4]]
    hopping = sum(psi.bar[i] * M[i][j] * psi[j] for i, j in product(range(2), repeat=2))
    K = exp(hopping + 5 * psi.bar[0] * psi.bar[1] + 6 * psi[1] * psi[0])
    F = fock_matrix(K, psi.bar, psi)
    assert F.tolist() == [[1, 0, 0, 6], [0, 1, 2, 0], [0, 3, 4, 0], [5, 0, 0, 28]]
    assert fock_kernel(F, psi.bar, psi) == K
    square = fock_matrix(kernel_product(K, K, psi.bar, psi), psi.bar, psi)
    assert square.tolist() == [[31, 0, 0, 174], [0, 7, 10, 0], [0, 15, 22, 0], [145, 0, 0, 814]]
    assert kernel_trace(K, psi.bar, psi) == 34
    g = generators("t1:5")
    amplitudes = coefficient_array(exp(quadratic_form(skew(1, 2, 3, 4, 5, 6), g)), g[:2], g[2:])
    assert amplitudes.tolist() == [[1, 0, 0, 6], [0, 2, 3, 0], [0, 4, 5, 0], [1, 0, 0, 8]]


def test_kernels_of_arbitrary_operators():
    psi = Field("psi", 3)
    A, B = (sympy.randMatrix(8, min=-3, max=3, seed=seed) for seed in (1, 2))
    first, second = (fock_kernel(m, psi.bar, psi) for m in (A, B * I))
    assert fock_matrix(kernel_product(first, second, psi.bar, psi), psi.bar, psi) == A * B * I
    assert kernel_trace(first, psi.bar, psi) == A.trace()
    assert fock_matrix(conjugate(second, psi), psi.bar, psi) == (B * I).H


@pytest.mark.parametrize(("families", "value"), [("aaaa", 2), ("aabb", -2), ("abcd", 10)])
def test_determinant_or_permanent(families, value):
    t1, t2, e1, e2 = (generators(name, f"rule {f}") for name, f in zip(["t1", "t2", "e1", "e2"], families, strict=True))
    assert integrate(exp(t1 * e1 + 2 * t1 * e2 + 3 * t2 * e1 + 4 * t2 * e2), e2, e1, t2, t1) == value


@pytest.mark.parametrize("size", [1, 2, 3, 4, 5, 6])
@pytest.mark.parametrize("antiperiodic", [False, True])
def test_fourier_diagonalises_hopping(size, antiperiodic):
    psi = Field("psi", range(1, size + 1), boundary="antiperiodic" if antiperiodic else "periodic")
    modes, bars = fourier(psi, "c", antiperiodic), fourier(psi.bar, "cbar", antiperiodic)
    hopping = sum(psi.bar[j] * psi[j + 1] for j in range(1, size + 1))
    diagonal = sum(sympy.exp(I * p) * bars.modes.get(-p, bars.modes[p]) * c for p, c in modes.modes.items())
    assert hopping.subs(modes.to_modes | bars.to_modes) == diagonal
    assert diagonal.subs(modes.to_sites | bars.to_sites) == hopping
    assert check(jacobian(modes.to_modes, psi, modes.modes.values()) ** 8, 1)
