"""Results as text, JSON and CSV."""

from __future__ import annotations

import argparse
import csv
import json
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import sympy
from flint import fmpq
from rich import box
from rich.console import Console
from rich.table import Table

Row = dict[str, Any]
Outcome = tuple[int, Callable[[], object]]
"""A command's exit status, and what prints its result once the progress display has gone."""
AddCommand = Callable[..., argparse.ArgumentParser]


def console() -> Console:
    return Console(markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else 160)


def table(title: str | None, columns: Iterable[str]) -> Table:
    result = Table(title=title, title_justify="left", title_style="bold", box=box.SIMPLE_HEAD, pad_edge=False)
    for column in columns:
        result.add_column(column, overflow="fold")
    return result


def require_writable(path: Path) -> None:
    """Fail before the work, not after it."""
    if path.is_dir() or not path.parent.is_dir():
        raise ValueError(f"cannot write {path}: {'it is a folder' if path.is_dir() else 'its folder does not exist'}")


def text_of(value: Any) -> str:
    if isinstance(value, sympy.Rational):
        # FLINT writes long numbers quickly, and has no limit on their digits.
        return str(fmpq(value.p, value.q))
    if isinstance(value, tuple):
        return " ".join(map(text_of, value))
    return "undefined" if value is None else sympy.sstr(value, full_prec=True)


def print_rows(rows: Sequence[Row], form: str, single: bool) -> None:
    """In JSON, results are strings, which keep every digit, and an undefined one is null."""
    columns = list(dict.fromkeys(name for row in rows for name in row))
    if form == "json":

        def plain(value: Any) -> Any:
            if isinstance(value, tuple):
                return list(map(text_of, value))
            return value if value is None or isinstance(value, int) else text_of(value)

        records = [{name: plain(value) for name, value in row.items()} for row in rows]
        print(json.dumps(records[0] if single else {"rows": records}, indent=2))
    elif form == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows(["" if row.get(name) is None else text_of(row[name]) for name in columns] for row in rows)
    elif single:
        print("\n".join(f"{name}: {text_of(value)}" for name, value in rows[0].items()))
    else:
        # Numbers are never wrapped, so that they can be copied.
        cells = [columns, *([text_of(row.get(name)) or "-" for name in columns] for row in rows)]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        print("\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in cells))
