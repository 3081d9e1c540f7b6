"""Tables in a PDF, however they are drawn."""

from itertools import pairwise

import pytest
from pdf_builder import CARD, HEIGHT, PROSE, XS, Pdf, cell, grids, paragraphs, tables

GREY = (0.85, 0.85, 0.85)


def test_a_cell_keeps_its_page_and_box():
    pdf = Pdf()
    pdf.table(CARD)
    content = pdf.read()
    assert grids(content) == [CARD]
    assert cell(content, "Avon").place.page == 1
    assert cell(content, "Avon").place.box == pytest.approx((172 / 612, 140 / 792, 292 / 612, 160 / 792), abs=0.001)


def test_missing_rules_make_spans():
    pdf = Pdf()
    pdf.cells([["Alarm", "To the scene"], ["", "Engines", "Ladders"], *CARD[1:3]])
    pdf.rules(XS[:2] + XS[3:], [120, 160, 180, 200])
    pdf.line(172, 140, 412, 140)
    pdf.line(292, 140, 292, 200)
    content = pdf.read()
    spans = {each.text: (each.rowspan, each.colspan) for each in tables(content)[0].cells}
    assert {text: span for text, span in spans.items() if span != (1, 1)} == {"Alarm": (2, 1), "To the scene": (1, 2)}


def test_an_l_shaped_space_is_two_cells():
    pdf = Pdf()
    pdf.cells([["Alarm", "Engines", "Ladders"], ["Notes"], ["Rehab", "", "Revised"]])
    pdf.rules(XS, [120, 140])
    pdf.rules([72, 412], [140, 180])
    pdf.rules([292, 412], [160, 180])
    assert grids(pdf.read()) == [[CARD[0], ["Notes", "", ""], ["Rehab", "", "Revised"]]]


@pytest.mark.parametrize(
    "drawn",
    [{"walls": slice(1, -1)}, {"floors": slice(-1)}, {"walls": slice(0)}, {"walls": slice(0), "floors": slice(0)}],
    ids=["no side borders", "no bottom rule", "only level rules", "no rules"],
)
def test_rules_that_are_left_out(drawn):
    pdf = Pdf()
    pdf.table(CARD, **drawn)
    assert grids(pdf.read()) == [CARD]


def test_a_name_under_the_last_row_of_an_open_table_is_part_of_it():
    pdf = Pdf()
    ys = pdf.cells(CARD, padding=5)
    pdf.text(XS[1] + 4, ys[-1] + 13, "Hadley")
    pdf.rules(XS, [*ys[:-1], ys[-1] + 17], walls=slice(0))
    assert grids(pdf.read()) == [[*CARD[:-1], ["3rd", "Easton\nHadley", "Groton"]]]


def test_a_table_with_other_columns_under_a_title_is_another_table():
    phones = [[name, "Duty officer", "555-0100"] for name in ("Avon", "Barre", "Canton")]
    pdf = Pdf()
    ys = pdf.cells(CARD)
    pdf.text(76, ys[-1] + 18, "Phones", font="Helvetica-Bold")
    pdf.cells(phones, top=ys[-1] + 22, xs=(72, 190, 270))
    assert grids(pdf.read()) == [CARD, phones]


def test_dashed_rules():
    pdf = Pdf()
    pdf.canvas.setDash(1, 2)
    pdf.table(CARD)
    assert grids(pdf.read()) == [CARD]


def test_rules_made_of_dots():
    pdf = Pdf()
    ys = pdf.cells(CARD)
    dots = [(x, y) for y in ys for x in range(72, 413, 2)] + [(x, y) for x in XS for y in range(120, 201, 2)]
    for x, y in dots:
        pdf.fill(x, y, x + 0.7, y + 0.7, (0, 0, 0))
    content = pdf.read()
    assert grids(content) == [CARD]
    assert tables(content)[0].spans_known


def test_doubled_rules():
    pdf = Pdf()
    ys = pdf.table(CARD)
    pdf.rules([x + 2 for x in XS], [y + 2 for y in ys])
    assert grids(pdf.read()) == [CARD]


