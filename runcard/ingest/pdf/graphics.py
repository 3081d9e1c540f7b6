"""A PDF page's paths and images as rules, shaded areas, figures and pictures."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator
from ctypes import c_float, c_int
from dataclasses import dataclass, field
from itertools import pairwise, repeat

import pypdfium2.raw as raw

from runcard.ingest.pages.geometry import Rect, bounds, overlap_across, overlap_down
from runcard.ingest.pdf import native
from runcard.ingest.pdf.native import Buffer, Color, Handle, Matrix

# Distances are in points.
THICKEST_RULE = 3.6
STRAIGHT = 0.8
TOUCH = 0.6
COVER_MARGIN = 1.5

WHITE = 250
DARK = 90
VIVID = 100
DEEPEST_FORM = 15


@dataclass(slots=True)
class Graphics:
    rules: list[Rect] = field(default_factory=list)
    shades: list[Rect] = field(default_factory=list)
    figures: list[Rect] = field(default_factory=list)
    pictures: list[Rect] = field(default_factory=list)
    frames: dict[int | None, Matrix] = field(default_factory=dict)
    """The matrix of each text object inside a form."""
    text_order: dict[int | None, int] = field(default_factory=dict)
    """How many paths were drawn before each text object."""
    patches: list[tuple[Rect, int]] = field(default_factory=list)
    """White rectangles that were drawn after some text, and the number of each among the paths."""


@dataclass(slots=True)
class _Mark:
    box: Rect
    color: Color
    order: int
    outline: bool = False
    """One side of a rectangle that was stroked in one go."""


def read_graphics(page: Handle, view: Matrix) -> Graphics:
    reader = _Reader()
    reader.walk(map(native.page_object, repeat(page), range(native.page_object_count(page))), view, 0)
    fills = _outermost(reader.fills)
    rules = _uncovered(_without_padding(_without_highlights(reader.rules), fills), fills)
    shades = [fill for fill in fills if min(fill.color[:3]) < WHITE]
    reader.found.shades = _merged(shades)
    white = {color for color in {rule.color for rule in rules} if min(color[:3]) >= WHITE}
    reader.found.rules = [
        rule.box for rule in rules if rule.color not in white or any(_touch(rule.box, shade.box) for shade in shades)
    ]
    return reader.found


class _Reader:
    def __init__(self) -> None:
        self.found = Graphics()
        self.rules: list[_Mark] = []
        self.fills: list[_Mark] = []
        self.objects = native.Objects()
        self.floats = Buffer(c_float, 6)
        self.corners = self.floats.slots[:4]
        self.mode = Buffer(c_int, 2)
        self.order = 0

    def walk(self, handles: Iterable[Handle], frame: Matrix, depth: int) -> None:
        for handle in handles:
            kind = native.object_type(handle)
            if kind == raw.FPDF_PAGEOBJ_TEXT:
                self.found.text_order[handle.value] = self.order
                if depth:
                    self.found.frames[handle.value] = frame
            elif kind == raw.FPDF_PAGEOBJ_PATH:
                self._path(handle, frame)
            elif kind == raw.FPDF_PAGEOBJ_IMAGE:
                self._image(self._box(handle, frame))
            elif kind == raw.FPDF_PAGEOBJ_FORM and depth < DEEPEST_FORM:
                inner = map(native.form_object, repeat(handle), range(native.form_object_count(handle)))
                self.walk(inner, self._matrix(handle, frame), depth + 1)

    def _box(self, handle: Handle, frame: Matrix) -> Rect:
        left, bottom, right, top = self.corners
        native.object_bounds(handle, left, bottom, right, top)
        return frame.rect(*self.floats.values[:4])

    def _matrix(self, handle: Handle, frame: Matrix) -> Matrix:
        native.object_matrix(handle, self.floats.start)
        return frame.after(Matrix(*self.floats.values[:]))

    def _image(self, box: Rect) -> None:
        # Some printer drivers draw dotted rules as thin images.
        if _thin(box):
            self.rules.append(_Mark(box, (0, 0, 0, 255), self.order))
        else:
            self.found.pictures.append(box)

    def _path(self, handle: Handle, frame: Matrix) -> None:
        self.order += 1
        native.path_draw_mode(handle, *self.mode.slots)
        filled, stroked = self.mode.values[:]
        count = native.path_segment_count(handle)
        clip = self.objects.clip(handle, frame)
        if filled and count > 2:
            box, color = self._box(handle, frame), self.objects.color(native.fill_color, handle)
            for area in [box] if count <= 5 and not stroked else self._areas(handle, frame, count):
                self._add(area, color, clip)
            plain = color[0] >= WHITE and count <= 5 and not clip and self.found.text_order
            if plain and min(color) >= WHITE and not _thin(box) and not native.object_is_transparent(handle):
                self.found.patches.append((box, self.order))
        if stroked:
            color = self.objects.color(native.stroke_color, handle)
            for side in self._sides(handle, frame, count):
                self._add(side, color, clip, outline=count in (4, 5))

    def _add(self, box: Rect, color: Color, clip: Rect | None, outline: bool = False) -> None:
        if clip:
            left, top = max(box.left, clip.left - TOUCH), max(box.top, clip.top - TOUCH)
            box = Rect(left, top, min(box.right, clip.right + TOUCH), min(box.bottom, clip.bottom + TOUCH))
            if box.width < 0 or box.height < 0:
                return
        if _thin(box):
            if color[3]:
                self.rules.append(_Mark(box, color, self.order, outline))
        elif color[3] == 255:
            self.fills.append(_Mark(box, color, self.order))

    def _subpaths(self, handle: Handle, frame: Matrix, count: int) -> list[list[tuple[float, float, bool]]]:
        """Each subpath's points, and whether each lies on a curve."""
        matrix = self._matrix(handle, frame)
        subpaths: list[list[tuple[float, float, bool]]] = []
        for index in range(count):
            segment = native.path_segment(handle, index)
            kind = native.segment_type(segment)
            if kind == raw.FPDF_SEGMENT_MOVETO or not subpaths:
                subpaths.append([])
            subpaths[-1].append((*self.objects.point(segment, matrix), kind == raw.FPDF_SEGMENT_BEZIERTO))
        return subpaths

    def _areas(self, handle: Handle, frame: Matrix, count: int) -> Iterator[Rect]:
        for points in self._subpaths(handle, frame, count):
            box = bounds([Rect(x, y, x, y) for x, y, _ in points])
            square = all(min(abs(a[0] - b[0]), abs(a[1] - b[1])) < STRAIGHT and not b[2] for a, b in pairwise(points))
            if square or _thin(box):
                yield box
            else:
                self.found.figures.append(box)

    def _sides(self, handle: Handle, frame: Matrix, count: int) -> Iterator[Rect]:
        for points in self._subpaths(handle, frame, count):
            for (x0, y0, _), (x1, y1, curved) in pairwise(points):
                box = Rect(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))
                if curved or min(box.width, box.height) > STRAIGHT:
                    self.found.figures.append(box)
                else:
                    yield box


