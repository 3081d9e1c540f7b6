"""What a page break cuts, and what every page repeats."""

import pytest
from pdf_builder import CARD, PROSE, Pdf, cell, grids, paragraphs

MORE = [["4th", "Harvard", "Lenox"], ["5th", "Monson", "Norwell"], ["6th", "Orange", "Paxton"]]
NO_RULES = {"walls": slice(0), "floors": slice(0)}


def two_pages(first, second, top=640, **drawn):
    pdf = Pdf()
    for number, (rows, y) in enumerate(((first, top), (second, 56)), 1):
        pdf.text(72, 48, "Elm Falls Fire Department")
        pdf.text(480, 48, "SOG 301")
        pdf.table(rows, y, **drawn)
        pdf.text(280, 760, f"Page {number} of 2")
        pdf.next_page()
    return pdf.read()


@pytest.mark.parametrize("head", [[], CARD[:1]], ids=["no repeated head", "repeated head"])
@pytest.mark.parametrize("drawn", [{}, {"floors": slice(-1)}, NO_RULES], ids=["ruled", "no bottom rule", "no rules"])
def test_a_table_runs_on(head, drawn):
    content = two_pages(CARD, head + MORE, **drawn)
    assert grids(content) == [CARD + MORE]
    assert (cell(content, "Avon").place.page, cell(content, "Lenox").place.page) == (1, 2)
    assert {kind for kind, _ in paragraphs(content)} == {"furniture"}


@pytest.mark.parametrize("head", [[], CARD[:1]], ids=["no repeated head", "repeated head"])
def test_a_row_runs_on(head):
    content = two_pages(CARD, [*head, ["", "Rutland", "Sterling"], *MORE])
    assert grids(content) == [[*CARD[:3], ["3rd", "Easton\nRutland", "Groton\nSterling"], *MORE]]


def test_a_column_without_rules_that_is_empty_on_the_next_page():
    more = [[level, "", ladder] for level, _, ladder in MORE]
    assert grids(two_pages(CARD, more, **NO_RULES)) == [CARD + more]


def test_a_card_whose_levels_start_again_is_a_new_table():
    other = [CARD[0], ["1st", "Harvard", "Lenox"], ["2nd", "Monson", "Norwell"]]
    assert grids(two_pages(CARD, other)) == [CARD, other]


def test_a_table_that_ends_high_on_its_page_has_ended():
    assert grids(two_pages(CARD, MORE, top=120)) == [CARD, MORE]


def test_a_sentence_runs_on_past_the_furniture():
    pdf = Pdf()
    for number, y, text in ((1, 700, "A second alarm brings two engines and"), (2, 100, "one ladder.")):
        pdf.text(72, 40, "Response guidelines")
        pdf.text(72, y, text)
        pdf.text(300, 760, str(number))
        pdf.next_page()
    assert paragraphs(pdf.read()) == [
        ("furniture", "Response guidelines"),
        ("text", "A second alarm brings two engines and\none ladder."),
        ("furniture", "1"),
        ("furniture", "Response guidelines"),
        ("furniture", "2"),
    ]


def test_titles_that_every_card_has_are_not_furniture():
    pdf = Pdf()
    for box in (1, 2):
        pdf.text(72, 50, "Structure Fire", "Helvetica-Bold", 16)
        pdf.text(72, 75, f"Box {box}", "Helvetica-Bold", 12)
        pdf.text(72, 95, "Send these units at once.")
        pdf.table(CARD)
        pdf.next_page()
    assert [kind for kind, _ in paragraphs(pdf.read())] == ["heading", "heading", "text"] * 2


def test_headers_that_were_copied_into_the_text():
    pdf = Pdf()
    for index, text in enumerate(["Bulletin 7", "Page 2", "Send two engines.", "Bulletin 7", "Page 3", "Send one."]):
        pdf.text(72, 200 + 24 * index, text)
    assert [kind for kind, _ in paragraphs(pdf.read())] == ["furniture", "furniture", "text"] * 2


def test_a_watermark_stays_out_of_the_cells():
    pdf = Pdf()
    pdf.turned(150, 230, 30, "DRAFT", size=70, color=(0.8, 0.8, 0.8))
    pdf.table(CARD)
    content = pdf.read()
    assert grids(content) == [CARD]
    assert paragraphs(content) == [("furniture", "DRAFT")]


@pytest.mark.parametrize("stated", [True, False], ids=["the page says so", "only the text is turned"])
@pytest.mark.parametrize("degrees", [90, 180, 270])
def test_a_rotated_page(degrees, stated):
    pdf = Pdf()
    if stated:
        pdf.canvas.setPageRotation(degrees)
    pdf.canvas.translate(306, 306)
    pdf.canvas.rotate(degrees)
    pdf.canvas.translate(-306, -550)
    pdf.text(72, 100, PROSE)
    pdf.table(CARD)
    content = pdf.read()
    assert grids(content) == [CARD]
    assert paragraphs(content) == [("text", PROSE)]
