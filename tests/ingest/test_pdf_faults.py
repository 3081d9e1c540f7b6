"""A PDF that cannot be read, in whole or in part, says so."""

import io
import re
import zlib

import pypdfium2
import pytest
from pdf_builder import CARD, PROSE, Pdf, grids, read
from PIL import Image
from reportlab.lib.utils import ImageReader

from runcard.errors import RuncardError
from runcard.ingest import scan
from runcard.ingest.pages.geometry import Page, Word


def card(**settings):
    pdf = Pdf(**settings)
    pdf.table(CARD)
    pdf.next_page()
    return pdf


def add_picture(pdf, height=700):
    pdf.canvas.drawImage(ImageReader(Image.new("L", (20, 20), 128)), 40, 40, 530, height)


def notices(content):
    return [(notice.code, notice.place.page, notice.could_change_units) for notice in content.notices]


def test_a_page_with_no_text_layer_is_named():
    pdf = card()
    add_picture(pdf)
    content = pdf.read()
    assert grids(content) == [CARD]
    assert notices(content) == [("unread-page", 2, True)]
    assert "Page 2 has no text layer" in content.notices[0].message


def test_a_blank_page_is_no_fault():
    pdf = card()
    pdf.next_page()
    assert notices(pdf.read()) == []


def test_a_file_with_nothing_but_pictures_is_refused():
    pdf = Pdf()
    add_picture(pdf)
    with pytest.raises(RuncardError, match="page 1 has no text layer"):
        pdf.read()


def test_only_pages_without_text_go_to_ocr(monkeypatch):
    def scan_page(image, number, dpi):
        return Page(number, 612, 792, [Word("Scanned", 72, 300, 110, 310)], scanned=True)

    monkeypatch.setattr(scan, "available", lambda: True)
    monkeypatch.setattr(scan, "scan_page", scan_page)
    pdf = Pdf()
    add_picture(pdf)
    pdf.next_page()
    pdf.text(72, 200, PROSE)
    add_picture(pdf, 400)
    content = read(pdf.data(), ocr="auto")
    assert content.scanned_pages == [1]
    assert notices(content) == [("unread-page", 2, True)]
    assert read(pdf.data(), ocr="always").scanned_pages == [1, 2]


def test_a_picture_beside_a_table_is_no_fault():
    pdf = Pdf()
    pdf.table(CARD)
    add_picture(pdf, 400)
    assert notices(pdf.read()) == []


def test_a_font_with_no_unicode_map_is_named():
    pdf = card()
    pdf.text(72, 200, "Ĳ Œ Š Ž Ğ İ Ł", "Vera")
    content = read(pdf.data().replace(b"/ToUnicode", b"/NoUnicode"))
    assert grids(content) == [CARD]
    assert notices(content) == [("unread-page", 2, True)]


def test_text_under_a_white_patch_is_left_out_and_quoted():
    pdf = Pdf()
    pdf.table(CARD)
    pdf.fill(174, 142, 260, 158, (1, 1, 1))
    pdf.text(176, 153, "Lenox")
    content = pdf.read()
    assert grids(content) == [[CARD[0], ["1st", "Lenox", "Barre"], *CARD[2:]]]
    assert notices(content) == [("hidden-content", 1, True)]
    assert '"Avon"' in content.notices[0].message


def test_a_password():
    data = card(encrypt="hydrant").data()
    with pytest.raises(RuncardError, match="--password"):
        read(data)
    with pytest.raises(RuncardError, match="does not open"):
        read(data, password="hose")
    assert grids(read(data, password="hydrant")) == [CARD]


@pytest.mark.parametrize("share", [0.01, 0.5, 0.9])
def test_a_file_that_is_cut_short(share):
    data = card().data()
    with pytest.raises(RuncardError, match="cut short"):
        read(data[: int(len(data) * share)])


def test_a_revision_that_is_cut_short_does_not_pass_for_the_one_before():
    with pytest.raises(RuncardError, match="cut short"):
        read(card().data() + b"9 0 obj\n<< /Length 400 >>\nstream\nBT")


def deflated():
    """The two pages as PDFium saves them, with plain Flate streams."""
    pdf = card(pageCompression=0)
    pdf.text(72, 200, PROSE)
    saved = io.BytesIO()
    pypdfium2.PdfDocument(pdf.data()).save(saved)
    return saved.getvalue()


def test_damage_inside_a_page_is_reported():
    data = deflated()
    assert notices(read(data)) == []
    start = [stream.end() for stream in re.finditer(rb">>\s*stream\r?\n", data)][-1] + 20
    assert notices(read(data[:start] + bytes(30) + data[start + 30 :])) == [("unreadable-text", None, True)]


def test_the_limit_on_unpacked_size(monkeypatch):
    monkeypatch.setattr("runcard.ingest.pdf.damage.MAX_UNPACKED_BYTES", 2 * 1024 * 1024)
    stream = b"99 0 obj\n<</Filter/FlateDecode>>stream\n" + zlib.compress(b" " * 5_000_000) + b"\nendstream endobj\n"
    with pytest.raises(RuncardError, match="limit of 2 MB"):
        read(card().data().replace(b"xref\n", stream + b"xref\n", 1))


@pytest.mark.parametrize(
    ("limit", "message"), [("pdf.MAX_PAGES", "2 pages, and the limit is 1"), ("budget.MAX_CELLS", "more than 1 cells")]
)
def test_the_limits_on_pages_and_cells(monkeypatch, limit, message):
    monkeypatch.setattr(f"runcard.ingest.{limit}", 1)
    with pytest.raises(RuncardError, match=message):
        read(deflated())
