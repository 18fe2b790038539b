"""Simultaneous substitution for generators and symbols."""

from __future__ import annotations

import itertools
from collections.abc import Mapping

import sympy

from ..coefficients.substitution import Replacements
from ..coefficients.substitution import substitute as substitute_values
from ..errors import NotInvertibleError
from . import labels
from .arithmetic import add_all, mapped, multiply_all
from .expansion import expand, grades_of, support
from .labels import Label
from .nodes import SMALL, Node
from .series import taylor
from .signs import all_commute, grade, grades_anticommute
from .terms import Terms, scalar, sum_terms, word


def substitute(
    node: Node, generators: Mapping[Label, Node], symbols: Replacements, even: Mapping[sympy.Symbol, Terms]
) -> Node:
    """Replace generators by nodes, symbols by expressions, and the symbols in `even` by elements."""
    if generators or even:
        require_same_signs(support(node), generators, even)

    def image(terms: Terms) -> Node:
        if even:
            # Fresh symbols keep the two kinds of replacement from acting on each other's results.
            fresh = {symbol: sympy.Dummy() for symbol in even}
            arguments = {fresh[symbol]: value for symbol, value in even.items()}
            listed = _with_symbols(terms, {**symbols, **fresh}).listing().items()
            scaled = [(monomial, taylor(c.expression(), arguments)) for monomial, c in listed]
        else:
            terms = _with_symbols(terms, symbols) if symbols else terms
            if not any(label in generators for label in terms.frame.labels):
                return terms
            scaled = [(monomial, scalar(c)) for monomial, c in terms.listing().items()]
        products = [
            multiply_all([factor, *(generators.get(label) or word([label]) for label in monomial)])
            for monomial, factor in scaled
        ]
        if len(products) > 1 and all(product.bound <= SMALL for product in products):
            return sum_terms(map(expand, products))
        return add_all(products)

    try:
        return mapped(node, image) if not even else image(expand(node))
    except NotInvertibleError:
        if isinstance(node, Terms):
            raise
    # A Gaussian a·exp(c/a) has a value at a = 0, which only its terms show.
    return image(expand(node))


def _with_symbols(terms: Terms, symbols: Replacements) -> Terms:
    if not terms.ring.variables:
        return terms
    ring, values = substitute_values(terms.ring, list(terms.values.values()), symbols)
    return Terms(terms.frame, ring, {mask: v for mask, v in zip(terms.values, values, strict=True) if v})


def require_same_signs(
    present: set[Label], generators: Mapping[Label, Node], even: Mapping[sympy.Symbol, Terms]
) -> None:
    """Refuse replacements that commute otherwise than what they replace, as the order would then matter."""
    examples = {}
    for label in sorted(present | generators.keys(), key=lambda label: label.key):
        grades = frozenset(grades_of(generators[label]) if label in generators else [grade([label])])
        if not all(grades_anticommute(a, b) for a in grades for b in grades):
            raise ValueError(f"the value for the generator {label.name} must be odd, with terms that anticommute")
        if label in present:
            examples[label.family, grades] = label
    for ((first, mine), a), ((second, theirs), b) in itertools.combinations(examples.items(), 2):
        if any(grades_anticommute(x, y) != labels.anticommute(first, second) for x in mine for y in theirs):
            raise ValueError(
                f"the substitution changes whether {a.name} and {b.name} commute, so its result would depend "
                "on the order of writing; use values from families with the same rule"
            )
    everything = {g for _, grades in examples for g in grades} | {g for v in even.values() for g in grades_of(v)}
    for symbol, value in even.items():
        if not all_commute(grades_of(value), everything):
            raise ValueError(f"the value for the symbol {symbol} must be even and commute with the rest")
