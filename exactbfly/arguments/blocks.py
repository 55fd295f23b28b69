"""The blocks of an elimination with no swap: each is computed exactly, displayed if it fits, and checked."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from typing import Any

import sympy as sp

from exactbfly.arguments import formulas
from exactbfly.arguments.formulas import Formula, array, code, tex, width
from exactbfly.arguments.page import Page, Unchecked
from exactbfly.arguments.subject import PAGE_WIDTH, fits
from exactbfly.deadlines import look
from exactbfly.lemmas.identities import identity
from exactbfly.matrices.arrays import map_distinct
from exactbfly.matrices.matrix import Matrix
from exactbfly.numbers import display
from exactbfly.numbers import expression as ex
from exactbfly.numbers.convert import to_expr, to_sympy
from exactbfly.numbers.fields import QQ, rational_in
from exactbfly.pivot_rules import Position, pivot_rule

LARGEST_WORKED = 32  # the order beyond which no block is worked
_LARGEST_DISPLAYED = 16
_LONGEST_FORMULA = 1500  # characters of an entry, in a cell
_LONGEST_NUMBER, _DIGITS = 45, 5  # characters of a constant that is printed exactly; digits of one that is not


class Blocks:
    """Block k + 1 is ``rows``, in the scale of the matrix's entries. A position is 0-based, within the block.

    Numbers are elements of the matrix's field. ``origin`` checks that the first block is what the reader was told.
    """

    def __init__(self, matrix: Matrix, origin: str) -> None:
        self.matrix, self.origin, self.field, self.k = matrix, origin, matrix.field, 0
        self.rows: list[list[Any]] = matrix.entries.tolist()
        self.where = ""  # what ``equal`` needs beside the two sides
        self._last_step = "step({})"
        self.scales: list[tuple[Any, str]] = []  # under scaled pivoting: a largest entry of each row, and its code

    @property
    def name(self) -> str:
        return f"S{self.k + 1}"

    @property
    def symbol(self) -> str:
        return f"S_{{{self.k + 1}}}"

    def __getitem__(self, position: Position) -> Any:
        return self.rows[position[0]][position[1]]

    def positions(self) -> list[Position]:
        return [(i, j) for i in range(len(self.rows)) for j in range(len(self.rows[0]))]

    def rivals(self, pivot: str) -> list[Position]:
        return sorted(set(pivot_rule(pivot).rivals(0, len(self.rows), len(self.rows[0]))) - {(0, 0)})

    def measured(self, position: Position, pivot: str) -> tuple[Any, str]:
        """An entry, or under abs1 that magnitude of it; and its code."""
        x, own = self[position], self.entry_code(position)
        return (self.abs1(x), f"abs1({own})") if pivot_rule(pivot).by_abs1 and self.matrix.is_complex else (x, own)

    def weighed(self, position: Position, pivot: str) -> tuple[Any, str]:
        """An entry as it competes with the pivot, and its code."""
        rule, (x, own) = pivot_rule(pivot), self.measured(position, pivot)
        if position[0] == 0 or not rule.is_weighted:
            return x, own
        if rule.threshold is not None:
            return self.times(x, self.rational(rule.threshold)), f"({code(sp.Rational(rule.threshold))} * {own})"
        (top, top_code), (scale, scale_code) = self.scales[self.k], self.scales[self.k + position[0]]
        return self.times(x, top / scale), f"({own} * {top_code} / {scale_code})"

    def abs1(self, x: Any) -> Any:
        """Its code is never negative, and so neither is this."""
        real, measured = self.field.real, self.field.abs1(x)
        return -measured if real.sign(self.field.real_part(measured)) < 0 else measured

    def squared(self, own: str) -> str:
        """Code for the square of a magnitude."""
        return f"norm({own})" if self.matrix.is_complex else f"{own}**2"

    def excess(self, x: Any, y: Any) -> Formula:
        return to_sympy(ex.closed(self.field.excess(x, y)))

    def times(self, x: Any, y: Any) -> Any:
        return x * y

    def rational(self, q: Fraction) -> Any:
        return rational_in(self.field.one, q)

    def entry_code(self, position: Position) -> str:
        return f"{self.name}[{position[0]}, {position[1]}]"

    def place(self, position: Position) -> str:
        return f"$({position[0] + 1}, {position[1] + 1})$"

    def is_zero(self, position: Position) -> bool:
        return not self[position] or self.field.equals_zero(self[position])

    def advance(self) -> None:
        """A zero pivot, which stands over a zero column, eliminates nothing."""
        top, *others = self.rows
        if self.is_zero((0, 0)):
            self.rows, self._last_step = [row[1:] for row in others], "{}[1:, 1:]"
        else:
            self.rows, self._last_step = [self._reduced(row, top) for row in others], "step({})"
        self.k += 1

    def _reduced(self, row: list[Any], top: list[Any]) -> list[Any]:
        look()
        multiplier = row[0] / top[0]
        return [x - multiplier * y for x, y in zip(row[1:], top[1:])]

    def formula(self, x: Any) -> Formula:
        value = ex.closed(self.field.expression(x))
        if self.field is not QQ and len(ex.text(value)) > _LONGEST_FORMULA:
            raise Unchecked("its entries are too long to print")
        return to_sympy(value)

    def sympy(self) -> sp.Matrix:
        return sp.Matrix([[self.formula(x) for x in row] for row in self.rows])

    def needs_names(self) -> bool:
        block = self.sympy()
        return max(block.shape) <= _LARGEST_DISPLAYED and _exact_display(block, {}) is None

    def show(self, page: Page, marks: Mapping[Position, str], names: Mapping[Formula, str] | None = None) -> None:
        """``marks`` are LaTeX commands for some entries. ``names`` may stand for entries that would not fit."""
        block, sentence = self.sympy(), "The block is" if self.k == 0 else "What is left is"
        exact = _exact_display(block, marks)
        if self.k == 0 and len(marks) == 1 and page.has_displayed(f"A = {tex(block)}."):
            page.say("The first block $S_1$ is $A$ itself.")
        elif exact:
            page.say(sentence)
            page.display(f"{self.symbol} = {exact}.")
        elif cells := _rounded_cells(block):
            page.say(f"{sentence}, to {_DIGITS} digits,")
            page.display(rf"{self.symbol} \approx {_marked(cells, marks)}.")
        elif names and (cells := _named_cells(block, names)):
            page.say(f"{sentence}, with the names of the table below,")
            page.display(f"{self.symbol} = {_marked(cells, marks)}.")
        else:
            page.say(rf"The block ${self.symbol}$ is ${block.rows} \times {block.cols}$, and too large to print.")
        before = self._last_step.format(f"S{self.k}")
        if self.k == 0:
            page.check(f"S1 = {code(block)}" if exact or self.field is not QQ else self._first_from_A(), self.origin)
        elif exact or (self.field is not QQ and self.matrix.region is None):
            page.check(f"{self.name} = {code(block)}\nassert equal({self.name}, {before}{self.where})")
        else:
            page.check(f"{self.name} = {before}")

    def _first_from_A(self) -> str:
        scale = to_sympy(self.matrix.scale)
        return "S1 = A.to_sympy()" if scale == 1 else f"S1 = (A / ({code(scale)})).to_sympy()"


class FormulaBlocks(Blocks):
    """On a region the entries are SymPy's formulas, so that they keep the user's own functions."""

    def __init__(self, matrix: Matrix, origin: str) -> None:
        super().__init__(matrix, origin)
        assert matrix.region is not None
        self._tidy, self._entry = cache(formulas.tidy), cache(self._eliminated)
        given = matrix.exprs() if matrix.scale == 1 else map_distinct(self.field.expression, matrix.entries)
        self.rows = map_distinct(lambda x: self._tidy(_in_parts(x)), given).tolist()
        has_equations = any(relation == "==" for _, relation, _ in matrix.region.conditions)
        if has_equations or not all(x.is_rational_function() for row in self.rows for x in row):
            self.where = ", region"

    def formula(self, x: Formula) -> Formula:
        return x

    def abs1(self, x: Formula) -> Formula:
        raise Unchecked("abs1 is worked only for numbers")

    def times(self, x: Formula, y: Formula) -> Formula:
        return self._tidy(x * y)

    def rational(self, q: Fraction) -> Formula:
        return sp.Rational(q)

    def is_zero(self, position: Position) -> bool:
        x = self[position]
        return x == 0 or identity(x, 0, where=str(self.matrix.region) if self.where else None).verdict == "proved"

    def _eliminated(self, x: Formula, left: Formula, above: Formula, pivot: Formula) -> Formula:
        look()
        value = x - left * above / pivot
        parts = formulas.real_and_imaginary(value) if value.has(sp.I) else [value]
        real, *imaginary = (formulas.with_fewer_squares(sp.cancel(part)) for part in parts)
        value = self._tidy(real + sp.I * sum(imaginary))
        if len(str(value)) > _LONGEST_FORMULA:
            raise Unchecked("its entries are too long to print")
        return value

    def _reduced(self, row: list[Formula], top: list[Formula]) -> list[Formula]:
        return [x if 0 in (row[0], y) else self._entry(x, row[0], y, top[0]) for x, y in zip(row[1:], top[1:])]


def _in_parts(x: ex.Expr) -> Formula:
    """With a cosine and a sine in place of a complex exponential."""
    real, imaginary = map(to_sympy, ex.parts(x))
    return real + sp.I * imaginary


def is_short(x: Formula) -> bool:
    is_huge = x.is_Rational and max(abs(x.p), x.q).bit_length() > 4 * _LONGEST_NUMBER
    return not is_huge and width(tex(x)) <= _LONGEST_NUMBER


def number(x: Formula) -> str:
    """In LaTeX: a formula or a short constant exactly, and a long constant by its leading digits."""
    return tex(x) if x.free_symbols or is_short(x) else rf"\approx {display.decimal_latex(to_expr(x), 2 * _DIGITS)}"


def _marked(cells: list[list[str]], marks: Mapping[Position, str]) -> str:
    return array(
        [[f"{marks[i, j]}{{{x}}}" if (i, j) in marks else x for j, x in enumerate(row)] for i, row in enumerate(cells)]
    )


def _common_factor(block: sp.Matrix) -> Formula:
    entries = [x for x in set(block) if x != 0]
    if len(block) == 1 or not entries:
        return sp.S.One
    shared = set.intersection(*(set(sp.Mul.make_args(x)) for x in entries))
    return sp.Mul(*(factor for factor in shared if factor.free_symbols))


def _exact_display(block: sp.Matrix, marks: Mapping[Position, str]) -> str | None:
    if max(block.shape) > _LARGEST_DISPLAYED or not all(x.free_symbols or is_short(x) for x in set(block)):
        return None
    common = _common_factor(block)
    outside = ""
    if common != 1:
        outside = f"({tex(common)})" if common.is_Add else tex(common)
    cells = [[tex(x if common == 1 else formulas.tidy(x / common)) for x in row] for row in block.tolist()]
    return f"{outside} {_marked(cells, marks)}".strip() if fits(cells, PAGE_WIDTH - width(outside)) else None


def _rounded_cells(block: sp.Matrix) -> list[list[str]] | None:
    if block.free_symbols or max(block.shape) > _LARGEST_DISPLAYED:
        return None
    cells = [[display.decimal_latex(to_expr(x), _DIGITS) for x in row] for row in block.tolist()]
    return cells if fits(cells) else None


def _named_cells(block: sp.Matrix, names: Mapping[Formula, str]) -> list[list[str]] | None:
    known = {sp.S.Zero: "0"} | {formulas.tidy(-x): f"-{name}" for x, name in names.items()} | dict(names)
    cells = [[known.get(x, tex(x)) for x in row] for row in block.tolist()]
    return cells if max(block.shape) <= _LARGEST_DISPLAYED and fits(cells) else None
