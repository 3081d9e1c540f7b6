"""Finds a straightened page's rules, mends their gaps, and rubs them out. Lengths are in letter heights."""

from dataclasses import dataclass

import numpy as np

from runcard.ingest.scan.ink import FAINT_INK_LEVEL, solid
from runcard.ingest.scan.raster import Array, above, blobs, closed, grown, opened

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
DOT = 0.2
TRACE_SHARE = 0.4
"""A longer gap is closed if this much of it shows a trace of the rule."""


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
    marks = _marks(ink, letter)
    level, level_pixels = _lines(marks, SHORTEST_LEVEL, letter)
    upright, upright_pixels = _lines(np.ascontiguousarray(marks.T), SHORTEST_UPRIGHT, letter)
    for _ in range(2):  # Dropping a letter's stem may leave its bar joined to nothing.
        upright = [rule for rule in upright if _is_rule(rule, level, letter)]
        level = [rule for rule in level if _is_rule(rule, upright, letter) or _is_slender(rule)]
    for _ in range(2):  # One mended rule gives another something to reach.
        level = _mended(level, upright, ink, letter)
        upright = _mended(upright, level, ink.T, letter)
    text = _rubbed_out(ink, level, level_pixels, letter)
    text = np.ascontiguousarray(_rubbed_out(np.ascontiguousarray(text.T), upright, upright_pixels, letter).T)
    joined = [rule for rule in level if _crossings(rule, upright, letter)]
    return Ruling(joined, upright, [rule for rule in level if rule not in joined], text)


def _marks(ink: Array, letter: float) -> Array:
    """All ink, however faint, without the blur around strong strokes that would run letters together."""
    return np.where(ink > np.maximum(grown(ink, 5, 5) // 2, FAINT_INK_LEVEL), np.uint8(255), np.uint8(0))


def _lines(marks: Array, shortest: float, letter: float) -> tuple[list[Rule], Array]:
    """Every level line, solid or dotted, and the mask of their pixels."""
    pieces = blobs(marks)
    dotted = opened(closed(pieces.mask(pieces.height <= DOT * letter), letter / 2, 1), FREE_LENGTH * letter, 1)
    pixels = opened(marks, shortest * letter, 1) | dotted
    lines = blobs(pixels)
    found = []
    for index in range(len(lines.area)):
        line = lines.labels[lines.window(index)] == index + 1
        depths = line.sum(axis=0)
        at = lines.top[index] + np.median(np.arange(len(line)) @ line / depths) + 0.5
        left = float(lines.left[index])
        found.append(Rule(float(at), left, left + len(depths), float(np.median(depths))))
    return found, pixels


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


def _mended(rules: list[Rule], others: list[Rule], ink: Array, letter: float) -> list[Rule]:
    """The rules on common lines, each carried on to the next crossing wherever the page shows a trace of it."""
    mended: list[Rule] = []
    for group in _in_line(rules, letter):
        at = float(np.average([rule.at for rule in group], weights=[rule.end - rule.start for rule in group]))
        stops = sorted(other.at for other in others if _passes(other, at, BREAK * letter))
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
    rows = ink[np.clip(np.arange(-flank, flank + 1) + int(rule.at), 0, len(ink) - 1)].astype(int)
    sides = np.maximum(rows[: flank - half].max(axis=0, initial=0), rows[flank + half + 1 :].max(axis=0, initial=0))
    return np.greater(rows[flank - half : flank + half + 1].max(axis=0), 2 * sides + FAINT_INK_LEVEL / 2)


def _extend(rule: Rule, stops: list[float], trace: Array, letter: float) -> None:
    def shows(start: float, end: float) -> bool:
        return end - start <= BREAK * letter or trace[int(start) : int(end)].mean() >= TRACE_SHARE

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
