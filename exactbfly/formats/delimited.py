"""Rows of numbers, with the titles, headers and index columns that surround them.

A line is skipped only if it cannot be a damaged row, and every skip is reported.
"""

import re
from collections import Counter
from functools import partial

import numpy as np

from exactbfly.errors import InputError, excerpt
from exactbfly.formats.base import Cells, Found, Line, skipped_note
from exactbfly.formats.splitting import NAMES, Row, find_delimiter, settle_decimals, split_line
from exactbfly.numbers.parser import check_one_number

_MISSING = re.compile(r"[-+−]?(nan|na|n/a|<na>|inf|infinity|null|none|missing|∞)$|#", re.IGNORECASE)
_NUMERIC = re.compile(r"[-+−–－(\s]*(?:[.,]?\d|[√π]|(?:pi|Pi)\b|\w+[(\[][-0-9(]|[Iij]\*[0-9])")
_GENERATED = re.compile(r"[VX][0-9]+|\[,[0-9]+\]")  # column names that R makes up
_INDEX_NAMES = ("", "index", "idx", "id", "row", "unnamed: 0", "#")


def _is_entry(cell: str, symbols: tuple[str, ...]) -> bool:
    """Whether a cell is an entry, or an attempt at one."""
    return bool(_NUMERIC.match(cell) or _MISSING.match(cell)) or any(w in symbols for w in re.findall(r"\w+", cell))


def _counts(cells: list[str], *starts: int) -> bool:
    return any(cells == [str(k) for k in range(start, start + len(cells))] for start in starts)


def _is_text(row: list[str], width: int, symbols: tuple[str, ...], below_data: bool) -> bool:
    """Whether a line is a title, a header or a trailer, and cannot be a damaged row of ``width`` entries."""
    filled = [cell for cell in row if cell]
    entries = sum(_is_entry(cell, symbols) for cell in filled)
    if not entries and len(filled) == width > 1:  # names differ, and start as names do; a trailer is words
        named = all(re.match(r"[^\W\d]{2}" if below_data else r"[^-+?]", cell) for cell in filled)
        return (named and len(set(filled)) == width) or all(re.fullmatch(r"[-=:_]{3,}", cell) for cell in filled)
    if not entries or (entries == 1 < len(filled) and re.fullmatch(r"[0-9]+[×x][0-9]+", filled[0])):
        return True
    words = sum(len(re.findall(r"[^\W\d_]{3,}", c)) for c in filled if not _MISSING.match(c) and "(" not in c)
    if _is_entry(filled[0], symbols):
        return len(filled) != width and words > entries and not (len(row) == width and len(filled) > 1)
    return (len(filled) != width and (words > 1 or entries < max(width - 1, 2))) or words > entries + 1


def read_delimited(lines: list[Line], cells: Cells, comments: list[int]) -> list[Found]:
    options, skipped = cells.options, list(comments)
    if lines and (declared := re.fullmatch(r'"?sep=([;,\t|])"?', lines[0][1].strip(" "))):
        delimiter, lines, skipped = declared[1], lines[1:], [*skipped, lines[0][0]]
    else:
        delimiter = find_delimiter(lines, options)
    rows = [(n, row) for n, line in lines if any(row := split_line(n, line, delimiter))]
    widths = Counter(len(row) for _, row in rows if _is_entry(row[-1] or row[0], options.symbols))
    width = max(widths, key=lambda w: (widths[w], w), default=0)

    blocks: list[tuple[list[Row], list[Row]]] = [([], [])]  # the text above each run of rows, and the rows
    for number, row in rows:
        text = _is_text(row, width, options.symbols, bool(blocks[0][1])) or (
            options.header is True and number == rows[0][0]
        )
        if text and blocks[-1][1]:
            blocks.append(([], []))
        blocks[-1][0 if text else 1].append((number, row))
    skipped += [number for above, _ in blocks for number, _ in above]
    blocks = [block for block in blocks if block[1]]
    if not blocks:
        hint = f": line {rows[0][0]} starts with {excerpt(rows[0][1][0])}; symbols need --where" if rows else ""
        raise InputError(f"the file holds no row of numbers{hint}")
    if len(blocks) == 1 and options.format is None:
        groups = _squares(blocks[0][1], set(comments))
        blocks = [(blocks[0][0] if k == 0 else [], group) for k, group in enumerate(groups)]
    found = []
    for k, (above, body) in enumerate(blocks):
        notes: list[str] = []
        name = above[-1][1][0] if above and len(above[-1][1]) == 1 and len(blocks) > 1 else str(k + 1)
        load = partial(_load, above, body, delimiter, cells, list(skipped), notes)
        found.append(Found(name, f"text with {NAMES[delimiter]}", load, notes))
    return found


