"""The solved model, at any couplings and size, built on the derived one-mode quantities."""
