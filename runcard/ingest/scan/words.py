"""Reads each line of print, more than once if need be, and settles on its words and how sure they are.

Lengths are in capital heights.
"""

import re
from dataclasses import dataclass, replace

import numpy as np

from runcard.ingest.scan.lines import FRINGE, Strip
from runcard.ingest.scan.raised import ORDINAL, has_star, with_raised_endings
from runcard.ingest.scan.raster import runs
from runcard.ingest.scan.recognise import Mark, recognise
from runcard.ingest.scan.spaces import Span, word_spans
from runcard.ingest.scan.spelling import could_be_number, spelling

SIDE_MARGIN = 0.4
SHORT_WORD = 3
MARK_REACH = 0.8
"""Ink further than this from every character that the model named was passed over."""
SURE_AT_A_GLANCE = 0.99
SURE_TWICE = 0.95
HOPELESS = 0.6
DISPUTED = 0.6
"""The most confidence left to a word that is read in different ways."""
OUTVOTED = 0.7
"""A reading less certain than this does not dispute two that agree."""

_TELLING = re.compile(r"[A-Za-z0-9/&+<>#]")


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


@dataclass(frozen=True, slots=True)
class _Window:
    """Some words of one of the strips."""

    line: int
    span: Span


def read_lines(strips: list[Strip]) -> list[list[Reading]]:
    """The first look takes in each whole line. Later ones go back only to the words that are not settled."""
    windows = [_Window(line, Span(0, strip.ink.shape[1], -np.inf, np.inf)) for line, strip in enumerate(strips)]
    looks = [[marks] for marks in _look(strips, windows, LOOKS[0])]
    windows = [window for window in windows if not _is_hopeless(looks[window.line][0])]
    for look in LOOKS[1:]:
        windows = [
            new for line in sorted({old.line for old in windows}) for new in _unsettled(line, strips[line], looks[line])
        ]
        for line in {window.line for window in windows}:
            looks[line].append(_favourite(looks[line]))
        for window, marks in zip(windows, _look(strips, windows, look), strict=True):
            looks[window.line][-1] = _spliced(looks[window.line][-1], marks, window.span)
    return [_words(strip, with_raised_endings(strip, seen)) for strip, seen in zip(strips, looks, strict=True)]


def _spliced(line: list[Mark], marks: list[Mark], span: Span) -> list[Mark]:
    """The line with these marks in place of the span's own. The spaces around it stay."""
    old = [mark.x for mark in line if mark.text != " " and span.low < mark.x <= span.high]
    first, last = min(old, default=span.low), max(old, default=span.high)
    before, after = [mark for mark in line if mark.x < first], [mark for mark in line if mark.x > last]
    low = max([span.low] + [mark.x for mark in before]) + 0.01
    high = min([span.high] + [mark.x for mark in after]) - 0.01
    return [*before, *(Mark(mark.text, min(max(mark.x, low), high), mark.certainty) for mark in marks), *after]


def _look(strips: list[Strip], windows: list[_Window], look: Look) -> list[list[Mark]]:
    framed, shifts = [], []
    for window in windows:
        strip = strips[window.line]
        margin = look.margin * strip.capital
        over = max(1, round(margin + strip.capital - strip.baseline))
        under = max(1, round(margin + 0.1 * strip.capital + strip.baseline - len(strip.ink)))
        side = round(SIDE_MARGIN * strip.capital)
        start = max(0, window.span.start - 1) if window.span.low > -np.inf else 0
        end = window.span.end + 1 if window.span.high < np.inf else None
        shifts.append(start - side)
        framed.append(np.pad(strip.ink[:, start:end], ((over, under), (side, side))))
    return [
        [replace(mark, x=mark.x + shift) for mark in marks]
        for marks, shift in zip(recognise(framed, look.stretch), shifts, strict=True)
    ]


def _unsettled(line: int, strip: Strip, seen: list[list[Mark]]) -> list[_Window]:
    words = _versions(strip, seen)
    again = np.array([not _is_settled(versions) for _, versions in words])
    # A short word is read with the one before it, which shows the model the size of the print.
    again[:-1] |= (again & [len(versions[0]) <= SHORT_WORD for _, versions in words])[1:]
    again[1:2] |= again[0] and len(words[0][1][0]) <= SHORT_WORD
    ends = [(words[first][0], words[last - 1][0]) for first, last in runs(again)]
    return [_Window(line, Span(first.start, last.end, first.low, last.high)) for first, last in ends]


def _versions(strip: Strip, seen: list[list[Mark]]) -> list[tuple[Span, list[list[Mark]]]]:
    """The columns of each word, and what each look made of it."""
    best = _favourite(seen)
    spans = word_spans(strip, best)
    seen = [_lined_up(marks, best) for marks in seen]
    return [(span, [[mark for mark in marks if span.low < mark.x <= span.high] for marks in seen]) for span in spans]


