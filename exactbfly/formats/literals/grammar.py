"""A statement that holds one matrix.

statement = [target assign] term [";"]  |  name "<<" entries ";"
term      = {sign} [scalar ["*"]] primary {transpose} {("*" | "/") scalar}
primary   = brackets | type brackets | call "(" arguments ")" | "(" term ")"

Scalar factors and transposes are applied. A sum, a product of matrices or any other function is refused.
"""

import re
from collections.abc import Sequence

import numpy as np

from exactbfly.errors import InputError, excerpt
from exactbfly.formats.base import placed
from exactbfly.formats.cells import Cells
from exactbfly.formats.literals import brackets, calls, dialects
from exactbfly.formats.literals.dialects import Dialect
from exactbfly.formats.literals.latex import from_latex
from exactbfly.formats.literals.tokens import (
    OPERATORS,
    Group,
    Item,
    Token,
    is_operand,
    source,
    split_at,
    tree,
    without_newlines,
    without_runs,
)
from exactbfly.matrices.matrix import map_distinct
from exactbfly.numbers import expression as ex
from exactbfly.numbers.expression import Expr
from exactbfly.numbers.floats import BINARY32

ASSIGNMENTS = ("=", ":=", "<-", ":", "←")
_TIMES = ("*", ".*", "×", "·", "⋅", r"\cdot", r"\times")
_OVER = ("/", "./", "÷", "//")
_SIGNS = ("+", "-", "−", "–")
_NUMBER = r"[-+]?\s*[0-9.]+(?:[eE][-+]?[0-9]+)?[fF]?"
_OCTAL = re.compile(r"(?<![.\w])(?<![eE][-+])0+[1-9][0-9]+(?![.\w])")  # one digit is the same in either base
_DECLARATION = re.compile(r"(?P<type>.*?)\s*\b(?P<name>[A-Za-z_]\w*)\s*(?P<sizes>(?:\[\w*\]\s*)*)")


def split_target(items: Sequence[Item]) -> tuple[list[Item], list[Item]]:
    """What stands before the last assignment mark, and what stands after it."""
    places = [k for k, item in enumerate(items) if item.text in ASSIGNMENTS and item.kind == "mark"]
    if not places:
        return [], list(items)
    return list(items[: places[-1]]), list(items[places[-1] + 1 :])


def target_name(tokens: Sequence[Token]) -> str | None:
    """The variable that a statement assigns, if it starts as such a one."""
    name, depth = None, 0
    for token in tokens:
        if depth == 0 and token.kind == "mark" and token.text in (*ASSIGNMENTS, "<<"):
            return name
        if token.kind in ("open", "close"):
            depth += 1 if token.kind == "open" else -1
        elif depth == 0 and token.kind == "name":
            name = token.text
    return None


def _is_environment(item: Item) -> bool:
    return isinstance(item, Group) and item.text.startswith("\\begin")


