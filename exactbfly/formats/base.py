"""What the readers share."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from exactbfly.errors import InputError, excerpt, one_of
from exactbfly.matrices.matrix import check_shape, objects
from exactbfly.numbers import expression as ex
from exactbfly.numbers.expression import Expr, Node
from exactbfly.numbers.parser import parse
from exactbfly.runtime import current_limits, how_to_raise

FORMATS = ("text", "literal", "signs", "hex", "mtx", "octave")
Line = tuple[int, str]  # its number in the file, and its text


@dataclass(frozen=True)
class Options:
    """The flags that settle what a file leaves ambiguous. None means: detect it."""

    format: str | None = None
    binary64: bool = False
    decimal: str | None = None
    header: bool | None = None
    index: bool | None = None
    symbols: tuple[str, ...] = ()
    hadamard: bool = False

    def __post_init__(self) -> None:
        one_of("format", self.format or "text", FORMATS)
        one_of("decimal mark", self.decimal or "point", ("point", "comma"))


@dataclass
class Found:
    """One matrix of a file. ``load`` reads its entries, so that the others cost nothing."""

    name: str
    format: str
    load: Callable[[], np.ndarray]
    notes: list[str] = field(default_factory=list)


class Cells:
    """Parses each distinct text once, and holds the numbers that result in proportion to the file."""

    def __init__(self, options: Options, size: int) -> None:
        self.options = options
        self.known: dict[str, Expr] = {}
        self.budget = 1000 * size + 100 * current_limits().digits  # bits: 1e99999 is short, and its value long

    def value(self, text: str) -> Expr:
        result = self.known.get(text)
        if result is None:
            if text[:1] == "(" and re.fullmatch(r"\([0-9., ]+\)", text):
                raise InputError(f"{excerpt(text)} may be a negative number in accountants' style: write its sign")
            result = parse(text, self.options.binary64)
            parts = [arg for node in ex.walk(result) for arg in node.args] if isinstance(result, Node) else [result]
            self.budget -= sum(x.height_bits() for x in parts if not isinstance(x, Node | str))
            if self.budget < 0:
                raise InputError(
                    f"the entries together are far longer than the file, and exceed {how_to_raise('digits')}"
                )
            for name in ex.symbols_of([result]) if isinstance(result, Node) else ():
                if name not in self.options.symbols:
                    raise InputError(f"{excerpt(name)} is not a number; if it is a symbol, give its range with --where")
            self.known[text] = result
        return result

    def grid(self, rows: list[tuple[int, list[str]]]) -> np.ndarray:
        """Rows of texts, each with its line number, as a matrix."""
        check_shape(len(rows), len(rows[0][1]) if rows else 0)
        first, width = rows[0][0], len(rows[0][1])
        result = np.empty((len(rows), width), dtype=object)
        for i, (number, texts) in enumerate(rows):
            if len(texts) != width:
                raise InputError(
                    f"line {number}: row {i + 1} has {len(texts)} entries, and the row on line {first} has {width}"
                )
            values = []
            for j, text in enumerate(texts):
                try:
                    values.append(self.value(text))
                except InputError as error:
                    raise InputError(f"line {number}, entry {j + 1}: {error if text else 'it is empty'}") from None
            result[i] = objects(values)
        return result

    def decimals_note(self) -> str:
        if any("." in text or "e" in text.lower().replace("sec", "") or "D" in text for text in self.known):
            return "decimals taken as the nearest doubles" if self.options.binary64 else "decimals taken as exact"
        return "no decimals"


def skipped_note(numbers: list[int]) -> list[str]:
    shown = ", ".join(map(str, sorted(numbers)[:8])) + ", ..." * (len(numbers) > 8)
    return [f"skipped line{'s' * (len(numbers) > 1)} {shown}"] if numbers else []


def whole_number(text: str, what: str, line: Any) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise InputError(f"line {line}: {what} must be a whole number, and {excerpt(text)} is not")
    return int(text)
