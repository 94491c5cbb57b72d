"""A text file's bytes to its characters."""

import codecs
import json
import re
from dataclasses import dataclass

from service.core.code_pages import certain_code_page, likeliest_code_page
from service.core.errors import UnreadableError
from service.files.options import not_on_offer

_USUAL = ("utf-8", "utf-16", "utf-32", "cp1252", "cp1250", "cp1251", "cp932", "euc-jp", "latin-1")
_NOT_CHARACTER_SETS = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined")
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19]")


@dataclass(frozen=True)
class Text:
    characters: str
    encoding: str
    notes: tuple[str, ...] = ()


def decode_text(raw: bytes, encoding: str | None) -> Text:
    if encoding is not None:
        return _decoded(raw, _known(encoding))
    marked = _unicode_form(raw)
    try:
        return _decoded(raw, marked)
    except UnreadableError:
        if marked != "utf-8":
            raise
    _refuse_binary(raw[:4096].decode("latin-1"))
    if page := certain_code_page(raw):
        return _decoded(raw, page)
    page = likeliest_code_page(raw)
    note = f"The text is not Unicode and was taken as {page}; give encoding if names look wrong."
    return _decoded(raw, page, note)


def _unicode_form(raw: bytes) -> str:
    """Without a byte-order mark, the zero bytes of digits and separators show the form."""
    marked = json.detect_encoding(raw)
    if marked in ("utf-8-sig", "utf-16", "utf-32"):
        return marked
    head = raw[:4096]
    zeros = tuple(head[start::4].count(0) > len(head) / 8 for start in range(4))
    forms: dict[tuple[int, ...], str] = {
        (0, 1, 0, 1): "utf-16-le",
        (1, 0, 1, 0): "utf-16-be",
        (0, 1, 1, 1): "utf-32-le",
        (1, 1, 1, 0): "utf-32-be",
    }
    return forms.get(zeros, "utf-8")


def _known(encoding: str) -> str:
    try:
        name = codecs.lookup(encoding).name
        "".encode(name)
    except (LookupError, ValueError):
        raise not_on_offer("encoding", encoding, _USUAL) from None
    if name in _NOT_CHARACTER_SETS:
        raise not_on_offer("encoding", encoding, _USUAL)
    # What Windows saves as Shift-JIS has more characters than the standard.
    return "cp932" if name == "shift_jis" else name


def _decoded(raw: bytes, encoding: str, *notes: str) -> Text:
    name = encoding.removesuffix("-sig")
    try:
        characters = raw.decode(encoding)
    except UnicodeError as error:
        line = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise UnreadableError(
            f"line {line} is not {name} text; save the file as UTF-8, or give its encoding, "
            "such as encoding=cp1252"
        ) from None
    characters = characters.replace("\ufeff", "").rstrip("\x00\x1a")
    _refuse_binary(characters[:4096])
    return Text(characters, name, notes)


def _refuse_binary(head: str) -> None:
    if _CONTROLS.search(head):
        raise UnreadableError("the file is neither text nor a workbook (xls, xlsx or ods)")
