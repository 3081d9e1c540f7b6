"""Lines of text as headings, list items and paragraphs."""

import re

from runcard.ingest.budget import Budget
from runcard.ingest.document import Paragraph, Place
from runcard.ingest.flow.markup import to_runs
from runcard.ingest.flow.runs import LONGEST_HEADING, to_paragraphs
from runcard.ingest.flow.wording import (
    BULLETS,
    MARKER,
    NUMBER_WORDS,
    NUMBERING,
    has_marker,
    is_unfinished,
    starts_lower,
)

WRAP_WIDTHS = range(40, 133)
RAGGED_EDGE = 12
SHORTEST_WRAPPED = 30

_HEADING = re.compile(r"(#{1,6}) +(?!of )(\S.*)")
_RULE = re.compile(r"(?:[-=_~*─═━—] ?){3,}")
_BULLET = re.compile(rf"(?:([-+*–—])\s+|([{BULLETS}])\s*)(?=\S)")
_NUMBERED = re.compile(rf"{NUMBERING}\s+\S")
_HANGING = re.compile(rf"\s*{MARKER}\s+")
_COUNTED = re.compile(rf"(?:{NUMBER_WORDS}|an?)\b")
_NOT_PROSE = re.compile(r"[\t|]|   (?<=\S   )|[-=_]{4}")
_LABELLED = re.compile(r"[^,.:=]{1,45}[:=] +(?=\S)")
_LABEL = re.compile(r"[^,.:=]{1,45}?(=|:(?!\d)| [-–—] )")


class Prose:
    """Reads the stretches of a text that lie between its grids."""

    def __init__(self, lines: list[str], budget: Budget) -> None:
        self._lines = lines
        self._budget = budget
        self._width = _wrap_width(lines)
        self._indents: list[int] = []

    def paragraphs(self, start: int, end: int) -> list[Paragraph]:
        found: list[Paragraph] = []
        index = start
        while index < end:
            text = self._lines[index].strip()
            last = index
            if text and not _RULE.fullmatch(text):
                while last + 1 < end and self._wraps(index, last):
                    last += 1
                read = self._read(index, last, end)
                self._budget.add_passages(len(read))
                found += read
            index = last + 1
        return found

    def _read(self, first: int, last: int, end: int) -> list[Paragraph]:
        texts = [line.strip() for line in self._lines[first : last + 1]]
        rank = self._underline_rank(first) if first == last < end - 1 else 0
        marker = ""
        if heading := _HEADING.fullmatch(texts[0]):
            rank, texts[0] = len(heading[1]), heading[2].removesuffix(f" {heading[1]}")
        elif (bullet := _BULLET.match(texts[0])) and not self._is_note_mark(first, last):
            marker, texts[0] = bullet[0].strip(), texts[0][bullet.end() :]
        found = to_paragraphs(to_runs("\n".join(texts)))
        if not found:
            return []
        found = [_joined(found)] if last > first else found
        for paragraph in found:
            paragraph.place = Place(line=first + 1)
        if rank:
            found[0].kind, found[0].depth = "heading", rank
        elif marker or (_NUMBERED.match(texts[0]) and found[0].kind != "heading"):
            found[0].kind, found[0].marker, found[0].depth = "item", marker, self._depth(first)
        else:
            self._indents.clear()
        return found

    def _underline_rank(self, index: int) -> int:
        text, below = self._lines[index].strip(), self._lines[index + 1].strip()
        if not _RULE.fullmatch(below) or len(text) > LONGEST_HEADING or _BULLET.match(text):
            return 0
        # A long rule under the last line of a section divides, and does not underline.
        opens = index == 0 or not (above := self._lines[index - 1].strip()) or _RULE.fullmatch(above)
        return (1 if below[0] in "=═" else 2) if opens or abs(len(below) - len(text)) <= 2 else 0

    def _is_note_mark(self, first: int, last: int) -> bool:
        """One line with "*" or "+" before it is a footnote or an addition. Several are a list."""
        sign = self._lines[first].lstrip()[0]
        if sign not in "*+":
            return False
        near = [*self._lines[max(0, first - 2) : first], *self._lines[last + 1 : last + 3]]
        return not any(line.lstrip().startswith((f"{sign} ", f"{sign}\t")) for line in near)

    def _depth(self, index: int) -> int:
        indent = _indent(self._lines[index])
        while self._indents and self._indents[-1] >= indent:
            self._indents.pop()
        self._indents.append(indent)
        return len(self._indents)

    def _wraps(self, first: int, last: int) -> bool:
        """Whether the line after `last` plainly goes on with the paragraph that starts at `first`."""
        opening, before, line = self._lines[first], self._lines[last].rstrip(), self._lines[last + 1]
        text = line.strip()
        if not text or _RULE.fullmatch(text) or text[0] in "#*[" or _HEADING.match(opening.strip()):
            return False
        full = bool(self._width) and len(before) <= self._width < len(before) + 1 + len(text.split()[0])
        if has_marker(text):  # The count in "three / (3) engines" is no list number.
            return bool(re.match(r"\(\d+\) [a-z]", text)) and full and before[-1].isalpha() and not has_marker(opening)
        if _LABEL.match(text) and not (starts_lower(text) and not opening.islower()):
            return False
        label = _LABELLED.match(opening.expandtabs())
        if is_unfinished(before) or (label and len(line.expandtabs().rstrip()) - len(text) == label.end()):
            return True
        if before[-1] in ".:;!?" or len(before) < SHORTEST_WRAPPED:
            return full and before[-1] != ":" and starts_lower(text)
        hanging = _HANGING.match(opening)
        return (
            full
            or (starts_lower(text) and not opening.islower() and ("," in before or not _COUNTED.match(text)))
            or (hanging is not None and _indent(line) == len(hanging[0].expandtabs(4)))
            or ("," in before and "," in text and self._between_labels(first, last + 2))
        )

    def _between_labels(self, above: int, below: int) -> bool:
        signs = [_LABEL.match(line) for line in (self._lines[above], *self._lines[below : below + 1])]
        return len(signs) == 2 and signs[0] is not None and signs[1] is not None and signs[0][1] == signs[1][1]


def _indent(line: str) -> int:
    return len(line[: len(line) - len(line.lstrip())].expandtabs(4))


def _wrap_width(lines: list[str]) -> int:
    """The width at which the text was wrapped, or 0 if it was not."""
    prose = [line.rstrip() for line in lines if line and not _NOT_PROSE.search(line)]
    width = max(map(len, prose), default=0)
    full = [index for index, line in enumerate(prose[:-1]) if len(line) > width - RAGGED_EDGE]
    cut = sum(is_unfinished(prose[i]) or (starts_lower(prose[i + 1].strip()) and not prose[i].islower()) for i in full)
    return width if width in WRAP_WIDTHS and cut >= max(2, len(full) / 4) else 0


def _joined(pieces: list[Paragraph]) -> Paragraph:
    lines = [line for piece in pieces for line in piece.lines]
    for index in range(1, len(lines)):
        hyphenated = re.search(r"[^\W\d]-$", lines[index - 1].text[-2:])
        lines[index] = lines[index]._replace(follows="word" if hyphenated else "soft")
    return Paragraph(lines=lines, struck=" ".join(piece.struck for piece in pieces if piece.struck))
