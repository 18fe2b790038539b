"""The errata as Markdown."""

from __future__ import annotations

from ..claims import PAPER
from ..claims.kit import ENTRIES
from . import ERRATA_PREFACE, PAPER_TITLE
from .typeset import printed_formulas

# The counterexamples are small, and `bbs verify` is what checks the corrected forms at larger sizes.
_MAX_L = 2


def _escaped(text: str) -> str:
    for special in "\\_*|<":
        text = text.replace(special, "\\" + special)
    return text


def errata_markdown() -> str:
    remarked = [claim for claim in PAPER.claims.values() if claim.correction or claim.condition]
    results = {result.id: result for result in PAPER.verify([claim.id for claim in remarked], max_L=_MAX_L)}
    if failed := [result for result in results.values() if not result]:
        raise RuntimeError(f"a claim failed: {failed[0]}")
    lines = [
        "# Errata",
        "",
        f"For {PAPER_TITLE}. {ERRATA_PREFACE}",
        "",
        "`bbs errata` writes this page from the claims.",
        "",
        "## Corrections",
    ]
    for claim in (claim for claim in remarked if claim.correction):
        lines += ["", f"### `{claim.id}`, {claim.where}", "", f"As printed: {_escaped(claim.text)}"]
        lines += [f"\n```math\n{latex}\n```" for _, latex in printed_formulas(claim.id)]
        lines += ["", f"Corrected: {_escaped(claim.correction)}"]
        lines += [f"\n```math\n{latex}\n```" for _, latex in printed_formulas(claim.id, True) if ENTRIES[claim.id].fix]
        lines += [f"\nCounterexample: `{text}`" for text in results[claim.id].counterexamples]
    lines += ["", "## Conditions", "", "These statements stand under a condition that the text leaves implicit.", ""]
    lines += ["| Claim | Where | Condition | Without it |", "|---|---|---|---|"]
    for claim in (claim for claim in remarked if claim.condition):
        cells = (claim.where, claim.condition, results[claim.id].counterexamples[0])
        lines.append(f"| `{claim.id}` | {' | '.join(map(_escaped, cells))} |")
    return "\n".join(lines) + "\n"
