"""Butterflies at the odd multiples of pi/4."""

from itertools import product

import sympy as sp

import exactbfly as xb
from proofs_checks.common import rotation

H = sp.Matrix([[1, 1], [-1, 1]])
ANGLES = [k * sp.pi / 4 for k in (1, 3, 5, 7)]
SIGNS = [sp.diag(a, b) for a in (1, -1) for b in (1, -1)]


@xb.claim(
    "hadamard-growth",
    r"A simple butterfly's growth is at most $N$, with equality just at the angles $\pm\pi/2 \pm \pi/4$. The "
    r"Hadamard matrices "
    "there are equivalent to Sylvester's.",
    place="Section 3",
    method="A sign proof for each factor of the growth, and exhaustion of the angles with explicit equivalences.",
)
def hadamard_growth(n: int) -> xb.Finding:
    # Each factor $1 + \min(|\tan|, |\cot|)^2$ is below 2 unless $|\tan| = 1$.
    below = xb.inequality("1 + t^2 < 2", "|t| < 1")
    # At those angles the growth is $N$.
    m = min(n, 3)
    cases = list(product(ANGLES, repeat=m))
    xb.show(xb.factor(angles=cases[1]))
    largest = xb.for_all(cases, lambda angles: xb.factor(angles=angles).growth == 2**m)
    # They all fall in Sylvester's class.
    k = min(n, 4)
    classes = xb.hadamard_classify(
        xb.hadamard_build(2**k, "sylvester"), *(xb.sgn(angles=a) for a in product(ANGLES, repeat=k))
    )
    scope = f"all angles; the growth for n = {m}, the equivalence for n = {k}"
    return xb.all_of(below, largest, xb.holds(len(classes.classes) == 1), scope=scope)


@xb.claim(
    "hadamard-rotation",
    r"At the angles $\pm\pi/2 \pm \pi/4$, $\sqrt 2 R_\theta = H \cdot (\pm 1 \oplus \pm 1)$.",
    place="Section 3, first paragraph",
    method="Exhaustion of the four angles and the four sign matrices.",
    expected="refuted",
)
def hadamard_rotation(n: int) -> xb.Finding:
    # Column signs keep the product of the two entries of each column.
    xb.show(sp.sqrt(2) * rotation(ANGLES[1]), r"\sqrt 2 R_{3\pi/4}")
    return xb.for_all(ANGLES, lambda a: any(sp.sqrt(2) * rotation(a) == H * D for D in SIGNS), "the four angles")


@xb.claim(
    "hadamard-rotation-corrected",
    r"At those angles $\sqrt 2 R_\theta = D_1 H D_2$, with signs on both sides.",
    place="Section 3, first paragraph",
    method="Exhaustion of the four angles and the pairs of sign matrices.",
)
def hadamard_rotation_corrected(n: int) -> xb.Finding:
    # Search both sides.
    found = {a: [(D, E) for D, E in product(SIGNS, SIGNS) if sp.sqrt(2) * rotation(a) == D * H * E] for a in ANGLES}
    xb.show(found[ANGLES[1]][0], r"(D_1, D_2) \text{ at } 3\pi/4")
    return xb.for_all(ANGLES, lambda a: bool(found[a]), "the four angles")


@xb.claim(
    "hadamard-seed",
    r"$H = \sqrt 2\, B(\pi/4, \pi/4)$.",
    place="After Proposition 4",
    method="Both sides are built exactly.",
    expected="refuted",
)
def hadamard_seed(n: int) -> xb.Finding:
    # Two angles give order 4.
    B = sp.sqrt(2) * xb.butterfly(angles="pi/4,pi/4").to_sympy()
    xb.show(B, r"\sqrt 2 B(\pi/4, \pi/4)")
    return xb.holds(B == H, "those angles", f"the right side has order {B.rows}")


@xb.claim(
    "hadamard-seed-corrected",
    r"$H = \sqrt 2\, B(\pi/4)$.",
    place="After Proposition 4",
    method="Both sides are built exactly.",
)
def hadamard_seed_corrected(n: int) -> xb.Finding:
    # One angle gives order 2.
    B = xb.butterfly(angles="pi/4")
    xb.show(B, r"B(\pi/4)")
    return xb.identity(sp.sqrt(2) * B.to_sympy(), H, "that angle")
