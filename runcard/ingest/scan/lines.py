"""Gathers ink into lines of print that no rule crosses. Lengths are in letter heights.

Every mark above the size of a speck lands in some line, so a lone digit cannot be overlooked as a text detector may.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from runcard.ingest.scan.ink import solid
from runcard.ingest.scan.raster import Array, Blobs, blobs, grown

SMALLEST_LETTER = 0.4
SMALLEST_DOT = 0.09
WORD_GAP = 1.2
"""Letters further apart than this many times their own height are read separately."""
SHARED_HEIGHT = 0.5
MOST_SIZE_RATIO = 3.2
TWO_LINES = 1.7
"""A piece this tall may be letters of two lines that touch."""
FRINGE = 3
"""Pixels kept beside the strokes, for serifs and flags too faint to be in the mask."""


@dataclass(frozen=True, slots=True)
class Strip:
    """The ink of one line, cut out of the page."""

    left: int
    top: int
    ink: Array
    mask: Array
    baseline: float
    """From the strip's top."""
    capital: float
    """The height of its capitals."""


def find_lines(text: Array, walls: Array, letter: float) -> list[Strip]:
    """`walls` is the mask of the rules."""
    mask = _without_slivers(solid(text, letter), walls, letter)
    _part_touching_lines(mask, walls, letter)
    pieces = blobs(mask)
    is_bar = (pieces.width > 1.3 * pieces.height) & (pieces.area > 0.85 * pieces.width * pieces.height)
    is_letter = pieces.height >= np.where(is_bar, 2, 1) * SMALLEST_LETTER * letter  # Large print has thick dashes.
    groups = _chains(pieces, np.flatnonzero(is_letter), walls)
    small = np.flatnonzero(~is_letter & (pieces.area >= (SMALLEST_DOT * letter) ** 2))
    strays = _attach(pieces, groups, small, walls)
    groups += [[index] for index in strays if _is_dash(pieces, index, letter)]
    return [_strip(pieces, group, text, letter) for group in _rejoined(pieces, groups, walls)]


def _without_slivers(mask: Array, walls: Array, letter: float) -> Array:
    """Without what is left of the rules' ragged edges."""
    pieces = blobs(mask)
    return pieces.mask(pieces.touching(mask & ~grown(walls, 0.4 * letter, 0.4 * letter)))


def _part_touching_lines(mask: Array, walls: Array, letter: float) -> None:
    """Cut each tall piece wherever the letters beside it fall into separate rows."""
    pieces = blobs(mask)
    middles = pieces.top + pieces.height / 2
    for index in np.flatnonzero(pieces.height > TWO_LINES * letter).tolist():
        rows, columns = pieces.window(index)
        beside = (_gaps(pieces.left, pieces.right, index) < 2 * letter) & (middles > rows.start) & (middles < rows.stop)
        beside &= (pieces.height > 0.6 * letter) & (pieces.height < 0.62 * pieces.height[index])
        others = [
            other
            for other in np.flatnonzero(beside).tolist()
            if not _walled(_box(pieces, [index]), _box(pieces, [other]), walls)
        ]
        reached = None
        for other in sorted(others, key=lambda other: pieces.top[other]):
            if reached is not None and pieces.top[other] >= reached - 1:
                cut = (reached + pieces.top[other]) // 2
                mask[cut, columns][pieces.labels[cut, columns] == index + 1] = 0
            reached = max(reached or 0, pieces.bottom[other])


def _gaps(starts: Array, ends: Array, index: int) -> Array:
    """The distance from one span to each of them: negative where they overlap."""
    return np.asarray(np.maximum(starts, starts[index]) - np.minimum(ends, ends[index]))


def _box(pieces: Blobs, group: list[int]) -> Array:
    left, top = pieces.left[group], pieces.top[group]
    return np.array([left.min(), top.min(), (left + pieces.width[group]).max(), (top + pieces.height[group]).max()])


