"""The lines around a matrix. Each is applied to it, or is shown to be harmless, or else the matrix is refused.

A line is *applied* if it reaches towards the matrix with an operator or a bracket: it becomes part of the statement.
A line is *skipped* only if it is of one of the kinds below, none of which can change a matrix. There is no default.
"""

import re
from dataclasses import dataclass, field

from exactbfly.errors import InputError, excerpt
from exactbfly.formats.base import Advice, Line, Refusal
from exactbfly.formats.document import Body, Document
from exactbfly.formats.literals.grammar import target_name
from exactbfly.formats.literals.tokens import Token, Tokenizer
from exactbfly.formats.literals.uses import mentions, only_reads

_LONGEST = 1000  # characters of a line that may be skipped
_WORD = r"[^\W\d_¹²³]"
_MATHEMATICS = r"(?:sqrt|cbrt|exp|log|ln|sin|cos|tan|pi|Pi|Sqrt|frac|cdot|times|eye|inv|transpose)\b"
_TWO_WORDS = re.compile(
    rf"(?<![\\\w])(?!{_MATHEMATICS}){_WORD}{{2,}}[,:;.]? +(?:{_WORD} +)?(?!{_MATHEMATICS}){_WORD}{{2,}}\b(?![(\[])"
)
_CODE = re.compile(r"[=*/^\\@+×·⋅÷√½¼ᵀ⊤†⊗<>]|\w!?[(\[{]|[\w)\]]['’′](?!\w)|\.T\b|^\s*[-−~]")
_RULE = re.compile(r"(?=.*[-=_*~─━═]{3})[-=_*#~+:|─━═ ]++|`{3,}\w*|\*(?: \*){2,}")
_DECORATED = re.compile(r"([-=*_~#])\1+ *(.*?) *\1*")
_ADDRESS = re.compile(
    r"\b\w+://\S+|(?<!\S)(?:[A-Za-z]:|[\w.~]*)(?:[\\/][\w .-]+)+\.[A-Za-z]\w{0,3}\b"
    r"|\b[0-9]{1,4}/[0-9]{1,2}/[0-9]{2,4}\b|\b[0-9]{4}-[0-9]{2}-[0-9]{2}\b"  # dates
    r"|<?\b[\w.]+@\w+(?:\.\w+)*\.[a-z]{2,}\b>?"  # e-mail
    r"|\b(?:Figure|Table|Example|Exercise|Problem) [0-9.]+\([a-z]\)"
)
_IMPORT = re.compile(r"(?:import|using|library|with)\b[\w .,:()]*;?|from [\w.]+ import [\w*, ]+")
_LATEX_LAYOUT = re.compile(
    r"(?:\$+|\\[\[\]()]|\\(?:begin|end|documentclass|usepackage|label|caption|section|centering|noindent|displaystyle)"
    r"\*?(?:\[[^\]]*\])?(?:\{[^{}]*\})?|[\s.,])++"
)
_TAG = re.compile(r"</?[A-Za-z]{2,}(?: \w+=\"[^\"<>]*\")*>")  # of HTML or XML
_CAPTION = re.compile(r"[A-Z][a-z]{3,}/[A-Z][a-z]{3,}|PAQ? ?= ?LD?U")  # Input/Output, PA = LU
_SETTINGS = re.compile(
    r"(?:[A-Za-z_]\w* *= *(?:[-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?|[A-Za-z]{2,}|\"[^\"]*\"|'[^']*')[,; ]*)++"
)
_SIZE = re.compile(r"(?:\[|\w+ = (?=[0-9]+×[0-9]+$))?([0-9]+)(?: ?[×x] ?| rows x )([0-9]+)\b(?![./^*])")
_SIZE_SETTING = r"\b[nNmMkpqrd] ?= ?[0-9]+"
# A number that is reported of a matrix, and is no factor of it: det(A) = -2, max |a_ij| = 1.
_MEASUREMENT = re.compile(
    r"(?:det|determinant|cond|rank|trace|growth(?: factor)?|max|size|pivots|aut|eps|tol)"
    r"(?: ?\(\w+\)| ?\|\w+\|)? *=[-+*/^.,0-9ex× ]*[0-9]",
    re.I,
)

