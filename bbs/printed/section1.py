"""Section 1: the plaquette weight."""

FORMULAS = {
    "weight-table:00": "W00 = 1 - omega^(b1 - b3 + 1) t/(y y')",
    "weight-table:01": "W01 = (y - omega^(b1 - b3 + 1) x') mu'/(y y')",
    "weight-table:10": "W10 = -(y' - omega^(b1 - b3 + 1) x) omega mu t/(y y')",
    "weight-table:11": "W11 = -(t - omega^(b1 - b3 + 1) x x') omega mu mu'/(y y')",
    "weight-general": """W = a0 (1 + a12 sigma1 sigma2 + a13 sigma1 sigma3 + a14 sigma1 sigma4 + a23 sigma2 sigma3
        + a24 sigma2 sigma4 + a34 sigma3 sigma4 + a4 sigma1 sigma2 sigma3 sigma4)""",
    "bbs-a0": "a0 = (y + mu t) (y' + mu')/(4 y y')",
    "bbs-a4": "a0 a4 = (y - mu t) (y' - mu')/(4 y y')",
    "bbs-a12": "a0 a12 = (y - mu t) (y' + mu')/(4 y y')",
    "bbs-a34": "a0 a34 = (y + mu t) (y' - mu')/(4 y y')",
    "bbs-a13": "a0 a13 = (1 + x mu) (t + x' mu')/(4 y y')",
    "bbs-a24": "a0 a24 = (1 - x mu) (t - x' mu')/(4 y y')",
    "bbs-a14": "a0 a14 = (1 + x mu) (t - x' mu')/(4 y y')",
    "bbs-a23": "a0 a23 = (1 - x mu) (t + x' mu')/(4 y y')",
    "free-fermion-condition": "a4 = a12 a34 - a13 a24 + a14 a23",
    "weight-grassmann": """W = Int(d(psi1) d(psidot2) d(psidot3) d(psi4),
        exp(a12 sigma1 sigma2 psi1 psidot2 - a13 sigma1 sigma3 psi1 psidot3 + a14 sigma1 sigma4 psi1 psi4
            + a23 sigma2 sigma3 psidot2 psidot3 - a24 sigma2 sigma4 psidot2 psi4
            + a34 sigma3 sigma4 psidot3 psi4)
        exp(psi1) exp(psidot2) exp(psidot3) exp(psi4))""",
}
