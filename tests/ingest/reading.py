"""Short ways to read a document in a test, and to look at the result."""

import io
import zipfile
from string import digits

from runcard.ingest import read_data
from runcard.ingest.document import Cell, Document, Paragraph, Table


def read(content: str | bytes, name: str = "cards.txt") -> Document:
    return read_data(content.encode() if isinstance(content, str) else content, name)


def tables(document: Document) -> list[Table]:
    return [block for block in document.blocks if isinstance(block, Table)]


def paragraphs(document: Document) -> list[Paragraph]:
    return [block for block in document.blocks if isinstance(block, Paragraph)]


def texts(document: Document) -> list[str]:
    return [paragraph.text for paragraph in paragraphs(document)]


def grids(document: Document) -> list[list[str]]:
    """Each table's rows that have cells, as "a|b||d"."""
    found = []
    for table in tables(document):
        rows: dict[int, dict[int, str]] = {}
        for cell in table.cells:
            rows.setdefault(cell.row, {})[cell.col] = cell.text
        found.append(["|".join(row.get(col, "") for col in range(max(row) + 1)) for row in rows.values()])
    return found


def cell_at(document: Document, row: int, col: int) -> Cell:
    return next(cell for cell in tables(document)[0].cells if (cell.row, cell.col) == (row, col))


def spans(document: Document) -> dict[str, tuple[int, int]]:
    cells = (cell for table in tables(document) for cell in table.cells)
    return {cell.text: (cell.rowspan, cell.colspan) for cell in cells if cell.rowspan * cell.colspan > 1}


def doubts(document: Document) -> list[tuple[str, int | None]]:
    return [(notice.code, notice.place.line) for notice in document.notices if notice.could_change_units]


def zipped(parts: dict[str, str | bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def relationships(**parts: str) -> str:
    """A .rels part. Each keyword is both the id and the type of a link."""
    links = "".join(
        f'<Relationship Id="{kind}" Type="x/{kind.rstrip(digits)}" Target="{to}"/>' for kind, to in parts.items()
    )
    return f"<Relationships>{links}</Relationships>"


def docx(body: str, **parts: str) -> bytes:
    """A Word file from the XML of its body and of other parts, such as `numbering`."""
    namespace = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
    return zipped(
        {
            "_rels/.rels": relationships(officeDocument="word/document.xml"),
            "word/_rels/document.xml.rels": relationships(**{kind: f"{kind}.xml" for kind in parts}),
            "word/document.xml": f"<w:document {namespace}><w:body>{body}</w:body></w:document>",
            **{f"word/{kind}.xml": f"<w:part {namespace}>{xml}</w:part>" for kind, xml in parts.items()},
        }
    )
