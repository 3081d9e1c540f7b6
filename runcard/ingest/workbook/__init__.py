"""Read a workbook. A module for each format finds how the cells look, and calamine or xlrd gives their values."""

import io
from collections.abc import Iterator
from contextlib import contextmanager

from python_calamine import CalamineWorkbook, PasswordError

from runcard.errors import RuncardError
from runcard.ingest.budget import Budget
from runcard.ingest.document import Content
from runcard.ingest.flow.notices import shortened
from runcard.ingest.options import ReadOptions
from runcard.ingest.package import DAMAGED, Package
from runcard.ingest.workbook.sheet import Look, read_sheet

PASSWORD = "the workbook is protected by a password. Open it and save a copy without one."


def read_xlsx(data: bytes, options: ReadOptions) -> Content:
    from runcard.ingest.workbook.xlsx import looks

    return _read(data, looks(Package(data)))


def read_ods(data: bytes, options: ReadOptions) -> Content:
    from runcard.ingest.workbook.ods import looks

    package = Package(data)
    if package.has("META-INF/manifest.xml") and b"encryption-data" in package.read("META-INF/manifest.xml"):
        raise RuncardError(PASSWORD)
    return _read(data, looks(package))


def read_xls(data: bytes, options: ReadOptions) -> Content:
    from runcard.ingest.workbook.xls import looks

    with _library_errors():
        sheets = _measured(looks(data))
    return _content(sheets)


def _read(data: bytes, looks: Iterator[Look]) -> Content:
    # Calamine fills a sheet's whole rectangle, so every sheet is measured before it opens the file.
    sheets = _measured(looks)
    with _library_errors():
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for look in sheets:
            rows = workbook.get_sheet_by_name(look.name).to_python(skip_empty_area=False) if look.filled else []
            for number, row in enumerate(rows):
                look.values.update(((number, col), found) for col, found in enumerate(row) if found != "")
    return _content(sheets)


def _measured(looks: Iterator[Look]) -> list[Look]:
    budget = Budget()
    sheets = []
    for look in looks:
        budget.add_grid(look.rows, look.columns)
        budget.add_passages(look.filled)
        budget.add_text(look.characters)
        sheets.append(look)
    return sheets


def _content(sheets: list[Look]) -> Content:
    content, budget = Content([]), Budget()
    titled = sum(look.filled > 0 and not look.hidden for look in sheets) > 1
    for look in sheets:
        read_sheet(look, budget, content, titled=titled)
    return Content(content.blocks, shortened(content.notices))


@contextmanager
def _library_errors() -> Iterator[None]:
    """A damaged file can raise anything in these libraries, and a Rust panic is not even an Exception."""
    try:
        yield
    except (RuncardError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        locked = isinstance(error, PasswordError) or "encrypted" in str(error)
        raise RuncardError(PASSWORD if locked else DAMAGED) from error
