"""Theorem 2: sorted butterflies are completely pivoted."""

from typing import Any

import sympy as sp

import exactbfly as xb
from proofs_checks.common import capped, chain, one_example, rotation, secant_product, steep_or_not, tangents


@xb.claim(
    "theorem-2",
    r"If $|\tan\theta_n| \le \dots \le |\tan\theta_1| \le 1$, then $B(\theta)$ is completely pivoted, all four "
    r"pivot rules "
    r"give one factorisation, and $\rho = \prod (1 + \tan^2\theta_j)$.",
    place="Theorem 2, first part",
    method="Elimination over rational functions, with a Bernstein sign proof of every comparison.",
)
def theorem_2(n: int) -> xb.Finding:
    # The signs of a tangent and of a cosine only change the signs of rows and columns.
    theta = sp.Symbol("theta")
    R, D = rotation(theta), sp.diag(1, -1)
    signs = xb.all_of(xb.identity(rotation(-theta), D * R * D), xb.identity(rotation(theta + sp.pi), -R))
    # Prove every comparison on the closed region.
    xb.show(xb.butterfly(tan=tangents(min(n, 2)), where=chain(min(n, 2))), "B")
    results = [xb.certify(tan=tangents(m), where=chain(m)) for m in range(1, n + 1)]
    xb.show(results[-1])
    growths = [xb.identity(result.growth, secant_product(m)) for m, result in enumerate(results, 1)]
    # A pivot that is largest in its block is largest in its row and column, so the other rules make no swap either.
    m = min(n, 3)
    others = [xb.certify(tan=tangents(m), pivot=p, where=chain(m, signed=True)) for p in ("none", "partial", "rook")]
    return xb.all_of(signs, *results, *growths, *others, scope=f"all angles in the closed region, n <= {n}")


@xb.claim(
    "theorem-2-ordering",
    r"If $\max(|\tan\theta_j|, |\cot\theta_j|)$ does not increase with $j$, then partial, rook and complete "
    r"pivoting agree.",
    place="Theorem 2, second part",
    method="Exact elimination at one point.",
    expected="refuted",
)
def theorem_2_ordering(n: int) -> xb.Finding:
    # The tangents 1/3 and 1/2 have the maxima 3 and 2.
    partial, complete = (xb.factor(tan="1/3,1/2", pivot=pivot) for pivot in ("partial", "complete"))
    xb.show(complete)
    same = (partial.rows, partial.cols) == (complete.rows, complete.cols)
    return one_example(
        xb.holds(
            same,
            "tangents 1/3, 1/2",
            f"partial pivoting swaps {partial.transpositions}, and complete {complete.transpositions}",
        )
    )


@xb.claim(
    "theorem-2-ordering-corrected",
    r"They agree if $\min(|\tan\theta_j|, |\cot\theta_j|)$ does not increase with $j$.",
    place="Theorem 2, second part",
    method="The three pivot paths are proved constant on each region of steep and shallow angles.",
)
def theorem_2_ordering_corrected(n: int) -> xb.Finding:
    # Tangent $j$ is $t_j$ or $1/t_j$, and the $t_j$ may be equal.
    m = capped(n, 4)
    where = f"{chain(m)}, 0 < t{m}, t1 < 1"

    def agree(tan: list[Any]) -> bool:
        runs = [xb.factor(tan=tan, pivot=pivot, where=where) for pivot in ("partial", "rook", "complete")]
        return len({(F.rows, F.cols) for F in runs}) == 1

    xb.show(xb.factor(tan="1/t1,t2", where="0 < t2 <= t1 < 1"))
    return xb.for_all(steep_or_not(m), agree, f"all such positive tangents but 1, n = {m}")