def test_shading_inside_cells_is_no_rule():
    pdf = Pdf()
    pdf.fill(72, 120, 412, 140, GREY)
    pdf.fill(175, 143, 215, 156, (1, 1, 0))
    pdf.table(CARD)
    assert grids(pdf.read()) == [CARD]


def test_shading_alone_makes_cells():
    pdf = Pdf()
    for top in range(120, 200, 20):
        for left, right in pairwise(XS):
            pdf.fill(left + 1, top + 1, right - 1, top + 19, GREY)
    pdf.cells(CARD)
    content = pdf.read()
    assert grids(content) == [CARD]
    assert tables(content)[0].spans_known


def test_a_highlight_box_divides_nothing():
    pdf = Pdf()
    pdf.table(CARD)
    pdf.canvas.setStrokeColorRGB(1, 0, 1)
    pdf.canvas.rect(160, HEIGHT - 170, 80, 36)
    assert grids(pdf.read()) == [CARD]


def test_a_drawn_badge_does_not_make_a_sparse_card_a_chart():
    rows = [CARD[0], ["1st", "Avon", ""], *([f"Box {number}", "", ""] for number in range(5))]
    pdf = Pdf()
    pdf.canvas.setStrokeColorRGB(*GREY)
    for radius in range(20, 50, 3):
        pdf.canvas.circle(240, HEIGHT - 200, radius)
    pdf.canvas.setStrokeColorRGB(0, 0, 0)
    pdf.table(rows)
    assert grids(pdf.read()) == [rows]


def test_heads_above_the_rules():
    pdf = Pdf()
    pdf.text(72, 100, "Structure fires in the north district", "Helvetica-Bold", 14)
    pdf.rules(XS, pdf.cells(CARD)[1:])
    content = pdf.read()
    assert grids(content) == [CARD]
    assert paragraphs(content) == [("heading", "Structure fires in the north district")]


@pytest.mark.parametrize("ruled", [True, False])
def test_heads_over_groups_of_columns(ruled):
    xs = (72, 142, 212, 282, 352, 422, 492)
    rows = [["Alarm", "Engine", "Engine", "Ladder", "Engine", "Ladder"]]
    rows += [[level, "Canton", "Easton", "Groton", "Monson", "Paxton"] for level in ("1st", "2nd", "3rd")]
    pdf = Pdf()
    pdf.text(247 if ruled else 232, 115, "To the fire", centred=True)
    pdf.text(422 if ruled else 407, 115, "Cover", centred=True)
    ys = pdf.cells(rows, xs=xs)
    if ruled:
        pdf.rules(xs, ys)
    content = pdf.read()
    assert [(cell(content, text).col, cell(content, text).colspan) for text in ("To the", "Cover")] == [(1, 3), (4, 2)]


def test_labels_beside_the_rules():
    pdf = Pdf()
    pdf.rules(XS[1:], pdf.cells(CARD)[1:])
    assert grids(pdf.read()) == [CARD]


def test_lines_typed_under_one_label_keep_their_pairs():
    rows = [
        ["Alarm", "Unit", "Goes to"],
        ["1st", "Avon", "Scene"],
        ["", "Barre", "Cover"],
        ["2nd", "Dover", "Scene"],
    ]
    pdf = Pdf()
    pdf.cells(rows, padding=0)
    assert grids(pdf.read()) == [rows]


def test_vertical_heads():
    pdf = Pdf()
    pdf.rules(XS, [60, *pdf.cells(CARD[1:])])
    for x, head in zip(XS, CARD[0], strict=False):
        pdf.turned(x + 20, 115, 90, head)
    assert grids(pdf.read()) == [CARD]


def test_vertical_heads_above_the_rules():
    pdf = Pdf()
    pdf.table(CARD[1:], top=160)
    for x, head in zip(XS, CARD[0], strict=False):
        pdf.turned(x + 20, 155, 90, head)
    assert grids(pdf.read()) == [CARD]


