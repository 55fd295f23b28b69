"""Theorem 1: growth without complete pivoting."""

from itertools import product
from typing import Any

import sympy as sp

import exactbfly as xb
from proofs_checks.common import box, capped, chain, one_example, secant_product, steep_or_not, tangents


@xb.claim(
    "theorem-1",
    r"Under partial and rook pivoting, $\rho(B) = \prod (1 + Y_j^2)$ with "
    r"$Y_j = \min(|\tan\theta_j|, |\cot\theta_j|)$, which "
    r"for a uniform angle is a Cauchy variable's magnitude conditioned on being at most 1. "
    "No pivoting scheme does better.",
    place="Theorem 1",
    method="Elimination over rational functions on each region of steep and shallow angles; an exact integral. "
    "That every scheme obeys the lower bound attained here is a short written argument.",
)
def theorem_1(n: int) -> xb.Finding:
    # For $|\tan\theta_j| \le 1$ no swap is needed.
    m = capped(n, 3)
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
    # The law: eight arcs of length $\arctan y$ have $Y \le y$.
    x, y = sp.symbols("x y", positive=True)
    cauchy = sp.integrate(1 / (1 + x**2), (x, 0, y)) / sp.integrate(1 / (1 + x**2), (x, 0, 1))
    xb.show(cauchy, r"P(|X| \le y \mid |X| \le 1)")
    law = xb.holds(cauchy == 8 * sp.atan(y) / (2 * sp.pi))
    return xb.all_of(*shallow, *growths, steep, law, scope=f"n = {m}: all |tan| <= 1, and all tangents but 0, 1 and -1")


@xb.claim(
    "tangent-law",
    r"For a uniform angle, $\max(|\tan\theta|, |\cos\theta|)$ has the law of $|X|$ given $|X| \le 1$.",
    place="The sentence after Theorem 1",
    method="That law lives on [0, 1], so the maximum would be at most 1 almost everywhere.",
    expected="refuted",
)
def tangent_law(n: int) -> xb.Finding:
    # The maximum is at least $|\tan\theta|$. One failure is enough, because the tangent is continuous.
    result = xb.inequality("t <= 1", "0 < t < oo", "an open set of angles")
    xb.show(result)
    return one_example(result)


@xb.claim(
    "tangent-law-corrected",
    r"It is $\min(|\tan\theta|, |\cot\theta|)$ that has that law.",
    place="The sentence after Theorem 1",
    method="The two densities are compared as rational functions.",
)
def tangent_law_corrected(n: int) -> xb.Finding:
    # The minimum is $y$ at eight angles, each moving at the speed of $\arctan y$.
    y = sp.Symbol("y")
    density = 8 * sp.diff(sp.atan(y), y) / (2 * sp.pi)
    cauchy = 1 / (sp.pi * (1 + y**2))
    xb.show(density, "f(y)")
    return xb.identity(density * sp.pi, sp.pi * 2 * cauchy / sp.integrate(cauchy, (y, -1, 1)), "all y in [0, 1]")
