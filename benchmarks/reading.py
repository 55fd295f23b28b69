"""Reading files, beside a plain loop over ``csv`` and ``Fraction``."""

import csv
import random
import tempfile
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

import exactbfly as xb
from benchmarks.harness import header, measure, ratio, row

Timed = Callable[[], Any]
ORDER = 1000
LAYOUTS: dict[str, Callable[[list[list[str]]], str]] = {
    "CSV": lambda rows: "\n".join(map(",".join, rows)),
    "MATLAB literal": lambda rows: "[" + ";\n".join(map(" ".join, rows)) + "]",
    "Python literal": lambda rows: "[[" + "],\n[".join(map(", ".join, rows)) + "]]",
    "Matrix Market": lambda rows: (
        f"%%MatrixMarket matrix array real general\n{ORDER} {ORDER}\n" + "\n".join(map("\n".join, rows))
    ),
}
ENTRIES: dict[str, Callable[[random.Random], str]] = {
    "15 decimals": lambda rng: f"{rng.uniform(-1, 1):.15f}",
    "with exponents": lambda rng: f"{rng.uniform(-1, 1):.18e}",
    "fractions": lambda rng: f"{rng.randint(-999, 999)}/{rng.randint(1, 999)}",
    "integers": lambda rng: str(rng.randint(-999, 999)),
}


def ours(path: str) -> Timed:
    matrix = xb.matrix
    return lambda: matrix(path)


def plain_loop(path: str) -> Timed:
    def run() -> list[list[Fraction]]:
        with open(path, newline="") as file:
            return [[Fraction(cell) for cell in cells] for cells in csv.reader(file)]

    return run


def formats() -> None:
    header(f"Reading order {ORDER}", "entries", "format", "exactbfly", "plain loop on the CSV", "our time / loop's")
    rng = random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "matrix")
        for kind, entry in ENTRIES.items():
            rows = [[entry(rng) for _ in range(ORDER)] for _ in range(ORDER)]
            path.write_text(LAYOUTS["CSV"](rows))
            loop = measure(plain_loop, str(path), repeat=2)
            for name in LAYOUTS if kind == "15 decimals" else ["CSV"]:
                path.write_text(LAYOUTS[name](rows))
                timing = measure(ours, str(path), repeat=2)
                row([kind, name, timing.with_memory(), loop.with_memory(), ratio(timing, loop)])
