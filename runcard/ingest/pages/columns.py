"""Where the columns are in lines of text that have no rules between them."""

import re
from bisect import bisect_right
from dataclasses import replace
from itertools import groupby, pairwise

from runcard.ingest.pages.geometry import Word
from runcard.ingest.pages.lines import MARKER, TextLine
from runcard.patterns import compiled

# Distances are in ems.
COLUMN_GAP = 0.8
NUMBER_GAP = 0.42
MONOSPACED_GAP = 1.1
MARKER_GAP = 4.0

Phrases = list[TextLine]
"""One line, cut where a column might end."""

NUMBER = compiled(
    r"[-–−+<>≤≥±(\[$€£ ]*\.?\d[\d,. ]*(?:[-–/] ?[\d,.]+)?[%)\]*†‡ ]*|[-–—†‡#*]+|n\.?/?a\.?", re.IGNORECASE
)
_LEADER = compiled(r"[.…_]{2,}|[.…]|[-=]{4,}")
_SIGN = compiled(r"[$€£<>≤≥]")


def phrases_of(line: TextLine) -> Phrases:
    """Leaders count as space, though they stay with the words before them."""
    words, size = line.words, line.height
    groups = [[words[0]]]
    led = False
    for before, word in pairwise(words):
        gap = (word.left - before.right) / size
        if word.text[0] in ".…_" and _LEADER.fullmatch(word.text) and not word.attached:
            led = led or len(word.text) > 2 or before.text == "."
        elif (led or before.text.endswith("...")) or (gap > NUMBER_GAP and _parts(groups[-1], word, gap, size)):
            groups.append([])
            led = False
        groups[-1].append(word)
    return [line] if len(groups) == 1 else [_without_leader(line, group) for group in groups]


def _parts(phrase: list[Word], word: Word, gap: float, size: float) -> bool:
    before = phrase[-1]
    if len(phrase) == 1 and _SIGN.fullmatch(before.text):
        return False
    numbers = NUMBER.fullmatch(before.text) and NUMBER.fullmatch(word.text)
    if len(phrase) == 1 and gap < MARKER_GAP and MARKER.fullmatch(before.text) and not numbers:
        return False
    if numbers:
        return True
    # A typewriter face has wide spaces, and two of them after a full stop.
    pitch = (before.right - before.left) / len(before.text) / size
    typewritten = abs(pitch - (word.right - word.left) / len(word.text) / size) < 0.005 and 0.58 < pitch < 0.62
    return gap > (MONOSPACED_GAP if typewritten else COLUMN_GAP)


def pieces(line: TextLine, xs: list[float]) -> Phrases:
    """A line cut at each column's edge where it has a wide space, or where one string ends and another starts."""
    parts = [[line.words[0]]]
    slack = line.height / 3
    for before, word in pairwise(line.words):
        gap = (word.left - before.right) / line.height
        apart = gap > COLUMN_GAP and (word.run != before.run or not word.run or word.text[0].isdigit())
        close = word.run != before.run and gap > COLUMN_GAP / 2
        if (apart or close) and any(before.right - slack < x < word.left + slack for x in xs):
            parts.append([])
        parts[-1].append(word)
    return [line.part(part) for part in parts]


def _without_leader(line: TextLine, words: list[Word]) -> TextLine:
    phrase = line.part(words)
    phrase.right = next((word.right for word in reversed(words) if not is_leader(word)), phrase.right)
    return phrase


def is_leader(word: Word) -> bool:
    return not word.attached and bool(_LEADER.fullmatch(word.text))


def without_leaders(words: list[Word]) -> list[Word]:
    """A cell's words without the dots that lead on to the next. Dots or dashes alone mean "none", and stay."""
    kept = list(words)
    while kept and is_leader(kept[-1]):
        kept.pop()
    if kept and len(bare := kept[-1].text.rstrip(".…")) < len(kept[-1].text) - 3 and bare:
        kept[-1] = replace(kept[-1], text=bare)
    return kept or words


def is_number(phrase: TextLine) -> bool:
    return bool(NUMBER.fullmatch(phrase.words[0].text) and NUMBER.fullmatch(phrase.text)) or (
        len(phrase.words) > 1 and bool(NUMBER.fullmatch("".join(w.text for w in phrase.words if not w.attached)))
    )


def gutters(rows: list[Phrases]) -> list[float]:
    """The middle of each strip that many lines leave blank between two phrases, and that few cross."""
    changes: list[tuple[float, int, int]] = []
    for phrases in rows:
        for phrase in phrases:
            changes += [(phrase.left, 0, 1), (phrase.right, 0, -1)]
        for before, after in pairwise(phrases):
            changes += [(before.right, 1, 0), (after.left, -1, 0)]
    changes.sort()
    strips = []
    blank = crossed = 0
    for (x, more_blank, more_crossed), (end, _, _) in pairwise(changes):
        blank, crossed = blank + more_blank, crossed + more_crossed
        if end > x:
            strips.append((x, end, blank, crossed))
    found = []
    for clear, group in groupby(strips, key=lambda strip: strip[2] > 1.5 * strip[3]):
        if clear:
            stretch = list(group)
            least = min(strip[3] for strip in stretch)
            for emptiest, parts in groupby(stretch, key=lambda strip: strip[3] == least):
                if emptiest:
                    run = list(parts)
                    found.append((run[0][0] + run[-1][1]) / 2)
    return _without_strays(found, rows)


def _without_strays(xs: list[float], rows: list[Phrases]) -> list[float]:
    """A heading that stands off to one side of its column's figures is not a column of its own."""
    while len(xs) > 1:
        members: list[dict[int, TextLine]] = [{} for _ in range(len(xs) + 1)]
        for index, phrases in enumerate(rows):
            for phrase in phrases:
                first, last = span_of(phrase, xs)
                if first == last:
                    members[first][index] = phrase
        strays = [
            (min(p.left for p in right.values()) - max(p.right for p in left.values()) if left and right else 0, col)
            for col, (left, right) in enumerate(pairwise(members))
            if not left.keys() & right.keys() and min(len(left), len(right)) <= max(1, len(rows) // 8)
        ]
        if not strays:
            break
        del xs[min(strays)[1]]
    return xs


def span_of(phrase: TextLine, xs: list[float]) -> tuple[int, int]:
    """The first and last column that a phrase stands in, given the lines between columns."""
    return bisect_right(xs, phrase.left), bisect_right(xs, phrase.right)
