"""The cases of the simple butterfly beside Z3, and Theorem 2 in angles beside tangents."""

from collections.abc import Callable, Iterator
from typing import Any

import flint

import exactbfly as xb
from benchmarks.harness import header, measure, ratio, row
from benchmarks.proofs import evaluate

Timed = Callable[[], Any]
_OUR_TIMEOUT = 600  # seconds


def our_cases(n: int) -> Timed:
    import sympy  # noqa: F401 (neither side is charged for importing its libraries)

    names, cases = [f"t{j}" for j in range(n)], xb.cases
    where = ", ".join(f"0 < {name} <= 1" for name in names)
    return lambda: len({(case.rows, case.cols) for case in cases(tan=names, where=where).cases})


def z3_paths(n: int) -> Timed:
    """Depth first. FLINT does the fraction-free elimination, and Z3 says which entries can be the first largest."""
    import z3

    context, t = flint.fmpq_mpoly_ctx.get(("t", n), "lex"), [z3.Real(f"t{j}") for j in range(n)]

    def is_possible(conditions: list[Any]) -> bool:
        solver = z3.SolverFor("QF_NRA")
        solver.add(*conditions)
        return solver.check() == z3.sat

    def compared(p: Any, x: Any, strict: bool) -> Any:
        common = p.gcd(x)
        difference = evaluate((p - x) / common, t) * evaluate((p + x) / common, t)
        return difference > 0 if strict else difference >= 0

    def paths(A: list[list[Any]], conditions: list[Any]) -> Iterator[None]:
        if len(A) == 1:
            yield None
            return
        first: dict[str, tuple[int, int]] = {}
        for j, i in ((j, i) for j in range(len(A)) for i in range(len(A)) if A[i][j]):
            first.setdefault(str(A[i][j] / A[i][j].leading_coefficient()), (i, j))
        places = list(first.values())
        for k, (i, j) in enumerate(places):
            wins = [compared(A[i][j], A[r][c], other < k) for other, (r, c) in enumerate(places) if other != k]
            if is_possible(conditions + wins):
                yield from paths(_next_block(A, i, j), conditions + wins)

    def run() -> int:
        A = [[context.constant(1)]]
        for x in context.gens():
            A = [r + [x * a for a in r] for r in A] + [[-x * a for a in r] + r for r in A]
        return sum(1 for _ in paths(A, [bound for x in t for bound in (x > 0, x <= 1)]))

    return run


def _next_block(A: list[list[Any]], i: int, j: int) -> list[list[Any]]:
    """Up to a common factor."""
    A = [list(r) for r in A]
    A[0], A[i] = A[i], A[0]
    for r in A:
        r[0], r[j] = r[j], r[0]
    block = [[a * A[0][0] - r[0] * u for a, u in zip(r[1:], A[0][1:])] for r in A[1:]]
    common = block[0][0] * 0
    for a in (a for r in block for a in r):
        common = common.gcd(a)
    return [[a / common for a in r] for r in block]


def theorem_2(n: int, kind: str) -> Timed:
    names, certify = [f"t{j}" for j in range(n)], xb.certify
    where = "<=".join(["0", *names[::-1], "1" if kind == "tan" else "pi/4"])
    source: dict[str, Any] = {kind: names, "where": where}
    return lambda: certify(**source).verdict


def tables(timeout: float) -> None:
    header("The cases of the simple butterfly on (0, 1]^n", "n", "paths", "ours", "Z3", "our time / Z3's")
    for n in (2, 3, 4):
        ours, theirs = (
            measure(our_cases, n, timeout=_OUR_TIMEOUT, repeat=1),
            measure(z3_paths, n, timeout=timeout, repeat=1),
        )
        assert theirs.value in (None, ours.value)
        row([n, ours.value, ours, theirs, ratio(ours, theirs)])
    header("Theorem 2 in angles", "n", "tangents", "angles", "angles / tangents")
    for n in (4, 5, 6):
        tangents, angles = (measure(theorem_2, n, kind, timeout=_OUR_TIMEOUT) for kind in ("tan", "angles"))
        assert tangents.value == angles.value == "proved"
        row([n, tangents, angles, ratio(angles, tangents)])
