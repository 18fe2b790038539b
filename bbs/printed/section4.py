"""Section 4: norms and form factors. Formulas for 2k spins are written out for k = 2."""

FORMULAS = {
    "correlation-transfer-sum": """correlation = Tr(sigma[i1] T^(j2 - j1) sigma[i2] T^(j2 - j1) sigma[i3]
        T^(j4 - j3) sigma[i4] T^(M - (j4 - j1)))/Z""",
    "spin-operator-kernel": "S11 = sigma[1] Prod(j, sites, (1 + sigma[j] sigma'[j])/2)",
    "spin-operator-translated": "S[k, j] = T^(j - 1) R^(k - 1) S11 R^(1 - k) T^(1 - j)",
    "correlation-trace": "correlation = Tr(S[i1, j1] S[i2, j2] S[i3, j3] S[i4, j4] T^M)/Tr(T^M)",
    "resolution-of-identity": "1 = Sum(n, states, ket(n) bra(n)/norm(n))",
    "trace-in-eigenbasis": "Tr(X) = Sum(n, states, element(n, X, n)/norm(n))",
    "resolution-insertion-count": "insertions = k",
    "two-point-expansion": """correlation = Sum(m, states, Sum(n, states,
        b(m) b(n) element(n, S11, m) element(m, S11, n)
        exp(-E(m) (j2 - j1) - E(n) (M - j2 + j1) + i (P(m) - P(n)) (i2 - i1))))/Sum(n, states, exp(-M E(n)))""",
    "energy-additivity": "E = Sum(p, particles, epsilon(p))",
    "momentum-additivity": "P = Sum(p, particles, p)",
    "transposed-parameters": "[adot12, adot13, adot14, adot23, adot24, adot34] = [a12, a24, a23, a14, a23, a34]",
    "transposed-g-matrix": "Gdot(p) = [[G22(p), G21(p)], [G12(p), G11(p)]]",
    "dual-roots": "Adotpm(p) = (1 + G(p) - pm sqrt((1 - G(p))^2 - 4 G12(p) G21(p)))/(2 G11(p))",
    "transposed-chi": "chidot(p) = chi(p)",
    "transposed-u": "udot(p) = u(p)",
    "transposed-v": "vdot(p) = v(-p)",
    "dual-eigenvector": """fdot = Int(Dxidot, Prod(p, pairs, Fdot(label(p), p))
        Prod(j, sites, exp(sigma[j] xidot[j])))""",
    "dual-factor-1": "Fdot1 = exp(xidot(-p) Adotp(p) xidot(p))",
    "dual-factor-2": "Fdot2 = xidot(p)",
    "dual-factor-3": "Fdot3 = xidot(-p)",
    "dual-factor-4": "Fdot4 = exp(xidot(-p) Adotm(p) xidot(p))",
    "scalar-product-integral": """overlap = 2^L Int(Dxi Dxidot, Prod(p, pairs,
        Fdot(bralabel(p), p) F(ketlabel(p), p) exp(xidot(-p) xi(p) + xi(-p) xidot(p))))""",
    "scalar-product-factorised": "overlap = 2^L Prod(p, pairs, alpha(bralabel(p), ketlabel(p), p))",
    "alpha-matrix": """alpha(p) = [[Adotp(p) Ap(p) - 1, 0, 0, Adotp(p) Am(p) - 1], [0, -1, 0, 0], [0, 0, -1, 0],
        [Adotm(p) Ap(p) - 1, 0, 0, Adotm(p) Am(p) - 1]]""",
    "dual-roots-reciprocal": "[Adotp(p) Am(p), Adotm(p) Ap(p)] = [1, 1]",
    "norm": "norm(n) = 2^L Prod(p, pairs, alpha(label(p), p))",
    "norm-factors": """[alpha(1, p), alpha(2, p), alpha(3, p), alpha(4, p)]
        = [1 - Adotp(p) Ap(p), 1, 1, 1 - Adotm(p) Am(p)]""",
    "form-factor-integral": """element(i, S11, j) = 2^L Int(Dxi Dxidot, Ft(ketlabel(0), 0) Ft(ketlabel(pi), pi)
        Prod(p, Rpairs, F(ketlabel(p), p)) Prod(q, NSpairs, Fdot(bralabel(q), q)) (xi[1] + xidot[1])
        exp(Sum(k, sites, xi[k] xidot[k])))""",
    "vacuum-form-factor-integral": """element(vac, S11, vac) = 2^L Int(Dxi Dxidot, xi(pi) (xi[1] + xidot[1])
        exp(Sum(p, Rpairs, xi(-p) Ap(p) xi(p)) + Sum(q, NSpairs, xidot(-q) Adotp(q) xidot(q))
            + Sum(k, sites, xi[k] xidot[k])))""",
    "vacuum-form-factor-undotted": """element(vac, S11, vac) = 2^L/sqrt(L) * Int(Dxi Deta,
        Sum(k, sites, (-1)^k xi[k]) (xi[1] + eta[1]) exp(1/2 * form([xi, eta], [[Ap, 1], [-1, -Adotp]], [xi, eta])))""",
    "site-matrix-a": "Ap[x, x'] = 1/L * Sum(p, Rmodes, Ap(p) exp(i p (x - x')))",
    "site-matrix-a-dual": "Adotp[x, x'] = 1/L * Sum(q, NSmodes, Adotp(q) exp(i q (x - x')))",
    "vacuum-form-factor-pfaffian": """element(vac, S11, vac) = 2^L/sqrt(L) * Pf(Adotp) Pf(H)
        Sum(k, sites, (-1)^k entry(H^-1 - Adotp^-1 H^-1, 1, k))""",
    "h-matrix": "H[x, x'] = entry(Adotp^-1, x, x') - entry(Ap, x, x')",
    "h-matrix:modes": """H[x, x'] = 1/L * Sum(q, NSmodes, Am(q) exp(i q (x - x')))
        - 1/L * Sum(p, Rmodes, Ap(p) exp(i p (x - x')))""",
}
