"""The errors that callers may want to catch by name."""


class TooLargeError(ValueError):
    """The work would pass a stated limit of size."""


class NotInvertibleError(ValueError, ZeroDivisionError):
    """A divisor is zero, or has no body."""


def not_antisymmetric(i: int, j: int, upper: object, lower: object) -> ValueError:
    if i == j:
        return ValueError(f"the matrix is not antisymmetric: its diagonal entry [{i}, {i}] is {upper}")
    return ValueError(f"the matrix is not antisymmetric: [{i}, {j}] is {upper} and [{j}, {i}] is {lower}")
