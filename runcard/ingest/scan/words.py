"""Reads each line of print, more than once if need be, and settles on its words and how sure they are.

Lengths are in capital heights.
"""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from runcard.ingest.scan.lines import Strip
from runcard.ingest.scan.raised import ORDINAL, with_raised_endings
from runcard.ingest.scan.raster import Array, runs
from runcard.ingest.scan.recognise import Mark, recognise

SPACE = 0.36
"""A gap this wide, and well above the line's usual gap, is a space whatever the model says."""
SPACE_TO_USUAL_GAP = 2.5
DIGIT_SPACE = 0.7
"""A narrow 1 or a full stop leaves wide gaps inside a word."""
NARROWEST_SPACE = 0.18
SURE_SPACE = 0.8
SIDE_MARGIN = 0.4
MARK_REACH = 0.8
"""Ink further than this from every character that the model named was passed over."""
SURE_AT_A_GLANCE = 0.99
SURE_TWICE = 0.95
DISPUTED = 0.6
"""The most confidence left to a word that is read in different ways."""
OUTVOTED = 0.7
"""A reading less certain than this does not dispute two sure ones."""


@dataclass(frozen=True, slots=True)
class Look:
    """A way to show a line to the model. Its mistakes vary with the framing; right readings do not."""

    margin: float
    stretch: float


LOOKS = (Look(0.3, 1.0), Look(0.5, 1.35), Look(0.18, 0.85))


@dataclass(frozen=True, slots=True)
class Reading:
    """A word, between two columns of its strip."""

    text: str
    start: int
    end: int
    confidence: float


def read_lines(strips: list[Strip]) -> list[list[Reading]]:
    looks: list[list[list[Mark]]] = [[] for _ in strips]
    for look in LOOKS:
        unsettled = [index for index, seen in enumerate(looks) if not _is_settled(seen)]
        for index, marks in zip(unsettled, _look([strips[index] for index in unsettled], look), strict=True):
            looks[index].append(marks)
    return [_words(strip, with_raised_endings(strip, seen)) for strip, seen in zip(strips, looks, strict=True)]


def _look(strips: list[Strip], look: Look) -> list[list[Mark]]:
    framed, sides = [], []
    for strip in strips:
        margin = look.margin * strip.capital
        over = max(1, round(margin + strip.capital - strip.baseline))
        under = max(1, round(margin + 0.1 * strip.capital + strip.baseline - len(strip.ink)))
        sides.append(round(SIDE_MARGIN * strip.capital))
        framed.append(np.pad(strip.ink, ((over, under), (sides[-1], sides[-1]))))
    return [
        [replace(mark, x=mark.x - side) for mark in marks]
        for marks, side in zip(recognise(framed, look.stretch), sides, strict=True)
    ]


def _text(marks: list[Mark]) -> str:
    return "".join(mark.text for mark in marks)


def _gist(marks: list[Mark]) -> str:
    """What two readings must share to agree. Many typefaces print I and l alike."""
    return re.sub(r"[^a-z0-9/&+<>]", "", _text(marks).lower().replace("l", "i"))


def _least(marks: list[Mark]) -> float:
    """The certainty of the least certain letter or digit. Punctuation counts only where there is nothing else."""
    telling = [mark for mark in marks if _gist([mark])] or marks
    return min((mark.certainty for mark in telling), default=0.0)


def _is_settled(seen: list[list[Mark]]) -> bool:
    if len(seen) == 1:  # Spelling helps the model with a word. Nothing helps it with a number.
        return _least(seen[0]) >= SURE_AT_A_GLANCE and not any(mark.text.isdigit() for mark in seen[0])
    return len({_gist(marks) for marks in seen}) == 1 and min(map(_least, seen)) >= SURE_TWICE


