"""The lines around a matrix. They are of four kinds, told apart by their signs and never by their sense.

- Mathematics that *touches* the matrix, with an operator or a bracket, joins its statement, to be evaluated or refused.
- *Layout*, such as a rule or an import, is skipped.
- *Words* are skipped, and looked up in the table of ``words``.
- Any other line is a *formula*. It is skipped only if it is complete in itself, and leaves the matrix alone.
"""

import re
from dataclasses import dataclass, field

from exactbfly.errors import InputError, excerpt
from exactbfly.formats import words
from exactbfly.formats.base import Advice, Line, Refusal
from exactbfly.formats.document import Body, Document
from exactbfly.formats.literals.targets import target_name
from exactbfly.formats.literals.tokens import Token, tokens_of
from exactbfly.formats.literals.uses import factors_another, mentions, only_reads

_LONGEST = 1000  # characters of a line that may be skipped
_LETTER = r"[^\W\d_¹²³]"
_WORD = rf"(?<![\\\w])(?!(?:sqrt|cbrt|exp|log|ln|sin|cos|tan|pi|Pi|Sqrt|frac|cdot|eye|inv)\b){_LETTER}"
_TWO_WORDS = re.compile(rf"{_WORD}{{2,}}[,:;.]? +(?:{_LETTER} +)?{_WORD}{{2,}}\b(?![(\[])")
_SIGN_OF_A_FORMULA = re.compile(r"[=*/^\\@+×·⋅÷√½¼ᵀ⊤†⊗<>π]|\w!?[(\[{]|[\w)\]]['’′](?!\w)|\.T\b|^\s*[-−~]")
_ENDS_OPEN = re.compile(r"(?:(?<!<)-|[+−*/^@\\×·⋅÷⊗(\[{]|\.\.\.|%[*/ox]%|\\(?:cdot|times|otimes)|[-+*/.]=)$")
_STARTS_OPEN = re.compile(r"[-+−*/^@\\×·⋅÷⊗)\]}'’′ᵀ⊤†~%,⁻²³]|\.[*/^'A-Za-z]")
_LAYOUT = re.compile(
    r"""(?=.*[-=_*~─━═]{3})[-=_*\#~+:|─━═\ ]++ | \*(?:\ \*){2,} | `{3,}\w*               # a rule, or a fence
    | (?:import|using|library|with)\b[\w\ .,:()]*;? | from\ [\w.]+\ import\ [\w*,\ ]+
    | </?[A-Za-z]{2,}(?:\ \w+="[^"<>]*")*>                                              # a tag
    | (?:\$+|\\[\[\]()]|[\s.,]|\\(?:begin|end|documentclass|usepackage|label|caption|section|centering|noindent
        |displaystyle)\*?(?:\[[^\]]*\])?(?:\{[^{}]*\})?)++""",
    re.VERBOSE,
)
_LOOKS_LIKE_A_FORMULA = re.compile(
    rf"""\b\w+://\S+ | (?<!\S)(?:[A-Za-z]:|[\w.~]*)(?:[\\/][\w\ .-]+)+\.[A-Za-z]\w{{0,3}}\b   # an address, or a path
    | <?\b[\w.]+@\w+(?:\.\w+)*\.[a-z]{{2,}}\b>? | \b[0-9]{{1,4}}/[0-9]{{1,2}}/[0-9]{{2,4}}\b    # e-mail, or a date
    | \b[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}\b | \b[A-Z][a-z]+\ [0-9.]+\([a-z]\)                  # Figure 3(a)
    | ^(?:[A-Z][a-z]{{3,}}/[A-Z][a-z]{{3,}} | PAQ?\ ?=\ ?LD?U | {_WORD}{{4,}}\w*\([0-9,\ ]*\))$  # titles
    | ^[-*•]\ (?!(?:the\ |an?\ )?(?:identity|transpose|inverse)\b)(?={_LETTER}+\ {_LETTER})   # a bullet
    | (?<={_LETTER}{{3}})\.\.\.$(?<!times\.\.\.)""",
    re.VERBOSE,
)
# Numbers that are set or reported: n = 4, seed = 7; det(A) = -2; max |a_ij| = 1; A = 2×3.
_NUMBERS_SET = re.compile(
    r"(?:[\w |]+(?:\(\w+\))? *= *(?:[-+*/^=~.0-9eEx×() ]*[0-9)]|[A-Za-z]{2,}|\"[^\"]*\"|'[^']*')[,; ]*|[A-Za-z ]+, )++"
)
# "H = 1/2" above rows is how a factor is typeset, unless the name is that of a size or of a measurement.
_MAY_BE_A_FACTOR = re.compile(
    r"""(?:(?<![\w(|])(?![nNmMkpqrd]\ ?=\ ?[0-9]+\W*$)(?:[A-Za-z]_?[0-9]*|ans|[Mm]at(?:rix)?|^factor)\ *=\ *
        (?![0-9]+×[0-9]+$)(?=.*(?:[0-9√½]|\bpi\b))(?:(?![A-Za-z]{2}\ [A-Za-z]{2})[^=])+
    | ^(?!(?i:det|cond|rank|trace|growth|max|size|pivots|aut|eps|tol))\w+\ *=.*[/^*√(].*)$""",
    re.VERBOSE,
)
_SIZE = re.compile(r"(?:\[|\w+ = (?=[0-9]+×[0-9]+$))?([0-9]+)(?: ?[×x] ?| rows x )([0-9]+)\b(?![./^*])")