_ENDS_OPEN = re.compile(r"(?:(?<!<)-|[+−*/^@\\×·⋅÷⊗(\[{]|\.\.\.|%[*/ox]%|\\(?:cdot|times|otimes)|[-+*/.]=)$")
_STARTS_OPEN = re.compile(r"[-+−*/^@\\×·⋅÷⊗)\]}'’′ᵀ⊤†~%,⁻²³]|\.[*/^'A-Za-z]")
_SCALING = re.compile(r"\b(?:times|multipl|divi[ds]|scal(?:e|ing)|normali[sz]|common factor|units? of)", re.I)
_AMOUNT = re.compile(r"[0-9½¼]|sqrt|\bpi\b|\b(?:two|ten|half)\b")
# Numbers that count or label, and so are no amount: order 4, Table 2, n = 4, 3x3.
_COUNT = re.compile(
    rf"(?:\b(?i:order|size|matrix|table|example|figure|test) [0-9]+|{_SIZE_SETTING}|\b[0-9]+ ?[x×] ?[0-9]+)"
    r"(?![0-9/^*e]|\.[0-9]| times)"
)
# Words that change the entries, and need no amount beside them.
_RESCALED = re.compile(
    r"\b(?:halved|doubled|negated|in (?:thousands|millions|percent))\b|(?:^|[^\W\d]{2} |\()[x×] ?(?:10+\b|1e)", re.I
)
_BULLET = rf"^[-*•] (?!(?:the |an? )?(?:identity|transpose|inverse)\b)(?={_WORD}+ {_WORD})"
_TRAILING_DOTS = rf"(?<={_WORD}{{3}})\.\.\.$(?<!times\.\.\.)"
_WORDS_ABOVE = re.compile(
    r"(?:\b(?:times|minus|plus|negative|twice|half|(?:transpose|inverse|negative|half) of)|^(?:transpose|inv))$"
)
_WORDS_BELOW = re.compile(
    r"\(?(?:(?:times|minus|plus|over|divided|multiplied|scaled|mod|modulo|transposed?|inverse|inverted|squared|negated)\b"
    r"(?! of\b)|[TtH]\)?$|x *[0-9(])",
    re.I,
)


def _ends(text: str) -> str:
    """A long line is never skipped, and whether it reaches towards a matrix shows at its ends."""
    text = text.strip()
    return text if len(text) <= _LONGEST else f"{text[:100]} * {text[-100:]}"


def _core(text: str) -> str:
    """Without a spreadsheet's empty cells and quotes, decoration such as ``== Title ==``, and addresses."""
    if text.rstrip().endswith((",", ";;")):
        text = text.rstrip(",;\t ")
    text = _ends(text)
    if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'":
        text = text[1:-1]
    if decorated := _DECORATED.fullmatch(text):
        text = decorated[2] if re.search(f"{_WORD}{{2}}", decorated[2]) else text
    text = re.sub(f"{_BULLET}|{_TRAILING_DOTS}", "", text)
    return _ADDRESS.sub("address", text).strip()


def _unclosed(text: str) -> int:
    return sum(map(text.count, "([{")) - sum(map(text.count, ")]}"))


def _is_layout(text: str) -> bool:
    """A rule, a code fence, an import, a caption that only looks like a formula, or markup that arranges the page."""
    return any(pattern.fullmatch(_ends(text)) for pattern in (_RULE, _IMPORT, _CAPTION, _TAG, _LATEX_LAYOUT))


def reaches_down(text: str) -> bool:
    """Whether the line is an unfinished expression, which takes in what follows."""
    if _is_layout(text):
        return False
    return bool(_ENDS_OPEN.search(_core(text))) or _unclosed(text) > 0


def reaches_up(text: str) -> bool:
    """Whether the line goes on with the expression before it."""
    return not _is_layout(text) and bool(_STARTS_OPEN.match(_core(text)))


def is_label(text: str) -> bool:
    """``A =`` or ``The matrix is:``. It names what follows, just as that stands."""
    core = _core(text)
    return core.endswith(("=", ":", "<-")) and bool(re.search(_WORD, core)) and not reaches_down(text)


