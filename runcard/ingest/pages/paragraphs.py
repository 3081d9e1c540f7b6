"""Lines of running text as paragraphs, headings and list items."""

from collections.abc import Iterable
from itertools import pairwise
from statistics import median

from runcard.ingest.document import Break, Paragraph
from runcard.ingest.pages.cells import SCAN_LEADING, place_of, struck_text
from runcard.ingest.pages.geometry import Page, bounds
from runcard.ingest.pages.lines import (
    BULLET,
    EXTRA_LEADING,
    MARKER,
    SINGLE_SPACING,
    TextLine,
    leading,
    to_line,
    would_fit,
)

SIZE_CHANGE = 1.12
SCAN_SIZE_CHANGE = 1.5
TRIPLE_SPACING = 2.9
INDENT_EMS = 0.8
TAB_EMS = 0.65
LONGEST_HEADING = 100
FULL_LINE_WORDS = 7

# Shares of the page's width.
SAME_INDENT = 0.015
OTHER_COLUMN = 0.25


def to_paragraphs(lines: list[TextLine], margin: float, page: Page, body_size: float) -> list[Paragraph]:
    """The paragraphs in one column of text, whose lines could have run as far as `margin`."""
    longest = max(line.right for line in lines)
    wraps = [
        leading(before, line)
        for before, line in pairwise(lines)
        if _mid_sentence(line) and (len(before.words) >= FULL_LINE_WORDS or not would_fit(line, longest - before.right))
    ]
    usual = min(median(wraps), TRIPLE_SPACING) if wraps else SINGLE_SPACING
    widest_leading = max(usual, SCAN_LEADING) if page.scanned else usual + EXTRA_LEADING
    groups = [[lines[0]]]
    for before, line in pairwise(lines):
        limit = max(margin, longest)
        if _mid_sentence(line):
            # The longest line may belong to a wider paragraph.
            limit = before.right if len(before.words) >= FULL_LINE_WORDS else longest
        if (
            leading(before, line) > widest_leading
            or would_fit(line, (limit - before.right) * (2 if _centred(before, line) else 1))
            or _starts_anew(groups[-1], line, page.scanned)
        ):
            groups.append([])
        groups[-1].append(line)
    return [_paragraph(group, page, body_size) for group in groups]


def nest_items(paragraphs: Iterable[Paragraph]) -> None:
    """Give each list item its depth, from how far it is indented."""
    indents: list[float] = []
    for paragraph in paragraphs:
        if paragraph.kind == "furniture" or not paragraph.place.box:
            continue
        left = paragraph.place.box[0]
        if paragraph.kind == "heading" or (indents and left - indents[-1] > OTHER_COLUMN):
            indents = []
        indents = [indent for indent in indents if indent < left - SAME_INDENT]
        if paragraph.kind == "item":
            indents.append(left)
            paragraph.depth = len(indents)


def _is_item(line: TextLine) -> bool:
    if len(line.words) < 2 or line.words[1].attached:
        return False
    return _is_bullet(line) or bool(MARKER.fullmatch(line.words[0].text))


def _is_bullet(line: TextLine) -> bool:
    """A star may be a note mark and a number may be a count, so those stay in the text."""
    first, second = line.words[:2]
    return first.text in BULLET or (first.text in ("o", "-", "–") and second.left - first.right > TAB_EMS * line.height)


def _centred(before: TextLine, line: TextLine) -> bool:
    return abs(before.x - line.x) < line.height / 4 < abs(before.left - line.left) / 4


def _mid_sentence(line: TextLine) -> bool:
    return line.words[0].text[0].islower() and not _is_item(line)


def _starts_anew(group: list[TextLine], line: TextLine, scanned: bool) -> bool:
    before = group[-1]
    if _is_item(line) or line.bottom <= before.bottom:
        return True
    if max(before.height, line.height) > (SCAN_SIZE_CHANGE if scanned else SIZE_CHANGE) * min(
        before.height, line.height
    ):
        return True
    if _mid_sentence(line):
        return False
    shifted = len(group) > 1 and abs(line.left - before.left) > INDENT_EMS * line.height < abs(line.x - before.x)
    return shifted or (before.bold and not line.words[0].bold) or (line.bold and not before.words[-1].bold)


def _paragraph(group: list[TextLine], page: Page, body_size: float) -> Paragraph:
    paragraph = Paragraph(
        lines=[], place=place_of(bounds(group), page), struck=struck_text([w for line in group for w in line.words])
    )
    bullet = group[0].words[0] if _is_item(group[0]) and _is_bullet(group[0]) else None
    for line in group:
        if words := [word for word in line.words if not word.struck and word is not bullet]:
            follows: Break = "hard"
            if paragraph.lines:
                before = paragraph.lines[-1].text
                follows = "word" if before.endswith("-") and before[-2:-1].isalnum() else "soft"
            paragraph.lines.append(to_line(line.part(words), follows, page.scanned))
    text = paragraph.text
    large = group[0].height > (SCAN_SIZE_CHANGE if page.scanned else SIZE_CHANGE) * body_size
    stands_out = large or all(line.bold for line in group)
    if bullet:
        paragraph.kind, paragraph.marker = "item", bullet.text
    elif stands_out and len(text) <= LONGEST_HEADING and not text.endswith("."):
        paragraph.kind = "heading"
    elif _is_item(group[0]):
        paragraph.kind = "item"
    return paragraph
