"""Bytes as text."""

import codecs
import re

from chron_xl.core.errors import InputError
from chron_xl.files.reading.notes import Notes

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARED = re.compile(rb"<(?:\?xml|meta)[^<>]*(?:encoding|charset)=[\"']?([\w-]+)", re.I)
_CODE_PAGES = ("cp1252", "cp850", "mac-roman")
"""Those of Excel's CSV, CSV (MS-DOS) and CSV (Macintosh) in western Europe."""
_USUAL_LETTERS = "éèêàâçîïôûùëäöüÉÈÔÛÎÇ°€³²’\xa0"
_STRAY = re.compile("[\udc80-\udcff]")
_CONTROLS = re.compile("[\x00-\x08\x0e-\x19]")


def decode(content: bytes, name: str, encoding: str | None, notes: Notes) -> str:
    """The text, in the encoding that is given, or marked, or else the likeliest."""
    if encoding := encoding or _marked(content):
        try:
            text = content.decode(encoding)
        except LookupError:
            raise InputError(
                f'"{encoding}" is not an encoding. Give --encoding utf-8, utf-16, cp1252 or cp850.'
            ) from None
        except UnicodeError:
            raise InputError(
                f"{name} is not {encoding} text, or is cut short. Give another --encoding."
            ) from None
    else:
        text = _unmarked(content, notes)
    text = text.rstrip("\x00\x1a").lstrip("\ufeff")
    if len(_CONTROLS.findall(text, 0, 4000)) > min(len(text), 4000) / 50 or text.startswith("%PDF"):
        raise InputError(
            f"{name} is neither a table of text nor a workbook. Save it as CSV or xlsx."
        )
    return text


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _unmarked(content: bytes, notes: Notes) -> str:
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        pass
    if declared := _DECLARED.search(content, 0, 2000):
        try:
            # Pages that declare Latin-1 are written in its superset, as browsers know.
            return content.decode(declared[1].decode().lower().replace("iso-8859-1", "cp1252"))
        except (LookupError, UnicodeError):
            pass
    accented = bytes(content.translate(None, bytes(range(128)))[:10_000])
    page = max(
        _CODE_PAGES,
        key=lambda page: sum(map(accented.decode(page, "replace").count, _USUAL_LETTERS)),
    )
    notes.add(f"The text is not UTF-8: read as {page}. If accents are wrong, give --encoding.")
    return "".join(_line(line, page) for line in content.splitlines(keepends=True))


def _line(line: bytes, page: str) -> str:
    """Files that were joined, or edited on two systems, mix encodings from line to line."""
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        text = line.decode("utf-8", "surrogateescape")
    if 2 * len(_STRAY.findall(text)) >= sum(not letter.isascii() for letter in text):
        return line.decode(page, "replace")
    return _STRAY.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode(page, "replace"), text)
