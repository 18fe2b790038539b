"""Sums, products and exponentials that stay as written until their terms are needed."""

from __future__ import annotations

from collections import deque
from typing import Any, TypeAlias

from .terms import Terms

# Up to this many terms, multiplying out is cheaper than keeping track of the structure.
SMALL = 256
# Past this many generators, masks are long and hash badly, so sums are not packed into one frame.
WIDE = 120
# Bounds stop growing here, so that they stay cheap to compute.
HUGE = 1 << 128


class Chain:
    """Operands in a linked list that shares its earlier links, so that adding one takes constant time.

    `bound` is an upper bound on the number of terms, and `depth` counts nested nodes.
    """

    __slots__ = ("bound", "depth", "earlier", "expanded", "newest", "on_left")

    def __init__(self, earlier: Node, newest: Node, bound: int, on_left: bool = False) -> None:
        self.earlier = earlier
        self.newest = newest
        self.on_left = on_left
        self.bound = min(bound, HUGE)
        self.depth: int = max(earlier.depth + (type(earlier) is not type(self)), newest.depth + 1)
        self.expanded: Terms | None = None

    def operands(self, reuse: bool = False) -> list[Node]:
        """List the operands in order. With `reuse`, an expanded run of them counts as one."""
        links = []
        node: Any = self
        while isinstance(node, Chain) and type(node) is type(self) and not (reuse and node.expanded):
            links.append(node)
            node = node.earlier
        ordered: deque[Node] = deque([node])
        for link in reversed(links):
            (ordered.appendleft if link.on_left else ordered.append)(link.newest)
        return list(ordered)


class Sum(Chain):
    __slots__ = ()


class Product(Chain):
    __slots__ = ()


class Exponential:
    """The exponential of a node that has no body."""

    __slots__ = ("bound", "depth", "expanded", "exponent")

    def __init__(self, exponent: Node) -> None:
        self.exponent = exponent
        self.bound: int = 1 << min(exponent.bound, HUGE.bit_length() - 1)
        self.depth: int = exponent.depth + 1
        self.expanded: Terms | None = None


Node: TypeAlias = Terms | Sum | Product | Exponential


def factors_of(node: Node) -> list[Node]:
    """List the factors of nested products in order."""
    if not isinstance(node, Product):
        return [node]
    return [factor for operand in node.operands() for factor in factors_of(operand)]
