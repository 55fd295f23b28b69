"""Displays with each row in a frame of its own: those of Sage, PARI and Maxima, and SymPy's pretty print."""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from exactbfly.errors import InputError, excerpt
from exactbfly.formats.base import Line
from exactbfly.formats.cells import Cells, Row
from exactbfly.formats.document import Body
from exactbfly.formats.literals import brackets, dialects
from exactbfly.formats.literals.tokens import Group, tree
from exactbfly.formats.surroundings import tokens_of

_FRAMED = re.compile(r"\s*(?:\[[^\[\];]*\],?|[⎡⎢⎣⎛⎜⎝].*[⎤⎥⎦⎞⎟⎠])\s*")
_TITLE = re.compile(r"[A-Za-z ]{2,}|.*\b[A-Za-z]{2,} +[A-Za-z]+ .*|[0-9]+ ?[x×] ?[0-9]+|,[0-9]+|[0-9]+,")
_COLUMN = re.compile(r"\S+(?: \S+)*")  # columns are parted by two spaces or more


def is_framed_row(text: str, symbols: tuple[str, ...]) -> bool:
    if not _FRAMED.fullmatch(text):
        return False
    inside = _inside(text).strip()
    return not inside or not _TITLE.fullmatch(inside) or set(inside.split()) <= {*symbols, "pi"}


def _inside(text: str) -> str:
    """With spaces for the frame, so that the columns stay where they are."""
    return re.sub(r"[\[⎡⎢⎣⎛⎜⎝]", " ", text.rstrip().removesuffix(",")[:-1], count=1)


def framed_body(lines: list[Line], cells: Cells) -> Body:
    body = Body.of_table("rows in brackets", lines[0].number, partial(_load, lines, cells))
    body.prompted = lines[0].prompted
    return body


def _load(lines: list[Line], cells: Cells) -> np.ndarray:
    inner = [Line(line.number, _inside(line.text)) for line in lines]
    if lines[0].text.lstrip()[0] != "[" or not all(line.text.strip() for line in inner):
        return cells.grid([_drawn_row(band) for band in _bands(inner)])
    return cells.grid([_row(line) for line in inner])


def _row(line: Line) -> Row:
    (group,) = (item for item in tree(tokens_of([Line(line.number, f"[{line.text}]")])) if isinstance(item, Group))
    return line.number, brackets.spaced_row(group.items, dialects.BARE)


def _bands(lines: list[Line]) -> Iterator[list[Line]]:
    """Where entries may be drawn on several lines, empty frames part the rows."""
    band: list[Line] = []
    for line in [*lines, Line(0, "")]:
        if line.text.strip():
            band.append(line)
        elif band:
            yield band
            band = []


def _drawn_row(band: list[Line]) -> Row:
    """Each entry is on one line, or is a fraction with a bar. A raised power or a drawn root is refused."""
    if len(band) == 1:
        return _row(band[0])
    width = max(len(line.text) for line in band)
    padded = [line.text.ljust(width) for line in band]
    shadow = "".join("x" if "".join(column).strip() else " " for column in zip(*padded))
    entries = []
    for column in _COLUMN.finditer(shadow):
        parts = [part for text in padded if (part := text[column.start() : column.end()].strip())]
        if len(parts) == 3 and (bar := re.fullmatch(r"(- )?(?:─+|-+)", parts[1])):
            entries.append(f"{bar[1] or ''}({parts[0]})/({parts[2]})".replace("- (", "-(", 1))
        elif len(parts) == 1:
            entries.append(parts[0])
        else:
            raise InputError(
                f"line {band[0].number}: the entry {excerpt(' '.join(parts))} is drawn on several lines, "
                "and only a fraction is read so"
            )
    return band[0].number, entries
