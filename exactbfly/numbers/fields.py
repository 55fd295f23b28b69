"""The protocol that elimination needs from a number system, and the rationals."""

from collections.abc import Hashable, Sequence
from typing import Any, Protocol, TypeAlias

from flint import arb, fmpq

from exactbfly.numbers.expression import ONE, ZERO, Expr

# Elements support + - * / and unary minus. bool(x) is False only for a zero, and is used only to skip work.
Element: TypeAlias = Any


class Field(Protocol):
    """All that the plain engine asks of a number system."""

    zero: Element

    def largest(self, values: Sequence[Element]) -> list[int]:
        """The rising indices of the values of greatest magnitude; none if all are zero."""

    def peaks(self, values: Sequence[Element]) -> list[Element]:
        """Values among which the greatest magnitude is found: one, unless there are symbols."""


class ExactField:
    """An ordered field with exact signs. Any method may raise Undecided; none may guess."""

    zero: Element
    one: Element
    symbolic = False

    def sign(self, x: Element) -> int:
        raise NotImplementedError

    def key(self, x: Element) -> Hashable:
        """Equal keys imply equal values."""
        raise NotImplementedError

    def ball(self, x: Element) -> arb:
        """An enclosure at the working precision."""
        raise NotImplementedError

    def expression(self, x: Element) -> Expr:
        raise NotImplementedError

    def compare(self, x: Element, y: Element) -> int:
        """The sign of |x| - |y|, which is that of x² - y² = (x - y)(x + y)."""
        return self.sign(x - y) * self.sign(x + y)

    def magnitude(self, x: Element) -> Element:
        return -x if self.sign(x) < 0 else x

    def magnitude_expression(self, x: Element) -> Expr:
        return self.expression(self.magnitude(x))

    def largest(self, values: Sequence[Element]) -> list[int]:
        best, tied = self.zero, []
        for index, x in enumerate(values):
            if not x:
                continue
            order = self.compare(x, best)
            if order > 0:
                best, tied = x, [index]
            elif order == 0 and tied:  # with nothing tied yet, best is zero, and so is x
                tied.append(index)
        return tied

    def peaks(self, values: Sequence[Element]) -> list[Element]:
        return [values[k] for k in self.largest(values)[:1]]

    def dominates(self, x: Element, y: Element) -> bool:
        """Whether |x| >= |y| is proved."""
        return self.compare(x, y) >= 0


class Rationals(ExactField):
    zero, one = ZERO, ONE

    def sign(self, x: fmpq) -> int:
        if x > 0:
            return 1
        if x < 0:
            return -1
        return 0

    def key(self, x: fmpq) -> Hashable:
        return str(x)  # hashing an fmpq is slower

    def ball(self, x: fmpq) -> arb:
        return arb(x)

    def expression(self, x: fmpq) -> Expr:
        return x

    def largest(self, values: Sequence[fmpq]) -> list[int]:
        sizes = list(map(abs, values))
        best = max(sizes, default=ZERO)
        return [k for k, size in enumerate(sizes) if size == best] if best else []


QQ = Rationals()
