"""Grassmann variables in families that commute or anticommute: Berezin integrals, Gaussians and Pfaffians."""

from . import storage as _storage  # noqa: F401 (registers the pickle formats)
from .algebra.labels import Family
from .calculus import derivation, diff, integrate
from .changes import fourier, jacobian
from .checking import Check, check
from .element import Element, generators
from .errors import NotInvertibleError, TooLargeError
from .fields import Field, conjugate
from .fock import coefficient_array, fock_kernel, fock_matrix, kernel_product, kernel_trace
from .functions import apply, exp, log, sqrt
from .matrices import Matrix
from .pfaffians.dispatch import log_pfaffian, pfaffian
from .runtime import limit, progress
from .wick import contractions, expectation

__all__ = [
    "Check", "Element", "Family", "Field", "Matrix", "NotInvertibleError", "TooLargeError",
    "apply", "check", "coefficient_array", "conjugate", "contractions", "derivation", "diff", "exp",
    "expectation", "fock_kernel", "fock_matrix", "fourier", "generators", "integrate", "jacobian",
    "kernel_product", "kernel_trace", "limit", "log", "log_pfaffian", "pfaffian", "progress", "sqrt",
]  # fmt: skip