def _words(strip: Strip, seen: list[list[Mark]]) -> list[Reading]:
    spans = _split(strip, _favourite(seen))
    borders = [-np.inf, *((before[1] + after[0]) / 2 for before, after in pairwise(spans)), np.inf]
    readings = []
    for (start, end), (low, high) in zip(spans, pairwise(borders), strict=True):
        versions = [[mark for mark in marks if mark.text != " " and low < mark.x <= high] for marks in seen]
        best = _favourite(versions)
        confidence = _confidence(best, versions)
        if _passes_over_ink(strip, start, end, best):
            confidence = min(confidence, DISPUTED)
        if len(spans) > 1 and not _gist(best) and _is_low(strip, start, end):
            confidence = 1.0  # Whether a dash or a star between words is long or short changes nothing.
        if best:
            readings.append(Reading(_spelling(best), start, end, round(confidence, 3)))
    return readings


def _favourite(versions: list[list[Mark]]) -> list[Mark]:
    def support(marks: list[Mark]) -> float:
        return sum(_least(other) for other in versions if _gist(other) == _gist(marks))

    return max(versions, key=lambda marks: (bool(ORDINAL.fullmatch(_gist(marks))), support(marks), _least(marks)))


def _confidence(best: list[Mark], versions: list[list[Mark]]) -> float:
    if ORDINAL.fullmatch(_gist(best)):  # The ending follows from the number, so only the number can be in doubt.
        best, *versions = ([mark for mark in marks if mark.text.isdigit()] for marks in (best, *versions))
    agreeing = sorted(_least(marks) for marks in versions if _gist(marks) == _gist(best))[-2:]
    dissent = [_least(marks) for marks in versions if _gist(marks) != _gist(best)]
    confidence = float(np.mean(agreeing))
    outvoted = len(agreeing) > 1 and confidence >= SURE_TWICE and max(dissent, default=0) < OUTVOTED
    return min(confidence, DISPUTED) if dissent and not outvoted else confidence


def _is_low(strip: Strip, start: int, end: int) -> bool:
    return bool(strip.mask[:, start:end].any(axis=1).sum() < 0.65 * strip.capital)


def _passes_over_ink(strip: Strip, start: int, end: int, marks: list[Mark]) -> bool:
    tall = start + np.flatnonzero(strip.mask[:, start:end].sum(axis=0) > 0.5 * strip.capital)
    if not marks or not tall.size or "[^" in _text(marks):
        return False
    distances = np.abs(tall[:, None] - np.array([mark.x for mark in marks])).min(axis=1)
    return bool(distances.max() > MARK_REACH * strip.capital)


def _split(strip: Strip, marks: list[Mark]) -> list[tuple[int, int]]:
    """The columns of each word. A word ends at a wide gap in the ink, or where the model sees a space."""
    inked = runs(strip.mask.any(axis=0))
    gaps = np.column_stack([inked[:-1, 1], inked[1:, 0]])
    usual = float(np.percentile(np.diff(gaps), 40)) / strip.capital if len(gaps) > 2 else 0.0
    edges = [int(inked[0, 0])]
    for before, after in pairwise(mark for mark in marks if mark.text != " "):
        left, right = _widest_gap(gaps, before.x, after.x)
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


def _widest_gap(gaps: Array, start: float, end: float) -> tuple[int, int]:
    """Between two characters. Where their ink overlaps, as in italics, it is an empty gap half way."""
    middles = gaps.mean(axis=1)
    between = [(int(left), int(right)) for left, right in gaps[(middles > start) & (middles <= end)]]
    half_way = round((start + end) / 2)
    return max(between, key=lambda gap: gap[1] - gap[0], default=(half_way, half_way))


def _spelling(marks: list[Mark]) -> str:
    """The word, with the letters that look alike in both cases put in the case of their neighbours."""
    text = _text(marks)
    text = re.sub(r"(?<=[A-Z]{2})l(?![a-z])|(?<![a-z])l(?=[A-Z]{2})|^l(?=-\d|$)", "I", text)
    text = re.sub(r"(?<=[a-z])I(?=[a-z]|$)", "l", text)
    return re.sub(r"(?<=\d)sT", "ST", text)
