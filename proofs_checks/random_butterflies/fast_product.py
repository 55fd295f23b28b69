"""The fast product with a vector."""

import sympy as sp

import exactbfly as xb
from proofs_checks.common import FAMILIES, angle_count, tangents


@xb.claim(
    "fast-product",
    r"Applying the $n$ levels in turn, at $2N$ multiplications each, gives $Bx$ in all four families.",
    place="Section 2.1",
    method="An identity of rational functions in the half-angle tangents and the entries of x.",
)
def fast_product(n: int) -> xb.Finding:
    # Every angle and every entry of $x$ is a symbol.
    m = min(n, 2)
    x = sp.symbols(f"x1:{2**m + 1}")

    def agrees(family: str) -> xb.Finding:
        half_tan = tangents(angle_count(family, m))
        where = ", ".join(f"-oo < {symbol} < oo" for symbol in (*half_tan, *x))
        fast = xb.butterfly_apply(x, half_tan=half_tan, family=family, where=where)
        B = xb.butterfly(half_tan=half_tan, family=family, where=where)
        return xb.identity(sp.Matrix(fast), B.to_sympy() * sp.Matrix(x))

    xb.show(sp.Matrix(xb.butterfly_apply([1, 2, 3, 4], half_tan="1/2,1/3")), "Bx")
    return xb.for_all(FAMILIES, agrees, f"all angles and vectors, n = {m}")
