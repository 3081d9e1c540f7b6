"""Tells ink from its background: paper, shading, highlighter, or a dark band with light letters.

Lengths are in letter heights. Levels are shades of grey.
"""

import cv2
import numpy as np

from runcard.ingest.scan.raster import Array, above, blobs, closed, grown, opened

WIDEST_STROKE = 1.2
"""Anything wider both ways is a filled area."""
SHORTEST_PANEL = 2.5
PANEL_LEVELS = (56, 128, 205)
"""Light letters are sought on anything darker than each of these: black, a strong colour, mid grey."""
LIGHT_LETTER_MARGIN = 32
DARKEST_BACKGROUND = 90
"""Contrast is measured against the background, but not one so dark that its noise would pass for ink."""
INK_LEVEL = 100
FAINT_INK_LEVEL = 28
GRAIN_LIMIT = 3.0
"""Noise above this many levels is smoothed away."""
SPECK_AREA = 6
MOST_SPECKS = 0.002
"""Specks for each pixel of the page, beyond which they are dirt or the dots of printed shading."""


def to_grey(pixels: Array) -> Array:
    """The page in grey, with white paper and without grain."""
    grey = cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)
    sample = grey[::4].astype(np.int16)
    grain = float(np.median(np.abs(np.diff(sample)))) if grey.shape[1] > 1 else 0
    specks = np.count_nonzero(blobs(~above(grey, 160)).area <= SPECK_AREA)
    if specks > MOST_SPECKS * grey.size:
        grey = cv2.GaussianBlur(grey, (0, 0), 1.2)
    elif grain > GRAIN_LIMIT:
        grey = cv2.GaussianBlur(grey, (0, 0), 0.7)
    paper = max(float(np.percentile(grey[::4, ::4], 80)), DARKEST_BACKGROUND)
    return cv2.convertScaleAbs(grey, alpha=255 / paper)


def dark_ink(grey: Array, letter: float) -> Array:
    """How much darker each pixel is than what surrounds it."""
    background = closed(cv2.blur(grey, (3, 3)), WIDEST_STROKE * letter, WIDEST_STROKE * letter)
    return cv2.divide(cv2.subtract(background, grey), np.maximum(background, DARKEST_BACKGROUND), scale=255)


def find_ink(grey: Array, letter: float) -> Array:
    """Letters of any colour on any background, and rules. The edge of a dark panel is drawn as a rule."""
    ink = dark_ink(grey, letter)
    outlines = np.zeros_like(grey)
    for level in PANEL_LEVELS:
        panels, letters = _panels(grey, level, letter)
        if letters.any():
            near = grown(letters, WIDEST_STROKE * letter, WIDEST_STROKE * letter) & panels
            ink = np.where(near, dark_ink(~grey, letter), ink)
        if level == PANEL_LEVELS[1]:
            outlines = panels & grown(~panels, 5, 5)
    return _full_strength(ink) | outlines


def solid(ink: Array, letter: float) -> Array:
    """The mask of the strokes, cut at half their own strength so that pale print keeps its shape."""
    strongest = grown(ink, letter / 2, letter / 2)
    return cv2.compare(ink, np.maximum(strongest // 2, INK_LEVEL // 2), cv2.CMP_GT) & above(strongest, INK_LEVEL * 0.7)


def _full_strength(ink: Array) -> Array:
    """A pale copy, darkened."""
    marks = ink[ink > FAINT_INK_LEVEL]
    return cv2.convertScaleAbs(ink, alpha=255 / max(float(np.percentile(marks, 90)), INK_LEVEL)) if marks.size else ink


def _panels(grey: Array, level: int, letter: float) -> tuple[Array, Array]:
    """Filled areas darker than the level, and the light letters in them."""
    light = above(grey, level)
    if not opened(~light, SHORTEST_PANEL * letter / 2, letter / 3).any():
        return np.zeros_like(grey), np.zeros_like(grey)
    pieces = blobs(light)
    is_paper = pieces.touching(opened(light, 3 * letter, 1) | opened(light, 0.8 * letter, 0.8 * letter))
    filled = ~pieces.mask(is_paper)
    short, long = WIDEST_STROKE * letter, SHORTEST_PANEL * letter
    areas = blobs(opened(filled, long, short) | opened(filled, short, long))
    light_pixels = np.bincount(areas.labels[light > 0], minlength=len(areas.area) + 1)[1:]
    panels = areas.mask(light_pixels < 0.4 * areas.area)
    is_letter = ~is_paper & (pieces.height > letter / 3) & pieces.touching(above(grey, level + LIGHT_LETTER_MARGIN))
    return panels, pieces.mask(is_letter) & panels
