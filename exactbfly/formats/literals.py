"""Matrix literals of MATLAB, Julia, Python and Mathematica. They are cut into entries, and never run."""

import re
from functools import partial

import numpy as np

from exactbfly.errors import InputError, excerpt
from exactbfly.formats.base import Cells, Found, Line, skipped_note
from exactbfly.formats.splitting import Row
from exactbfly.numbers.parser import check_one_number, split_list

_WRAPPER = r"(?:(?:np|numpy|sp|sympy|mp|mpmath|flint)\.)?(?:array|asarray|matrix|Matrix|fmpq_mat|fmpz_mat|sym)\s*\(\s*"
_ELEMENT_TYPE = r"Rational\{BigInt\}|Rational\{Int(?:64)?\}|Rational|BigInt|Int(?:64)?|Float64"
_START = re.compile(rf"(?:(?P<name>[A-Za-z_]\w*)\s*:?=\s*)?(?P<call>{_WRAPPER})?(?P<type>{_ELEMENT_TYPE})?(?=[\[{{])")
_DTYPE = re.compile(r"\s*(?:,\s*dtype\s*=\s*(?:np\.|numpy\.)?(?:object|float|float64|(?P<whole>int|int64)))?\s*\)")
_GAP = re.compile(r"[\s;]*")
_BRACKET = re.compile(r"[\[\]{}]")


def first_literal(lines: list[Line]) -> int | None:
    """Where a literal starts, if only words stand above it."""
    for k, (_, line) in enumerate(lines[:50]):
        start = _START.match(line.strip())
        if start and not re.match(r"\[,?[0-9]+,?\]\s+\S|\[[A-Za-z ]+\]\s*$", line.strip()):
            return k
        if re.match(r"\s*[-+.0-9]", line):
            break
    return None


def read_literals(lines: list[Line], cells: Cells, comments: list[int]) -> list[Found]:
    first = first_literal(lines) or 0
    notes = skipped_note(comments + [n for n, _ in lines[:first]])
    text, previous = [], 1
    for number, line in lines[first:]:  # blank lines keep the numbering
        text.append("\n" * (number - previous) + line)
        previous = number
    source = _without_block_comments("".join(text))
    found: list[Found] = []
    position, line_number, counted = _skip(source, 0), 1, 0
    while position < len(source):
        line_number, counted = line_number + source.count("\n", counted, position), position
        start = _START.match(source, position)
        if not start:
            rest = excerpt(source[position : position + 60].splitlines()[0])
            raise InputError(f"line {line_number}: expected a matrix literal or the end, and found {rest}")
        end = _closing(source, start.end(), line_number)
        body = source[start.end() + 1 : end - 1]
        if start["call"]:
            if not (close := _DTYPE.match(source, end)) or (close["whole"] and re.search("[./eE]", body)):
                raise InputError(
                    f"line {line_number}: the call around the matrix is not closed, or its dtype or options change it"
                )
            end = close.end()
        load = partial(_load, body, line_number + source.count("\n", position, start.end()), cells)
        found.append(Found(start["name"] or str(len(found) + 1), "a matrix literal", load, notes))
        position = _skip(source, end)
    return found


def _without_block_comments(source: str) -> str:
    head, *parts = source.split("(*")
    pieces = [part.partition("*)") for part in parts]
    return head + "".join("\n" * comment.count("\n") + rest if end else "(*" + comment for comment, end, rest in pieces)


def _skip(source: str, position: int) -> int:
    gap = _GAP.match(source, position)
    return gap.end() if gap else position


def _closing(source: str, start: int, line: int) -> int:
    depth = 0
    for bracket in _BRACKET.finditer(source, start):
        depth += 1 if bracket[0] in "[{" else -1
        if depth == 0:
            return bracket.end()
    raise InputError(f"line {line}: the bracket that opens the matrix is never closed")


def _load(body: str, line: int, cells: Cells) -> np.ndarray:
    rows: list[Row] = []
    if body.lstrip()[:1] in ("[", "{"):  # a list of rows
        position, counted = _skip(body, 0), 0
        while position < len(body):
            line, counted = line + body.count("\n", counted, position), position
            if body[position] not in "[{":
                raise InputError(
                    f"line {line}: expected a row in brackets, and found {excerpt(body[position : position + 20])}"
                )
            end = _closing(body, position, line)
            rows.append((line, _row(line, body[position + 1 : end - 1].replace("\\\n", ""), True)))
            position = _skip(body, end)
            separator = body[end:position] + body[position : position + 1]
            if position < len(body) and not set(separator) & set(",;\n"):
                raise InputError(f"line {line}: brackets side by side join columns in MATLAB; put ; or , between rows")
            position = _skip(body, position + (body[position : position + 1] == ","))
    else:
        pending = ""
        for offset, text in enumerate(body.split("\n")):
            if text.rstrip().endswith("..."):
                pending += text.rstrip()[:-3] + " "
                continue
            rows += [
                (line + offset, _row(line + offset, part, False)) for part in split_list(pending + text, ";") if part
            ]
            pending = ""
        if pending:
            raise InputError(f"line {line}: the matrix ends in '...'")
    return cells.grid(rows)


def _row(line: int, text: str, nested: bool) -> list[str]:
    parts = split_list(" ".join(text.split()))
    if nested and len(parts) > 1:  # Python and Mathematica: only commas part entries
        for part in parts:
            check_one_number(part, f"line {line}: ")
        return [part.strip("'\"") for part in (parts if parts[-1] else parts[:-1])]
    entries: list[str] = []
    for part in parts if parts[-1] else parts[:-1]:
        words = split_list(part, " ")
        pieces: list[list[str]] = []
        for k, word in enumerate(words):  # as MATLAB does: "1 -2" is two entries, "1 - 2" is one
            if k and (words[k - 1][-1] in "+-−*/^" or word[0] in "*/^" or word in ("+", "-", "−")):
                pieces[-1].append(word)
            else:
                pieces.append([word])
        entries += [" ".join(piece).strip("'\"") for piece in pieces]
    return entries
