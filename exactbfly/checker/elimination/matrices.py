"""The claim's matrix: its entries, or a butterfly as docs/definitions.md defines it."""

from collections.abc import Iterator
from itertools import chain

from flint import fmpq

from ..basics import Json, listed, need
from ..numbers.comparisons import Rows
from ..numbers.complex import from_parts, parts
from ..numbers.formulas import Formulas
from ..numbers.functions import HALF, direction
from ..numbers.quotients import Number, Quotient, Ring
from ..numbers.signs import NEGATIVE, POSITIVE
from ..numbers.syntax import parse, rational

Rotation = tuple[Number, Number]  # a cosine and a sine


def read_matrix(formulas: Formulas, spec: Json, proof: Json) -> Rows:
    """The matrix, or a multiple of it by a scalar that is nowhere zero.

    Pivots, ties, growth and ratios of pivots do not depend on such a scalar.
    """
    if set(spec) == {"entries"}:
        return _scaled_entries(formulas, spec, proof["scales"]) if "scales" in proof else read_entries(formulas, spec)
    rotations = _rotations(formulas, spec)
    return _butterfly(spec["family"], _depth(spec["family"], len(rotations)), iter(rotations))


def shape_of(spec: Json) -> tuple[int, int]:
    if "entries" in spec:
        need(listed(spec["entries"]), "a bad shape")
        return len(spec["entries"]), len(listed(spec["entries"][0]))
    (kind,) = set(spec) - {"family"}
    order = 2 ** _depth(spec["family"], len(listed(spec[kind])))
    return order, order


def read_rotations(formulas: Formulas, spec: Json) -> list[Rotation]:
    """The factors of a simple butterfly, innermost first, each up to a scalar that is nowhere zero."""
    need(spec.get("family") == "simple", "the matrix is no simple butterfly")
    return _rotations(formulas, spec)


def _rotations(formulas: Formulas, spec: Json) -> list[Rotation]:
    family = spec["family"]
    need(family in ("simple", "scalar", "simple-diagonal", "diagonal"), "an unknown butterfly")
    need(set(spec) - {"family"} in ({"tan"}, {"half_tan"}, {"angles"}), "an unknown butterfly")
    (kind,) = set(spec) - {"family"}
    formulas.ring.budget.allow("order", 2 ** _depth(family, len(listed(spec[kind]))), "the matrix")
    rotation = _rotation_up_to_scale if family == "simple" else _rotation
    numbers = _of_one_kind(formulas.ring, [x for text in spec[kind] for x in rotation(formulas, kind, text)])
    return list(zip(numbers[0::2], numbers[1::2]))


def _texts(formulas: Formulas, spec: Json) -> list[list[str]]:
    need(set(spec) == {"entries"}, "the claim must list its entries")
    rows = [listed(row) for row in listed(spec["entries"])]
    need(rows and rows[0] and all(len(row) == len(rows[0]) for row in rows), "a bad shape")
    formulas.ring.budget.allow("order", max(len(rows), len(rows[0])), "the matrix")
    return rows


def read_entries(formulas: Formulas, spec: Json) -> Rows:
    rows = _texts(formulas, spec)
    texts = list(dict.fromkeys(chain.from_iterable(rows)))
    numbers = [formulas.entry(texts[k]) for k in formulas.ring.budget.steps(len(texts), "reading entries")]
    values = dict(zip(texts, _of_one_kind(formulas.ring, numbers)))
    return [list(map(values.__getitem__, row)) for row in rows]


def _scaled_entries(formulas: Formulas, spec: Json, scales: Json) -> Rows:
    """Write entry (i, j), which is √q·x, as √r_i · √(q/(r_i c_j))·x · √c_j. That is right for any positive r and c.

    With good ones the middle root is rational, and the outer ones merely multiply the entries of every block. If they
    are the same for all entries, they are a scalar, and are left out.
    """
    texts, root = _texts(formulas, spec), formulas.functions.root
    rows, cols = ([rational(text) for text in listed(scales[name])] for name in ("rows", "cols"))
    need((len(rows), len(cols)) == (len(texts), len(texts[0])) and min(rows + cols) > 0, "the scales are wrong")
    is_scalar = min(rows) == max(rows) and min(cols) == max(cols)
    split = {text: formulas.root_and_rest(parse(text)) for text in set(chain.from_iterable(texts))}
    A: Rows = []
    for r, line in zip(rows, texts):
        A.append([])
        for c, text in zip(cols, line):
            q, x = split[text]
            middle = formulas.ring.simplified(root(q / (r * c), 2) * x) if x else x
            A[-1].append(middle if is_scalar else formulas.ring.formal(middle) * root(r, 2) * root(c, 2))
    return A


def _of_one_kind(ring: Ring, numbers: list[Number]) -> list[Number]:
    """The same values. If one is a quotient, all are made formal, so that common factors in α still cancel."""
    if any(isinstance(part, Quotient) for x in numbers if not isinstance(x, fmpq) for part in parts(x)):
        return [from_parts(*map(ring.formal, parts(x))) for x in numbers]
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
        if not formulas.ring.is_constant(r):
            c, s = formulas.functions.cos(q, r), formulas.functions.sin(q, r)
            unit = next((x for x in (c, s) if formulas.compare.signs(x) in (POSITIVE, NEGATIVE)), fmpq(1))
            return c / unit, s / unit
        arcs, rest = formulas.functions.without_arcs(r)
        if arcs:
            (real, imaginary), (c, s) = direction(arcs), formulas.functions.constant_direction(q, rest)
            return real * c - imaginary * s, imaginary * c + real * s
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
