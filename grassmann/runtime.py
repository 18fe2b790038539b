"""The limit on size and the display of progress, which hold for a block of user code."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from .errors import TooLargeError

Item = TypeVar("Item")
Reporter = Callable[[str, int, int], None]

_max_terms: ContextVar[float] = ContextVar("max_terms", default=5_000_000)
_reporter: ContextVar[Reporter | None] = ContextVar("reporter", default=None)


@contextmanager
def limit(terms: float) -> Iterator[None]:
    """Set the number of terms that a calculation may hold at once. The default is 5,000,000.

    >>> from grassmann import exp, generators
    >>> t = generators("t0:8")
    >>> with limit(terms=10):
    ...     exp(t[0]*t[1] + t[2]*t[3] + t[4]*t[5] + t[6]*t[7]).terms()  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    grassmann.errors.TooLargeError: expanding the exponential needs about 16 terms, and the limit is 10...
    """
    if not terms >= 1:
        raise ValueError(f"the limit must be at least 1 term, not {terms!r}")
    token = _max_terms.set(terms)
    try:
        yield
    finally:
        _max_terms.reset(token)


def fits(terms: int) -> bool:
    return terms <= _max_terms.get()


def require_room(terms: int, work: str) -> None:
    """Refuse work that holds more terms than the limit."""
    if not fits(terms):
        size = f"{terms:,}" if terms < 10**12 else f"10^{math.log10(terms):.0f}"
        raise TooLargeError(
            f"{work} needs about {size} terms, and the limit is {int(_max_terms.get()):,}; "
            "to raise it, use `with grassmann.limit(terms=...)`"
        )


@contextmanager
def progress(report: Reporter | None = None) -> Iterator[None]:
    """Show the progress of long work as bars on standard error, or pass it to ``report(task, done, total)``.

    >>> from grassmann import exp, generators, integrate
    >>> t = generators("t0:4")
    >>> tasks = set()
    >>> with progress(lambda task, done, total: tasks.add(task)):
    ...     integrate(exp(t[0]*t[1]*t[2]*t[3]), *t)
    1
    >>> tasks
    {'integrating'}
    """
    if report is None:
        with _progress_bars() as draw, progress(draw):
            yield
        return
    token = _reporter.set(report)
    try:
        yield
    finally:
        _reporter.reset(token)


@contextmanager
def _progress_bars() -> Iterator[Reporter]:
    # Imported here to keep `import grassmann` quick.
    from rich.console import Console
    from rich.progress import Progress, TaskID

    tasks: dict[str, TaskID] = {}
    console = Console(stderr=True)
    live = console.is_terminal or console.is_jupyter
    drawn = time.monotonic()
    # There is no refreshing thread, so that it is safe to fork while bars are shown.
    with Progress(console=console, transient=True, auto_refresh=False, redirect_stdout=False, disable=not live) as bars:

        def draw(task: str, done: int, total: int) -> None:
            nonlocal drawn
            if task not in tasks:
                tasks[task] = bars.add_task(task)
            bars.update(tasks[task], completed=done, total=total, visible=done < total)
            if time.monotonic() - drawn > (0.1 if live else 3):
                drawn = time.monotonic()
                if live:
                    bars.refresh()
                else:
                    console.print(f"{task}: {done}/{total}", markup=False)

        yield draw


def report_progress(task: str, done: int, total: int) -> None:
    if report := _reporter.get():
        report(task, done, total)


def tracked(items: Sequence[Item], task: str) -> Iterator[Item]:
    """Yield the items, and report each as done when the next is asked for."""
    for done, item in enumerate(items):
        report_progress(task, done, len(items))
        yield item
    report_progress(task, len(items), len(items))
