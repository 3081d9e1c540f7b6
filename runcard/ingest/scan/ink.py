"""Tells ink from its background: paper, shading, highlighter, or a dark band with light letters.

Lengths are in letter heights. Levels are shades of grey.
"""

import cv2
import numpy as np

from runcard.ingest.scan.raster import Array, above, blobs, closed, grown, opened, scaled

WIDEST_STROKE = 1.2
"""Anything wider both ways is a filled area."""
SHORTEST_PANEL = 2.5
DARK_PANEL = 128
PANEL_LEVELS = (56, DARK_PANEL, 205)
"""Light letters are sought on anything darker than each of these: black, a strong colour, mid grey."""
LIGHT_LETTER_MARGIN = 32
BRIGHT_SHARE = 0.25
"""This much of a light letter clears the level by the margin. Grain only touches it."""
DARKEST_BACKGROUND = 90
"""Contrast is measured against the background, but not one so dark that its noise would pass for ink."""
INK_LEVEL = 100
FAINT_INK_LEVEL = 28
PALE_LEVEL = 14
GRAIN_LIMIT = 3.0
"""Noise above this many levels is smoothed away."""
SHORTEST_BAND = 25
"""Anything shorter may be a stroke of highlighter."""
BAND_FILL = 0.85
BAND_STEP = 3
SPECK_AREA = 6
MOST_SPECKS = 0.002
"""Specks for each pixel of the page, beyond which they are dirt or the dots of printed shading."""

Edge = tuple[float, float, float]
"""The y of a level line, and the x of its ends."""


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
    outlines, bands, near, letters = (np.zeros_like(grey) for _ in range(4))
    for level in PANEL_LEVELS:
        panels, found = _panels(grey, level, letter)
        if level == DARK_PANEL:
            blots = _blots(grey, panels, found, letter)
            outlines = blots | (panels & grown(~panels, 5, 5))
        if found.any():
            letters |= found
            near |= grown(found, WIDEST_STROKE * letter, WIDEST_STROKE * letter) & panels
            if level <= DARK_PANEL:
                areas = blobs(panels)
                bands |= areas.mask(areas.touching(found))
    if letters.any():
        # Nothing dark is written beside light letters on a dark band, but its grain would pass for ink.
        ink &= ~bands | _upright_lines(ink & ~near, letter)
        ink = np.where(near, dark_ink(~grey, letter) & grown(letters, letter / 2, letter), ink)
    return np.asarray(_full_strength(_without_grain(ink)) | outlines)


def find_bands(pixels: Array, letter: float) -> list[Edge]:
    """The top and the foot of each long shaded or coloured rectangle, where it borders on bare paper."""
    small = scaled(pixels, 1 / BAND_STEP, 1 / BAND_STEP)
    red, green, blue = cv2.split(closed(small, WIDEST_STROKE * letter / BAND_STEP, WIDEST_STROKE * letter / BAND_STEP))
    tint = np.minimum(np.minimum(red, green), blue)
    shaded = ~above(tint, float(np.percentile(tint, 80)) - FAINT_INK_LEVEL)
    areas = blobs(opened(shaded, SHORTEST_BAND * letter / BAND_STEP, letter / BAND_STEP))
    edges = []
    for index in np.flatnonzero(areas.area > BAND_FILL * areas.width * areas.height).tolist():
        rows, columns = areas.window(index)
        for at, beyond in ((rows.start, rows.start - 2), (rows.stop, rows.stop + 1)):
            if 0 <= beyond < len(shaded) and (shaded[beyond, columns] == 0).mean() > BAND_FILL:
                edges.append((float(BAND_STEP * at), float(BAND_STEP * columns.start), float(BAND_STEP * columns.stop)))
    return edges


def pale_print(text: Array, letter: float) -> Array:
    """Marks of a letter's size that are too pale for `solid`, darkened: yellow print, pencil, or a stain."""
    rest = cv2.blur(cv2.subtract(text, grown(solid(text, letter), letter / 2, letter / 2)), (3, 3))
    level = max(PALE_LEVEL, 3 * float(np.percentile(rest[::4, ::4], 90)))
    pieces = blobs(above(rest, level))
    marks = pieces.mask((abs(pieces.height - letter) < letter / 2) & (pieces.width > letter / 5))
    return np.asarray(cv2.convertScaleAbs(text, alpha=INK_LEVEL / level) & grown(marks, letter, 5))


def solid(ink: Array, letter: float) -> Array:
    """The mask of the strokes, cut at half their own strength so that pale print keeps its shape."""
    strongest = grown(ink, letter / 2, letter / 2)
    strokes = cv2.compare(ink, np.maximum(strongest // 2, INK_LEVEL // 2), cv2.CMP_GT)
    return np.asarray(strokes & above(strongest, INK_LEVEL * 0.7))


def _blots(grey: Array, panels: Array, letters: Array, letter: float) -> Array:
    """Dark areas that hold no letters and touch no rule. They may hide an entry, as shading does not."""
    if not panels.any():
        return panels
    marks = blobs(~above(grey, DARK_PANEL))
    is_blot = (marks.count(panels) > 0.9 * marks.area) & (marks.width < SHORTEST_BAND * letter)
    return marks.mask(is_blot & ~marks.touching(grown(letters, 3, 3)) & marks.touching(~above(grey, PANEL_LEVELS[0])))


def _upright_lines(ink: Array, letter: float) -> Array:
    """The mask of the strokes that are taller than a letter and stand out from what is beside them."""
    steady = opened(ink, 1, WIDEST_STROKE * letter)
    return above(cv2.subtract(steady, opened(steady, letter / 2, 1)), INK_LEVEL * 0.7)


def _without_grain(ink: Array) -> Array:
    """Most of a page is bare, so what most of it shows is not ink."""
    grain = min(float(np.percentile(ink[::4, ::4], 70)), FAINT_INK_LEVEL)
    return np.asarray(cv2.subtract(ink, np.full_like(ink, round(grain))))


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
    panels = areas.mask(areas.count(light) < 0.4 * areas.area)
    is_bright = pieces.count(above(grey, level + LIGHT_LETTER_MARGIN)) > BRIGHT_SHARE * pieces.area
    is_letter = ~is_paper & (pieces.height > letter / 3) & is_bright
    return panels, pieces.mask(is_letter) & panels