def _walled(one: Array, other: Array, walls: Array) -> bool:
    """Whether a rule runs between two boxes that stand side by side."""
    y = (max(one[1], other[1]) + min(one[3], other[3])) // 2
    start, end = sorted(((one[0] + one[2]) // 2, (other[0] + other[2]) // 2))
    return bool(walls[y, start:end].any())


def _linked(boxes: Array, walls: Array) -> Iterator[list[int]]:
    """Sets of boxes, each joined to its nearest neighbour on the right in the same row."""
    left, top, right, bottom = boxes.T
    height = bottom - top
    parent = list(range(len(boxes)))

    def root(index: int) -> int:
        while parent[index] != index:
            parent[index] = index = parent[parent[index]]
        return index

    for index in range(len(boxes)):
        lesser, greater = np.minimum(height, height[index]), np.maximum(height, height[index])
        fits = (-_gaps(top, bottom, index) >= SHARED_HEIGHT * lesser) & (greater <= MOST_SIZE_RATIO * lesser)
        for other in np.flatnonzero(
            fits & (left >= left[index]) & (left - right[index] <= WORD_GAP * greater)
        ).tolist():
            if root(other) != root(index) and not _walled(boxes[index], boxes[other], walls):
                parent[root(other)] = root(index)
    sets = defaultdict(list)
    for index in range(len(boxes)):
        sets[root(index)].append(index)
    yield from sets.values()


def _chains(pieces: Blobs, letters: Array, walls: Array) -> list[list[int]]:
    boxes = np.column_stack([pieces.left, pieces.top, pieces.right, pieces.bottom])[letters]
    return [letters[members].tolist() for members in _linked(boxes, walls)]


def _rejoined(pieces: Blobs, groups: list[list[int]], walls: Array) -> list[list[int]]:
    """Parts of one line that a dash or a row of stars had kept apart."""
    boxes = np.array([_box(pieces, group) for group in groups]).reshape(-1, 4)
    return [[index for member in members for index in groups[member]] for members in _linked(boxes, walls)]


def _attach(pieces: Blobs, groups: list[list[int]], small: Array, walls: Array) -> list[int]:
    """Add dots, commas, dashes and stars to the line that they stand in. Returns those that stand in none."""
    waiting: list[int] = small.tolist()
    if not groups:
        return waiting
    boxes = np.array([_box(pieces, group) for group in groups])
    heights = boxes[:, 3] - boxes[:, 1]
    for _ in range(3):  # Each star of a row brings the next within reach.
        strays = []
        for index in waiting:
            box = _box(pieces, [index])
            across = np.maximum(boxes[:, 0] - box[2], box[0] - boxes[:, 2]).clip(0) / heights
            middle = (box[1] + box[3]) / 2
            down = np.maximum(boxes[:, 1] - middle, middle - boxes[:, 3]).clip(0) / heights
            # A dot stands close to its word. A dash, a star or a bullet may have a space beside it.
            reach = np.where(pieces.width[index] > 0.22 * heights, WORD_GAP, 0.4)
            distance = np.where((across <= reach) & (down <= 0.3), across + 5 * down, np.inf)
            line = next(
                (i for i in np.argsort(distance)[:2] if distance[i] < np.inf and not _walled(box, boxes[i], walls)),
                None,
            )
            if line is None:
                strays.append(index)
            else:
                groups[line].append(index)
                boxes[line, 0], boxes[line, 2] = min(boxes[line, 0], box[0]), max(boxes[line, 2], box[2])
        waiting = strays
    return waiting


def _is_dash(pieces: Blobs, index: int, letter: float) -> bool:
    """Or any other low mark that is too wide for a speck, such as a word in tiny print."""
    return bool(pieces.width[index] >= SMALLEST_LETTER * letter and pieces.height[index] >= SMALLEST_DOT * letter)


def _strip(pieces: Blobs, group: list[int], text: Array, letter: float) -> Strip:
    left, top, right, bottom = _box(pieces, group).tolist()
    window = slice(max(0, top - 1), bottom + 1), slice(max(0, left - FRINGE), right + FRINGE)
    mask = np.isin(pieces.labels[window], np.add(group, 1))
    ink = text[window] * grown(mask.astype(np.uint8), 2 * FRINGE + 1, 5)
    ink = cv2.convertScaleAbs(ink, alpha=255 / max(1.0, float(np.percentile(ink[mask], 80))))
    heights = pieces.height[group]
    body = np.array(group)[heights >= 0.6 * np.percentile(heights, 90)]
    feet = pieces.top[body] + pieces.height[body]
    # Raised endings stand above the baseline and tails hang below it, so it is where the most ink ends.
    support = [pieces.area[body][np.abs(feet - foot) <= 0.08 * heights.max()].sum() for foot in feet]
    baseline = float(np.median(feet[np.abs(feet - feet[np.argmax(support)]) <= 0.08 * heights.max()]))
    standing = body[feet >= baseline - 0.15 * heights.max()]
    capital = baseline - float(np.percentile(pieces.top[standing], 10))
    if heights.max() < SMALLEST_LETTER * letter:
        baseline, capital = (top + bottom) / 2 + 0.4 * letter, letter
    return Strip(window[1].start, window[0].start, ink, mask, baseline - window[0].start, max(capital, 2.0))
