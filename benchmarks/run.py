"""Time our public interface and the installed peers side by side, and check that the answers agree.

Usage: python benchmarks/run.py [WORD ...], to run the rows whose names hold one of the words.
Each measurement is a process of its own with one thread; `bbs verify` has its default number of processes.
A time is the best of up to ten runs by the wall clock, so the machine should be idle.
"""

import importlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass

import program_peers

CAP = 90
# One thread each, and compiled bytecode for all, as an installed package has.
SETTINGS = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1", "PYTHONDONTWRITEBYTECODE": ""}


@dataclass
class Row:
    name: str
    ours: tuple
    peers: dict
    target: float | None = None
    """The largest ratio to the fastest peer, or without peers the most seconds."""


def factorised_peers(n):
    return {"Sage factorised": ("sage_factorised", n), "Singular factorised": ("singular_factorised", n)}


def forest_peers(L):
    return {"Sage": ("sage_forests", L), "Singular": ("singular_forests", L), "FORM": ("form_forests", L)}


ROWS = [
    Row("W1 dense product, n = 12", ("dense_product", 12), {"Singular": ("singular_product", 12)}, 0.2),
    Row(
        "W2 exp, n = 12",
        ("exponential", 12),
        {"Sage series": ("sage_series", 12), "Singular series": ("singular_series", 12)},
        0.1,
    ),
    Row("W2 exp, n = 12, against hand work", ("exponential", 12), factorised_peers(12)),
    Row("W2 exp, n = 14, against hand work", ("exponential", 14), factorised_peers(14), 1),
    Row("W2 conversion to SymPy, n = 10", ("conversion", 10), {}),
    Row("W2 conversion to SymPy, n = 12", ("conversion", 12), {}),
    Row("W3 forests, L = 6", ("forests", 6), forest_peers(6), 0.3),
    Row("W3 forests, L = 8", ("forests", 8), forest_peers(8), 0.3),
    Row("W4 integer Pfaffian, n = 200", ("integer_pfaffian", 200), {"Sage": ("sage_integer_pfaffian", 200)}, 0.02),
    Row("W4 one symbol, n = 40", ("polynomial_pfaffian", 40, 1), {"Sage": ("sage_polynomial_pfaffian", 40, 1)}, 0.01),
    Row("W4 two symbols, n = 20", ("polynomial_pfaffian", 20, 2), {"Sage": ("sage_polynomial_pfaffian", 20, 2)}, 0.01),
    Row("W4 Kasteleyn, 32×32", ("dimers", 32), {"FLINT det": ("flint_determinant", 32)}, 0.15),
    Row("W5 float64, n = 2000", ("float_pfaffian", 2000), {"pfapack": ("pfapack", 2000)}, 1),
    Row("W5 50 digits, n = 100", ("precise_pfaffian", 100), {"mpmath det": ("mpmath_determinant", 100)}, 0.05),
    Row("W6 import", ("import", "grassmann"), {"import sympy": ("import", "sympy")}, 1.15),
    Row("Everyday: 1000 small products", ("small_products", 4), {}),
    Row("Everyday: the same, 10,000 generators declared", ("small_products", 10_000), {}),
    Row("Everyday: sum() of 10,000 terms", ("long_sum", 10_000), {}),
    Row("Everyday: sum() of 100,000 terms", ("long_sum", 100_000), {}),
    Row("Paper: χ and G derived in symbols", ("derive_g",), {}, 0.5),
    Row("Paper: bbs verify", ("verify",), {}, 30),
    Row("Paper: bbs verify --max-L 8", ("verify", "--max-L", "8"), {}, 180),
    Row("Paper: bbs verify --max-L 10", ("verify", "--max-L", "10"), {}, 900),
    Row("Solver: exact Z, 128×128", ("exact_partition", 128), {}, 10),
    Row("Solver: ln Z, 10,000×10,000, 30 digits", ("log_partition", 10_000), {}, 2),
    Row("Solver: exact four spins, 12×12", ("four_spins", 12), {}, 30),
    Row("Solver: two spins 30 apart, 128×128, 15 digits", ("two_spins", 128), {}, 30),
    Row("Solver: form factor, L = 64, 30 digits", ("form_factor", 64), {}, 3),
    Row("Solver: F(n, m), L = 1000, 30 digits", ("form_factor_product", 1000), {}, 10),
    Row("Solver: 100 leading eigenvalues, L = 1000", ("leading_states", 1000), {}, 2),
]
# A second run of these would find their results in a cache.
ONCE = ("derive_g", "conversion")


