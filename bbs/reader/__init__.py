"""The checked paper for people: worked derivations, a reader's own formula, the errata and the report."""

SECTIONS = {
    1: "The plaquette weight",
    2: "The transfer matrix as a Grassmann integral",
    3: "Eigenvectors",
    4: "Norms and form factors",
    5: "The BBS and Ising models",
    6: "Past the paper",
}
PAPER_TITLE = "O. Lisovyy, “Transfer matrix eigenvectors of the Baxter-Bazhanov-Stroganov τ2-model for N=2”"
ERRATA_PREFACE = (
    "These notes concern the text of the preprint, which the journal's version may have corrected. "
    "They are slips of sign, factor or wording. The paper's main results stand: its eigenvectors, "
    "eigenvalues and norms are confirmed exactly."
)
