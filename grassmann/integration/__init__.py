"""Berezin integrals of factored values. `dispatch` chooses between `gaussian` and `sweep`."""
