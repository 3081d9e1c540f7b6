"""Resgrid, NERIS, the workbook, the book and the terminal."""

import io
import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import openpyxl
import pytest
from bs4 import BeautifulSoup
from plan_builder import action, card, cover, full_plan, level, need, plan, question

import runcard
from runcard import RuncardError
from runcard.output.exports import MissingIdsError, render_export
from runcard.output.exports.neris import vocabulary
from runcard.output.matrix import card_sheets
from runcard.output.terminal import print_plan
from runcard.schema.profile import Profile

SHARED = os.environ.get("RUNCARD_SHARED")
HOSTILE = '=cmd|<script>alert(1)</script> [bold]\x1b[2J "x"'


def profile_with_ids(town):
    """Pastes the lines that the refusal gives, and numbers them."""
    try:
        render_export(town, "resgrid", force=True)
    except MissingIdsError as error:
        pasted = tomllib.loads(error.profile_lines)["resgrid"]
        return Profile(resgrid={name: {key: n for n, key in enumerate(ids, 1)} for name, ids in pasted.items()})
    return Profile()


def resgrid(town, **options):
    export = render_export(town, "resgrid", profile_with_ids(town), **options)
    return json.loads(export.files["resgrid-run-cards.json"]), "\n".join(export.lost)


def alarm_levels(body):
    return [
        (each["AlarmLevel"], {unit["UnitTypeId"]: unit["RequiredCount"] for unit in each["UnitRequirements"]})
        for each in body["AlarmLevels"]
    ]


def doubted_plan(incident="House Fire"):
    first = level("1st", 1, need("engine", questions=["q1"]), actions=[action("+1 Engine")])
    return plan(card(incident, first), findings=[question("q1")])


def test_resgrid_levels_list_only_what_they_add_at_the_scene():
    engine, ladder, rescue, chief = 1, 2, 3, 4
    (house, brush), _ = resgrid(full_plan())
    assert alarm_levels(house) == [
        (1, {engine: 2, ladder: 1, rescue: 1}),
        (2, {engine: 1}),
        (3, {engine: 1}),
        (4, {ladder: 1, engine: 2, chief: 1}),
        (5, {engine: 2, ladder: 1}),
    ]
    assert [(body["Triggers"][0]["TriggerType"], body["Triggers"][0]["CallTypeId"]) for body in (house, brush)] == [
        (1, 1),
        (1, 2),
    ]


@pytest.mark.parametrize(
    "words",
    ["Ladder 1", "rescue or squad", "no hydrants", "as cover: 1 engine from Weston", "Recall the off-duty shift",
     "It is alarm level 3", "sent once", "Tanker Task Force", "More engines", "response mode"],
)  # fmt: skip
def test_resgrid_lists_what_it_lost(words):
    assert words in resgrid(full_plan())[1]


def test_resgrid_has_no_empty_level_no_zero_count_and_no_long_name():
    levels = level("1st", 1, need("engine")), level("2nd", 2, cover("engine"), need("chief", None))
    (body,), lost = resgrid(plan(card("Fire " * 40, *levels, level("3rd", 3, need("ladder")), area="Box 9")))
    assert alarm_levels(body) == [(1, {1: 1}), (2, {2: 1})]
    assert len(body["Name"]) <= 100
    assert body["Name"].endswith("Box 9")
    assert "no count" in lost


def test_resgrid_asks_for_exactly_the_ids_that_are_missing():
    ids = {"call_types": {"structure-fire": 7}, "unit_types": {"engine": 1, "ladder": 2, "rescue": 3, "chief": 0}}
    with pytest.raises(MissingIdsError) as refusal:
        render_export(full_plan(), "resgrid", Profile(resgrid=ids))
    assert set(tomllib.loads(refusal.value.profile_lines)) == {"brush-fire", "chief", "brush"}


def test_resgrid_refuses_one_call_type_for_two_cards_and_keeps_a_saved_cards_id():
    profile = profile_with_ids(full_plan())
    profile.resgrid.run_cards["brush-fire"] = 44
    bodies = json.loads(render_export(full_plan(), "resgrid", profile).files["resgrid-run-cards.json"])
    assert [body["RunCardId"] for body in bodies] == [0, 44]
    profile.resgrid.call_types["brush-fire"] = profile.resgrid.call_types["structure-fire"]
    with pytest.raises(RuncardError, match="same Resgrid call type"):
        render_export(full_plan(), "resgrid", profile)


