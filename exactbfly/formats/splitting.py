"""Cutting lines of delimited text into cells: which delimiter, and which decimal mark."""

import csv
import re
from collections import Counter
from itertools import islice

from exactbfly.errors import InputError, excerpt
from exactbfly.formats.base import Advice, Line, Options, Refusal
from exactbfly.formats.cells import Row
from exactbfly.formats.document import Document
from exactbfly.numbers.parser import IMAGINARY_UNITS, split_list

NAMES = {";": "semicolons", "\t": "tabs", ",": "commas", "|": "bars", " ": "spaces"}
_WITH_COMMA = re.compile(r"[-+−]?[0-9]*,[0-9]+(?:[eEdD][-+]?[0-9]+)?")
_PLAIN = re.compile(r"[-+−]?[0-9]+(?:[eEdD][-+]?[0-9]+)?")
_WIDE_SPACE = "\u00a0\u2009\u202f"
_MISSING = re.compile(r"[-+−]?(nan|na|n/a|<na>|inf|infinity|null|none|missing|∞)$|#", re.IGNORECASE)
_NUMERIC = re.compile(r"[-+−–－(\s]*(?:[.,]?\d|[√π]|(?:pi|Pi)\b|[\w.]+[(\[][-0-9(]|[Iij]\*[0-9])")
_IN_FORMULAS = {*IMAGINARY_UNITS, "sqrt", "exp", "cos", "sin", "conj", "abs", "pi", "Pi", "E"}
# Consoles show one number as 1 + 2i, or as 1+ 2i.
_SPACED_SIGN = re.compile(r"(?<=[0-9.]) ?([-+]) (?=[0-9.][0-9./]*(?:e[-+]?[0-9]+)?\*?(?:im|[ijI])\b)")
_SAMPLE = 40  # lines that vote for the delimiter
_DEPTH = 8  # of the brackets whose contents do not vote
_LOOKED_AT = 1_000_000  # characters of each line that vote


def is_entry(cell: str, symbols: tuple[str, ...]) -> bool:
    """Whether a cell is an entry, or an attempt at one."""
    if _NUMERIC.match(cell) or _MISSING.match(cell):
        return True
    return bool(symbols) and any(word in symbols for word in re.findall(r"\w+", cell))


def may_be_complex(cell: str) -> bool:
    """Such as i, -I*sqrt(2) and exp(I*pi/3), which start as names do."""
    names = set(re.findall(r"[^\W\d]\w*", cell))
    return not names.isdisjoint(IMAGINARY_UNITS) and names <= _IN_FORMULAS


def may_be_names(cells: list[str]) -> bool:
    """Such as i-1 i i+1, which may head columns or be a row of complex entries."""
    return len(set(cells)) == len(cells) > 1 and all(may_be_complex(cell) and cell[0].isalpha() for cell in cells)


def are_bare_units(cells: list[str]) -> bool:
    """Such as the header i j."""
    return len(set(cells)) == len(cells) and set(cells) <= set(IMAGINARY_UNITS)


def _grouped(mark: str) -> re.Pattern[str]:
    other = re.escape("," if mark == "." else ".")
    return re.compile(rf"[-+−]?[1-9][0-9]{{0,2}}(?:{re.escape(mark)}[0-9]{{3}})+(?:{other}[0-9]+)?")


def _outside(line: str) -> str:
    """The line without what is quoted or bracketed."""
    line = re.sub(r'"[^"]*"', "q", line)
    for _ in range(_DEPTH):
        line = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "b", line)
    return line


def _delimiter_of(line: str, options: Options) -> str | None:
    bare = _outside(line).strip()
    words = bare.split()
    if len(words) > 1 and all(_WITH_COMMA.fullmatch(w) and w[0] != "," or _PLAIN.fullmatch(w) for w in words):
        return "\t" if "\t" in bare and " " not in bare else " "
    ends_a_row = "," in bare or (len(words) > 1 and bare.count(";") == 1)
    inner = bare.strip(";") if ends_a_row else bare
    for mark in ";\t,|":
        is_padding = mark == "\t" and re.search(r",\t|\t,|[0-9] +[-+]?[0-9]", bare)
        is_decimal = mark == "," and options.decimal == "comma" and '"' not in line
        if mark in inner and not is_padding and not is_decimal:
            return mark
    return " " if len(words) > 1 else None


def _is_part_of_a_formula(text: str) -> bool:
    return text.lstrip().startswith(("*", "/", "^")) or text.rstrip().endswith(("*", "/", "^", "=", "\\"))


def _find_delimiter(lines: list[Line], options: Options) -> str:
    """By a vote among the lines that look like numbers, so that a title's commas do not count."""
    sample = [line.text[:_LOOKED_AT] for line in lines]
    sample = [text for text in sample if not _is_part_of_a_formula(text)]
    numeric = [text for text in sample if sum(map(text.count, "0123456789")) > len(re.findall(r"[A-Za-z]", text))]
    votes = Counter(filter(None, (_delimiter_of(text, options) for text in numeric or sample)))
    if votes[" "] and votes["\t"]:
        votes[" "] += votes.pop("\t")
    return votes.most_common(1)[0][0] if votes else " "


