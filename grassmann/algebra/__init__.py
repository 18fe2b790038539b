"""Monomials, their signs, and sums, products and exponentials of them."""
