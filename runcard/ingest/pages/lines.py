"""Words as printed lines, and how each line follows the one before."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from operator import attrgetter

from runcard.ingest.document import Break, Line
from runcard.ingest.flow.characters import spell_raised
from runcard.ingest.pages.geometry import Rect, Word
from runcard.patterns import compiled

# Distances are in ems.
SPACE = 0.3
FIT_MARGIN = 0.25
SUPERSCRIPT_SIZE = 0.88
SUPERSCRIPT_RISE = 0.22
SINGLE_SPACING = 1.3
EXTRA_LEADING = 0.17
WIDEST_LETTER = 1.2
LARGE_TYPE = 2.3

LONGEST_MARK = 7
LONGEST_WORD = 14

_ORDINAL_ENDING = compiled(r"(st|nd|rd|th)\W*", re.IGNORECASE)
_SHORT_WORD = compiled(r"a|an|and|as|at|by|for|from|if|in|of|on|only|or|per|the|to|via|with", re.IGNORECASE)
_LETTERS = compiled(r"[^\W\d_]+")
_LEFT = attrgetter("left")
CAPTION = compiled(r"(?:table|exhibit|figure|fig\.|chart)\s+[A-Z]{0,3}[-.]?\s?\d", re.IGNORECASE)
BULLET = frozenset("•◦▪▫■□●○‣⁃∙·►➢➤❖◆✓")
MARKER = compiled(
    rf"[{''.join(sorted(BULLET))}*–—-]"
    r"|\(?(?:\d{1,2}|[A-Za-z]|[ivx]{2,4}|[IVX]{2,4})[.)]\.?|\d{1,2}(?:\.\d{1,2})+\.?"
)
"""A bullet, or the number of an item."""


@dataclass(slots=True)
class TextLine(Rect):
    """Words on one baseline, from left to right. Top and bottom are those of its full-size text."""

    words: list[Word]

    @property
    def text(self) -> str:
        return " ".join([word.text for word in self.words])

    @property
    def bold(self) -> bool:
        plain = [word.text for word in self.words if not word.bold]
        return len(plain) < len(self.words) and not any(map(str.isalnum, "".join(plain)))

    def part(self, words: list[Word]) -> "TextLine":
        return TextLine(words[0].left, self.top, max([word.right for word in words]), self.bottom, words)

    def phrases(self, gap: float) -> list["TextLine"]:
        """The line cut at each space wider than `gap` ems."""
        widest = gap * self.height
        groups = [[self.words[0]]]
        for before, word in pairwise(self.words):
            if word.left - before.right > widest:
                groups.append([])
            groups[-1].append(word)
        return [self] if len(groups) == 1 else [self.part(group) for group in groups]


def group_lines(words: list[Word]) -> list[TextLine]:
    if len(words) == 1:
        (word,) = words
        return [TextLine(word.left, word.top, word.right, word.bottom, [word])]
    lines: list[TextLine] = []
    line = None
    for word in sorted(words, key=lambda word: word.top + word.bottom):
        top, bottom = word.top, word.bottom
        if line and (bottom == line.bottom or _shares_line(top, bottom, line)):
            line.words.append(word)
            if bottom - top > line.bottom - line.top and len(word.text) + (len(line.words) < 3) > 1:
                line.top, line.bottom = top, bottom
        else:
            line = TextLine(0, top, 0, bottom, [word])
            lines.append(line)
    for line in lines:
        line.words.sort(key=_LEFT)
        line.left, line.right = line.words[0].left, max([word.right for word in line.words])
    return lines


def _shares_line(top: float, bottom: float, line: Rect) -> bool:
    """Very large type may stand beside several lines, and joins only one that is on its baseline."""
    small, large = sorted((bottom - top, line.bottom - line.top))
    if large > LARGE_TYPE * small:
        return abs(bottom - line.bottom) < large / 4
    return min(bottom, line.bottom) - max(top, line.top) > small / 2


def upright(word: Word) -> Word:
    """A turned word as it stands once the page is turned to read it."""
    left, top, right, bottom = word.left, word.top, word.right, word.bottom
    for _ in range(word.turn):
        left, top, right, bottom = -bottom, left, -top, right
    return replace(word, left=left, top=top, right=right, bottom=bottom, turn=0)


def to_line(line: TextLine, follows: Break, scanned: bool) -> Line:
    """The line's text and style. A scan's word boxes are too rough to show what is raised."""
    if len(line.words) == 1 and (word := line.words[0]).bottom == line.bottom:
        return Line(spell_raised(word.text), follows, word.bold, word.color, word.confidence)
    size = line.height
    text = ""
    in_mark = False
    high = [
        word
        for word in line.words
        if word.bottom < line.bottom - SUPERSCRIPT_RISE * size and word.bottom - word.top < SUPERSCRIPT_SIZE * size
    ]
    # Small words that are centred beside large ones are no marks.
    marks = set() if scanned or not high or any(len(word.text) > LONGEST_MARK for word in high) else set(map(id, high))
    for word in line.words:
        raised = id(word) in marks
        if raised and _ORDINAL_ENDING.fullmatch(word.text) and text:
            text += word.text
            raised = False
        elif raised and in_mark:
            text = f"{text[:-1]}{'' if word.attached else ' '}{word.text}]"
        elif raised:
            text += f"[^{word.text}]"
        else:
            text += word.text if word.attached or not text else " " + word.text
        in_mark = raised
    return Line(
        spell_raised(text), follows, line.bold, _main_color(line.words), min([word.confidence for word in line.words])
    )


def _main_color(words: list[Word]) -> str | None:
    letters: dict[str | None, int] = {}
    for word in words:
        letters[word.color] = letters.get(word.color, 0) + len(word.text)
    return max(letters, key=letters.__getitem__)


def leading(before: TextLine, line: TextLine) -> float:
    """The distance between two baselines, in ems."""
    return (line.bottom - before.bottom) / (max(before.height, line.height) or 1)


def would_fit(line: TextLine, room: float) -> bool:
    """Whether a line's first word would have gone into the `room` left on the line before."""
    right = line.words[0].right
    for word in line.words[1:]:
        if not word.attached:
            break
        right = word.right
    return right - line.left + (SPACE + FIT_MARGIN) * line.height < room


def breaks_word(before: TextLine, line: TextLine, room: float, vocabulary: set[str]) -> bool:
    """Whether a full line stops in the middle of a word. `vocabulary` has the page's words in lower case."""
    head, tail = before.words[-1].text, line.words[0].text
    if head.endswith("-") and head[-2:-1].isalnum():
        return tail[0].isalnum()
    letters = _LETTERS.match(tail)
    if len(before.words) > 1 or not head[-1].isalpha() or not letters:
        return False
    ending = letters.group()
    if (head + ending).lower() in vocabulary:
        return room < 2 * WIDEST_LETTER * line.height
    if room > WIDEST_LETTER * line.height:
        return False
    if _SHORT_WORD.fullmatch(ending):
        return False
    if head[-1].islower():
        return ending.islower() and (len(ending) <= 4 or len(head + ending) <= LONGEST_WORD)
    return ending.isupper() and len(ending) <= 2 and len(head) > 4 and not tail[len(ending) :].strip(",;)")
