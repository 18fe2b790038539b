"""Section 2: the transfer matrix as a Grassmann integral."""

_FINAL_TAIL = "Prod(j, sites, exp(sigma[j] phi[j])) Prod(j, sites, exp(sigma'[j] phidot[j]))"

FORMULAS = {
    "transfer-matrix": "T = Prod(j, sites, W(sigma[j], sigma'[j], sigma'[j+1], sigma[j+1]))",
    "partition-trace": "Z = Tr(T^M)",
    "t-grassmann": """T = a0^L Int(Dpsi, exp(Sum(j, sites,
        a12 sigma[j] sigma'[j] psi1[j] psidot2[j] - a13 sigma[j] sigma'[j+1] psi1[j] psidot3[j+1]
        + a14 sigma[j] sigma[j+1] psi1[j] psi4[j+1] + a23 sigma'[j] sigma'[j+1] psidot2[j] psidot3[j+1]
        - a24 sigma'[j] sigma[j+1] psidot2[j] psi4[j+1] + a34 sigma'[j+1] sigma[j+1] psidot3[j+1] psi4[j+1]))
        Prod(j, sites, exp(psi1[j]) exp(psidot2[j]) exp(psidot3[j+1]) exp(psi4[j+1])))""",
    "psi-measure": "Dpsi = Prod(j, sites, d(psi1[j]) d(psidot2[j]) d(psidot3[j+1]) d(psi4[j+1]))",
    "spin-rescaling": """[psi1[j], psidot2[j], psidot3[j], psi4[j]]
        = [sigma[j] psi1[j], sigma'[j] psidot2[j], sigma'[j] psidot3[j], sigma[j] psi4[j]]""",
    "t-spin-tail": """T = a0^L Int(Dpsi, exp(S1)
        exp(sigma[1] psi1[1]) Prod(j, later, exp(sigma[j] psi4[j]) exp(sigma[j] psi1[j])) exp(sigma[1] psi4[1])
        exp(sigma'[1] psidot2[1]) Prod(j, later, exp(sigma'[j] psidot3[j]) exp(sigma'[j] psidot2[j]))
        exp(sigma'[1] psidot3[1]))""",
    "action-s1": "S1 = 1/2 * form([psi1, psidot2, psidot3, psi4], D1, [psi1, psidot2, psidot3, psi4])",
    "d1": """D1 = [[0, a12, -a13 nabla, a14 nabla],
        [a12, 0, a23 nabla, -a24 nabla],
        [-a13 nabla^-1, -a23 nabla^-1, 0, a34],
        [-a14 nabla^-1, -a24 nabla^-1, a34, 0]]""",
    "pull-identity": """F(psi) exp(theta)
        = exp(theta) ((F(psi) + F(-psi))/2) + exp(-theta) ((F(psi) - F(-psi))/2)""",
    "tail-factors:1": "F1 = exp(sigma[1] psi1[1]) Prod(j, later, exp(sigma[j] psi4[j]) exp(sigma[j] psi1[j]))",
    "tail-factors:2": """F2 = exp(sigma'[1] psidot2[1])
        Prod(j, later, exp(sigma'[j] psidot3[j]) exp(sigma'[j] psidot2[j]))""",
    "tail-pulled": """F1(psi) exp(sigma[1] psi4[1]) F2(psidot) exp(sigma'[1] psidot3[1])
        = (exp(sigma[1] psi4[1]) ((F1(psi) + F1(-psi))/2) + exp(-sigma[1] psi4[1]) ((F1(psi) - F1(-psi))/2))
        (exp(sigma'[1] psidot3[1]) ((F2(psidot) + F2(-psidot))/2)
         + exp(-sigma'[1] psidot3[1]) ((F2(psidot) - F2(-psidot))/2))""",
    "tail-four-terms": "tail = 1/2 * (X1 + X2 + X3 - X4)",
    "tail-four-terms:1": "X1 = exp(-sigma[1] psi4[1]) F1(psi) exp(-sigma'[1] psidot3[1]) F2(psidot)",
    "tail-four-terms:2": "X2 = exp(sigma[1] psi4[1]) F1(-psi) exp(-sigma'[1] psidot3[1]) F2(psidot)",
    "tail-four-terms:3": "X3 = exp(sigma[1] psi4[1]) F1(psi) exp(sigma'[1] psidot3[1]) F2(psidot)",
    "tail-four-terms:4": "X4 = exp(-sigma[1] psi4[1]) F1(-psi) exp(sigma'[1] psidot3[1]) F2(psidot)",
    "reflection-matrix": "U = Prod(j, sites, (1 - sigma[j] sigma'[j])/2)",
    "t-sector-split": "T = (1 + U)/2 * TNS + (1 - U)/2 * TR",
    "t-sector-integral": """Tsector = a0^L Int(Dpsi, exp(S1)
        Prod(j, sites, exp(sigma[j] psi4[j]) exp(sigma[j] psi1[j]))
        Prod(j, sites, exp(sigma'[j] psidot3[j]) exp(sigma'[j] psidot2[j])))""",
    "projectors": "P = (1 + pm U)/2",
    "t-antiperiodic": "Ta = (1 - U)/2 * TNS + (1 + U)/2 * TR",
    "merge-exponentials:plain": """exp(sigma[j] psi4[j]) exp(sigma[j] psi1[j])
        = exp(-psi1[j] psi4[j]) exp(sigma[j] (psi1[j] + psi4[j]))""",
    "merge-exponentials:dotted": """exp(sigma'[j] psidot3[j]) exp(sigma'[j] psidot2[j])
        = exp(-psidot2[j] psidot3[j]) exp(sigma'[j] (psidot2[j] + psidot3[j]))""",
    "phi-eta-variables": """[phi[j], phidot[j], etadot[j], eta[j]]
        = [psi1[j] + psi4[j], psidot2[j] + psidot3[j], psidot3[j], psi4[j]]""",
    "phi-eta-measure": "Dpsi = Prod(j, sites, d(phi[j]) d(phidot[j]) d(eta[j]) d(etadot[j]))",
    "t-phi-eta": f"""Tsector = a0^L Int(Prod(j, sites, d(phi[j]) d(phidot[j]) d(eta[j]) d(etadot[j])),
        exp(S2) {_FINAL_TAIL})""",
    "action-s2": "S2 = 1/2 * form([phi, phidot, etadot, eta], D2, [phi, phidot, etadot, eta])",
    "d2": """D2 = [[0, a12, -a12 - a13 nabla, -1 + a14 nabla],
        [a12, 0, -1 + a23 nabla, -a12 - a24 nabla],
        [-a12 - a13 nabla^-1, 1 - a23 nabla^-1, -a23 (nabla - nabla^-1), a12 + a34 + a13 nabla^-1 + a24 nabla],
        [1 - a14 nabla^-1, -a12 - a24 nabla^-1, a12 + a34 + a13 nabla + a24 nabla^-1,
         -a14 (nabla - nabla^-1)]]""",
    "fourier": "theta(p) = 1/sqrt(L) * Sum(j, sites, exp(-i p j) theta[j])",
    "action-s2-modes": """S2 = 1/2 * Sum(p, modes,
        form([phi(-p), phidot(-p), etadot(-p), eta(-p)], D2(p), [phi(p), phidot(p), etadot(p), eta(p)]))""",
    "d2-mode": """D2(p) = [[0, a12, -a12 - a13 exp(i p), -1 + a14 exp(i p)],
        [a12, 0, -1 + a23 exp(i p), -a12 - a24 exp(i p)],
        [-a12 - a13 exp(-i p), 1 - a23 exp(-i p), -2 i a23 sin(p), a12 + a34 + a13 exp(-i p) + a24 exp(i p)],
        [1 - a14 exp(-i p), -a12 - a24 exp(-i p), a12 + a34 + a13 exp(i p) + a24 exp(-i p),
         -2 i a14 sin(p)]]""",
    "momenta:NS": "p = 2 pi/L * (j + 1/2)",
    "momenta:R": "p = 2 pi/L * j",
    "mode-measure": "Dpsi = Prod(p, modes, d(phi(p)) d(phidot(p)) d(eta(p)) d(etadot(p)))",
    "t-final": f"Tsector = zeta Int(Dphi Dphidot, exp(S) {_FINAL_TAIL})",
    "zeta": "zeta = a0^L Prod(p, modes, chi(p)^(1/2))",
    "chi": "chi(p) = (a12 + a34 + (a13 + a24) cos(p))^2 + ((a13 - a24)^2 + 4 a14 a23) sin(p)^2",
    "action-final": """S = 1/2 * Sum(p, modes,
        form([phi(-p), phidot(-p)], [[G11(p), G12(p)], [G21(p), G22(p)]], [phi(p), phidot(p)]))""",
    "g11": "chi(p) G11(p) = 2 i sin(p) (a23 + a12 a24 + a13 a34 + a14 a4 - 2 (a14 a23 - a13 a24) cos(p))",
    "g22": "chi(p) G22(p) = 2 i sin(p) (a14 + a12 a13 + a34 a24 + a23 a4 - 2 (a14 a23 - a13 a24) cos(p))",
    "g12": """chi(p) G12(p) = ((a12 + a34) (a4 + 1) - (a14 + a23) (a13 + a24))
        + ((a13 + a24) (a4 + 1) - (a14 + a23) (a12 + a34)) cos(p)
        + ((a24 - a13) (a4 - 1) + (a14 - a23) (a12 - a34)) i sin(p)""",
    "g21": "chi(p) G21(p) = chi(p) G12(-p)",
    "v": "v(p) = 4 chi(p) G12(p)",
    "u": """u(p) = 2 ((1 + a4)^2 + (a12 + a34)^2 + (a13 + a24)^2 + (a14 + a23)^2)
        + 4 ((a12 + a34) (a13 + a24) - (a14 + a23) (1 + a4)) cos(p)""",
    "u:from-G": "u(p) = 2 chi(p) (1 - G11(p) G22(p) + G12(p) G21(p))",
    "sign-remark": "Lambda = 2^L a0^L",
}