def _core(text: str) -> str:
    """Without a spreadsheet's empty cells and quotes, decoration such as ``== Title ==``, and addresses."""
    text = (text.rstrip(",;\t ") if text.rstrip().endswith((",", ";;")) else text).strip()
    if len(text) > _LONGEST:  # it is never skipped, and whether it touches a matrix shows at its ends
        return f"{text[:100]} * {text[-100:]}"
    if decorated := re.fullmatch(rf"""(["'])(.*)\1|([-=*_~#])\3+ *(.*?{_LETTER}{{2}}.*?) *\3*""", text):
        text = decorated[4] or decorated[2]
    return _LOOKS_LIKE_A_FORMULA.sub(" word ", text).strip()


def _is_layout(text: str) -> bool:
    return len(text) <= _LONGEST and bool(_LAYOUT.fullmatch(text.strip()))


def _is_words(text: str) -> bool:
    """It has two words in a row, as no formula does; or else it has one, and no sign of a formula."""
    core = _core(text)
    if re.match(r"(?:for|if|while|with|let|set|do)\b.*\w[\[(][^=]*[\])]\s*[-+*/]?=(?!=)\s*\S", core):  # a loop
        return False
    is_a_constant = re.fullmatch(r"[-+\s0-9.]*(?:sqrt|cbrt|exp|log|ln|sin|cos|tan|pi|Pi|Sqrt|inv)?[\s0-9.]*", core)
    is_plain = re.search(_LETTER, core) and not is_a_constant and not _SIGN_OF_A_FORMULA.search(core)
    return bool(is_plain or _TWO_WORDS.search(core))


def reaches_down(text: str) -> bool:
    """Whether the line is an unfinished expression, which takes in what follows."""
    is_unclosed = sum(map(text.count, "([{")) > sum(map(text.count, ")]}"))
    return not _is_layout(text) and (is_unclosed or bool(_ENDS_OPEN.search(_core(text))))


def _reaches_up(text: str) -> bool:
    return not _is_layout(text) and bool(_STARTS_OPEN.match(_core(text)))


def is_label(text: str) -> bool:
    """``A =`` or ``The matrix is:``. It names what follows, just as that stands."""
    core = _core(text)
    return core.endswith(("=", ":", "<-")) and bool(re.search(_LETTER, core)) and not reaches_down(text)


def stated_size(text: str) -> tuple[int, int] | None:
    """Of a console's ``3×3 Matrix{Int64}:``, or of pandas' ``[3 rows x 3 columns]``."""
    match = _SIZE.match(text.strip())
    return (int(match[1][:18]), int(match[2][:18])) if match else None


def _assigned(text: str) -> list[str]:
    """The names on the left of an assignment, if the line is one."""
    match = re.match(r"([^=]*?)\s*(?::=|<-|[-+*/.]*=(?!=))", text) or re.match(r"\s*(\w+):(?!$)", text)
    return re.findall(r"[A-Za-z_]\w*", match[1]) if match else []


