"""What consoles do to a table of numbers: dots for zeros, blocks of columns, and fields that touch."""

import re

from exactbfly.errors import InputError, excerpt
from exactbfly.formats.base import Line
from exactbfly.formats.cells import Row
from exactbfly.formats.document import Document

_DOTTED = re.compile(r"\s*([0-9]{1,9}) ?[×x] ?[0-9]+ (?:.*:|sparse Matrix of class.*)\s*")
_DOT = re.compile(r"(?<!\S)[⋅·.](?!\S)")
_COLUMNS = re.compile(r"\s*Columns? ([0-9]{1,9})(?: (?:through|and|to) ([0-9]{1,9}))?:?\s*")
_R_COLUMNS = re.compile(r"\s*\[,([0-9]{1,9})\](?:.*\[,([0-9]{1,9})\])?\s*")
_DIGITS_AS_ZEROS = str.maketrans("123456789+D", "000000000-E")
# The shapes of Fortran's output: two fields of one format, and an exponent of three digits that displaces its E.
_TOUCHING = re.compile(r"-?0*(\.0+(?:[Ee]-0+)?)(?:-0*\1)+|-?0?\.0+-000")


def refuse_touching_fields(line: Line) -> None:
    """In fields of fixed width, ``1.0-2.0`` is two numbers, and would pass for their difference."""
    shapes = line.text.translate(_DIGITS_AS_ZEROS)
    if "0-" not in shapes:
        return
    for cell, shape in zip(line.text.split(), shapes.split()):
        if _TOUCHING.fullmatch(shape):
            raise InputError(
                f"line {line.number}: {excerpt(cell)} may be a formula, "
                "or output of fixed width that lost a space or an E"
            )


def with_zeros_for_dots(document: Document) -> Document:
    """Below the size line of Julia or R, a lone dot is a zero that the matrix's structure implies."""
    result: Document = []
    rows_left = 0
    for part in document:
        if isinstance(part, Line) and rows_left:
            part, rows_left = part._replace(text=_DOT.sub("0", part.text)), rows_left - 1
        elif isinstance(part, Line) and (size := _DOTTED.fullmatch(part.text[:500])):
            rows_left = int(size[1]) + 1  # R may put the names of the columns first
        result.append(part)
    return result


def column_range(text: str) -> range | None:
    """The columns, from 1, that a heading of MATLAB, Octave or R announces."""
    match = _COLUMNS.fullmatch(text) or _R_COLUMNS.fullmatch(text)
    return range(int(match[1]), int(match[2] or match[1]) + 1) if match else None


def side_by_side(blocks: list[tuple[Line, list[Row]]]) -> list[Row]:
    """Join blocks of columns, each under its heading."""
    joined: list[Row] = [(number, []) for number, _ in blocks[0][1]]
    for heading, rows in blocks:
        columns = column_range(heading.text) or range(0)
        if columns.start != len(joined[0][1]) + 1:
            raise InputError(f"{heading.quoted()}: the columns before these are missing")
        if len(rows) != len(joined):
            raise InputError(f"{heading.quoted()} has {len(rows)} rows, and the first block has {len(joined)}")
        for (_, whole), (number, entries) in zip(joined, rows):
            if "[" in heading.text and re.fullmatch(r"\[[0-9]+,\]|[A-Za-z].*", entries[0]):  # R's name of the row
                entries = entries[1:]
            if len(entries) != len(columns):
                raise InputError(f"line {number} has {len(entries)} entries, and {heading.quoted()} has {len(columns)}")
            whole += entries
    return joined
