"""A picture of a page becomes words and rules, as a text PDF would give them."""

import colorsys
from dataclasses import replace

import cv2
import numpy as np
from PIL import Image

from runcard.ingest.pages.geometry import Page, Rect, Word, bounds, overlap_across, overlap_down
from runcard.ingest.scan.ink import find_bands, find_ink, pale_print, to_grey
from runcard.ingest.scan.lines import Strip, find_lines
from runcard.ingest.scan.mending import Rule
from runcard.ingest.scan.raster import Array, blobs
from runcard.ingest.scan.rules import Ruling, find_rules
from runcard.ingest.scan.straighten import straighten
from runcard.ingest.scan.words import DISPUTED, SHORT_WORD, SURE_TWICE, Reading, read_lines

POINTS_PER_INCH = 72
RULE_POINTS = 0.5
ASCENT, DESCENT = 1.0, 0.2
"""A word's box above and below its baseline, in capital heights. The table builder expects it to hug the ink."""
SAME_SIZE = 0.12
BOLD_STROKE = 0.165
LEAST_COLOUR = 60
"""How far apart the red, green and blue of a stroke must be for it to count as coloured."""
HUES = ("#cc0000", "#cc8800", "#008800", "#0066cc", "#880088")
HUE_LIMITS = (20, 70, 170, 260, 330)
"""The degree on the colour wheel at which each hue ends."""
LEGIBLE = 0.3
PEN_STROKE = 5.5
MOST_MARKED = 0.06
TALLEST_PRINT = 7
"""In usual letters. Anything taller is a badge, a map or a scrawl."""


def read_page(image: Image.Image, number: int, dpi: float) -> Page:
    sheet = straighten(image)
    ink = find_ink(to_grey(sheet.pixels), sheet.letter)
    ruling = find_rules(ink, find_bands(sheet.pixels, sheet.letter), sheet.letter)
    points = POINTS_PER_INCH / (dpi * sheet.zoom)
    height, width = ruling.text.shape
    page = Page(number, width * points, height * points, scanned=True)
    lines, unread = _read_print(ruling, sheet.letter)
    page.unread_ink = [_box(strip, points) for strip in unread]
    capitals = np.array([strip.capital for strip, _ in lines])
    for strip, readings in lines:
        capital = float(np.median(capitals[np.abs(capitals - strip.capital) <= SAME_SIZE * strip.capital]))
        bold = _stroke_width(strip.mask) >= BOLD_STROKE * capital
        page.words += [_word(strip, reading, capital, bold, sheet.pixels, points) for reading in readings]
    dividers = [line for line in ruling.loose if not _marks_words(_rect(line, points), page.words)]
    page.rules = [_rect(rule, points) for rule in ruling.level + dividers]
    page.rules += [_transposed(_rect(rule, points)) for rule in ruling.upright]
    _doubt_struck_words([_rect(rule, points) for rule in ruling.level + ruling.loose], page.words)
    _doubt_bits_of_rules([_transposed(_rect(rule, points)) for rule in ruling.upright], page.words)
    return page


def _read_print(ruling: Ruling, letter: float) -> tuple[list[tuple[Strip, list[Reading]]], list[Strip]]:
    """The lines with their words, and the ink that gave no text."""
    walls = _walls(ruling)
    found = find_lines(ruling.text, walls, letter)
    strips = [strip for strip in found if len(strip.mask) <= TALLEST_PRINT * letter]
    unread = [strip for strip in found if len(strip.mask) > TALLEST_PRINT * letter]
    lines = []
    for strip, readings, is_marked in zip(strips, read_lines(strips), _pen_marked(strips, letter), strict=True):
        if any(reading.confidence >= LEGIBLE or len(reading.text) > SHORT_WORD for reading in readings):
            lines.append((strip, _doubted(readings) if is_marked else readings))
        else:
            unread.append(strip)
    # Stains and print that shows through from the back spell nothing.
    if (pale := pale_print(ruling.text, letter)).any():
        strips = [strip for strip in find_lines(pale, walls, letter) if strip.mask.shape[1] > 2 * letter]
        for strip, readings in zip(strips, read_lines(strips), strict=True):
            if any(reading.confidence >= SURE_TWICE and len(reading.text) >= SHORT_WORD for reading in readings):
                lines.append((strip, _doubted(readings)))
    return lines, unread


