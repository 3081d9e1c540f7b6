"""The PDFium calls that are made for every word or path, and the page's coordinates.

pypdfium2's bindings wrap each handle in a pointer object, which costs more than the call and cannot key a cache.
These are the same functions with handles as plain integers.
"""

from collections.abc import Callable
from ctypes import PYFUNCTYPE, addressof, c_float, c_int, c_size_t, c_uint, c_void_p, cast
from typing import Any, NamedTuple

import pypdfium2.raw as raw

from runcard.ingest.pages.geometry import Rect, bounds


def _bind(function: Any, result: Any, *arguments: Any) -> Callable[..., int]:
    # These calls are too short to be worth giving up the interpreter lock.
    return PYFUNCTYPE(result, *arguments)(address(function))


def address(pointer: Any) -> int:
    return cast(pointer, c_void_p).value or 0


_P = c_void_p
char_code = _bind(raw.FPDFText_GetUnicode, c_uint, _P, c_int)
char_object = _bind(raw.FPDFText_GetTextObject, _P, _P, c_int)
char_origin = _bind(raw.FPDFText_GetCharOrigin, c_int, _P, c_int, _P, _P)
char_loose_box = _bind(raw.FPDFText_GetLooseCharBox, c_int, _P, c_int, _P)
char_matrix = _bind(raw.FPDFText_GetMatrix, c_int, _P, c_int, _P)
char_is_generated = _bind(raw.FPDFText_IsGenerated, c_int, _P, c_int)
char_is_unmapped = _bind(raw.FPDFText_HasUnicodeMapError, c_int, _P, c_int)
text_font = _bind(raw.FPDFTextObj_GetFont, _P, _P)
text_font_size = _bind(raw.FPDFTextObj_GetFontSize, c_int, _P, _P)
text_render_mode = _bind(raw.FPDFTextObj_GetTextRenderMode, c_int, _P)
font_name = _bind(raw.FPDFFont_GetBaseFontName, c_size_t, _P, _P, c_size_t)
font_family = _bind(raw.FPDFFont_GetFamilyName, c_size_t, _P, _P, c_size_t)
font_is_embedded = _bind(raw.FPDFFont_GetIsEmbedded, c_int, _P)
font_data = _bind(raw.FPDFFont_GetFontData, c_int, _P, _P, c_size_t, _P)
page_object_count = _bind(raw.FPDFPage_CountObjects, c_int, _P)
page_object = _bind(raw.FPDFPage_GetObject, _P, _P, c_int)
form_object_count = _bind(raw.FPDFFormObj_CountObjects, c_int, _P)
form_object = _bind(raw.FPDFFormObj_GetObject, _P, _P, c_int)
object_type = _bind(raw.FPDFPageObj_GetType, c_int, _P)
object_is_transparent = _bind(raw.FPDFPageObj_HasTransparency, c_int, _P)
object_bounds = _bind(raw.FPDFPageObj_GetBounds, c_int, _P, _P, _P, _P, _P)
object_matrix = _bind(raw.FPDFPageObj_GetMatrix, c_int, _P, _P)
fill_color = _bind(raw.FPDFPageObj_GetFillColor, c_int, _P, _P, _P, _P, _P)
stroke_color = _bind(raw.FPDFPageObj_GetStrokeColor, c_int, _P, _P, _P, _P, _P)
object_clip = _bind(raw.FPDFPageObj_GetClipPath, _P, _P)
clip_path_count = _bind(raw.FPDFClipPath_CountPaths, c_int, _P)
clip_segment_count = _bind(raw.FPDFClipPath_CountPathSegments, c_int, _P, c_int)
clip_segment = _bind(raw.FPDFClipPath_GetPathSegment, _P, _P, c_int, c_int)
path_draw_mode = _bind(raw.FPDFPath_GetDrawMode, c_int, _P, _P, _P)
path_segment_count = _bind(raw.FPDFPath_CountSegments, c_int, _P)
path_segment = _bind(raw.FPDFPath_GetPathSegment, _P, _P, c_int)
segment_point = _bind(raw.FPDFPathSegment_GetPoint, c_int, _P, _P, _P)
segment_type = _bind(raw.FPDFPathSegment_GetType, c_int, _P)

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
    """Numbers for PDFium to write into, with the address of each."""

    def __init__(self, kind: Any, count: int) -> None:
        self.values: Any = (kind * count)()
        self.start = addressof(self.values)
        self.slots = tuple(self.start + index * memoryview(self.values).itemsize for index in range(count))


class Objects:
    """Reads the properties that text and paths have in common."""

    def __init__(self) -> None:
        self._channels = Buffer(c_uint, 4)
        self._point = Buffer(c_float, 2)

    def color(self, getter: Callable[..., int], handle: int) -> Color:
        if not getter(handle, *self._channels.slots):
            return 0, 0, 0, 255
        red, green, blue, opacity = self._channels.values[:]
        return red, green, blue, opacity

    def point(self, segment: int, matrix: Matrix) -> tuple[float, float]:
        segment_point(segment, *self._point.slots)
        return matrix.point(*self._point.values[:])

    def clip(self, handle: int, matrix: Matrix) -> Rect | None:
        """The box round an object's innermost clipping path. PDFium drops a lone one that cuts nothing off."""
        clip = object_clip(handle)
        last = clip_path_count(clip) - 1
        count = clip_segment_count(clip, last) if last >= 0 else 0
        if count < 4:
            return None
        points = [
            self.point(clip_segment(clip, last, index), matrix) for index in ((0, 2) if count <= 5 else range(count))
        ]
        return bounds(Rect(x, y, x, y) for x, y in points)
