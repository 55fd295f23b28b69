"""From bytes to numbered lines. They are decoded as they are asked for, so an oversized file is refused early."""

import codecs
import io
import re
from collections.abc import Iterator

from exactbfly.errors import InputError
from exactbfly.formats.base import Line

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 4000  # bytes that show whether a file with no mark is UTF-16
_CONTROL = re.compile(r"[\0-\x08\x0e-\x1f]")
_OTHER_LINE_ENDS = re.compile(r"[\r\x0c\x85\u2028]")


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    """Numbers are ASCII in every code page. Titles may not be, and are most often in this one."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error("exactbfly-cp1252", _as_windows_text)


def _declared_encoding(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    even, odd = data[0:_SAMPLE:2], data[1:_SAMPLE:2]
    for low, high, name in ((even, odd, "utf-16-le"), (odd, even, "utf-16-be")):
        if 0 not in low and 2 * high.count(0) > len(high):
            return name
    return None


def _texts(data: bytes) -> Iterator[str]:
    """A line ends at LF with any CRs before it, or else at a CR."""
    encoding = _declared_encoding(data)
    errors = "strict" if encoding else "exactbfly-cp1252"
    newline = "\n" if b"\n" in data else "\r"
    try:
        for text in io.TextIOWrapper(io.BytesIO(data), encoding or "utf-8", errors, newline=newline):
            text = text.rstrip("\r\n")
            if text.isascii() and text.isprintable():
                yield text
            else:
                yield from _OTHER_LINE_ENDS.split(text.replace("\ufeff", "").replace("\u200b", ""))
    except UnicodeError:
        raise InputError(f"the file starts as {encoding} and is not valid {encoding}") from None


def decoded_lines(data: bytes) -> Iterator[Line]:
    """Those that are not blank."""
    for number, text in enumerate(_texts(data), 1):
        if not text.isprintable():
            text = text.rstrip("\x1a\0")  # the padding of old systems
            if _CONTROL.search(text):
                raise InputError("the file is not text, and not .npy, .npz, .mat or .jld")
        if text and not text.isspace():
            yield Line(number, text)
