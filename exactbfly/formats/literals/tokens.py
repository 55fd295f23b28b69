"""From lines to tokens, and from tokens to a tree of brackets."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from exactbfly.errors import InputError, excerpt
from exactbfly.formats.base import Line, left_out
from exactbfly.runtime import check_limit

ENVIRONMENT = r"(?:[pbBvV]?(?:small)?matrix\*?|array|tabular)"
_COLUMN_TYPES = r"\{(?:[lcr|\ ]|@\{\}|\*\{[0-9]+\}(?:[lcr]|\{[lcr|]+\}))*\}"  # of an array. @{.} would join cells
_NUMBER = r"(?:[0-9]++(?:\.(?![.*/^'])[0-9]*+)?+|\.[0-9]++)"
_PLAIN = r"[-+]?(?:[0-9]++(?://?[0-9]++|\.?+[0-9]*+(?:[eE][-+]?[0-9]++)?+)|\.[0-9]++(?:[eE][-+]?[0-9]++)?+)"
# A whole row of plain numbers is one token. That is for speed alone: it means what its own tokens would.
_RUN = re.compile(rf"[ \t]*+({_PLAIN}(?:(?:, *+{_PLAIN})++|(?:[ \t]++{_PLAIN})++))[ \t]*+(?=[\]}});]|$)")
_TOKEN = re.compile(
    rf"""\s*+(?:
    (?P<layout>\$\$?|\\[\[\]()](?![0-9])|\\[,;:! ]|\\(?:displaystyle|q?quad|hline|(?:top|mid|bottom)rule|nonumber)\b
        |\\label\{{[^{{}}]*\}}
        |\\(?:begin|end)\{{(?:equation|displaymath|math|gather|align)\*?\}})
    |(?P<open>\\begin\{{{ENVIRONMENT}\}}(?:\[[lcr]\])?(?:{_COLUMN_TYPES})?|\\left\s*[(\[|]|[(\[{{])
    |(?P<close>\\end\{{{ENVIRONMENT}\}}|\\right\s*[)\]|]|[)\]}}])
    |(?P<macro>@[SM]Matrix\b)
    |(?P<dots>\.\.\.|[…⋮⋱⋯]|\\[clvd]?dots\b)
    |(?P<number>0[xX][0-9a-fA-F.]+(?:[pP][-+]?[0-9]+)?|{_NUMBER}(?:`[0-9.]*)?(?:(?:[eEdD]|\*\^)[-+]?[0-9]+)?)
    |(?P<name>(?:%(?=(?:pi|e|T)\b))?[^\W\dᵀ²³][^\Wᵀ²³]*(?:(?:\.|::|:-(?=[A-Z]))[A-Za-z_]\w*)*
        (?:<[A-Za-z][\w:,<>\ ]*>|(?<=[a-z0-9]{{2}})\{{[A-Z][\w{{}},\ ]*\}})?)
    |(?P<attribute>\.[A-Za-z_]\w*)
    |(?P<command>\\[A-Za-z]+)
    |(?P<mark>\\\\(?:\[[0-9.]+[a-z]+\])?|\*\*|//|:=|%[*/ox]%|\.[*/^']|[-+*/]=|\S)
    )""",
    re.VERBOSE,
)
_STRING = re.compile(r"""\s*("[^"]*"|'[^']*')""")
_COMMAND = re.compile(r"\\[A-Za-z]{2,}")
_CLOSING = {"(": ")", "[": "]", "{": "}", "<": ">", "|": "|"}
SIGNS = ("+", "-", "−", "–")
OPERATORS = {"+", "-", "−", "–", "*", "/", "^", "**", "//", ".*", "./", ".^", "×", "·", "⋅", "÷", "@", "\\"}
OPERATORS |= {r"\cdot", r"\times", "%*%"}


@dataclass(slots=True)
class Token:
    """``kind`` is a group of ``_TOKEN``, or newline, string, run, or matrix for one whose ``load`` is given.

    The first item of a row keeps its ``cuts`` into entries, since each language asks for one again.
    """

    kind: str
    text: str
    line: int
    spaced: bool = False  # whether white space stands before it
    load: Any = None
    cuts: dict[object, list[str]] | None = None


@dataclass(slots=True)
class Group:
    """What stands between two brackets. ``text`` is the opening one."""

    text: str
    line: int
    spaced: bool
    items: list["Token | Group"] = field(default_factory=list)
    closing: str = ""
    kind: str = "group"
    cuts: dict[object, list[str]] | None = None


Item = Token | Group


def is_operand(item: Item) -> bool:
    """Whether a value may end with it."""
    if item.kind == "command":
        return item.text not in OPERATORS
    is_value = item.kind in ("number", "name", "string", "close", "group", "attribute", "run", "matrix")
    return is_value or item.text in ("'", ".'", "π", "²", "³")


def source(items: Iterable[Item]) -> str:
    """The user's own characters, with white space reduced to single spaces."""
    pieces = []
    for item in items:
        if item.spaced or item.kind == "newline":
            pieces.append(" ")
        if isinstance(item, Group):
            pieces.append(item.text + source(item.items) + item.closing)
        elif item.kind != "newline":
            pieces.append(item.text)
    return "".join(pieces).strip()


def split_at(items: Sequence[Item], *separators: str) -> list[list[Item]]:
    parts: list[list[Item]] = [[]]
    for item in items:
        if item.text in separators and item.kind != "string":
            parts.append([])
        else:
            parts[-1].append(item)
    return parts


def without_newlines(items: Iterable[Item]) -> list[Item]:
    return [item for item in items if item.kind != "newline"]


def without_runs(items: Iterable[Item]) -> Iterator[Item]:
    for item in items:
        if item.kind != "run":
            yield item
            continue
        for k, match in enumerate(_TOKEN.finditer(item.text)):
            kind = match.lastgroup or ""
            yield Token(kind, match[kind], item.line, match.start(kind) > match.start() or (k == 0 and item.spaced))


@dataclass
class _Open:
    """An open bracket, the token before it, and the rows that it is known to hold so far."""

    text: str
    function: str
    rows: int = 0


class Tokenizer:
    """Takes one line at a time, and knows when a statement is complete."""

    def __init__(self) -> None:
        self.tokens: list[Token] = []
        self.comments: list[Line] = []
        self._open: list[_Open] = []
        self._continued = False
        self._in_comma_initialiser = False  # Eigen's A << 1, 2, ... runs on to a semicolon

    @property
    def complete(self) -> bool:
        if self._open or self._continued or self._in_comma_initialiser:
            return False
        last = next((token for token in reversed(self.tokens) if token.kind != "newline"), None)
        return last is None or last.text not in OPERATORS

    def read(self, line: Line) -> None:
        text, position, self._continued = line.text.rstrip(), 0, False
        while position < len(text):
            position = self._read_run(line, text, position) or self._read_token(line, text, position)
        if not self._continued:
            self._add("newline", "\n", line, True)

    def _last(self) -> Token:
        return self.tokens[-1] if self.tokens else Token("newline", "\n", 0)

    def _read_run(self, line: Line, text: str, position: int) -> int | None:
        if self._open and self._last().text in ("[", "{", "(", ";", "\n") and (match := _RUN.match(text, position)):
            self._add("run", match[1], line, True)
            return match.end()
        return None

    def _read_token(self, line: Line, text: str, position: int) -> int:
        """Read one token, and return the position after it."""
        match = _TOKEN.match(text, position)
        assert match and match.lastgroup
        kind, token, last = match.lastgroup, match[match.lastgroup], self._last()
        start = match.start(kind)
        spaced, rest = start > position or position == 0, text[match.end() : match.end() + 200]
        if token == "%" and re.match(r"i\b", rest) and self._expects_maxima():
            self._add("name", "%i", line, spaced)
            return match.end() + 1
        if self._starts_comment(token, rest):
            self.comments.append(Line(line.number, text[start:]))
            return len(text)
        if kind == "dots" or (token == "\\" and not rest):
            self._continue(line, token, rest, stands_alone=position == 0)
            return len(text)
        if token in "'\"" and (spaced or not is_operand(last)) and (string := _STRING.match(text, position)):
            self._add("string", string[1], line, spaced)
            return string.end()
        if token == "<" and last.kind == "name" and not self._open and rest[:1] in ("-", "<"):
            self._in_comma_initialiser = rest[0] == "<"
            self._add("mark", "<" + rest[0], line, spaced)
            return match.end() + 1
        if token == "<" and not is_operand(last):  # Maple's brackets
            kind = "open"
        elif token == ">" and self._open and self._open[-1].text == "<":
            kind = "close"
        if token == "\\ " and not self._in_latex(text):  # MATLAB's left division, and no space
            self._add("mark", "\\", line, spaced)
            return start + 1
        if kind not in ("layout", "macro"):
            self._add(kind, token, line, spaced or (position > 0 and text[position - 1] in " \t"))
        return match.end()

    def _in_latex(self, text: str) -> bool:
        in_environment = any(bracket.text.startswith("\\") for bracket in self._open)
        return in_environment or bool(_COMMAND.search(text))

    def _expects_maxima(self) -> bool:
        """Whether %i is Maxima's unit here. It is within ``matrix(``, and where a factor must follow."""
        if any(bracket.function == "matrix" for bracket in self._open):
            return True
        in_rows = any(bracket.text == "[" for bracket in self._open)
        return not in_rows and not is_operand(self._last()) and self._last().text != ";"

    def _starts_comment(self, token: str, rest: str) -> bool:
        """% is also Python's remainder, and // its quotient, Julia's fraction bar and Mathematica's application."""
        after_punctuation = self._last().text in (",", ";", "\n", "[", "{", "\\\\")
        in_words = bool(re.match(r"\s*[^\W\d]\S*\s+[^\W\d]", rest))
        if token == "%":
            may_be_a_remainder = re.match(r"[\s(+-]*[0-9][^A-Za-z]*(?:$|[],;])", rest)
            in_rows = [bracket.text for bracket in self._open] == ["["] and not may_be_a_remainder
            after_rows = not self._open and self._last().text == "]" and self.tokens[-2].text != "]"
            starts_word = bool(re.match(r"\s*[^\W\d]|.*\s[^\W\d]{3}", rest))
            return after_punctuation or in_words or in_rows or (starts_word and (after_rows or bool(self._open)))
        if token == "//" and not re.fullmatch(r"\s*(?:[0-9.]+|Transpose|Inverse)\s*;?", rest):
            in_braces = bool(self._open) and self._open[-1].text == "{" and self._last().text == "}"
            return after_punctuation or in_words or in_braces
        return token == "#"

    def _continue(self, line: Line, mark: str, rest: str, stands_alone: bool) -> None:
        """MATLAB's ... ends a line, but for a comment. Anywhere else, dots stand for entries."""
        ends_line = bool(re.match(r"\s*(?:$|[%#]|[^\W\d])", rest))
        if mark != "\\" and (mark != "..." or stands_alone or not ends_line):
            raise left_out(line.number, mark)
        self._continued = True

    def _add(self, kind: str, text: str, line: Line, spaced: bool) -> None:
        if self._open and self._ends_a_row(kind, text):
            self._open[-1].rows += 1
            check_limit("order", self._open[-1].rows - 1, f"line {line.number}: the number of rows")
        if kind == "open":
            self._open.append(_Open(text, self._last().text))
            check_limit("nesting", len(self._open), f"line {line.number}: the depth of nesting")
        elif kind == "close" and self._open:
            self._open.pop()
        elif text == ";" and not self._open:
            self._in_comma_initialiser = False
        self.tokens.append(Token(kind, text, line.number, spaced))

    def _ends_a_row(self, kind: str, text: str) -> bool:
        """For refusing an oversized literal early. It may miss a row, but counts none twice."""
        last = self._last()
        if kind == "open":  # the row before this one, in a list of lists
            return text in "[{" and last.text in (",", "\n") and self._open[-1].text in "[{"
        is_break = text in (";", "\\\\") or (kind == "newline" and self._open[-1].text == "[")
        return is_break and last.kind in ("run", "number", "name")


def tokens_of(lines: Iterable[Line]) -> list[Token]:
    tokenizer = Tokenizer()
    for line in lines:
        tokenizer.read(line)
    return tokenizer.tokens


def tree(tokens: Iterable[Token]) -> list[Item]:
    stack = [Group("", 0, False)]
    for token in tokens:
        if token.kind == "open":
            group = Group(token.text, token.line, token.spaced)
            stack[-1].items.append(group)
            stack.append(group)
            check_limit("nesting", len(stack) - 1, f"line {token.line}: the depth of nesting")
        elif token.kind != "close":
            stack[-1].items.append(token)
        elif len(stack) > 1 and _closes(token.text, stack[-1].text):
            stack.pop().closing = token.text
        else:
            raise InputError(f"line {token.line}: {excerpt(token.text)} closes no bracket")
    if len(stack) > 1:
        raise InputError(f"line {stack[1].line}: the bracket {excerpt(stack[1].text)} is never closed")
    return stack[0].items


def _closes(closing: str, opening: str) -> bool:
    if opening.startswith("\\begin"):
        return closing.startswith("\\end") and opening.startswith(closing.replace("\\end", "\\begin"))
    return closing[-1] == _CLOSING[opening[-1]] and closing.startswith("\\right") == opening.startswith("\\left")
