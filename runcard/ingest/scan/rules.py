"""Finds a straightened page's rules, mends their gaps, and rubs them out. Lengths are in letter heights."""

from dataclasses import dataclass

import cv2
import numpy as np

from runcard.ingest.scan.ink import FAINT_INK_LEVEL, INK_LEVEL, Edge, solid
from runcard.ingest.scan.mending import BREAK, DOT, Rule, crossings, from_piece, mended, text_beside
from runcard.ingest.scan.raster import Array, above, blobs, closed, grown, opened

SHORTEST_LEVEL = 2.0
SHORTEST_UPRIGHT = 1.3
"""An upright rule may be one row tall. It is told from a letter's stem by the rules that it joins."""
FREE_LENGTH = 5.0
"""A line this long is a rule even if it joins no other."""
SLENDERNESS = 12
"""The stem of a large letter is never this many times as long as it is thick."""
SERIF_SHARE = 0.25
WORN_SPAN = 2.0
WORN_LEVEL = 12
"""A dotted or very faint rule shows as this much ink when it is averaged along its length."""


@dataclass(frozen=True, slots=True)
class Ruling:
    level: list[Rule]
    upright: list[Rule]
    loose: list[Rule]
    """Level lines that join no upright rule: dividers, underlines and strikes."""
    text: Array
    """The ink without any of these."""


def find_rules(ink: Array, bands: list[Edge], letter: float) -> Ruling:
    """The edges of shaded `bands` count as rules where none is drawn."""
    marks, turned = _marks(ink, letter), cv2.transpose(ink)
    level_lines, level_pixels = _lines(ink, marks, SHORTEST_LEVEL, letter)
    upright_lines, upright_pixels = _lines(turned, cv2.transpose(marks), SHORTEST_UPRIGHT, letter)
    level = [line for line in level_lines if not _is_serifs(line, marks, upright_lines, letter)]
    level += _band_edges(bands, level, letter)
    upright = upright_lines = [line for line in upright_lines if not _is_stem(line, turned, letter)]
    for _ in range(2):  # Dropping a letter's stem may leave its bar joined to nothing.
        upright = [rule for rule in upright if _is_rule(rule, level, letter)]
        level = [rule for rule in level if _is_rule(rule, upright, letter) or _is_slender(rule)]
    pieces = [line for line in upright_lines if line not in upright or len(crossings(line, level, letter)) < 2]
    for _ in range(3):  # One mended rule gives another something to reach.
        level = mended(level, upright, ink, letter, upright=False)
        upright += [rule for piece in pieces if (rule := from_piece(piece, level, turned, letter))]
        upright = mended(upright, level, turned, letter, upright=True)
    text = _rubbed_out(ink, level, level_pixels, letter)
    text = cv2.transpose(_rubbed_out(cv2.transpose(text), upright, upright_pixels, letter))
    joined = [rule for rule in level if crossings(rule, upright, letter)]
    return Ruling(joined, upright, [rule for rule in level if rule not in joined], text)


