"""The csv export must give the resolver's answers to someone who has only the tables and the documented query."""

import csv
import io
import json
import sqlite3
from collections import Counter
from pathlib import Path

import frictionless
import pytest
from plan_builder import at, card, cover, full_plan, level, need, plan, question

import runcard
from runcard.output.exports import render_export
from runcard.resolve import Resolver
from runcard.resolve.levels import levels_up_to
from runcard.resolve.resolver import Request
from runcard.schema.card import Condition
from runcard.schema.plan import Agency

ROOT = Path(__file__).parents[2]
COLUMNS = ("type", "any_of", "agency", "mutual_aid", "station", "unit", "cad_id", "covers", "role")


def documented_query():
    return (ROOT / "docs/vendors.md").read_text("utf-8").split("```sql\n")[1].split("```")[0]


def table(files, name):
    return list(csv.DictReader(io.StringIO(files[f"{name}.csv"].decode("utf-8-sig"))))


def database(files):
    connection = sqlite3.connect(":memory:")
    connection.row_factory = sqlite3.Row
    for resource in json.loads(files["datapackage.json"])["resources"]:
        name, fields = resource["name"], resource["schema"]["fields"]
        columns = [f'"{field["name"]}" {"TEXT" if field["type"] == "string" else "INTEGER"}' for field in fields]
        connection.execute(f"CREATE TABLE {name} ({', '.join(columns)})")
        rows = [[value.removeprefix("'") or None for value in row.values()] for row in table(files, name)]
        connection.executemany(f"INSERT INTO {name} VALUES ({', '.join('?' * len(fields))})", rows)
    return connection


def tally(units):
    """Vehicles by destination and identity. An open count is tallied apart."""
    counts = Counter()
    for unit in units:
        counts[unit["destination"], unit["count"] is None, *(unit[name] for name in COLUMNS)] += unit["count"] or 1
    return counts


def resolved(answer):
    return tally(
        unit.model_dump() | {"destination": destination, "any_of": unit.any_of and "|".join(unit.any_of)}
        for destination, units in (("scene", answer.scene), ("cover", answer.cover))
        for unit in units
    )


def by_agency(counts):
    return Counter((destination, agency) for destination, _, _, _, agency, *_ in counts.elements())


def assert_sql_agrees(town, totals):
    connection = database(render_export(town, "csv", totals=totals).files)
    for each in town.cards:
        rows = connection.execute("SELECT * FROM levels WHERE card_id = ?", [each.id]).fetchall()
        assert len(rows) == len(each.all_levels)
        for row in rows:
            levels = levels_up_to(each, str(row["number"])) if row["repeats"] else each.levels[: row["position"]]
            from_sql = tally(connection.execute(documented_query(), {"level_id": row["level_id"]}))
            assert from_sql == resolved(Resolver(town).dispatch(each, levels)), row["level_id"]
    connection.close()


def awkward_plan():
    """Part moves, restated units, an open count that moves, an "unless", and a General Alarm beside a repeat."""
    easton = {"agency": "Easton"}
    levels = [
        level("1st", 1, need("engine", unit="Engine 1"), cover("engine", 3, **easton), cover("chief", None)),
        level("2nd", 2, need("engine", **easton), need("engine", unit="Engine 1"), cover("ladder", **easton)),
        level("3rd", 3, cover("ladder", **easton), need("boat", condition=Condition(text="unless dry", negated=True))),
        level("General Alarm", None, need("tanker"), need("tanker"), transfer=at(5)),
    ]
    repeating = level("Each further alarm", 4, need("engine", **easton))
    return plan(card(None, *levels, repeating=repeating), agencies=[Agency(name="Easton")])


@pytest.mark.parametrize("totals", [False, True])
@pytest.mark.parametrize("build", [full_plan, awkward_plan])
def test_sql_gives_the_resolvers_answer(build, totals):
    assert_sql_agrees(build(), totals)


@pytest.mark.parametrize("totals", [False, True])
def test_sql_gives_the_resolvers_answer_for_documents(converted, totals):
    assert converted.cards or converted.policy.modes
    assert_sql_agrees(converted, totals)


def test_sql_and_a_dispatch_with_real_vehicles_differ_only_in_naming_them(converted):
    connection = database(render_export(converted, "csv").files)
    cards = {each.id: each for each in converted.cards}
    for row in connection.execute("SELECT * FROM levels WHERE NOT repeats").fetchall():
        asked = cards[row["card_id"]]
        answer = Resolver(converted).answer(Request((), None, card=asked, levels=asked.levels[: row["position"]]))
        from_sql = tally(connection.execute(documented_query(), {"level_id": row["level_id"]}))
        assert by_agency(from_sql) == by_agency(resolved(answer)), row["level_id"]
    connection.close()


def test_sql_gives_what_the_card_says():
    connection = database(render_export(full_plan(), "csv").files)
    rows = connection.execute(documented_query(), {"level_id": "structure-fire/2nd-alarm"}).fetchall()
    connection.close()
    covering = {(row["count"], row["type"], row["agency"]) for row in rows if row["destination"] == "cover"}
    assert covering == {(1, "ladder", "Easton"), (2, "engine", "Southby")}
    assert sum(row["count"] for row in rows if row["destination"] == "scene") == 6


def test_the_documented_query_is_the_one_in_the_export():
    assert render_export(full_plan(), "csv").files["dispatch.sql"].decode() == documented_query()


@pytest.mark.parametrize("totals", [False, True])
def test_frictionless_accepts_the_package_and_notices_a_broken_key(tmp_path, totals):
    runcard.export(full_plan(findings=[question("q1")]), "csv", tmp_path, totals=totals)
    assert frictionless.validate(tmp_path / "datapackage.json").flatten(["type", "message"]) == []
    cards = tmp_path / "cards.csv"
    cards.write_bytes(cards.read_bytes().replace(b"brush-fire", b"grass-fire"))
    assert ["foreign-key"] in frictionless.validate(tmp_path / "datapackage.json").flatten(["type"])


def test_keys_survive_a_change_elsewhere_and_every_row_has_a_source():
    before = render_export(full_plan(), "csv").files
    changed = full_plan()
    changed.cards[0].levels[0].requirements.insert(0, need("boat"))
    changed.cards.reverse()
    keys = [
        {row["requirement_id"] for row in table(files, "requirements")}
        for files in (before, render_export(changed, "csv").files)
    ]
    assert keys[0] ^ keys[1] == {"structure-fire/1st-alarm/scene-boat"}
    assert all(row["source"] for name in before if name.endswith(".csv") for row in table(before, name[:-4]))


@pytest.mark.parametrize("text", ["=cmd", "+1 Engine", "-2", "@SUM(A1)", "\t=1"])
def test_a_cell_stays_text(text):
    town = plan(card(text, level("1st", 1, need("engine"))))
    assert table(render_export(town, "csv").files, "cards")[0]["incident"] == "'" + text.strip()


def test_an_open_question_is_on_the_row_that_it_touches():
    town = plan(
        card(None, level("1st", 1, need("engine"), need("ladder", questions=["q1"]))), findings=[question("q1")]
    )
    files = render_export(town, "csv").files
    assert [row["open_questions"] for row in table(files, "requirements")] == ["", "q1"]
    assert table(files, "findings")[0]["message"] == "Is it one or two?"