def test_tables_side_by_side_keep_their_titles():
    other = [["Town", "Phone"], ["Avon", "555-0101"], ["Barre", "555-0102"]]
    pdf = Pdf()
    pdf.text(40, 112, "Assignments for the north side")
    pdf.text(340, 112, "Numbers to call for mutual aid")
    pdf.table(CARD, xs=(40, 120, 200, 280))
    pdf.table(other, xs=(340, 440, 540))
    content = pdf.read()
    assert grids(content) == [CARD, other]
    assert [getattr(block, "text", "")[:7] for block in content.blocks] == ["Assignm", "", "Numbers", ""]


@pytest.mark.parametrize("clipped", [False, True])
def test_text_that_is_too_long_stays_in_its_cell(clipped):
    long = "Avon Engine 1 and Avon Tanker 2 with a crew"
    rows = [CARD[0], ["1st", "", ""], *CARD[2:]]
    pdf = Pdf()
    pdf.table(rows)
    if clipped:
        window = pdf.canvas.beginPath()
        window.rect(172, HEIGHT - 160, 120, 20)
        pdf.canvas.clipPath(window, stroke=0)
    pdf.text(176, 153, long)
    assert grids(pdf.read())[0][1] == ["1st", long, ""]


def test_a_name_cut_at_its_cells_edge_does_not_join_the_next():
    pdf = Pdf()
    pdf.table([CARD[0], ["1st", "", ""], *CARD[2:]])
    pdf.canvas.saveState()
    window = pdf.canvas.beginPath()
    window.rect(172, HEIGHT - 160, 118.8, 20)
    pdf.canvas.clipPath(window, stroke=0)
    pdf.text(292 - pdf.canvas.stringWidth("Northboroug", "Helvetica", 10), 153, "Northboroug")
    pdf.canvas.restoreState()
    pdf.text(292.6, 153, "Barre")
    assert grids(pdf.read())[0][1] == ["1st", "Northboroug", "Barre"]


def test_how_lines_follow_one_another():
    pdf = Pdf()
    rows = [["Alarm", "Units"], ["1st", "Avon\nBarre"], ["2nd", "Canton and\nDover"], ["3rd", "NORTHBOR\nO"]]
    pdf.table(rows, xs=(72, 172, 236))
    content = pdf.read()
    assert [cell(content, text).lines[1].follows for text in ("Avon", "Canton", "NORTH")] == ["hard", "soft", "word"]


def test_wrapped_cells_without_rules_or_extra_space():
    rows = [
        ["Call", "First alarm", "Second alarm"],
        ["House fire", "3 Engines, 1\nLadder", "2 Engines"],
        ["Commercial or\nHigh-Rise Fire", "4 Engines, 2\nChiefs", "3 Engines"],
        ["Gas leak", "2 Engines", "1 Hazmat"],
    ]
    pdf = Pdf()
    pdf.text(72, 100, PROSE)
    pdf.text(72, pdf.cells(rows, padding=0)[-1] + 30, PROSE)
    content = pdf.read()
    assert grids(content) == [rows]
    assert not tables(content)[0].spans_known
    assert paragraphs(content) == [("text", PROSE)] * 2


def test_leaders_are_not_text():
    pdf = Pdf()
    pdf.cells([CARD[0], *([f"{row[0]} {'.' * 24}", *row[1:]] for row in CARD[1:])])
    assert grids(pdf.read()) == [CARD]


def test_a_border_round_the_page_is_no_table():
    pdf = Pdf()
    pdf.rules([40, 572], [40, 752])
    pdf.text(72, 100, PROSE)
    pdf.table(CARD)
    content = pdf.read()
    assert grids(content) == [CARD]
    assert paragraphs(content) == [("text", PROSE)]


def test_a_speck_of_text_on_a_rule_goes_to_one_cell():
    pdf = Pdf()
    ys = pdf.table(CARD)
    pdf.text(XS[1] - 0.5, ys[1] + 13, ".", size=5)
    (grid,) = grids(pdf.read())
    assert [[text.strip(". \n") for text in row] for row in grid] == CARD
    assert "".join(grid[1]).count(".") == 1
