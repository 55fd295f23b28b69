"""The rows that a pair of brackets holds, as texts of entries."""

import re
from collections.abc import Callable

from exactbfly.errors import InputError, excerpt
from exactbfly.formats.base import placed
from exactbfly.formats.cells import PlainRow, Row
from exactbfly.formats.literals.languages import JULIA, MATHEMATICS, MATLAB, PARI, C, Foreign, Language, Unlikely
from exactbfly.formats.literals.latex import from_latex
from exactbfly.formats.literals.tokens import (
    OPERATORS,
    SIGNS,
    Group,
    Item,
    is_operand,
    source,
    split_at,
    without_newlines,
    without_runs,
)
from exactbfly.matrices.data import check_shape
from exactbfly.numbers.parser import PARTED_EXPONENT, check_one_number

_DIFFERS_IN_C = re.compile(r"/|(?<![.0-9eE])0[0-9]")  # a quotient, or an octal number
# NumPy prints both parts of every complex entry, each with a point, and may pad between them: 1. +2.j
_PRINTED_PART = r"[0-9]++\.[0-9]*+(?:e[-+][0-9]++)?+"
_PRINTED_COMPLEX = re.compile(rf"[-+]?{_PRINTED_PART} ?[-+] ?{_PRINTED_PART}j")


def as_numpy_prints_it(row: list[Item]) -> list[str] | None:
    """The entries of a row with no commas, if it is of that form throughout."""
    if not row or row[-1].text != "j":
        return None
    text = source(row)
    return None if _PRINTED_COMPLEX.sub("", text).strip() else _PRINTED_COMPLEX.findall(text)


def _cut(items: list[Item], how: Callable[[list[Item]], list[str]]) -> list[str]:
    """The texts of a row's entries. Each way of cutting it is followed only once."""
    if not items:
        return []
    first = items[0]
    first.cuts = first.cuts or {}
    if how not in first.cuts:
        first.cuts[how] = how(items)
    return first.cuts[how]


def _as_a_run(items: list[Item]) -> list[str]:
    return PlainRow(items[0].text.replace(",", " ").split())


def _at_commas_alone(items: list[Item]) -> list[str]:
    return list(map(source, _at_commas(items)))


def _at_commas_or_spaces(items: list[Item]) -> list[str]:
    return [source(entry) for part in _at_commas(items) for entry in _at_spaces(part)]


def _is_a_run(items: list[Item], language: Language) -> bool:
    """Whether the items are one run of plain numbers, and the language reads it as mathematics does."""
    if len(items) != 1 or items[0].kind != "run":
        return False
    text = items[0].text
    if language.rows in ("semicolons", "lists") and "," not in text:
        return False
    if language is C:
        return not _DIFFERS_IN_C.search(text)
    return language.double_slash == "fraction" or "/" not in text or "//" not in text  # one character is found faster


def has_commas(items: list[Item]) -> bool:
    return any("," in item.text for item in items if item.kind in ("mark", "run"))


def _at_commas(items: list[Item]) -> list[list[Item]]:
    """A comma may follow the last."""
    parts = split_at(without_newlines(without_runs(items)), ",")
    return parts if parts[-1] else parts[:-1]


def _at_spaces(items: list[Item]) -> list[list[Item]]:
    """As MATLAB does: "1 -2" is two entries, and "1 - 2" is one."""
    entries: list[list[Item]] = [[]]
    for k, item in enumerate(items):
        if k > 0 and item.spaced and is_operand(items[k - 1]):
            is_sign = item.text in SIGNS and k + 1 < len(items) and not items[k + 1].spaced
            is_an_exponent = item.text[:1] == "E" and PARTED_EXPONENT.search(source(items[k - 1 : k + 3]))
            if is_sign or not (item.text in OPERATORS or is_an_exponent):
                entries.append([])
        entries[-1].append(item)
    return entries


def spaced_row(items: list[Item], language: Language) -> list[str]:
    """Entries are parted by commas or by spaces."""
    if language is JULIA and has_commas(items):
        raise Foreign("commas make a vector, and no row")
    return _cut(items, _as_a_run if _is_a_run(items, language) else _at_commas_or_spaces)