def work(module, name, *arguments):
    """Run one Python workload in this process, and print its time and check value."""
    try:
        timed, reduce = getattr(importlib.import_module(module), name)(*arguments)
    except ImportError:
        return print(json.dumps(None))
    times = []
    while len(times) < (1 if name in ONCE else 10) and sum(times) < 4:
        if sympy_cache := sys.modules.get("sympy.core.cache"):
            sympy_cache.clear_cache()
        result, start = None, time.perf_counter()
        result = timed()
        times.append(time.perf_counter() - start)
    return print(json.dumps([min(times), reduce(result)]))


def launch(command, folder, cap=CAP):
    """Return a process's output, its seconds and its peak memory in MB; the output is None past the cap."""
    limited, start = ["sh", "-c", f'ulimit -t {cap}; exec "$@"', "sh", *command], time.perf_counter()
    with subprocess.Popen(
        limited, cwd=folder, env=os.environ | SETTINGS, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True
    ) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if os.WIFEXITED(status) and os.WEXITSTATUS(status):
        raise RuntimeError(f"{command} failed:\n{output[-1000:]}")
    return None if os.WIFSIGNALED(status) else output, time.perf_counter() - start, usage.ru_maxrss / 1024


def measure(module, name, *arguments):
    """Return the seconds, check value and MB; None for a missing peer; and no check value past the cap."""
    with tempfile.TemporaryDirectory() as folder:
        if name == "import":
            _, seconds, memory = min(
                (launch([sys.executable, "-c", f"import {arguments[0]}"], folder) for _ in range(9)),
                key=lambda run: run[1],
            )
            return seconds, "imported", memory
        if name == "verify":
            _, seconds, memory = launch([sys.executable, "-m", "bbs", "verify", *arguments], folder, "unlimited")
            return seconds, "verified", memory
        if not hasattr(program_peers, name):
            output, seconds, memory = launch(
                [sys.executable, os.path.abspath(__file__), "--work", json.dumps([module, name, *arguments])], folder
            )
            found = json.loads(output.splitlines()[-1]) if output else [seconds, None]
            return found and (*found, memory)
        program = program_peers.SINGULAR if name.startswith("singular") else program_peers.FORM
        if not shutil.which(program[0]):
            return None
        with open(os.path.join(folder, "script.frm"), "w") as script:
            script.write(getattr(program_peers, name)(*arguments))
        runs = []
        while len(runs) < 3 and sum(run[1] for run in runs) < 4:
            runs.append(launch([*program, "script.frm"], folder))
        if runs[0][0] is None:
            return runs[0][1], None, runs[0][2]
        return (*min(program_peers.read(output) for output, _, _ in runs), runs[0][2])


def main(words):
    print("| Work | Ours | Peak memory | Peers | Ratio | Target |\n|---|---|---|---|---|---|")
    agreed = True
    for row in (row for row in ROWS if not words or any(word in row.name for word in words)):
        seconds, value, memory = measure("ours", *row.ours)
        peers, notes = {name: measure("python_peers", *call) for name, call in row.peers.items()}, []
        for name, found in peers.items():
            if found is None or found[1] is None:
                notes.append(f"{name} missing" if found is None else f"{name} stopped at {found[0]:.0f} s")
            else:
                agreed &= found[1] == value
                notes.append(
                    f"{name} {found[0]:.3g} s, {found[2]:.0f} MB"
                    + f" DISAGREES: {found[1]} against {value}" * (found[1] != value)
                )
        fastest = min((found[0] for found in peers.values() if found), default=None)
        figure = seconds / fastest if fastest else None if peers else seconds
        target = (
            ""
            if row.target is None
            else f"{row.target}{'×' if peers else ' s'}" + ", missed" * bool(figure and figure > row.target)
        )
        cells = [
            row.name,
            f"{seconds:.3g} s",
            f"{memory:.0f} MB",
            "; ".join(notes),
            f"{figure:.2g}×" if fastest else "",
        ]
        print(f"| {' | '.join([*cells, target])} |", flush=True)
    return int(not agreed)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--work"]:
        work(*json.loads(sys.argv[2]))
    else:
        sys.exit(main(sys.argv[1:]))
