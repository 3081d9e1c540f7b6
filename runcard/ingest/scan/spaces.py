"""Where the words of a line begin and end. The model often drops a space. Lengths are in capital heights."""

import re
from itertools import pairwise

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


def word_spans(strip: Strip, marks: list[Mark]) -> list[tuple[int, int]]:
    """The columns of each word. A word ends at a wide gap in the ink, or where the model sees a space."""
    inked = runs(strip.mask.max(axis=0))
    gaps = np.column_stack([inked[:-1, 1], inked[1:, 0]])
    usual = float(np.percentile(np.diff(gaps), 40)) / strip.capital if len(gaps) > 2 else 0.0
    spans: list[list[int]] = gaps.tolist()
    edges = [int(inked[0, 0])]
    for before, after in pairwise(mark for mark in marks if mark.text != " "):
        left, right = _widest_gap(spans, before.x, after.x)
        width = (right - left) / strip.capital
        space = max((mark.certainty for mark in marks if mark.text == " " and before.x < mark.x < after.x), default=0)
        pair = before.text + after.text
        wide = DIGIT_SPACE if re.search(r"1\d|\d1|1[^A-Za-z]|[.,:;)]$", pair) else SPACE
        is_wide = width >= max(wide, SPACE_TO_USUAL_GAP * usual)
        is_seen = (space and width >= NARROWEST_SPACE) or (space >= SURE_SPACE and pair.isalpha())
        if (is_wide or is_seen) and edges[-1] < left and right < inked[-1, 1]:
            edges += [left, right]
    edges.append(int(inked[-1, 1]))
    return list(zip(edges[::2], edges[1::2], strict=True))


def _widest_gap(gaps: list[list[int]], start: float, end: float) -> tuple[int, int]:
    """Between two characters. Where their ink overlaps, as in italics, it is an empty gap half way."""
    between = [(left, right) for left, right in gaps if start < (left + right) / 2 <= end]
    half_way = round((start + end) / 2)
    return max(between, key=lambda gap: gap[1] - gap[0], default=(half_way, half_way))
