"""Lines that repeat in the margins of neighbouring pages, found early so that no table or paragraph takes them in."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, takewhile

from runcard.ingest.pages.columns import phrases_of
from runcard.ingest.pages.geometry import Page, Word
from runcard.ingest.pages.lines import TextLine, group_lines
from runcard.patterns import compiled

MARGIN = 0.13
"""A share of the page's height."""
NEIGHBOURS = 2
"""Pages to each side, because odd and even pages may have different headers."""
BODY_COMPARED = 7
"""In ems."""

_COUNTER = compiled(r"\b(?:page|pg\.?|p\.)\s*\d+|\b\d+\s*of\s*\d+\b|(?<![/\d])\d+/\d+$", re.IGNORECASE)
_FIGURE = compiled(r"\d")
_END_NUMBER = compiled(r"^\d+\b|\b\d+$")

Repeats = set[tuple[int, str]]
"""The height and the pattern of each line."""


def pattern(text: str, number: int, in_footer: bool) -> str:
    """The text without its page number. Any other number stays: "Box 1" and "Box 2" are titles."""
    if not _FIGURE.search(text):
        return text
    text = _COUNTER.sub("#", text)
    return _END_NUMBER.sub(lambda found: f"#{int(found.group()[:9]) - number}", text) if in_footer else text


def with_repeats(pages: Iterable[Page]) -> Iterator[tuple[Page, Repeats]]:
    """Each page with what its neighbours have in their margins."""
    window: deque[tuple[Page | None, Repeats]] = deque(maxlen=2 * NEIGHBOURS + 1)
    for page in chain(pages, [None] * NEIGHBOURS):
        keys = {_key(line, page) for line in _margin_lines(page.words, page)} if page else set()
        window.append((page, {(y + drift, text) for y, text in keys for drift in (-1, 0, 1)}))
        if len(window) > NEIGHBOURS and (middle := window[-1 - NEIGHBOURS][0]):
            yield middle, {key for other, found in window if other is not middle for key in found}


def running_lines(words: list[Word], page: Page, repeats: Repeats) -> tuple[list[TextLine], list[TextLine]]:
    """The header and the footer among `words`."""
    lines = _margin_lines(words, page)
    upper = [line for line in lines if line.y < page.height / 2]
    header = list(takewhile(lambda line: _key(line, page) in repeats, upper))
    footer = list(takewhile(lambda line: _key(line, page) in repeats, reversed(lines[len(upper) :])))
    for found, inward in ((header, 1), (footer, -1)):
        if any(len(phrases_of(line)) > 1 for line in found):
            edge, reach = found[-1].y, BODY_COMPARED * found[-1].height
            body = group_lines([word for word in words if 0 < ((word.top + word.bottom) / 2 - edge) * inward < reach])
            while found and _is_row(found[-1], [line for line in body if abs(line.y - edge) > line.height / 2]):
                found.pop()
    return header, footer[::-1]


def _margin_lines(words: list[Word], page: Page) -> list[TextLine]:
    """A line that is partly in the margin is left out whole."""
    top, bottom = MARGIN * page.height, (1 - MARGIN) * page.height
    near = [word for word in words if (word.top < top or word.bottom > bottom) and not word.turn]
    return [line for line in group_lines(near) if line.bottom < top or line.top > bottom]


def _key(line: TextLine, page: Page) -> tuple[int, str]:
    return round(line.y / 4), pattern(line.text, page.number, line.y > page.height / 2)


def _is_row(line: TextLine, body: list[TextLine]) -> bool:
    """The column heads of a table without rules repeat too, and so may its last row."""
    heads = phrases_of(line)
    cells = [phrase for other in body if len(phrases := phrases_of(other)) > 1 for phrase in phrases]
    if len(heads) < 2 or not cells:
        return False
    over_groups = heads[0].left > min(cell.right for cell in cells)
    lined_up = sum(
        any(min(abs(h.left - c.left), abs(h.x - c.x), abs(h.right - c.right)) < line.height / 2 for c in cells)
        for h in heads
    )
    return over_groups or len(heads) > 3 or lined_up == len(heads)