def _names_set(line: Line) -> list[str]:
    """By an assignment, or as the variable of a loop."""
    if loop := re.match(r"\s*for\b[\s(]*([\w, ]+?)\s*(?:=|:|\bin\b)", line.text):
        return re.findall(r"\w+", loop[1])
    is_a_statement = line.prompted or line.text.rstrip().endswith(("$", ";")) or not _is_words(line.text)
    return _assigned(line.text) if is_a_statement else []


@dataclass
class Setting:
    """A matrix, with the lines that touch it, and with all the other lines above and below it."""

    body: Body
    touching_above: list[Line] = field(default_factory=list)
    touching_below: list[Line] = field(default_factory=list)
    label: Line | None = None
    above: list[Line] = field(default_factory=list)  # since the matrix before
    below: list[Line] = field(default_factory=list)  # until the next matrix
    is_last: bool = True

    def statement(self) -> list[Token]:
        return [*tokens_of(self.touching_above), *self.body.tokens, *tokens_of(self.touching_below)]

    @property
    def variable(self) -> str | None:
        """The name by which other statements can reach the matrix."""
        starts = [line.text for line in (self.label, *self.touching_above) if line]
        named = next((match[1] for text in starts if (match := re.match(r"\s*(\w+)\s*(?::?=|<-)", text))), None)
        return named or target_name(self.body.tokens)

    @property
    def is_in_latex(self) -> bool:
        return self.body.tokens[0].text.startswith("\\") and self.body.is_literal

    def take_above(self, lines: list[Line]) -> None:
        """Move the lines that belong to the matrix from the end of ``lines``. In LaTeX a line end is only a space."""
        in_latex = self.is_in_latex
        while lines:
            text = lines[-1].text
            is_assignment = self.body.is_literal and is_label(text) and not text.rstrip().endswith(":")
            is_latex_factor = in_latex and not (_is_layout(text) or _is_words(text) or is_label(text))
            is_unfinished = reaches_down(text) and text.strip() != "-"  # which may be a rule
            if not (is_unfinished or is_assignment or is_latex_factor):
                break
            self.touching_above.insert(0, lines.pop())
            in_latex = in_latex and not re.search(r"=|\$|\\\[", text)
        if lines and is_label(lines[-1].text) and self.variable is None:
            self.label = lines.pop()

    def take_below(self, lines: list[Line]) -> None:
        while lines and (_reaches_up(lines[0].text) or any(reaches_down(x.text) for x in self.touching_below[-1:])):
            self.touching_below.append(lines.pop(0))


def settings(document: Document) -> list[Setting]:
    result: list[Setting] = []
    between: list[Line] = []
    for part in [*document, None]:
        if isinstance(part, Line):
            between.append(part)
            continue
        if result:
            result[-1].take_below(between)
            result[-1].below, result[-1].is_last = between, part is None
        if part is not None:
            result.append(Setting(part, above=between))
            result[-1].take_above(between)
            between = []
    return result


def skipped_lines(all_settings: list[Setting], k: int, names: set[str]) -> list[Line]:
    """The lines next to matrix k, unless one of them earns a refusal. ``names`` are those in its entries."""
    setting = all_settings[k]
    above = [*setting.above, *filter(None, [setting.label])]
    for line in [*above, *setting.below]:
        if len(line.text.rstrip(",;\t ")) > _LONGEST:
            raise _refusal(line, "is too long to be a title, and may change the matrix")
    for line in above:
        _check_above(line, setting)
    for line in setting.below:
        _check_below(line, setting)
    for line in (line for earlier in all_settings[: k + 1] for line in earlier.above) if names else ():
        for name in names.intersection(_names_set(line)):  # after pi = 3, an entry pi is not what we take it for
            raise _refusal(line, f"sets {name}, which the matrix uses, and is not applied")
    if setting.variable:
        _check_beyond_the_next_matrix(setting.variable, all_settings[k + 1 :])
    return [*above, *setting.body.skipped, *setting.below]


