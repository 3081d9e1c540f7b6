"""What a PDF's fonts say about the text that they draw."""

import re
from ctypes import c_size_t, c_ubyte, cast, create_string_buffer
from dataclasses import dataclass
from typing import Any

import pypdfium2.raw as raw

from runcard.ingest.pdf.native import Handle

SAME_WIDTH = 0.002

_BOLD_NAME = re.compile(r"bold|black|heavy|demi", re.IGNORECASE)
_CALIBRI_NAME = re.compile(r"calibri|carlito", re.IGNORECASE)
_STYLE_OFFSET = 44
"""Where the style flags are in a TrueType font's "head" table. The lowest bit is bold."""

_TICKS = {0x6F: "☐", 0xA8: "☐", 0x78: "☒", 0xFD: "☒", 0xFE: "☑", 0xFB: "✗", 0xFC: "✓", 0xE0: "→", 0xE8: "→"}
_SYMBOL_FONTS: tuple[tuple[re.Pattern[str], dict[int, str]], ...] = (
    (re.compile(r"wingdings(?![ -]?\d)", re.IGNORECASE), _TICKS | dict.fromkeys(b"lnquv\x9f\xa7\xd8", "•")),
    (re.compile(r"symbol", re.IGNORECASE), {0xA3: "≤", 0xB3: "≥", 0xAE: "→"}),
    (re.compile(r"dings|dingbats", re.IGNORECASE), {}),
)

_CALIBRI_LIGATURES = {0.5571: "ti", 0.6343: "tt", 0.6123: "tf", 0.6157: "ft", 0.6113: "ft", 0.856: "tti"}
"""By width in ems."""
_CALIBRI_BOLD_LIGATURES = {0.5854: "ti", 0.6562: "tt", 0.6328: "tf", 0.6357: "ft", 0.6313: "ft", 0.8945: "tti"}


@dataclass(frozen=True, slots=True, eq=False)
class Font:
    bold: bool
    symbols: dict[int, str] | None
    """For a font of symbols, those that mean more than a bullet does, by their code's low byte."""
    ligatures: dict[float, str]
    """Those that have no Unicode character, so that printer drivers label them with any other: "Sta2on"."""

    def ligature(self, width: float) -> str | None:
        nearest = min(self.ligatures, key=lambda known: abs(known - width))
        return self.ligatures[nearest] if abs(nearest - width) < SAME_WIDTH else None


def read_font(handle: Handle) -> Font:
    font, names = cast(handle, raw.FPDF_FONT), []
    for getter in (raw.FPDFFont_GetBaseFontName, raw.FPDFFont_GetFamilyName):
        buffer = create_string_buffer(256)
        getter(font, buffer, len(buffer))
        names.append(buffer.value.decode("latin-1"))
    name, family = names
    # Printer drivers number their fonts, and then only the font file knows its style.
    bold = bool(_BOLD_NAME.search(name)) or _file_is_bold(font)
    ligatures = (_CALIBRI_BOLD_LIGATURES if bold else _CALIBRI_LIGATURES) if _CALIBRI_NAME.search(name + family) else {}
    symbols = next((known for pattern, known in _SYMBOL_FONTS if pattern.search(name)), None)
    return Font(bold, symbols, ligatures)


def _file_is_bold(font: Any) -> bool:
    size = c_size_t()
    if not raw.FPDFFont_GetIsEmbedded(font) or not raw.FPDFFont_GetFontData(font, None, 0, size):
        return False
    buffer = (c_ubyte * size.value)()
    raw.FPDFFont_GetFontData(font, buffer, size.value, size)
    data = bytes(buffer)
    entry = data.find(b"head", 12, 12 + 16 * int.from_bytes(data[4:6]))
    if entry < 0 or data[:4] not in (b"\0\1\0\0", b"true", b"OTTO"):
        return False
    style = int.from_bytes(data[entry + 8 : entry + 12]) + _STYLE_OFFSET
    return bool(int.from_bytes(data[style : style + 2]) & 1)
