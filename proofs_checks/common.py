"""The paper's definitions in SymPy, and the regions that the checks range over."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import sympy as sp

import exactbfly as xb

FAMILIES = ("simple", "scalar", "simple-diagonal", "diagonal")


def one_example(finding: xb.Finding) -> xb.Finding:
    """One example can refute a general statement. If it fails to, that is evidence and no proof."""
    return replace(finding, verdict="sampled") if finding.verdict == "proved" else finding


def tangents(n: int) -> list[Any]:
    """The symbols t1, ..., tn, innermost factor first."""
    return list(sp.symbols(f"t1:{n + 1}"))


def chain(n: int, relation: str = "<=", signed: bool = False) -> str:
    """0 <= tn <= ... <= t1 <= 1, or the same with another relation, or with absolute values."""
    terms = [f"|t{j}|" if signed else f"t{j}" for j in range(n, 0, -1)]
    return f" {relation} ".join(["0", *terms, "1"])


def box(n: int, condition: str) -> str:
    """The same condition on each tangent t."""
    return ", ".join(condition.replace("t", f"t{j}") for j in range(1, n + 1))


def steep_or_not(n: int) -> Iterator[list[Any]]:
    """Each way to take t_j or 1/t_j as tangent j, so that t_j is min(|tan|, |cot|) up to sign."""
    return (list(choice) for choice in product(*((t, 1 / t) for t in tangents(n))))


def secant_product(n: int) -> Any:
    """The product of the 1 + t², which are the squares of the secants."""
    return sp.prod(1 + t**2 for t in tangents(n))


def angle_count(family: str, n: int) -> int:
    if family == "simple":
        return n
    if family == "diagonal":
        return n * 2**n // 2
    return 2**n - 1


def rotation(theta: Any) -> Any:
    """The paper's R, which turns clockwise."""
    return sp.Matrix([[sp.cos(theta), sp.sin(theta)], [-sp.sin(theta), sp.cos(theta)]])


def kron(factors: Sequence[Any]) -> Any:
    """The first factor is the innermost."""
    return sp.Matrix(sp.kronecker_product(*factors[::-1]))


def defined(family: str, n: int, angles: Sequence[Any]) -> Any:
    """The butterfly, straight from the paper's recursion."""
    rest, blocks = iter(angles), [sp.eye(1)] * 2**n
    for _ in range(n):
        joined = []
        # A simple family builds one block of each level, and repeats it.
        firsts = blocks[:1] if family.startswith("simple") else blocks[::2]
        for A1, A2 in zip(firsts, blocks[1::2]):
            thetas = [next(rest) for _ in range(A1.rows)] if "diagonal" in family else [next(rest)] * A1.rows
            C, S = sp.diag(*map(sp.cos, thetas)), sp.diag(*map(sp.sin, thetas))
            joined.append((C * A1).row_join(S * A2).col_join((-S * A1).row_join(C * A2)))
        blocks = joined * (len(blocks) // 2 // len(joined))
    return blocks[0]


def generic(family: str, n: int) -> tuple[Any, list[Any]]:
    """A butterfly with a symbol for each angle, and those symbols."""
    angles = list(sp.symbols(f"theta1:{angle_count(family, n) + 1}"))
    return defined(family, n, angles), angles
