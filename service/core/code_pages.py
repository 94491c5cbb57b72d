"""Telling which legacy code page a text is in, from the words it would then hold."""

import re
from itertools import pairwise

_SAMPLE_BYTES = 2**16
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]")
_WESTERN_SIGNS = "\xa0£€¥§°±×·©®«»‰…–—\u2018\u2019“”„•†"
# What one page makes of another's bytes: £ is Ł and ñ is ń in Central Europe, for instance.
_MISREAD = re.compile(r"[^\x00-\x7f]{4}|[£¥•†‰][a-zA-Z]|[ŁĄ] ?\d|\dŁ|ń[aeiou]|ñ(?![aeiouáéíóú])")
# Western Europe's page first. The others would put a different letter for some of its bytes.
_LATIN_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257")
_ALPHABETS = {
    "cp1252": "àâæçéèêëîïôœùûüÿ äöüßé áéíñóúü áàâãçéêíóôõú àèéìòù åäöé æøåé éëïöü áðéíóúýþæö",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž",
    "cp1254": "çğ\u0131öşüâİ",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž äöõüšž",
}


def certain_code_page(raw: bytes) -> str | None:
    """Shift-JIS or a Latin Windows page, if every sensible reading gives the same text."""
    sample = b"\n".join(line for line in raw.splitlines() if not line.isascii())
    if len(sample) > _SAMPLE_BYTES:
        sample = sample[:_SAMPLE_BYTES].rpartition(b"\n")[0] or sample[:_SAMPLE_BYTES]
    readings: dict[str, str] = {}
    for page in ("cp932", *_LATIN_PAGES):
        try:
            text = sample.decode(page)
        except UnicodeDecodeError:
            continue
        if _is_japanese(text) if page == "cp932" else _is_latin(text, page):
            readings.setdefault(text, page)
    return next(iter(readings.values())) if len(readings) == 1 else None


def likeliest_code_page(raw: bytes) -> str:
    """A best guess, which will do for a table: its digits are the same in every code page."""
    from charset_normalizer import from_bytes

    sample = b"\n".join(line for line in raw.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    western = sample.decode("cp1252", "replace")
    if "\ufffd" not in western and not re.search(r"[^\x00-\x7f]{3}", western):
        return "cp1252"
    pages = ["cp932", "euc_jp", "cp1251", "cp1250", "cp1253", "gb18030", "cp949", "cp1252"]
    best = from_bytes(sample, cp_isolation=pages).best()
    return best.encoding if best else "latin-1"


def _is_japanese(text: str) -> bool:
    """Kana and everyday kanji. Other scripts misread as rare kanji or as half-width kana."""
    characters = set(_BEYOND_ASCII.findall(text))
    leads = [character.encode("cp932")[0] for character in characters]
    everyday = sum(0x81 <= lead <= 0x98 for lead in leads)
    # A curly quote or a dash followed by a letter is also a kanji, but one inside a Latin word.
    inside_words = re.search(r"[A-Za-z][^\x00-\x7f](?![^\x00-\x7f])|[^\x00-\x7f][a-z]", text)
    in_runs = re.search(r"[^\x00-\x7f]{2}", text)
    return everyday >= 0.7 * len(leads) and bool(in_runs or not inside_words)


def _is_latin(text: str, page: str) -> bool:
    """Each word's accents belong to one language, and outside Western Europe all the words' do."""
    alphabets = [set(letters + letters.upper()) for letters in _ALPHABETS[page].split()]
    letters = set(_BEYOND_ASCII.findall(text)) - set(_WESTERN_SIGNS)
    if _MISREAD.search(text) or not letters <= set().union(*alphabets):
        return False
    if page != "cp1252" and not any(letters <= alphabet for alphabet in alphabets):
        return False
    for word in set(re.findall(r"[^\W\d_]+", text)):
        accents = _BEYOND_ASCII.findall(word)
        capital_inside = any(
            a.islower() and b.isupper() and not b.isascii() for a, b in pairwise(word)
        )
        if capital_inside or len(accents) == len(word) > 1:
            return False
        if not any(alphabet.issuperset(accents) for alphabet in alphabets):
            return False
    return True
