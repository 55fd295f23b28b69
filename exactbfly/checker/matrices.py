"""The claim's matrix: its entries, or a butterfly as docs/definitions.md defines it."""

from collections.abc import Iterator

from flint import fmpq

from .basics import Json, listed, need
from .formulas import Formulas
from .functions import HALF
from .quotients import Number, Quotient, Ring
from .syntax import parse

Rows = list[list[Number]]
Rotation = tuple[Number, Number]  # a cosine and a sine


def read_matrix(formulas: Formulas, spec: Json) -> Rows:
    """The matrix, or for a simple butterfly a multiple of it by a scalar that is nowhere zero.

    Pivots, ties, growth and ratios of pivots do not depend on such a scalar.
    """
    if set(spec) == {"entries"}:
        return read_entries(formulas, spec)
    family = spec["family"]
    need(family in ("simple", "scalar", "simple-diagonal", "diagonal"), "an unknown butterfly")
    need(set(spec) - {"family"} in ({"tan"}, {"half_tan"}, {"angles"}), "an unknown butterfly")
    (kind,) = set(spec) - {"family"}
    n = _depth(family, len(listed(spec[kind])))
    formulas.ring.budget.allow("order", 2**n, "the matrix")
    rotation = _rotation_up_to_scale if family == "simple" else _rotation
    numbers = _of_one_kind(formulas.ring, [x for text in spec[kind] for x in rotation(formulas, kind, text)])
    return _butterfly(family, n, zip(numbers[0::2], numbers[1::2]))


def read_entries(formulas: Formulas, spec: Json) -> Rows:
    need(set(spec) == {"entries"}, "the claim must list its entries")
    rows = [listed(row) for row in listed(spec["entries"])]
    need(rows and rows[0] and all(len(row) == len(rows[0]) for row in rows), "a bad shape")
    formulas.ring.budget.allow("order", max(len(rows), len(rows[0])), "the matrix")
    texts = list(dict.fromkeys(text for row in rows for text in row))
    values = dict(zip(texts, _of_one_kind(formulas.ring, [formulas.read(text) for text in texts])))
    return [[values[text] for text in row] for row in rows]


def _of_one_kind(ring: Ring, numbers: list[Number]) -> list[Number]:
    """The same values. If one is a quotient, all are made formal, so that common factors in α still cancel."""
    if any(isinstance(x, Quotient) for x in numbers):
        return [ring.formal(x) for x in numbers]
    return numbers


def _depth(family: str, angle_count: int) -> int:
    """The n for which the family's butterfly of order 2^n has that many angles."""

    def angles(n: int) -> int:
        if family == "simple":
            return n
        return n * 2 ** (n - 1) if family == "diagonal" else 2**n - 1

    n = 1
    while angles(n) < angle_count:
        n += 1
    need(angles(n) == angle_count, "the number of angles is wrong")
    return n


def _rotation(formulas: Formulas, kind: str, text: str) -> Rotation:
    """The divisors here are at least 1. A tangent stands for the angle with a positive cosine."""
    if kind == "angles":
        q, r = formulas.angle(parse(text))
        cosine, sine = formulas.functions.cos(q, r), formulas.functions.sin(q, r)
    else:
        x = formulas.read(text)
        norm = formulas.ring.simplified(1 + x * x)
        if kind == "tan":
            secant = formulas.functions.root(norm, 2)
            cosine, sine = fmpq(1) / secant, x / secant
        else:
            cosine, sine = (1 - x * x) / norm, 2 * x / norm
    return formulas.ring.simplified(cosine), formulas.ring.simplified(sine)


def _rotation_up_to_scale(formulas: Formulas, kind: str, text: str) -> Rotation:
    """The cosine and the sine times a factor that is nowhere zero.

    A simple butterfly is a Kronecker product of rotations, so such a factor only scales the whole of it.
    """
    if kind == "angles":
        q, r = formulas.angle(parse(text))
        if (q - HALF).q == 1 and formulas.compare.vanishes(r):  # the cosine is 0, and the sine is ±1
            return fmpq(0), fmpq(1)
        return fmpq(1), formulas.functions.tan(q, r)
    x = formulas.read(text)
    if kind == "tan":
        return fmpq(1), x
    return 1 - x * x, 2 * x


def _butterfly(family: str, n: int, rotations: Iterator[Rotation]) -> Rows:
    """Join blocks in pairs, n times. The angles come innermost level first, and from top to bottom in a level."""
    blocks: list[Rows] = [[[fmpq(1)]]] * 2**n
    for _ in range(n):
        if family in ("simple", "simple-diagonal"):  # all the blocks of a level are one
            blocks = [_joined(family, blocks[0], blocks[0], rotations)] * (len(blocks) // 2)
        else:
            blocks = [_joined(family, A1, A2, rotations) for A1, A2 in zip(blocks[0::2], blocks[1::2])]
    return blocks[0]


def _joined(family: str, A1: Rows, A2: Rows, rotations: Iterator[Rotation]) -> Rows:
    """[[C A1, S A2], [-S A1, C A2]]."""
    if family in ("diagonal", "simple-diagonal"):
        diagonals = [next(rotations) for _ in A1]
    else:
        diagonals = [next(rotations)] * len(A1)
    top, bottom = [], []
    for (c, s), row1, row2 in zip(diagonals, A1, A2):
        minus_s = -s
        top.append([c * x for x in row1] + [s * x for x in row2])
        bottom.append([minus_s * x for x in row1] + [c * x for x in row2])
    return top + bottom