class Splitter:
    """Cuts the lines of one text at its delimiter. A spreadsheet may declare that in a first line, ``sep=;``."""

    def __init__(self, document: Document, options: Options) -> None:
        lines = list(islice((part for part in document if isinstance(part, Line)), _SAMPLE))
        declared = self.is_declaration(lines[0]) if lines else None
        self.delimiter, self.options = declared or _find_delimiter(lines, options), options
        between, padding = (" \t", "[ \t]*") if self.delimiter == " " else (self.delimiter, " *")
        self._plain = re.compile(rf"{padding}+[-+]?\.?[0-9][-+./0-9eE{between}]*(?<=[0-9]){padding}")

    @staticmethod
    def is_declaration(line: Line) -> str | None:
        match = re.fullmatch(r'"?sep=([;,\t|])"?', line.text.strip(" "))
        return match[1] if match else None

    def is_plain(self, line: Line) -> bool:
        """Whether it starts and ends with a number, and holds only the characters of numbers and delimiters."""
        return bool(self._plain.fullmatch(line.text))

    def width(self, line: Line) -> int:
        if self.delimiter != " " and self.is_plain(line):
            return line.text.count(self.delimiter) + 1
        return len(self.split(line))

    def width_of_numbers(self, line: Line) -> int | None:
        """None if the line does not end in an entry."""
        if self.is_plain(line):
            return self.width(line)
        cells = self.split(line)
        last = next(filter(None, reversed(cells)), "")
        ends_in_an_entry = is_entry(cells[-1] or cells[0] or last, self.options.symbols)
        is_complex = all(may_be_complex(cell) or is_entry(cell, self.options.symbols) for cell in cells)
        return len(cells) if ends_in_an_entry or (is_complex and not are_bare_units(cells)) else None

    def split(self, line: Line) -> list[str]:
        if self.is_plain(line):
            return line.text.split() if self.delimiter == " " else line.text.strip(" ").split(self.delimiter)
        text, delimiter = line.text, self.delimiter
        if delimiter == " " and re.search(rf"[0-9][{_WIDE_SPACE}][0-9]{{3}}(?![0-9])", text):
            raise InputError(f"line {line.number}: a no-break space may group thousands or part entries")
        text = re.sub(f"[{_WIDE_SPACE}]", " ", text)
        if delimiter in " ,":
            text = text.rstrip().removesuffix(";")
        if delimiter == " ":
            text = _SPACED_SIGN.sub(r"\1", " ".join(text.split()))
        if '"' in text:
            csv.field_size_limit(max(csv.field_size_limit(), len(text)))
            try:
                cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
            except csv.Error as error:
                raise InputError(f"line {line.number}: {error}") from None
        elif "(" in text or "[" in text:
            cells = split_list(text, delimiter)
        else:
            cells = text.split(delimiter)
        cells = [cell.strip() for cell in cells]
        return [_unquoted(cell) for cell in cells] if "'" in text else cells


def _unquoted(cell: str) -> str:
    """A spreadsheet puts a quote before a cell that it must not compute. One *after* a cell is a transpose."""
    return cell[1:].removesuffix("'") if len(cell) > 1 and cell[0] == "'" else cell


def settle_decimals(rows: list[Row], delimiter: str, options: Options) -> tuple[list[Row], bool]:
    """Rewrite decimal commas as points. ``1,234`` alone is ambiguous, and so is ``1.234`` among semicolons."""
    commas, points = ([(n, c) for n, cells in rows for c in cells if mark in c and "(" not in c] for mark in ",.")
    decimal = options.decimal
    for _, cell in commas:  # 1,250.5 and 1.250,5 settle it
        if decimal is None and "." in cell and _grouped(",").fullmatch(cell):
            decimal = "point"
        elif decimal is None and "." in cell and _grouped(".").fullmatch(cell):
            decimal = "comma"
    if decimal is None:
        if commas:
            _refuse_ambiguous(commas, ",", points)
        elif points and delimiter == ";":
            _refuse_ambiguous(points, ".", [])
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


def _refuse_ambiguous(marked: list[tuple[int, str]], mark: str, others: list[tuple[int, str]]) -> None:
    """``others`` are the cells with the other mark."""
    if others and not any(_grouped(m).fullmatch(cell) for m in ",." for _, cell in marked + others):
        number, cell = marked[0]
        raise InputError(f"line {number}: {excerpt(cell)} stands among decimal points, and no --decimal reads both")
    if others or all(_grouped(mark).fullmatch(cell) for _, cell in marked):
        number, cell = marked[0]
        raise Refusal(
            f"line {number}: in {excerpt(cell)} the {mark!r} may be a decimal mark or group thousands",
            Advice("if the decimal mark is the point, pass --decimal point", {"decimal": "point"}),
            Advice("if it is the comma, pass --decimal comma", {"decimal": "comma"}),
        )
