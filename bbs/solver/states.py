"""Eigenstates of the transfer matrix."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import sympy

from grassmann import Element

from .. import exact, inputs
from ..derived.mode import DUAL_LABEL
from ..derived.vectors import ansatz
from ..errors import JordanBlockError
from ..momenta import Labels, Sector
from .arithmetic import BALLS, FLOAT_DIGITS, SYMBOLIC, Arithmetic, as_floats, rounded, to_digits
from .modes import Modes

MAX_VECTOR_L = 12
_RADICAL_L = 6


def jordan_error(sector: Sector, p: sympy.Expr) -> JordanBlockError:
    return JordanBlockError(
        f"T has a Jordan block at the momenta ±{p} of the {sector.name} sector for L = {sector.L}, where "
        "u_p² = v_p·v_−p, so it has no basis of eigenvectors; eigenvalues, Z and correlations are still available"
    )


class Owner(Protocol):
    """What a state needs of its model."""

    _modes: Modes
    _inexact: bool


@dataclass(frozen=True, repr=False)
class State:
    """An eigenstate of the transfer matrix. `Model.eigenstates`, `state`, `vacuum` and `leading_states` make them.

    >>> from bbs import Model
    >>> model = Model(a12="1/2", a13=0, a14="1/3", a23="1/3", a24=0, a34="1/2")
    >>> state = model.state(2, "R", [0])
    Traceback (most recent call last):
    ValueError: with 1 particle, this R state belongs to the antiperiodic T; add or remove one
    >>> state = model.vacuum(2, "R")
    >>> state.particles, state.momentum, state.eigenvalue, state.ket()
    ((), 0, 73/9, [sqrt(2), 0, 0, -sqrt(2)])
    """

    model: Owner
    _sector: Sector
    _labels: Labels

    @property
    def L(self) -> int:
        return self._sector.L

    @property
    def sector(self) -> str:
        """``"NS"`` or ``"R"``."""
        return self._sector.name

    @property
    def antiperiodic(self) -> bool:
        """Whether this is a state of the transfer matrix with antiperiodic spins."""
        return self._sector.parity(self._labels) != self._sector.physical_parity

    @property
    def labels(self) -> dict[sympy.Expr, int]:
        """The paper's index i_p at each p from 0 to π."""
        return dict(zip(self._sector.factors, self._labels, strict=True))

    @cached_property
    def particles(self) -> tuple[sympy.Expr, ...]:
        """The particles' momenta, in (−π, π] and in increasing order."""
        return self._sector.particles(self._labels, self.model._modes.empty_label)

    @cached_property
    def momentum(self) -> sympy.Expr:
        """P in (−π, π], with R f = exp(iP) f. It is minus the sum of the particles' momenta, up to a shift by π."""
        return self._sector.momentum(self._labels)

    @cached_property
    def eigenvalue(self) -> sympy.Expr:
        """Λ, with T f = Λ f."""
        return self._value(FLOAT_DIGITS if self.model._inexact and not self.model._modes.symbols else None)

    def _value(self, digits: int | None) -> sympy.Expr:
        modes = self.model._modes
        if any(modes.factor_vanishes(p, label) for p, label in self.labels.items()):
            return sympy.S.Zero
        if digits is None or not modes.is_real:
            return rounded(modes.numbers(SYMBOLIC).eigenvalue(self._sector, self._labels), digits)
        return to_digits(lambda: modes.numbers(BALLS).eigenvalue(self._sector, self._labels), digits)

    @property
    def norm(self) -> sympy.Expr:
        """⟨n|n⟩, the sum of `bra` times `ket`, with no conjugation."""
        return self._output(sympy.Mul(2**self.L, *self._norm_factors(SYMBOLIC)))

    def ket(self, digits: int | None = None) -> list[sympy.Expr]:
        """Return the 2^L components of f with T f = Λ f, in the paper's normalisation and the order of T's rows.

        >>> from bbs import Model
        >>> Model.ising(1).vacuum(1, "R").ket()
        [1, -1]
        """
        return self._components(False, digits)

    def bra(self, digits: int | None = None) -> list[sympy.Expr]:
        """Return the 2^L components of f with f T = Λ f.

        >>> from bbs import Model
        >>> Model.ising(1).vacuum(1, "NS").bra()
        [-1, -1]
        """
        return self._components(True, digits)

    def __repr__(self) -> str:
        return f"State(L={self.L}, sector={self.sector!r}, particles={self.particles})"

    def __reduce__(self) -> tuple[Any, ...]:
        return load_state, (self.model, self.L, self.sector, self._labels)

    def _output(self, value: sympy.Expr) -> sympy.Expr:
        return as_floats(value) if self.model._inexact else value

    @cached_property
    def _jordan_pairs(self) -> list[sympy.Expr]:
        modes = self.model._modes
        return [p for p in self._sector.pairs if self.labels[p] in (1, 4) and modes.is_jordan(p)]

    def _roots(self, arithmetic: Arithmetic, dual: bool) -> dict[sympy.Expr, Any]:
        """The root A of each pair with label 1 or 4, or None where the factor is ξ_−p ξ_p."""
        modes, labels, jordan = self.model._modes, self.labels, self._jordan_pairs
        roots = {
            p: modes.numbers(arithmetic).root_A(p, labels[p], dual) for p in self._sector.pairs if labels[p] in (1, 4)
        }
        if jordan and any(modes.factor_vanishes(p, label) for p, label in labels.items() if p not in jordan):
            # Another mode makes T zero on the whole block, so any basis of it will do.
            return roots | {p: arithmetic.number(sympy.S.Zero) if labels[p] == 1 else None for p in jordan}
        if missing := [p for p in jordan if labels[p] == 4]:
            raise jordan_error(self._sector, missing[0])
        return roots

    def _norm_factors(self, arithmetic: Arithmetic) -> list[Any]:
        kets, bras = self._roots(arithmetic, False), self._roots(arithmetic, True)
        one = arithmetic.number(sympy.S.One)
        pairs = [[(0, one) if root is None else (1, root) for root in (bras[p], kets[p])] for p in kets]
        return [x * y - a * b for (x, a), (y, b) in pairs]

    def _require_norm(self) -> None:
        modes, jordan = self.model._modes, self._jordan_pairs
        if jordan and not any(modes.factor_vanishes(p, label) for p, label in self.labels.items() if p not in jordan):
            raise jordan_error(self._sector, jordan[0])

    def _factors(self, arithmetic: Arithmetic, dual: bool) -> tuple[list[sympy.Expr], dict[sympy.Expr, Any]]:
        """Return Φ as the momenta of its linear factors, in order, and the root of each Gaussian factor."""
        roots, linear = self._roots(arithmetic, dual), []
        for p, label in self.labels.items():
            if p in self._sector.special:
                linear += [p] * (label == 2)
            elif label in (2, 3):
                linear.append(-p if (DUAL_LABEL[label] if dual else label) == 2 else p)
            elif roots[p] is None:
                linear += [-p, p]
        return linear, {p: root for p, root in roots.items() if root is not None}

    def _phi(self, dual: bool) -> tuple[Element, dict[sympy.Dummy, sympy.Expr]]:
        """Return Φ with a letter for each root, which keeps the square roots out of the products, and their values."""
        modes, (linear, roots) = ansatz(self._sector), self._factors(SYMBOLIC, dual)
        letters = {p: root if root == 0 else sympy.Dummy("A") for p, root in roots.items()}
        factors = [modes.mode(p) for p in linear] + [modes.factor(p, 1, letter) for p, letter in letters.items()]
        return math.prod(factors, start=Element(1)), {letters[p]: root for p, root in roots.items()}

    def _components(self, dual: bool, digits: int | None) -> list[sympy.Expr]:
        inputs.size(self.L, "L", MAX_VECTOR_L, "a vector of 2^L components")
        phi, roots = self._phi(dual)
        entries = ansatz(self._sector).vectors([phi]).part(range(2 ** (self.L - 1))).tolist()
        convert = with_roots(self.L, roots)
        half = [convert(entry) for (entry,) in exact.tracked(entries, "writing components")]
        half = [self._output(value) if digits is None else rounded(value, digits) for value in half]
        return half + [self._sector.parity(self._labels) * value for value in reversed(half)]


def with_roots(L: int, roots: dict[sympy.Dummy, sympy.Expr]) -> Callable[[Element], sympy.Expr]:
    """Return the map from a value in letters to its SymPy form, with radicals for the roots of unity of a short row."""

    def convert(value: Element) -> sympy.Expr:
        expression = value.body
        if L <= _RADICAL_L and L != 5:
            expression = sympy.expand(
                expression.xreplace({w: sympy.expand_complex(w) for w in expression.atoms(sympy.exp)})
            )
        return expression.xreplace(roots)

    return convert


def load_state(model: Owner, L: int, sector: str, labels: Labels) -> State:
    """Pickles name this function, so it is permanent."""
    return State(model, Sector(L, sector), labels)