def _pen_marked(strips: list[Strip], letter: float) -> list[bool]:
    """A pen stroke through a line makes one long piece. In blurred print, so does every word."""
    limits = [(strip.mask, PEN_STROKE * min(strip.capital, 1.5 * letter)) for strip in strips]
    joined = [bool(blobs(mask.astype(np.uint8)).width.max() > limit) for mask, limit in limits]
    long = sum(mask.shape[1] > limit for mask, limit in limits)
    return joined if sum(joined) <= max(1, MOST_MARKED * long) else [False] * len(strips)


def _doubted(readings: list[Reading]) -> list[Reading]:
    return [replace(reading, confidence=min(reading.confidence, DISPUTED)) for reading in readings]


def _walls(ruling: Ruling) -> Array:
    walls = np.zeros_like(ruling.text)
    for view, rules in ((walls, ruling.level), (walls.T, ruling.upright)):
        for rule in rules:
            half = rule.thickness / 2
            view[max(0, int(rule.at - half)) : int(rule.at + half) + 1, int(rule.start) : int(rule.end) + 1] = 255
    return walls


def _box(strip: Strip, points: float) -> Rect:
    rows, columns = strip.mask.shape
    return Rect(*(side * points for side in (strip.left, strip.top, strip.left + columns, strip.top + rows)))


def _word(strip: Strip, reading: Reading, capital: float, bold: bool, pixels: Array, points: float) -> Word:
    baseline = strip.top + strip.baseline
    mask = strip.mask[:, reading.start : reading.end]
    left, right = strip.left + reading.start, strip.left + reading.end
    return Word(
        reading.text,
        left * points,
        (baseline - ASCENT * capital) * points,
        right * points,
        (baseline + DESCENT * capital) * points,
        bold=bold,
        color=_colour(pixels[strip.top : strip.top + len(mask), left:right][mask]),
        confidence=reading.confidence,
    )


def _stroke_width(mask: Array) -> float:
    outlines, _ = cv2.findContours(mask.astype(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)
    return 2 * int(mask.sum()) / max(1.0, sum(cv2.arcLength(outline, closed=True) for outline in outlines))


def _colour(strokes: Array) -> str | None:
    """One of a few hues, because no two words of a scan have quite the same colour."""
    if not strokes.size:
        return None
    rgb = np.median(strokes, axis=0)
    if np.ptp(rgb) < LEAST_COLOUR or rgb.max() < 2 * LEAST_COLOUR:
        return None
    return HUES[int(np.searchsorted(HUE_LIMITS, 360 * colorsys.rgb_to_hsv(*rgb)[0])) % len(HUES)]


def _rect(rule: Rule, points: float) -> Rect:
    at = rule.at * points
    return Rect(rule.start * points, at - RULE_POINTS / 2, rule.end * points, at + RULE_POINTS / 2)


def _transposed(rect: Rect) -> Rect:
    return Rect(rect.top, rect.left, rect.bottom, rect.right)


def _marks_words(line: Rect, words: list[Word]) -> bool:
    """Whether a line is an underline or a strike."""
    covered = sum(max(0, overlap_across(line, word)) for word in words if word.top < line.top < word.bottom + 1)
    return covered > 0.7 * (line.right - line.left)


def _doubt_struck_words(lines: list[Rect], words: list[Word]) -> None:
    for word in words:
        quarter = (word.bottom - word.top) / 4
        through = (line for line in lines if word.top + quarter < line.top < word.bottom - 1.4 * quarter)
        if any(overlap_across(line, word) > (word.right - word.left) / 2 for line in through):
            word.confidence = min(word.confidence, DISPUTED)


def _doubt_bits_of_rules(uprights: list[Rect], words: list[Word]) -> None:
    """What is left of a faded rule reads as a 1."""
    for word in (word for word in words if word.text in ("1", "I")):
        size, box = word.bottom - word.top, bounds([word])
        if any(abs(rule.x - box.x) < size / 5 and overlap_down(rule, box) > -3 * size for rule in uprights):
            word.confidence = min(word.confidence, DISPUTED)
