"""Finds a straightened page's rules, mends their gaps, and rubs them out. Lengths are in letter heights."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from runcard.ingest.scan.ink import FAINT_INK_LEVEL, INK_LEVEL, solid
from runcard.ingest.scan.raster import Array, above, blobs, closed, grown, opened, runs

SHORTEST_LEVEL = 2.0
SHORTEST_UPRIGHT = 1.3
"""An upright rule may be one row tall. It is told from a letter's stem by the rules that it joins."""
FREE_LENGTH = 5.0
"""A line this long is a rule even if it joins no other."""
SLENDERNESS = 12
"""The stem of a large letter is never this many times as long as it is thick."""
REACH = 0.3
"""How near an end must come to a rule to join it."""
IN_LINE = 0.25
BREAK = 0.7
"""A gap in a rule that is always closed."""
LOOSE_END = 2.2
"""A gap that is closed between a rule that stops in mid air and the next crossing."""
DOT = 0.2
TRACE_SHARE = 0.3
"""A longer gap is closed if this much of it shows a trace of the rule."""
LONGEST_BLANK = 2.5
BARE_SHARE = 0.75
"""A piece of a rule has paper on both sides for this much of its length."""
SERIF_SHARE = 0.25
WORN_SPAN = 2.0
WORN_LEVEL = 12
"""A dotted or very faint rule shows as this much ink when it is averaged along its length."""


@dataclass(slots=True)
class Rule:
    """A straight line, in pixels. `at` is the y of a level rule and the x of an upright one."""

    at: float
    start: float
    end: float
    thickness: float


@dataclass(frozen=True, slots=True)
class Ruling:
    level: list[Rule]
    upright: list[Rule]
    loose: list[Rule]
    """Level lines that join no upright rule: dividers, underlines and strikes."""
    text: Array
    """The ink without any of these."""


def find_rules(ink: Array, letter: float) -> Ruling:
    marks, turned = _marks(ink, letter), cv2.transpose(ink)
    level_lines, level_pixels = _lines(ink, marks, SHORTEST_LEVEL, letter)
    upright_lines, upright_pixels = _lines(turned, cv2.transpose(marks), SHORTEST_UPRIGHT, letter)
    level = [line for line in level_lines if not _is_serifs(line, marks, upright_lines, letter)]
    upright = upright_lines
    for _ in range(2):  # Dropping a letter's stem may leave its bar joined to nothing.
        upright = [rule for rule in upright if _is_rule(rule, level, letter)]
        level = [rule for rule in level if _is_rule(rule, upright, letter) or _is_slender(rule)]
    pieces = [line for line in upright_lines if line not in upright or len(_crossings(line, level, letter)) < 2]
    for _ in range(3):  # One mended rule gives another something to reach.
        level = _mended(level, upright, ink, letter, anchors=2)  # An underline may touch one wall of its cell.
        upright += [rule for piece in pieces if (rule := _from_piece(piece, level, turned, letter))]
        upright = _mended(upright, level, turned, letter, anchors=1)
    text = _rubbed_out(ink, level, level_pixels, letter)
    text = cv2.transpose(_rubbed_out(cv2.transpose(text), upright, upright_pixels, letter))
    joined = [rule for rule in level if _crossings(rule, upright, letter)]
    return Ruling(joined, upright, [rule for rule in level if rule not in joined], text)


