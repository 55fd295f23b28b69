"""One pass over the lines of a text, which finds its literals and displays and leaves the other lines as they are."""

import re
from collections.abc import Callable, Iterator

from exactbfly.errors import InputError
from exactbfly.formats.base import Line, left_out
from exactbfly.formats.cells import Cells
from exactbfly.formats.console import MAXIMA_UNIT, without_trailing_comment
from exactbfly.formats.document import Body, Document
from exactbfly.formats.frames import add_display, is_a_display, is_framed_row, refuse_broken_frame
from exactbfly.formats.literals.functions import ANY_CONSTRUCTOR
from exactbfly.formats.literals.tokens import ENVIRONMENT, Token, Tokenizer, tokens_of
from exactbfly.runtime import check_limit, current_limits

_BRACKET = re.compile(r"[\[{(<]")
_OPENS_A_LITERAL = re.compile(
    rf"""\\begin\{{{ENVIRONMENT}\}}
    | (?<![\w.])(?:{ANY_CONSTRUCTOR})\s*\(\s*(?:$|[\[{{(]|["'][-+.0-9]|c\(|(?:\w+\s*[,=]|GF\(|Zmod\().*(?:\[|c\(|,$))
    | (?:^|[=:*(@/+\\;,·×-]|\bTranspose\[|\b(?:MatrixForm|Inverse|N)\[|[0-9)]\s|^\s*[0-9./]+)\s*+
        (?!\[,?[0-9]+,?\](?:\s+\S|,))
        [\[{{](?![A-Za-z ]{{2,}}[\]}}]|\s*[0-9]+\ rows|[\w\s,~]*\]\s*=|[A-Za-z]+:)
    | Complex(?:F32|F64|\{{[\w{{}}]+\}})?\[
    | (?:Rational(?:\{{\w+\}})?|BigInt|BigFloat|Int[0-9]*|Float[0-9]+|Any|Real|\bSA(?:_F[0-9]+)?|@[SM]Matrix\ ?)\[
    | [\[{{]\s*[\[{{] | \]\s*\{{ | \[[^\[\]]*[0-9][^\[\]]*;[^\[\]]*[0-9]
    | \w\s*<<\s*(?:$|[-+.0-9(]|sqrt) | (?:^|[=*(])\s*<[-<\w].*[,|]""",
    re.VERBOSE,
)
_CELL_OF_A_TABLE = re.compile(r"^\s*\[[0-9]+,\]|^\s*(?:\[,[0-9]+\]\s*)+$|^\s*[0-9]+×[0-9]+ .*:\s*$")
# The rows are counted once there are this many more lines than the order allows, and then at each doubling.
_SPARE_LINES = 50
_LINES_OF_A_ROW = 5  # at most, in a display: a fraction with a root on top, and an empty frame


def opens_a_literal(text: str) -> bool:
    return bool(_BRACKET.search(text) and _OPENS_A_LITERAL.search(text[:2000]) and not _CELL_OF_A_TABLE.match(text))


def scan(lines: Iterator[Line], cells: Cells, comments: list[Line], check_size: Callable[[Document], None]) -> Document:
    """``check_size`` is shown the document now and then, so that an oversized table is refused before its end."""
    document: Document = []
    frame: list[Line] = []
    order = current_limits().order
    next_count, next_length = order + _SPARE_LINES, order
    for line in lines:
        plain = without_trailing_comment(line)
        refuse_broken_frame(plain)
        if plain.text.startswith("Compressed Column Sparse"):
            raise InputError(f"line {line.number}: Octave's display of a sparse matrix is not read; that of full(A) is")
        if "reached getOption" in plain.text[:40]:  # R's
            raise left_out(line.number, plain.text.strip())
        _refuse_a_unit_or_comment(plain, cells)
        leaves_the_prompt = bool(frame) and line.prompted != frame[0].prompted
        if is_framed_row(plain.text, cells.options.symbols) and not leaves_the_prompt:
            frame.append(plain)
            check_limit("order", len(frame) // _LINES_OF_A_ROW, f"line {line.number}: the number of rows")
            continue
        if frame:
            _add_framed(document, frame, cells)
            frame = []
        if opens_a_literal(plain.text):
            document += _statements(line, lines, comments)
            continue
        document.append(plain)
        if plain.text != line.text:
            comments.append(Line(line.number, line.text[len(plain.text) :]))
        if len(document) >= next_count or len(line.text) > next_length:
            check_size(document)
            next_count = max(next_count, 2 * len(document)) if len(document) >= next_count else next_count
            next_length = max(next_length, 2 * len(line.text)) if len(document) > 3 else next_length
    if frame:
        _add_framed(document, frame, cells)
    return document


def _refuse_a_unit_or_comment(line: Line, cells: Cells) -> None:
    """In a literal the brackets tell which it is. Nothing does in a table or a display."""
    if "%i" not in line.text or not re.search(rf"(?<!\S){MAXIMA_UNIT}", line.text):
        return
    if is_framed_row(line.text, cells.options.symbols) or not opens_a_literal(line.text):
        raise InputError(f"line {line.number}: %i may start a comment, or be Maxima's unit: delete it, or write I")


def _add_framed(document: Document, frame: list[Line], cells: Cells) -> None:
    if is_a_display(frame):
        add_display(document, frame, cells)
    else:
        document.append(Body("a matrix literal", tokens_of(frame), prompted=frame[0].prompted))


def _statements(first: Line, rest: Iterator[Line], comments: list[Line]) -> Document:
    """Read on until the statement is complete. Semicolons may part it from others on the same lines."""
    tokenizer = Tokenizer()
    tokenizer.read(first)
    while not tokenizer.complete and (line := next(rest, None)):
        tokenizer.read(line)
    comments += tokenizer.comments
    result: Document = []
    for tokens in _split_statements(tokenizer.tokens):
        text = _start_of(tokens)
        if opens_a_literal(text):
            result.append(Body("a matrix literal", tokens, prompted=first.prompted))
        elif text:
            result.append(Line(tokens[0].line, text, first.prompted))
    if not any(isinstance(part, Body) for part in result) and tokenizer.tokens[-1].line > first.number:
        raise InputError(f"line {first.number}: a bracket opens here, and what follows is not understood")
    return result


def _start_of(tokens: list[Token]) -> str:
    """Enough of a statement's text to see whether it holds a literal."""
    pieces = [f" {token.text}" if token.spaced else token.text for token in tokens[:500] if token.kind != "newline"]
    return "".join(pieces).strip()


def _split_statements(tokens: list[Token]) -> Iterator[list[Token]]:
    depth, start = 0, 0
    for k, token in enumerate(tokens):
        if token.kind == "open":
            depth += 1
        elif token.kind == "close":
            depth -= 1
        elif token.text == ";" and depth <= 0:
            yield tokens[start : k + 1]
            start = k + 1
    yield tokens[start:]
