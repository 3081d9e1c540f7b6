"""Files that cannot be read, and the limits."""

import contextlib
import io
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ingest.reading import docx, read, tables, texts, zipped

from runcard import ingest, limits
from runcard.errors import RuncardError

WORKBOOKS = Path(__file__).parent / "workbooks"


def compound(stream):
    return b"\xd0\xcf\x11\xe0".ljust(512, b"\0") + stream.encode("utf-16-le").ljust(128, b"\0")


def far_cell():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def repeated_ods():
    row = (
        '<table-row number-rows-repeated="999999"><table-cell number-columns-repeated="999">'
        "<p>x</p></table-cell></table-row>"
    )
    content = f"<d><body><spreadsheet><table>{row}</table></spreadsheet></body></d>"
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


UNUSABLE = {
    "is empty": lambda: b"\xef\xbb\xbf \r\n",
    "no text": lambda: b"<html><body><img src=a.png></body></html>",
    "not a PDF, Word": lambda: bytes(range(256)) * 4,
    r"\.rtf.*save it as a Word": lambda: rb"{\rtf1\ansi Engine}",
    r"\.doc\).*save it as a Word": lambda: compound("WordDocument"),
    r"\.odt": lambda: zipped({"mimetype": "application/vnd.oasis.opendocument.text"}),
    "password": lambda: compound("EncryptedPackage"),
    "Unpack it": lambda: zipped({"cards.txt": "Engine 1"}),
    "JSON": lambda: b'{"schema_version": "1"}',
    "PNG or a JPEG": lambda: b"GIF89a....",
    "damaged or cut short": lambda: docx("<w:p/>")[:-40],
    "damaged": lambda: docx("<w:p>"),
    "MB of text": lambda: b"x\n" * limits.MAX_TEXT_BYTES,
    "100,000 characters": lambda: b"x" * (limits.MAX_PASSAGE_CHARACTERS + 1),
    "cells and paragraphs": lambda: b"x\n" * (limits.MAX_CELLS + 1),
    "elements": lambda: b"<html>" + b"<br>" * limits.MAX_HTML_ELEMENTS,
    "XML elements": lambda: docx("<w:p/>" * limits.MAX_XML_NODES),
    "merged cell": lambda: b"<table><tr><td colspan=99999999>x</table>",
    "nested": lambda: b"<div>" * 5000,
    "nested more": lambda: docx("<w:sdt>" * 220 + "</w:sdt>" * 220),
    "rows times columns": far_cell,
    "rows times": repeated_ods,
}


@pytest.mark.parametrize("cause", UNUSABLE)
def test_the_error_names_the_file_and_the_cause(cause):
    with pytest.raises(RuncardError, match=f"^my cards.txt: [^\n]*{cause}[^\n]*$"):
        read(UNUSABLE[cause](), "my cards.txt")


def test_the_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr("runcard.ingest.package.MAX_UNPACKED_BYTES", 5000)
    with pytest.raises(RuncardError, match="unpacks to more"):
        read(docx(" " * 5000))


def test_nesting_just_under_the_limit_is_read():
    depth = limits.MAX_NESTING - 10
    cells = ("<w:tbl><w:tr><w:tc>" * (depth // 3), "</w:tc></w:tr></w:tbl>" * (depth // 3))
    assert texts(read("<div>" * depth + "x")) == ["x"]
    assert texts(read("<table><tr><td>" * (depth // 3) + "x" + "</table>" * (depth // 3))) == ["x"]
    assert texts(read(docx("<w:p><w:r><w:t>x</w:t></w:r></w:p>".join(cells)))) == ["x"]


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"Engine 1")))
    document = ingest.read(Path("-"))
    assert (document.name, texts(document)) == ("standard input", ["Engine 1"])


def test_text_loads_no_other_reader():
    code = "import sys, runcard.ingest as i; i.read_data(b'a\\t<b>b</b>\\nc\\td', 'a'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"bs4", "lxml", "pypdfium2", "python_calamine", "xlrd"} & set(loaded)


PIECES = [
    "\n",
    "\n",
    "\n\n",
    "\t",
    " ",
    "  ",
    "    ",
    "|",
    "+---+",
    "---+",
    '"',
    ",",
    ";",
    "-",
    "*",
    "1.",
    "2",
    "and",
    "Engine",
]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=60), st.sampled_from(["a.txt", "a.csv"]))
def test_no_word_is_lost_or_doubled_and_no_cells_overlap(pieces, name):
    text = "Engine\n" + "".join(pieces)
    document = read(text, name)
    cells = [cell for table in tables(document) for cell in table.cells]
    assert " ".join([*texts(document), *(cell.text for cell in cells)]).count("Engine") == text.count("Engine")
    assert len({(cell.place.table, cell.row, cell.col) for cell in cells}) == len(cells)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_workbook_cut_anywhere_is_refused_or_read_whole(kind):
    data = (WORKBOOKS / f"guide.{kind}").read_bytes()
    whole = [cell.text for table in tables(read(data)) for cell in table.cells]
    for end in range(8, len(data), 499):
        with contextlib.suppress(RuncardError):
            assert [cell.text for table in tables(read(data[:end])) for cell in table.cells] == whole


def test_sectors_linked_in_a_ring_are_refused():
    data = bytearray((WORKBOOKS / "guide.xls").read_bytes())
    small_sector_table = 512 * (1 + int.from_bytes(data[60:64], "little"))
    data[small_sector_table + 4 : small_sector_table + 8] = bytes(4)
    with pytest.raises(RuncardError, match="damaged"):
        read(bytes(data))
