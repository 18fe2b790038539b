"""The kinds of value that a coefficient takes.

A value is an ``int``, an ``fmpq``, an ``fmpq_mpoly``, a `Quotient` or an `Inexact`. All of them mix under
``+``, ``-`` and ``*``, so the algebra's loops never ask which kind they hold. `Ring.normal` tidies a result.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly
from mpmath.libmp import from_rational

Value: TypeAlias = Any
Exponents: TypeAlias = tuple[int, ...]
RATIONAL = (int, fmpq)
GUARD_BITS = 2048


class Quotient:
    """A ratio of coprime polynomials with a monic denominator that is not constant."""

    __slots__ = ("denominator", "numerator")

    def __init__(self, numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> None:
        self.numerator = numerator
        self.denominator = denominator

    def __add__(self, other: Value) -> Value:
        if type(other) is Inexact:
            return NotImplemented
        if type(other) is not Quotient:
            return Quotient(self.numerator + self.denominator * other, self.denominator)
        common = self.denominator.gcd(other.denominator)
        mine, theirs = self.denominator / common, other.denominator / common
        numerator = self.numerator * theirs + other.numerator * mine
        # Only a factor of both denominators can cancel.
        cancelled = numerator.gcd(common)
        return _coprime(numerator / cancelled, mine * (other.denominator / cancelled))

    def __mul__(self, other: Value) -> Value:
        if type(other) is Inexact:
            return NotImplemented
        if type(other) is Quotient:
            first, second = self.numerator.gcd(other.denominator), other.numerator.gcd(self.denominator)
            return _coprime(
                (self.numerator / first) * (other.numerator / second),
                (self.denominator / second) * (other.denominator / first),
            )
        if type(other) is fmpq_mpoly:
            common = other.gcd(self.denominator)
            return _coprime(self.numerator * (other / common), self.denominator / common)
        return _coprime(self.numerator * other, self.denominator)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Quotient:
        return Quotient(-self.numerator, self.denominator)

    def __sub__(self, other: Value) -> Value:
        return self + -other

    def __rsub__(self, other: Value) -> Value:
        return -self + other


def _coprime(numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> Value:
    return numerator if denominator.is_one() or not numerator else Quotient(numerator, denominator)


def quotient(numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> Value:
    """Return the ratio of two polynomials in lowest terms."""
    common = numerator.gcd(denominator) * denominator.leading_coefficient()
    return _coprime(numerator / common, denominator / common)


class Inexact:
    """A value that came from floating point. It is shown and compared rounded to `precision` bits.

    Inside it is exact, and is only shortened when it grows far past that. So nothing overflows, terms may
    cancel without loss, and exact terms beside this one stay exact.
    """

    __slots__ = ("precision", "value")

    def __init__(self, value: Value, precision: int) -> None:
        self.value = value
        self.precision = precision

    def __add__(self, other: Value) -> Inexact:
        if type(other) is Inexact:
            return Inexact(self.value + other.value, max(self.precision, other.precision))
        return Inexact(self.value + other, self.precision)

    def __mul__(self, other: Value) -> Inexact:
        if type(other) is Inexact:
            return Inexact(self.value * other.value, max(self.precision, other.precision))
        return Inexact(self.value * other, self.precision)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Inexact:
        return Inexact(-self.value, self.precision)

    def __sub__(self, other: Value) -> Inexact:
        return self + -other

    def __rsub__(self, other: Value) -> Inexact:
        return -self + other

    def __bool__(self) -> bool:
        return bool(self.value)


def exact_part(value: Value) -> Value:
    return value.value if type(value) is Inexact else value


def precision_of(values: Iterable[Value]) -> int:
    """Return the highest precision among the values, or 0 if all are exact."""
    return max((value.precision for value in values if type(value) is Inexact), default=0)


def polynomials_of(value: Value) -> tuple[fmpq_mpoly, ...]:
    value = exact_part(value)
    if type(value) is Quotient:
        return value.numerator, value.denominator
    return (value,) if type(value) is fmpq_mpoly else ()


def grouped_terms(polynomial: fmpq_mpoly, inner: Collection[int]) -> dict[Exponents, dict[Exponents, fmpq]]:
    """Return, for each monomial in the other variables, its coefficient's terms in those at the positions `inner`."""
    groups: dict[Exponents, dict[Exponents, fmpq]] = defaultdict(dict)
    for exponents, coefficient in polynomial.terms():
        outside = tuple(int(e) * (k not in inner) for k, e in enumerate(exponents))
        groups[outside][tuple(int(e) * (k in inner) for k, e in enumerate(exponents))] = coefficient
    return groups


def map_polynomials(value: Value, convert: Callable[[fmpq_mpoly], fmpq_mpoly]) -> Value:
    """Apply an embedding of polynomial rings, which keeps a quotient in lowest terms."""
    kind = type(value)
    if kind is fmpq_mpoly:
        return convert(value)
    if kind is Quotient:
        return Quotient(convert(value.numerator), convert(value.denominator))
    if kind is Inexact:
        return Inexact(map_polynomials(value.value, convert), value.precision)
    return value


def rounded(value: Value, precision: int) -> Value:
    """Round every number in an exact value to the nearest binary fraction of `precision` bits."""
    if type(value) not in RATIONAL:
        return map_polynomials(value, lambda p: p.context().from_dict({m: rounded(c, precision) for m, c in p.terms()}))
    numerator, denominator = int(value.numerator), int(value.denominator)
    if not numerator:
        return 0
    # mpmath rounds half to even, as hardware does.
    return binary_fraction(from_rational(numerator, denominator, precision, "n"))


def height(value: Value) -> int:
    """Return the length in bits of the longest number in an exact value."""
    if type(value) in RATIONAL:
        return int(fmpq(value).height_bits())
    return max(c.height_bits() for polynomial in polynomials_of(value) for c in polynomial.coeffs())


def binary_fraction(number: tuple[int, int, int, int]) -> Value:
    """Return the exact value of an mpmath ``(sign, mantissa, exponent, bits)`` tuple."""
    sign, mantissa, exponent, _ = number
    mantissa = -int(mantissa) if sign else int(mantissa)
    return mantissa << exponent if exponent >= 0 else fmpq(mantissa, 1 << -exponent)


def sum_of(values: list[Value]) -> Value:
    """Add in a balanced tree, since adding many polynomials in a row takes quadratic time."""
    while len(values) > 4:
        odd_one = values[-1:] if len(values) % 2 else []
        values = [a + b for a, b in zip(values[::2], values[1::2], strict=False)] + odd_one
    return sum(values[1:], values[0]) if values else 0
