"""The ``bbs`` command. It exits with 0 for success, 1 for a failed check, and 2 for bad input."""

from __future__ import annotations

import argparse
import io
import os
import re
import sys
from collections.abc import Sequence
from importlib import metadata

from grassmann import progress

from . import paper, solver


class _Version(argparse.Action):
    """Looks the version up only when asked, so that the other commands run from a bare checkout too."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        print(f"bbs {metadata.version('grassmann-bbs')}")
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="bbs", description="Derive, check and solve the N = 2 Baxter-Bazhanov-Stroganov model."
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def add(name: str, summary: str, *examples: str) -> argparse.ArgumentParser:
        epilog = "examples:\n" + "\n".join(f"  bbs {name} {example}".rstrip() for example in examples)
        formatter = argparse.RawDescriptionHelpFormatter
        return commands.add_parser(name, help=summary, description=summary, epilog=epilog, formatter_class=formatter)

    paper.add_commands(add)
    solver.add_commands(add)
    return parser


def _protected(argument: str) -> str:
    """Keep argparse from taking a value such as -2/7 or -a12 for an option."""
    return "−" + argument[1:] if re.match(r"-(?!-|[hojk]$|[LMjk][0-9]*(:|$)).", argument) else argument


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status.

    >>> main(["partition", "--ising", "critical", "-L", "2", "-M", "2"])
    L: 2
    M: 2
    Z: 80
    log_Z: 4.38202663467388
    0
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    options = _parser().parse_args([_protected(a) for a in (sys.argv[1:] if arguments is None else arguments)])
    digit_limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        with progress():
            status, show = options.run(options)
        show()
        sys.stdout.flush()
        return int(status)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (ValueError, OSError) as error:
        print(f"bbs: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("bbs: stopped", file=sys.stderr)
        return 130
    finally:
        sys.set_int_max_str_digits(digit_limit)