def stated_size(text: str) -> tuple[int, int] | None:
    """Of a console's ``3×3 Matrix{Int64}:``, or of pandas' ``[3 rows x 3 columns]``."""
    match = _SIZE.match(text.strip())
    return (int(match[1][:18]), int(match[2][:18])) if match else None


def _is_prose(text: str) -> bool:
    """It has words, and either holds no sign of code or has two words in a row, as no formula does."""
    core = re.sub(rf"(?<={_WORD}), {_SIZE_SETTING}$", "", _core(text))  # as in "Paley I, q = 3"
    is_a_constant = re.fullmatch(rf"[-+\s0-9.]*(?:{_MATHEMATICS}|π)[\s0-9.]*", core)
    starts_as_code = re.match(r"(?:for|if|while|with|let|set|do)\b", core)
    assigns_to_entries = re.search(r"\w[\[(][^=]*[\])]\s*[-+*/]?=(?!=)\s*\S", core)
    if not re.search(_WORD, core) or is_a_constant or (starts_as_code and assigns_to_entries):
        return False
    is_titled_call = re.fullmatch(rf"(?!{_MATHEMATICS})[A-Za-z]{{4,}}\w*\([0-9, ]*\)", core)
    return bool(is_titled_call or _TWO_WORDS.search(core) or not _CODE.search(core))


def _speaks_of_scaling(text: str) -> bool:
    sentences = re.split(r"(?<=[a-z]{4})\. (?=[A-Z])", _COUNT.sub("", text))
    names_an_amount = any(_SCALING.search(sentence) and _AMOUNT.search(sentence) for sentence in sentences)
    return names_an_amount or bool(_RESCALED.search(text))


def states_an_operation(text: str) -> bool:
    """In words, of the matrix below it."""
    return _speaks_of_scaling(text) or bool(_WORDS_ABOVE.search(text.strip(" :")))


def _may_be_a_factor(text: str) -> bool:
    """``H = 1/2`` above rows is how a factor is typeset. A setting such as ``order = 12`` or ``n = 4`` is none."""
    match = re.search(r"(\w*)\s*(?:=|\bis\b|\bequals\b)\s*([^=]+)$", _core(text))
    if not match or _TWO_WORDS.search(match[2]) or not re.search(r"[0-9√½]|\bpi\b", match[2]):
        return False
    name, value = match[1], match[2].strip().rstrip(".)")
    if not re.fullmatch(r"[-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?", value):
        return "=" in text or bool(re.search(r"[/^√]|sqrt", value))
    if re.fullmatch(r"[nNmMkpqrd]", name):
        return not value.isdigit()
    return "=" in text and bool(re.fullmatch(r"[A-Za-z]_?[0-9]*|ans|[Mm]at(?:rix)?|factor", name))


def _assigned(text: str) -> list[str]:
    """The names on the left of an assignment, if the line is one."""
    match = re.match(r"([^=]*?)\s*(?::=|<-|[-+*/.]*=(?!=))", text) or re.match(r"\s*(\w+):(?!$)", text)
    return re.findall(r"[A-Za-z_]\w*", match[1]) if match else []


def tokens_of(lines: list[Line]) -> list[Token]:
    tokenizer = Tokenizer()
    for line in lines:
        tokenizer.read(line)
    return tokenizer.tokens


@dataclass
class Setting:
    """A matrix with the lines that are applied to it, and with all the other lines above and below it."""

    body: Body
    applied_above: list[Line] = field(default_factory=list)
    applied_below: list[Line] = field(default_factory=list)
    label: Line | None = None
    above: list[Line] = field(default_factory=list)  # since the matrix before
    below: list[Line] = field(default_factory=list)  # until the next matrix
    is_last: bool = True

    def statement(self) -> list[Token]:
        return [*tokens_of(self.applied_above), *self.body.tokens, *tokens_of(self.applied_below)]

    @property
    def variable(self) -> str | None:
        """The name by which other statements can reach the matrix."""
        starts = [line.text for line in (self.label, *self.applied_above) if line]
        named = next((match[1] for text in starts if (match := re.match(r"\s*(\w+)\s*(?::?=|<-)", text))), None)
        return named or target_name(self.body.tokens)

    @property
    def starts_afresh(self) -> bool:
        """Whether an assignment or a label cuts the matrix off from the lines above."""
        return self.label is not None or self.variable is not None


