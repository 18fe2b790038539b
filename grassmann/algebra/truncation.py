"""The terms of low degree in a node, found without the others."""

from __future__ import annotations

from flint import fmpq

from .expansion import expand, is_plain_sum
from .nodes import SMALL, Exponential, Node, Sum
from .terms import UNIT, Terms, number, sum_terms


def _up_to(terms: Terms, degree: int) -> Terms:
    return terms.where(lambda mask: mask.bit_count() <= degree)


def _product(left: Terms, right: Terms, degree: int) -> Terms:
    degrees = {mask.bit_count() for mask in right.values}
    return sum_terms(
        _up_to(left, degree - k) * right.where(lambda mask, k=k: mask.bit_count() == k)  # type: ignore[misc]
        for k in degrees
    )


def truncated(node: Node, degree: int) -> Terms:
    """Return the terms with at most `degree` generators."""
    if isinstance(node, Terms) or node.bound <= SMALL or is_plain_sum(node):
        return _up_to(expand(node), degree)
    if isinstance(node, Exponential):
        exponent, powers = truncated(node.exponent, degree), [UNIT]
        while powers[-1].values:
            powers.append(_product(powers[-1], exponent, degree) * number(fmpq(1, len(powers))))
        return sum_terms(powers)
    parts = [truncated(operand, degree) for operand in node.operands()]
    if isinstance(node, Sum):
        return sum_terms(parts)
    while len(parts) > 1:
        parts = [_product(a, b, degree) for a, b in zip(parts[::2], [*parts[1::2], UNIT], strict=False)]
    return parts[0]
