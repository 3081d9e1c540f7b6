"""How each text object of a PDF page is set: size, direction, weight, colour and window."""

import math
from ctypes import c_float
from typing import NamedTuple

import pypdfium2.raw as raw

from runcard.ingest.pages.geometry import Rect
from runcard.ingest.pdf import native
from runcard.ingest.pdf.fonts import Font, read_font
from runcard.ingest.pdf.native import Buffer, Handle, Matrix

SLANT_DEGREES = 8
WATERMARK_POINTS = 24
PALE = 150
NEAR_BLACK = 40


class _Setting(NamedTuple):
    """How a text object is set, as PDFium tells it."""

    size: float
    matrix: tuple[float, ...]
    color: native.Color
    mode: int
    font: Font


class Style(NamedTuple):
    size: float
    turn: int
    slanted: bool
    bold: bool
    symbols: dict[int, str] | None
    color: str | None
    watermark: bool
    invisible: bool
    clip: Rect | None = None


class Styles:
    def __init__(self, textpage: Handle, view: Matrix, frames: dict[int | None, Matrix]) -> None:
        self.handle = textpage
        self.view = view
        self.frames = frames
        self.objects = native.Objects()
        self.floats = Buffer(c_float, 6)
        self.styles: dict[int, Style] = {}
        self.kinds: dict[_Setting, Style] = {}
        self.fonts: dict[int | None, Font] = {}

    def of(self, owner: int, index: int) -> Style:
        """The style of the object that drew character `index`. A page has many objects, and few kinds of them."""
        if style := self.styles.get(owner):
            return style
        handle, floats = Handle(owner), self.floats
        native.text_font_size(handle, floats.start)
        nominal = floats.values[0]
        native.char_matrix(self.handle, index, floats.start)
        color, mode = self.objects.color(native.fill_color, handle), native.text_render_mode(handle)
        setting = _Setting(nominal, tuple(floats.values[:4]), color, mode, self.font(handle))
        style = self.kinds.get(setting) or self._new_style(setting, index)
        if clip := self.objects.clip(handle, self.frames.get(owner, self.view)):
            style = style._replace(clip=clip)
        self.styles[owner] = style
        return style

    def _new_style(self, setting: _Setting, index: int) -> Style:
        nominal, (a, b, c, d), (red, green, blue, opacity), mode, font = setting
        size = abs(nominal * (a * d - b * c)) / (math.hypot(a, b) or 1)
        view = self.view
        angle = math.degrees(math.atan2(-(view.b * a + view.d * b) * nominal, (view.a * a + view.c * b) * nominal))
        slanted = abs(angle - round(angle / 90) * 90) > SLANT_DEGREES
        if own_scale := size < 2:
            # A Type 3 font keeps its scale to itself.
            native.char_loose_box(self.handle, index, self.floats.start)
            size = max(view.rect(*self.floats.values[:4]).height, 1)
        faint = opacity < PALE or (min(red, green, blue) > PALE and min(red, green, blue) < 250)
        style = Style(
            size=size,
            turn=0 if slanted else round(angle / 90) % 4,
            slanted=slanted,
            bold=font.bold or mode == raw.FPDF_TEXTRENDERMODE_FILL_STROKE,
            symbols=font.symbols,
            color=f"#{red:02x}{green:02x}{blue:02x}" if max(red, green, blue) > NEAR_BLACK else None,
            watermark=(size >= WATERMARK_POINTS and (slanted or faint)) or (slanted and faint),
            invisible=mode == raw.FPDF_TEXTRENDERMODE_INVISIBLE,
        )
        if not own_scale:
            self.kinds[setting] = style
        return style

    def font(self, owner: Handle) -> Font:
        handle = native.text_font(owner)
        return self.fonts.get(handle.value) or self.fonts.setdefault(handle.value, read_font(handle))
