"""Section 3: the eigenvectors."""

_TAIL = "Prod(j, sites, exp(sigma[j] xi[j]))"
_PAIRS = f"Prod(p, pairs, F(label(p), p)) {_TAIL}"
_LAMBDAS = "Prod(p, pairs, lambda(label(p), p))"
_PARTICLES = """Prod(q, pairs2, v(q)/rho(q)) Prod(q, pairs3, v(-q)/rho(q))
    Prod(q, pairs4, v(q) v(-q)/rho(q)^2)"""

FORMULAS = {
    "ansatz-gaussian": f"f = Int(Dxi, exp(Sum(p, pairs, xi(-p) A(p) xi(p))) {_TAIL})",
    "spin-sum": "sum = 2^L exp(Sum(j, sites, phidot[j] xi[j]))",
    "ansatz-action-step": """TNS f = 2^L zeta Int(Dphi Dphidot, exp(S) Prod(j, sites, exp(sigma[j] phi[j]))
        Int(Dxi, exp(Sum(p, pairs, xi(-p) A(p) xi(p)) + Sum(j, sites, phidot[j] xi[j]))))""",
    "xi-coupling-modes": "Sum(j, sites, phidot[j] xi[j]) = Sum(p, pairs, phidot(-p) xi(p) + phidot(p) xi(-p))",
    "xi-integral": """Int(Dxi, exp(Sum(p, pairs, xi(-p) A(p) xi(p)) + Sum(j, sites, phidot[j] xi[j])))
        = Prod(p, pairs, A(p)) exp(-Sum(p, pairs, phidot(-p) A(p)^-1 phidot(p)))""",
    "ansatz-action": """TNS f = 2^L zeta Prod(p, pairs, 1 - A(p) G22(p))
        Int(Dphi, exp(Sum(p, pairs, phi(-p) A'(p) phi(p))) Prod(j, sites, exp(sigma[j] phi[j])))""",
    "a-prime": "A'(p) = G11(p) + A(p) G12(p) G21(p)/(1 - A(p) G22(p))",
    "a-plus-minus": "Apm(p) = (1 + G(p) - pm sqrt((1 - G(p))^2 - 4 G12(p) G21(p)))/(2 G22(p))",
    "g-determinant": "G(p) = G11(p) G22(p) - G12(p) G21(p)",
    "gaussian-count": "count = 2^(L/2)",
    "ansatz-ns-even": f"f = Int(Dxi, {_PAIRS})",
    "f1": "F1 = exp(xi(-p) Ap(p) xi(p))",
    "f2": "F2 = xi(-p)",
    "f3": "F3 = xi(p)",
    "f4": "F4 = exp(xi(-p) Am(p) xi(p))",
    "eigenvalue-ns-even": f"Lambda = 2^L zeta {_LAMBDAS}",
    "lambda1": "lambda(1, p) = 1 - Ap(p) G22(p)",
    "lambda2": "lambda(2, p) = G12(p)",
    "lambda3": "lambda(3, p) = G21(p)",
    "lambda4": "lambda(4, p) = 1 - Am(p) G22(p)",
    "lambdas-uv:1": "lambda(1, p) = (u(p) + sqrt(u(p)^2 - v(p) v(-p)))/(4 chi(p))",
    "lambdas-uv:2": "lambda(2, p) = v(p)/(4 chi(p))",
    "lambdas-uv:3": "lambda(3, p) = v(-p)/(4 chi(p))",
    "lambdas-uv:4": "lambda(4, p) = (u(p) - sqrt(u(p)^2 - v(p) v(-p)))/(4 chi(p))",
    "eigenvalue-particles": f"Lambda = Lmax {_PARTICLES}",
    "lambda-max-ns": "Lmax = a0^L Prod(p, modes, rho(p)^(1/2))",
    "rho": "rho(p) = u(p) + sqrt(u(p)^2 - v(p) v(-p))",
    "translation-eigenvalue": "R f = Prod(q, pairs2, exp(i q)) Prod(q, pairs3, exp(-i q)) f",
    "one-particle-energy": "epsilon(p) = -ln(v(p)/rho(p))",
    "ansatz-ns-odd": f"f = Int(Dxi, Ft(label(pi), pi) {_PAIRS})",
    "f-special:1": "Ft1 = 1",
    "f-special:2": "Ft2 = xi(p)",
    "eigenvalue-ns-odd": f"Lambda = 2^L zeta lambdat(label(pi), pi) {_LAMBDAS}",
    "lambda-special-pi:1": "lambdat(1, pi) = 1",
    "lambda-special-pi:2": "lambdat(2, pi) = G12(pi)",
    "lambda-special-pi:v": "lambdat(2, pi) = v(pi)/(4 chi(pi))",
    "rho-pi": "rho(pi)^(1/2) = 2 chi(pi)^(1/2) max(abs(v(pi))/(4 chi(pi)), 1)",
    "eigenvalue-ns-odd-high": f"Lambda = Lmax (v(pi)/rho(pi))^(2 - label(pi)) {_PARTICLES}",
    "eigenvalue-ns-odd-low": f"Lambda = Lmax (v(pi)/rho(pi))^(label(pi) - 1) {_PARTICLES}",
    "ansatz-r-odd": f"f = Int(Dxi, Ft(label(0), 0) {_PAIRS})",
    "eigenvalue-r-odd": f"Lambda = 2^L zeta lambdat(label(0), 0) {_LAMBDAS}",
    "lambda-special-zero:1": "lambdat(1, 0) = 1",
    "lambda-special-zero:2": "lambdat(2, 0) = G12(0)",
    "lambda-special-zero:v": "lambdat(2, 0) = v(0)/(4 chi(0))",
    "rho-zero": "rho(0)^(1/2) = 2 chi(0)^(1/2) max(abs(v(0))/(4 chi(0)), 1)",
    "eigenvalue-r-odd-high": f"Lambda = Lmax (v(0)/rho(0))^(2 - label(0)) {_PARTICLES}",
    "eigenvalue-r-odd-low": f"Lambda = Lmax (v(0)/rho(0))^(label(0) - 1) {_PARTICLES}",
    "lambda-max-r": "Lmax = Prod(p, modes, rho(p)^(1/2))",
    "ansatz-r-even": f"f = Int(Dxi, Ft(label(0), 0) Ft(label(pi), pi) {_PAIRS})",
    "eigenvalue-r-even": f"Lambda = 2^L zeta lambdat(label(0), 0) lambdat(label(pi), pi) {_LAMBDAS}",
}
