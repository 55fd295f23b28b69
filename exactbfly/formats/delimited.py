"""Tables: rows of numbers between delimiters. The lines that are no rows are left for ``surroundings`` to judge."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from exactbfly.errors import InputError, excerpt
from exactbfly.formats import displays, labels, surroundings, triplets, words
from exactbfly.formats.base import Advice, Line, Options, placed
from exactbfly.formats.cells import ELISIONS, Cells, Row
from exactbfly.formats.document import Body, Document
from exactbfly.formats.literals.tokens import OPERATORS
from exactbfly.formats.splitting import (
    NAMES,
    Splitter,
    are_bare_units,
    is_entry,
    may_be_complex,
    may_be_names,
    settle_decimals,
)
from exactbfly.numbers.parser import check_one_number
from exactbfly.runtime import check_limit

_LABELS = 2  # rows or columns that may turn out to be a header, an index or empty
# A console's label, its size line, or MATLAB's scale factor.
_STARTS_A_DISPLAY = re.compile(r"\s*(?:\w+ =\s*$|(?:\w+ = )?[0-9]+×[0-9]+\b|[0-9.]+e[-+][0-9]+ +\*)")


@dataclass
class _Table:
    """``before`` is the line just above. ``blocks`` holds the later blocks of columns, each under its heading."""

    before: Line | None
    rows: list[Line]
    blocks: list[tuple[Line, list[Line]]] = field(default_factory=list)


def _may_be_a_row(cells: list[str], width: int, symbols: tuple[str, ...], below_data: bool) -> bool:
    """Whether a line is a row of ``width`` entries, or could be a damaged one. Such a line is never skipped."""
    filled = [cell for cell in cells if cell]
    numbers = sum(1 for cell in filled if is_entry(cell, symbols))
    word_count = sum(len(re.findall(r"[^\W\d_]{3,}", cell)) for cell in filled if _may_hold_words(cell))
    is_as_wide = len(filled) == width
    if re.fullmatch(r"\[[0-9]+,\]", filled[0]):  # as R numbers its rows
        return True
    if is_as_wide and all(may_be_complex(cell) or is_entry(cell, symbols) for cell in filled):
        return below_data or not are_bare_units(filled)
    if numbers == 0:
        return is_as_wide and width > 1 and not _are_names(filled, below_data)
    if is_entry(filled[0], symbols):  # a row, unless it is a phrase such as "3 by 3 test matrix"
        has_gaps = len(cells) == width and len(filled) > 1
        return is_as_wide or has_gaps or word_count <= numbers
    is_mostly_words = word_count > numbers + 1
    is_one_word_and_a_row = word_count <= 1 and numbers >= max(width - 1, 2)
    return not is_mostly_words and (is_as_wide or is_one_word_and_a_row)


def _may_hold_words(cell: str) -> bool:
    return "(" not in cell and not (cell.isalpha() and is_entry(cell, ()))


def _are_names(cells: list[str], below_data: bool) -> bool:
    """The names of columns differ, and start as names do. Below the rows, only words or a rule will pass."""
    start = r"[^\W\d]{2}" if below_data else r"[^-+?]"
    is_named = all(re.match(start, cell) for cell in cells) and len(set(cells)) == len(cells)
    return is_named or all(re.fullmatch(r"[-=:_]{3,}", cell) for cell in cells)


def _is_syntax(line: Line, cells: list[str], splitter: Splitter, width: int) -> bool:
    """An operator at either end, or a console's label, size or heading."""
    if surroundings.is_label(line.text) or displays.column_range(line.text):
        return True
    if re.fullmatch(r"([-=*])\1+ .*[^\W\d]{2}.* \1+", line.text.strip()):  # === Results ===
        return True
    is_row_with_an_x = len(cells) == width and cells[0].isdigit()
    if surroundings.stated_size(line.text) and not is_row_with_an_x and not re.match(r"\s*0x", line.text):
        return True
    fills_the_columns = splitter.delimiter != " " and len(cells) == width > 1
    if fills_the_columns or set(cells) & set(ELISIONS[1:]):
        return False
    is_an_operator = cells[0] in (*OPERATORS, "'", ".'", ".T", "^T")
    starts_as_a_factor = len(cells) != width and cells[0].startswith(("*", "/", "^", "×"))
    has_elision = "..." in cells[:-1] or cells == ["..."]
    is_in_a_formula = is_an_operator or starts_as_a_factor or surroundings.reaches_down(line.text) or "=" in cells
    return is_in_a_formula and not has_elision


def _tables(document: Document, splitter: Splitter, options: Options) -> list[Line | Body | _Table]:
    lines = [part for part in document if isinstance(part, Line)]
    widths = {line.number: splitter.width_of_numbers(line) for line in lines}
    counts = Counter(filter(None, widths.values()))
    width = max(counts, key=lambda w: (counts[w], w), default=0)
    result: list[Line | Body | _Table] = []
    below_data = False
    for part in document:
        last = result[-1] if result else None
        if isinstance(part, Body):
            result.append(part)
            continue
        if not splitter.is_plain(part):
            cells = splitter.split(part)
            if not any(cells):
                continue
            is_row = _may_be_a_row(cells, width, options.symbols, below_data) or set(cells) & set(ELISIONS)
            if not is_row or _is_syntax(part, cells, splitter, width):
                result.append(part)
                continue
        if isinstance(last, _Table):
            last.rows.append(part)
        else:
            result.append(_Table(last if isinstance(last, Line) else None, [part]))
        below_data = True
    return result


