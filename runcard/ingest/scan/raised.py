"""Small raised print: the ending of an ordinal, or a note mark. Lengths are in capital heights.

Within its line the model takes a raised "st" for a star, and a 2 with note 1 for 21. So raised print is read alone.
"""

import re

import numpy as np

from runcard.ingest.scan.lines import Strip
from runcard.ingest.scan.raster import blobs, runs
from runcard.ingest.scan.recognise import Mark, recognise

ORDINAL = re.compile(r"\d*(1st|2nd|3rd|[04-9]th|1\dth)", re.IGNORECASE)
RAISED = 0.25
"""How far above the baseline raised print ends."""
SMALLEST = 0.35
LETTER_GAP = 0.3
MARGIN = 0.3
LONGEST_MARK = 3
NEAR = 0.8
TWO_STARS = 1.75
"""Their width, in their own heights."""
SMALLEST_STAR = 0.25
STAR_FILL = 0.55
"""How much of its box a blurred star fills. The loose arm of a Y fills less."""


def with_raised_endings(strip: Strip, seen: list[list[Mark]]) -> list[list[Mark]]:
    """Each reading of a line, with its raised print put right."""
    for start, end in _raised_spans(strip):
        ink = strip.ink[:, start:end]
        rows = np.flatnonzero(strip.mask[:, start:end].any(axis=1))
        near = [mark for mark in seen[0] if start - NEAR * strip.capital <= mark.x <= end + NEAR * strip.capital]
        if not any(mark.text.isdigit() or (mark.text.isalpha() and start <= mark.x <= end) for mark in near):
            if end - start >= TWO_STARS * len(rows):
                seen = [_with_second_star(marks, start, end) for marks in seen]
            continue
        [alone] = recognise([np.pad(ink[rows[0] : rows[-1] + 1], round(MARGIN * len(rows)) + 1)])
        ending = "".join(mark.text for mark in alone).replace(" ", "")
        seen = [_replaced(marks, start, end, ending) for marks in seen]
    return seen


def has_star(strip: Strip, start: int, end: int) -> bool:
    """Whether these columns have a raised blot at either end. The model may pass over a blurred star as dirt."""
    pieces = blobs(strip.mask[:, start:end].astype(np.uint8))
    is_high = pieces.bottom < strip.baseline - RAISED * strip.capital
    body = ~is_high & (pieces.height > strip.capital / 2)
    if not body.any():
        return False
    is_outside = is_high & ((pieces.left >= pieces.right[body].max()) | (pieces.right <= pieces.left[body].min()))
    is_big = np.minimum(pieces.width, pieces.height) >= SMALLEST_STAR * strip.capital
    return bool((is_outside & is_big & (pieces.area >= STAR_FILL * pieces.width * pieces.height)).any())


def _raised_spans(strip: Strip) -> list[tuple[int, int]]:
    pieces = blobs(strip.mask.astype(np.uint8))
    is_high = pieces.bottom < strip.baseline - RAISED * strip.capital
    high = pieces.mask(is_high & (pieces.height >= SMALLEST * strip.capital)).max(axis=0)
    spans: list[tuple[int, int]] = []
    for start, end in runs(high & ~pieces.mask(~is_high).max(axis=0) > 0).tolist():
        if spans and start - spans[-1][1] <= LETTER_GAP * strip.capital:
            start = spans.pop()[0]
        spans.append((start, end))
    return [(start, end) for start, end in spans if end - start >= SMALLEST * strip.capital / 2]


def _with_second_star(marks: list[Mark], start: int, end: int) -> list[Mark]:
    """Two stars that have run together read as one."""
    slack = (end - start) / 3
    within = [mark for mark in marks if start - slack <= mark.x <= end + slack and mark.text in '*"']
    return [Mark("**", mark.x, mark.certainty) if [mark] == within and mark.text == "*" else mark for mark in marks]


def _replaced(marks: list[Mark], start: int, end: int, ending: str) -> list[Mark]:
    before = [mark for mark in marks if mark.x < start]
    within = [mark for mark in marks if start <= mark.x <= end and mark.text != " "]
    after = [mark for mark in marks if mark.x > end]
    while before and before[-1].text == " ":
        before.pop()
    if not before:
        return marks
    in_line = "".join(mark.text for mark in within)
    number = "".join(mark.text for mark in before[-2:] if mark.text.isdigit())
    for text in (ending, in_line):
        if text.isalpha() and ORDINAL.fullmatch(number + text):
            places = np.linspace(start, end, len(text) + 2)[1:-1]
            return [*before, *(Mark(letter, float(x), 1.0) for letter, x in zip(text, places, strict=True)), *after]
    ends_word = not after or not after[0].text.isalpha()
    if ends_word and len(ending) <= LONGEST_MARK and ending.isalnum() and ending.lower() == in_line.lower():
        return [*before, Mark(f"[^{ending}]", (start + end) / 2, min(mark.certainty for mark in within)), *after]
    if number and in_line.isdigit():  # Perhaps a note mark, which must not pass for part of the number.
        return [*before, *(Mark(mark.text, mark.x, mark.certainty / 2) for mark in within), *after]
    return marks