def warnings(setting: Setting, left: Line | None, variable: str | None, comments: list[Line]) -> list[str]:
    """``left`` is the left side of the statement, and ``variable`` names the matrix. A size line is no words."""
    sides = [line for line in (setting.label, left) if line and not stated_size(line.text)]
    result = [warning for line in sides for warning in words.warning_for_a_left_side(line)]
    around = [line for line in (*setting.above, *setting.below) if not (line.prompted or stated_size(line.text))]
    worded = [line for line in around if _is_words(line.text) or _NUMBERS_SET.fullmatch(_core(line.text))]
    format = "LaTeX" if setting.is_in_latex else setting.body.format
    for line in sorted({*worded, *setting.body.skipped, *comments, *([] if result else sides)}):
        if words.earn_a_warning(line.text, format):
            result.append(words.warning(line.quoted(200)))
    for line in setting.below if setting.variable and setting.is_last else ():
        if factors_another(line.text, variable):
            result.append(f"{line.quoted(200)} factors another matrix than the one that was read")
    return result


def _refusal(line: Line, cause: str) -> Refusal:
    advice = Advice("if it does not, delete it", {"deleted": (line.number,)})
    return Refusal(f"line {line.number}: {excerpt(line.text.strip(), 60)} {cause}", advice)


def _check_above(line: Line, setting: Setting) -> None:
    text, core = line.text.strip(), _core(line.text)
    if _is_layout(text):
        return
    if reaches_down(text):
        raise _refusal(line, "is unfinished, and may change the matrix below it")
    is_cut_off = line.prompted or text.endswith(";") or setting.label or setting.variable
    if (_is_words(text) or line is setting.label or not is_cut_off) and words.earn_a_refusal(core, "above"):
        raise _refusal(line, "may state a factor or an operation, and words are not applied")
    if is_cut_off or stated_size(text):
        return
    if _MAY_BE_A_FACTOR.search(core) or not re.search(_LETTER, core):
        raise _refusal(line, "may be a factor of the matrix below it, which would need a * after it")
    if not (_is_words(text) or is_label(text) or _NUMBERS_SET.fullmatch(core)):
        raise _refusal(line, "is not plain words, and may change the matrix below it")


def _check_below(line: Line, setting: Setting) -> None:
    text, core, variable = line.text.strip(), _core(line.text), setting.variable or setting.body.name
    if _is_layout(text):
        return
    if not line.prompted and words.earn_a_refusal(core, "below"):
        raise _refusal(line, "may state a factor or an operation, and words are not applied")
    if variable and mentions(text, variable):
        return _check_mention(line, variable, setting)
    if _is_words(text) or is_label(text) or stated_size(text) or (line.prompted and not setting.is_last):
        return
    # With no name to go by, a statement may be about the matrix unless it only sets or reports a number.
    is_a_statement = variable and (_assigned(text) or re.match(r"(?!inv\b|transpose\b|sqrt\b)[A-Za-z_][\w.]*\(", text))
    is_a_number = _NUMBERS_SET.fullmatch(core) and not re.match(r"(?!N)[A-Z] ?[=(]", core)
    if not (is_a_statement or is_a_number) or re.search(r"\b(?:ans|_|Out)\b|%", text):
        raise _refusal(line, "is not plain words, and may change the matrix above it")


def _check_mention(line: Line, variable: str, setting: Setting) -> None:
    """A later line that names the matrix may only read it, or talk of it, or ask a console to show something new."""
    text, name = line.text.strip().rstrip(";"), re.escape(variable)
    as_an_operand = rf"\b{name}\s*(?:[\[(=]|[-+*/:<][=-]|\.\w|'(?!s))|(?:[(=]\s*|[0-9]){name}\b"
    is_talk = _is_words(text) and not re.search(rf"{as_an_operand}|^for\b.*(?:\bin|\bof|:)\s+{name}\b", text)
    may_change_it = variable in _assigned(text) or re.search(rf"!|\b{name}\.\w+_?\(|fill|resize", text)
    is_answered = line.prompted and not setting.is_last and not may_change_it
    if not (is_talk or is_answered or only_reads(line, variable)):
        raise _refusal(line, f"may change {variable}")


def _check_beyond_the_next_matrix(variable: str, later: list[Setting]) -> None:
    """Until the name is given to another matrix."""
    for setting in later:
        if setting.variable == variable:
            if [token.kind for token in setting.body.tokens[:2]] == ["name", "open"]:
                raise InputError(f"line {setting.body.tokens[0].line} changes a part of {variable}, and is not applied")
            return
        for line in setting.below:
            if mentions(line.text, variable):
                _check_mention(line, variable, setting)
