"""Published values, and reference values that were computed independently of this package."""

import mpmath
import pytest
import sympy
from sympy import I, Rational, pi

from bbs import Model, UndefinedError
from grassmann import check


def agrees(value, text):
    """Tell whether a value rounds to the digits given."""
    digits = len(text.split("e")[0].lstrip("-0.").replace(".", ""))
    return abs(value / sympy.Float(text, 40) - 1) < 10.0 ** (1 - digits)


@pytest.mark.parametrize(
    ("name", "Z22", "Z45", "Z16", "f", "phase", "diagonal", "other_diagonal", "four"),
    [
        (
            "A",
            "145283583907136/109853253125",
            "247168922949650.53522",
            "4.7549447127888367789e180",
            "1.6223881040122042542",
            "ferromagnetic",
            "0.997763501141447098",
            "0.997763128838749272",
            "0.997650944891519262",
        ),
        (
            "B",
            "16226293630681/497871360000",
            "4494945.2642518407",
            "8.0671473868089140308e84",
            "0.76369106447659705847",
            "disordered",
            "0.398403271101545497",
            "0.376263358337501041",
            "0.100581106852172362",
        ),
        (
            "C",
            "50081/1024",
            "20607718.378631279668",
            "1.3295128902537317528e90",
            "0.80807499540915687484",
            "critical",
            "0.74299319246728876",
            "0.74299319246728876",
            "0.520157334580033577",
        ),
        (
            "D",
            "-23718643/648000",
            "-9164514.2702265631487",
            "-3.0817381231390689492e76",
            "0.66032773825240765842",
            "oscillatory",
            "-0.00172884245315260431",
            "0.0855885005677145115",
            "-0.0115534263216543445",
        ),
    ],
)
def test_reference_points(at, name, Z22, Z45, Z16, f, phase, diagonal, other_diagonal, four):
    model = at(name)
    assert (model.partition_function(2, 2), model.phase()) == (Rational(Z22), phase)
    assert agrees(-model.free_energy(digits=25), f)
    for digits in (None, 25):
        assert agrees(model.partition_function(4, 5, digits), Z45)
        assert agrees(model.partition_function(16, 16, digits), Z16)
        assert agrees(model.correlation(3, 3, [(1, 1), (2, 2)], digits), diagonal)
        assert agrees(model.correlation(3, 3, [(2, 1), (1, 2)], digits), other_diagonal)
        assert agrees(model.correlation(4, 5, [(1, 1), (2, 3), (4, 3), (3, 5)], digits), four)


@pytest.mark.parametrize(
    ("name", "L", "ns", "r", "there", "norms", "F"),
    [
        ("A", 2, (1,), (1, 2), "-5.85005531812721", ("8.49801352447446", "4.000000000"), "0.99915435077543904"),
        ("A", 3, (2, 1), (1, 1), "-19.4944922194063", ("11.1044222735664", "34.407234291934"), "0.998932816045065208"),
        (
            "A",
            4,
            (1, 1),
            (1, 2, 1),
            "-69.6206960970651",
            ("141.968765918438", "33.9920540978978"),
            "0.998898088009187988",
        ),
        ("A", 4, (2, 3), (1, 2, 4), "10.9520126793245", ("16.000000000", "30.2285032385441"), "0.24978858769385976"),
        ("B", 3, (2, 1), (1, 1), "-60.0717943063798", ("52.7173757679132", "98.3771967035304"), "0.681729059071836771"),
        ("B", 4, (4, 1), (2, 2, 2), "-39.1792959812042", ("368.696298509802", "16.000000000"), "0.174861537260070364"),
        (
            "C",
            4,
            (1, 1),
            (1, 2, 1),
            "-198.50608707931",
            ("675.008070700946", "74.2821291753992"),
            "0.785876583317127341",
        ),
    ],
)
def test_reference_form_factors(at, name, L, ns, r, there, norms, F):
    model = at(name)
    states = {(state.sector, tuple(state.labels.values())): state for state in model.eigenstates(L)}
    n, m = states["NS", ns], states["R", r]
    assert agrees(n.norm.evalf(20), norms[0])
    assert agrees(m.norm.evalf(20), norms[1])
    assert agrees(model.form_factor(n, m, digits=20) * sympy.sqrt(n.norm * m.norm).evalf(20), there)
    assert agrees(model.form_factor_product(n, m, digits=20), F)


def test_onsager():
    critical, K = Model.ising("critical"), sympy.log(1 + sympy.sqrt(2)) / 2
    assert [critical.partition_function(L, L) for L in (2, 4)] == [80, 5509120]
    assert agrees(critical.partition_function(3, 3).evalf(25), "8268.54140754517265")
    assert abs(critical.free_energy(digits=60) + (sympy.log(2) / 2 + 2 * sympy.Catalan / pi).evalf(70)) < 1e-59
    assert abs(critical.energy(digits=20) + (sympy.sqrt(2) * K).evalf(30)) < 1e-19
    assert (critical.specific_heat(), critical.magnetization(), critical.gap()) == (sympy.oo, 0, 0)
    assert agrees(Model.ising("0.3").partition_function(4, 4, digits=20), "357011.518773655327")


@pytest.mark.parametrize("K", ["0.3", "0.44", "0.7"])
def test_onsager_energy_and_specific_heat(K):
    model = Model.ising(K)
    with mpmath.workdps(60):

        def energy(K):
            modulus = 2 * mpmath.sinh(2 * K) / mpmath.cosh(2 * K) ** 2
            return -mpmath.coth(2 * K) * (
                1 + 2 / mpmath.pi * (2 * mpmath.tanh(2 * K) ** 2 - 1) * mpmath.ellipk(modulus**2)
            )

        K = mpmath.mpf(K)
        assert abs(model.energy(digits=25) / (K * energy(K)) - 1) < 1e-24
        assert abs(model.specific_heat(digits=25) / (-(K**2) * mpmath.diff(energy, K)) - 1) < 1e-24
        assert abs(model.gap(digits=25) / abs(2 * K + mpmath.log(mpmath.tanh(K))) - 1) < 1e-24


