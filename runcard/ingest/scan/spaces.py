"""Where the words of a line begin and end. The model often drops a space. Lengths are in capital heights."""

import re
from dataclasses import dataclass
from itertools import pairwise
from math import inf

import numpy as np

from runcard.ingest.scan.lines import Strip
from runcard.ingest.scan.raster import runs
from runcard.ingest.scan.recognise import Mark

SPACE = 0.36
"""A gap this wide, and well above the line's usual gap, is a space whatever the model says."""
SPACE_TO_USUAL_GAP = 2.5
DIGIT_SPACE = 0.7
"""A narrow 1 or a full stop leaves wide gaps inside a word."""
NARROWEST_SPACE = 0.18
SURE_SPACE = 0.8
DRIFT = 0.4
"""How far from its ink the model may place a narrow letter."""

Gap = tuple[int, int]


@dataclass(frozen=True, slots=True)
class Span:
    """A word's ink lies in the columns from `start` to `end`, and the model places its marks from `low` to `high`."""

    start: int
    end: int
    low: float
    high: float


def word_spans(strip: Strip, marks: list[Mark]) -> list[Span]:
    """A word ends at a wide gap in the ink, or where the model sees a space."""
    inked = runs(strip.mask.max(axis=0)).tolist()
    gaps: list[Gap] = [(before[1], after[0]) for before, after in pairwise(inked)]
    usual = float(np.percentile(np.diff(gaps), 40)) / strip.capital if len(gaps) > 2 else 0.0
    blanks = [mark for mark in marks if mark.text == " "]
    pairs = list(pairwise(mark for mark in marks if mark.text != " "))
    spaces = [max((mark.certainty for mark in blanks if a.x < mark.x < b.x), default=0) for a, b in pairs]
    spans, start, low = [], inked[0][0], -inf
    for (before, after), space, (left, right) in zip(pairs, spaces, _gaps_of(pairs, spaces, gaps, strip), strict=True):
        width = (right - left) / strip.capital
        pair = before.text + after.text
        wide = DIGIT_SPACE if re.search(r"1\d|\d1|1[^A-Za-z]|[.,:;)]$", pair) else SPACE
        is_wide = width >= max(wide, SPACE_TO_USUAL_GAP * usual)
        is_seen = (space and width >= NARROWEST_SPACE) or (space >= SURE_SPACE and pair.isalpha())
        if (is_wide or is_seen) and start < left and right < inked[-1][1]:
            spans.append(Span(start, left, low, (before.x + after.x) / 2))
            start, low = right, spans[-1].high
    return [*spans, Span(start, inked[-1][1], low, inf)]


def _gaps_of(pairs: list[tuple[Mark, Mark]], spaces: list[float], gaps: list[Gap], strip: Strip) -> list[Gap]:
    """The gap between each two characters. A space that has none takes a wide one from just beside it."""
    found = [_widest_gap(gaps, before.x, after.x) for before, after in pairs]
    reach = DRIFT * strip.capital
    for index, (before, after) in enumerate(pairs):
        if spaces[index] >= SURE_SPACE and _width(found[index]) < NARROWEST_SPACE * strip.capital:
            near = _widest_gap(gaps, before.x - reach, after.x + reach)
            owner = found.index(near) if near in found else index
            if not spaces[owner] and _width(near) >= NARROWEST_SPACE * strip.capital:
                found[index], found[owner] = near, (near[0], near[0])
    return found


def _width(gap: Gap) -> int:
    return gap[1] - gap[0]


def _widest_gap(gaps: list[Gap], start: float, end: float) -> Gap:
    """Where the ink of two characters overlaps, as in italics, it is an empty gap half way."""
    half_way = round((start + end) / 2)
    between = [gap for gap in gaps if start < sum(gap) / 2 <= end]
    return max(between, key=_width, default=(half_way, half_way))
