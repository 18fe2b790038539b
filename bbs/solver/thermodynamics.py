"""The infinite lattice: phases, the order parameter, the gap and the free energy.

The free energy and the condition for criticality are due to Hurst and Green and to Fan and Wu, and the
order parameter to Baxter.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy
from flint import acb, arb, ctx

from grassmann import Element, diff

from .. import exact
from ..derived.harmonics import polynomial
from ..derived.kernel import P
from ..errors import UndefinedError
from ..exact import working_precision
from .arithmetic import BALLS, SYMBOLIC, rounded, to_digits
from .modes import PI, Modes, Numbers

Integrand = Callable[[acb, bool], acb]


def phase(modes: Modes) -> str:
    modes.require_real("the phase")
    X, Y, D0, Dpi = (exact.sign(value) or 0 for value in (*modes.invariants, *modes.gaps))
    if max(X, Y) <= 0:
        return "degenerate" if max(X, Y) == 0 else "oscillatory"
    if D0 * Dpi <= 0:
        return "disordered" if D0 * Dpi else "critical"
    (c0, d0), (cpi, dpi) = modes.special.values()
    if D0 > 0:
        return "ferromagnetic" if exact.sign(c0 * dpi) == 1 else "alternating rows"
    return "alternating columns" if exact.sign(d0 * cpi) == 1 else "checkerboard"


def magnetization(modes: Modes) -> sympy.Expr:
    name = phase(modes)
    if name in ("oscillatory", "degenerate"):
        raise UndefinedError(
            f"the order parameter is undefined in the {name} phase: u_p² − v_p·v_−p is not positive at every p, "
            "so no eigenvalue dominates; that needs a weight that is not positive"
        )
    D0, Dpi = modes.gaps
    return (
        sympy.S.Zero
        if name in ("disordered", "critical")
        else (D0 * Dpi / modes.invariants[1]).body ** sympy.Rational(1, 8)
    )


def dispersion(modes: Modes, p: sympy.Expr, digits: int | None) -> sympy.Expr:
    def parts(numbers: Numbers) -> tuple[Any, Any]:
        return 4 * numbers.g12(p), numbers.real("u", p) + numbers.root(p)

    def exactly() -> sympy.Expr:
        v, rho = parts(modes.numbers(SYMBOLIC))
        if exact.is_zero(rho):
            raise UndefinedError(f"the energy is undefined at p = {p}, where both v_p and ρ_p are zero")
        return sympy.oo if exact.is_zero(v) else -sympy.log(v / rho)

    def is_on_the_cut(rho: acb) -> bool:
        """Tell whether a ratio near the negative axis is on it. Where ρ is not real, |v| = |ρ|."""
        numbers = modes.numbers(SYMBOLIC)
        if modes.sign("delta", p) == -1:
            return not rho.imag.contains(0) and exact.is_zero(4 * numbers.real("g12", p) + numbers.real("u", p))
        return exact.is_zero(numbers.odd("g12 odd", p))

    def ball() -> acb:
        v, rho = parts(modes.numbers(BALLS))
        ratio = acb(v / rho)
        if ratio.real < 0 and ratio.imag.contains(0) and is_on_the_cut(acb(rho)):
            # A ball across the logarithm's cut would hold both ±iπ.
            return -acb(ratio.real).log()
        return -ratio.log()

    if digits is None or not (modes.is_real and p.is_number and p.is_real) or modes.sign("v v", p) == 0:
        return rounded(exactly(), digits)
    return to_digits(ball, digits, exactly)


def gap(modes: Modes) -> sympy.Expr:
    """Return the least Re ε(p), where tanh² Re ε = Δ/u². That ratio has one stationary point in cos p."""
    modes.require_real("the gap")
    delta, (u0, u1, _) = modes.polynomials["delta"], modes.polynomials["u"]
    if exact.is_zero(u0) or phase(modes) in ("critical", "oscillatory"):
        return sympy.S.Zero
    candidates = [Element(1), Element(-1)]
    if not exact.is_zero(slope := 2 * delta[2] * u0 - delta[1] * u1):
        stationary = (2 * delta[0] * u1 - delta[1] * u0) / slope
        candidates += [stationary] * (exact.sign(1 - stationary**2) == 1)
    # Where u vanishes at an end in this phase, Δ has a double root there, and the ratio is constant.
    ratios = [polynomial(delta, x) / (u0 + u1 * x) ** 2 for x in candidates if not exact.is_zero(u0 + u1 * x)]
    least = ratios[0]
    for ratio in ratios[1:]:
        least = ratio if exact.sign(ratio - least) == -1 else least
    if exact.sign(least) != 1 or exact.is_zero(1 - least):
        return sympy.oo if exact.sign(least) == 1 else sympy.S.Zero
    # This is atanh √least, in a form that keeps its digits when `least` is close to 1.
    return sympy.log((1 + sympy.sqrt(least.body)) / sympy.sqrt((1 - least).body))


def require_weight(modes: Modes) -> None:
    if not any(modes.polynomials["u"] + modes.polynomials["v v"]):
        raise UndefinedError("the free energy is undefined, since every eigenvalue of T is zero")


def free_energy_integral(modes: Modes) -> sympy.Expr:
    require_weight(modes)
    numbers = modes.numbers(SYMBOLIC)
    rho = numbers.real("u", P) + sympy.sqrt(numbers.real("delta", P))
    return -sympy.log(abs(numbers.a0)) - sympy.Integral(sympy.log(sympy.Abs(rho, evaluate=False)), (P, 0, PI)) / (
        2 * PI
    )


def _integrate(integrand: Integrand, start: arb, end: arb) -> arb:
    """Integrate to two thirds of the working precision. Arb bisects towards kinks and bounds what is left."""
    tolerance = arb(2) ** -(2 * ctx.prec // 3)
    return acb.integral(
        integrand,
        start,
        end,
        rel_tol=tolerance,
        abs_tol=tolerance,
        eval_limit=10**4 * ctx.prec,
        depth_limit=8 * ctx.prec,
    ).real


def _shape(modes: Modes) -> list[Element]:
    """Return u_0, u_π, D0, Dπ and X."""
    u0, u1, _ = modes.polynomials["u"]
    return [u0 + u1, u0 - u1, *modes.gaps, modes.invariants[0]]


def _u_h_s(shape: list[Any], cos_squared: Any, sin_squared: Any) -> tuple[Any, Any, Any]:
    """Return u, h and X·sin²p from the squares of cos(p/2) and sin(p/2). Nothing cancels near p = 0 or π."""
    u0, upi, D0, Dpi, X = shape
    return (
        u0 * cos_squared + upi * sin_squared,
        D0 * cos_squared + Dpi * sin_squared,
        4 * X * cos_squared * sin_squared,
    )


def _vertex(modes: Modes) -> list[Element]:
    """Return x, a and b with Δ = a·(cos p − x)² + b, if the terms of h² + X·sin²p can cancel."""
    delta = modes.polynomials["delta"]
    if exact.sign(modes.invariants[0]) != -1:
        return []
    x = -delta[1] / (2 * delta[2])
    return [x, delta[2], polynomial(delta, x)]


def _half_angle(p: acb) -> tuple[acb, acb]:
    sine, cosine = (p / 2).sin_cos()
    return cosine * cosine, sine * sine


def free_energy_ball(modes: Modes) -> arb:
    require_weight(modes)
    modes.require_real("a value to a number of digits")
    with working_precision(3 * ctx.prec // 2):
        shape = [arb(0) if exact.is_zero(value) else BALLS.number(value).real for value in _shape(modes)]
        vertex = [BALLS.number(value) for value in _vertex(modes)]
        flat = all(value.is_zero() for value in shape[2:])

        def log_rho(p: acb, analytic: bool) -> acb:
            u, h, s = _u_h_s(shape, *_half_angle(p))
            delta = h * h + s
            if vertex:
                # Near a double root inside, the sum above cancels and this form does not.
                offset = p.cos() - vertex[0]
                delta = min(delta, vertex[1] * offset * offset + vertex[2], key=lambda ball: ball.rad())
            if flat or delta.real > 0:
                return (u + delta.sqrt()).log(analytic=analytic)
            if delta.real < 0:
                return (u * u - delta).log(analytic=analytic) / 2
            if analytic:
                return acb("nan")
            return acb((u.real + delta.real.nonnegative_part().sqrt()).union((u * u - delta).real.sqrt()).log())

        # Where u vanishes at an end, ln|ρ| is unbounded.
        # There least·p²/3 ≤ |ρ| ≤ most, which bounds a piece that is cut off.
        cuts = [arb(2) ** -(2 * ctx.prec // 3) if value.is_zero() else arb(0) for value in shape[:2]]
        least = abs(shape[4]).sqrt() if all(cut > 0 for cut in cuts) else (shape[0] + shape[1]) / 2
        most = 2 * sum(map(abs, shape[:4])) + abs(shape[4]).sqrt()
        error = sum((cut * (abs(least.log()) + abs(most.log()) - 2 * cut.log() + 4) for cut in cuts if cut > 0), arb(0))
        integral = _integrate(log_rho, cuts[0], arb.pi() - cuts[1]) + arb(0, error.abs_upper())
        return -abs(BALLS.number(modes.couplings.a0)).log() - integral / (2 * arb.pi())


def critical_energy_ball(at: Callable[[sympy.Expr], Modes]) -> arb:
    """Return ∂(βf)/∂β at β = 1, where its integrand is 0/0. βf is concave, so its difference quotients enclose it."""
    step = sympy.Rational(1, 2 ** (ctx.prec - 48))
    with working_precision(2 * ctx.prec - 48):
        below, middle, above = (free_energy_ball(at(1 + k * step)) for k in (-1, 0, 1))
        return (middle - below).union(above - middle) / BALLS.number(step)


class Derivatives:
    """The derivatives of ln(a0²ρ_p) by the inverse temperature β, at β = 1."""

    def __init__(self, family: Modes, beta: sympy.Symbol) -> None:
        scale = family.couplings.a0**2
        orders = [[value * scale ** (2 if k == 4 else 1) for k, value in enumerate(_shape(family))]]
        for _ in range(2):
            orders.append([diff(value, beta) for value in orders[-1]])
        self.orders = [[value.subs(beta, 1) for value in order] for order in orders]

    @staticmethod
    def _combine(orders: list[list[Any]], squares: tuple[Any, Any], sqrt: Callable[[Any], Any]) -> tuple[Any, Any]:
        (u, h, s), (u1, h1, s1), (u2, h2, s2) = (_u_h_s(order, *squares) for order in orders)
        root = sqrt(h * h + s)
        root1 = (h * h1 + s1 / 2) / root
        root2 = (h1 * h1 + h * h2 + s2 / 2 - root1 * root1) / root
        first = (u1 + root1) / (u + root)
        return first, (u2 + root2) / (u + root) - first * first

    def integral(self, order: int) -> sympy.Expr:
        """Return the derivative of ln Z per site."""
        orders, squares = (
            [[value.body for value in order] for order in self.orders],
            (sympy.cos(P / 2) ** 2, sympy.sin(P / 2) ** 2),
        )
        return sympy.Integral(self._combine(orders, squares, sympy.sqrt)[order - 1], (P, 0, PI)) / (2 * PI)

    def ball(self, order: int) -> arb:
        with working_precision(3 * ctx.prec // 2):
            orders = [[BALLS.number(value) for value in values] for values in self.orders]

            def integrand(p: acb, analytic: bool) -> acb:
                return self._combine(orders, _half_angle(p), lambda delta: delta.sqrt(analytic=analytic))[order - 1]

            return _integrate(integrand, arb(0), arb.pi()) / (2 * arb.pi())
