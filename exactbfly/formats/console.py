"""What a console or a source file adds to lines: prompts and comments."""

import re
from collections.abc import Iterable, Iterator

from exactbfly.errors import InputError
from exactbfly.formats.base import Line

# Each prompt for input, with the one that continues it.
_INPUT_PROMPTS = [
    (re.compile(start), re.compile(more) if more else None)
    for start, more in (
        (r"\s*>>> ?", r"\s*\.\.\.(?: |$)"),
        (r"\s*In ?\[[0-9]*\]:=? ?", r"\s*\.\.\.+: ?"),
        (r"\s*sage: ?", r"\s*\.\.\.\.: ?"),
        (r"\s*(?:K?>>|julia>|octave(?::[0-9]+)?>|gp ?>|\(%i[0-9]+\)|\?(?= [A-Za-z\[])) ?", None),
        (r">(?: |$)", r"\+ (?![-+ ]*$)"),
    )
]
_OUTPUT_PROMPT = re.compile(r"\s*(?:Out ?\[[0-9]*\](?://\w+)?[:=]|\(%o[0-9]+\)|%[0-9]+ =(?= *(?:\[|Mat|$)))")
_NOT_A_CELL = r"(?!N/A|DIV/0|VALUE!|REF!|NUM!|NAME\?|NULL!"  # a spreadsheet's error values start like comments
# Maxima's imaginary unit, with nothing but arithmetic after it.
MAXIMA_UNIT = r"%i\b(?:[-+*/^,;$0-9.()\[\]\s]|%(?:i|e|pi)\b|sqrt|exp|matrix|transpose)*+$"
# R's %*%, and // before a number or a Mathematica function, are operators. Maxima's %pi and %e are numbers.
_COMMENT = re.compile(
    rf"\s*(?!{MAXIMA_UNIT})"
    rf"(?:#{_NOT_A_CELL}|#+\s*[,;\t])|%(?![*/ox]%|(?:pi|e)\s*(?:[-+*/^,\]]|$))|//(?!\s*(?:[0-9.]+|Transpose|Inverse)\s*;?$)|!)"
)
_TRAILING_COMMENT = re.compile(rf"\s(?!{MAXIMA_UNIT})(?:#{_NOT_A_CELL}|#)|%\s*[^\W\d]).*|(?<=;)\s*(?://|%).*")
_BLOCK_COMMENTS = {
    re.compile(r"(?<![\w/])/\*"): "*/",
    re.compile(r"(?<!\w)\(\*(?!\))"): "*)",
    re.compile(r"^\s*%\{\s*$"): "%}",
    re.compile(r"^\s*#\{\s*$"): "#}",
    re.compile(r"^\s*#=(?=\s|$)"): "=#",
    re.compile(r'^\s*"""(?=\w|\s|$)'): '"""',
}
_HIDES_LINES = re.compile(r"\s*#\s*(?:if\s+0|else|elif)\s*(?:$|/[/*]|defined|[0-9])")
_PLAIN = re.compile(r"[-+.,;/0-9eE \t]*")


def without_prompts(lines: Iterable[Line]) -> Iterator[Line]:
    continuation = None
    for line in lines:
        if continuation and (match := continuation.match(line.text)):
            yield Line(line.number, line.text[match.end() :], True)
            continue
        continuation = None
        for prompt, more in _INPUT_PROMPTS:
            if match := prompt.match(line.text):
                line, continuation = Line(line.number, line.text[match.end() :], True), more
                break
        else:
            if match := _OUTPUT_PROMPT.match(line.text):  # spaces keep the columns of a display in line
                line = Line(line.number, " " * match.end() + line.text[match.end() :])
        yield line


def without_comments(lines: Iterable[Line], comments: list[Line]) -> Iterator[Line]:
    """Take out whole-line and block comments, and add them to ``comments``. Blank lines go too."""
    closing, opened = None, 0
    for line in lines:
        if closing is None and _PLAIN.fullmatch(line.text) and "//" not in line.text:
            text = line.text
        else:
            opened = opened if closing else line.number
            text, closing = _outside_blocks(line.text, closing)
            if _HIDES_LINES.match(text) or (re.fullmatch(r"[^\\]\\", text[-2:]) and "// " in text):
                raise InputError(f"{line.quoted()} may hide the lines after it from a C compiler")
            if not text.strip() and line.text.strip() or _COMMENT.match(text):
                comments.append(line)
                continue
        if text.strip():
            yield line if text is line.text else line._replace(text=text)
    if closing:
        raise InputError(f"line {opened}: the comment is never closed with {closing!r}")


def _outside_blocks(text: str, closing: str | None) -> tuple[str, str | None]:
    """The text outside block comments, and the mark that closes a block that is still open at its end."""
    kept = ""
    if not closing and not any(mark in text for mark in '*%#"'):  # each opening mark holds one of these
        return text, None
    while True:
        if closing:
            _, found, text = text.partition(closing)
            if not found:
                return kept, closing
            kept += " "
        starts = [(match, end) for pattern, end in _BLOCK_COMMENTS.items() if (match := pattern.search(text))]
        if not starts:
            return kept + text, None
        match, closing = min(starts, key=lambda start: start[0].start())
        before = text[: match.start()]
        if _COMMENT.match(before) or _TRAILING_COMMENT.search(before):  # the mark stands in another comment
            return kept + text, None
        kept, text = kept + before, text[match.end() :]


def without_trailing_comment(line: Line) -> Line:
    if "#" in line.text or "%" in line.text or "//" in line.text:
        return line._replace(text=_TRAILING_COMMENT.sub("", line.text))
    return line