def settings(document: Document) -> list[Setting]:
    result: list[Setting] = []
    between: list[Line] = []
    for part in document:
        if isinstance(part, Line):
            between.append(part)
            continue
        setting = Setting(part)
        if result:
            _take_below(result[-1], between)
            result[-1].is_last = False
        _take_above(setting, between)
        if result:
            result[-1].below = between
        setting.above, between = between, []
        result.append(setting)
    if result:
        _take_below(result[-1], between)
        result[-1].below = between
    return result


def _take_above(setting: Setting, lines: list[Line]) -> None:
    """Move the lines that belong to the matrix's statement from the end of ``lines``."""
    in_latex = setting.body.tokens[0].text.startswith("\\") and setting.body.is_literal
    while lines:
        text = lines[-1].text
        is_assignment = setting.body.is_literal and is_label(text) and not text.rstrip().endswith(":")
        is_latex_factor = in_latex and not (_is_layout(text) or _is_prose(text) or is_label(text))
        may_be_a_rule = text.strip() == "-"
        is_unfinished = reaches_down(text) and not may_be_a_rule
        if not (is_unfinished or is_assignment or is_latex_factor):
            break
        setting.applied_above.insert(0, lines.pop())
        in_latex = in_latex and not re.search(r"=|\$|\\\[", text)
    if lines and is_label(lines[-1].text) and setting.variable is None:
        setting.label = lines.pop()


def _take_below(setting: Setting, lines: list[Line]) -> None:
    """Move the lines that belong to the matrix's statement from the start of ``lines``."""
    while lines and reaches_up(lines[0].text):
        setting.applied_below.append(lines.pop(0))
        while lines and reaches_down(setting.applied_below[-1].text):
            setting.applied_below.append(lines.pop(0))


def _refusal(line: Line, cause: str) -> Refusal:
    advice = Advice("if it does not, delete it", {"deleted": (line.number,)})
    return Refusal(f"line {line.number}: {excerpt(line.text.strip(), 60)} {cause}", advice)


def _check_above(line: Line, setting: Setting) -> None:
    text = line.text.strip()
    if _is_layout(text):
        return
    if reaches_down(text):
        raise _refusal(line, "is unfinished, and may change the matrix below it")
    is_complete_statement = line.prompted or text.endswith(";") or setting.starts_afresh
    if states_an_operation(text) and (_is_prose(text) or not is_complete_statement):
        raise _refusal(line, "may state a factor or an operation, and words are not applied")
    if is_complete_statement or _MEASUREMENT.fullmatch(_core(text)):
        return
    if re.fullmatch(r"\w+ = [0-9]+×[0-9]+", text):  # MATLAB's live editor
        return
    has_no_words = not re.search(_WORD, _core(text)) and not stated_size(text)
    if _may_be_a_factor(text) or has_no_words:
        raise _refusal(line, "may be a factor of the matrix below it, which would need a * after it")
    if not (_is_prose(text) or is_label(text) or stated_size(text) or _SETTINGS.fullmatch(_core(text))):
        raise _refusal(line, "is not plain words, and may change the matrix below it")


def _check_below(line: Line, setting: Setting) -> None:
    text, variable = line.text.strip(), setting.variable or setting.body.name
    if _is_layout(text):
        return
    if _WORDS_BELOW.match(text) or (_speaks_of_scaling(text) and not line.prompted):
        raise _refusal(line, "may state a factor or an operation, and words are not applied")
    if variable and mentions(text, variable):
        _check_mention(line, variable, is_echo=line.prompted and not setting.is_last)
        return
    is_echo = line.prompted and not setting.is_last
    if _is_prose(text) or is_label(text) or stated_size(text) or is_echo or _MEASUREMENT.fullmatch(_core(text)):
        return
    is_assignment = re.match(r"[A-Za-z_\[]", text) and _assigned(text)
    is_call = re.match(r"[A-Za-z_][\w.]*\(", text)
    names_the_last_result = re.search(r"\b(?:ans|_|Out)\b|%", text)
    may_change_it = re.match(_MATHEMATICS, text) if variable else not _is_constant_setting(text)
    if not (is_assignment or is_call) or names_the_last_result or may_change_it:
        raise _refusal(line, "is not plain words, and may change the matrix above it")