def listed_row(items: list[Item], language: Language, in_braces: bool = False) -> list[str]:
    """Entries are parted by commas alone. But people also write a row with no comma at all, as NumPy prints it."""
    if language.rows == "spaces":
        return spaced_row(items, language)
    if _is_a_run(items, language):
        return _cut(items, _as_a_run)
    texts = _cut(items, _at_commas_alone)
    if language is not MATHEMATICS:
        return texts
    if printed := as_numpy_prints_it(items):
        return printed
    is_a_product = in_braces and any(x.kind not in ("number", "mark", "newline", "run") for x in items)  # as {2 Pi} is
    if len(texts) == 1 and not is_a_product:
        return _cut(items, _at_commas_or_spaces)
    for text in texts:
        if " " in text and not _PRINTED_COMPLEX.fullmatch(text):
            check_one_number(text, f"line {items[0].line}: ")
    return texts


def _add_row(rows: list[Row], line: int, texts: list[str], language: Language) -> None:
    if rows and len(texts) != len(rows[0][1]) and language is not MATHEMATICS:
        raise Foreign(f"line {line}: the rows have different lengths")
    rows.append((line, texts))
    check_shape(len(rows), len(texts))


def _is_row(item: Item) -> bool:
    """A list, or a tuple of Python's."""
    if not isinstance(item, Group):
        return False
    return item.text in "[{" or (item.text == "(" and has_commas(item.items))


def is_nested(group: Group) -> bool:
    items = without_newlines(group.items)
    return bool(items) and _is_row(items[0])


def nested_rows(group: Group, language: Language) -> list[Row]:
    """A list of rows, parted by commas, semicolons or line ends."""
    rows: list[Row] = []
    for part in filter(None, split_at(group.items, ",", ";", "\n")):
        row = part[0]
        if len(part) > 1 and all(map(_is_row, part)):
            raise InputError(
                f"line {row.line}: brackets side by side may be rows, or columns as in Julia; neither is read"
            )
        if len(part) > 1 or not isinstance(row, Group) or not _is_row(row):
            raise InputError(f"line {row.line}: expected a row in brackets, and found {excerpt(source(part))}")
        if is_nested(row) or any(item.text == ";" for item in row.items):
            raise InputError(f"line {row.line}: a row holds rows of its own; blocks and 3-D arrays are not read")
        if language is C and row.text != "{":
            raise InputError(f"line {row.line}: round brackets make no row, and keep only their last number")
        if language.rows == "spaces":  # the brackets may hold a block of rows
            block = plain_rows(row, language)
        else:
            block = [(row.line, listed_row(row.items, language, in_braces=row.text == "{"))]
        for line, texts in block:
            _add_row(rows, line, texts, language)
    if language is MATLAB and has_commas(group.items) and len(rows) > 1:
        raise InputError("a comma between two brackets joins them side by side")
    if language is PARI:
        raise Unlikely("a list of lists is no matrix, and Mat keeps the inner lists as entries")
    if language is JULIA and has_commas(group.items):
        raise Foreign("a list of lists is no matrix")
    return rows


def plain_rows(group: Group, language: Language) -> list[Row]:
    """Rows parted by semicolons. A line end parts them too, except in PARI, where it is only a space."""
    if language.rows == "lists":
        raise Foreign("each row needs brackets of its own")
    rows: list[Row] = []
    if language is PARI:
        for part in filter(None, map(without_newlines, split_at(group.items, ";"))):
            _add_row(rows, part[0].line, listed_row(part, language), language)
        return rows
    for part in filter(None, split_at(group.items, ";", "\n")):
        _add_row(rows, part[0].line, spaced_row(part, language), language)
    if language is not MATLAB:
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


def maple_rows(group: Group) -> list[Row]:
    """In <...>, a comma stacks, and a bar joins side by side. With semicolons it is as in MATLAB."""
    items = without_newlines(without_runs(group.items))
    if any(item.text == ";" for item in items):
        return [(part[0].line, list(map(source, _at_commas(part)))) for part in split_at(items, ";") if part]
    columns = [
        [row for part in split_at(column, ",") for row in _block(part, group)] for column in split_at(items, "|")
    ]
    if len(set(map(len, columns))) > 1:
        raise InputError(f"line {group.line}: the columns between the bars have different lengths")
    return [(pieces[0][0], [text for _, texts in pieces for text in texts]) for pieces in zip(*columns)]


def _block(part: list[Item], outer: Group) -> list[Row]:
    if len(part) == 1 and isinstance(part[0], Group) and part[0].text == "<":
        return maple_rows(part[0])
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
