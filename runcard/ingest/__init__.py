"""From a file's bytes to a Document. Each format's reader is imported only when it is needed."""

from collections.abc import Callable
from hashlib import sha256
from importlib import import_module
from pathlib import Path

from runcard.errors import RuncardError
from runcard.files import STANDARD_INPUT, read_bytes
from runcard.ingest.budget import check_length
from runcard.ingest.document import Content, Document, Paragraph, Place, Table
from runcard.ingest.formats import detect
from runcard.ingest.options import ReadOptions

__all__ = ["read", "read_data"]

_READERS = {
    "text": ("text", "read_text"),
    "markdown": ("text", "read_text"),
    "csv": ("text.sheet", "read_csv"),
    "html": ("html", "read_html"),
    "mht": ("html.archive", "read_archive"),
    "docx": ("word", "read_docx"),
    "xlsx": ("workbook", "read_xlsx"),
    "xls": ("workbook", "read_xls"),
    "ods": ("workbook", "read_ods"),
    "pdf": ("pdf", "read_pdf"),
    "image": ("scan", "read_image"),
}


def read(path: Path, options: ReadOptions | None = None) -> Document:
    """Read a file, or standard input for "-". Raises RuncardError if it is unusable."""
    return read_data(read_bytes(path), path.name, options)


def read_data(data: bytes, name: str, options: ReadOptions | None = None) -> Document:
    """Read a file's content. The content decides the format; `name` only settles what kind of text it is."""
    name = "standard input" if name == STANDARD_INPUT else name
    try:
        kind = detect(data, name)
        module, function = _READERS[kind]
        reader: Callable[[bytes, ReadOptions], Content] = getattr(import_module(f"{__name__}.{module}"), function)
        content = reader(data, options or ReadOptions())
        if not content.blocks:
            raise RuncardError(" ".join(["there is no text in the file.", *(n.message for n in content.notices[:1])]))
        _number(content.blocks)
    except RuncardError as error:
        raise RuncardError(f"{name}: {error}") from error
    return Document(name, kind, sha256(data).hexdigest(), content.blocks, content.notices, content.scanned_pages)


def _number(blocks: list[Paragraph | Table]) -> None:
    """Complete each place. A sheet's reader has already given its own rows and columns."""
    tables = paragraphs = 0
    for block in blocks:
        if isinstance(block, Table):
            tables += 1
            for cell in block.cells:
                check_length(len(cell.text))
                page, line, sheet, _, row, col, paragraph, box = cell.place
                cell.place = Place(page, line, sheet, tables, row or cell.row + 1, col or cell.col + 1, paragraph, box)
        else:
            paragraphs += 1
            check_length(len(block.text))
            block.place = block.place._replace(paragraph=paragraphs)
