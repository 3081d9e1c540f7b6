"""What a scanner adds to a page: its dark lid around the sheet and in punched holes, and streaks from dust."""

import numpy as np

from runcard.ingest.scan.raster import Array, Blobs, above, blobs, closed, grown, opened, runs

# Lengths are in letter heights.
THINNEST_SHADOW = 0.6
HOLE_SIZES = (1.2, 5)
HOLE_MARGIN = 0.08
"""The share of the page's long side within which holes are punched."""
DISC_SHARES = (0.72, 0.84)
"""How much of its box a disc fills."""
DARK = 140
MOST_LIGHT_MARKS = 2
MOST_STREAKS = 4
STREAK_LEVEL = 20
WIDEST_STREAK = 9
"""In pixels."""


def wipe_streaks(pixels: Array) -> None:
    """Dust in a sheet feeder draws a line from edge to edge. So does a table cropped close, but both ways."""
    views = pixels, pixels.swapaxes(0, 1)
    found = [_streaks(view) for view in views]
    if all(found) or max(map(len, found)) > MOST_STREAKS:
        return
    for view, streaks in zip(views, found, strict=True):
        for start, end in streaks:
            band = view[start:end]
            is_print = band.max(axis=2, keepdims=True) < np.median(band, axis=1).min() / 2
            band[:] = np.where(is_print, band, np.maximum(view[start - 1], view[end]))


def _streaks(pixels: Array) -> list[tuple[int, int]]:
    """The rows that are darker than their neighbours all the way across."""
    lightest = np.percentile(pixels[:, ::8].min(axis=2), 98, axis=1).astype(np.uint8)[None]
    is_dark = (closed(lightest, WIDEST_STREAK, 1) - lightest)[0] > STREAK_LEVEL
    return [(start - 1, end + 1) for start, end in runs(is_dark).tolist() if start > 1 and end < len(pixels) - 1]


def find_shadows(grey: Array, letter: float) -> Array:
    """The mask of the shadows. A dark band with light letters is print, even at the very edge."""
    dark = ~above(grey, DARK)
    thick = opened(dark, THINNEST_SHADOW * letter, THINNEST_SHADOW * letter)
    if not thick.any():
        return thick
    rim = np.full_like(grey, 255)
    inset = round(THINNEST_SHADOW * letter)
    rim[inset:-inset, inset:-inset] = 0
    # A skewed sheet leaves a wedge, which tapers along the edge.
    areas = blobs(thick | (dark & rim))
    is_shadow = areas.touching(thick) & (areas.touching(rim) | _are_holes(areas, letter))
    if is_shadow.any():
        is_shadow &= _light_marks(areas, dark, letter) <= MOST_LIGHT_MARKS
    return grown(areas.mask(is_shadow), letter / 3, letter / 3)


def _are_holes(areas: Blobs, letter: float) -> Array:
    height, width = areas.labels.shape
    inset = np.minimum.reduce([areas.left, areas.top, width - areas.right, height - areas.bottom])
    share = areas.area / (areas.width * areas.height)
    is_disc = (
        (abs(areas.width - areas.height) < 0.2 * areas.width) & (share > DISC_SHARES[0]) & (share < DISC_SHARES[1])
    )
    fits = (areas.width > HOLE_SIZES[0] * letter) & (areas.width < HOLE_SIZES[1] * letter)
    return np.asarray(is_disc & fits & (inset < HOLE_MARGIN * max(height, width)))


def _light_marks(areas: Blobs, dark: Array, letter: float) -> Array:
    """For each area, how many light pieces of a letter's size it surrounds."""
    light = blobs(~dark)
    size = np.maximum(light.width, light.height)
    marks = np.flatnonzero((size > letter / 3) & (size < 4 * letter))
    owners = closed(areas.labels.astype(np.float32), 4 * letter, 4 * letter)
    found = owners[light.top[marks] + light.height[marks] // 2, light.left[marks] + light.width[marks] // 2]
    return np.bincount(found.astype(int), minlength=len(areas.area) + 1)[1:]
