"""Drawings that belong to the text: underlines, the lines that strike it out, and bullets."""

from bisect import bisect_left, bisect_right
from dataclasses import replace
from operator import attrgetter

from runcard.ingest.pages.geometry import Page, Rect, Word, overlap_across

# Heights are shares of a word's box from its top; the baseline is at 0.8.
STRIKE_FROM, STRIKE_TO = 0.33, 0.7
UNDERLINE_TO = 1.03

OVERHANG_EMS = 0.65
"""A strike may run on over the space beside a word."""
FLUSH_EMS = 0.08
WHOLE_WORD = 0.85
TALLEST_TEXT = 30
MOST_BULLETS = 80
"""More dots than this on a page are a dotted rule or a chart."""


def read_decorations(page: Page) -> Page:
    """The page with its struck words marked, and without the rules that are not part of any table."""
    words = sorted([word for word in page.words if not word.turn], key=attrgetter("bottom"))
    bottoms = [word.bottom for word in words]
    rules = []
    strikes: dict[int, list[Rect]] = {}
    crossing: dict[float, list[Word]] = {}
    for rule in page.rules:
        if rule.right - rule.left <= rule.bottom - rule.top:
            rules.append(rule)
            continue
        y = rule.y
        if y not in crossing:
            near = words[bisect_left(bottoms, y - 1) : bisect_right(bottoms, y + TALLEST_TEXT)]
            crossing[y] = [word for word in near if STRIKE_FROM < _depth(word, y) < UNDERLINE_TO]
        met = crossing[y] and [word for word in crossing[y] if overlap_across(word, rule) > 1]
        if not met or not _keeps_to(rule, met):
            rules.append(rule)
            continue
        for word in met:
            if _depth(word, y) < STRIKE_TO:
                strikes.setdefault(id(word), []).append(rule)
    marked = [part for word in page.words for part in _struck(word, strikes.get(id(word)))] if strikes else page.words
    return replace(page, words=marked + _drawn_bullets(page), rules=rules)


def _drawn_bullets(page: Page) -> list[Word]:
    """A browser draws its bullets as shapes."""
    dots = [box for box in page.figures + page.rules if 2.5 < box.right - box.left < 7 and 2.5 < box.height < 7]
    bullets = []
    for dot in dots if len(dots) <= MOST_BULLETS else ():
        y = dot.y
        line = [word for word in page.words if word.top < y < word.bottom and word.right > dot.left - 2 * dot.width]
        first = min(line, key=lambda word: word.left, default=None)
        if first and not first.turn and dot.width < first.left - dot.right < 3 * dot.width:
            bullets.append(Word("•", dot.left, first.top, dot.right, first.bottom, run=first.run))
    return bullets


def _depth(word: Word, y: float) -> float:
    return (y - word.top) / (word.bottom - word.top or 1)


def _keeps_to(rule: Rect, words: list[Word]) -> bool:
    """Whether a rule starts and ends with the words that it meets, as a cell's border does not."""
    size = words[0].bottom - words[0].top
    before = min(word.left for word in words) - rule.left
    after = rule.right - max(word.right for word in words)
    if _depth(words[0], rule.y) < STRIKE_TO:
        return max(before, after) < OVERHANG_EMS * size and not (words[0].clip and min(before, after) > 1)
    return before < FLUSH_EMS * size and after < OVERHANG_EMS * size


def _struck(word: Word, rules: list[Rect] | None) -> list[Word]:
    """The word, or its struck and standing parts where a line crosses only some of its letters."""
    if not rules:
        return [word]
    left, right = min(rule.left for rule in rules), max(rule.right for rule in rules)
    letter = (word.right - word.left) / len(word.text)
    if min(right, word.right) - max(left, word.left) >= WHOLE_WORD * (word.right - word.left):
        return [replace(word, struck=True)]
    first, last = (min(max(round((x - word.left) / letter), 0), len(word.text)) for x in (left, right))
    return [
        replace(
            word,
            text=word.text[start:end],
            left=word.left + start * letter,
            right=word.left + end * letter,
            attached=word.attached or start > 0,
            struck=struck,
        )
        for start, end, struck in ((0, first, False), (first, last, True), (last, len(word.text), False))
        if start < end
    ]
