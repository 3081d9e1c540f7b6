"""Grids in text, in the shapes that pasting leaves them."""

import pytest
from ingest.reading import cell_at, doubts, grids, read, spans, tables, texts

MATRIX = [
    "Call type|Engine|Ladder|Tanker|Chief",
    "House fire|3|1||1",
    "Barn fire, no hydrants|3||3|1",
    "Alarm|1|1",
    "Wires down|1",
    "Standby||||1",
]
TABBED = "\n".join(row.replace("|", "\t") + "\t" * (4 - row.count("|")) for row in MATRIX)


def cut(text):
    return "\n".join(line.rstrip() for line in text.split("\n"))


PASTES = {
    "tabs": TABBED,
    "trailing cells cut": cut(TABBED),
    "two spaces a tab": TABBED.replace("\t", "  "),
    "four spaces a tab": TABBED.replace("\t", "    "),
    "four spaces a tab, cut": cut(TABBED.replace("\t", "    ")),
    "tab stops": TABBED.expandtabs(8),
    "tab stops, cut": cut(TABBED.expandtabs(8)),
    "wide tab stops": TABBED.expandtabs(26),
    "empty lines": TABBED.replace("\n", "\n\n"),
    "empty lines, cut": cut(TABBED).replace("\n", "\n\n"),
    "empty lines, spaces": TABBED.replace("\n", "\n\n").replace("\t", "    "),
    "empty rows": TABBED.replace("\n", "\n\t\t\t\t\n"),
    "non-breaking spaces": TABBED.expandtabs(26).replace(" ", "\xa0"),
    "decimals": TABBED.replace("3", "3.0"),
    "pipes": TABBED.replace("\t", " | "),
    "pipes with borders": "\n".join(f"| {row} |" for row in TABBED.replace("\t", " | ").split("\n")),
    "quoted mail": "\n".join(f"> {row}" for row in TABBED.split("\n")),
    "code fence": f"```\n{TABBED.expandtabs(26)}\n```",
    "lower case": TABBED.lower().expandtabs(26),
}


@pytest.mark.parametrize("paste", PASTES)
def test_every_paste_gives_the_same_grid(paste):
    document = read(f"Elm Fire Company\nResponse guide\n{PASTES[paste]}\n\nApproved by the board.\nAsk if in doubt.\n")
    assert grids(document) == [[row.lower() for row in MATRIX] if paste == "lower case" else MATRIX]
    assert texts(document) == ["Elm Fire Company", "Response guide", "Approved by the board.", "Ask if in doubt."]
    assert not document.notices
    assert not tables(document)[0].spans_known


