"""The paper's conjecture: growth in any order of the angles, under any tie-break."""

from itertools import permutations, product
from typing import Any

import sympy as sp

import exactbfly as xb
from proofs_checks.common import chain, one_example, rotation, secant_product, tangents

STATES = 2000  # for one search. It needs more only if it cannot use symmetry, and is then undecided


@xb.claim(
    "conjecture",
    r"In any order of the angles, and however ties are broken, complete pivoting of a simple butterfly has "
    r"the growth of "
    r"partial pivoting, $\prod (1 + \min(|\tan\theta_j|, |\cot\theta_j|)^2)$, if those minima are distinct "
    r"and strictly between 0 and 1. "
    r"There are then $2^{N-1}$ runs.",
    place="Left open in Sections 2.3 and 4",
    method="A certified search of every tie-break of the sorted butterfly, over rational functions.",
    title="the conjecture, for distinct tangents",
    kind="open",
    basis=("machine", "written"),
    misprint=("secant_product(m))", "secant_product(m - 1))"),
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
    scope = "every ordering and tie-break, {orders}; the min(|tan|, |cot|) distinct, and neither 0 nor 1"
    runs = xb.for_all(range(1, n + 1), lambda m: results[m - 1].paths == 2 ** (2**m - 1))
    return xb.all_of(*moves, *results, *growths, runs, scope=scope)


def on_face(strict: tuple[int, ...]) -> xb.Finding:
    """A face says which of the inequalities in 1 >= t1 >= ... >= tn >= 0 are strict, and marks those 1."""
    # Each strict inequality steps down to the next level. The first level is 1 and the last is 0.
    free = strict.count(1) - 1
    levels = [sp.Integer(1), *tangents(free), sp.Integer(0)]
    tan = [levels[strict[: j + 1].count(1)] for j in range(len(strict) - 1)]
    with xb.limits(states=STATES):
        result = xb.ties(tan=tan, where=chain(free, "<") if free else None)
    if result.verdict != "proved":
        return xb.all_of(result)
    growth = sp.prod(1 + t**2 for t in tan)
    return xb.all_of(result, xb.identity(result.growth_min, growth), xb.identity(result.growth_max, growth))


@xb.claim(
    "conjecture-equal-tangents",
    r"Up to order 16, however ties are broken, complete pivoting of any simple butterfly has the growth of partial "
    r"pivoting. The tangents may be equal, or 0, or 1.",
    place="Left open in Sections 2.3 and 4",
    method="The closed region is cut into its open faces, and every tie-break is searched on each.",
    title="the conjecture for all angles, up to order 16",
    kind="open",
    basis=("machine", "written"),
)
def conjecture_equal_tangents(n: int) -> xb.Finding:
    # Equal tangents bring more ties.
    xb.show(xb.ties(tan="t,t", where="0 < t < 1"))
    # On each face, at least one inequality is strict.
    # Order 32 is out of reach, since one face is Sylvester's matrix.
    m = min(n, 4)
    faces = [strict for strict in product((0, 1), repeat=m + 1) if any(strict)]
    return xb.for_all(faces, on_face, "all angles and every tie-break, {orders}")


@xb.claim(
    "conjecture-below-one",
    r"If each $\min(|\tan\theta_j|, |\cot\theta_j|)$ is below 1, then however ties are broken, complete pivoting has "
    r"the growth of partial pivoting. Some of them may be equal.",
    place="Left open in Sections 2.3 and 4",
    method="Every tie-break is searched on each face. docs/conjecture.md has the proof for every n.",
    title="the conjecture, for equal tangents below 1",
    kind="open",
    basis=("machine", "written"),
)
def conjecture_below_one(n: int) -> xb.Finding:
    # Exchanging two equal factors is a symmetry, so there is still one state a step.
    xb.show(xb.ties(tan="t,t,t", where="0 < t < 1"))
    # Take every face whose first inequality is strict.
    m = xb.capped(n, 5)
    faces = [(1, *strict) for k in range(1, m + 1) for strict in product((0, 1), repeat=k)]
    return xb.for_all(faces, on_face, "every tie-break, {orders}")


@xb.claim(
    "conjecture-sylvester",
    r"Let $m \le 4$ of the $\min(|\tan\theta_j|, |\cot\theta_j|)$ be 1, and let the others be below $1/\sqrt 3$. Then "
    r"complete pivoting works through copies of Sylvester's matrix of order $2^m$, one at a time, and has the "
    r"growth of partial pivoting however ties are broken.",
    place="Left open in Sections 2.3 and 4",
    method="Theorem B of docs/conjecture.md. Its inequality and its hypothesis are checked, and its count of runs.",
    title="the conjecture, with up to four tangents 1 and the others small",
    kind="open",
    basis=("machine", "written"),
    misprint=("3*y^2 < 1", "2*y^2 < 1"),
)
def conjecture_sylvester(n: int) -> xb.Finding:
    # Within one copy, a pivot $p \ge 2$ beats every entry of the other copies.
    beats = xb.inequality("1 + y^2*(p + 1) < p", "0 <= y, 3*y^2 < 1, 2 <= p")

    # In every run of Sylvester's matrix, each pivot after the first is at least 2, and the growth is the order. With
    # one more factor there are two copies, and each may take any run.
    def reduces(m: int) -> xb.Finding:
        with xb.limits(states=STATES):
            alone = xb.ties(xb.hadamard_build(2**m, "sylvester"))
            twice = xb.ties(tan=[1] * m + ["1/2"])
        if (searches := xb.all_of(alone, twice)).verdict != "proved":
            return searches
        least = min(pivot for pattern in alone.patterns for pivot in pattern[1:])
        facts = [least == 2, alone.growth_min == alone.growth_max == 2**m, twice.paths == 2 * (alone.paths or 0) ** 2]
        return xb.all_of(alone, xb.holds(all(facts)))

    copies = xb.for_all(range(1, min(n, 4) + 1), reduces)
    return xb.all_of(beats, copies, scope="any number of factors; Sylvester's matrices of {orders}")


@xb.claim(
    "conjecture-column-major",
    r"With column-major ties, complete pivoting has the growth of partial pivoting if the factors with "
    r"$|\tan\theta_j| = 1$ are the innermost ones. There may be any number of them, and the others may be in any "
    r"order.",
    place="Left open in Sections 2.3 and 4",
    method="Theorem C of docs/conjecture.md. Its inequalities are checked, and the growth at small orders.",
    title="the conjecture for the paper's tie rule, with the tangents 1 innermost",
    kind="open",
    basis=("machine", "written"),
    misprint=("2**ones *", "2**ones * 2 *"),
)
def conjecture_column_major(n: int) -> xb.Finding:
    # With no swap, Sylvester's matrix has $|z| \le p$ and $|2a - z| \le p$, where $a = \pm 1$. So $|a - z| \le p - 1$.
    near = [xb.inequality(f"|{a} - z| <= p - 1", f"-p <= z <= p, -p <= 2*{a} - z <= p") for a in ("1", "(-1)")]
    # So the pivot beats every entry of the other copies, whatever the other tangents are.
    beats = xb.inequality("1 + y^2*(p - 1) < p", "0 <= y < 1, 2 <= p")

    # The engine agrees, for every ordering of the other tangents.
    def agrees(case: tuple[int, tuple[Any, ...]]) -> xb.Finding:
        ones, others = case
        F = xb.factor(tan=[*[1] * ones, *others], where=chain(len(others), "<"))
        return xb.identity(F.growth, 2**ones * secant_product(len(others)))

    m = max(2, xb.capped(n, 4))
    engine = xb.for_all([(ones, t) for ones in range(1, m) for t in permutations(tangents(m - ones))], agrees)
    return xb.all_of(*near, beats, engine, scope=f"every n by the written proof; by elimination for n = {m}")


@xb.claim(
    "conjecture-any-tie-break",
    r"For all angles, and however ties are broken, complete pivoting of a simple butterfly has the growth of partial "
    r"pivoting.",
    place="Left open in Sections 2.3 and 4",
    method="Andia's ordering of Sylvester's matrix of order 4096 is certified to be completely pivoted.",
    expected="refuted",
    min_depth=7,
    title="the conjecture for all angles and every tie-break",
    kind="open",
    basis=("machine", "written"),
)
def conjecture_any_tie_break(n: int) -> xb.Finding:
    # With every angle $\pi/4$, the butterfly is Sylvester's matrix up to signs and a scalar, and partial pivoting has
    # growth $N$.
    xb.show(xb.factor(angles=["pi/4"] * 3, pivot="partial"))
    # Matias Andia found an order of the rows and columns for $n = 12$ in which no swap is needed. So it is a valid run.
    result = xb.certify(gallery="sylvester-counterexample")
    if result.verdict != "proved":
        raise xb.Undecided("the ordering is not shown to be a valid run")
    return one_example(xb.holds(result.growth == 4096, "n = 12, every angle pi/4", f"a run has growth {result.growth}"))
