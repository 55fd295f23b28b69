"""The field's extremal matrices: proving beside a peer, and checking beside proving."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from flint import arb, ctx, fmpq

import exactbfly as xb
from benchmarks.harness import Job, header, measure, ratio, row

Timed = Callable[[], Any]


def _plain_source(name: str) -> dict[str, Any]:
    """The matrix with no hint: an array, the texts of its entries, or a butterfly's seed."""
    if name == "random butterfly 512":
        return {"random": 9}
    if name == "sylvester-counterexample":
        return {"source": xb.gallery(name).to_numpy().astype(int)}
    if name == "maximiser-5":
        return {"gallery": name}
    return {"source": [line.split() for line in xb.write(xb.gallery(name)).splitlines()[1:]]}


def prove(name: str, pivot: str, path: str | None) -> Timed:
    """Up to the growth as a decimal; with a path, up to the certificate's file."""
    import sympy  # noqa: F401 (neither side is charged for importing it)

    source, certify = _plain_source(name), xb.certify

    def run() -> str:
        result = certify(pivot=pivot, **source)
        if path:
            xb.certificate(result, path)
        return str(result)

    return run


def check(path: str) -> Timed:
    verify = xb.verify
    return lambda: verify(path).verdict


def dgetc2(name: str) -> Timed:
    from scipy.linalg import lapack

    A = np.asfortranarray(xb.gallery(name).to_numpy())
    return lambda: lapack.dgetc2(A)


def sympy_loop(name: str) -> Timed:
    """Partial pivoting, with SymPy's own comparisons."""
    A = xb.gallery(name).to_sympy()

    def run() -> None:
        for k in range(A.rows - 1):
            A.row_swap(k, k + max(range(A.rows - k), key=lambda i: abs(A[k + i, k])))
            for i in range(k + 1, A.rows):
                A[i, :] = (A[i, :] - A[i, k] / A[k, k] * A[k, :]).expand()

    return run


def arb_loop(name: str) -> Timed:
    """Complete pivoting at d·log2(B) bits, where d is the field's degree and B is Hadamard's bound for the minors."""
    kind, order = name.split(":")
    n = int(order)
    bits = int(n * n * np.log2(2 * np.sqrt(n)))  # at these orders the degree is n

    def run() -> None:
        with ctx.workprec(bits):
            if kind == "sine":
                table = [arb.sin_pi_fmpq(fmpq(k, n + 1)) for k in range(2 * n + 2)]
                A = [[table[i * j % len(table)] for j in range(1, n + 1)] for i in range(1, n + 1)]
            else:
                table = [arb.cos_pi_fmpq(fmpq(k, 2 * n)) for k in range(4 * n)]
                A = [[table[i * (2 * j + 1) % len(table)] for j in range(n)] for i in range(n)]
            while A:
                _, p, q = max((abs(float(x)), i, j) for i, line in enumerate(A) for j, x in enumerate(line))
                top = A.pop(p)
                pivot = top.pop(q)
                multipliers = [line.pop(q) / pivot for line in A]
                A = [[a - l * u for a, u in zip(line, top)] for line, l in zip(A, multipliers)]

    return run


_JOBS: list[tuple[str, str, str, Job | None]] = [
    ("sylvester-counterexample", "complete", "`dgetc2`", dgetc2),
    ("orthogonal-8", "partial", "SymPy loop", sympy_loop),
    ("sine:30", "complete", "Arb loop", arb_loop),
    ("dct:64", "complete", "Arb loop", arb_loop),
    ("sine:100", "complete", "Arb loop", arb_loop),
    ("maximiser-5", "complete", "", None),
    ("random butterfly 512", "complete", "", None),
]


def extremal() -> None:
    header(
        "Extremal matrices", "matrix", "prove", "peer", "our time / peer's", "prove and write", "check", "check / prove"
    )
    for name, pivot, peer, job in _JOBS:
        with tempfile.TemporaryDirectory() as folder:
            path = str(Path(folder, "proof.json"))
            proving, writing = (measure(prove, name, pivot, output, repeat=1) for output in (None, path))
            checking = measure(check, path, repeat=1)
        assert checking.value == "proved"
        beside = ["", ""]
        if job:
            theirs = measure(job, name, repeat=1)
            beside = [f"{peer}, {theirs}", ratio(proving, theirs)]
        row([name, proving.with_memory(), *beside, writing, checking.with_memory(), ratio(checking, proving)])
