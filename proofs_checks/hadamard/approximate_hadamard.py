"""Signs of butterflies over O(m)."""

import sympy as sp

import exactbfly as xb
from proofs_checks.common import one_example


@xb.claim(
    "approximate-hadamard",
    r"For a butterfly $B$ of order $m^n$ over $O(m)$, the condition number of $\operatorname{sgn} B$ is bounded "
    r"independently of $n$.",
    place="Left open in Remark 5",
    method="Certified condition numbers. That of a Kronecker power is the power of the factor's, a textbook fact.",
    expected="refuted",
    title="whether sgn B is well conditioned over O(m)",
    kind="open",
    basis=("machine", "cited"),
)
def approximate_hadamard(n: int) -> xb.Finding:
    # Certified condition numbers, for seeded butterflies whose signs are not singular.
    def condition(m: int, depth: int) -> float:
        seeds = range(1000)  # the first that is not singular is taken
        bounds = (xb.sign_condition(xb.orthogonal_butterfly(m, depth, seed)) for seed in seeds)
        low, _ = next(pair for pair in bounds if pair is not None)
        return round(float(low), 4)

    depths = {3: (1, 2, 3), 5: (1, 2), 6: (1, 2)}  # orders up to 36; the table only illustrates
    table = {f"m = {m}": [condition(m, depth) for depth in depths[m]] for m in depths}
    xb.show(table)
    # The simple butterfly with every factor $O$ has the signs $S^{\otimes n}$, and so the condition number
    # $\kappa(S)^n$. That is bounded only if $\kappa(S) = 1$.
    O = sp.Matrix([[-1, 2, 2], [2, -1, 2], [2, 2, -1]]) / 3
    assert sp.eye(3) == O * O.T
    xb.show(O, "O")
    bounds = xb.sign_condition(O)
    assert bounds is not None
    witness = f"powers of one factor in O(3) have condition number {float(bounds[0]):.6g}^n"
    witness += f". Seeded, for n = 1, 2, ...: {table}"
    return one_example(xb.holds(bounds[0] <= 1, "m = 3, simple butterflies, as n grows", witness))
