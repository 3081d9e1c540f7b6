"""How the cells of an .xlsx workbook look."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from runcard.errors import RuncardError
from runcard.ingest.flow.characters import clean
from runcard.ingest.flow.counters import to_int
from runcard.ingest.flow.runs import PLAIN, Run, Style, ink, to_paragraphs
from runcard.ingest.package import DAMAGED, Element, Package, attribute, child, children, is_on, plain_text, value
from runcard.ingest.workbook.sheet import Look, Position

LAST_COLUMN = 16_384

# Formatting a whole column or sheet leaves millions of these.
_EMPTY = re.compile(rb'<c r="\w+"(?: [st]="\w+")*/>|<row r="\d+"[^<>]*/>')
_REFERENCE = re.compile(r"\$?([A-Z]{1,3})\$?(\d{1,7})")
_HEADER_CODE = re.compile(r'&(?:"[^"]*"|K\w{6}|\d+|[^&])')
_PALETTE = dict(enumerate(("ff0000", "00ff00", "0000ff", "ffff00", "ff00ff", "00ffff", "800000", "008000"), 10))
_TRUE = ("1", "true")


@dataclass(frozen=True, slots=True)
class _Book:
    strings: list[Element]
    lengths: list[int]
    formats: list[tuple[Style, str]]


def looks(package: Package) -> Iterator[Look]:
    main = package.main_part()
    strings = [item for part in package.linked(main, "sharedStrings") for item in children(part, "si")]
    formats = [found for part in package.linked(main, "styles") for found in _formats(part)]
    book = _Book(strings, [len(plain_text(item)) for item in strings], formats)
    links = package.links(main)
    for sheet in children(child(package.xml(main), "sheets"), "sheet"):
        link = links.get(attribute(sheet, "id"))
        if link is None or link.kind != "worksheet":
            continue
        look = Look(sheet.get("name", ""), hidden=sheet.get("state", "visible") != "visible")
        root = package.xml(link.part, without=_EMPTY)
        _read_cells(root, book, look)
        _read_layout(root, look)
        for comments in package.linked(link.part, "comments"):
            look.comments |= {_position(c.get("ref", "")): plain_text(c) for c in comments.iter("{*}comment")}
        for drawing in package.linked(link.part, "drawing"):
            look.boxes += to_paragraphs([run for box in drawing.iter("{*}txBody") for run in _box_runs(box)])
        yield look


def _formats(styles: Element) -> list[tuple[Style, str]]:
    fonts = dict(enumerate(map(_font, children(child(styles, "fonts"), "font"))))
    codes = {code.get("numFmtId"): code.get("formatCode", "") for code in children(child(styles, "numFmts"), "numFmt")}
    return [
        (fonts.get(to_int(found.get("fontId"), 0), PLAIN), codes.get(found.get("numFmtId"), ""))
        for found in children(child(styles, "cellXfs"), "xf")
    ]


def _font(font: Element) -> Style:
    color = child(font, "color")
    return Style(
        bold=is_on(child(font, "b")),
        struck=is_on(child(font, "strike")),
        raised=value(font, "vertAlign") == "superscript",
        color=ink(attribute(color, "rgb") or _PALETTE.get(to_int(attribute(color, "indexed"), 0), "")),
        font=value(font, "name") or value(font, "rFont"),
    )


def _read_cells(root: Element, book: _Book, look: Look) -> None:
    number = -1
    for row in children(child(root, "sheetData"), "row"):
        number, col = to_int(row.get("r"), number + 2) - 1, -1
        if row.get("hidden") in _TRUE or row.get("ht") == "0":
            look.hidden_rows.add(number)
        for cell in row:
            position = _position(reference) if (reference := cell.get("r")) else (number, col + 1)
            col = position[1]
            if len(cell):
                _read_cell(cell, position, book, look)


def _read_cell(cell: Element, position: Position, book: _Book, look: Look) -> None:
    kind, index = cell.get("t"), to_int(cell.get("s"), 0)
    style, number_format = book.formats[index] if index < len(book.formats) else (PLAIN, "")
    stored = cell.findtext("{*}v") or ""
    item, length = child(cell, "is") if kind == "inlineStr" else None, len(stored)
    if kind == "s" and stored:
        index = to_int(stored, len(book.strings))
        if index >= len(book.strings):
            raise RuncardError(DAMAGED)
        item, length = book.strings[index], book.lengths[index]
    elif kind == "e":
        look.faults[position] = f"shows {clean(stored[:20])}. Mend it and save the workbook again."
    elif not stored and kind != "str" and child(cell, "f") is not None:
        look.faults[position] = "has no saved result. Open the workbook in Excel and save it again."
    look.count(position, length)
    look.styles[position] = style
    if number_format:
        look.number_formats[position] = number_format
    if runs := children(item, "r"):
        fonts = (style if (font := child(run, "rPr")) is None else _font(font) for run in runs)
        texts = (plain_text(run).replace("_x000D_", "") for run in runs)
        look.runs[position] = [(item.findtext("{*}t") or "" if item is not None else "", style)]
        look.runs[position] += zip(texts, fonts, strict=True)


def _read_layout(root: Element, look: Look) -> None:
    for columns in children(child(root, "cols"), "col")[:LAST_COLUMN]:
        if columns.get("hidden") in _TRUE or columns.get("width") == "0":
            last = min(to_int(columns.get("max"), 0), look.columns)
            look.hidden_columns.update(range(to_int(columns.get("min"), 1) - 1, last))
    for merge in children(child(root, "mergeCells"), "mergeCell"):
        first, _, last_cell = merge.get("ref", "").partition(":")
        look.merges[_position(first)] = _position(last_cell or first)
    header = root.findtext("{*}headerFooter/{*}oddHeader") or ""
    parts = (_HEADER_CODE.sub("", part).replace("&&", "&") for part in re.split(r"&[LCR]|\n", header))
    look.titles = [title for part in parts if (title := " ".join(clean(part).split()))]


def _box_runs(box: Element) -> Iterator[Run]:
    for paragraph in children(box, "p"):
        for run in paragraph.iterchildren("{*}r", "{*}br", "{*}fld"):
            properties = child(run, "rPr")
            style = Style(
                bold=attribute(properties, "b") in _TRUE,
                struck=attribute(properties, "strike", "noStrike") != "noStrike",
                raised=to_int(attribute(properties, "baseline"), 0) > 0,
            )
            yield "\n" if child(run, "t") is None else plain_text(run), style
        yield "\n", PLAIN


def _position(reference: str) -> Position:
    found = _REFERENCE.fullmatch(reference.upper())
    if not found or int(found[2]) == 0:
        raise RuncardError(DAMAGED)
    col = 0
    for letter in found[1]:
        col = col * 26 + ord(letter) - ord("A") + 1
    return int(found[2]) - 1, col - 1