def _squares(table: _Table, splitter: Splitter) -> list[_Table]:
    """Square groups of rows between blank lines are several matrices, not one tall one."""
    groups: list[list[Line]] = []
    for line in table.rows:
        if not groups or groups[-1][-1].number + 1 != line.number:
            groups.append([])
        groups[-1].append(line)
    if len(groups) == 1 or not all(1 < len(group) == splitter.width(line) for group in groups for line in group):
        return [table]
    return [_Table(table.before, groups[0]), *(_Table(None, group) for group in groups[1:])]


def check_size(document: Document, cells: Cells) -> None:
    """Of the tables of a document that may be unfinished."""
    splitter = Splitter(document, cells.options)
    for part in _tables(document, splitter, cells.options):
        if isinstance(part, _Table):
            gaps = [k for k in range(1, len(part.rows)) if part.rows[k].number != part.rows[k - 1].number + 1]
            finished = _Table(None, part.rows[: gaps[-1]] if gaps else part.rows)
            for table in _squares(finished, splitter):
                _check_extent(table, splitter)


def _check_extent(table: _Table, splitter: Splitter) -> None:
    line = table.rows[-1]
    try:
        check_limit("order", len(table.rows) - _LABELS, f"a matrix of {len(table.rows)} rows or more")
    except InputError as error:
        advice = [triplets.AS_TRIPLETS] if splitter.width(line) == 3 else []
        raise placed(error, f"line {line.number}", *advice) from None
    check_limit("order", splitter.width(line) - _LABELS, f"line {line.number}: a row of {splitter.width(line)} entries")


def with_tables(document: Document, cells: Cells) -> Document:
    """The document with each table in place of its lines."""
    options, document = cells.options, displays.with_zeros_for_dots(document)
    splitter = Splitter(document, options)
    told: list[Line] = []  # skipped on the word of the file, or of the user
    while document and isinstance(first := document[0], Line) and splitter.is_declaration(first):
        told, document = [*told, first], document[1:]
    if options.header and document and isinstance(first := document[0], Line):
        told, document = [*told, first], document[1:]
    displays.refuse_other_layouts(document)
    parts = _joined_blocks(_tables(document, splitter, options))
    tables = [part for part in parts if isinstance(part, _Table)]
    has_literals = any(isinstance(part, Body) for part in parts)
    result: Document = []
    for part in parts:
        if not isinstance(part, _Table):
            result.append(part)
        elif has_literals and len(part.rows) == 1 and not (part.before and surroundings.is_label(part.before.text)):
            result += part.rows  # beside a literal, a lone line of numbers may be a factor
        else:
            if options.header and part is tables[0] and part.before is None:
                part.before = told[-1] if told else None
            for table in _squares(part, splitter) if len(tables) == 1 and options.format is None else [part]:
                _check_extent(table, splitter)
                _add_table(result, table, splitter, cells, told)
    return result


def _joined_blocks(parts: list[Line | Body | _Table]) -> list[Line | Body | _Table]:
    result: list[Line | Body | _Table] = []
    for part in parts:
        columns = displays.column_range(part.before.text) if isinstance(part, _Table) and part.before else None
        if isinstance(part, _Table) and part.before and columns:
            heading = part.before
            result.pop()
            if columns.start > 1 and result and isinstance(result[-1], _Table) and result[-1].blocks:
                result[-1].blocks.append((heading, part.rows))
                continue
            part = _Table(None, part.rows, [(heading, part.rows)])
        result.append(part)
    return result


def _add_table(result: Document, table: _Table, splitter: Splitter, cells: Cells, told: list[Line]) -> None:
    first = table.rows[0]
    if len(table.rows) > 1 and _is_lone_value(table, splitter) and cells.options.header is not False:
        result.append(first)
        table = _Table(first, table.rows[1:])
    body = Body.of_table(f"text with {NAMES[splitter.delimiter]}", first.number, lambda: np.empty(0))
    body.tokens[0].load = partial(_load, table, splitter, cells, body)
    body.skipped = [*told, *(heading for heading, _ in table.blocks)]
    is_just_above = bool(result) and result[-1] is table.before
    follows_an_operator = any(isinstance(x, Line) and surroundings.reaches_down(x.text) for x in result[-2:-1])
    if table.before and is_just_above and _is_header(table, splitter, follows_an_operator):
        body.skipped.append(table.before)
        result.pop()
    result.append(body)


def _is_lone_value(table: _Table, splitter: Splitter) -> bool:
    """One number above wider rows, which is not their count."""
    is_alone = splitter.width(table.rows[0]) == 1 < splitter.width(table.rows[1])
    return is_alone and table.rows[0].text.strip(" \t,;") != str(len(table.rows) - 1)


