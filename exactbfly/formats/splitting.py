"""Cutting lines of delimited text into cells: which delimiter, and which decimal mark."""

import csv
import re
from collections import Counter

from exactbfly.errors import InputError, excerpt
from exactbfly.formats.base import Line, Options
from exactbfly.numbers.parser import split_list

Row = tuple[int, list[str]]
NAMES = {";": "semicolons", "\t": "tabs", ",": "commas", "|": "bars", " ": "spaces"}
_WITH_COMMA = re.compile(r"[-+−]?[0-9]*,[0-9]+(?:[eEdD][-+]?[0-9]+)?")
_PLAIN = re.compile(r"[-+−]?[0-9]+(?:[eEdD][-+]?[0-9]+)?")
_WIDE_SPACE = "\u00a0\u2009\u202f"


def _grouped(mark: str) -> re.Pattern[str]:
    other = re.escape("," if mark == "." else ".")
    return re.compile(rf"[-+−]?[1-9][0-9]{{0,2}}(?:{re.escape(mark)}[0-9]{{3}})+(?:{other}[0-9]+)?")


def _outside(line: str) -> str:
    """The line without what is quoted or bracketed."""
    line = re.sub(r'"[^"]*"', "q", line)
    for _ in range(8):
        line = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "b", line)
    return line


def _delimiter_of(line: str, options: Options) -> str | None:
    bare = _outside(line).strip()
    words = bare.split()
    if len(words) > 1 and all(_WITH_COMMA.fullmatch(w) and w[0] != "," or _PLAIN.fullmatch(w) for w in words):
        return "\t" if "\t" in bare and " " not in bare else " "
    for mark in ";\t,|":
        if mark in bare.strip(";" if "," in bare or len(words) > 1 and bare.count(";") == 1 else ""):
            if mark == "\t" and re.search(r",\t|\t,|[0-9] +[-+]?[0-9]", bare):
                continue
            if not (mark == "," and options.decimal == "comma" and '"' not in line):
                return mark
    return " " if len(words) > 1 else None


def find_delimiter(lines: list[Line], options: Options) -> str:
    """By a vote among the lines that look like numbers, so that a title's commas do not count."""
    sample = [line for _, line in lines[:40]]
    numeric = [line for line in sample if len(re.findall(r"[0-9]", line)) > len(re.findall(r"[A-Za-z]", line))]
    votes = Counter(filter(None, (_delimiter_of(line, options) for line in numeric or sample)))
    if votes[" "] and votes["\t"]:
        votes[" "] += votes.pop("\t")
    return votes.most_common(1)[0][0] if votes else " "


def split_line(number: int, line: str, delimiter: str) -> list[str]:
    if re.search(rf"[0-9][{_WIDE_SPACE}][0-9]{{3}}(?![0-9])", line) and delimiter == " ":
        raise InputError(f"line {number}: a no-break space may group thousands or part entries: use plain spaces")
    line = re.sub(f"[{_WIDE_SPACE}]", " ", line)
    if delimiter in " ,":
        line = line.rstrip().removesuffix(";")
    if delimiter == " ":
        line = " ".join(line.split())
    if '"' in line:
        csv.field_size_limit(max(csv.field_size_limit(), len(line)))
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"line {number}: {error}") from None
    else:
        cells = split_list(line, delimiter) if "(" in line or "[" in line else line.split(delimiter)
    return [cell.strip().strip("'") for cell in cells]


def settle_decimals(rows: list[Row], delimiter: str, options: Options) -> tuple[list[Row], bool]:
    """Rewrite decimal commas as points. ``1,234`` alone is ambiguous, and so is ``1.234`` among semicolons."""
    commas, points = ([(n, c) for n, cells in rows for c in cells if mark in c and "(" not in c] for mark in ",.")
    decimal = options.decimal
    for _, cell in commas:  # 1,250.5 and 1.250,5 settle it
        if decimal is None and "." in cell:
            decimal = "point" if _grouped(",").fullmatch(cell) else "comma" if _grouped(".").fullmatch(cell) else None
    if decimal is None:
        marked, mark = (commas, ",") if commas else (points if delimiter == ";" else [], ".")
        if marked and (all(_grouped(mark).fullmatch(cell) for _, cell in marked) or (commas and points)):
            number, cell = marked[0]
            raise InputError(
                f"line {number}: in {excerpt(cell)} the {mark!r} may be a decimal mark or group thousands: "
                "say which mark is the decimal one with --decimal point or --decimal comma"
            )
        decimal = "comma" if commas else "point"
    if not commas and decimal == "point":
        return rows, False
    group = "." if decimal == "comma" else ","
    grouped = _grouped(group)

    def rewrite(number: int, cell: str) -> str:
        if "(" in cell:
            return cell
        if group in cell and not grouped.fullmatch(cell):
            raise InputError(f"line {number}: {excerpt(cell)} is no number with a decimal {decimal}")
        return cell.replace(group, "").replace(",", ".")

    return [(number, [rewrite(number, cell) for cell in cells]) for number, cells in rows], decimal == "comma"