def test_resgrid_refuses_open_questions_unless_forced():
    with pytest.raises(RuncardError, match="1 open question"):
        resgrid(doubted_plan())
    (body,), lost = resgrid(doubted_plan(), force=True)
    assert "FORCED" in body["Description"]
    assert "Is it one or two?" in lost


def test_neris_proposes_only_what_is_clear_and_the_profile_settles_the_rest():
    town = full_plan()
    town.cards += [card(name, level("1st", 1, need("engine"))) for name in ("Vehicle Fire", "Smoke, No Structure Fire")]
    files = render_export(town, "neris").files
    assert files["dispatch_codes.csv"].decode().splitlines() == [
        "dispatch_code,neris_incident_type",
        "STRUC,FIRE||STRUCTURE_FIRE||STRUCTURAL_INVOLVEMENT_FIRE",
        "Brush Fire,FIRE||OUTSIDE_FIRE||VEGETATION_GRASS_FIRE",
    ]
    left = tomllib.loads(files["to_do.txt"].decode())["neris"]
    assert set(left["incident_types"]) == {"Vehicle Fire", "Smoke, No Structure Fire"}
    assert set(left["unit_types"]) == {"ML1", "MS1", "ET2"}
    units = render_export(town, "neris", Profile(neris={"unit_types": {"ET2": "PLATFORM"}})).files["units.csv"].decode()
    assert "ET2,ladder,Easton,Tower 2,PLATFORM," in units
    assert "Engine 1,ENGINE_STRUCT," in units
    with pytest.raises(RuncardError, match="big ladder"):
        render_export(town, "neris", Profile(neris={"unit_types": {"ET2": "big ladder"}}))


@pytest.mark.skipif(not SHARED, reason="RUNCARD_SHARED is not set")
def test_every_neris_value_is_in_the_standard():
    units, incidents = (
        Path(SHARED, f"cad/neris_{name}_types.csv").read_text().split() for name in ("unit", "incident")
    )
    assert {value for values in vocabulary().unit_types.values() for value in values} <= set(units)
    assert set(vocabulary().incident_types) <= set(incidents)


def workbook(town, **options):
    return openpyxl.load_workbook(io.BytesIO(render_export(town, "xlsx", **options).files["run-cards.xlsx"]))


def column(page, header):
    cells = next(cells for cells in page.iter_cols(values_only=True) if header in cells)
    return [value for value in cells[cells.index(header) + 1 :] if value]


def test_the_workbook_has_a_printable_sheet_for_each_card():
    book = workbook(full_plan())
    assert {"Structure Fire", "Brush Fire", "Roster", "Open questions", "Sources"} <= set(book.sheetnames)
    page = book["Structure Fire"]
    assert column(page, "Ladders") == ["Ladder 1 (1st due)", "Easton Tower 2 (moves up)", "1 ladder from mutual aid"]
    assert column(page, "Cover Station 1") == ["1 engine from Weston", "2 engines from Southby"]
    assert "1 engine from Weston (moves up)" in column(page, "Engines")
    assert (page.page_setup.orientation, page.sheet_properties.pageSetUpPr.fitToPage) == ("landscape", True)
    assert "cards.txt, line 22" in column(book["Sources"], "From")


def test_a_card_is_printed_on_one_page_or_else_broken_between_levels():
    levels = [level(f"Alarm {n}", n, *(need("engine", unit=f"Engine {n}{k}") for k in range(7))) for n in range(1, 20)]
    short, long = workbook(plan(card("Short", *levels[:6]), card("Long", *levels), department="A & B")).worksheets[1:3]
    assert (short.page_setup.fitToHeight, long.page_setup.fitToHeight) == (1, 0)
    assert {long.cell(each.id + 1, 1).value.split()[0] for each in long.row_breaks.brk} == {"Alarm"}
    assert long.oddFooter.left.text == "A && B"


def test_running_totals_repeat_the_earlier_levels():
    assert column(workbook(full_plan(), totals=True)["Structure Fire"], "Ladders").count("Ladder 1 (1st due)") == 5


def test_workbook_cells_stay_text_and_doubts_are_on_the_card():
    book = workbook(doubted_plan(HOSTILE))
    cells = [cell for page in book for row in page.iter_rows() for cell in row if cell.value]
    assert {cell.data_type for cell in cells} == {"s"}
    on_the_card = [cell.value for row in book.worksheets[1].iter_rows() for cell in row if cell.value]
    assert on_the_card[0].startswith("=cmd")
    assert {"+1 Engine", "1 engine [? q1]", "Open question q1: Is it one or two?"} <= set(on_the_card)


