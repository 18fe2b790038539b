"""Sums and products of nodes: multiplied out where that is cheap and hides no structure, otherwise kept."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import reduce

from .expansion import expand, is_plain_sum, support
from .nodes import SMALL, WIDE, Exponential, Node, Product, Sum
from .signs import joined
from .terms import DENSE_GENERATORS, UNIT, ZERO, Listing, Terms, number, packed

_MAX_DEPTH = 60
_MAX_EAGER_PAIRS = 1 << 24
MINUS_ONE = number(-1)


def _settled(node: Node) -> Node:
    return expand(node) if node.bound <= SMALL or node.depth > _MAX_DEPTH else node


def _scaled(node: Node) -> tuple[Terms, Node]:
    """Split a scalar off a product of two, so that like terms such as E − E cancel without expansion."""
    if isinstance(node, Product):
        for factor, rest in ((node.earlier, node.newest), (node.newest, node.earlier)):
            if isinstance(factor, Terms) and factor.is_scalar:
                return factor, rest
    return UNIT, node


def add(left: Node, right: Node) -> Node:
    if not left.bound or not right.bound:
        return left if left.bound else right
    if left.bound < right.bound:
        left, right = right, left
    if right.bound > SMALL:
        (first, core), (second, other) = _scaled(left), _scaled(right)
        if core is other:
            return multiply(first + second, core)
    left, right = (left if isinstance(left, Sum) and left.depth <= _MAX_DEPTH else _settled(left), _settled(right))
    # Copying a long sum for each new term would make `sum()` quadratic.
    if isinstance(left, Terms) and isinstance(right, Terms) and left.bound <= 4 * right.bound + 8:
        return left + right
    if isinstance(right, Sum) and not isinstance(left, Sum):
        left, right = right, left
    return Sum(left, right, left.bound + right.bound)


def _dense_or_kept(node: Node) -> Node:
    """A long sum on a few generators has no structure worth keeping."""
    dense = isinstance(node, Sum) and is_plain_sum(node) and len(support(node)) <= DENSE_GENERATORS
    return expand(node) if dense else node


def multiply(left: Node, right: Node) -> Node:
    if isinstance(left, Sum) or left.depth > _MAX_DEPTH:
        left = _settled(left)
    if isinstance(right, Sum) or right.depth > _MAX_DEPTH:
        right = _settled(right)
    if min(left.bound, right.bound) > 1:
        left, right = _dense_or_kept(left), _dense_or_kept(right)
    bound = left.bound * right.bound
    if isinstance(left, Terms) and isinstance(right, Terms):
        widest = max(len(left.frame.labels), len(right.frame.labels))
        # Copying a long monomial for each new generator would make `prod()` quadratic.
        long_monomial = bound == 1 and widest > WIDE and not (left.is_scalar or right.is_scalar)
        if min(left.bound, right.bound) <= 1 and not long_monomial:
            return left * right
        # Factors on different generators stay apart, so that an integral can choose their order.
        if bound <= _MAX_EAGER_PAIRS and len(joined(left.frame, right.frame).labels) == widest:
            return left * right
    if not bound:
        return ZERO
    if isinstance(right, Product) and (not isinstance(left, Product) or left.bound < right.bound):
        return Product(right, left, bound, on_left=True)
    return Product(left, right, bound)


def negate(node: Node) -> Node:
    return -node if isinstance(node, Terms) else multiply(MINUS_ONE, node)


def subtract(left: Node, right: Node) -> Node:
    return add(left, negate(right))


def exponential(exponent: Node) -> Node:
    """Return the exponential of a node that has no body."""
    return Exponential(exponent) if exponent.bound else UNIT


def add_all(nodes: Iterable[Node]) -> Node:
    total: Node = ZERO
    return reduce(add, nodes, total)


def from_listing(terms: Listing) -> Node:
    """Pack terms into one frame, unless there are so many generators that a sum of them is smaller."""
    if len({label for monomial in terms for label in monomial}) <= WIDE:
        return packed(terms)
    return add_all(packed({monomial: coefficient}) for monomial, coefficient in terms.items())


def multiply_all(nodes: Iterable[Node]) -> Node:
    nodes = list(nodes)
    return reduce(multiply, nodes) if nodes else UNIT


def mapped(node: Node, image: Callable[[Terms], Node], reverse: bool = False) -> Node:
    """Apply a map that respects sums and products, or reverses products, and keep the node factored."""
    known: dict[int, Node] = {}

    def visit(node: Node) -> Node:
        if id(node) not in known:
            known[id(node)] = rebuild(node)
        return known[id(node)]

    def rebuild(node: Node) -> Node:
        if isinstance(node, Terms):
            return image(node)
        if isinstance(node, Exponential):
            return exponential(visit(node.exponent))
        operands = [visit(operand) for operand in node.operands()]
        if isinstance(node, Sum):
            return add_all(operands)
        return multiply_all(operands[::-1] if reverse else operands)

    return visit(node)
