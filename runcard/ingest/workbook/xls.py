"""The values and look of the cells in an Excel 97-2003 workbook."""

import io
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from runcard.errors import RuncardError
from runcard.ingest.flow.runs import Style, ink
from runcard.ingest.package import DAMAGED
from runcard.ingest.workbook.sheet import Look

SUPERSCRIPT = 1
BOLD_WEIGHT = 700
LAST_DAY = 2_950_000
"""Excel's count of days, near the end of its calendar."""


def looks(data: bytes) -> Iterator[Look]:
    _check_chains(CompDoc(data, logfile=io.StringIO()))
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    fonts = [_style(book, font) for font in book.font_list]
    for index in range(book.nsheets):
        yield _look(book, book.sheet_by_index(index), fonts)
        book.unload_sheet(index)


def _check_chains(container: Any) -> None:
    """A damaged file can link a small stream's sectors in a ring, which xlrd would follow until memory ran out."""
    seen = set()
    for entry in container.dirlist:
        is_small = entry.name.lower() in ("workbook", "book") and entry.tot_size < container.min_size_std_stream
        sector = entry.first_SID if is_small else -1
        while sector >= 0:
            if sector in seen:
                raise RuncardError(DAMAGED)
            seen.add(sector)
            sector = container.SSAT[sector]


def _value(book: Any, kind: int, stored: Any) -> object:
    if kind == xlrd.XL_CELL_DATE and 0 <= stored < LAST_DAY:
        moment = xlrd.xldate_as_datetime(stored, book.datemode)
        return moment if stored >= 1 else moment.time()
    return bool(stored) if kind == xlrd.XL_CELL_BOOLEAN else stored


def _style(book: Any, font: Any) -> Style:
    color = bytes(book.colour_map.get(font.colour_index) or (0, 0, 0)).hex()
    raised = font.escapement == SUPERSCRIPT
    return Style(
        font.weight >= BOLD_WEIGHT, struck=bool(font.struck_out), raised=raised, color=ink(color), font=font.name
    )


def _look(book: Any, sheet: Any, fonts: list[Style]) -> Look:
    look = Look(sheet.name, hidden=bool(sheet.visibility))
    look.hidden_rows = {row for row, info in sheet.rowinfo_map.items() if info.hidden}
    look.hidden_columns = {col for col, info in sheet.colinfo_map.items() if info.hidden}
    look.merges = {(top, left): (bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells}
    look.comments = {position: note.text for position, note in sheet.cell_note_map.items()}
    for row in range(sheet.nrows):
        for col, stored in enumerate(sheet.row_values(row)):
            if stored == "":
                continue
            look.count((row, col), len(str(stored)))
            cell_format = book.xf_list[sheet.cell_xf_index(row, col)]
            look.styles[row, col] = style = fonts[cell_format.font_index]
            if number_format := book.format_map.get(cell_format.format_key):
                look.number_formats[row, col] = number_format.format_str or ""
            if sheet.cell_type(row, col) == xlrd.XL_CELL_ERROR:
                look.faults[row, col] = "shows an error. Mend it and save the workbook again."
                continue
            look.values[row, col] = _value(book, sheet.cell_type(row, col), stored)
            if changes := sheet.rich_text_runlist_map.get((row, col)):
                starts = [(0, style), *((offset, fonts[font]) for offset, font in changes), (len(stored), style)]
                look.runs[row, col] = [(stored[start:end], own) for (start, own), (end, _) in pairwise(starts)]
    return look
