"""Clean characters, and write raised text as ordinals and note marks."""

import re
import unicodedata

from runcard.patterns import compiled

_SPACES = "\xa0\u1680\u202f\u205f\u3000\x1f" + "".join(map(chr, range(0x2000, 0x200B)))
_INVISIBLE = (
    *range(0x09),
    *range(0x0E, 0x1E),
    *range(0x7F, 0xA0),
    0xAD,
    *range(0x200B, 0x2010),
    *range(0x202A, 0x202F),
    *range(0x2060, 0x206A),
    *range(0xFE00, 0xFE10),
    0xFEFF,
    0xFFFC,
)
_WINGDINGS = dict(zip("üûþýx¨oq§Ølnvàè", "✓✗☑☒☒☐☐☐▪➢●■❖→→", strict=True))
_SYMBOL_FONTS = {
    "wingdings": _WINGDINGS,
    "wingdings 2": dict(zip("POR£TS", "✓✗☑☐☒☒", strict=True)),
    "webdings": {"a": "✓", "r": "✗"},
    "marlett": {"a": "✓", "b": "✓", "r": "✗"},
    "symbol": dict(zip("·Ö³£´®", "•✓≥≤×→", strict=True)),
}
_SYMBOL_AREA = 0xF000
"""Word stores a symbol font's characters this far up, in the private use area."""

_CLEAN: dict[int, str | None] = {
    **dict.fromkeys(_INVISIBLE),
    **dict.fromkeys(map(ord, _SPACES), " "),
    **dict.fromkeys(map(ord, "\v\x85\u2028\u2029"), "\n"),
    **dict.fromkeys(map(ord, "\x1e\u2010\u2011"), "-"),
    **{code: unicodedata.normalize("NFKC", chr(code)) for code in (*range(0xFB00, 0xFB07), *range(0xFF01, 0xFF5F))},
    **{_SYMBOL_AREA + ord(letter): _WINGDINGS[letter] for letter in "üûþý¨§Øv"},
    _SYMBOL_AREA + ord("·"): "•",
}
_RAISED_LETTERS = compiled("[⁰¹²³⁴-⁹ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿʳˢᵗ⁽⁾]+")
_TERMINAL_COLOR = compiled(r"\x1b\[[\d;]*m")
_ORDINAL = compiled(r"(?:st|nd|rd|th)\b", re.IGNORECASE)
_LOOSE_ORDINAL = compiled(r"(1 ?st|2 ?nd|3 ?rd|\d ?th)(?: (?=\))|\b(?![.'’]))")
_NOTE_MARKS = compiled(r"[(\[]?(\w{1,3}|[*†‡§¶#+]{1,4})[)\].]?[, ]*")


def clean(text: str) -> str:
    """Drop what is invisible and spell the rest one way. Tabs, line ends and runs of spaces stay."""
    if text.isascii() and text.isprintable():
        return text
    return unicodedata.normalize("NFC", _TERMINAL_COLOR.sub("", text).translate(_CLEAN))


def in_font(text: str, font: str) -> str:
    """What a symbol font draws for `text`: Wingdings has a tick in the place of "ü"."""
    symbols = _SYMBOL_FONTS.get(font.lower())
    if symbols is None:
        return text
    letters = (chr(ord(char) - _SYMBOL_AREA) if ord(char) & ~0xFF == _SYMBOL_AREA else char for char in text)
    return "".join(symbols.get(letter, letter) for letter in letters)


def with_raised(before: str, raised: str) -> str:
    """The text `before`, followed by a superscript."""
    mark, space = raised.strip(), " " * raised.endswith(" ")
    stem = before.rstrip(" ")
    if _ORDINAL.match(mark) and stem[-1:].isdigit():
        return stem + mark + space
    marks = list(_NOTE_MARKS.finditer(mark))
    if marks and "".join(found[0] for found in marks) == mark and not re.search(r"\w{4}", mark):
        return before + "".join(f"[^{found[1]}]" for found in marks) + space
    # A raised phrase must not run into a number before it.
    return before + " " * mark[:1].isalnum() + raised


def join_ordinals(text: str) -> str:
    """Converters drop a superscript and leave its spaces: "(1 st )"."""
    return _LOOSE_ORDINAL.sub(lambda found: found[1].replace(" ", ""), text)


def spell_raised(text: str) -> str:
    """Treat characters such as ² and ᵃ like any other superscript."""
    if text.isascii():
        return text
    pieces, position = [], 0
    for found in _RAISED_LETTERS.finditer(text):
        pieces.append(with_raised(text[position : found.start()], unicodedata.normalize("NFKC", found[0])))
        position = found.end()
    return "".join(pieces) + text[position:]
