"""Hadamard files: rows of + and -, of 0 and 1, and McKay's hexadecimal words."""

import re
from functools import partial

import numpy as np

from exactbfly.errors import InputError
from exactbfly.formats.base import Found, Line, Options, skipped_note
from exactbfly.hadamard.checks import from_signs
from exactbfly.matrices.matrix import check_shape

_PLAIN = str.maketrans({"−": "-", "–": "-"} | dict.fromkeys(" \t,;\"'\u00a0"))
_DECIMAL = re.compile(r"[0-9]+(?:[eEdD][0-9]+)?")
_NUMBERS = re.compile(r"[-+−0-9.,;/eE\s\"]*[0-9][-+−0-9.,;/eE\s\"]*")


def _entries(rows: list[str], positive: str) -> np.ndarray:
    marks = np.frombuffer("".join(rows).encode(), dtype="S1").reshape(len(rows), -1)
    return from_signs(np.where(np.isin(marks, [c.encode() for c in positive]), 1, -1)).entries


def read_signs(lines: list[Line], options: Options, comments: list[int]) -> list[Found] | None:
    """None if the file is of some other kind."""
    forced = options.format == "signs"
    packed = [(n, line.translate(_PLAIN)) for n, line in lines]
    rows = [(n, row) for n, row in packed if re.fullmatch(r"[-+]+", row)]
    kind = "+ and -"
    if not any("+" in row for _, row in rows) and not (forced and rows):
        kind = "1 and 0, read as +1 and -1"
        bits = [(n, row) for n, row in packed if re.fullmatch(r"[01]+", row)]
        if not forced:  # with separators they are plain numbers; without, a short line is one too
            raw = dict(lines)
            bits = [(n, row) for n, row in bits if row == raw[n].strip() and len(row) >= (2 if options.hadamard else 4)]
        longest = max((len(row) for _, row in bits), default=0)
        rows = [(n, row) for n, row in bits if 2 * len(row) > longest]  # a line "10" above them gives the order
        if len(rows) < 2 and not forced:
            return None
    taken = {n for n, _ in rows}
    numbers = [n for n, line in lines if n not in taken and _NUMBERS.fullmatch(line)]
    if not forced and len(numbers) >= len(rows):
        return None
    if not rows:
        raise InputError("the file holds no row of + and -, or of 1 and 0")
    order = len(rows[0][1])
    check_shape(order, order)
    places = {n: k for k, (n, _) in enumerate(lines)}
    for k, (number, row) in enumerate(rows):
        if len(row) != order:
            raise InputError(f"line {number} has {len(row)} signs, and line {rows[0][0]} has {order}")
        if k % order and places[number] != places[rows[k - 1][0]] + 1:
            raise InputError(
                f"line {lines[places[number] - 1][0]} is in the middle of a matrix, and is no row of "
                f"{kind.split(',')[0]}"
            )
    if len(rows) % order:
        advice = "; if the lines are integers, pass --format text" if "0" in kind else ""
        raise InputError(f"not a whole matrix: there are {len(rows)} rows of {order} signs{advice}")
    notes = skipped_note(comments + [n for n, _ in lines if n not in taken])
    blocks = [[row for _, row in rows[k : k + order]] for k in range(0, len(rows), order)]
    return [
        Found(str(k + 1), f"rows of {kind}", partial(_entries, block, "+1"), notes) for k, block in enumerate(blocks)
    ]


def read_hex(lines: list[Line], options: Options, comments: list[int]) -> list[Found] | None:
    """One matrix a line, one word a row; a set bit is +1."""

    def is_matrix(words: list[str]) -> bool:
        shaped = len(words) % 4 == 0 and all(
            len(w) == len(words) // 4 and re.fullmatch("[0-9A-Fa-f]+", w) for w in words
        )
        return shaped and (options.format == "hex" or sum(not _DECIMAL.fullmatch(w) for w in words) > 1)

    matrices = [(n, words) for n, line in lines if is_matrix(words := line.split())]
    taken = {n for n, _ in matrices}
    others = [(n, line) for n, line in lines if n not in taken]
    suspects = [n for n, line in others if len(line.split()) > 1 and re.fullmatch(r"[-+0-9A-Fa-f.,\s]+", line)]
    if options.format != "hex" and (not matrices or (suspects and len(matrices[0][1]) == 4)):
        return None
    if suspects or not matrices:
        raise InputError(f"{f'line {suspects[0]}' if suspects else 'the file'} is not n hexadecimal words of n bits")
    found, notes = [], skipped_note(comments + [n for n, _ in others])
    for k, (_, words) in enumerate(matrices):
        check_shape(len(words), len(words))
        rows = [f"{int(word, 16):0{len(words)}b}" for word in words]
        found.append(Found(str(k + 1), "McKay's hexadecimal", partial(_entries, rows, "1"), notes))
    return found
