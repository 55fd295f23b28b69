"""What consoles do to a table of numbers: dots for zeros, blocks of columns, and fields that touch."""

import re

from exactbfly.errors import InputError, excerpt
from exactbfly.formats.base import Advice, Line, Refusal
from exactbfly.formats.cells import Row
from exactbfly.formats.document import Document
from exactbfly.formats.triplets import AS_TRIPLETS
from exactbfly.numbers.parser import PARTED_EXPONENT

_DOTTED = re.compile(r"\s*([0-9]{1,9}) ?[×x] ?[0-9]+ (?:.*:|sparse Matrix of class.*)\s*")
_DOT = re.compile(r"(?<!\S)[⋅·.](?!\S)")
_COLUMNS = re.compile(r"\s*Columns? ([0-9]{1,9})(?: (?:through|and|to) ([0-9]{1,9}))?:?\s*")
_R_COLUMNS = re.compile(r"\s*\[,([0-9]{1,9})\](?:.*\[,([0-9]{1,9})\])?\s*")
_FRAME = re.compile(r"\+[-=+]*[-=][-=+]*\+")
_NUMBER = r"[-+]?[0-9.][-+0-9./eE]*+"
_IN_ROUND_BRACKETS = re.compile(rf"\s*\(\s*{_NUMBER}(?:(?:,\s*|\s+){_NUMBER})+\s*\),?(?:\s*$|\s+[-+(0-9]|\()")
_SAMPLE = 50  # lines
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


def refuse_a_parted_number(line: Line) -> None:
    """Nobody writes a + before an entry of its own, but a program may pad between the parts of one."""
    if "+" in line.text and (match := re.search(r"(?<!\S)-?[0-9.]+ +\+[0-9.]+(?:im|[ij])\b", line.text)):
        raise InputError(f"line {line.number}: {excerpt(match[0])} may be one number or two: drop the space or the +")
    if " E" in line.text and (match := PARTED_EXPONENT.search(line.text)):
        raise InputError(f"line {line.number}: {excerpt(match[0])} may be one number from PARI: drop the space")


def is_boxed(document: Document) -> bool:
    """Whether rows between bars stand under a frame such as +---+---+."""
    texts = [part.text.strip() for part in document[:_SAMPLE] if isinstance(part, Line)]
    return any(_FRAME.fullmatch(first) and second.startswith("|") for first, second in zip(texts, texts[1:]))


def refuse_other_layouts(document: Document) -> None:
    """Those that would fail as a table, for a cause that is beside the point."""
    lines = [part for part in document if isinstance(part, Line)]
    if is_boxed(document):
        frames = tuple(line.number for line in lines if _FRAME.fullmatch(line.text.strip()))
        advice = Advice("delete the lines of the frame, and any row of headings", {"deleted": frames})
        raise Refusal(f"line {frames[0]}: a frame of +---+ is not read, since it may part headings or blocks", advice)
    rows = [line for line in lines[:_SAMPLE] if _IN_ROUND_BRACKETS.match(line.text)]
    if rows and len(lines) == len(document):
        cause = "numbers in round brackets may be a row, a complex number or the place of an entry"
        if re.fullmatch(r"\s*\([^()]*\),?\s*", rows[0].text):
            cause += ": for a row, write square brackets, or none"
        raise Refusal(f"{rows[0].quoted()}: {cause}", AS_TRIPLETS)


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
