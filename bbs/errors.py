"""The errors that callers may want to catch by name."""


class UndefinedError(ValueError):
    """A quantity has no value at these couplings."""


class JordanBlockError(UndefinedError):
    """The transfer matrix has no basis of eigenvectors."""


class UndecidedError(ValueError):
    """A value is too close to zero for ball arithmetic, and too large for exact arithmetic."""
