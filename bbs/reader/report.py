"""The checked paper as one HTML page. Its mathematics is MathML, so it needs no script, font or network."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from html import escape
from importlib import resources

from latex2mathml.converter import convert

from grassmann.verify import Claim, Result, Step

from ..claims import PAPER
from ..claims.kit import ENTRIES
from . import ERRATA_PREFACE, PAPER_TITLE, SECTIONS
from .explain import title_and_text
from .typeset import name_to_latex, printed_formulas, prose_to_html, value_to_latex

_LINE_PIECE = 60
_COLUMNS, _BOX, _GAP = 4, (200, 40), (36, 34)


def summary(results: Sequence[Result]) -> str:
    counts = Counter("definition" if result.is_definition else result.verdict for result in results)
    words = {
        "holds": ("holds", "hold"),
        "conditional": ("holds under a condition", "hold under a condition"),
        "erratum": ("erratum", "errata"),
        "definition": ("definition", "definitions"),
        "failed": ("failed", "failed"),
    }
    parts = [
        f"{counts[kind]} {forms[counts[kind] != 1]}"
        for kind, forms in words.items()
        if counts[kind] or kind == "failed"
    ]
    return f"{len(results)} claim{'s' * (len(results) != 1)}: {', '.join(parts)}"


def _summands(latex: str) -> list[str]:
    """Cut a formula before each sign that is outside all brackets, since MathML does not break lines."""
    cuts, depth = [0], 0
    for match in re.finditer(r"\\left|\\right|\\begin|\\end|[{}]| [-+] ", latex):
        depth += (match[0] in ("{", r"\left", r"\begin")) - (match[0] in ("}", r"\right", r"\end"))
        if not depth and match[0].strip() in "+-" and match.start() - cuts[-1] > _LINE_PIECE:
            cuts.append(match.start())
    return [("{}" if start else "") + latex[start:end] for start, end in itertools.pairwise([*cuts, len(latex)])]


def _math(latex: str) -> str:
    return f'<div class="formula">{"".join(convert(part, display="block") for part in _summands(latex))}</div>'


def _formulas(claim: Claim, corrected: bool = False) -> str:
    return "".join(_math(latex) for _, latex in printed_formulas(claim.id, corrected))


def _rows(rows: dict[str, str]) -> str:
    return "<dl>" + "".join(f"<dt>{name}</dt><dd>{body}</dd>" for name, body in rows.items() if body) + "</dl>"


def _card(claim: Claim, result: Result, anchor: str, link: str, rows: dict[str, str]) -> str:
    verdict = "definition" if result.is_definition else result.verdict
    return (
        f'<article id="{anchor}" class="{verdict}"><h4><a href="#{link}"><code>{claim.id}</code></a> '
        f'<span class="where">{escape(claim.where)}</span> <span class="verdict">{verdict}</span></h4>'
        f"{_rows(rows)}</article>"
    )


def _counterexamples(result: Result) -> str:
    return "<br>".join(f"<samp>{escape(text)}</samp>" for text in result.counterexamples)


def _erratum(claim: Claim, result: Result) -> str:
    rows = {
        "As printed": prose_to_html(claim.text) + _formulas(claim),
        "Corrected": prose_to_html(claim.correction) + (_formulas(claim, True) if ENTRIES[claim.id].fix else ""),
        "Counterexample": _counterexamples(result),
    }
    return _card(claim, result, f"erratum-{claim.id}", claim.id, rows)


def _step_link(step: Step) -> str:
    return f'<a href="#step-{step.id}">{prose_to_html(title_and_text(step)[0])}</a>'


def _claim(claim: Claim, result: Result) -> str:
    rows = {
        "Claim": prose_to_html(claim.text) + _formulas(claim),
        "Correction": claim.correction and f'<a href="#erratum-{claim.id}">{prose_to_html(claim.correction)}</a>',
        "Condition": prose_to_html(claim.condition),
        "Without it": _counterexamples(result) if claim.condition else "",
        "Failure": escape(result.failure),
        "Evidence": "; ".join(f"<b>{e.kind}</b> {escape(e.scope)}".strip() for e in result.evidence),
        "Rests on": ", ".join(_step_link(PAPER.steps[id]) for id in claim.uses),
    }
    return _card(claim, result, claim.id, claim.id, rows)


def _step(step: Step) -> str:
    title, text = title_and_text(step)
    results = "".join(_math(f"{name_to_latex(name)} = {value_to_latex(value)}") for name, value in step.compute())
    rows = {
        "Step": prose_to_html(text),
        "Computed": results,
        "Rests on": ", ".join(_step_link(PAPER.steps[id]) for id in step.uses),
    }
    return f'<article id="step-{step.id}" class="step"><h4>{prose_to_html(title)}</h4>{_rows(rows)}</article>'


def _chain_picture() -> str:
    """Draw the main chain, from the weight to the form factors, as a path that turns at the end of each line."""
    steps, (width, height) = PAPER.chain("vacuum-form-factor-pfaffian"), _BOX
    corners = []
    for number in range(len(steps)):
        line, place = divmod(number, _COLUMNS)
        corners.append(
            (1 + (_COLUMNS - 1 - place if line % 2 else place) * (width + _GAP[0]), 1 + line * (height + _GAP[1]))
        )
    shapes = [
        '<defs><marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto">'
        '<path d="M0 0L8 4L0 8z"/></marker></defs>'
    ]
    for (x, y), (next_x, next_y) in itertools.pairwise(corners):
        ends: tuple[float, ...]
        if y == next_y:
            ends = (x + width * (next_x > x), y + height / 2, next_x + width * (next_x < x), y + height / 2)
        else:
            ends = (x + width / 2, y + height, x + width / 2, next_y)
        shapes.append('<line x1="{}" y1="{}" x2="{}" y2="{}" marker-end="url(#arrow)"/>'.format(*ends))
    for step, (x, y) in zip(steps, corners, strict=True):
        shapes.append(
            f'<a href="#step-{step.id}"><rect x="{x}" y="{y}" width="{width}" height="{height}" rx="6"/>'
            f'<text x="{x + width / 2}" y="{y + height / 2 + 5}">{escape(title_and_text(step)[0])}</text></a>'
        )
    box = f"0 0 {_COLUMNS * (width + _GAP[0]) - _GAP[0] + 2} {corners[-1][1] + height + 1}"
    return f'<svg viewBox="{box}" role="img" aria-label="The chain of the derivation">{"".join(shapes)}</svg>'


def report_html(results: Sequence[Result]) -> str:
    checked = [(PAPER.claims[result.id], result) for result in results]
    style = resources.files(__package__).joinpath("report.css").read_text(encoding="utf-8")
    body = [
        f"<h1>The N = 2 BBS model, derived and checked</h1><p>{escape(PAPER_TITLE)}.</p>",
        f'<p class="summary">{summary(results)}.</p>',
        "<p>An <b>identity</b> holds in all the parameters that it names. "
        "<b>Exact</b> evidence uses no floating point, "
        "at the points and sizes named. <b>Numerical</b> evidence is within a stated tolerance.</p>",
        '<nav><a href="#errata">Errata</a> <a href="#claims">All claims</a> '
        '<a href="#derivation">The derivation</a></nav>',
        f'<h2 id="errata">Errata</h2><p>{escape(ERRATA_PREFACE)}</p>',
        *(_erratum(claim, result) for claim, result in checked if claim.correction),
        '<h2 id="claims">All claims</h2>',
    ]
    for number, title in SECTIONS.items():
        body.append(f"<h3>{number}. {title}</h3>")
        body += [_claim(claim, result) for claim, result in checked if ENTRIES[claim.id].section == number]
    body += ['<h2 id="derivation">The derivation</h2>', _chain_picture(), *map(_step, PAPER.steps.values())]
    head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">'
    title = "<title>The N = 2 BBS model, derived and checked</title>"
    return (
        f'<!DOCTYPE html>\n<html lang="en"><head>{head}{title}<style>{style}</style></head><body>\n'
        + "\n".join(body)
        + "\n</body></html>\n"
    )
