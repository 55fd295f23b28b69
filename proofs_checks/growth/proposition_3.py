"""Proposition 3, and the induction that proves it and the conjecture for every n."""

import sympy as sp

import exactbfly as xb
from proofs_checks.common import capped, chain, kron, tangents


@xb.claim(
    "proposition-3",
    r"If $|t_n| \le \dots \le |t_1| \le 1$ and $|\varepsilon| \le |\eta - \varepsilon|$, then at every step "
    r"the trailing "
    r"block of $\eta B - \varepsilon B^{(k)}$ is at most $|\eta - \varepsilon||U_{kk}|$ in magnitude.",
    place="Proposition 3",
    method="Convexity leaves two rays of (eta, epsilon). On each, sign proofs cover the closed region.",
)
def proposition_3(n: int) -> xb.Finding:
    # Scale so that $\eta - \varepsilon = 1$. Then $|\varepsilon| \le 1$, and each entry is a convex combination of its
    # values at $\varepsilon = \pm 1$.
    a, b, eps = sp.symbols("a b epsilon")
    convex = xb.identity((1 + eps) * a - eps * b, (1 + eps) / 2 * (2 * a - b) + (1 - eps) / 2 * b)

    # So $B^{(k)}$ and $2B - B^{(k)}$ must be at most the pivot. That says that a row which starts with the pivot
    # and lists those entries is completely pivoted.
    def bounded(m: int) -> xb.Finding:
        B = kron([sp.Matrix([[1, t], [-t, 1]]) for t in tangents(m)])
        F = xb.factor(B, "none", where=chain(m, "<"))
        blocks = [F.intermediate(k + 1).to_sympy()[k:, k:] for k in range(2**m)]
        rows = [list(dict.fromkeys([*S, *(2 * B[k:, k:] - S)])) for k, S in enumerate(blocks)]
        return xb.for_all(rows, lambda row: xb.certify([row], where=chain(m, signed=m <= 3)))

    xb.show(xb.factor(tan="t1,t2", pivot="none", where=chain(2, "<")).intermediate(2), "B^{(2)}")
    m = capped(n, 4)
    scope = f"all eta and epsilon, the closed region, n <= {m} (tangents of either sign for n <= 3)"
    return xb.all_of(convex, xb.for_all(range(1, m + 1), bounded), scope=scope)


@xb.claim(
    "induction-step",
    r"Let $s = t^2$, let $a$ be an entry of $A$, $z$ the same entry of the block left after some steps, and "
    r"$p$ the pivot "
    r"there. If $|z| \le p$ and $|2a - z| \le p$, the same two bounds hold in every block of $R \otimes A$; "
    r"and they are "
    r"strict outside its first block if $t$ is smaller than every other tangent, and than 1. With Lemma 1 this proves "
    "Proposition 3, Theorem 2 and the conjecture for every $n$.",
    place="Not in the paper; the induction is written out in docs/conjecture.md",
    method="Sign proofs of each scalar inequality that the induction uses. The induction itself is a written proof.",
)
def induction_step(n: int) -> xb.Finding:
    # Inside the trailing block of $A$, Lemma 1 gives the entries $tz$ and $(1+s)a - sz$, and in the second half
    # $(1+s)z$.
    hypothesis = "-p <= z <= p, -p <= 2*a - z <= p, 0 <= t <= 1"
    inside = [
        "|t*z| <= p",
        "|t*(2*a - z)| <= p",
        "|(1 + t^2)*a - t^2*z| <= p",
        "|2*a - ((1 + t^2)*a - t^2*z)| <= p",
        "|2*a - (1 + t^2)*z| <= (1 + t^2)*p",
    ]
    weak = xb.for_all(inside, lambda claim: xb.inequality(claim, hypothesis))
    xb.show(weak)
    # Outside it $z = 0$, $|a| \le 1$, and the pivot is $p = (1 + u^2)q$ with $q \ge 1$ and some tangent $u \ge t$.
    outside = ["|2*t*a| <= (1 + u^2)*q", "|(1 + t^2)*a| <= (1 + u^2)*q", "|(1 - t^2)*a| <= (1 + u^2)*q"]
    rest = xb.for_all(outside, lambda claim: xb.inequality(claim, "|a| <= 1 <= q, 0 <= t <= u <= 1"))
    # The strict forms. After the first step $p > 1 \ge |a|$.
    strict = [
        xb.inequality("|t*z| < p", "|z| <= p, 0 < p, 0 <= t < 1"),
        xb.inequality("|(1 + t^2)*a| < (1 + u^2)*q", "|a| <= 1 <= q, 0 <= t < u <= 1"),
        xb.inequality("|(1 - t^2)*a + t^2*w| < p", "|a| < p, |w| <= p, 0 <= t < 1"),
    ]
    a, z, t = sp.symbols("a z t")
    same = xb.identity((1 + t**2) * a - t**2 * z, (1 - t**2) * a + t**2 * (2 * a - z))
    return xb.all_of(weak, rest, *strict, same, scope="all reals: the step of a written induction over every n")
