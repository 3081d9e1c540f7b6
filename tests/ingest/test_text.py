"""Prose in plain text and Markdown."""

import pytest
from ingest.reading import paragraphs, read, texts


def outline(text, name="cards.txt"):
    return [(p.kind, p.depth, p.marker, p.text) for p in paragraphs(read(text, name))]


def test_headings():
    assert outline("# Guide #\nFires\n=====\n\nHouse\n-----\n**Barn**\n**2 engines**\n# of units varies\n\n---") == [
        ("heading", 1, "", "Guide"),
        ("heading", 1, "", "Fires"),
        ("heading", 2, "", "House"),
        ("heading", 0, "", "Barn"),
        ("text", 0, "", "2 engines"),
        ("text", 0, "", "# of units varies"),
    ]


def test_lists_keep_typed_numbers_and_note_marks():
    assert outline("1. House\n   - 2 engines\n     • Crew of 4\n   - 1 ladder*\n2) Car\n\n\n* If staffed") == [
        ("item", 1, "", "1. House"),
        ("item", 2, "-", "2 engines"),
        ("item", 3, "•", "Crew of 4"),
        ("item", 2, "-", "1 ladder*"),
        ("item", 1, "", "2) Car"),
        ("text", 0, "", "* If staffed"),
    ]


@pytest.mark.parametrize(
    ("typed", "read_as"),
    [
        ("*Engine* and __ladder__, `E1`, [map](maps/1.pdf)", "Engine and ladder, E1, map"),
        ("Engine 1*, Engine 2**, Ladder 3* or 4**", "Engine 1*, Engine 2**, Ladder 3* or 4**"),
        ("*Engine 1 or *Engine 2", "*Engine 1 or *Engine 2"),
        (r"\*Note\* E_1_A ____", "*Note* E_1_A ____"),
        ("2ⁿᵈ alarm: 2² engines, tankerᵃ", "2nd alarm: 2[^2] engines, tanker[^a]"),
        ("3<sup>1,2</sup> (1 st ) Engine 1 st. Ann", "3[^1][^2] (1st) Engine 1 st. Ann"),
        ("[^a]: If staffed", "[^a] If staffed"),
        ("Brush\xa0ﬁre\u200b: en\xadgine\x07 \u202eone\x1b", "Brush fire: engine one"),
        ("\x1b[31m2 engines\x1b[0m", "2 engines"),
        ("R&D &copy <A shift> < 50 ft <!-- old -->", "R&D &copy <A shift> < 50 ft"),
        ("Chiefâ€™s car â€“ “C1”", "Chief’s car – “C1”"),
    ],
)
def test_inline_text(typed, read_as):
    assert texts(read(typed)) == [read_as]


def test_struck_text_is_set_apart():
    first, second = paragraphs(read("Send ~~2~~ 3 engines\n~~Send a ladder~~"))
    assert (first.text, first.struck, second.text, second.struck) == ("Send 3 engines", "2", "", "Send a ladder")


WRAPPED = (
    "Still = 2 engines, 2 trucks and one\nchief\n"
    "Box = 4 engines, 2 trucks, one squad, one tower\nladder, three chiefs\n"
    "Second = 4 engines\nFirst out - Engine 3\nSecond out - Tanker 3"
)


@pytest.mark.parametrize("case", [str, str.upper, str.lower])
def test_wrapped_lines_join_in_any_case(case):
    found = paragraphs(read(case(WRAPPED)))
    assert [(p.place.line, len(p.lines)) for p in found] == [(1, 2), (3, 2), (5, 1), (6, 1), (7, 1)]
    assert found[0].lines[1].follows == "soft"


def test_text_wrapped_at_a_width_joins_before_a_capital():
    text = (
        "A reported fire in any building gets the three\n"
        "closest engines, together with a ladder and the\n"
        "duty officer. On a second alarm also send Tower\n"
        "Ladder 4.\nCar fires\nOne engine"
    )
    assert [len(p.lines) for p in paragraphs(read(text))] == [4, 1, 1]


@pytest.mark.parametrize(
    "text",
    [
        "Structure Fire\ntwo engines\none ladder",
        "Structure fire in a commercial building\nEngines 1 and 2\nLadder 1",
        "Company A\nEngine 1",
        "First Alarm Plus\nLadder 1",
        "Structure fire in a commercial building\ntwo engines\none ladder",
    ],
)
def test_entries_on_lines_of_their_own_stay_apart(text):
    assert texts(read(text)) == text.split("\n")


def test_a_line_that_hangs_under_its_label_joins_it():
    assert texts(read("1st:   Engine 1\n       Ladder 1\n2nd:   Engine 2")) == [
        "1st: Engine 1\nLadder 1",
        "2nd: Engine 2",
    ]


def test_a_sentence_cut_by_a_page_is_joined():
    text = "If the reserve engine is out of quarters, members shall respond to the\n\nscene."
    assert texts(read(text)) == [text.replace("\n\n", "\n")]


@pytest.mark.parametrize("page_break", ["Page {} of 3\n", "\f"])
def test_running_headers_are_furniture_but_repeated_entries_are_not(page_break):
    page = "Elm Fire Department Manual\nFirst Alarm\nEngine {0}\nChief 1\n"
    found = paragraphs(read("".join(page.format(n) + page_break.format(n) for n in (1, 2, 3))))
    furniture = {p.text for p in found if p.kind == "furniture" and not p.text.startswith("Page")}
    assert furniture == {"Elm Fire Department Manual"}
    assert all(p.kind == "furniture" for p in found if p.text.startswith("Page"))