def test_integrals_without_digits_have_the_same_values():
    model = Model.ising("0.3")
    for method in (model.free_energy, model.energy, model.specific_heat):
        assert abs(method().evalf(8) - method(digits=8)) < 1e-6


def test_kaufman_on_a_long_row():
    model, L = Model.ising("1/2"), 1000
    with mpmath.workdps(40):
        s = mpmath.sinh(1)
        gammas = (mpmath.acosh(s + 1 / s - mpmath.cospi(mpmath.mpf(2 * k + 1) / L)) for k in range(L))
        assert (
            abs(
                model.eigenvalue(model.vacuum(L, "NS"), digits=30) / ((2 * s) ** (L // 2) * mpmath.exp(sum(gammas) / 2))
                - 1
            )
            < 1e-29
        )


def test_yang_and_other_order_parameters(at):
    model = Model.ising("1/2")
    assert check(model.magnetization() ** 8, 1 - 1 / sympy.sinh(1) ** 4)
    assert agrees(
        model.form_factor_product(model.vacuum(300, "NS"), model.vacuum(300, "R"), digits=20) ** 0.5,
        "0.911319377877495978",
    )
    assert agrees(at("A").magnetization(digits=25) ** 2, "0.99889326468400929653")
    assert agrees(
        Model.bbs("1/2", "1/3", "1/5", 2, 3, "1/2", "1/3").magnetization(digits=20) ** 2, "0.993135296561318026"
    )
    equivalent = Model.anisotropic_ising("1.40551729736130835", "0.679071931340915822")
    assert agrees(equivalent.magnetization(digits=20) ** 2, "0.9988932646840093")
    assert at("B").magnetization() == at("C").magnetization() == 0
    with pytest.raises(UndefinedError, match="oscillatory"):
        at("D").magnetization()


def test_triangular_ising():
    assert Model.triangular_ising("critical").phase() == "critical"
    assert agrees(-Model.triangular_ising("critical").free_energy(digits=20), "0.879585386161571517")
    assert agrees(Model.triangular_ising("0.3").magnetization(digits=20), "0.869596035307292439")
    for sites, value in (([(1, 1), (2, 2)], "0.499744769889357395"), ([(2, 1), (1, 2)], "0.446053005207002437")):
        assert agrees(Model.triangular_ising("0.2").correlation(3, 3, sites, digits=20), value)


def test_critical_correlations_close_in_on_the_infinite_lattice():
    model = Model.ising("critical")
    for site, limit in (((2, 1), sympy.sqrt(2) / 2), ((2, 2), 2 / pi), ((3, 1), 1 - 4 / pi**2)):
        small, large = (model.correlation(L, L, [(1, 1), site], digits=10) for L in (16, 32))
        assert abs(2 * large - small - limit) < 5e-4


def test_large_tori_agree_across_methods(at):
    model = at("A")
    assert (
        abs(model.log_partition_function(120, 120, digits=30) - sympy.log(2) + 14400 * model.free_energy(digits=30))
        < 1e-18
    )
    n, m = model.vacuum(30, "NS"), model.state(30, "R", [2 * pi / 30, 6 * pi / 30])
    product = sympy.expand(model.form_factor(n, m, digits=35) * model.form_factor(m, n, digits=35))
    assert abs(product / model.form_factor_product(n, m, digits=30) - 1) < 1e-29
    sites = [(1, 1), (7, 2), (3, 8), (8, 8)]
    assert abs(at("C").correlation(8, 8, sites, digits=30) / at("C").correlation(8, 8, sites) - 1) < 1e-29


def test_one_mode_functions():
    p, model = sympy.Symbol("p"), Model.symbolic()
    a12, a13, a14, a23, a24, a34 = sympy.symbols("a12 a13 a14 a23 a24 a34")
    assert check(
        model.chi(p),
        (a12 + a34 + (a13 + a24) * sympy.cos(p)) ** 2 + ((a13 - a24) ** 2 + 4 * a14 * a23) * sympy.sin(p) ** 2,
    )
    G = model.G(p)
    assert check(G[0, 1], model.G(-p)[1, 0])
    assert check(sum(model.A(p)) * G[1, 1], 1 + G[0, 0] * G[1, 1] - G[0, 1] * G[1, 0])
    assert Model.bbs(-1, 0, 0, 2, 1, 0, 0).A(pi / 2) == (-I, I)
    assert Model(a14="1/2", a23="-1/2").A(pi / 2)[1] == 4 * I / 5


@pytest.mark.parametrize("K", [0.1 + 0.2, 0.5123456, 2 / 3, 1e-7])
def test_couplings_with_long_decimals(K):
    model = Model.ising(K)
    assert abs(model.gap() / abs(2 * K + mpmath.log(mpmath.tanh(K))) - 1) < 1e-12
    assert abs(model.partition_function(2, 2) / (12 + 4 * mpmath.cosh(8 * K)) - 1) < 1e-12
    assert model.eigenvalue(model.vacuum(9, "NS")) > 0 > model.energy()


def test_values_on_a_cut_and_an_exact_zero():
    assert str(Model(a12=-1, a14=1, a24=1, a34=1).dispersion(1, digits=8)) == "-3.1415927*I"
    assert Model(a14=1, a23="-1/2").free_energy(digits=5) == 0