def _thin(box: Rect) -> bool:
    return box.right - box.left <= THICKEST_RULE or box.bottom - box.top <= THICKEST_RULE


def _touch(a: Rect, b: Rect) -> bool:
    return overlap_down(a, b) > -TOUCH and overlap_across(a, b) > -TOUCH


def _by_color(marks: list[_Mark]) -> dict[Color, list[_Mark]]:
    groups: dict[Color, list[_Mark]] = {}
    for mark in marks:
        groups.setdefault(mark.color, []).append(mark)
    return groups


def _outermost(fills: list[_Mark]) -> list[_Mark]:
    """Word shades a cell, and then each line of text in it."""
    kept: list[_Mark] = []
    for fill in fills:
        if not (kept and kept[-1].color == fill.color and kept[-1].box.encloses(fill.box, TOUCH)):
            kept.append(fill)
    return kept


def _without_highlights(rules: list[_Mark]) -> list[_Mark]:
    """A box in a vivid colour of its own was drawn over the table to point something out."""
    if not any(rule.outline for rule in rules):
        return rules
    usual = Counter(rule.color for rule in rules).most_common(1)[0][0]
    return [
        rule
        for rule in rules
        if not (rule.outline and rule.color != usual and max(rule.color[:3]) - min(rule.color[:3]) > VIVID)
    ]


