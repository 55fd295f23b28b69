"""Theorem 2 on the closed region, beside Z3 and SymPy on the same inequalities."""

import json
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import flint

import exactbfly as xb
from benchmarks.harness import Timing, header, measure, ratio, row

Timed = Callable[[], Any]
_OUR_TIMEOUT = 3600  # seconds; the table needs our proof and its check to finish


def prove(n: int, path: str) -> Timed:
    names, certify = [f"t{j}" for j in range(1, n + 1)], xb.certify
    where = "<=".join(["0", *names[::-1], "1"])
    return lambda: json.dumps(xb.certificate(certify(tan=names, where=where), path)["claim"]["kind"])


def check(path: str) -> Timed:
    verify = xb.verify
    return lambda: verify(path).verdict


def inequalities(n: int) -> list[Any]:
    """The polynomials that must not be negative: pivot minus entry and pivot plus entry, in lowest terms."""
    context = flint.fmpq_mpoly_ctx.get(("t", n), "lex")
    A = [[context.constant(1)]]
    found: dict[str, Any] = {}
    for t in context.gens():
        A = [r + [t * x for x in r] for r in A] + [[-t * x for x in r] + r for r in A]
    while A:
        p = A[0][0]
        for x in {str(x): x for r in A for x in r if x}.values():
            found |= {str(q): q for q in ((p - x) / p.gcd(x), (p + x) / p.gcd(x)) if not q.is_constant()}
        A = [[a - r[0] * u / p if r[0] and u else a for a, u in zip(r[1:], A[0][1:])] for r in A[1:]]
    return list(found.values())


def evaluate(p: Any, values: list[Any]) -> Any:
    total = 0
    for exponents, coefficient in p.terms():
        term = int(coefficient)
        for value, exponent in zip(values, exponents):
            for _ in range(exponent):
                term = term * value
        total = total + term
    return total


def with_z3(n: int) -> Timed:
    import z3

    t = [z3.Real(f"t{j}") for j in range(n)]
    region = [a >= b for a, b in zip([1, *t], [*t, 0])]
    goals = [evaluate(p, t) < 0 for p in inequalities(n)]

    def proved(goal: Any) -> bool:
        solver = z3.SolverFor("QF_NRA")
        solver.add(*region, goal)
        return solver.check() == z3.unsat

    return lambda: "proved" if all(map(proved, goals)) else "undecided"


def with_sympy(n: int) -> Timed:
    """SymPy's solvers take one variable, so it is given our substitution, and factors and reads off signs."""
    import sympy

    w = sympy.symbols(f"w:{n}", positive=True)
    t = [sympy.prod(1 / (1 + x) for x in w[: j + 1]) for j in range(n)]
    goals = [evaluate(p, t) for p in inequalities(n)]
    return lambda: "proved" if all(sympy.factor(goal).is_nonnegative for goal in goals) else "undecided"


def _rival_cell(timing: Timing | None) -> str:
    if timing is None:
        return "not run"
    return f"{timing}, undecided" if timing.value == "undecided" else str(timing)


def theorem_2(timeout: float, depth: int) -> None:
    header("Theorem 2", "n", "prove", "check", "check / prove", "Z3", "SymPy")
    rivals = {"z3": with_z3, "sympy": with_sympy}
    for n in range(2, depth + 1):
        with tempfile.TemporaryDirectory() as folder:
            path = str(Path(folder, "proof.json"))
            proving = measure(prove, n, path, timeout=_OUR_TIMEOUT)
            checking = measure(check, path, timeout=_OUR_TIMEOUT)
        assert (proving.value, checking.value) == ('"pivoted"', "proved")
        timings = {name: measure(job, n, timeout=timeout, repeat=1) for name, job in rivals.items()}
        rivals = {name: job for name, job in rivals.items() if timings[name].value == "proved"}
        cells = [_rival_cell(timings.get(name)) for name in ("z3", "sympy")]
        row([n, proving.with_memory(), checking.with_memory(), ratio(checking, proving), *cells])