def _is_constant_setting(text: str) -> bool:
    """``det = -2`` or ``rows=2 cols=2`` below a matrix with no name."""
    is_one = re.fullmatch(r"(?:\|?\w{2,}\|?|[a-z])(?:\(\w\))? *=[-+*/^=~.0-9eE() ]+;?", text)
    is_list = re.fullmatch(rf"(?:(?:{_SIZE_SETTING}|[a-z]{{2,}} ?= ?[0-9]+)[,; ]*)++", text)
    return bool(is_one or is_list)


def _check_mention(line: Line, variable: str, is_echo: bool) -> None:
    """A later line that names the matrix may only talk of it, print it or measure it.

    An echo is a console's input, whose own result is displayed next.
    """
    text, name = line.text.strip().rstrip(";"), re.escape(variable)
    if only_reads(line, variable):
        return
    is_operated_on = re.search(rf"\b{name}\s*(?:[\[(=]|[-+*/:<][=-]|\.\w|'(?!s))|(?:[(=]\s*|[0-9]){name}\b", text)
    is_looped_over = re.match(rf"for\b.*(?:\bin|\bof|:)\s+{name}\b", text)  # its rows may then be changed
    is_talk = _is_prose(text) and not (is_operated_on or is_looped_over)
    is_assigned = variable in _assigned(text) and not _is_prose(text)
    works_in_place = re.search(rf"!|\b{name}\.\w+_?\(|fill|resize", text)
    is_harmless_echo = is_echo and not (is_assigned or works_in_place)
    if not (is_talk or is_harmless_echo):
        raise _refusal(line, f"may change {variable}")


def _check_bindings(line: Line, names: set[str]) -> None:
    """After ``pi = 3``, an entry ``pi`` is not what we take it for."""
    if not _is_prose(line.text) or line.prompted:
        for name in names.intersection(_assigned(line.text)):
            raise _refusal(line, f"sets {name}, which the matrix uses, and is not applied")


def harmless_lines(all_settings: list[Setting], k: int, names: set[str]) -> list[Line]:
    """The lines next to matrix k, once all are shown to be harmless. ``names`` are those in its entries."""
    setting = all_settings[k]
    for line in [*setting.above, *setting.below]:
        if len(line.text.rstrip(",;\t ")) > _LONGEST:
            raise _refusal(line, "is too long to be a title, and may change the matrix")
    for line in setting.above:
        if k == 0 or not _belongs_to(line, all_settings[k - 1]):
            _check_above(line, setting)
    if setting.label and states_an_operation(setting.label.text):
        raise _refusal(setting.label, "may state a factor or an operation, and words are not applied")
    for line in setting.below:
        _check_below(line, setting)
    for earlier in all_settings[: k + 1] if names else []:
        for line in earlier.above:
            _check_bindings(line, names)
    if setting.variable:
        _check_later_mentions(setting.variable, all_settings[k + 1 :])
    return [*setting.above, *filter(None, [setting.label]), *setting.body.skipped, *setting.below]


def _belongs_to(line: Line, earlier: Setting) -> bool:
    """Words between two matrices, such as ``Group has order = 2^3``, may be the trailer of the first."""
    return bool(_TWO_WORDS.search(line.text)) and not (reaches_down(line.text) or _speaks_of_scaling(line.text))


def _check_later_mentions(variable: str, later: list[Setting]) -> None:
    """Beyond the next matrix, until the name is given to another."""
    for setting in later:
        if setting.variable == variable and not setting.body.is_literal:
            return
        if setting.variable == variable:
            if _is_partial(setting.body.tokens):
                raise InputError(f"line {setting.body.tokens[0].line} changes a part of {variable}, and is not applied")
            return
        for line in setting.below:
            if mentions(line.text, variable):
                _check_mention(line, variable, is_echo=line.prompted and not setting.is_last)


def _is_partial(tokens: list[Token]) -> bool:
    return len(tokens) > 1 and tokens[0].kind == "name" and tokens[1].kind == "open"
