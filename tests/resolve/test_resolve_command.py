"""runcard resolve, and the policy questions."""

import itertools
import json
import subprocess
import sys

import pytest
from plan_builder import choice, full_plan, pick_list, plan

import runcard
from runcard import QueryError
from runcard.resolve import Resolver
from runcard.resolve.batch import answer_lines


@pytest.fixture
def ask(tmp_path):
    path = tmp_path / "plan.json"
    runcard.save_plan(full_plan(), path)

    def run(*options, lines=None, python=()):
        call = [sys.executable, *python, "-m", "runcard", "resolve", path, *options]
        return subprocess.run(call, input=lines, capture_output=True, encoding="utf-8", check=False)

    return run


def test_every_line_of_a_batch_gets_an_answer_in_order(ask):
    questions = ['{"level": 2}', "not json", '{"incident": "volcano"}', '{"levle": "2"}', '{"unavailable": "ME1"}']
    done = ask("--queries", "-", lines="\n".join([*questions, questions[0]]) + "\n")
    second, garbled, unknown, mistyped, replaced, again = map(json.loads, done.stdout.splitlines())
    assert done.returncode == 0
    assert second == again
    assert second["level"] == "2nd Alarm"
    assert "not a question" in garbled["error"]
    assert unknown["choices"] == ["Structure Fire", "Brush Fire"]
    assert "levle" in mistyped["error"]
    assert replaced["scene"][0]["cad_id"] == "ME3"


def test_a_batch_gives_each_question_the_answer_that_it_gets_alone():
    town = full_plan()
    town.pick_lists += [pick_list(f"Box {n}", choice(station=n), area_keys=[n]) for n in "23"]
    parts = {
        "incident": ["structure fire", "brush"],
        "area": [None, "2", "3"],
        "level": [None, "working", "4", "5"],
        "code": [None, "bravo", "delta"],
        "when": [[], ["no hydrants"]],
        "unavailable": [[], ["ME1"]],
    }
    lines = [json.dumps(dict(zip(parts, values, strict=True))) for values in itertools.product(*parts.values())]
    resolver = Resolver(town)
    assert list(answer_lines(resolver, lines)) == [next(answer_lines(resolver, [line])) for line in lines]


def test_a_refusal_exits_2_and_is_json_when_json_was_asked_for(ask):
    done = ask("--incident", "volcano", "--json")
    assert (done.returncode, set(json.loads(done.stdout))) == (2, {"error", "choices"})


def test_a_plan_is_resolved_without_loading_a_reader(ask):
    loaded = {line.split("|")[-1].strip() for line in ask("--json", python=["-Ximporttime"]).stderr.splitlines()}
    assert "runcard.resolve.resolver" in loaded
    assert not loaded & {"runcard.normalize", "bs4", "lxml", "pdfplumber", "pypdfium2", "openpyxl", "jinja2"}


def test_a_dispatcher_sees_what_is_new_what_moves_and_what_is_short(ask):
    text = ask("--level", "2", "--unavailable", "Weston", "--unavailable", "MS1").stdout
    moving = text[text.index("MOVE UP") : text.index("SEND TO COVER")]
    assert all(words in moving for words in ("Farley", "REPLACES Weston Engine 7", "line 30"))
    assert "Squad 1 (MS1): unavailable" in text[text.index("SHORTFALL") : text.index("MOVE UP")]
    assert "At Station 1: 2 engines from Southby" in text[text.index("SEND TO COVER") : text.index("DO NOW")]
    assert "Notify the duty chief" in text[text.index("Done at earlier levels") :]


def test_policy_options(ask):
    assert "May not upgrade: Driver" in ask("--who-may", "upgrade").stdout
    assert json.loads(ask("--undispatched", "closer", "--json").stdout)["allowed"] is True
    assert "sent back to quarters" in ask("--unauthorized").stdout
    assert ask("--unauthorized", "--level", "2").returncode == 2


def test_who_may_lists_only_those_that_the_document_allows():
    assert runcard.who_may(full_plan(), "upgrade").who == ["Incident Commander", "Dispatcher"]
    assert runcard.who_may(full_plan(), "downgrade").who == ["Incident Commander", "Driver"]


def test_a_case_with_no_rule_of_its_own_falls_under_the_general_ban():
    ruling = runcard.may_respond(full_plan(), "chief")
    assert (ruling.allowed, [note.text for note in ruling.consequences]) == (False, ["It is sent back to quarters."])


def test_silence_in_the_plan_is_not_a_no():
    with pytest.raises(QueryError, match="does not say"):
        runcard.may_respond(plan(), "closer")
    with pytest.raises(QueryError, match="does not say"):
        runcard.who_may(plan(), "upgrade")
