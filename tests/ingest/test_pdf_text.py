"""Letters, styles and paragraphs in a PDF."""

import pytest
from pdf_builder import CARD, HEIGHT, PROSE, Pdf, cell, grids, paragraphs, read


def only_line(content):
    (paragraph,) = content.blocks
    (line,) = paragraph.lines
    return line


@pytest.mark.parametrize(("base", "raised", "text"), [("2", "nd", "2nd Alarm"), ("2", "a", "2[^a] Alarm")])
def test_superscripts(base, raised, text):
    pdf = Pdf()
    end = pdf.text(pdf.text(72, 200, base), 196, raised, size=6.5)
    pdf.text(end + 3, 200, "Alarm")
    assert only_line(pdf.read()).text == text


def test_small_words_centred_beside_a_large_one_are_not_marks():
    pdf = Pdf()
    pdf.text(pdf.text(72, 200, "Marlow", size=18) + 5, 196.5, "Fire District 1", size=11)
    assert only_line(pdf.read()).text == "Marlow Fire District 1"


def test_ligatures_become_letters():
    pdf = Pdf()
    pdf.text(72, 200, "Brush ﬁre, second ﬂoor", "Vera")
    assert only_line(pdf.read()).text == "Brush fire, second floor"


def test_a_ligature_that_a_printer_driver_mislabelled_is_known_by_its_width():
    pdf = Pdf()
    pdf.text(72, 200, "Su:on to Sta!on 2nd")
    widths = [{":": 634, "!": 557}.get(chr(code), 507) for code in range(32, 127)]
    calibri = f"/BaseFont /Calibri /FirstChar 32 /LastChar 126 /Widths [{' '.join(map(str, widths))}]"
    data = pdf.data().replace(b"/BaseFont /Helvetica", calibri.encode())
    assert only_line(read(data)).text == "Sutton to Station 2nd"


@pytest.mark.parametrize("each_letter", [False, True])
def test_fake_bold_is_read_once(each_letter):
    pdf = Pdf()
    x = 72
    for piece in "Allen Hill 1100" if each_letter else ["Allen Hill 1100"]:
        pdf.text(x + 0.3, 200, piece)
        x = pdf.text(x, 200, piece)
    assert only_line(pdf.read()).text == "Allen Hill 1100"


def test_bold_and_colour():
    pdf = Pdf()
    pdf.table([CARD[0], ["1st", "", ""], *CARD[2:]])
    pdf.text(176, 153, "Avon", "Helvetica-Bold")
    pdf.text(296, 153, "Barre", color=(1, 0, 0))
    lines = [cell(pdf.read(), text).lines[0] for text in ("Avon", "Barre", "Canton")]
    assert [(line.bold, line.color) for line in lines] == [(True, None), (False, "#ff0000"), (False, None)]


def test_bold_in_a_font_whose_name_is_hidden():
    pdf = Pdf()
    pdf.text(72, 200, "Second alarm", "Vera-Bold")
    data = pdf.data()
    assert b"BitstreamVeraSans-Bold" in data
    assert only_line(read(data.replace(b"BitstreamVeraSans-Bold", b"CIDFont-00000000000001"))).bold


def test_struck_text_is_not_in_force_and_underlined_text_is():
    pdf = Pdf()
    pdf.table([CARD[0], ["1st", "Avon Barre", "Lenox"], *CARD[2:]])
    pdf.line(176, 150, 199, 150)
    pdf.line(296, 154.5, 323, 154.5)
    content = pdf.read()
    assert grids(content) == [[CARD[0], ["1st", "Barre", "Lenox"], *CARD[2:]]]
    assert (cell(content, "Barre").struck, cell(content, "Lenox").struck) == ("Avon", "")


def test_text_struck_out_with_a_comment():
    pdf = Pdf()
    pdf.table([CARD[0], ["1st", "Avon Barre", "Lenox"], *CARD[2:]])
    pdf.canvas.highlightAnnotation("", (175, HEIGHT - 155, 200, HEIGHT - 144))
    assert cell(read(pdf.data().replace(b"/Highlight", b"/StrikeOut")), "Barre").struck == "Avon"


@pytest.mark.parametrize("drawing", [b"/AP ", b"/XX "], ids=["drawn", "only a value"])
def test_what_was_typed_into_a_form_is_read(drawing):
    pdf = Pdf()
    pdf.table([CARD[0], ["1st", "", "Barre"], *CARD[2:]])
    pdf.canvas.acroForm.textfield(
        "Avon", x=174, y=HEIGHT - 158, width=100, height=16, fontSize=10, borderWidth=0, fillColor=None
    )
    assert grids(read(pdf.data().replace(b"/AP ", drawing))) == [CARD]


def test_headings_paragraphs_and_nested_lists():
    pdf = Pdf()
    pdf.text(72, 130, "Second Alarm", "Helvetica-Bold", 14)
    pdf.text(72, 150, f"{PROSE[:-1]}\nand then asks for more.")
    pdf.text(72, 190, "1. House fires")
    for y, unit in ((202, "2 Engines"), (214, "1 Ladder")):
        pdf.text(90, y, "•", "Vera")
        pdf.text(108, y, unit)
    content = pdf.read()
    assert [(block.kind, block.depth, block.marker, block.lines[0].text[:14]) for block in content.blocks] == [
        ("heading", 0, "", "Second Alarm"),
        ("text", 0, "", "The first offi"),
        ("item", 1, "", "1. House fires"),
        ("item", 2, "•", "2 Engines"),
        ("item", 2, "•", "1 Ladder"),
    ]
    assert [line.follows for line in content.blocks[1].lines] == ["hard", "soft"]


def test_two_columns_are_read_one_after_the_other():
    columns = ["\n".join(f"the {side} column has line {n} here" for n in "abcde") for side in ("left", "next")]
    pdf = Pdf()
    pdf.text(72, 200, columns[0])
    pdf.text(320, 200, columns[1])
    assert "\n".join(text for _, text in paragraphs(pdf.read())) == "\n".join(columns)


def test_counts_set_off_by_a_tab_are_lines():
    units = [["2", "Engines"], ["1", "Ladder"], ["1", "Chief"]]
    pdf = Pdf()
    pdf.cells(units, xs=(72, 108))
    assert [text for _, text in paragraphs(pdf.read())] == ["2 Engines", "1 Ladder", "1 Chief"]
