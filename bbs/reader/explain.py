"""A claim's derivation as a worked solution."""

from __future__ import annotations

import textwrap

from grassmann.verify import Claim, Result, Step

from ..claims import PAPER
from ..claims.kit import ENTRIES
from .typeset import name_to_latex, printed_formulas, prose_to_latex, value_to_latex, value_to_text

_WIDTH = 100


def title_and_text(step: Step) -> tuple[str, str]:
    title, _, text = " ".join(step.text.split()).partition(". ")
    return title, text


def _conclusion(claim: Claim, result: Result) -> list[tuple[str, list[tuple[str, str]]]]:
    """Return sentences, each with the formulas that follow it."""
    printed = printed_formulas(claim.id)
    parts = [(claim.text + " The paper prints:" * bool(printed), printed)]
    if claim.correction:
        parts.append(
            (f"Correction: {claim.correction}", printed_formulas(claim.id, True) if ENTRIES[claim.id].fix else [])
        )
    if claim.condition:
        parts.append((f"Condition: {claim.condition}", []))
    if result.is_definition:
        return [*parts, ("This is a definition, so there is nothing to check.", [])]
    return [*parts, (f"Verdict: {result.verdict}. Evidence: {'; '.join(map(str, result.evidence))}.", [])]


def as_text(claim: Claim, result: Result) -> str:
    def paragraph(text: str) -> str:
        return textwrap.fill(text, _WIDTH, initial_indent="   ", subsequent_indent="   ")

    def equation(text: str) -> str:
        if "\n" in text:
            return textwrap.indent(text.replace(" \n", "\n"), " " * 7)
        return textwrap.fill(
            text,
            _WIDTH,
            initial_indent=" " * 7,
            subsequent_indent=" " * 11,
            break_long_words=False,
            break_on_hyphens=False,
        )

    blocks = []
    for number, step in enumerate(PAPER.chain(claim.id), 1):
        title, text = title_and_text(step)
        blocks.append(f"{number}. {title}\n{paragraph(text)}")
        blocks.append("\n".join(equation(f"{name} = {value_to_text(value)}") for name, value in step.compute()))
    blocks.append(f"The claim {claim.id}, {claim.where}")
    for sentence, formulas in _conclusion(claim, result):
        blocks += [paragraph(sentence), *(equation(text) for text, _ in formulas)]
    blocks += [paragraph(f"Counterexample: {text}") for text in result.counterexamples]
    return "\n\n".join(blocks + [paragraph(result.failure)] * bool(result.failure))


_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath,graphicx}
\usepackage[margin=2cm]{geometry}
\setlength{\parindent}{0pt}
% A formula that is wider than the page is scaled down to fit.
\newsavebox{\formula}
\newcommand{\fit}[1]{\sbox{\formula}{$\displaystyle #1$}%
  \[\ifdim\wd\formula>\linewidth\resizebox{\linewidth}{!}{\usebox{\formula}}\else\usebox{\formula}\fi\]}
\begin{document}"""


def as_latex(claim: Claim, result: Result) -> str:
    lines = [_PREAMBLE]
    for step in PAPER.chain(claim.id):
        title, text = map(prose_to_latex, title_and_text(step))
        lines += [rf"\section{{{title}}}", text]
        lines += [rf"\fit{{{name_to_latex(name)} = {value_to_latex(value)}}}" for name, value in step.compute()]
    lines.append(rf"\section*{{The claim \texttt{{{claim.id}}}, {prose_to_latex(claim.where)}}}")
    for sentence, formulas in _conclusion(claim, result):
        lines += [prose_to_latex(sentence), *(rf"\fit{{{latex}}}" for _, latex in formulas), ""]
    return "\n".join([*lines, r"\end{document}"])
