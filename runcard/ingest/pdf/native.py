"""The PDFium calls that are made for every word or path, and the page's coordinates.

pypdfium2's bindings convert each argument, which costs more than the call. These are the same functions with nothing
converted: a plain number is passed as a C int, so an address must always be a Handle or a Buffer's slot.
"""

from collections.abc import Callable
from ctypes import PYFUNCTYPE, byref, c_float, c_int, c_uint, c_void_p, cast, sizeof
from typing import Any, Concatenate, NamedTuple

import pypdfium2.raw as raw

from runcard.ingest.pages.geometry import Rect, bounds


class Handle(c_void_p):
    """One of PDFium's objects. Its `value` identifies it."""


def handle_of(pointer: Any) -> Handle:
    return Handle(cast(pointer, c_void_p).value)


def _bind(function: Any, result: Any = c_int) -> Any:
    # These calls are too short to be worth giving up the interpreter lock.
    return PYFUNCTYPE(result)(handle_of(function).value or 0)


Ask = Callable[[Handle], int]
AskAt = Callable[[Handle, int], int]
Fetch = Callable[[Handle], Handle]
FetchAt = Callable[[Handle, int], Handle]
Fill = Callable[Concatenate[Handle, ...], int]
"""It writes its answer into slots, and returns whether it could."""

char_code: AskAt = _bind(raw.FPDFText_GetUnicode, c_uint)
char_object: Callable[[Handle, int], int | None] = _bind(raw.FPDFText_GetTextObject, c_void_p)
char_origin: Fill = _bind(raw.FPDFText_GetCharOrigin)
char_loose_box: Fill = _bind(raw.FPDFText_GetLooseCharBox)
char_matrix: Fill = _bind(raw.FPDFText_GetMatrix)
char_is_generated: AskAt = _bind(raw.FPDFText_IsGenerated)
char_is_unmapped: AskAt = _bind(raw.FPDFText_HasUnicodeMapError)
text_font: Fetch = _bind(raw.FPDFTextObj_GetFont, Handle)
text_font_size: Fill = _bind(raw.FPDFTextObj_GetFontSize)
text_render_mode: Ask = _bind(raw.FPDFTextObj_GetTextRenderMode)
page_object_count: Ask = _bind(raw.FPDFPage_CountObjects)
page_object: FetchAt = _bind(raw.FPDFPage_GetObject, Handle)
form_object_count: Ask = _bind(raw.FPDFFormObj_CountObjects)
form_object: FetchAt = _bind(raw.FPDFFormObj_GetObject, Handle)
object_type: Ask = _bind(raw.FPDFPageObj_GetType)
object_is_transparent: Ask = _bind(raw.FPDFPageObj_HasTransparency)
object_bounds: Fill = _bind(raw.FPDFPageObj_GetBounds)
object_matrix: Fill = _bind(raw.FPDFPageObj_GetMatrix)
fill_color: Fill = _bind(raw.FPDFPageObj_GetFillColor)
stroke_color: Fill = _bind(raw.FPDFPageObj_GetStrokeColor)
object_clip: Fetch = _bind(raw.FPDFPageObj_GetClipPath, Handle)
clip_path_count: Ask = _bind(raw.FPDFClipPath_CountPaths)
clip_segment_count: AskAt = _bind(raw.FPDFClipPath_CountPathSegments)
clip_segment: Callable[[Handle, int, int], Handle] = _bind(raw.FPDFClipPath_GetPathSegment, Handle)
path_draw_mode: Fill = _bind(raw.FPDFPath_GetDrawMode)
path_segment_count: Ask = _bind(raw.FPDFPath_CountSegments)
path_segment: FetchAt = _bind(raw.FPDFPath_GetPathSegment, Handle)
segment_point: Fill = _bind(raw.FPDFPathSegment_GetPoint)
segment_type: Ask = _bind(raw.FPDFPathSegment_GetType)

Color = tuple[int, int, int, int]
"""Red, green, blue and opacity, each from 0 to 255."""


class Matrix(NamedTuple):
    a: float
    b: float
    c: float
    d: float
    e: float
    f: float

    def point(self, x: float, y: float) -> tuple[float, float]:
        a, b, c, d, e, f = self
        return a * x + c * y + e, b * x + d * y + f

    def rect(self, x0: float, y0: float, x1: float, y1: float) -> Rect:
        a, b, c, d, e, f = self
        x0, y0, x1, y1 = a * x0 + c * y0 + e, b * x0 + d * y0 + f, a * x1 + c * y1 + e, b * x1 + d * y1 + f
        if x0 > x1:
            x0, x1 = x1, x0
        return Rect(x0, y0, x1, y1) if y0 < y1 else Rect(x0, y1, x1, y0)

    def after(self, inner: "Matrix") -> "Matrix":
        a, b, c, d, _, _ = self
        p, q, r, s, x, y = inner
        return Matrix(a * p + c * q, b * p + d * q, a * r + c * s, b * r + d * s, *self.point(x, y))


def view_matrix(box: tuple[float, float, float, float], rotation: int) -> Matrix:
    """From PDF space to points from the top left of the page, turned clockwise by `rotation` degrees."""
    left, bottom, right, top = box
    return {
        0: Matrix(1, 0, 0, -1, -left, top),
        90: Matrix(0, 1, 1, 0, -bottom, -left),
        180: Matrix(-1, 0, 0, 1, right, -bottom),
        270: Matrix(0, -1, -1, 0, top, right),
    }[rotation]


class Buffer:
    """Numbers for PDFium to write into, with a pointer to each."""

    def __init__(self, kind: Any, count: int) -> None:
        self.values: Any = (kind * count)()
        self.slots = tuple(byref(self.values, index * sizeof(kind)) for index in range(count))
        self.start = self.slots[0]


class Objects:
    """Reads the properties that text and paths have in common."""

    def __init__(self) -> None:
        self._channels = Buffer(c_uint, 4)
        self._point = Buffer(c_float, 2)

    def color(self, getter: Fill, handle: Handle) -> Color:
        red, green, blue, opacity = self._channels.slots
        return tuple(self._channels.values[:]) if getter(handle, red, green, blue, opacity) else (0, 0, 0, 255)

    def point(self, segment: Handle, matrix: Matrix) -> tuple[float, float]:
        x, y = self._point.slots
        segment_point(segment, x, y)
        return matrix.point(*self._point.values[:])

    def clip(self, handle: Handle, matrix: Matrix) -> Rect | None:
        """The box round an object's innermost clipping path. PDFium drops a lone one that cuts nothing off."""
        clip = object_clip(handle)
        last = clip_path_count(clip) - 1
        count = clip_segment_count(clip, last) if last >= 0 else 0
        if count < 4:
            return None
        corners = (0, 2) if count <= 5 else range(count)
        points = [self.point(clip_segment(clip, last, index), matrix) for index in corners]
        return bounds([Rect(x, y, x, y) for x, y in points])
