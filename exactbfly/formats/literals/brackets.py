"""The rows that a pair of brackets holds, as texts of entries."""

from exactbfly.errors import InputError, excerpt
from exactbfly.formats.base import placed
from exactbfly.formats.cells import Row
from exactbfly.formats.literals.dialects import MATHEMATICA, Dialect
from exactbfly.formats.literals.latex import from_latex
from exactbfly.formats.literals.tokens import (
    OPERATORS,
    Group,
    Item,
    is_operand,
    source,
    split_at,
    without_newlines,
    without_runs,
)
from exactbfly.matrices.matrix import check_shape
from exactbfly.numbers.parser import check_one_number

_SIGNS = ("+", "-", "−", "–")


def _run(items: list[Item]) -> list[str] | None:
    """The entries, if the items are one run of plain numbers."""
    if len(items) != 1 or items[0].kind != "run":
        return None
    return items[0].text.replace(",", " ").split()


def _checked(entries: list[list[Item]], dialect: Dialect) -> list[str]:
    texts = [source(entry) for entry in entries]
    for entry, text in zip(entries, texts):
        if entry:
            dialect.check(text, entry[0].line)
    return texts


def _at_commas(items: list[Item]) -> list[list[Item]]:
    """A comma may follow the last."""
    parts = split_at(without_newlines(without_runs(items)), ",")
    return parts if parts[-1] else parts[:-1]


def _at_spaces(items: list[Item]) -> list[list[Item]]:
    """As MATLAB does: "1 -2" is two entries, and "1 - 2" is one."""
    entries: list[list[Item]] = [[]]
    for k, item in enumerate(items):
        if k > 0 and item.spaced and is_operand(items[k - 1]):
            is_sign = item.text in _SIGNS and k + 1 < len(items) and not items[k + 1].spaced
            if is_sign or item.text not in OPERATORS:
                entries.append([])
        entries[-1].append(item)
    return entries


def spaced_row(items: list[Item], dialect: Dialect) -> list[str]:
    """Entries are parted by commas or by spaces."""
    return _run(items) or _checked([entry for part in _at_commas(items) for entry in _at_spaces(part)], dialect)


def listed_row(items: list[Item], dialect: Dialect) -> list[str]:
    """Entries are parted by commas alone. With no comma at all, this is a row as NumPy prints it."""
    if entries := _run(items):
        return entries
    parts = _at_commas(items)
    if len(parts) == 1 and (dialect is not MATHEMATICA or all(x.kind in ("number", "mark") for x in parts[0])):
        return _checked(_at_spaces(parts[0]), dialect)
    texts = _checked(parts, dialect)
    for part, text in zip(parts, texts):
        if part:
            check_one_number(text, f"line {part[0].line}: ")
    return texts


def _is_row(item: Item) -> bool:
    """A list, or a tuple of Python's."""
    if not isinstance(item, Group):
        return False
    return item.text in "[{" or (item.text == "(" and any("," in x.text for x in item.items if x.kind != "group"))


def is_nested(group: Group) -> bool:
    items = without_newlines(group.items)
    return bool(items) and _is_row(items[0])


def nested_rows(group: Group, dialect: Dialect) -> list[Row]:
    """A list of rows, parted by commas, semicolons or line ends."""
    rows: list[Row] = []
    for part in split_at(group.items, ",", ";", "\n"):
        if not part:
            continue
        row = part[0]
        if len(part) > 1 and all(map(_is_row, part)):
            raise InputError(f"line {row.line}: brackets side by side join columns; put ; or , between rows")
        if len(part) > 1 or not isinstance(row, Group) or not _is_row(row):
            raise InputError(f"line {row.line}: expected a row in brackets, and found {excerpt(source(part))}")
        if is_nested(row) or any(item.text == ";" for item in row.items):
            raise InputError(f"line {row.line}: a row holds rows of its own; blocks and 3-D arrays are not read")
        rows.append((row.line, listed_row(row.items, dialect)))
        check_shape(len(rows), len(rows[-1][1]))
    return rows


def plain_rows(group: Group, dialect: Dialect) -> list[Row]:
    """Rows parted by semicolons or line ends, as in MATLAB, Julia and PARI."""
    rows: list[Row] = []
    for part in split_at(group.items, ";", "\n"):
        if part:
            rows.append((part[0].line, spaced_row(part, dialect)))
            check_shape(len(rows), len(rows[-1][1]))
    _refuse_julia_columns(group, rows)
    return rows


def _refuse_julia_columns(group: Group, rows: list[Row]) -> None:
    """Between columns, or at a line's end, ;; joins side by side in Julia. MATLAB takes it for one semicolon."""
    texts = [item.text for item in group.items]
    for k in range(len(texts) - 2):
        if texts[k : k + 2] == [";", ";"] and set(texts[k:]) - {";", "\n"}:
            if texts[k + 2] == "\n" or len(rows[0][1]) == 1:
                raise InputError(f"line {group.items[k].line}: ';;' starts a column in Julia, and a row in MATLAB")
            return


def maple_rows(group: Group, dialect: Dialect) -> list[Row]:
    """In <...>, a comma stacks, and a bar joins side by side. With semicolons it is as in MATLAB."""
    items = without_newlines(without_runs(group.items))
    if any(item.text == ";" for item in items):
        return [(part[0].line, _checked(_at_commas(part), dialect)) for part in split_at(items, ";") if part]
    columns = [
        [row for part in split_at(column, ",") for row in _block(part, group, dialect)]
        for column in split_at(items, "|")
    ]
    if len(set(map(len, columns))) > 1:
        raise InputError(f"line {group.line}: the columns between the bars have different lengths")
    return [(pieces[0][0], [text for _, texts in pieces for text in texts]) for pieces in zip(*columns)]


def _block(part: list[Item], outer: Group, dialect: Dialect) -> list[Row]:
    if len(part) == 1 and isinstance(part[0], Group) and part[0].text == "<":
        return maple_rows(part[0], dialect)
    return [(part[0].line if part else outer.line, [source(part)])]


def latex_rows(group: Group, symbols: tuple[str, ...]) -> list[Row]:
    rows: list[Row] = []
    items = without_newlines(without_runs(group.items))
    breaks = {item.text for item in items if item.text.startswith("\\\\") or item.text == r"\cr"}
    for part in filter(None, split_at(items, *breaks)):
        try:
            rows.append((part[0].line, [from_latex(source(cell), symbols) for cell in split_at(part, "&")]))
        except InputError as error:
            raise placed(error, f"line {part[0].line}") from None
    return rows
