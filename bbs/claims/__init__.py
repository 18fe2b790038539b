"""The paper's claims. Each compares two of: what is derived, what is printed, and brute force."""

import importlib

from .kit import PAPER

# Importing a module registers its claims, so this is the order of the paper.
for _module in (
    *("weight", "row_integrals", "mode_integrals"),
    *("gaussian_ansatz", "pair_modes", "special_modes"),
    *("correlations", "duals", "form_factors"),
    *("bbs_model", "ising_model", "beyond"),
):
    importlib.import_module(f"{__name__}.{_module}")

__all__ = ["PAPER"]
