"""runcard tables"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from runcard.cli.shared import OcrOption, PasswordOption, read_options, say
from runcard.errors import RuncardError
from runcard.files import STANDARD_INPUT, read_bytes, write_atomic
from runcard.ingest import read_data
from runcard.ingest.document import Cell, Document, Table

if TYPE_CHECKING:
    from PIL.Image import Image


def tables(
    source: Annotated[Path, typer.Argument(help='A document, or "-" for standard input.')],
    as_json: Annotated[bool, typer.Option("--json", help="Print the cells as JSON.")] = False,
    draw: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Save each page of a PDF or scan with its cells outlined.")
    ] = None,
    password: PasswordOption = None,
    ocr: OcrOption = "auto",
) -> None:
    """Print a document's tables as they were read, before any meaning is given to them."""
    data = read_bytes(source)
    name = "standard input" if str(source) == STANDARD_INPUT else source.name
    document = read_data(data, name, read_options(password, ocr))
    found = [block for block in document.blocks if isinstance(block, Table)]
    if draw:
        _draw(source, data, document, draw, password)
    if as_json:
        print(json.dumps({"tables": [{"cells": [_record(cell) for cell in table.cells]} for table in found]}))
    else:
        print("\n\n".join(_listing(table, number) for number, table in enumerate(found, 1)) or "No tables.")
    for notice in document.notices:
        say(notice.message)


def _record(cell: Cell) -> dict[str, int | str | None]:
    position = {"row": cell.row, "col": cell.col, "rowspan": cell.rowspan, "colspan": cell.colspan}
    return {**position, "text": cell.text, "page": cell.place.page}


def _listing(table: Table, number: int) -> str:
    """A line for each cell, because run cards are wider than terminals."""
    pages = sorted({cell.place.page for cell in table.cells if cell.place.page})
    lines = [f"Table {number}" + (f", page {', '.join(map(str, pages))}" if pages else "")]
    for cell in table.cells:
        if cell.lines:
            where = f"row {_range(cell.row, cell.rowspan)}, column {_range(cell.col, cell.colspan)}"
            text = " / ".join(line.text for line in cell.lines)
            lines.append(f"  {where:<24} {''.join(char if char.isprintable() else ' ' for char in text)}")
    return "\n".join(lines)


def _range(start: int, span: int) -> str:
    return f"{start + 1}-{start + span}" if span > 1 else str(start + 1)


def _draw(source: Path, data: bytes, document: Document, folder: Path, password: str | None) -> None:
    if document.format != "pdf" and not document.scanned_pages:
        raise RuncardError(f"{document.name}: --draw needs a PDF or a scan, because other formats have no fixed pages.")
    from runcard.ingest.pdf.drawing import draw_tables
    from runcard.ingest.scan import upright

    found = [block for block in document.blocks if isinstance(block, Table)]
    for number, picture in enumerate(_pictures(data, document, password), 1):
        drawn = draw_tables(upright(picture) if number in document.scanned_pages else picture, number, found)
        target = folder / f"{Path(document.name).stem}-page-{number}.png"
        write_atomic(target, drawn, keep=[source])
        say(f"Wrote {target}")


def _pictures(data: bytes, document: Document, password: str | None) -> Iterator["Image"]:
    if document.format == "pdf":
        from runcard.ingest.pdf import open_pdf, render

        with open_pdf(data, password) as pdf:
            yield from (render(pdf, index)[0] for index in range(len(pdf)))
    else:
        from runcard.ingest.scan.files import pictures

        yield from (picture.image for picture in pictures(data))
