"""runcard verify, diff, snapshot and check."""

import json
import multiprocessing
import os
from pathlib import Path
from xml.etree import ElementTree

import pytest

import runcard
from runcard import project
from runcard.ingest.options import ReadOptions

FIXTURES = Path(__file__).parents[2] / "fixtures"
CARD = """# Structure Fire

| Alarm | Engines | Ladders | Other |
|---|---|---|---|
| 1st Alarm | 3 | 1 | 1 Rescue |
| 2nd Alarm | 2 | 1 | Notify the duty chief |
"""


@pytest.fixture
def write(tmp_path):
    def save(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


@pytest.fixture
def plan(write, tmp_path):
    made = runcard.convert(write("card.md", CARD))
    runcard.save_plan(made, tmp_path / "plan.json")
    return made


def test_a_changed_source_fails_and_each_cell_is_named(plan, write, run):
    write("card.md", CARD.replace("| 3 |", "| 4 |").replace("| 2 | 1 |", "| 2 | 2 |"))
    done = run("verify", "plan.json", "card.md")
    assert done.returncode == 1
    assert 'line 5, column 2: "4"' in done.stdout
    assert 'line 6, column 3: "2"' in done.stdout
    assert done.stdout.endswith("FAILED: 2 disagreements\n")


def test_other_bytes_with_the_same_assignments_pass_with_a_note(plan, write):
    report = runcard.verify(plan, write("card.md", "\n\n" + CARD.replace(" | ", "  |  ")))
    assert report.passed
    assert "No assignment is altered" in report.notes[0]
    assert runcard.verify(plan, write("renamed.md", CARD)).notes == []


def test_a_unit_edited_by_hand_is_named_once(plan, tmp_path):
    plan.cards[0].levels[0].requirements[0].count = 2
    (problem,) = runcard.verify(plan, tmp_path / "card.md").problems
    assert problem.message.endswith("the plan sends 2, but the document calls for 3")
    assert problem.source.position == "line 5, column 2"


def test_an_action_removed_by_hand_is_caught(plan, tmp_path):
    plan.cards[0].levels[1].actions.clear()
    (problem,) = runcard.verify(plan, tmp_path / "card.md").problems
    assert problem.source.text == "Notify the duty chief"


def test_an_emptied_plan_does_not_pass(plan, tmp_path):
    assert not runcard.verify(plan.model_copy(update={"cards": [], "accounts": []}), tmp_path / "card.md").passed


def test_a_profiles_words_and_readings_are_honoured(write):
    card = write("card.md", CARD.replace("| 2 |", "| the usual |"))
    profile = write(
        "profile.toml",
        'profile_version = 1\n[words]\nRescue = "ambulance"\n[[cell]]\ntext = "the usual"\nread_as = "2 engines"\n'
        '[[column]]\nheader = "Ladders"\nread_as = "Cover Tankers"\n',
    )
    report = runcard.verify(runcard.convert(card, profile=profile), card, profile=profile)
    assert (report.problems, report.confirmed) == ([], 5)


@pytest.mark.parametrize("answer", ["as read", "1 ladder or 1 squad"])
def test_answered_questions_pass_a_strict_check(write, answer):
    document = FIXTURES / "departments" / "spotsylvania" / "spotsylvania.md"
    answers = (
        f'[[answer]]\nfinding = "{each.id}"\nanswer = "{answer}"\n' for each in runcard.convert(document).open_questions
    )
    profile = write("profile.toml", "profile_version = 1\n" + "".join(answers))
    report = runcard.verify(runcard.convert(document, profile=profile), document, profile=profile)
    assert report.passes(strict=True), report.problems


def test_every_document_of_a_plan_is_needed_in_any_order(write):
    card, policy = write("card.md", CARD), FIXTURES / "departments" / "queen-annes" / "queen-annes.md"
    plan = runcard.convert(card, policy)
    assert runcard.verify(plan, policy, card).passed
    with pytest.raises(runcard.RuncardError, match="Give them all"):
        runcard.verify(plan, card)


def test_an_open_question_fails_only_a_strict_check(run):
    document = FIXTURES / "departments" / "spotsylvania" / "spotsylvania.md"
    run("convert", document, "-o", "plan.json")
    report = run("verify", "plan.json", document, "--json")
    assert report.returncode == 0
    assert json.loads(report.stdout)["questions"]
    assert run("verify", "plan.json", document, "--strict").returncode == 1


def test_diff_exits_by_what_it_finds(plan, write, run):
    write("new.md", CARD.replace("| 3 |", "| 4 |"))
    assert run("diff", "plan.json", "card.md").returncode == 0
    done = run("diff", "card.md", "new.md", "--json")
    assert done.returncode == 1
    assert json.loads(done.stdout)["changes"][0]["summary"] == "3 engines replaced by 4 engines"
    assert run("diff", "plan.json", "new.md", "--markdown").stdout.startswith("# 1 change in dispatch")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("verify", "plan.json"), "Give the documents"),
        (("verify", "card.md", "plan.json"), "card.md: not a plan"),
        (("diff", "plan.json", "gone.pdf"), "gone.pdf: there is no such file"),
        (("snapshot", "plan.json", "-o", "card.md"), "snapshot did not write this file"),
        (("check",), "runcard.toml: there is no such file"),
    ],
)
def test_an_unusable_call_exits_2_and_loses_nothing(plan, run, tmp_path, arguments, cause):
    done = run(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
    assert (tmp_path / "card.md").read_text() == CARD


@pytest.mark.parametrize("project", [FIXTURES, FIXTURES / "layouts"], ids=["departments", "layouts"])
def test_the_examples_pass(project, run):
    done = run("check", project)
    assert done.returncode == 0, done.stdout


COUNTY = r"""project_version = 1
[[department]]
name = "Lost <town>"
documents = ["gone.pdf"]
[[department]]
name = "Revised"
documents = ["new.md"]
plan = "plan.json"
[[department]]
name = "Sound"
documents = '.\card.md'
expectations = "expect.toml"
"""


@pytest.fixture
def county(plan, write):
    write("new.md", CARD.replace("| 3 |", "| 4 |"))
    write("expect.toml", 'expectations_version = 1\n[[expect]]\nscene = ["3 engines", "1 ladder", "1 rescue"]')
    return write("runcard.toml", COUNTY)


def test_one_bad_file_stops_no_other(county, run, tmp_path):
    done = run("check", "--junit", "results.xml")
    assert done.returncode == 2
    assert done.stdout.endswith("1 passed, 1 failed, 1 could not be checked\n")
    suites = ElementTree.parse(tmp_path / "results.xml").getroot()
    assert [[suite.get(key) for key in ("name", "tests", "failures", "errors")] for suite in suites] == [
        ["Lost <town>", "1", "0", "1"],
        ["Revised", "1", "1", "0"],
        ["Sound", "2", "0", "0"],
    ]


@pytest.mark.skipif(multiprocessing.get_all_start_methods()[0] != "fork", reason="workers must inherit the patch")
def test_a_crash_stops_no_other(county, monkeypatch):
    monkeypatch.setattr(project.api, "load_plan", lambda path: os._exit(1))
    results = project.check_all(project.load_project(county), ReadOptions(), 1)
    assert {each.name: each.status(strict=False) for each in results} == {
        "Lost <town>": "error",
        "Revised": "error",
        "Sound": "passed",
    }


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("project_version = 1", "department"),
        (COUNTY.replace("Revised", "Sound"), 'named "Sound"'),
        (COUNTY.replace("expectations", "expect"), "expect: Extra"),
    ],
)
def test_a_mistake_in_a_project_file_is_named(write, text, cause):
    with pytest.raises(runcard.RuncardError, match=cause):
        project.load_project(write("runcard.toml", text))
