"""Read a PDF: from its text layer where it has one, and as a scan where it has not."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from textwrap import shorten
from threading import RLock
from typing import Any, Literal

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from runcard.errors import RuncardError
from runcard.ingest import scan
from runcard.ingest.document import Content, Notice, Place, Table
from runcard.ingest.options import ReadOptions
from runcard.ingest.pages import build_blocks
from runcard.ingest.pages.geometry import Page
from runcard.ingest.pdf.damage import DAMAGED, check_ending, streams_are_whole
from runcard.ingest.pdf.page import PdfPage, open_upright, read_page
from runcard.ingest.pdf.text import UNREADABLE
from runcard.limits import MAX_PAGES

SCAN_DPI = 200
LONGEST_SCAN_PIXELS = 5000
QUOTED_LETTERS = 200
LARGE_PICTURE = 0.15
"""The share of a page from which a picture could hold a table."""
LEAST_MATRIX = 12
"""A table with fewer cells is more likely a letterhead than the page's content."""
GARBLED = 0.2
"""The share of unreadable words from which a text layer is of no use."""
STAMP_WORDS = 12
"""A scanned page may carry this many words of real text: a page number, a date or a stamp."""
OUTLINE_CURVES = 400
"""So many curves on a page without text are letters that were turned into drawings."""

PDFIUM_LOCK = RLock()
"""PDFium may be used by only one thread at a time."""

Fault = Literal["no text", "garbled", "copier text", "picture"]
_FAULTS: dict[Fault, str] = {
    "no text": "has no text layer, so it was not read",
    "garbled": "uses a font that does not say which letters it draws, so it was not read",
    "copier text": "is a scan, and was read from the text that the scanner recognised, without the table's lines",
    "picture": "has a large picture, and any text in the picture was not read",
}


def read_pdf(data: bytes, options: ReadOptions) -> Content:
    check_ending(data)
    whole = streams_are_whole(data)
    with PDFIUM_LOCK, open_pdf(data, options.password) as document:
        content = _Reader(document, options).read()
    if not whole:
        message = "Part of the PDF is damaged, so text may be missing. Download or save it again."
        content.notices.insert(0, Notice("unreadable-text", message, could_change_units=True))
    if content.notices and not any(isinstance(block, Table) or block.kind != "furniture" for block in content.blocks):
        first = content.notices[0].message
        raise RuncardError(first[0].lower() + first[1:])
    return content


def open_pdf(data: bytes, password: str | None) -> Any:
    try:
        document = pdfium.PdfDocument(data, password=password)
    except pdfium.PdfiumError as error:
        if error.err_code == raw.FPDF_ERR_PASSWORD:
            cause = (
                "that password does not open the PDF."
                if password
                else "the PDF needs a password. Give it with --password."
            )
        elif error.err_code == raw.FPDF_ERR_SECURITY:
            cause = "the PDF is locked with a certificate or rights management. Save a copy without it."
        else:
            cause = DAMAGED
        raise RuncardError(cause) from error
    if (count := len(document)) > MAX_PAGES:
        document.close()
        raise RuncardError(f"the file has {count:,} pages, and the limit is {MAX_PAGES:,}. Split it.")
    if document.get_formtype() == raw.FORMTYPE_ACRO_FORM:
        # A field may hold a value and no drawing of it, which PDFium then makes.
        document.init_forms()
    return document


def render(document: Any, index: int) -> tuple[Any, float]:
    """A page as a picture, turned as its text reads, and its resolution."""
    page, _ = open_upright(document, index)
    scale = min(SCAN_DPI / 72, LONGEST_SCAN_PIXELS / max(page.get_size()))
    image = page.render(scale=scale).to_pil()
    page.close()
    return image, scale * 72


@dataclass(slots=True)
class _Reader:
    document: Any
    options: ReadOptions
    pictured: list[int] = field(default_factory=list)
    """The pages that have both text and a large picture."""
    notices: list[Notice] = field(default_factory=list)

    @property
    def can_scan(self) -> bool:
        return self.options.ocr != "never" and scan.available()

    def read(self) -> Content:
        content = build_blocks(self._pages())
        tables = [block for block in content.blocks if isinstance(block, Table) and len(block.cells) >= LEAST_MATRIX]
        tabled = {cell.place.page for table in tables for cell in table.cells}
        for number in self.pictured:
            if number not in tabled:
                # Beside tables in text, a picture is more often a map or a photograph than one more table.
                self._unread(number, f"{_FAULTS['picture']}. {self._advice()}", could_change_units=not tables)
        content.notices += sorted(self.notices, key=lambda notice: notice.place.page or 0)
        return content

    def _pages(self) -> Iterator[Page]:
        total = len(self.document)
        for index in range(total):
            try:
                yield self._page(index)
            except pdfium.PdfiumError:
                self._unread(index + 1, "is damaged, so it was not read. Download or save the file again.")
                yield Page(index + 1, 1, 1)
            if self.options.progress:
                self.options.progress(index + 1, total)

    def _page(self, index: int) -> Page:
        if self.options.ocr == "always":
            return self._scan(index)
        page = read_page(self.document, index)
        fault = _fault(page)
        if fault == "picture":
            self.pictured.append(index + 1)
        elif fault and self.can_scan:
            return self._scan(index)
        elif fault:
            self._unread(index + 1, f"{_FAULTS[fault]}. {self._advice()}")
        if fault == "garbled":
            return Page(index + 1, page.geometry.width, page.geometry.height)
        if garbled := [word.text for word in page.geometry.words if UNREADABLE in word.text]:
            message = (
                f'Page {index + 1} has letters that its font does not name, as in "{garbled[0]}". {self._advice()}'
            )
            self.notices.append(Notice("unreadable-text", message, Place(page=index + 1), could_change_units=True))
        if page.covered:
            text = shorten(" ".join(word.text for word in page.covered), QUOTED_LETTERS, placeholder=" ...")
            message = f'Page {index + 1} has text under a white patch, which was left out: "{text}".'
            self.notices.append(Notice("hidden-content", message, Place(page=index + 1), could_change_units=True))
        return page.geometry

    def _scan(self, index: int) -> Page:
        image, dpi = render(self.document, index)
        return scan.scan_page(image, index + 1, dpi)

    def _advice(self) -> str:
        return "To read it as a scan, use --ocr always." if scan.available() else scan.INSTALL_HINT

    def _unread(self, number: int, cause: str, could_change_units: bool = True) -> None:
        self.notices.append(Notice("unread-page", f"Page {number} {cause}", Place(page=number), could_change_units))


def _fault(page: PdfPage) -> Fault | None:
    """Why the text layer is not the whole page."""
    geometry, words = page.geometry, page.geometry.words
    covered = sum(picture.width * picture.height for picture in page.pictures) / (geometry.width * geometry.height)
    drawn = len(geometry.figures) + len(geometry.rules) > OUTLINE_CURVES and len(geometry.figures) > STAMP_WORDS
    if (not words and covered > LARGE_PICTURE / 5) or (len(words) <= STAMP_WORDS and (covered > 0.5 or drawn)):
        return "no text"
    if sum(UNREADABLE in word.text for word in words) > GARBLED * len(words):
        return "garbled"
    if covered < LARGE_PICTURE:
        return None
    if page.invisible_words > len(words) / 2:
        return "copier text"
    # A picture with the page's text printed over it is a background.
    bare = [box for box in page.pictures if sum(box.holds(word.left, word.top) for word in words) <= STAMP_WORDS]
    return (
        "picture"
        if sum(box.width * box.height for box in bare) > LARGE_PICTURE * geometry.width * geometry.height
        else None
    )
