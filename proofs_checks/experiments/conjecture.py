"""The paper's conjecture: growth in any order of the angles, under any tie-break."""

from itertools import product

import sympy as sp

import exactbfly as xb
from proofs_checks.common import chain, rotation, secant_product, tangents


@xb.claim(
    "conjecture",
    r"In any order of the angles, and however ties are broken, complete pivoting of a simple butterfly has "
    r"the growth of "
    r"partial pivoting, $\prod (1 + \min(|\tan\theta_j|, |\cot\theta_j|)^2)$.",
    place="Left open in Sections 2.3 and 4",
    method="A certified search of every tie-break of the sorted butterfly, over rational functions.",
)
def conjecture(n: int) -> xb.Finding:
    # Changing an angle's sign, or swapping its sine and cosine, only signs and permutes rows and columns. So does
    # reordering the angles. Such a change maps the runs of complete pivoting onto each other.
    theta = sp.Symbol("theta")
    R, D, J = rotation(theta), sp.diag(1, -1), sp.Matrix([[0, 1], [-1, 0]])
    moves = [xb.identity(rotation(-theta), D * R * D), xb.identity(rotation(theta + sp.pi / 2), J * R)]
    # So the sorted butterfly stands for them all. Up to symmetry it has one state a step.
    results = [xb.ties(tan=tangents(m), where=chain(m, "<")) for m in range(1, n + 1)]
    xb.show(results[-1])
    growths = [
        xb.identity(g, secant_product(m)) for m, r in enumerate(results, 1) for g in (r.growth_min, r.growth_max)
    ]
    scope = f"every order and tie-break, n <= {n}; the min(|tan|, |cot|) distinct, and neither 0 nor 1"
    return xb.all_of(
        *moves,
        *results,
        *growths,
        scope=scope,
        found="2^(N - 1) runs" if all(r.paths == 2 ** (2**m - 1) for m, r in enumerate(results, 1)) else None,
    )


@xb.claim(
    "conjecture-equal-tangents",
    "The same holds when tangents are equal, or are 0 or 1.",
    place="Left open in Sections 2.3 and 4",
    method="The closed region is cut into its open faces, and every tie-break is searched on each.",
)
def conjecture_equal_tangents(n: int) -> xb.Finding:
    # A face says which of the inequalities in $1 \ge t_1 \ge \dots \ge t_n \ge 0$ are strict. One at least is.
    m = min(n, 4)

    def on_face(strict: tuple[int, ...]) -> xb.Finding:
        # Each strict inequality, marked 1, steps down to the next level. The first level is 1 and the last is 0.
        free = strict.count(1) - 1
        levels = [sp.Integer(1), *tangents(free), sp.Integer(0)]
        tan = [levels[strict[: j + 1].count(1)] for j in range(m)]
        budget = 5000  # states for one face; a search that needs more is undecided
        with xb.limits(states=budget):
            result = xb.ties(tan=tan, where=chain(free, "<") if free else None)
        if result.verdict != "proved":
            return xb.all_of(result)
        growth = sp.prod(1 + t**2 for t in tan)
        return xb.all_of(result, xb.identity(result.growth_min, growth), xb.identity(result.growth_max, growth))

    xb.show(xb.ties(tan="t,t", where="0 < t < 1"))
    faces = [strict for strict in product((0, 1), repeat=m + 1) if any(strict)]
    return xb.for_all(faces, on_face, f"all angles and every tie-break, n = {m}")
