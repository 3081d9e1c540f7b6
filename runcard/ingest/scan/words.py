"""Reads each line of print more than once, and settles on its words and how sure they are."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from runcard.ingest.scan.lines import Strip
from runcard.ingest.scan.raster import Array, runs
from runcard.ingest.scan.recognise import Mark, recognise

SPACE = 0.5
"""A gap of this many capital heights is a space, whatever the model says."""
DIGIT_SPACE = 0.8
"""A narrow 1 leaves wide gaps inside a number."""
NARROWEST_SPACE = 0.18
RAISED = 0.3
SURE = 0.97
DISPUTED = 0.6
"""The most confidence left to a word that is read in different ways."""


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
    looks = [[marks] for marks in _look(strips, LOOKS[0])]
    for look in LOOKS[1:]:
        unsettled = [index for index, seen in enumerate(looks) if not _is_settled(seen)]
        for index, marks in zip(unsettled, _look([strips[index] for index in unsettled], look), strict=True):
            looks[index].append(marks)
    return [_words(strip, seen) for strip, seen in zip(strips, looks, strict=True)]


def _look(strips: list[Strip], look: Look) -> list[list[Mark]]:
    framed, margins = [], []
    for strip in strips:
        margin = look.margin * strip.capital
        over = max(1, round(margin + strip.capital - strip.baseline))
        under = max(1, round(margin + 0.1 * strip.capital + strip.baseline - len(strip.ink)))
        margins.append(round(0.4 * strip.capital))
        framed.append(np.pad(strip.ink, ((over, under), (margins[-1], margins[-1]))))
    return [
        [replace(mark, x=mark.x - margin) for mark in marks]
        for marks, margin in zip(recognise(framed, look.stretch), margins, strict=True)
    ]


def _letters(marks: list[Mark]) -> str:
    """What two readings must share to agree. Many typefaces print I and l alike."""
    return "".join(mark.text for mark in marks if mark.text.isalnum() or mark.text in "*/").lower().replace("l", "i")


def _least(marks: list[Mark]) -> float:
    return min(
        (mark.certainty for mark in marks if mark.text.isalnum()),
        default=min((m.certainty for m in marks), default=0.0),
    )


def _is_settled(seen: list[list[Mark]]) -> bool:
    return len(seen) > 1 and len({_letters(marks) for marks in seen}) == 1 and min(map(_least, seen)) >= SURE


def _words(strip: Strip, seen: list[list[Mark]]) -> list[Reading]:
    spellings = [_letters(marks) for marks in seen]
    best = max(seen, key=lambda marks: (bool(marks), spellings.count(_letters(marks)), _least(marks)))
    readings = []
    for start, end, marks in _split(strip, best):
        others = [_within(other, start, end, strip) for other in seen if other is not best]
        agreeing = [marks, *(other for other in others if _letters(other) == _letters(marks))]
        confidence = float(np.mean([_least(one) for one in agreeing]))
        if len(agreeing) < len(seen) and len(set(spellings)) > 1:
            confidence = min(confidence, DISPUTED)
        readings.append(Reading(_spelling(strip, marks, end), start, end, round(confidence, 3)))
    return readings


def _within(marks: list[Mark], start: int, end: int, strip: Strip) -> list[Mark]:
    slack = NARROWEST_SPACE * strip.capital
    return [mark for mark in marks if mark.text != " " and start - slack <= mark.x <= end + slack]


def _split(strip: Strip, marks: list[Mark]) -> list[tuple[int, int, list[Mark]]]:
    """The marks word by word. A word ends at a gap in the ink that is wide, or that the model calls a space."""
    inked = runs(strip.mask.any(axis=0))
    gaps = np.column_stack([inked[:-1, 1], inked[1:, 0]])
    printed = [mark for mark in marks if mark.text != " "]
    spaces = [mark.x for mark in marks if mark.text == " "]
    words, start, word = [], int(inked[0, 0]), printed[:1]
    for before, after in pairwise(printed):
        gap = _widest_gap(gaps, before.x, after.x)
        width = (gap[1] - gap[0]) / strip.capital
        wide = DIGIT_SPACE if "1" in (before.text, after.text) else SPACE
        if gap[0] > start and (
            width >= wide or (width >= NARROWEST_SPACE and any(before.x < x < after.x for x in spaces))
        ):
            words.append((start, gap[0], word))
            start, word = gap[1], []
        word.append(after)
    return [*words, (start, int(inked[-1, 1]), word)] if word else []


def _widest_gap(gaps: Array, start: float, end: float) -> tuple[int, int]:
    middles = gaps.mean(axis=1)
    between = gaps[(middles > start) & (middles <= end)]
    return max(((int(left), int(right)) for left, right in between), key=lambda gap: gap[1] - gap[0], default=(0, 0))


def _spelling(strip: Strip, marks: list[Mark], end: int) -> str:
    """The word, with a raised ending written as a note mark unless it makes an ordinal."""
    text = "".join(mark.text for mark in marks)
    low = np.flatnonzero(strip.mask[max(0, round(strip.baseline - RAISED * strip.capital)) :, :end].any(axis=0))
    if not low.size or re.search(r"\d(st|nd|rd|th)", text, re.IGNORECASE):
        return text
    raised = "".join(mark.text for mark in marks if mark.x > low[-1] + NARROWEST_SPACE * strip.capital)
    if raised.isalnum() and raised != text and end - low[-1] > 0.4 * strip.capital and raised not in "TYPFVW7r":
        return f"{text.removesuffix(raised)}[^{raised}]"
    return text