def _without_padding(rules: list[_Mark], fills: list[_Mark]) -> list[_Mark]:
    """A thin strip along a fill of its own colour is part of that fill, which grows to take it in."""
    by_color = {color: alike for color, alike in _by_color(fills).items() if max(color[:3]) > DARK}
    kept = []
    for rule in rules:
        alike = by_color.get(rule.color)
        fill = alike and next((fill for fill in alike if fill.box.encloses(rule.box, THICKEST_RULE + TOUCH)), None)
        if fill:
            fill.box = bounds([fill.box, rule.box])
        else:
            kept.append(rule)
    return kept


def _uncovered(rules: list[_Mark], fills: list[_Mark]) -> list[_Mark]:
    """Cut out of each rule what a later fill paints over, as spreadsheets do with their grid lines."""
    if not rules or not fills or fills[-1].order < rules[0].order:
        return rules
    level = sorted((rule for rule in rules if rule.box.width >= rule.box.height), key=lambda rule: rule.box.y)
    upright = sorted((rule for rule in rules if rule.box.width < rule.box.height), key=lambda rule: rule.box.x)
    ys, xs = [rule.box.y for rule in level], [rule.box.x for rule in upright]
    covers: dict[int, list[Rect]] = {}
    for fill in fills:
        box = fill.box
        under = level[bisect_left(ys, box.top + COVER_MARGIN) : bisect_right(ys, box.bottom - COVER_MARGIN)]
        under += upright[bisect_left(xs, box.left + COVER_MARGIN) : bisect_right(xs, box.right - COVER_MARGIN)]
        for rule in under:
            if rule.order < fill.order:
                covers.setdefault(id(rule), []).append(box)
    kept = []
    for rule in rules:
        if id(rule) not in covers:
            kept.append(rule)
            continue
        parts = [rule.box]
        for cover in covers[id(rule)]:
            parts = [rest for part in parts for rest in _minus(part, cover, rule.box.width >= rule.box.height)]
        kept += [_Mark(part, rule.color, rule.order) for part in parts]
    return kept


def _minus(rule: Rect, cover: Rect, level: bool) -> Iterator[Rect]:
    if level:
        if rule.left < cover.left:
            yield Rect(rule.left, rule.top, min(rule.right, cover.left), rule.bottom)
        if rule.right > cover.right:
            yield Rect(max(rule.left, cover.right), rule.top, rule.right, rule.bottom)
    else:
        if rule.top < cover.top:
            yield Rect(rule.left, rule.top, rule.right, min(rule.bottom, cover.top))
        if rule.bottom > cover.bottom:
            yield Rect(rule.left, max(rule.top, cover.bottom), rule.right, rule.bottom)


def _merged(fills: list[_Mark]) -> list[Rect]:
    """Join fills of one colour that abut, first side by side and then one above another: the seams do not show."""
    shades = []
    for alike in _by_color(fills).values():
        strips: list[Rect] = []
        for box in sorted((fill.box for fill in alike), key=lambda box: (round(box.top), round(box.bottom), box.left)):
            last = strips[-1] if strips else None
            if last and _touch(last, box) and abs(last.top - box.top) + abs(last.bottom - box.bottom) < 2 * TOUCH:
                strips[-1] = bounds([last, box])
            else:
                strips.append(box)
        blocks: list[Rect] = []
        for box in sorted(strips, key=lambda box: (round(box.left), round(box.right), box.top)):
            last = blocks[-1] if blocks else None
            if last and _touch(last, box) and abs(last.left - box.left) + abs(last.right - box.right) < 2 * TOUCH:
                blocks[-1] = bounds([last, box])
            else:
                blocks.append(box)
        shades += blocks
    return shades
