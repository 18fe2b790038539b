"""Monomials as bit sets over a frame of generators, and the signs of reordering them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from operator import attrgetter

from . import labels
from .labels import Family, Label

Monomial = tuple[Label, ...]
"""Distinct labels in canonical order."""

Grade = frozenset[Family]
"""The families of which a monomial holds an odd number of generators. It decides all commutation signs."""

sort_key = attrgetter("key")


def bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class Frame:
    """The generators of one element in canonical order; bit i of a mask stands for ``labels[i]``.

    Frames are local, so the cost of a calculation does not depend on what else was declared.
    """

    def __init__(self, ordered: Monomial) -> None:
        self.labels = ordered

    @cached_property
    def position(self) -> dict[Label, int]:
        return {label: position for position, label in enumerate(self.labels)}

    @cached_property
    def _anticommuting(self) -> dict[Family, int]:
        ends = {label.family: position + 1 for position, label in enumerate(self.labels)}
        starts = [0, *ends.values()]
        members = {
            family: (1 << end) - (1 << start) for (family, end), start in zip(ends.items(), starts, strict=False)
        }
        return {
            family: sum(mask for other, mask in members.items() if labels.anticommute(family, other))
            for family in members
        }

    def crossings(self, right: int) -> int:
        """The sign rule: sorting ``left * right`` gives one minus sign per bit of ``left & crossings(right)``."""
        mask = 0
        for position in bits(right):
            mask ^= self._anticommuting[self.labels[position].family] >> (position + 1) << (position + 1)
        return mask

    def mask(self, monomial: Iterable[Label]) -> int:
        position = self.position
        return sum(1 << position[label] for label in monomial)

    def monomial(self, mask: int) -> Monomial:
        return tuple(self.labels[position] for position in bits(mask))


@lru_cache(maxsize=4096)
def _shared_frame(ordered: Monomial) -> Frame:
    return Frame(ordered)


def frame_of(generators: Iterable[Label]) -> Frame:
    return _shared_frame(tuple(sorted(set(generators), key=sort_key)))


EMPTY = frame_of(())


@lru_cache(maxsize=4096)
def joined(first: Frame, second: Frame) -> Frame:
    return frame_of(first.labels + second.labels)


@lru_cache(maxsize=4096)
def relabelling(source: Frame, target: Frame) -> Callable[[int], int]:
    """Return the map of masks between frames. Both are in canonical order, so it needs no sign."""
    places = [target.position.get(label, -1) for label in source.labels]
    runs: dict[int, int] = {}
    for position, place in enumerate(places):
        if place >= 0:
            runs[place - position] = runs.get(place - position, 0) | 1 << position
    if len(runs) == 1:
        (shift,) = runs
        return (lambda mask: mask << shift) if shift >= 0 else (lambda mask: mask >> -shift)
    return lambda mask: sum(1 << places[position] for position in bits(mask))


def ordering_sign(generators: Sequence[Label]) -> int:
    """Return the sign that brings a product of distinct generators into canonical order."""
    frame = frame_of(generators)
    seen = swaps = 0
    for label in generators:
        bit = 1 << frame.position[label]
        swaps += (seen & frame.crossings(bit)).bit_count()
        seen |= bit
    return -1 if swaps % 2 else 1


def grade(generators: Iterable[Label]) -> Grade:
    odd: set[Family] = set()
    for label in generators:
        odd ^= {label.family}
    return frozenset(odd)


def grades_anticommute(first: Grade, second: Grade) -> bool:
    return sum(labels.anticommute(a, b) for a in first for b in second) % 2 == 1


def all_commute(first: Iterable[Grade], second: Iterable[Grade]) -> bool:
    others = set(second)
    return not any(grades_anticommute(a, b) for a in set(first) for b in others)
