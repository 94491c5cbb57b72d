"""Bytes to text, and text to JSON, as people's editors and shells save them."""

import codecs
import contextlib
import json
import re
from itertools import accumulate
from typing import Any

from service.core.code_pages import certain_code_page
from service.core.errors import UnreadableError
from service.core.limits import MAX_NESTING
from service.core.wording import shortened

# Each bracket becomes a signed byte, 1 or −1. Only quotes are kept beside them.
_BRACKET_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_NOT_MARKS = bytes(set(range(256)) - set(b'[{]}"'))
_QUOTED = re.compile(rb'"[^"]*(?:"|$)')


def decode(raw: bytes) -> str:
    """Unicode, with or without a byte-order mark, or a code page that can be told for certain."""
    encoding = json.detect_encoding(raw)
    try:
        return raw.decode(encoding).lstrip(codecs.BOM_UTF8.decode())
    except UnicodeDecodeError as error:
        if encoding == "utf-8" and (page := certain_code_page(raw)):
            with contextlib.suppress(UnicodeDecodeError):
                return raw.decode(page)
        line = raw.count(b"\n", 0, error.start) + 1
        name = encoding.upper().removesuffix("-SIG")
        raise UnreadableError(f"line {line} is not {name} text; save it as UTF-8") from None


def read_json(raw: bytes) -> Any:
    return parse_json(decode(raw))


def parse_json(text: str, depth_allowance: int = 0) -> Any:
    """NaN and Infinity pass, so that validation can name their field."""
    if not text.strip():
        raise UnreadableError("the input is empty; it should be a JSON object")
    check_nesting(text, depth_allowance)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise UnreadableError(f"not valid JSON at {place}: {error.msg}") from None
    except ValueError:
        raise UnreadableError("the JSON holds a number with too many digits") from None


def check_nesting(text: str, depth_allowance: int = 0) -> None:
    """Before anything is built. `depth_allowance` is for the levels that wrap a request."""
    if text.count("[") + text.count("{") <= MAX_NESTING:
        return
    plain = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = plain.translate(_BRACKET_STEPS, _NOT_MARKS)
    depths = accumulate(memoryview(_QUOTED.sub(b"", marks)).cast("b"))
    if max(depths, default=0) > MAX_NESTING + depth_allowance:
        raise UnreadableError(f"the JSON is nested too deeply; the limit is {MAX_NESTING} levels")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise UnreadableError(f"'{shortened(name)}' appears twice in one JSON object")
        fields[name] = value
    return fields
