"""Collect runs of styled text, and turn them into lines and paragraphs."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import groupby

from runcard.ingest.budget import Budget, check_length
from runcard.ingest.document import Line, Paragraph, Passage
from runcard.ingest.flow.characters import clean, in_font, join_ordinals, spell_raised, with_raised
from runcard.patterns import compiled

LONGEST_HEADING = 100
DARKEST_COLOR = 0x50
"""Text with no channel brighter than this looks black."""

_WIDE_GAP = compiled(r"\t|\S {2,}\S")
_COUNT_FIRST = compiled(r"\(?\d{1,2}\)?\s")


@dataclass(frozen=True, slots=True)
class Style:
    bold: bool = False
    underlined: bool = False
    struck: bool = False
    raised: bool = False
    hidden: bool = False
    color: str | None = None
    font: str = ""


PLAIN = Style()
Run = tuple[str, Style]


@dataclass(slots=True, kw_only=True, eq=False)
class Spaced(Paragraph):
    """A paragraph with tabs or wide gaps, which may be a row of a grid that was typed by hand."""

    typed: str


def ink(rgb: str) -> str | None:
    """A line's colour from six hex digits, or eight with alpha first."""
    digits = rgb[-6:].lower()
    if not re.fullmatch(r"[0-9a-f]{6}", digits) or max(bytes.fromhex(digits)) <= DARKEST_COLOR:
        return None
    return f"#{digits}"


def to_passage(runs: list[Run]) -> Passage:
    """The lines that "\\n" in the runs divides."""
    rows = _rows(runs)
    return Passage(lines=[line for row in rows if (line := _line(row)).text], struck=" ".join(_struck(rows)))


def to_paragraphs(runs: list[Run]) -> list[Paragraph]:
    """A paragraph for each line. A short one that is all bold or underlined is a heading."""
    paragraphs = []
    for row in _rows(runs):
        line, struck = _line(row), " ".join(_struck([row]))
        if not line.text and not struck:
            continue
        paragraph = Paragraph(lines=[line] if line.text else [], struck=struck)
        if _WIDE_GAP.search(_text(row)):
            paragraph = Spaced(lines=paragraph.lines, struck=struck, typed=_text(row, mark_struck=True))
        stands_out = all(style.bold or style.underlined for text, style in row if text.strip(" \t:"))
        if stands_out and 0 < len(line.text) <= LONGEST_HEADING and not line.text.endswith("."):
            paragraph.kind = "text" if _COUNT_FIRST.match(line.text) else "heading"
        paragraphs.append(paragraph)
    return paragraphs


def _rows(runs: list[Run]) -> list[list[Run]]:
    Budget().add_passages(sum(text.count("\n") for text, _ in runs))
    rows: list[list[Run]] = [[]]
    for style, same in groupby(runs, key=lambda run: run[1]):
        first, *rest = clean(in_font("".join(text for text, _ in same), style.font)).split("\n")
        rows[-1].append((first, style))
        rows += ([(text, style)] for text in rest)
    return rows


def _text(row: list[Run], *, mark_struck: bool = False) -> str:
    check_length(sum(len(text) for text, _ in row))
    written = ""
    for (struck, raised), same in groupby(row, key=lambda run: (run[1].struck, run[1].raised)):
        text = "".join(text for text, _ in same)
        if struck and mark_struck:
            written += re.sub(r"\S+", r"<s>\g<0></s>", text)
        elif struck:
            written += " " * (" " in text)
        elif raised and text.strip():
            written = with_raised(written, text)
        else:
            written += text
    return spell_raised(written)


def _line(row: list[Run]) -> Line:
    text = join_ordinals(" ".join(_text(row).split()))
    shown = [(len(part.strip()), style) for part, style in row if part.strip() and not style.struck]
    if all(style is PLAIN for _, style in shown):
        return Line(text)
    colors: Counter[str | None] = Counter()
    for length, style in shown:
        colors[style.color] += length
    return Line(text, bold=all(style.bold or style.raised for _, style in shown), color=colors.most_common(1)[0][0])


def _struck(rows: list[list[Run]]) -> list[str]:
    stretches = (same for row in rows for struck, same in groupby(row, key=lambda run: run[1].struck) if struck)
    return [word for same in stretches for word in "".join(text for text, _ in same).split()]
