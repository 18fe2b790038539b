"""Comparing nodes, without multiplying out those that are factored alike."""

from __future__ import annotations

from .arithmetic import add_all, multiply, subtract
from .expansion import as_exponential, body, listing
from .nodes import Node, Product, Sum, factors_of
from .signs import Monomial
from .terms import Listing, Terms, scalar


def leading_difference(left: Node, right: Node) -> Listing:
    """Return terms that all vanish exactly when the nodes are equal.

    They are the terms of ``left - right``. For two exponentials, that holds for the first that does not vanish.
    """
    if not (isinstance(left, Terms) and isinstance(right, Terms)):
        if _written_alike(left, right):
            return {}
        if (first := as_exponential(left)) and (second := as_exponential(right)):
            exponents = subtract(add_all(first[1]), add_all(second[1]))
            return (first[0] + -second[0]).listing() | listing(multiply(first[0], exponents))
    return listing(subtract(left, right))


def _written_alike(left: Node, right: Node) -> bool:
    if left is right:
        return True
    if isinstance(left, Product) and isinstance(right, Product):
        mine, theirs = factors_of(left), factors_of(right)
    elif isinstance(left, Sum) and isinstance(right, Sum) and left.depth > 1:
        mine, theirs = left.operands(), right.operands()
    else:
        return False
    return len(mine) == len(theirs) and all(
        type(a) is type(b) and not leading_difference(a, b) for a, b in zip(mine, theirs, strict=True)
    )


def equal(left: Node, right: Node) -> bool:
    if not isinstance(left, Terms) or not isinstance(right, Terms):
        if (scalar(body(left)) + -scalar(body(right))).values:
            return False
        for one, other in ((left, right), (right, left)):
            if isinstance(other, Terms) and other.is_scalar:
                return not lowest_monomials(one)
    return not leading_difference(left, right)


def lowest_monomials(node: Node) -> frozenset[Monomial]:
    """Return the monomials of least positive degree, which equal nodes share."""
    form = as_exponential(node)
    monomials = [monomial for monomial in listing(add_all(form[1]) if form else node) if monomial]
    degree = min(map(len, monomials), default=0)
    return frozenset(monomial for monomial in monomials if len(monomial) == degree)
