"""Exact and float elimination beside the peers."""

import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

import flint
import numpy as np

import exactbfly as xb
from benchmarks.harness import Job, Timing, header, measure, ratio, row

Timed = Callable[[], Any]
ANGLES = "pi/4,pi/6,pi/8,pi/12"
_PRIME = 10007  # a denominator above every numerator, so that the tangents are below 1 and in lowest terms
_NEXT_ORDER_COST = 3  # a job goes on to twice the order only if this many times its time fits the time-out


def entries(kind: str, order: int) -> list[list[Fraction]]:
    """Plain lists of separate Fractions, which carry no hint of structure."""
    rng = random.Random(order)
    if kind == "dense":
        return [[Fraction(rng.randint(-1000, 1000)) for _ in range(order)] for _ in range(order)]
    if kind not in ("butterfly", "scrambled"):
        return [[Fraction(x) for x in line.split()] for line in Path(kind).read_text().splitlines()]
    rows = [[Fraction(1)]]
    for numerator in rng.sample(range(1000, 10000), order.bit_length() - 1):
        t = Fraction(numerator, _PRIME)
        top = [[+x for x in r] + [t * x for x in r] for r in rows]  # +x is a separate object
        bottom = [[-t * x for x in r] + [+x for x in r] for r in rows]
        rows = top + bottom
    return rng.sample(rows, order) if kind == "scrambled" else rows


def ours(kind: str, order: int) -> Timed:
    rows, certify = entries(kind, order), xb.certify
    return lambda: certify(rows).growth


def fmpq_loop(kind: str, order: int) -> Timed:
    A = [[flint.fmpq(x.numerator, x.denominator) for x in r] for r in entries(kind, order)]

    def run() -> None:
        for k in range(len(A)):
            best, p, q = flint.fmpq(0), k, k
            for j in range(k, len(A)):
                for i in range(k, len(A)):
                    if (size := abs(A[i][j])) > best:
                        best, p, q = size, i, j
            A[k], A[p] = A[p], A[k]
            for r in A:
                r[k], r[q] = r[q], r[k]
            for r in A[k + 1 :]:
                if l := r[k] / A[k][k]:
                    r[k + 1 :] = [a - l * u for a, u in zip(r[k + 1 :], A[k][k + 1 :])]

    return run


def fflu(kind: str, order: int) -> Timed:
    rows = [[flint.fmpq(x.numerator, x.denominator) for x in r] for r in entries(kind, order)]
    return flint.fmpq_mat(rows).numer_denom()[0].fflu


def dgetc2(kind: str, order: int) -> Timed:
    from scipy.linalg import lapack

    A = np.array(entries(kind, order), dtype=float, order="F")
    return lambda: lapack.dgetc2(A)


def sympy_matrix(kind: str, order: int) -> Timed:
    import sympy

    return sympy.Matrix(entries(kind, order)).LUdecomposition


def sympy_domain(kind: str, order: int) -> Timed:
    import sympy

    return sympy.Matrix(entries(kind, order)).to_DM(sympy.QQ).lu


def mpmath_lu(kind: str, order: int) -> Timed:
    import mpmath

    A = mpmath.matrix(np.array(entries(kind, order), dtype=float).tolist())
    return lambda: mpmath.lu(A)


def ours_binary64(kind: str, order: int) -> Timed:
    A, factor = np.array(entries(kind, order), dtype=float), xb.factor_float
    return lambda: factor(A)


def ours_compare(kind: str, order: int) -> Timed:
    rows, compare = entries(kind, order), xb.compare
    return lambda: compare(rows).to_json()


def ours_algebraic() -> Timed:
    import sympy  # noqa: F401 (neither side is charged for importing it)

    factor = xb.factor
    return lambda: factor(angles=ANGLES).growth


