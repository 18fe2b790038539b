"""The derivative of a node by an ordinary symbol."""

from __future__ import annotations

import sympy

from ..coefficients.derivative import derivative
from .arithmetic import add, add_all, multiply, multiply_all
from .expansion import expand, grades_of
from .nodes import Exponential, Node, Sum
from .signs import all_commute
from .terms import Terms, packed


def symbol_derivative(node: Node, symbol: sympy.Expr) -> Node:
    if isinstance(node, Terms):
        return packed({m: derivative(c, symbol) for m, c in node.listing().items()})
    if isinstance(node, Exponential):
        slope = symbol_derivative(node.exponent, symbol)
        if all_commute(grades_of(slope), grades_of(node.exponent)):
            return multiply(slope, node)
        return symbol_derivative(expand(node), symbol)
    operands = node.operands()
    if isinstance(node, Sum):
        return add_all(symbol_derivative(operand, symbol) for operand in operands)
    left, right = multiply_all(operands[: len(operands) // 2]), multiply_all(operands[len(operands) // 2 :])
    return add(multiply(symbol_derivative(left, symbol), right), multiply(left, symbol_derivative(right, symbol)))