def _marks(ink: Array, letter: float) -> Array:
    """All ink, however faint, without the blur around strong strokes that would run letters together."""
    return np.where(ink > np.maximum(grown(ink, 5, 5) // 2, FAINT_INK_LEVEL), np.uint8(255), np.uint8(0))


def _worn(ink: Array, letter: float) -> Array:
    """The mask of the level lines that are too faint, dotted or broken to show from one pixel to the next."""
    pieces = blobs(above(ink, INK_LEVEL / 2))
    # A column of ones is no broken rule, however thin they are.
    is_letter = (pieces.height > 1.5 * DOT * letter) | (abs(pieces.width - letter) < letter / 2)
    is_letter &= (pieces.height < 3 * letter) & (pieces.count(above(ink, 0.8 * INK_LEVEL)) > pieces.area / 3)
    letters = grown(pieces.mask(is_letter), 5, 5)
    span, flank = (int(WORN_SPAN * letter) | 1, 1), round(1.5 * DOT * letter)
    along, around = cv2.blur(cv2.subtract(ink, letters), span), cv2.blur(ink, span)
    sides = np.maximum(np.roll(around, flank, axis=0), np.roll(around, -flank, axis=0))
    crest = cv2.compare(along, grown(along, 1, 5) // 4 * 3, cv2.CMP_GE)
    ridges = above(cv2.subtract(along, cv2.add(sides, sides)), WORN_LEVEL) & crest
    # Averaging drew each line out at both ends.
    lines = opened(closed(ridges, letter, 1), (FREE_LENGTH + WORN_SPAN / 2) * letter, 1)
    in_the_way = pieces.mask(is_letter & (pieces.height > 2 * DOT * letter) & (pieces.width < 2 * letter))
    return ~(grown(~lines, span[0], 1) | grown(in_the_way, letter / 2, 5))


def _lines(ink: Array, marks: Array, shortest: float, letter: float) -> tuple[list[Rule], Array]:
    """Every level line, and the mask of their pixels."""
    pixels = opened(marks, shortest * letter, 1) | _worn(ink, letter)
    lines = blobs(pixels)
    found = []
    for index in range(len(lines.area)):
        line = lines.labels[lines.window(index)] == index + 1
        depths = line.sum(axis=0)
        at = lines.top[index] + np.median(np.arange(len(line)) @ line / depths) + 0.5
        left = float(lines.left[index])
        found.append(Rule(float(at), left, left + len(depths), float(np.median(depths))))
    return found, pixels


def _band_edges(bands: list[Edge], level: list[Rule], letter: float) -> list[Rule]:
    edges = [Rule(at, start, end, 1) for at, start, end in bands]

    def drawn(edge: Rule) -> float:
        near = (rule for rule in level if abs(rule.at - edge.at) < letter / 2)
        return sum(max(0, min(rule.end, edge.end) - max(rule.start, edge.start)) for rule in near)

    return [edge for edge in edges if drawn(edge) < (edge.end - edge.start) / 4]


def _is_stem(line: Rule, ink: Array, letter: float) -> bool:
    """In a tight row, a letter in the middle of a word may touch the rules above and below it."""
    is_short = line.end - line.start < FREE_LENGTH * letter
    return is_short and bool((text_beside(ink, line, letter)[int(line.start) : int(line.end)] == 2).mean() > 0.5)


def _is_serifs(line: Rule, marks: Array, others: list[Rule], letter: float) -> bool:
    """In heavy or blurred print, the feet or the heads of a word's letters run together into a line."""
    reach = line.thickness / 2 + DOT * letter / 2
    rows = np.clip([int(line.at - reach - 1), int(line.at + reach)], 0, len(marks) - 1)
    less, more = sorted((marks[rows, int(line.start) : int(line.end)] > 0).mean(axis=1))
    long_others = [other for other in others if other.end - other.start > FREE_LENGTH * letter]
    return bool(more > SERIF_SHARE and less < more / 3) and len(crossings(line, long_others, letter)) < 3


def _is_slender(rule: Rule) -> bool:
    return rule.end - rule.start > SLENDERNESS * (rule.thickness + 1)


def _is_rule(rule: Rule, others: list[Rule], letter: float) -> bool:
    length = rule.end - rule.start
    if length > FREE_LENGTH * letter and _is_slender(rule):
        return True
    long_others = [other for other in others if other.end - other.start > 2 * SHORTEST_LEVEL * letter]
    met = crossings(rule, long_others, letter)
    if len(met) > 1 and max(met) - min(met) > length / 2:
        return True
    return bool(met) and length > SHORTEST_LEVEL * letter and _is_slender(rule)


def _rubbed_out(ink: Array, rules: list[Rule], pixels: Array, letter: float) -> Array:
    """The ink without these level rules. A stroke that crosses one stays whole."""
    near, on = np.zeros_like(ink), np.zeros_like(ink)
    for rule in rules:
        along = slice(max(0, int(rule.start) - 2), int(rule.end) + 3)
        for mask, half in ((near, rule.thickness / 2 + BREAK * letter), (on, rule.thickness / 2 + 0.5)):
            mask[max(0, round(rule.at - half)) : round(rule.at + half), along] = 255
    rubber = grown(pixels & near, 5, 3) | on
    rest = ink & ~rubber
    crossing = closed(solid(rest, letter), 1, 0.4 * letter) & above(ink, FAINT_INK_LEVEL)
    return np.maximum(rest, ink & crossing)