def sympy_algebraic() -> Timed:
    import sympy

    B, x = xb.butterfly(angles=ANGLES).to_sympy(), sympy.Symbol("x")

    def is_zero(value: Any) -> bool:
        """The minimal polynomial decides. The numerical test only spares it the values that are plainly not zero."""
        return abs(value.evalf(30, maxn=200)) < 1e-20 and sympy.minimal_polynomial(value, x) == x

    return lambda: B.LUdecomposition(iszerofunc=is_zero)


def from_a_file(path: str) -> Timed:
    """The whole command, with Python's start-up and the reading of the text."""
    command = [sys.executable, "-m", "exactbfly", "certify", path, "--quiet"]
    return lambda: subprocess.run(command, capture_output=True).stdout.decode().partition(":")[0]


def _time_from_a_file(kind: str, order: int) -> Timing:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "matrix.txt")
        path.write_text("".join(" ".join(map(str, line)) + "\n" for line in entries(kind, order)))
        timing = measure(from_a_file, str(path), repeat=2)
    assert timing.value in ("proved", "refuted")
    return timing


def headlines(timeout: float, record: Path | None) -> None:
    header("Elimination", "job", "in memory", "from a file", "peer", "peer's time", "in memory / peer")
    lapack = measure(dgetc2, "butterfly", 1024)

    def exact(name: str, kind: str, order: int, peer: str, theirs: Timing) -> None:
        timing = measure(ours, kind, order)
        row([name, timing.with_memory(), _time_from_a_file(kind, order), peer, theirs, ratio(timing, theirs)])

    def other(name: str, timing: Timing, peer: str, theirs: Timing) -> None:
        row([name, timing.with_memory(), "", peer, theirs, ratio(timing, theirs)])

    exact("butterfly 256", "butterfly", 256, "`fmpq` loop", measure(fmpq_loop, "butterfly", 256))
    exact("butterfly 1024", "butterfly", 1024, "`dgetc2`", lapack)
    exact("butterfly 1024, rows scrambled", "scrambled", 1024, "`dgetc2`", lapack)
    exact("dense 25", "dense", 25, "`fmpq` loop", measure(fmpq_loop, "dense", 25))
    exact("dense 200", "dense", 200, "`fflu`", measure(fflu, "dense", 200))
    if record:
        exact("record matrix", str(record), 0, "`fmpq` loop", measure(fmpq_loop, str(record), 0))
    other("binary64 1024", measure(ours_binary64, "butterfly", 1024), "`dgetc2`", lapack)
    other("`compare` 1024", measure(ours_compare, "butterfly", 1024, repeat=1), "`dgetc2`", lapack)
    theirs = measure(sympy_algebraic, timeout=timeout, repeat=1)
    other(f"angles {ANGLES}", measure(ours_algebraic, repeat=1), "SymPy", theirs)


def peers(timeout: float) -> None:
    jobs: dict[str, Job] = {
        "exactbfly": ours,
        "`fmpq` loop": fmpq_loop,
        "SymPy `Matrix`": sympy_matrix,
        "`DomainMatrix`": sympy_domain,
        "`fflu`": fflu,
        "mpmath": mpmath_lu,
        "`dgetc2`": dgetc2,
    }
    header("Peers", "matrix", *jobs)
    for kind, orders in (("butterfly", (64, 128, 256, 512, 1024)), ("dense", (25, 50, 100, 200))):
        running = set(jobs)
        for order in orders:
            timings = {
                name: measure(jobs[name], kind, order, timeout=timeout, repeat=2) for name in jobs if name in running
            }
            running = {name for name, t in timings.items() if t.finished and _NEXT_ORDER_COST * t.seconds < timeout}
            row([f"{kind} {order}", *(timings[name].with_memory() if name in timings else "not run" for name in jobs)])
    print(
        "\nOnly exactbfly and the loop are exact with a full pivot search. SymPy and fflu take the first nonzero pivot;"
    )
    print("mpmath rounds and searches one column; dgetc2 rounds.")
