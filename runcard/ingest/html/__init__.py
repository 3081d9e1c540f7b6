"""Read a web page, including one that Word or Excel saved."""

import codecs
import re
import warnings

from bs4 import BeautifulSoup, Tag
from bs4.dammit import EncodingDetector

from runcard.errors import RuncardError
from runcard.files import decode_text, text_encoding
from runcard.ingest.budget import Budget, check_nesting
from runcard.ingest.document import Content, Notice, Paragraph, Place, Table
from runcard.ingest.flow.finish import finish
from runcard.ingest.flow.notices import about_encoding, shortened
from runcard.ingest.html.walker import Walker
from runcard.ingest.options import ReadOptions
from runcard.ingest.text.grids import with_typed_grids
from runcard.limits import MAX_HTML_ELEMENTS

_WESTERN = ("utf-8", "ascii", "iso8859-1", "cp1252", "utf-16", "utf-16-le", "utf-16-be")


def read_html(data: bytes, options: ReadOptions) -> Content:
    return read_pages([(data, None)])


def read_pages(pages: list[tuple[bytes, str | None]], styles: str = "") -> Content:
    """Read pages in turn. Each comes with the encoding that its container declares, if any."""
    budget = Budget()
    blocks: list[Paragraph | Table] = []
    notices: list[Notice] = []
    for data, charset in pages:
        declared = charset or EncodingDetector.find_declared_encoding(data, is_html=True)
        markup = _decoded(data, declared)
        notices += about_encoding(markup, guessed=not declared and text_encoding(data) == "cp1252")
        notices += _about_the_end(markup)
        blocks += html_blocks(markup + styles, budget, notices)
    if not blocks and any(b"<frameset" in data for data, _ in pages):
        raise RuncardError("this page only frames others. Give the workbook, or the pages in the folder beside it.")
    return Content(finish(with_typed_grids(blocks, budget, notices)), shortened(notices))


def html_blocks(markup: str, budget: Budget, notices: list[Notice]) -> list[Paragraph | Table]:
    if sum(1 for _ in re.finditer(r"<[a-zA-Z!]", markup)) > MAX_HTML_ELEMENTS:
        raise RuncardError(f"the page has more than {MAX_HTML_ELEMENTS:,} elements. Split it.")
    # Browsers show what follows a stray end tag, and the parser would drop it.
    markup = re.sub(r"</(?:html|body)\s*>|\x00", "", markup, flags=re.IGNORECASE)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        soup = _ShallowSoup(markup, "lxml", multi_valued_attributes=None)
    return Walker(soup, budget, notices).read()


class _ShallowSoup(BeautifulSoup):
    def pushTag(self, tag: Tag) -> None:
        check_nesting(len(self.tagStack))
        super().pushTag(tag)


def _decoded(data: bytes, declared: str | None) -> str:
    """The bytes outrank the declaration, which goes stale when a page is saved again."""
    if declared and text_encoding(data) == "cp1252":
        try:
            if codecs.lookup(declared).name not in _WESTERN:
                return data.decode(declared, "replace")
        except (LookupError, ValueError):
            pass
    return decode_text(data)


def _about_the_end(markup: str) -> list[Notice]:
    lower = markup.lower()
    if "</html" in lower or "</body" in lower:
        return []
    if lower.count("<table") > lower.count("</table"):
        raise RuncardError("the page is cut short in the middle of a table. Download or save it again.")
    if "<body" not in lower:
        return []
    message = "The page has no closing tag, so it may be cut short. Check that its last lines were read."
    return [Notice("unreadable-text", message, Place(), could_change_units=not lower.rstrip().endswith(">"))]
