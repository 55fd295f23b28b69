"""From bytes to the lines that hold data."""

import codecs
import re

from exactbfly.errors import InputError
from exactbfly.formats.base import Line

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A spreadsheet's error value starts like a comment, and is a damaged row.
_COMMENT = re.compile(r"#(?!N/A|DIV/0|VALUE!|REF!|NUM!|NAME\?|NULL!|#+\s*[,;\t])|%|//|!")
_TRAILING = re.compile(r"\s(?:#(?!N/A|DIV/0|VALUE!|REF!|NUM!|NAME\?|NULL!|#)|%\s*[^\W\d]).*")


def decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    for offset, name in ((1, "utf-16-le"), (0, "utf-16-be")):
        high = data[offset:4000:2]
        if encoding is None and 2 * high.count(0) > len(high) and 0 not in data[1 - offset : 4000 : 2]:
            encoding = name
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"the file starts as {encoding} and is not valid {encoding}") from None
        text = data.decode("cp1252", errors="replace")  # numbers are ASCII in every code page; titles may not be
    text = text.rstrip("\x1a\0").replace("\ufeff", "").replace("\u200b", "")
    if re.search(r"[\0-\x08\x0e-\x1f]", text):
        raise InputError("the file is not text, and not .npy, .mat or .jld")
    return text


def numbered(text: str) -> list[Line]:
    return list(enumerate(re.split(r"\r*\n|[\r\x0c\x85\u2028]", text), 1))


def without_comments(lines: list[Line]) -> tuple[list[Line], list[int]]:
    """The lines that are neither blank nor comments, and the numbers of the comments."""
    kept, comments = [], []
    for number, line in lines:
        if _COMMENT.match(line.lstrip()):
            comments.append(number)
        elif line.strip():
            kept.append((number, _TRAILING.sub("", line) if "#" in line or "%" in line else line))
    return kept, comments