def _squares(rows: list[Row], comments: set[int]) -> list[list[Row]]:
    """Square groups of rows between blank lines are several matrices, not one tall one."""
    groups: list[list[Row]] = []
    for number, row in rows:
        if not groups or groups[-1][-1][0] + 1 != number:
            groups.append([])
        groups[-1].append((number, row))
    return groups if all(1 < len(group) == len(row) for group in groups for _, row in group) else [rows]


def _load(
    above: list[Row], rows: list[Row], delimiter: str, cells: Cells, skipped: list[int], notes: list[str]
) -> np.ndarray:
    options, header = cells.options, above[-1][1] if above else None
    for end in (-1, 0):  # a delimiter at the end, or the start, of every row
        while all(len(row) > 1 and not row[end] for _, row in rows):
            if header and header[end] and len(header) == len(rows[0][1]) and all(header):
                raise InputError(f"the column {excerpt(header[end])} has no entries")
            notes.append(f"dropped an empty {'last' if end else 'first'} column")
            rows = [(n, row[:-1] if end else row[1:]) for n, row in rows]
            header = header and (header if header[end] else header[:-1] if end else header[1:])
    if options.header is not False and len(rows) > 1 and _first_row_is_header(rows, delimiter, options.header):
        skipped.append(rows[0][0])
        header, rows = rows[0][1], rows[1:]
    if options.index or (options.index is None and _first_column_is_index(header, rows, delimiter, options.symbols)):
        rows = [(number, row[1:]) for number, row in rows]
        notes.append("dropped the index column")
    if len(rows) == 1 and delimiter == ";" and not options.decimal and re.search("[, ]", "".join(rows[0][1])):
        raise InputError("the semicolons may part rows or entries: put [ ] around rows, or pass --decimal")
    rows, commas = settle_decimals(rows, delimiter, options)
    for number, row in rows if delimiter != " " else ():
        for cell in row:
            if " " in cell:
                check_one_number(cell, f"line {number}: ")
    notes += skipped_note(skipped) + ["decimal commas"] * commas
    try:
        return cells.grid(rows)
    except InputError as error:
        if not above and re.match(rf"line {rows[0][0]}, .*is not a number", str(error)):
            raise InputError(f"{error}; if the line is a title, pass --header") from None
        raise


def _first_row_is_header(rows: list[Row], delimiter: str, settled: bool | None) -> bool:
    """A header of numbers: the size of the matrix, or the column numbers that pandas writes."""
    (number, first), m, n = rows[0], len(rows) - 1, len(rows[1][1])
    size = first in ([str(m), str(n)], [str(m)] * (m == n))
    if (size and len(first) != n) or (not first[0] and (_counts(first[1:], 0, 1) or first[1:] == [])):
        return True
    if len(first) == n - 1 > 1 and _counts(first, 0) and _counts([row[0] for _, row in rows[1:]], 0):
        return True
    numbers = len(first) == n and _counts(first, 0) and delimiter != " "
    if (size or numbers) and n not in (1, m + 1) and settled is None:  # a square table is the matrix
        raise InputError(
            f"line {number} may be a row or {'the size' if size else 'the numbers of the columns'}: "
            "say which with --header or --no-header"
        )
    return False


def _first_column_is_index(header: list[str] | None, rows: list[Row], delimiter: str, symbols: tuple[str, ...]) -> bool:
    column, width = [row[0] for _, row in rows], len(rows[0][1])
    labels, counting = not any(_is_entry(cell, symbols) or not cell for cell in column), _counts(column, 0, 1)
    if width < 2:
        return False
    if (
        header
        and len(header) == width
        and (header[0] == "" or (header[0].lower() in _INDEX_NAMES and counting) or labels)
    ):
        return True
    if header and len(header) == width - 1 and (labels or counting):
        generated = _counts(header, 0) or all(map(_GENERATED.fullmatch, header))
        if labels or generated or (delimiter != " " and len(header) > 1):
            return True
        doubt = True
    else:
        decimals = all("." in cell for _, row in rows for cell in row[1:])
        doubt = (
            counting
            and len(rows) > 1
            and (decimals or (width == len(rows) + 1 and (bool(header) or column[0] == "0" and len(rows) > 2)))
        )
    if doubt:
        raise InputError("the first column counts the rows, and may be an index: say which with --index or --no-index")
    return False
