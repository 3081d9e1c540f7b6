"""Joins the pieces of a worn rule, and carries it on where the page shows a trace. Lengths are in letter heights."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from runcard.ingest.scan.ink import FAINT_INK_LEVEL, INK_LEVEL
from runcard.ingest.scan.raster import Array, above, opened, runs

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
PIECE_SLENDERNESS = 9
"""The stem of a large letter is stouter than this."""
SHORTEST_PIECE = 1.8
LONGEST_UNDERLINE = 25
BESIDE = 0.7
"""Letters this close on both sides of an upright line are one run of text, which no undrawn rule may cut."""


@dataclass(slots=True)
class Rule:
    """A straight line, in pixels. `at` is the y of a level rule and the x of an upright one."""

    at: float
    start: float
    end: float
    thickness: float


def _passes(rule: Rule, position: float, slack: float) -> bool:
    return rule.start - slack <= position <= rule.end + slack


def crossings(rule: Rule, others: list[Rule], letter: float) -> list[float]:
    reach = REACH * letter
    return [
        other.at
        for other in others
        if _passes(rule, other.at, reach + other.thickness / 2) and _passes(other, rule.at, reach + rule.thickness / 2)
    ]


def _stops(at: float, others: list[Rule], letter: float) -> list[float]:
    """Where other rules cross a line, or would if they were whole."""
    return sorted(other.at for other in others if _passes(other, at, LOOSE_END * letter))


def from_piece(piece: Rule, others: list[Rule], ink: Array, letter: float) -> Rule | None:
    """The rule of which this is a piece, if more of it can be traced from crossing to crossing."""
    if piece.end - piece.start < max(PIECE_SLENDERNESS * piece.thickness, SHORTEST_PIECE * letter):
        return None
    trace, text = _trace(ink, piece, letter), text_beside(ink, piece, letter)
    if (trace & (text < 2))[int(piece.start) : int(piece.end)].mean() < BARE_SHARE:
        return None
    rule = replace(piece)
    stops = _stops(rule.at, others, letter)
    _extend(rule, stops, trace, text, letter)
    traced = np.count_nonzero(trace[int(rule.start) : int(rule.end)])
    is_more = traced > piece.end - piece.start + letter / 2
    return rule if is_more and sum(_passes(rule, stop, REACH * letter) for stop in stops) > 1 else None


def mended(rules: list[Rule], others: list[Rule], ink: Array, letter: float, upright: bool) -> list[Rule]:
    """The rules on common lines, each carried on to the next crossing wherever there is a trace of it."""
    whole: list[Rule] = []
    for group in _in_line(rules, letter):
        at = float(np.average([rule.at for rule in group], weights=[rule.end - rule.start for rule in group]))
        # An underline may touch one wall of its cell.
        is_short = not upright and sum(rule.end - rule.start for rule in group) < LONGEST_UNDERLINE * letter
        if len({crossing for rule in group for crossing in crossings(rule, others, letter)}) >= (2 if is_short else 1):
            stops = _stops(at, others, letter)
            for rule in group:
                text = text_beside(ink, rule, letter) if upright else np.zeros(ink.shape[1])
                _extend(rule, stops, _trace(ink, rule, letter), text, letter)
        first, *rest = sorted(group, key=lambda rule: rule.start)
        whole.append(Rule(at, first.start, first.end, first.thickness))
        for rule in rest:
            last = whole[-1]
            if rule.start - last.end <= BREAK * letter:
                last.end, last.thickness = max(last.end, rule.end), min(last.thickness, rule.thickness)
            else:
                whole.append(Rule(at, rule.start, rule.end, rule.thickness))
    return whole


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


def text_beside(ink: Array, rule: Rule, letter: float) -> Array:
    """Along the rule's whole line, on how many of its two sides there is print close by."""
    at, half, reach = int(rule.at), round(rule.thickness / 2 + 1), round(BESIDE * letter)
    sides = ink[max(0, at - half - reach) : max(0, at - half)], ink[at + half + 1 : at + half + reach + 1]
    inked = above(np.array([side.max(axis=0, initial=0) for side in sides]), INK_LEVEL)
    # A crossing rule is beside it too, but is thin.
    return np.asarray((opened(inked, letter / 2, 1) > 0).sum(axis=0))


def _extend(rule: Rule, stops: list[float], trace: Array, text: Array, letter: float) -> None:
    def shows(start: float, end: float) -> bool:
        if np.count_nonzero(text[int(start) : int(end)] == 2) > letter / 4:
            return False
        is_loose = not all(any(abs(side - stop) <= REACH * letter for stop in stops) for side in (start, end))
        if end - start <= (LOOSE_END if is_loose else BREAK) * letter:
            return True
        inset = min(letter / 2, (end - start) / 3)  # The ends of the rule blur into the gap.
        # The first letter of a heading may stand in line with a table's border.
        part = (trace & (text == 0))[int(start + inset) : int(end - inset)]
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