def _is_header(table: _Table, splitter: Splitter, follows_an_operator: bool) -> bool:
    """One name for each column, but perhaps the index. Names may hold any signs, if no cell is an operator.

    After an operator the line may be its operand, so there it must name every column.
    """
    assert table.before
    text, names, width = table.before.text, splitter.split(table.before), splitter.width(table.rows[0])
    if splitter.delimiter == " " and (words.earn_a_refusal(text, "above") or surroundings.is_label(text)):
        return False
    has_operator = any(name in OPERATORS or "=" in name for name in names) or surroundings.reaches_down(text)
    fits = len(names) == width or (len(names) == width - 1 and not follows_an_operator)
    return sum(1 for name in names if name) > 1 and fits and not has_operator


def _load(table: _Table, splitter: Splitter, cells: Cells, body: Body) -> np.ndarray:
    def split(lines: list[Line]) -> list[Row]:
        return [(line.number, splitter.split(line)) for line in lines]

    body.notes = []
    options, delimiter, before = cells.options, splitter.delimiter, table.before
    rows = (
        displays.side_by_side([(h, split(lines)) for h, lines in table.blocks]) if table.blocks else split(table.rows)
    )
    is_display = table.blocks or (before and _STARTS_A_DISPLAY.match(before.text))
    header = splitter.split(before) if before else None
    rows, header = _without_empty_columns(rows, header, body.notes)
    if options.format is None and not is_display and not options.index:
        body.warnings = triplets.warnings_for_a_table(rows, header)
    may_have_header = not is_display and options.header is not False and len(rows) > 1
    if may_have_header and labels.first_row_is_header(rows, delimiter, options):
        body.skipped = [*dict.fromkeys([*body.skipped, table.rows[0]])]
        header, rows = rows[0][1], rows[1:]
    has_index = options.index
    if has_index is None and not is_display:
        has_index = labels.first_column_is_index(header, rows, delimiter, options.symbols)
    if header and may_be_names(header) and not options.header:
        body.warnings.append(f"{excerpt(' '.join(header))} was read as a header, and not as imaginary entries")
    if has_index and options.index is None and all(may_be_complex(row[0]) for _, row in rows):
        body.warnings.append("the first column was read as an index, and not as imaginary entries")
    if has_index:
        rows = [(number, row[1:]) for number, row in rows]
        body.notes.append("dropped the index column")
    if not all(map(splitter.is_plain, table.rows)) or delimiter == ";" or options.decimal:
        rows = _settled(rows, delimiter, options, body.notes)
    if delimiter == " ":
        for line in table.rows:
            displays.refuse_touching_fields(line)
            displays.refuse_a_parted_number(line)
    try:
        A = cells.grid(rows)
    except InputError as error:
        if before or not str(error).startswith(f"line {table.rows[0].number},"):
            raise
        place, cause = str(error).split(": ", 1)
        error.args = (cause,)
        raise placed(error, place, Advice("if the line is a title, pass --header", {"header": True})) from None
    if {"i", "j"} <= cells.units:
        raise InputError("both i and j stand alone, and may be labels: write the imaginary unit with one letter")
    return A


def _without_empty_columns(
    rows: list[Row], header: list[str] | None, notes: list[str]
) -> tuple[list[Row], list[str] | None]:
    """A delimiter may stand at the end, or the start, of every row. After the last row it may be left out."""
    if len(rows) > 1 and len(rows[-1][1]) + 1 == len(rows[0][1]) and all(not row[-1] for _, row in rows[:-1]):
        rows = [*rows[:-1], (rows[-1][0], [*rows[-1][1], ""])]
    for end, name, kept in ((-1, "last", slice(None, -1)), (0, "first", slice(1, None))):
        while all(len(row) > 1 and not row[end] for _, row in rows):
            if header and len(header) == len(rows[0][1]) and all(header):
                raise InputError(f"the column {excerpt(header[end])} has no entries")
            notes.append(f"dropped an empty {name} column")
            rows = [(number, row[kept]) for number, row in rows]
            if header and not header[end]:
                header = header[kept]
    return rows, header


def _settled(rows: list[Row], delimiter: str, options: Options, notes: list[str]) -> list[Row]:
    """With decimal commas rewritten, and nothing left that could be read in two ways."""
    if len(rows) == 1 and delimiter == ";" and not options.decimal and re.search("[, ]", "".join(rows[0][1])):
        raise placed(
            InputError("the semicolons may part rows or entries; rows need [ ] around them"),
            f"line {rows[0][0]}",
            Advice("if the commas are decimal marks, pass --decimal comma", {"decimal": "comma"}),
        )
    rows, has_commas = settle_decimals(rows, delimiter, options)
    if has_commas:
        notes.append("decimal commas")
    if delimiter != " ":
        for number, row in rows:
            for cell in row:
                if " " in cell:
                    check_one_number(cell, f"line {number}: ")
    return rows
