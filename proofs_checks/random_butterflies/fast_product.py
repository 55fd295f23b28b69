"""The fast product with a vector."""

from typing import Any

import sympy as sp

import exactbfly as xb
from proofs_checks.common import FAMILIES, generic


@xb.claim(
    "fast-product",
    r"Applying the $n$ levels in turn, at $2N$ multiplications each, gives $Bx$ in all four families.",
    place="Section 2.1",
    method="The levels are applied to a vector of symbols, and each multiplication is counted.",
    title="Bx takes 2Nn multiplications",
    kind="printed",
    misprint=("2 * N * m", "N * m"),
)
def fast_product(n: int) -> xb.Finding:
    # Level $k$ turns each pair of entries whose indices differ in bit $k$, with four multiplications.
    m = xb.capped(n, 3)
    N = 2**m
    x = sp.symbols(f"x1:{N + 1}")

    def by_levels(family: str, angles: list[Any]) -> tuple[list[Any], int]:
        y, rest, count = list(x), iter(angles), 0
        for k in range(m):
            known: dict[tuple[int, int], Any] = {}
            for i in (i for i in range(N) if not i >> k & 1):
                # A simple family has the same angles in each block, and a scalar one has one angle in a block.
                key = (0 if family.startswith("simple") else i >> (k + 1), i % 2**k if "diagonal" in family else 0)
                theta = known[key] if key in known else known.setdefault(key, next(rest))
                products = [f(theta) * y[j] for f in (sp.cos, sp.sin) for j in (i, i + 2**k)]
                y[i], y[i + 2**k], count = products[0] + products[3], products[1] - products[2], count + len(products)
        return y, count

    xb.show(sp.Matrix(xb.butterfly_apply([1, 2, 3, 4], half_tan="1/2,1/3")), "Bx")

    # With a symbol for every angle, the result is $Bx$, and the count is $2Nn$.
    def agrees(family: str) -> xb.Finding:
        B, angles = generic(family, m)
        y, count = by_levels(family, angles)
        return xb.all_of(
            xb.identity(sp.Matrix(y), B * sp.Matrix(x)), xb.holds(count == 2 * N * m, witness=f"{count} products")
        )

    return xb.for_all(FAMILIES, agrees, f"all angles and vectors, n = {m}")
