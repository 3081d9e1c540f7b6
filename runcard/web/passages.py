"""A document's cells and paragraphs, named as a plan names them."""

from collections.abc import Iterator

from runcard.ingest.document import Document, Passage, Table
from runcard.schema.source import Source


def passages(document: Document) -> Iterator[Passage]:
    for block in document.blocks:
        yield from block.cells if isinstance(block, Table) else [block]


def source_of(document: Document, passage: Passage) -> Source:
    return Source(file=document.name, text=passage.text, **passage.place._asdict())


def place_key(source: Source) -> tuple[str | int | None, ...]:
    """Equal for two sources that mean one passage. The page's script has the same rule."""
    return source.file, source.page, source.line, source.sheet, source.table, source.row, source.col, source.paragraph


def last_page(document: Document) -> int:
    """How many pages have a picture to show: none, for a format that is not drawn on pages."""
    if document.format != "pdf" and not document.scanned_pages:
        return 0
    places = [each.place for each in passages(document)] + [each.place for each in document.notices]
    return max([1, *document.scanned_pages, *(place.page or 0 for place in places)])