GRIDS = {
    "section rows that lost their tabs": (
        "Call\tEngine\tChief\nFIRES\nHouse\t3\t1\n\nRESCUES\nCrash\t1",
        [["Call|Engine|Chief", "FIRES", "House|3|1", "RESCUES", "Crash|1"]],
    ),
    "a header repeated under a new title": (
        "Box 1\nAlarm\tEngines\n1st\tE1\nBox 2\nAlarm\tEngines\n1st\tE2",
        [["Alarm|Engines", "1st|E1"], ["Alarm|Engines", "1st|E2"]],
    ),
    "two tables with an empty line between": (
        "Call\tEngine\tChief\nHouse\t3\t1\n\nCode\tMode\nAlpha\tCold",
        [["Call|Engine|Chief", "House|3|1"], ["Code|Mode", "Alpha|Cold"]],
    ),
    "quoted cells from Excel": (
        'Alarm\tTo scene\tCover\n1st\t"Engine 1\nEngine 2"\t"75\' ""Tower"""\n"Working\nfire"\tEngine 3\t',
        [["Alarm|To scene|Cover", '1st|Engine 1\nEngine 2|75\' "Tower"', "Working\nfire|Engine 3"]],
    ),
    "inch marks are not quotes": (
        'Unit\tHose\nE1\t5" supply\nE2\t3" line',
        [["Unit|Hose", 'E1|5" supply', 'E2|3" line']],
    ),
    "unquoted cells from Word": (
        "Alarm\tTo scene\tCover\n1st\tEngine 1\nEngine 2\nLadder 1\tEngine 5\nEngine 6\n2nd\tEngine 3\tEngine 7",
        [["Alarm|To scene|Cover", "1st|Engine 1\nEngine 2\nLadder 1|Engine 5\nEngine 6", "2nd|Engine 3|Engine 7"]],
    ),
    "unquoted cells in the last column": (
        "Alarm\tUnits\n1st\tEngine 1\nEngine 2\nLadder 1\n2nd\tEngine 3\nEngine 4\nChief 2",
        [["Alarm|Units", "1st|Engine 1\nEngine 2\nLadder 1", "2nd|Engine 3\nEngine 4\nChief 2"]],
    ),
    "numbered sections are not lines of a cell": (
        "Alarm\tUnits\nBox 1\n1st\tEngine 1\nBox 2\n1st\tEngine 2",
        [["Alarm|Units", "Box 1", "1st|Engine 1", "Box 2", "1st|Engine 2"]],
    ),
    "semicolons among prose": (
        "Guide\nRead it; then sign.\n\nCall;Engine;Chief\nHouse;3;1\nWires;;1\n\nApproved.\nSigned.",
        [["Call|Engine|Chief", "House|3|1", "Wires||1"]],
    ),
    "short rows are not pieces of one row": (
        "Call\tFirst\tSecond\nBox 1\tEngine 1\nBox 2\tEngine 2\nBox 3\tEngine 3\tEngine 1",
        [["Call|First|Second", "Box 1|Engine 1", "Box 2|Engine 2", "Box 3|Engine 3|Engine 1"]],
    ),
    "tabs typed until the columns line up": (
        "Call\t\t\tEngine\tLadder\tChief\nStructure fire\t\t3\t1\t1\nCar fire\t\t1\nCommercial building\t4\t\t2",
        [["Call|Engine|Ladder|Chief", "Structure fire|3|1|1", "Car fire|1", "Commercial building|4||2"]],
    ),
    "any number of tabs between full rows": (
        "Call\t\tEngine\tChief\nHouse fire in town\t3\t\t1\nCar\t\t\t\t1\t0",
        [["Call|Engine|Chief", "House fire in town|3|1", "Car|1|0"]],
    ),
    "ragged spaces between full rows": (
        "Call   Engine     Chief\nHouse fire in town  3   1\nCar      1  0",
        [["Call|Engine|Chief", "House fire in town|3|1", "Car|1|0"]],
    ),
    "wrapped cells": (
        "Call            Response                  Mode\n"
        "--------------  ------------------------  ----\n"
        "House fire or   Three engines, one        Hot\n"
        "garage fire     ladder and a chief\n"
        "Car fire        One engine and            Cold\n"
        "                one tanker\n"
        "Smoke in a      Engine 1                  Hot\n"
        "building\n",
        [
            [
                "Call|Response|Mode",
                "House fire or\ngarage fire|Three engines, one\nladder and a chief|Hot",
                "Car fire|One engine and\none tanker|Cold",
                "Smoke in a\nbuilding|Engine 1|Hot",
            ]
        ],
    ),
    "lines that fill several columns stay rows": (
        "Alarm   Scene      Cover\n1st     Engine 1   Engine 5\n        Engine 2   Engine 6\n        Ladder 1\n"
        "2nd     Engine 3   Engine 7",
        [["Alarm|Scene|Cover", "1st|Engine 1|Engine 5", "|Engine 2|Engine 6", "|Ladder 1", "2nd|Engine 3|Engine 7"]],
    ),
    "a label that holds for the rows below": (
        "Call     Level       Units\nHouse    1st alarm   3 engines\n         2nd alarm   2 engines",
        [["Call|Level|Units", "House|1st alarm|3 engines", "|2nd alarm|2 engines"]],
    ),
    "a header in two lines": (
        "Call      Engine    Battalion   EMS\n                    Chief       Unit\nHouse       3           1        1",
        [["Call|Engine|Battalion\nChief|EMS\nUnit", "House|3|1|1"]],
    ),
    "a label whose counts are on its second line": (
        "Call              Engine   Chief\nFire in a house or\n  garage            3        1\nCar                 1",
        [["Call|Engine|Chief", "Fire in a house or\ngarage|3|1", "Car|1"]],
    ),
    "no heading over the labels": (
        "              Engine   Ladder   Chief\nHouse fire       3        1       1\n"
        "Wires                             1",
        [["|Engine|Ladder|Chief", "House fire|3|1|1", "Wires|||1"]],
    ),
    "headings one space apart": (
        "Call        Engine Ladder Tanker Chief\nHouse fire    3      1             1\nBarn          2             2",
        [["Call|Engine|Ladder|Tanker|Chief", "House fire|3|1||1", "Barn|2||2"]],
    ),
    "a label that nearly touches the next column": (
        "Call            Units        Mode\nCommercial fire 4 engines    Hot\nCar fire        1 engine     Cold",
        [["Call|Units|Mode", "Commercial fire|4 engines|Hot", "Car fire|1 engine|Cold"]],
    ),
    "a title with a gap right above the header": (
        "Elm Fire Company                Revised May 2024\nCall        Engine   Ladder   Tanker   Chief\n"
        "House         3        1                 1\nBarn          2                 2",
        [["Call|Engine|Ladder|Tanker|Chief", "House|3|1||1", "Barn|2||2"]],
    ),
    "a long label that pushes its counts along": (
        "Call      Eng  Lad\nHouse      3    1\nCommercial fire  4    2\nCar        1",
        [["Call|Eng|Lad", "House|3|1", "Commercial fire|4|2", "Car|1"]],
    ),
    "each cell on its own line": (
        "Guide\nCall\nEngine\nLadder\n\nHouse\n3\n1\n\nCar\n\t1\n\t-\nSigned",
        [["Call|Engine|Ladder", "House|3|1", "Car|1|-"]],
    ),
    "markdown": (
        "| Call | Units |\n|:--|--:|\n| **House** | 2 engines<br>1 ladder |\n| a \\| b | - |\n| - | - |",
        [["Call|Units", "House|2 engines\n1 ladder", "a | b|-", "-|-"]],
    ),
    "markdown with an HTML table": (
        "Intro text\n\n<table>\n<tr><td>Call<td>Engine\n<tr><td>House<td>3\n</table>\n\nEnd",
        [["Call|Engine", "House|3"]],
    ),
    "line-drawing characters, ruled only under the header": (
        "┌───────┬────────┐\n│ Call  │ Engine │\n├───────┼────────┤\n│ House │ 3      │\n"
        "│ Car   │ 1      │\n└───────┴────────┘",
        [["Call|Engine", "House|3", "Car|1"]],
    ),
    "a box whose bars do not line up": (
        "+------+------+\n| Call | Units |\n+------+------+\n| House fire | 2 engines and |\n| | a chief |\n+---+---+\n"
        "| Car | 1 engine |\n+---+---+",
        [["Call|Units", "House fire|2 engines and\na chief", "Car|1 engine"]],
    ),
}


