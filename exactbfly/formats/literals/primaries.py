"""The matrix itself, by the rules of one language: its brackets, the call that makes it, or its declaration."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from exactbfly.errors import InputError, excerpt
from exactbfly.formats.cells import Cells
from exactbfly.formats.literals import brackets, calls, storage, targets
from exactbfly.formats.literals import languages as table
from exactbfly.formats.literals.arithmetic import value_in
from exactbfly.formats.literals.functions import Constructor
from exactbfly.formats.literals.languages import MATHEMATICS, Foreign, Language
from exactbfly.formats.literals.storage import Storage
from exactbfly.formats.literals.tokens import Group, Item, Token, source, split_at, without_runs
from exactbfly.numbers.display import shorten

Term = Callable[[list[Item]], np.ndarray]  # evaluates a matrix with the factors and transposes around it
_SAGE_RINGS = ("ZZ", "QQ", "SR", "AA", "QQbar", "RDF", "RR", "CDF", "CC")


def is_environment(item: Item) -> bool:
    return isinstance(item, Group) and item.text.startswith("\\begin")


def _languages_of_brackets(group: Group) -> tuple[Language, ...]:
    """Where no function or declaration tells more. A language that would make no matrix of them is left out."""
    if group.text == "<":
        return (table.MAPLE,)
    marks = [item.text for item in group.items if item.kind != "run"]
    if not brackets.is_nested(group):
        # Spaces mean nothing in PARI, so that [1 -2; 3 -4] is a column there. But nobody writes it with no comma.
        is_pari = ";" in marks and brackets.has_commas(group.items)
        return (table.MATLAB, table.JULIA, table.PARI) if is_pari else (table.MATLAB, table.JULIA)
    if group.text == "{":
        has_singles = re.search(r"[0-9.]f\b", source(group.items))
        return (table.C,) if has_singles else (table.MATHEMATICA,)
    with_lists = (table.PYTHON, table.SAGE, table.MAXIMA, table.MAPLE)
    rows = [item for item in group.items if isinstance(item, Group)]
    if "," in marks:
        return with_lists
    if ";" not in marks and all(brackets.as_numpy_prints_it(row.items) for row in rows):
        return ()  # to MATLAB, 1. +2.j is two entries, but nobody types a matrix so
    if len(rows) == 1:
        return (*with_lists, table.MATLAB, table.JULIA)
    is_wrapped = any(item.kind == "newline" for row in rows for item in row.items)  # as NumPy prints a long row
    return () if is_wrapped and ";" not in marks else (table.MATLAB, table.JULIA)


class Primaries:
    """``candidates`` gathers the languages that have what was read, and ``kind`` is the type of its entries."""

    def __init__(self, language: Language, cells: Cells) -> None:
        self.language, self.cells = language, cells
        self.candidates: list[Language] = []
        self.kind, self.integers = Storage(), Storage()  # the second is for whole numbers with no stated type
        self.notes: list[str] = []
        self._evaluate_entries(rounds=False)

    def _evaluate_entries(self, rounds: bool) -> None:
        if self.language is not MATHEMATICS:
            self.cells = self.cells.parsing_with(lambda *entry: value_in(self.language, rounds, *entry).x)

    def _belongs_to(self, languages: Sequence[Language], what: str) -> None:
        if self.language not in (MATHEMATICS, *languages):
            raise Foreign(f"{excerpt(what)} makes no matrix")
        self.candidates += [language for language in languages if language not in self.candidates]

    def _stored(self, A: np.ndarray, kind: Storage) -> np.ndarray:
        self.kind = kind
        self.notes += kind.notes()
        return kind.stored(A)

    def _expect(self, kind: Storage | None) -> None:
        """Where the result is rounded, it matters how the program rounds on the way."""
        if kind and kind.precision and self.language is not table.SAGE:
            self._evaluate_entries(rounds=True)

    def brackets(self, group: Group) -> np.ndarray:
        if is_environment(group):
            self._belongs_to((), group.text)
            return self.cells.grid(brackets.latex_rows(group, self.cells.options.symbols))
        if not self.candidates and self.language is MATHEMATICS:
            self.candidates += _languages_of_brackets(group)
        if group.text == "<":
            self._belongs_to((table.MAPLE,), group.text)
            return self.cells.grid(brackets.maple_rows(group))
        rows = brackets.nested_rows if brackets.is_nested(group) else brackets.plain_rows
        return self.cells.grid(rows(group, self.language))

    def typed_brackets(self, kind: Storage, group: Group) -> np.ndarray:
        """Julia's ``Int[1 2; 3 4]``."""
        self._belongs_to((table.JULIA,), f"{kind.name}[")
        self._expect(kind)
        return self._stored(self.brackets(group), kind)

    def call(
        self, function: str, constructor: Constructor, arguments: calls.Arguments, data: list[list[Item]], term: Term
    ) -> np.ndarray:
        """``data`` are those of the positional arguments that hold brackets."""
        if any(map(calls.is_r_vector, [*arguments.positional, *arguments.keywords.values()])):
            self._belongs_to((table.R,), "c(")
            return calls.r_matrix(function, arguments, self.language, self.cells)
        arguments.positional = [part for part in arguments.positional if part not in data]
        kind = arguments.take_type() or storage.named(constructor.dtype)
        sizes = arguments.take_size()
        for part in arguments.positional:
            if [item.kind for item in part] == ["string"]:
                inside = shorten(source(part)[1:-1].strip("[]"))
                raise InputError(f"line {arguments.line}: a matrix in a string is not read: write [{inside}]")
        arguments.finish()
        assert kind is not None
        languages = constructor.languages
        if function == "matrix" and (sizes or kind.name in _SAGE_RINGS):
            languages = (table.SAGE,)
        elif function == "matrix" and len(data) > 1:  # Maxima's rows are its arguments
            rows = [x for part in data for x in (*part, Token("mark", ",", arguments.line))]
            languages, data = (table.MAXIMA,), [[Group("[", arguments.line, False, rows, "]")]]
        elif function == "matrix":
            languages += (table.MAXIMA,)
        self._belongs_to(languages, function)
        if len(data) != 1:
            raise InputError(f"line {arguments.line}: {excerpt(function)} is not given one list of entries")
        self._expect(kind)
        A = self._data(data[0], sizes, function, constructor, term)
        if kind.name != constructor.dtype or kind.precision or kind.whole:
            return self._stored(A, kind)
        self.integers = storage.named(constructor.integers) or Storage()
        return A

    def _data(
        self, items: list[Item], sizes: list[int], function: str, constructor: Constructor, term: Term
    ) -> np.ndarray:
        """The entries in a call: rows, or one flat list that the sizes cut into rows."""
        group, line = items[0], items[0].line
        has_lists = any(language.rows == "lists" for language in constructor.languages)
        if not (has_lists and len(items) == 1 and isinstance(group, Group) and self._is_a_flat_list(group)):
            A = term(items)
            calls.check_size(A, sizes, line)
            return A
        entries = calls.flat_entries(group, self.language, self.cells)
        if sizes:
            return calls.shaped(entries, sizes[0], sizes[1] if sizes[1:] else None, True, line)
        if constructor.flat is None and entries.size > 1:
            raise InputError(f"line {line}: {function} makes a column of one list in SymPy, and a row in Sage or Maple")
        return calls.shaped(entries, entries.size if constructor.flat == "column" else 1, None, True, line)

    def _is_a_flat_list(self, group: Group) -> bool:
        """With no comma, people mean a row as in MATLAB."""
        if group.text != "[" or brackets.is_nested(group) or any(item.text == ";" for item in group.items):
            return False
        return self.language.rows == "lists" or brackets.has_commas(group.items)

    # C and its relatives.

    def _declared(self, declaration: str, line: int) -> Storage:
        self._belongs_to((table.C,), declaration or "<<")
        kind = storage.declared(declaration) if declaration else Storage()
        if kind is None:
            raise InputError(f"line {line}: the type in {excerpt(declaration)} is not known")
        self._expect(kind)
        return kind

    def initialiser(self, declaration: str, group: Group) -> np.ndarray:
        kind, sizes = self._declared(declaration, group.line), targets.declared_size(declaration)
        if brackets.is_nested(group):
            A = self.brackets(group)
            width = re.search(r"\[\]\s*\[([0-9]{1,9})\]", declaration)  # in A[][3], the rows are counted
            calls.check_size(A, [len(A), int(width[1])] if width else sizes, group.line)
        elif len(sizes) == 2 and "[" in declaration:
            A = calls.shaped(calls.flat_entries(group, self.language, self.cells), sizes[0], sizes[1], True, group.line)
        else:
            raise InputError(f"line {group.line}: a flat array does not say whether it lists rows or columns")
        return self._stored(A, kind)

    def comma_initialiser(self, declaration: str, items: list[Item]) -> np.ndarray:
        """Eigen fills by rows. The size is the declared one, or else that of the lines as they are laid out."""
        kind, sizes = self._declared(declaration, items[0].line), targets.declared_size(declaration)
        lines = [part for part in split_at(list(without_runs(items)), "\n") if part]
        for part in lines[:-1]:
            if part[-1].text != ",":
                raise InputError(f"line {part[-1].line}: the entries go on below, and this line ends with no comma")
        rows = [(part[0].line, brackets.listed_row(part, self.language)) for part in lines]
        if len(sizes) == 2:
            entries = np.array([x for number, texts in rows for x in self.cells.row(number, texts)], dtype=object)
            return self._stored(calls.shaped(entries, sizes[0], sizes[1], True, rows[0][0]), kind)
        if len(rows) == 1:
            raise InputError(f"line {rows[0][0]}: the size is not declared: put each row on a line of its own")
        return self._stored(self.cells.grid(rows), kind)
