"""Theorem 1: growth without complete pivoting."""

from itertools import product
from typing import Any

import sympy as sp

import exactbfly as xb
from proofs_checks.common import box, chain, one_example, secant_product, steep_or_not, tangents


def law_of_the_minimum() -> xb.Finding:
    """For a uniform angle, Y = min(|tan|, |cot|) has the law of a Cauchy magnitude, given that it is at most 1."""
    d, x, y = sp.symbols("d x y", positive=True)

    def is_the_tangent(angle: str) -> xb.Finding:
        tan, cot = f"Abs(tan({angle}))", f"Abs(1/tan({angle}))"
        return xb.inequality(f"|({tan} + {cot} - Abs({tan} - {cot}))/2 - tan(d)| <= 0", "0 < d < pi/4")

    # The circle has eight arcs on which the angle is a multiple of pi/2, plus or minus d. On each, Y is tan d.
    arcs = xb.for_all([f"{k}*pi/2 {sign} d" for k in range(4) for sign in "+-"], is_the_tangent)
    # So d is uniform on [0, pi/4], and Y is at most y until d reaches the solution of tan d = y.
    (reach,) = sp.solve(sp.tan(d) - y, d)
    cauchy = sp.integrate(1 / (1 + x**2), (x, 0, y)) / sp.integrate(1 / (1 + x**2), (x, 0, 1))
    return xb.all_of(arcs, xb.holds(reach / (sp.pi / 4) == cauchy, witness=f"P(Y <= y) = {cauchy}"))


@xb.claim(
    "theorem-1",
    r"Under partial and rook pivoting, $\rho(B) = \prod (1 + Y_j^2)$ with "
    r"$Y_j = \min(|\tan\theta_j|, |\cot\theta_j|)$, which "
    r"for a uniform angle is a Cauchy variable's magnitude conditioned on being at most 1. "
    "No pivoting scheme does better.",
    place="Theorem 1",
    method="Elimination over rational functions on each region of steep and shallow angles; an exact integral. "
    "That every scheme obeys the lower bound attained here is a short written argument.",
    title="the growth of partial and rook pivoting",
    kind="printed",
    basis=("machine", "written"),
    misprint=("largest**-2", "largest**2"),
)
def theorem_1(n: int) -> xb.Finding:
    # First an example. With the tangents $1/2$ and $3$, the $Y_j$ are $1/2$ and $1/3$, and the growth is
    # $\frac54 \cdot \frac{10}9$.
    xb.show(xb.factor(tan="1/2,3", pivot="partial"))
    # For $|\tan\theta_j| \le 1$ no swap is needed, under either rule. That is proved for all such tangents at once.
    m = xb.capped(n, 3)
    shallow = [xb.certify(tan=tangents(m), pivot=pivot, where=box(m, "|t| <= 1")) for pivot in ("partial", "rook")]
    xb.show(shallow[0])
    growths = [xb.identity(result.growth, secant_product(m)) for result in shallow]

    # A steep angle has tangent $1/t_j$. Whatever the pivoting, the last pivot is the inverse of an entry of
    # $B^{-1} = B^T$, so $\rho \ge 1/\|B\|_{\max}^2$; that bound is the same product.
    def attained(case: tuple[list[Any], str]) -> xb.Finding:
        F = xb.factor(tan=case[0], pivot=case[1], where=box(m, "0 < |t| < 1"))
        largest = xb.factor(tan=case[0], where=chain(m, "<")).pivots[0]
        return xb.all_of(xb.identity(F.growth, secant_product(m)), xb.identity(largest**-2, secant_product(m)))

    steep = xb.for_all(product(steep_or_not(m), ("partial", "rook")), attained)
    # Last, the law of each factor, when its angle is uniform.
    law = law_of_the_minimum()
    return xb.all_of(*shallow, *growths, steep, law, scope="{orders}: all |tan| <= 1, and all tangents but 0, 1 and -1")


@xb.claim(
    "tangent-law",
    r"For a uniform angle, $\max(|\tan\theta|, |\cos\theta|)$ has the law of $|X|$ given $|X| \le 1$.",
    place="The sentence after Theorem 1",
    method="That law lives on [0, 1], so the maximum would be at most 1 almost everywhere.",
    expected="refuted",
    title="max(|tan|, |cos|) is a truncated Cauchy variable",
    kind="printed",
    basis=("machine", "written"),
)
def tangent_law(n: int) -> xb.Finding:
    # The maximum of $x$ and $y$ is $(x + y + |x - y|)/2$. One failure is enough, because the maximum is continuous.
    maximum = "(Abs(tan(a)) + Abs(cos(a)) + Abs(Abs(tan(a)) - Abs(cos(a))))/2"
    result = xb.inequality(f"{maximum} <= 1", "0 < a < pi/2", "an open set of angles")
    xb.show(result)
    return one_example(result)


@xb.claim(
    "tangent-law-corrected",
    r"For a uniform angle, $\min(|\tan\theta|, |\cot\theta|)$ has the law of $|X|$ given $|X| \le 1$, for a "
    r"Cauchy $X$.",
    place="The sentence after Theorem 1",
    method="The minimum is found on each of eight arcs, and the two distribution functions are compared.",
    title="min(|tan|, |cot|) is",
    kind="mended",
    basis=("machine", "written"),
    misprint=("1/t - Abs", "1/t + Abs"),
)
def tangent_law_corrected(n: int) -> xb.Finding:
    # The law lives on $[0, 1]$. So does the minimum, because a tangent times its cotangent is 1.
    bounded = xb.inequality("(t + 1/t - Abs(t - 1/t))/2 <= 1", "t > 0")
    # The helper above finds its distribution.
    law = law_of_the_minimum()
    return xb.all_of(bounded, law, scope="a uniform angle")
