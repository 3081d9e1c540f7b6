"""The paragraphs and tables of a Word document."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from runcard.ingest.budget import Budget, check_span
from runcard.ingest.document import Notice, Paragraph, Place, Table
from runcard.ingest.flow.counters import counter_text, to_int
from runcard.ingest.flow.nested import Frame, arrange
from runcard.ingest.flow.notices import hidden, not_read
from runcard.ingest.flow.runs import Run, Style, to_paragraphs
from runcard.ingest.package import Element, attribute, child, children, is_on, name_of, value
from runcard.ingest.word.numbering import Numbering
from runcard.ingest.word.styles import Styles

LARGE_PICTURE = 3_600_000 * 2_300_000
"""Square EMUs: about 4 by 2.5 inches, from which a picture could hold a table."""

_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_WRAPPERS = ("sdt", "sdtContent", "customXml", "ins", "moveTo", "del", "moveFrom")
_NOT_TEXT = ("pPr", "rPr", "sdtPr", "sdtEndPr", "instrText", "delInstrText", "rt")


@dataclass(slots=True)
class _Inline:
    """What one paragraph holds."""

    runs: list[Run] = field(default_factory=list)
    boxes: list[Paragraph | Table] = field(default_factory=list)
    deleted: bool = False


class Body:
    def __init__(self, styles: Styles, numbering: Numbering, budget: Budget) -> None:
        self._styles = styles
        self._numbering = numbering
        self._budget = budget
        self._note_marks: dict[str, dict[str, str]] = {"footnote": {}, "endnote": {}}
        self._own_mark = ""
        self.notices: list[Notice] = []

    def blocks(self, elements: Iterable[Element]) -> list[Paragraph | Table]:
        blocks: list[Paragraph | Table] = []
        inline = _Inline()
        for element in _unwrapped(elements):
            name = name_of(element)
            if name == "p":
                self._collect(element, self._styles.named(value(element, "pPr", "pStyle")), inline)
                # Where the paragraph's end is deleted, its text runs on into the next.
                if child(element, "pPr", "rPr", "del") is None or not _is_before_paragraph(element):
                    blocks += [*self._paragraphs(element, inline.runs), *inline.boxes]
                    inline = _Inline()
            elif name == "tbl":
                blocks += self._table(element)
            elif name == "altChunk":
                self.notices.append(not_read("A file merged into the document", Place(), could_change_units=True))
        return blocks

    def notes(self, part: Element, kind: str) -> list[Paragraph | Table]:
        """The footnotes or endnotes that the text refers to, each starting with its mark."""
        blocks = []
        for note in children(part, kind):
            self._own_mark = self._note_marks[kind].get(attribute(note, "id"), "")
            if self._own_mark:
                blocks += self.blocks(note)
        return blocks

    def _paragraphs(self, element: Element, runs: list[Run]) -> list[Paragraph]:
        if unseen := "".join(text for text, style in runs if style.hidden and not style.struck).strip():
            self.notices.append(hidden("Some text", unseen, Place()))
        paragraphs = to_paragraphs([run for run in runs if not run[1].hidden])
        self._budget.add_passages(len(paragraphs))
        level = to_int(self._styles.setting(element, "numPr", "ilvl"), 0)
        marker = self._numbering.next_marker(self._styles.setting(element, "numPr", "numId"), level)
        if not paragraphs:
            return []
        rank = self._styles.heading_rank(element)
        for paragraph in paragraphs:
            if self._styles.is_contents_entry(element):
                paragraph.kind = "furniture"
            elif rank:
                paragraph.kind, paragraph.depth = "heading", rank
            elif marker == "•" or (marker and paragraph.kind != "heading"):
                paragraph.kind, paragraph.depth = "item", level + 1
        first = paragraphs[0]
        if first.lines and any(word.strip("IVXLCivxlc") for word in re.findall(r"[^\W\d]{2,}", marker)):
            # A marker with words in it, such as "Note 3" or "2nd", is part of what the line says.
            first.lines[0] = first.lines[0]._replace(text=f"{marker} {first.lines[0].text}")
        else:
            first.marker = marker
        return paragraphs

    def _collect(self, parent: Element, style: Style, inline: _Inline) -> None:
        for element in parent:
            name = name_of(element)
            if name in ("t", "delText"):
                inline.runs.append(((element.text or "").replace("\n", " "), style))
            elif name == "r":
                own = self._styles.of_run(element, style)
                self._collect(element, replace(own, struck=True) if inline.deleted else own, inline)
            elif name in _CHARACTERS:
                inline.runs.append((_CHARACTERS[name], style))
            elif name in ("del", "moveFrom"):
                outer, inline.deleted = inline.deleted, True
                self._collect(element, style, inline)
                inline.deleted = outer
            elif name in ("drawing", "pict", "object"):
                if not inline.deleted:
                    self._drawing(element, inline)
            elif name == "AlternateContent":  # The same thing, once for each version of Word.
                if len(element):
                    self._collect(element[0], style, inline)
            elif run := self._generated(element, name, style):
                inline.runs.append(run)
            elif name not in _NOT_TEXT and not is_on(child(element, "sdtPr", "showingPlcHdr")):
                self._collect(element, style, inline)

    def _generated(self, element: Element, name: str, style: Style) -> Run | None:
        """Text that Word draws from settings: a symbol, a note's mark, or the state of a form field."""
        if name == "sym" and re.fullmatch(r"[0-9A-Ca-cEFef]?[0-9A-Fa-f]{2,3}", code := attribute(element, "char")):
            return chr(int(code, 16)), replace(style, font=attribute(element, "font"))
        if name in ("footnoteReference", "endnoteReference"):
            kind = name.removesuffix("Reference")
            marks = self._note_marks[kind]
            mark = counter_text(len(marks) + 1, "decimal" if kind == "footnote" else "lowerRoman")
            mark = marks.setdefault(attribute(element, "id"), mark)
            return "" if attribute(element, "customMarkFollows") else f"[^{mark}]", replace(style, raised=False)
        if name in ("footnoteRef", "endnoteRef"):
            return f"[^{self._own_mark}] ", replace(style, raised=False)
        if name == "checkBox":
            state = child(element, "checked")
            return "☒" if is_on(state if state is not None else child(element, "default")) else "☐", style
        if name == "ddList":
            entries = children(element, "listEntry")[to_int(value(element, "result"), 0) :]
            return attribute(entries[0], "val") if entries else "", style
        return None

    def _drawing(self, element: Element, inline: _Inline) -> None:
        boxes = list(_outermost(element, "txbxContent"))
        for box in boxes:
            inline.boxes += self.blocks(box)
        size = next(element.iter("{*}extent"), None)
        area = to_int(attribute(size, "cx"), 0) * to_int(attribute(size, "cy"), 0)
        if name_of(element) == "object":
            program = attribute(child(element, "OLEObject"), "ProgID")
            is_document = program.startswith(("Excel", "Word", "Acro"))
            self.notices.append(not_read("An embedded file", Place(), could_change_units=is_document))
        elif not boxes and area >= LARGE_PICTURE:
            self.notices.append(not_read("A large picture", Place(), could_change_units=False))

    def _table(self, table: Element) -> list[Paragraph | Table]:
        frames: list[Frame] = []
        above: dict[int, Frame] = {}
        rows = [row for row in _unwrapped(table) if name_of(row) == "tr"]
        for number, row in enumerate(rows):
            col = check_span(to_int(value(row, "trPr", "gridBefore"), 0))
            for cell in (cell for cell in _unwrapped(row) if name_of(cell) == "tc"):
                across = check_span(max(1, to_int(value(cell, "tcPr", "gridSpan"), 1)))
                blocks = self.blocks(cell)
                if child(row, "trPr", "del") is not None or child(cell, "tcPr", "cellDel") is not None:
                    blocks = _deleted(blocks)
                owner = above.get(col)
                if _goes_on(cell, "vMerge") and owner and owner.row + owner.rowspan == number:
                    owner.rowspan = check_span(owner.rowspan + 1)
                elif _goes_on(cell, "hMerge") and frames and frames[-1].row == number:
                    frames[-1].colspan = check_span(frames[-1].colspan + across)
                else:
                    pictured = next(cell.iter("{*}blip", "{*}imagedata"), None) is not None
                    above[col] = Frame(number, col, 1, across, blocks, pictured)
                    frames.append(above[col])
                col += across
        return arrange(frames, self._budget, self.notices)


def _unwrapped(elements: Iterable[Element]) -> Iterator[Element]:
    for element in elements:
        if name_of(element) not in _WRAPPERS:
            yield element
        elif not is_on(child(element, "sdtPr", "showingPlcHdr")) or child(element, "sdtContent", "p") is None:
            yield from _unwrapped(element)


def _outermost(parent: Element, name: str) -> Iterator[Element]:
    for element in parent:
        if name_of(element) == name:
            yield element
        elif name_of(element) != "Fallback":
            yield from _outermost(element, name)


def _is_before_paragraph(element: Element) -> bool:
    following = element.getnext()
    return following is not None and name_of(following) == "p" and child(element, "pPr", "sectPr") is None


def _goes_on(cell: Element, merge: str) -> bool:
    element = child(cell, "tcPr", merge)
    return element is not None and attribute(element, "val") != "restart"


def _deleted(blocks: list[Paragraph | Table]) -> list[Paragraph | Table]:
    passages = (passage for block in blocks for passage in (block.cells if isinstance(block, Table) else [block]))
    return [Paragraph(lines=[], struck=" ".join(f"{passage.struck} {passage.text}".split())) for passage in passages]
