"""Turns a page the right way up, and takes out skew, shear and gentle warp."""

from dataclasses import dataclass

import cv2
import numpy as np
from PIL import Image

from runcard.ingest.scan.ink import FAINT_INK_LEVEL, dark_ink, solid, to_grey
from runcard.ingest.scan.margins import find_shadows, wipe_streaks
from runcard.ingest.scan.raster import Array, above, blobs, closed, grown, opened, scaled
from runcard.ingest.scan.recognise import recognise

LONGEST_SIDE = 4400
LETTER_PIXELS = (18, 26)
"""The page is scaled until its usual capital is this tall."""
LETTERS_PER_SIDE = 100
"""A first guess at the size of the print, from the size of the page."""
MOST_SKEW_DEGREES = 15
MOST_SHEAR_DEGREES = 2
SLIGHT_DEGREES = 0.3
LEAST_GAIN = 1.1
"""A greater turn must make the rows this much sharper, or it only fits the noise."""
SKEW_POINTS = 60_000
SAMPLE_LINES = 6
SAMPLE_LETTERS = 7
WARP_TERMS = ((1, 0), (1, 1), (1, 2), (2, 0), (2, 1), (3, 0), (3, 1), (4, 0))
"""Powers of the position along and across the rules, in the polynomial that describes their drift."""
WARP_STIFFNESS = 0.003
WARP_GRID = 16


@dataclass(frozen=True, slots=True)
class Straightened:
    pixels: Array
    letter: float
    """The height of the usual capital, in pixels."""
    zoom: float
    """Pixels here for each pixel of the original."""


def straighten(image: Image.Image) -> Straightened:
    pixels = _rgb(image)
    zoom = min(1.0, LONGEST_SIDE / max(image.size))
    pixels = scaled(pixels, zoom, zoom)
    wipe_streaks(pixels)
    guess = max(max(pixels.shape) / LETTERS_PER_SIDE, LETTER_PIXELS[0])
    paper = np.percentile(pixels[::8, ::8], 80, axis=(0, 1)).tolist()
    grey = to_grey(pixels)
    shadows = find_shadows(grey, guess)
    pixels[shadows > 0] = paper
    ink = dark_ink(grey | shadows, guess)
    if _is_sideways(_letters(ink, guess)):
        pixels, ink = (cv2.rotate(picture, cv2.ROTATE_90_CLOCKWISE) for picture in (pixels, ink))
    letter = _letter_height(_letters(ink, guess)) or guess
    scale = min(float(np.clip(letter, *LETTER_PIXELS)) / letter, LONGEST_SIDE / max(ink.shape))
    pixels, ink, letter = scaled(pixels, scale, scale), scaled(ink, scale, scale), letter * scale

    matrix, size = _levelling(ink, letter)
    ink = cv2.warpAffine(ink, matrix, size)
    pixels = cv2.remap(pixels, *_sources(ink, letter, matrix), cv2.INTER_CUBIC, borderValue=paper)
    if _is_upside_down(ink, letter):
        pixels = cv2.rotate(pixels, cv2.ROTATE_180)
    return Straightened(pixels, letter, zoom * scale)


def _rgb(image: Image.Image) -> Array:
    if image.mode.startswith(("I", "F")):  # Pillow would clip these to 8 bits, not scale them.
        deep = np.asarray(image, np.float32)
        image = Image.fromarray(cv2.convertScaleAbs(deep, alpha=255 / max(float(deep.max()), 1)))
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    return np.asarray(image.convert("RGB"))


def _letters(ink: Array, letter: float) -> Array:
    """The mask of the pieces that could be letters, whichever way up they are."""
    pieces = blobs(solid(ink, letter))
    size = np.maximum(pieces.width, pieces.height)
    return pieces.mask((size > letter / 4) & (size < 4 * letter) & (np.minimum(pieces.width, pieces.height) > 2))


def _letter_height(letters: Array) -> float:
    heights = blobs(letters).height
    return float(np.percentile(heights, 75)) if heights.size else 0


def _is_sideways(letters: Array) -> bool:
    """Letters stand closer to their neighbours in a word than to the next line, so joining them leaves fewer pieces."""
    gap = max(3, 0.35 * _letter_height(letters))
    return len(blobs(closed(letters, 1, gap)).area) < len(blobs(closed(letters, gap, 1)).area)


def _is_upside_down(ink: Array, letter: float) -> bool:
    """Reads the longest words both ways up."""
    letters = _letters(ink, letter)
    words = blobs(closed(letters, 0.7 * letter, 1))
    lengths = np.where((words.height > 0.6 * letter) & (words.height < 2 * letter), words.width, 0)
    longest = [int(index) for index in np.argsort(-lengths, kind="stable")[:SAMPLE_LINES] if lengths[index]]
    samples = [np.pad(ink[words.window(index)][:, : round(SAMPLE_LETTERS * letter)], 5) for index in longest]

    def legibility(strips: list[Array]) -> float:
        return sum(mark.certainty**8 - 0.5 for marks in recognise(strips) for mark in marks if mark.text.isalnum())

    return legibility([sample[::-1, ::-1] for sample in samples]) > legibility(samples)


