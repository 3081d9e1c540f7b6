"""Read a workbook. Calamine gives the values, and a module for each format adds how the cells look."""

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
        found = list(looks(data))
    return _read(data, iter(found))


def _read(data: bytes, looks: Iterator[Look]) -> Content:
    # Calamine fills a sheet's whole rectangle, so every sheet is measured before it opens the file.
    measured = Budget()
    sheets = []
    for look in looks:
        measured.add_grid(look.rows, look.columns)
        measured.add_passages(look.filled)
        measured.add_text(look.characters)
        sheets.append(look)
    with _library_errors():
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    content = Content([])
    budget = Budget()
    titled = sum(look.filled > 0 and not look.hidden for look in sheets) > 1
    for look in sheets:
        with _library_errors():
            values = workbook.get_sheet_by_name(look.name).to_python(skip_empty_area=False) if look.filled else []
        read_sheet(look, values, budget, content, titled=titled)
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