@pytest.mark.parametrize("case", GRIDS)
def test_grid(case):
    text, expected = GRIDS[case]
    document = read(text)
    assert grids(document) == expected
    assert not document.notices


def test_an_empty_row_leaves_a_gap_unless_every_row_has_one():
    def numbers(text):
        return sorted({cell.row for cell in tables(read(text))[0].cells})

    assert numbers(TABBED.replace("\nAlarm", "\n\nAlarm")) == [0, 1, 2, 4, 5, 6]
    assert numbers(TABBED.replace("\n", "\n\n")) == [0, 1, 2, 3, 4, 5]


def test_a_box_has_spans():
    document = read(
        "+-------+-------------+\n"
        "| Call  | Units       |\n"
        "|       +------+------+\n"
        "|       | Eng  | Lad  |\n"
        "+=======+======+======+\n"
        "| House | 3    | 1    |\n"
        "+-------+------+------+\n"
    )
    assert grids(document) == [["Call|Units", "|Eng|Lad", "House|3|1"]]
    assert spans(document) == {"Call": (2, 1), "Units": (1, 2)}


def test_a_heading_over_two_aligned_columns_spans_them():
    document = read(
        "Unit         Structure fire       Car\n          House      Commercial\nEngine      3           4          1"
    )
    assert grids(document) == [["Unit|Structure fire||Car", "|House|Commercial", "Engine|3|4|1"]]
    assert spans(document) == {"Structure fire": (1, 2)}


def test_html_in_a_cell_becomes_lines():
    document = read(
        "Alarm\tUnits\n1 <sup>st</sup>\t<p><b>Elm:</b>     <s>E1</s> E2<sup>a</sup></p><p>E3 &amp; L1 <50 ft</p>"
    )
    cell = cell_at(document, 1, 1)
    assert [(line.text, line.bold) for line in cell.lines] == [
        ("Elm:", True),
        ("E2[^a]", False),
        ("E3 & L1 <50 ft", False),
    ]
    assert (cell.struck, cell_at(document, 1, 0).text) == ("E1", "1st")
    assert (cell.place.line, cell.place.table, cell.place.row, cell.place.col) == (2, 1, 2, 2)


@pytest.mark.parametrize(
    "text",
    [
        "1.\tSend two engines.\n2.\tSend a ladder.\n\t•\tIf staffed.",
        "1.   Send two engines.\n2.   Send a ladder.",
        "2\tEngines\n1\tLadder",
        "1st Alarm\n  Engines:   3\n  Ladders:   1\n2nd Alarm\n  Engines:   2",
        "\tThe first engine lays in.\n\tThe second pumps.",
        "Send two engines.  Then send a chief.\nCall the utility.  Then wait for them.",
        "The  first engine shall lay a  line and the\n"
        "second engine  shall pump it,  unless  the\nchief says otherwise.",
        "House: 2 engines, 1 ladder, 1 chief\nCar: 1 engine, 1 tanker, 1 medic\nBarn: 2 engines, 2 tankers, 1 chief",
        "Over 1,000 gallons\nOver 2,000 gallons\nOver 3,000 gallons",
        "+-----------+\n| Box cards |\n+-----------+",
    ],
)
def test_prose_is_not_a_grid(text):
    assert grids(read(text)) == []


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("Call\tEngine\tChief\nHouse\t3\t1\nCar\t\t\t1\nBarn\t2", 3),
        ("Call      Engine      Ladder      Chief\nHouse       3           1           1\nCar               1", 3),
        ("Call\nEngine\nLadder\nHouse\n3\n1\nCar\n1", 7),
        ("| Call | Engine |\n|---|---|\n| House | 3 | 1 |", 3),
        ("Call\tEngine\tLadder\tChief\nStation 1 alarm\t2\nHouse fire, in town\t3\t\t1\nCar fire\t1".expandtabs(8), 2),
    ],
)
def test_a_row_that_could_be_read_two_ways_is_reported(text, line):
    assert doubts(read(text)) == [("uncertain-layout", line)]