def _levelling(ink: Array, letter: float) -> tuple[Array, tuple[int, int]]:
    """The affine map that makes rows level and columns plumb, and the size that holds the whole page after it."""
    rows = _sharpest_angle(solid(ink, letter), MOST_SKEW_DEGREES)
    # A sheet feeder shears the page, so upright rules have an angle of their own.
    level = above(cv2.warpAffine(ink, *_turning(rows, -rows, ink)), 2 * FAINT_INK_LEVEL)
    uprights = opened(grown(level, 3, 1), 1, 3 * letter)
    uprights &= ~grown(opened(uprights, letter / 2, 1), letter, 1)
    has_columns = np.count_nonzero(uprights.any(axis=1)) > 10 * letter
    shear = _sharpest_angle(cv2.transpose(cv2.bitwise_and(uprights, level)), MOST_SHEAR_DEGREES) if has_columns else 0
    return _turning(rows, shear - rows, ink)


def _turning(rows: float, columns: float, ink: Array) -> tuple[Array, tuple[int, int]]:
    down, across = np.radians([rows, columns])
    linear = np.array([[np.cos(across), -np.sin(across)], [-np.sin(down), np.cos(down)]])
    height, width = ink.shape
    corners = linear @ np.array([[0, width, 0, width], [0, 0, height, height]])
    extent = np.ptp(corners, axis=1).round()
    return np.column_stack([linear, -corners.min(axis=1)]), (int(extent[0]), int(extent[1]))


def _sharpest_angle(mask: Array, reach: float) -> float:
    """The slope, in degrees, along which the ink falls into the fewest rows."""
    y, x = np.nonzero(mask)
    around = 0.0
    if not y.size:
        return around
    chosen = np.random.default_rng(0).integers(y.size, size=SKEW_POINTS)
    y, x = y[chosen], x[chosen]

    def sharpness(degrees: float) -> float:
        rows = y * np.cos(np.radians(degrees)) - x * np.sin(np.radians(degrees))
        return float(np.square(np.bincount(((rows - rows.min()) / 2).astype(int))).sum())

    for step in (0.25, 0.025):
        offsets = sorted(np.arange(-reach, reach + step / 2, step), key=abs)
        around, reach = max((around + float(offset) for offset in offsets), key=sharpness), step
    return around if sharpness(around) > LEAST_GAIN * sharpness(0) or abs(around) < SLIGHT_DEGREES else 0


def _sources(ink: Array, letter: float, matrix: Array) -> tuple[Array, Array]:
    """For each pixel of the finished page, its x and y before levelling."""
    height, width = ink.shape
    marks = above(ink, 2 * FAINT_INK_LEVEL)
    x = np.arange(width, dtype=np.float32) + _drift(np.ascontiguousarray(marks.T), letter).T
    y = np.arange(height, dtype=np.float32)[:, None] + _drift(marks, letter)
    back = cv2.invertAffineTransform(matrix).astype(np.float32)
    return back[0, 0] * x + back[0, 1] * y + back[0, 2], back[1, 0] * x + back[1, 1] * y + back[1, 2]


def _drift(marks: Array, letter: float) -> Array:
    """How far the level rules stray up or down at each pixel: one smooth surface fitted to them all."""
    height, width = marks.shape
    rules = blobs(opened(marks, 2 * letter, 1))
    terms, strays = [np.eye(len(WARP_TERMS)) * WARP_STIFFNESS**0.5], [np.zeros(len(WARP_TERMS))]
    for index in np.flatnonzero((rules.width > 8 * letter) & (rules.area < rules.width * letter / 3)).tolist():
        rule = rules.labels[rules.window(index)][:, ::WARP_GRID] == index + 1
        y = rules.top[index] + np.arange(len(rule)) @ rule / rule.sum(axis=0)
        x = rules.left[index] + WARP_GRID * np.arange(len(y))
        values = _warp_terms(x / width, np.full(len(y), y.mean() / height))
        terms.append(values - values.mean(axis=0))
        strays.append(y - y.mean())
    weights = np.linalg.lstsq(np.concatenate(terms), np.concatenate(strays))[0]
    grid = np.meshgrid(*(np.linspace(0, 1, 2 + side // WARP_GRID) for side in (width, height)))
    surface = np.clip(_warp_terms(*grid) @ weights, -2 * letter, 2 * letter)
    return np.asarray(cv2.resize(surface.astype(np.float32), (width, height)))


def _warp_terms(along: Array, across: Array) -> Array:
    return np.stack([(2 * along - 1) ** i * (2 * across - 1) ** j for i, j in WARP_TERMS], axis=-1)