def _marks(ink: Array, letter: float) -> Array:
    """All ink, however faint, without the blur around strong strokes that would run letters together."""
    return np.where(ink > np.maximum(grown(ink, 5, 5) // 2, FAINT_INK_LEVEL), np.uint8(255), np.uint8(0))


def _worn(ink: Array, letter: float) -> Array:
    """The mask of the level lines that are too faint, dotted or broken to show from one pixel to the next."""
    pieces = blobs(above(ink, INK_LEVEL / 2))
    letters = grown(pieces.mask((pieces.height > 1.5 * DOT * letter) & (pieces.height < 3 * letter)), 5, 5)
    span, flank = (int(WORN_SPAN * letter) | 1, 1), round(1.5 * DOT * letter)
    along, around = cv2.blur(cv2.subtract(ink, letters), span), cv2.blur(ink, span)
    sides = np.maximum(np.roll(around, flank, axis=0), np.roll(around, -flank, axis=0))
    crest = cv2.compare(along, grown(along, 1, 5) // 4 * 3, cv2.CMP_GE)
    ridges = above(cv2.subtract(along, cv2.add(sides, sides)), WORN_LEVEL) & crest
    # Averaging drew each line out at both ends.
    lines = opened(closed(ridges, letter, 1), (FREE_LENGTH + WORN_SPAN / 2) * letter, 1)
    return ~grown(~lines, span[0], 1)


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


def _is_serifs(line: Rule, marks: Array, others: list[Rule], letter: float) -> bool:
    """In heavy or blurred print, the feet or the heads of a word's letters run together into a line."""
    reach = line.thickness / 2 + DOT * letter / 2
    rows = np.clip([int(line.at - reach - 1), int(line.at + reach)], 0, len(marks) - 1)
    less, more = sorted((marks[rows, int(line.start) : int(line.end)] > 0).mean(axis=1))
    long_others = [other for other in others if other.end - other.start > FREE_LENGTH * letter]
    return bool(more > SERIF_SHARE and less < more / 3) and len(_crossings(line, long_others, letter)) < 3


def _is_slender(rule: Rule) -> bool:
    return rule.end - rule.start > SLENDERNESS * (rule.thickness + 1)


def _is_rule(rule: Rule, others: list[Rule], letter: float) -> bool:
    length = rule.end - rule.start
    if length > FREE_LENGTH * letter and _is_slender(rule):
        return True
    long_others = [other for other in others if other.end - other.start > 2 * SHORTEST_LEVEL * letter]
    crossings = _crossings(rule, long_others, letter)
    if len(crossings) > 1 and max(crossings) - min(crossings) > length / 2:
        return True
    return bool(crossings) and length > SHORTEST_LEVEL * letter and _is_slender(rule)


def _passes(rule: Rule, position: float, slack: float) -> bool:
    return rule.start - slack <= position <= rule.end + slack


def _crossings(rule: Rule, others: list[Rule], letter: float) -> list[float]:
    reach = REACH * letter
    return [
        other.at
        for other in others
        if _passes(rule, other.at, reach + other.thickness / 2) and _passes(other, rule.at, reach + rule.thickness / 2)
    ]


def _stops(at: float, others: list[Rule], letter: float) -> list[float]:
    """Where other rules cross a line, or would if they were whole."""
    return sorted(other.at for other in others if _passes(other, at, LOOSE_END * letter))


def _from_piece(piece: Rule, others: list[Rule], ink: Array, letter: float) -> Rule | None:
    """The rule of which this is a piece, if more of it can be traced from crossing to crossing."""
    trace = _trace(ink, piece, letter)
    if trace[int(piece.start) : int(piece.end)].mean() < BARE_SHARE:
        return None
    rule = replace(piece)
    stops = _stops(rule.at, others, letter)
    _extend(rule, stops, trace, letter)
    traced = np.count_nonzero(trace[int(rule.start) : int(rule.end)])
    is_more = traced > max(piece.end - piece.start + letter / 2, SHORTEST_LEVEL * letter)
    return rule if is_more and sum(_passes(rule, stop, REACH * letter) for stop in stops) > 1 else None


def _mended(rules: list[Rule], others: list[Rule], ink: Array, letter: float, anchors: int) -> list[Rule]:
    """The rules on common lines. A line with `anchors` crossings is carried on wherever there is a trace of it."""
    mended: list[Rule] = []
    for group in _in_line(rules, letter):
        at = float(np.average([rule.at for rule in group], weights=[rule.end - rule.start for rule in group]))
        if len({crossing for rule in group for crossing in _crossings(rule, others, letter)}) >= anchors:
            stops = _stops(at, others, letter)
            for rule in group:
                _extend(rule, stops, _trace(ink, rule, letter), letter)
        first, *rest = sorted(group, key=lambda rule: rule.start)
        mended.append(Rule(at, first.start, first.end, first.thickness))
        for rule in rest:
            last = mended[-1]
            if rule.start - last.end <= BREAK * letter:
                last.end, last.thickness = max(last.end, rule.end), min(last.thickness, rule.thickness)
            else:
                mended.append(Rule(at, rule.start, rule.end, rule.thickness))
    return mended


def _in_line(rules: list[Rule], letter: float) -> list[list[Rule]]:
    groups: list[list[Rule]] = []
    for rule in sorted(rules, key=lambda rule: rule.at):
        if groups and rule.at - groups[-1][0].at <= IN_LINE * letter:
            groups[-1].append(rule)
        else:
            groups.append([rule])
    return groups


def _trace(ink: Array, rule: Rule, letter: float) -> Array:
    """Along the rule's whole line, where there is ink on it and paper on both sides, which letters do not give."""
    half = round(rule.thickness / 2 + 1)
    flank = half + round(DOT * letter)
    rows = ink[np.clip(np.arange(-flank, flank + 1) + int(rule.at), 0, len(ink) - 1)]
    rows = cv2.blur(rows, (int(letter / 2) | 1, 1)).astype(int)
    sides = np.maximum(rows[: flank - half].max(axis=0, initial=0), rows[flank + half + 1 :].max(axis=0, initial=0))
    return np.asarray(rows[flank - half : flank + half + 1].max(axis=0) > 2 * sides + FAINT_INK_LEVEL / 2)


def _extend(rule: Rule, stops: list[float], trace: Array, letter: float) -> None:
    def shows(start: float, end: float) -> bool:
        is_loose = not all(any(abs(side - stop) <= REACH * letter for stop in stops) for side in (start, end))
        if end - start <= (LOOSE_END if is_loose else BREAK) * letter:
            return True
        part = trace[int(start) : int(end)]
        blank = np.diff(runs(~part)).max(initial=0)
        return bool(blank <= max(LONGEST_BLANK * letter, len(part) / 2) and part.mean() >= TRACE_SHARE)

    for stop in (stop for stop in stops if stop > rule.end):
        if not shows(rule.end, stop):
            break
        rule.end = stop
    for stop in (stop for stop in reversed(stops) if stop < rule.start):
        if not shows(stop, rule.start):
            break
        rule.start = stop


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