def test_sheet_names_are_legal_and_distinct():
    names = ["Roster", "History", "A/B: C?", *(f"A very long name for a card {n} that ends alike too" for n in (1, 2))]
    tabs = workbook(plan(*(card(name, level("1st", 1, need("engine"))) for name in names))).sheetnames
    assert len({tab.casefold() for tab in tabs} - {"history"}) == len(tabs)
    assert max(map(len, tabs)) <= 31


def test_the_book_is_self_contained_and_escapes_the_document():
    page = BeautifulSoup(render_export(doubted_plan(HOSTILE), "html").files["run-cards.html"], "lxml")
    assert page.select("script, link, img, [src]") == []
    assert all(page.find(id=link["href"].removeprefix("#")) for link in page.select("a"))
    section = page.select_one(".card").get_text()
    assert all(words in section for words in ("<script>", "Is it one or two?", "cards.txt, line 80"))


def test_show_prints_all_that_a_plan_says(capsys):
    print_plan(full_plan())
    text = capsys.readouterr().out
    for words in (
        "if no hydrants", "or else Norwood", "RIT", "1st due", "All cover units move", "covers Station 2",
        "Stage one block", "Tanker Task Force", "3. Harlow", "Driver: may not upgrade", "sent back", "Signal 9", "WE7",
    ):  # fmt: skip
        assert words in text


def test_cards_of_one_level_share_a_table_and_keep_their_doubts():
    cards = [
        card("Wires Down", level("Initial", None, need("ladder")), category="Hazards", aliases=["WIRES"]),
        card("Gas Leak", level("Initial", None, need("engine"), questions=["q1"]), category="Hazards"),
    ]
    (sheet,) = card_sheets(plan(*cards, findings=[question("q1")]), by_type=True)
    assert (sheet.title, sheet.headers, sheet.questions) == ("Hazards", ["Incident", "Engines", "Ladders"], ["q1"])
    assert [[[entry.text for entry in cell] for cell in row] for row in sheet.rows] == [
        [["Wires Down", "Also called: WIRES"], [], ["1 ladder"]],
        [["Gas Leak"], ["1 engine"], []],
    ]


def test_show_prints_a_documents_words_as_words(capsys):
    print_plan(doubted_plan(HOSTILE))
    text = capsys.readouterr().out
    assert "[bold]" in text
    assert "\x1b" not in text
    assert "1 engine [? q1]" in text


def test_the_command_writes_files_lists_losses_and_spares_its_input(tmp_path):
    source = tmp_path / "plan.json"
    runcard.save_plan(full_plan(), source)

    def export(to, output):
        call = [sys.executable, "-m", "runcard", "export", source, "--to", to, "-o", tmp_path / output]
        return subprocess.run(call, capture_output=True, encoding="utf-8", check=False)

    assert "lost: Units with no one clear NERIS type: ML1 | MS1 | ET2" in export("neris", "codes.csv").stderr
    assert (tmp_path / "codes.csv").read_text().startswith("dispatch_code")
    missing = export("resgrid", "bodies.json")
    assert (missing.returncode, set(tomllib.loads(missing.stdout))) == (2, {"resgrid"})
    assert export("html", "plan.json").returncode == 2
    assert runcard.load_plan(source) == full_plan()
    assert {path.name for path in tmp_path.iterdir()} == {
        "plan.json",
        "codes.csv",
        "codes-units.csv",
        "codes-to_do.txt",
    }


def test_neris_leaves_open_a_code_that_two_different_incidents_share():
    cards = [card(name, level("1st", 1, need("engine")), aliases=["F1"]) for name in ("Chimney Fire", "Brush Fire")]
    assert "F1" not in render_export(plan(*cards), "neris").files["dispatch_codes.csv"].decode()


@pytest.mark.parametrize("to", ["csv", "xlsx", "resgrid", "neris", "html"])
def test_every_export_of_a_document_runs(converted, to):
    assert all(render_export(converted, to, profile_with_ids(converted), force=True).files.values())


def test_show_names_every_card_of_a_document(converted, capsys):
    print_plan(converted)
    text = capsys.readouterr().out
    assert [card.name for card in converted.cards if card.name.split()[0] not in text] == []
