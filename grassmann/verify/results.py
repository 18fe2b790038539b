"""The outcome of a claim."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from .comparisons import KINDS, Counterexample, Equal, Evidence


@dataclass(frozen=True)
class Result:
    """What checking a claim gave. It is true when the claim passed.

    `verdict` is ``"holds"``, ``"erratum"``, ``"conditional"`` or ``"failed"``; `failure` says what differed.
    """

    id: str
    verdict: str
    evidence: tuple[Evidence, ...] = ()
    comparisons: int = 0
    counterexamples: tuple[str, ...] = ()
    failure: str = ""

    @property
    def passed(self) -> bool:
        return self.verdict != "failed"

    @property
    def is_definition(self) -> bool:
        return any(evidence.kind == "definition" for evidence in self.evidence)

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        details = self.failure or "; ".join([*map(str, self.evidence), *self.counterexamples])
        return f"{self.id}: {self.verdict} ({details})"


def judge(id: str, items: Iterable[Any], correction: str, condition: str) -> Result:
    """Run a claim's comparisons. The verdict follows from what they show, and stops at the first that fails."""
    evidence: dict[Evidence, None] = {}
    counterexamples: list[str] = []
    count = 0

    def result(verdict: str, failure: str = "") -> Result:
        strongest_first = sorted(evidence, key=lambda e: KINDS.index(e.kind))
        return Result(id, verdict, tuple(strongest_first), count, tuple(counterexamples), failure)

    for item in items:
        if isinstance(item, Equal):
            evidence[item.strength()] = None
            if mismatch := item.mismatch():
                return result("failed", mismatch)
            count += not item.is_empty
        elif isinstance(item, Counterexample):
            if (refutation := item.refutation()) is None:
                return result("failed", f"the counterexample {item.case} does not refute the printed form")
            counterexamples.append(refutation)
        else:
            raise TypeError(f"a claim must yield Equal or Counterexample, not {item!r}")
    if not count:
        return result("failed", "the claim compared nothing")
    if counterexamples and not (correction or condition):
        return result("failed", f"refuted, with no correction or condition: {counterexamples[0]}")
    if (correction or condition) and not counterexamples:
        return result("failed", "a correction or condition needs a counterexample")
    return result("erratum" if correction else "conditional" if condition else "holds")