def _lined_up(marks: list[Mark], best: list[Mark]) -> list[Mark]:
    """Without spaces. The model's places drift, so a reading that matches the best one takes its places too."""
    marks, best = ([mark for mark in some if mark.text != " "] for some in (marks, best))
    if len(marks) != len(best):
        return marks
    return [Mark(mark.text, other.x, mark.certainty) for mark, other in zip(marks, best, strict=True)]


def _text(marks: list[Mark]) -> str:
    return "".join(mark.text for mark in marks)


def _gist(marks: list[Mark]) -> str:
    """What two readings must share to agree. Many typefaces print I and l alike."""
    return "".join(_TELLING.findall(_text(marks))).lower().replace("l", "i")


def _least(marks: list[Mark]) -> float:
    """The certainty of the least certain letter or digit. Punctuation counts only where there is nothing else."""
    telling = [mark for mark in marks if _TELLING.search(mark.text)] or marks
    return min((mark.certainty for mark in telling), default=0.0)


def _is_hopeless(marks: list[Mark]) -> bool:
    """A photograph breaks up into thousands of such strips."""
    return len(marks) > 1 and float(np.median([mark.certainty for mark in marks])) < HOPELESS


def _is_settled(seen: list[list[Mark]]) -> bool:
    if len(seen) == 1:  # Spelling helps the model with a word. Nothing helps it with a number.
        return _least(seen[0]) >= SURE_AT_A_GLANCE and not re.search(r"\d|^\W*[A-Za-z]\W*$", _text(seen[0]))
    return len({_gist(marks) for marks in seen}) == 1 and min(map(_least, seen)) >= SURE_TWICE


def _words(strip: Strip, seen: list[list[Mark]]) -> list[Reading]:
    words = _versions(strip, seen)
    readings = []
    for span, versions in words:
        start, end = span.start, span.end
        best = _favourite(versions)
        text = spelling(_text(best), _text(seen[0]))
        confidence = _confidence(best, versions)
        if _passes_over_ink(strip, start, end, best) or could_be_number(
            text, strip.ink[:, max(0, start - FRINGE) : end + FRINGE]
        ):
            confidence = min(confidence, DISPUTED)
        if len(words) > 1 and not _gist(best) and _is_low(strip, start, end):
            confidence = 1.0  # Whether a dash or a star between words is long or short changes nothing.
        if best:
            readings.append(Reading(text, start, end, round(confidence, 3)))
    return readings


def _favourite(versions: list[list[Mark]]) -> list[Mark]:
    def support(marks: list[Mark]) -> float:
        return sum(_least(other) for other in versions if _gist(other) == _gist(marks))

    return max(versions, key=lambda marks: (bool(ORDINAL.fullmatch(_gist(marks))), support(marks), _least(marks)))


def _confidence(best: list[Mark], versions: list[list[Mark]]) -> float:
    if ORDINAL.fullmatch(_gist(best)):  # The ending follows from the number, so only the number can be in doubt.
        best, *versions = ([mark for mark in marks if mark.text.isdigit()] for marks in (best, *versions))
    agreeing = sorted(_least(marks) for marks in versions if _gist(marks) == _gist(best))[-2:]
    dissent = [0 if _skips_letter(marks, best) else _least(marks) for marks in versions if _gist(marks) != _gist(best)]
    confidence = float(np.mean(agreeing))
    outvoted = len(agreeing) > 1 and max(dissent, default=0) < OUTVOTED
    return min(confidence, DISPUTED) if dissent and not outvoted else confidence


def _skips_letter(marks: list[Mark], best: list[Mark]) -> bool:
    """The model drops a narrow letter far more often than it makes one up, unless by doubling its neighbour."""
    short, whole = _gist(marks), _gist(best)
    return any(
        letter.isalpha() and whole[:index] + whole[index + 1 :] == short and letter * 2 not in whole
        for index, letter in enumerate(whole)
    )


def _is_low(strip: Strip, start: int, end: int) -> bool:
    return bool(strip.mask[:, start:end].any(axis=1).sum() < 0.65 * strip.capital)


def _passes_over_ink(strip: Strip, start: int, end: int, marks: list[Mark]) -> bool:
    if _text(marks).isalnum() and not ORDINAL.fullmatch(_text(marks)) and has_star(strip, start, end):
        return True
    tall = start + np.flatnonzero(strip.mask[:, start:end].sum(axis=0) > 0.5 * strip.capital)
    if not marks or not tall.size or "[^" in _text(marks):
        return False
    distances = np.abs(tall[:, None] - np.array([mark.x for mark in marks])).min(axis=1)
    return bool(distances.max() > MARK_REACH * strip.capital)
