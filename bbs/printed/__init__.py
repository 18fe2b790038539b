"""What the paper prints, mistakes included, as text in the language of `bbs.formula`.

Source: O. Lisovyy, "Transfer matrix eigenvectors of the Baxter-Bazhanov-Stroganov τ2-model for N=2", preprint.
A key is a claim's id, followed by ``:part`` where a claim has several formulas.
"""

from . import section1, section2, section3, section4, section5

FORMULAS: dict[str, str] = {
    **section1.FORMULAS,
    **section2.FORMULAS,
    **section3.FORMULAS,
    **section4.FORMULAS,
    **section5.FORMULAS,
}
