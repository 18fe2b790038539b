"""Section 5: the BBS and Ising models."""

_N2 = "((y + mu t)^2 (y' + mu')^2)"
_ROOTS = "(dp(p) - pm sqrt(a(p) c(p) - b(p)^2))"
_ISING_CHI = "((1 + tanh(K) cos(p))^2 + sin(p)^2)"

FORMULAS = {
    "bbs-extra-relation": "a13 a24 = a14 a23",
    "bbs-chi": """chi(p) = (4 (t + mu mu' x x')^2 + 4 (y y' - t mu mu')^2
        + 8 (t + mu mu' x x') (y y' - t mu mu') cos(p))/((y + mu t) (y' + mu'))""",
    "bbs-g11": f"chi(p) G11(p) = 8 i t (y + mu mu' x') (y' - mu mu' x) sin(p)/{_N2}",
    "bbs-g22": f"chi(p) G22(p) = 8 i t (y - mu mu' x') (y' + mu mu' x) sin(p)/{_N2}",
    "bbs-g12": f"""chi(p) G12(p) = (16 (t^2 + mu^2 mu'^2 (t^2 - x^2 x'^2) - y^2 y'^2)
        - 32 mu mu' (t^2 + x x' y y') cos(p) - 32 i t mu mu' (x y + x' y') sin(p))/{_N2}""",
    "bbs-lambda-max-ns": "Lmax = (1 + mu^L mu'^L)/(y^L y'^L) * Prod(p, modes, t + t(p))",
    "bbs-lambda-max-r": "Lmax = (1 - mu^L mu'^L)/(y^L y'^L) * Prod(p, modes, t + t(p))",
    "bbs-one-particle-ratio": "v(p)/rho(p) = (t - t(p))/(t + t(p))",
    "bbs-t-p": "t(p) = (sqrt(a(p) c(p) - b(p)^2) - i b(p))/a(p)",
    "bbs-a-p": "a(p) = 1 - 2 mu mu' cos(p) + mu^2 mu'^2",
    "bbs-b-p": "b(p) = mu mu' (x y + x' y') sin(p)",
    "bbs-c-p": "c(p) = y^2 y'^2 + 2 mu mu' x x' y y' cos(p) + mu^2 mu'^2 x^2 x'^2",
    "bbs-roots": f"Apm(p) = {_ROOTS}/((y - mu mu' x') (y' + mu mu' x) i sin(p))",
    "bbs-dual-roots": f"Adotpm(p) = {_ROOTS}/((y + mu mu' x') (y' - mu mu' x) i sin(p))",
    "bbs-d-p": "dp(p) = mu mu' (x x' - y y') + (y y' - mu^2 mu'^2 x x') cos(p)",
    "ising-weight": "W = exp(1/2 * K (sigma1 sigma2 + sigma2 sigma3 + sigma3 sigma4 + sigma4 sigma1))",
    "ising-a0": "a0 = (cosh(K)^2 + 1)/2",
    "ising-diagonal-parameters": "[a4, a13, a24] = sinh(K)^2/(cosh(K)^2 + 1)",
    "ising-edge-parameters": "[a12, a23, a34, a14] = sinh(K) cosh(K)/(cosh(K)^2 + 1)",
    "ising-gamma": "cosh(gamma(p)) = sinh(2 K) + sinh(2 K)^-1 - cos(p)",
    "ising-chi": f"chi(p) = sinh(2 K)^2 {_ISING_CHI}/(cosh(K)^2 + 1)^2",
    "ising-g11-g22": """[chi(p) G11(p), chi(p) G22(p)]
        = 2 i sin(p) sinh(2 K) (cosh(2 K) - tanh(K) cos(p))/(cosh(K)^2 + 1)^2""",
    "ising-g12": "chi(p) G12(p) = 2 sinh(2 K)/(cosh(K)^2 + 1)^2",
    "ising-lambda-max": "Lmax = (2 sinh(2 K))^(L/2) exp(1/2 * Sum(p, modes, gamma(p)))",
    "ising-one-particle-ratio": "v(p)/rho(p) = exp(-gamma(p))",
    "ising-roots": f"""[Apm(p), Adotpm(p)] = (sinh(K) cosh(K) {_ISING_CHI} - exp(pm gamma(p)))
        /(i sin(p) (cosh(2 K) - tanh(K) cos(p)))""",
}
