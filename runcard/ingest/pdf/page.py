"""One page of a PDF as geometry."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from typing import Any

import pypdfium2.raw as raw

from runcard.ingest.pages.geometry import Page, Rect, Word
from runcard.ingest.pdf import native
from runcard.ingest.pdf.graphics import Graphics, read_graphics
from runcard.ingest.pdf.text import read_text, upright_rotation

_WRITTEN_IN = {raw.FPDF_ANNOT_WIDGET, raw.FPDF_ANNOT_FREETEXT}


@dataclass(slots=True)
class PdfPage:
    geometry: Page
    pictures: list[Rect]
    invisible_words: int
    covered: list[Word]


def open_upright(document: Any, index: int) -> tuple[Any, Any]:
    """The page and its text, turned so that the text reads from left to right. The file is not changed."""
    page = document[index]
    textpage = page.get_textpage()
    rotation = upright_rotation(textpage, page.get_rotation())
    if rotation == page.get_rotation():
        return page, textpage
    page.set_rotation(rotation)
    page.close()
    page = document[index]
    return page, page.get_textpage()


def read_page(document: Any, index: int) -> PdfPage:
    page, textpage = open_upright(document, index)
    view = native.view_matrix(page.get_bbox(), page.get_rotation())
    strikes = [view.rect(*line) for line in _strike_comments(page)]
    if _flatten_entries(page):
        page.close()
        page, textpage = open_upright(document, index)
    graphics = read_graphics(native.handle_of(page.raw), view)
    text = read_text(textpage, view, graphics.frames)
    width, height = page.get_size()
    geometry = Page(index + 1, width, height, text.words, graphics.rules + strikes, graphics.shades)
    geometry.watermarks, geometry.figures = text.watermarks, graphics.figures
    covered = _covered(text.words, graphics, native.handle_of(textpage.raw))
    if covered:
        hidden = set(map(id, covered))
        geometry.words = [word for word in text.words if id(word) not in hidden]
    page.close()
    return PdfPage(geometry, graphics.pictures, text.invisible, covered)


def _covered(words: list[Word], graphics: Graphics, textpage: native.Handle) -> list[Word]:
    """The words under a white patch, as a PDF editor leaves them when a card is corrected."""
    if not graphics.patches:
        return []
    by_height = sorted(words, key=lambda word: word.top + word.bottom)
    heights = [(word.top + word.bottom) / 2 for word in by_height]
    under = {
        id(word)
        for patch, order in graphics.patches
        for word in by_height[bisect_left(heights, patch.top + 2) : bisect_right(heights, patch.bottom - 2)]
        if patch.left - 1 < word.left
        and word.right < patch.right + 1
        and graphics.text_order.get(native.char_object(textpage, word.run - 1), order) < order
        # The end of a line that is too long for its cell may run under the next cell's fill.
        and not word.clip
    }
    return [word for word in words if id(word) in under]


def _subtypes(page: Any) -> list[int]:
    subtypes = []
    for index in range(raw.FPDFPage_GetAnnotCount(page.raw)):
        annotation = raw.FPDFPage_GetAnnot(page.raw, index)
        subtypes.append(raw.FPDFAnnot_GetSubtype(annotation))
        raw.FPDFPage_CloseAnnot(annotation)
    return subtypes


def _strike_comments(page: Any) -> list[tuple[float, float, float, float]]:
    """The line through each piece of text that was struck out in a PDF viewer."""
    lines = []
    for index, subtype in enumerate(_subtypes(page)):
        if subtype == raw.FPDF_ANNOT_STRIKEOUT:
            annotation = raw.FPDFPage_GetAnnot(page.raw, index)
            for number in range(raw.FPDFAnnot_CountAttachmentPoints(annotation)):
                quad = raw.FS_QUADPOINTSF()
                raw.FPDFAnnot_GetAttachmentPoints(annotation, number, quad)
                lines.append(
                    ((quad.x1 + quad.x3) / 2, (quad.y1 + quad.y3) / 2, (quad.x2 + quad.x4) / 2, (quad.y2 + quad.y4) / 2)
                )
            raw.FPDFPage_CloseAnnot(annotation)
    return lines


def _flatten_entries(page: Any) -> bool:
    """Make what was typed into form fields and text boxes part of the page. True if there was any."""
    subtypes = _subtypes(page)
    if not _WRITTEN_IN.intersection(subtypes):
        return False
    for index in reversed(range(len(subtypes))):
        if subtypes[index] not in _WRITTEN_IN:
            raw.FPDFPage_RemoveAnnot(page.raw, index)
    return bool(raw.FPDFPage_Flatten(page.raw, raw.FLAT_NORMALDISPLAY) == raw.FLATTEN_SUCCESS)