class Statement:
    """``declaration`` is an earlier line that declares the variable. ``notes`` tells what was applied."""

    def __init__(self, tokens: Sequence[Token], cells: Cells, declaration: str = "") -> None:
        self.items, self.cells, self.declaration = tree(tokens), cells, declaration
        self.in_latex = any(token.text.startswith("\\begin") for token in tokens)
        self.dialect = dialects.LATEX if self.in_latex else dialects.BARE
        self.notes: list[str] = []

    def matrix(self) -> np.ndarray:
        items = list(self.items)
        while items and items[-1].text in ("\n", ";", ",", ".", ":"):
            items.pop()
        parts = split_at(items, "<<")
        if len(parts) == 2:
            return self._comma_initialiser(*parts)
        target, term = split_target(without_newlines(items))
        if self._places(target) and not self._is_declaration(target):
            raise InputError(f"line {target[0].line}: the matrix stands on the left of an equation")
        if self._is_declaration(target):
            return self._initialiser(target, term)
        if not target and len(term) > 2 and term[-1].text == "{" and self._is_declaration(term[:-1]):
            return self._initialiser(term[:-1], term[-1:])
        self._check_target(target, term)
        return self._term(term)

    def _check_target(self, target: list[Item], term: list[Item]) -> None:
        """A name, or words. An index would make the literal only a part of the variable."""
        is_display = any(item.kind == "matrix" for item in term)
        if target and target[-1].text in OPERATORS:
            raise self._not_a_factor(target)
        if self.in_latex or is_display:
            return
        for before, item in zip(target, target[1:]):
            if isinstance(item, Group) and not item.spaced and before.kind == "name":
                raise InputError(f"line {item.line}: {excerpt(source(target))} may be only a part of the matrix")
        if len(target) > 1 and "::" in target[0].text + target[-2].text:
            raise InputError(f"line {target[0].line}: the type in {excerpt(source(target))} is not known")

    # Where the matrix stands.

    def _places(self, items: Sequence[Item]) -> list[int]:
        """Of the items that are a matrix, or hold one."""
        return [k for k, item in enumerate(items) if self._holds_matrix(item, self._function(items, k))]

    def _function(self, items: Sequence[Item], k: int) -> str:
        """The name that is applied to item k, or that is indexed by it, if there is one."""
        if k == 0 or items[k - 1].kind != "name" or not isinstance(items[k], Group):
            return ""
        name = items[k - 1].text
        if items[k].spaced and not (items[k].text == "(" and dialects.dialect_of_call(name)):
            return ""
        return name

    def _holds_matrix(self, item: Item, function: str) -> bool:
        if not isinstance(item, Group):
            return item.kind == "matrix"
        if self.in_latex:
            return _is_environment(item) or any(self._holds_matrix(x, "") for x in item.items if x.kind == "group")
        if function:
            is_typed = item.text == "[" and dialects.element_type(function) is not None
            return is_typed or dialects.dialect_of_call(function) is not None or bool(self._places(item.items))
        if item.text == "{" and len(item.items) == 1 and item.items[0].kind in ("name", "command"):
            return False  # an exponent in braces
        return item.text in "[{<" or brackets.is_nested(item) or bool(self._places(item.items))

    # Factors and transposes.

    def _term(self, items: list[Item]) -> np.ndarray:
        items = without_newlines(without_runs(items))
        places = self._places(items)
        if len(places) != 1:
            what = "matrices are combined" if places else "no matrix is written out"
            raise InputError(f"{self._place(items)}: {what} in {excerpt(source(items), 60)}; one matrix is read")
        (k,) = places
        function = self._function(items, k)
        before, after = items[: k - 1] if function else items[:k], items[k + 1 :]
        A = self._primary(function, items[k])
        A, after = self._transposes(A, after)
        factors = [self._left_factor(before)] if before else []
        if after:
            factors.append(self._right_factor(after, items[k]))
        for factor in factors:
            self._refuse_repetition(factor, function, items[k])
            A = map_distinct(lambda x, factor=factor: ex.mul(factor, x), A)  # type: ignore[misc]
            self.notes.append(f"multiplied by {excerpt(ex.text(factor), 60)}")
        return A

    def _place(self, items: Sequence[Item]) -> str:
        return f"line {items[0].line if items else self.items[0].line}"

    def _transposes(self, A: np.ndarray, after: list[Item]) -> tuple[np.ndarray, list[Item]]:
        """Apply the marks that start ``after``, and return what is left. A mark is up to three items."""
        for length in (3, 2, 1):
            mark = source(after[:length]).replace(" ", "")
            if len(after) >= length and re.fullmatch(dialects.TRANSPOSE_MARK, mark):
                self.notes.append("transposed")
                return self._transposes(A.T, after[length:])
            if len(after) >= length and re.fullmatch(dialects.DISPLAY_MARK, mark):
                return self._transposes(A, after[length:])
        return A, after

    def _left_factor(self, items: list[Item]) -> Expr:
        if all(item.text in _SIGNS for item in items):
            return self._scalar(items, "", "1")
        if items[-1].text in _TIMES:
            return self._scalar(items[:-1], "", "", items)
        if not is_operand(items[-1]):
            raise self._not_a_factor(items)
        return self._scalar(items, "", "")

    def _right_factor(self, items: list[Item], primary: Item) -> Expr:
        operator = items[0].text
        is_julia = primary.text == "[" and isinstance(primary, Group) and not brackets.is_nested(primary)
        if operator not in (*_TIMES, *_OVER) or (operator == "//" and not is_julia):
            raise self._not_a_factor(items)
        return self._scalar(items[1:], "1*" if operator in _TIMES else "1/", "", items)

    def _scalar(self, items: list[Item], start: str, end: str, shown: list[Item] | None = None) -> Expr:
        """The value of the items between two texts. They must be one product, or the matrix would be in a sum."""
        shown = shown or items
        for before, item in zip(items, items[1:]):
            if item.text in _SIGNS and is_operand(before):
                raise self._not_a_factor(shown)
        text = source(items)
        try:
            if re.search(r"[\\{]", text):
                text = from_latex(start + text + end, self.cells.options.symbols)
            else:
                self.dialect.check(text, shown[0].line)
                text = start + text + end
            return self.cells.value(f"+{text}")  # with the sign, (2) is not an accountant's -2
        except InputError as error:
            cause = InputError(str(error).split(": ", 1)[-1]) if str(error).startswith("cannot read") else error
            raise placed(cause, f"{self._place(shown)}: cannot apply {excerpt(source(shown))}") from None

    def _not_a_factor(self, items: list[Item]) -> InputError:
        return InputError(
            f"{self._place(items)}: {excerpt(source(items), 60)} changes the matrix, "
            "and only a scalar factor or a transpose is applied"
        )

    def _refuse_repetition(self, factor: Expr, function: str, primary: Item) -> None:
        is_list = not function and isinstance(primary, Group) and primary.text == "[" and brackets.is_nested(primary)
        if is_list and not isinstance(factor, ex.Node) and factor.q == 1 and factor > 1:
            raise InputError(
                f"line {primary.line}: in Python, {factor} times a list repeats its rows, and does not scale"
            )

    # The matrix itself.

    def _primary(self, function: str, item: Item) -> np.ndarray:
        if isinstance(item, Token):
            return item.load()
        if re.fullmatch(dialects.TRANSPOSING_CALL, function):
            self.notes.append("transposed")
            return self._term(item.items).T
        if dialect := dialects.dialect_of_call(function):
            return self._call(function, dialect, calls.Arguments.of(item))
        if function:
            effect = dialects.element_type(function) if item.text == "[" else None
            if effect is None:
                raise InputError(
                    f"line {item.line}: the function {excerpt(function)} may change the matrix, and is not applied"
                )
            return self._stored(self._brackets(item), effect, function)
        if _is_environment(item) or not (self.in_latex or item.text == "("):
            return self._brackets(item)
        return self._brackets(item) if brackets.is_nested(item) and self._is_tuple(item) else self._term(item.items)

    def _is_tuple(self, group: Group) -> bool:
        return not self.in_latex and any(item.text == "," for item in group.items)

    def _brackets(self, group: Group) -> np.ndarray:
        if _is_environment(group):
            return self.cells.grid(brackets.latex_rows(group, self.cells.options.symbols))
        if group.text == "<":
            self.dialect = dialects.MAPLE
            return self.cells.grid(brackets.maple_rows(group, self.dialect))
        if not brackets.is_nested(group):
            return self.cells.grid(brackets.plain_rows(group, self.dialect))
        if group.text == "{" and self.dialect is dialects.BARE:
            self.dialect = dialects.MATHEMATICA
        return self.cells.grid(brackets.nested_rows(group, self.dialect))

    def _stored(self, A: np.ndarray, effect: str | int, type_name: str) -> np.ndarray:
        self.notes += dialects.rounding_note(effect)
        return dialects.stored(A, effect, type_name)

    def _call(self, function: str, dialect: Dialect, arguments: calls.Arguments) -> np.ndarray:
        if any(map(calls.is_r_vector, [*arguments.positional, *arguments.keywords.values()])):
            self.dialect = dialects.R
            return calls.r_matrix(function, arguments, self.cells)
        self.dialect = dialect
        data = [part for part in arguments.positional if self._places(part)]
        arguments.positional = [part for part in arguments.positional if not self._places(part)]
        type_name, effect = arguments.take_type()
        sizes = arguments.take_size()
        arguments.finish()
        if function == "matrix" and len(data) > 1:  # Maxima's rows are its arguments
            rows = [x for part in data for x in (*part, Token("mark", ",", arguments.line))]
            data = [[Group("[", arguments.line, False, rows, "]")]]
        if len(data) != 1:
            raise InputError(f"line {arguments.line}: {excerpt(function)} is not given one list of entries")
        return self._stored(self._data(data[0], sizes, function), effect, type_name)

    def _data(self, items: list[Item], sizes: list[int], function: str) -> np.ndarray:
        """The entries in a call: rows, or one flat list that the sizes cut into rows."""
        group, line = items[0], items[0].line
        is_flat = isinstance(group, Group) and len(items) == 1 and group.text == "[" and not brackets.is_nested(group)
        is_python = self.dialect.foreign is not None or self.dialect.flat != "row"
        if not (isinstance(group, Group) and is_flat and is_python) or _has_rows(group):
            A = self._term(items)
            calls.check_size(A, sizes, line)
            return A
        entries = calls.flat_entries(group, self.dialect, self.cells)
        if sizes:
            return calls.shaped(entries, sizes[0], sizes[1] if sizes[1:] else None, True, line)
        if self.dialect.flat is None and entries.size > 1:
            raise InputError(f"line {line}: {function} makes a column of one list in SymPy, and a row in Sage or Maple")
        return calls.shaped(entries, entries.size if self.dialect.flat == "column" else 1, None, True, line)

    # C and its relatives.

    def _is_declaration(self, target: list[Item]) -> bool:
        match = _DECLARATION.fullmatch(source(target))
        return bool(match and (dialects.declared_type(match["type"]) or (match["type"] and match["sizes"])))

    def _declared(self, A: np.ndarray, declaration: str, items: Sequence[Item]) -> np.ndarray:
        """The program rounds each operation. So only a number, or one quotient, has a value that we can vouch for."""
        effect = dialects.declared_type(declaration)
        if effect is None:
            raise InputError(f"{self._place(items)}: the type in {excerpt(declaration)} is not known")
        for entry in re.split(r"[,{}]", source(items)):
            if not re.fullmatch(rf"\s*(?:{_NUMBER}(?:\s*/\s*{_NUMBER})?)?\s*", entry):
                raise InputError(
                    f"{self._place(items)}: {excerpt(entry.strip())} would be computed in {excerpt(declaration)}, "
                    "with rounding; without the declaration it is read exactly"
                )
            if _OCTAL.search(entry):
                raise InputError(f"{self._place(items)}: the leading 0 makes {excerpt(entry.strip())} octal")
            divides_decimals = "/" in entry and re.search(r"\.[0-9]*[1-9]|[eE]", entry)
            widens_a_single = effect != BINARY32 and entry.strip().endswith(("f", "F"))
            if divides_decimals or widens_a_single:
                raise InputError(f"{self._place(items)}: {excerpt(entry.strip())} would be rounded twice")
        return self._stored(A, effect, declaration)

    def _initialiser(self, target: list[Item], term: list[Item]) -> np.ndarray:
        self.dialect, declaration, group = dialects.C, source(target), term[-1] if term else target[-1]
        if not re.fullmatch(r"(?:new \w+ ?(?:\[\] ?)+)?", source(term[:-1])) or not isinstance(group, Group):
            raise self._not_a_factor(term or target)
        sizes = _declared_size(declaration)
        if brackets.is_nested(group):
            A = self._brackets(group)
            calls.check_size(A, sizes, group.line)
        elif len(sizes) == 2 and "[" in declaration:
            A = calls.shaped(calls.flat_entries(group, self.dialect, self.cells), sizes[0], sizes[1], True, group.line)
        else:
            raise InputError(f"line {group.line}: a flat array does not say whether it lists rows or columns")
        return self._declared(A, declaration, [group])

    def _comma_initialiser(self, target: list[Item], items: list[Item]) -> np.ndarray:
        """Eigen fills by rows. The size is the declared one, or else that of the lines as they are laid out."""
        self.dialect = dialects.EIGEN
        if len(without_newlines(target)) != 1 or not items:
            raise self._not_a_factor(without_newlines(target) or self.items)
        lines = [part for part in split_at(list(without_runs(items)), "\n") if part]
        for part in lines:
            if part is not lines[-1] and part[-1].text != ",":
                raise InputError(f"line {part[-1].line}: the entries go on below, and this line ends with no comma")
        rows = [(part[0].line, brackets.listed_row(part, self.dialect)) for part in lines]
        sizes = _declared_size(self.declaration)
        if len(sizes) == 2:
            entries = np.array([x for number, texts in rows for x in self.cells.row(number, texts)], dtype=object)
            A = calls.shaped(entries, sizes[0], sizes[1], True, rows[0][0])
        elif len(rows) > 1:
            A = self.cells.grid(rows)
        else:
            raise InputError(f"line {rows[0][0]}: the size is not declared: put each row on a line of its own")
        return self._declared(A, self.declaration, items) if self.declaration else A


def _has_rows(group: Group) -> bool:
    """Whether it is written as in MATLAB, and is no list of Python's."""
    texts = [item.text for item in group.items if item.kind != "group"]
    return ";" in texts or not any("," in text for text in texts)


def _declared_size(declaration: str) -> list[int]:
    """Of ``A[2][3]``, ``A(2, 3)``, ``Matrix<double, 2, 3>`` or ``Matrix3d``."""
    for pattern in (r"\[([0-9]{1,9})\]\s*\[([0-9]{1,9})\]", r"[(,]\s*([0-9]{1,9})\s*,\s*([0-9]{1,9})\s*[),>]"):
        if match := re.search(pattern, declaration):
            return [int(match[1]), int(match[2])]
    if match := re.search(r"\bMatrix([2-4])[dfi]\b", declaration):
        return [int(match[1])] * 2
    return []
