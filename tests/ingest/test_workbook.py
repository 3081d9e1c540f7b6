"""The files in workbooks/ are one made-up workbook, saved by LibreOffice in three formats."""

import io
from pathlib import Path

import openpyxl
import pytest
from ingest.reading import cell_at, doubts, grids, read, spans, texts


@pytest.fixture(params=["xlsx", "xls", "ods"])
def guide(request):
    document = read((Path(__file__).parent / "workbooks" / f"guide.{request.param}").read_bytes(), "guide")
    assert document.format == request.param
    return document


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def test_values_are_as_shown(guide):
    assert grids(guide) == [
        ["|Guide", "|Call|Engine||Chief", "|House\nfire|3||1", "|Car|1[^a]||", "|Revised|2024-03-01||007"],
        ["Wires|1"],
    ]
    assert (texts(guide), spans(guide)) == (["Box 1"], {"Guide": (1, 4)})
    place = cell_at(guide, 4, 2).place
    assert (place.sheet, place.row, place.col) == ("Box 1", 5, 3)


def test_styles(guide):
    assert (cell_at(guide, 6, 2).struck, cell_at(guide, 6, 4).struck) == ("2", "1")
    assert (cell_at(guide, 1, 1).lines[0].bold, cell_at(guide, 4, 2).lines[0].color) == (True, "#ff0000")


def test_what_is_not_read_is_reported(guide):
    expected = {"Old | 7": True, "Barn | 9 | 9": True, "Ask first": False, "formula in row 1": True, "Shed 5": False}
    assert len(guide.notices) == len(expected)
    assert {key: n.could_change_units for key in expected for n in guide.notices if key in n.message} == expected


def test_a_formula_that_was_never_calculated_is_reported():
    book = openpyxl.Workbook()
    book.active.append(["House", "=1+2"])
    assert doubts(read(saved(book))) == [("unreadable-text", None)]


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (5551234, "000-0000", "555-1234"),
        (2, '0" Engines"', "2 Engines"),
        (2, "0.00", "2"),
        (1.2, "General", "1.2"),
        (True, "General", "✓"),
    ],
)
def test_number_formats(value, code, shown):
    book = openpyxl.Workbook()
    book.active["A1"] = value
    book.active["A1"].number_format = code
    assert grids(read(saved(book))) == [[shown]]


def test_formatting_far_from_the_values_costs_nothing():
    book = openpyxl.Workbook()
    book.active.append(["House", 3])
    book.active["XFD1048576"].number_format = "0.00"
    assert grids(read(saved(book))) == [["House|3"]]
