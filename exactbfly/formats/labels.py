"""A table's header and index column. Where numbers could be labels or entries, the user is asked."""

import re

from exactbfly.formats.base import Advice, Options, Refusal
from exactbfly.formats.cells import Row
from exactbfly.formats.splitting import is_entry, may_be_complex, may_be_names

_GENERATED = re.compile(r"[VX][0-9]+|\[,[0-9]+\]")  # column names that R makes up
_INDEX_NAMES = ("", "index", "idx", "id", "row", "unnamed: 0", "#")


def _counts(cells: list[str], *starts: int) -> bool:
    return any(cells == [str(k) for k in range(start, start + len(cells))] for start in starts)


def first_row_is_header(rows: list[Row], delimiter: str, options: Options) -> bool:
    """A header that could be entries: the size of the matrix, numbers of columns, or formulas in i and j."""
    (number, first), m, n = rows[0], len(rows) - 1, len(rows[1][1])
    is_size = first == [str(m), str(n)] or (m == n and first == [str(m)])
    if is_size and len(first) != n:
        return True
    if not first[0] and _counts(first[1:], 0, 1):  # above an index column
        return True
    if len(first) == n - 1 > 1 and _counts(first, 0) and _counts([row[0] for _, row in rows[1:]], 0):
        return True
    is_numbering = len(first) == n and _counts(first, 0) and delimiter != " "
    is_square_as_it_stands = n == m + 1
    if may_be_names(first) and m == n:
        return True
    has_a_corner = may_be_complex(first[0]) and n > 2 and _counts(first[1:], 0, 1)
    if has_a_corner and _counts([row[0] for _, row in rows[1:]], 0, 1) and options.header is None:
        raise Refusal(
            f"line {number} and the first column may be entries, or number the columns and rows",
            Advice("to skip them, pass --header --index", {"header": True, "index": True}),
            Advice("to keep them, pass --no-header", {"header": False}),
        )
    if (is_size or is_numbering) and n > 1 and not is_square_as_it_stands and options.header is None:
        what = "the size" if is_size else "the numbers of the columns"
        raise Refusal(
            f"line {number} may be a row or {what}",
            Advice("to skip it, pass --header", {"header": True}),
            Advice("to keep it, pass --no-header", {"header": False}),
        )
    return False


def first_column_is_index(header: list[str] | None, rows: list[Row], delimiter: str, symbols: tuple[str, ...]) -> bool:
    column, width = [row[0] for _, row in rows], len(rows[0][1])
    if width < 2:
        return False
    is_names = all(cell and not is_entry(cell, symbols) for cell in column)
    is_counting = _counts(column, 0, 1)
    corner = header[0].lower() if header and len(header) == width else None  # the name of the first column
    if corner is not None and (is_names or corner == "" or (is_counting and corner in _INDEX_NAMES)):
        return True
    if header and len(header) == width - 1 and (is_names or is_counting):
        is_generated = _counts(header, 0) or all(map(_GENERATED.fullmatch, header))
        if is_names or is_generated or (delimiter != " " and len(header) > 1):
            return True
    elif not (is_counting and _counting_is_suspect(header, rows)):
        return False
    raise Refusal(
        "the first column counts the rows, and may be an index",
        Advice("to drop it, pass --index", {"index": True}),
        Advice("to keep it, pass --no-index", {"index": False}),
    )


def _counting_is_suspect(header: list[str] | None, rows: list[Row]) -> bool:
    """It is, beside columns of decimals, or where the table would be square without it."""
    if len(rows) < 2:
        return False
    if all("." in cell for _, row in rows for cell in row[1:]):
        return True
    starts_as_pandas = rows[0][1][0] == "0" and len(rows) > 2
    return len(rows[0][1]) == len(rows) + 1 and (bool(header) or starts_as_pandas)
