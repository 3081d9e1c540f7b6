import codecs
import re
from pathlib import Path

import pytest
from typer.testing import CliRunner

import runcard
from runcard.cli import build_app
from runcard.errors import RuncardError
from runcard.profile import load_profile, parse_profile
from runcard.profile.edit import add_questions, add_reading, change_reading, save_profile, set_answer, starter_text
from runcard.schema.finding import Finding
from runcard.schema.profile import Profile, ReadingEntry
from runcard.schema.source import Source

PROFILE = """\
# Kept by the deputy chief.
[department]
name = "Montréal Road"
aliases = [
  "MRFD",
]

[words]
Rescue = "ambulance"

[[agency]]
name = "Elm Grove"
"""


@pytest.mark.parametrize(
    "data",
    [
        PROFILE.encode(),
        codecs.BOM_UTF8 + PROFILE.replace("\n", "\r\n").encode(),
        PROFILE.encode("utf-16"),
        PROFILE.encode("cp1252"),
    ],
    ids=["utf-8", "notepad", "utf-16", "cp1252"],
)
def test_reads_a_profile_however_it_was_saved(tmp_path, data):
    (tmp_path / "p.toml").write_bytes(data)
    profile = load_profile(tmp_path / "p.toml")
    assert profile.department.name == "Montréal Road"
    assert profile.words == {"Rescue": "ambulance"}
    assert [agency.name for agency in profile.agency] == ["Elm Grove"]


@pytest.mark.parametrize(
    ("text", "line", "cure"),
    [
        (PROFILE.replace("aliases", "alaises"), 4, 'Did you mean "aliases"?'),
        (PROFILE.replace("[department]", "[departmnet]"), 2, 'Did you mean "department"?'),
        (PROFILE + '\n[[agency]]\nnmae = "Fairview"\n', 15, 'Did you mean "name"?'),
        (PROFILE + "\n[[agency]]\naliases = []\n", 14, 'this [[agency]] entry has no "name"'),
        (PROFILE + 'cad_id = "E1"\n', 13, "belongs in the section unit"),
        (PROFILE + 'zzz = "E1"\n', 13, "Use one of: name, aliases, never_merge."),
        (PROFILE.replace('"ambulance"', '"Ambulence"'), 9, 'Did you mean "ambulance"?'),
        (PROFILE + "[crews]\nengin = 3\n", 14, 'Did you mean "engine"?'),
        (PROFILE + '[crews]\nengine = "three"\n', 14, "whole number"),
        (PROFILE + 'aliases = "Elm"\n', 13, "square brackets"),
        (PROFILE.replace('"Elm Grove"', "12"), 12, "in quotes"),
        (PROFILE.replace('"Elm Grove"', "Elm Grove"), 12, "straight quotes"),
        (PROFILE.replace('"Elm Grove"', "“Elm Grove”"), 12, "not curly"),
        (PROFILE.replace('"Elm Grove"', '"Elm Grove'), 12, "closing quote"),
        (PROFILE + 'name = "Fairview"\n', 13, "given twice"),
        (PROFILE.replace("[[agency]]", "[agency]"), 11, "[[agency]], in double brackets"),
        (PROFILE.replace("[department]", "[[department]]"), 2, "the heading [department]"),
        ("colour = 1\nprofile_version = 2\n", 2, "upgrade runcard"),
    ],
)
def test_a_mistake_is_named_with_its_line_and_cure(tmp_path, text, line, cure):
    (tmp_path / "p.toml").write_text(text, encoding="utf-8")
    with pytest.raises(RuncardError) as caught:
        load_profile(tmp_path / "p.toml")
    assert f"p.toml, line {line}: " in str(caught.value)
    assert cure in str(caught.value)
    assert "\n" not in str(caught.value)


def question(number, text="Elm Grove ??"):
    source = Source(file="card.csv", table=1, row=2, col=3, text=text)
    return Finding(
        id=f"unread-{number}", code="unread", severity="question", message=f'"{text}" is unclear.', source=source
    )


def test_the_starter_says_nothing_until_its_examples_are_used():
    assert parse_profile(starter_text(), "p") == Profile()
    used = parse_profile(re.sub(r'(?m)^# (?=\[\[|(\w+|"[\w ]+") = )', "", starter_text()), "p")
    assert used.department.minimum_staffing == 15
    assert used.words == {"Rescue": "ambulance", "Water Wagon": "tanker"}
    assert [len(entries) for entries in (used.agency, used.unit, used.cell, used.column)] == [1, 1, 1, 1]


def test_a_question_is_added_once_after_all_that_was_there():
    once = add_questions(PROFILE, [question(1)])
    twice = add_questions(once, [question(1), question(2)])
    assert once.startswith(PROFILE) and twice.startswith(once)
    assert [entry.finding for entry in parse_profile(twice, "p").answer] == ["unread-1", "unread-2"]
    assert "# card.csv, table 1, row 2, column 3" in once


@pytest.mark.parametrize("text", ['a "b" \\ c', 'x\n[[unit]]\ncad_id = "1"', "\x1b[2J\x7f\x00\u2028", "''' 🚒"])
def test_a_documents_words_cannot_break_the_file(text):
    edited = set_answer(add_questions(PROFILE, [question(1, text)]), question(1, text), text)
    profile = parse_profile(edited, "p")
    assert [(entry.text, entry.answer) for entry in profile.answer] == [(text, text)]
    assert profile.unit == []
    assert "\x1b" not in edited


SCATTERED = """\
[[answer]]
finding = "unread-1"
text = "Elm Grove ??"
answer = ""  # ask the chief

# Agreed in March.
[[cell]]  # the old tower
text = '''
[[answer]]
'''
read_as = "1 ladder"  # not a quint

# About the second.
[[answer]]
finding = "unread-2"
text = "Elm Grove ??"
answer = "ignore"
"""


def test_an_answer_changes_one_value_and_nothing_else():
    assert set_answer(SCATTERED, question(1), "1 tanker") == SCATTERED.replace('answer = ""', 'answer = "1 tanker"')
    assert set_answer(SCATTERED, question(2), "") == SCATTERED.replace('"ignore"', '""')


def test_answering_again_ties_the_answer_to_the_new_words():
    edited = set_answer(SCATTERED, question(2, "Fairview ??"), "1 tanker")
    assert parse_profile(edited, "p").answer[1].text == "Fairview ??"


def test_a_reading_is_added_changed_and_removed():
    added = add_reading(PROFILE, ReadingEntry(text="EG", read_as="Elm Grove", row="2nd Alarm"))
    changed = change_reading(added, 0, "ignore")
    assert parse_profile(changed, "p").cell == [ReadingEntry(text="EG", read_as="ignore", row="2nd Alarm")]
    assert change_reading(changed, 0, "") == PROFILE


def test_removing_a_reading_keeps_the_comments_around_it():
    edited = change_reading(SCATTERED, 0, "")
    assert parse_profile(edited, "p").cell == []
    assert re.findall("#.*", edited) == re.findall("#.*", SCATTERED)


def test_entries_written_on_one_line_are_not_edited_blindly():
    inline = 'answer = [{finding = "unread-1"}]\n'
    for number in (1, 2):
        with pytest.raises(RuncardError, match=r"\[\[answer]] heading"):
            set_answer(inline, question(number), "ignore")


def test_saving_keeps_windows_line_ends(tmp_path):
    (tmp_path / "p.toml").write_bytes(b"# one\r\n")
    save_profile(tmp_path / "p.toml", "# one\n# two\n")
    assert (tmp_path / "p.toml").read_bytes() == b"# one\r\n# two\r\n"


CARD = """\
Alarm,Engine,Ladder
1st Alarm,Engine 1,Ladder 1
2nd Alarm,Wexcombe,TBD
3rd Alarm,Pellham,Ashgill
"""


@pytest.fixture
def init(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("card.csv").write_text(CARD)

    def run(*arguments):
        command = ["profile", "init", "card.csv", *arguments]
        return CliRunner().invoke(build_app("profile"), command, catch_exceptions=False)

    return run


def test_init_lists_the_open_questions_and_an_answer_settles_one(init):
    assert "written, 1 open question" in init().stderr
    profile = Path("profile.toml")
    assert [(entry.text, entry.answer) for entry in load_profile(profile).answer] == [("TBD", "")]
    profile.write_text(profile.read_text().replace('answer = ""', 'answer = "Ostrey ladder"'))
    dispatch = runcard.resolve(runcard.convert("card.csv", profile=profile), level="2")
    assert [(unit.type, unit.agency) for unit in dispatch.scene[2:]] == [("engine", "Wexcombe"), ("ladder", "Ostrey")]
    assert not dispatch.needs_review


def test_init_adds_only_the_new_questions_to_a_profile(init):
    init()
    before = Path("profile.toml").read_text().replace('answer = ""', 'answer = "ignore"  # not staffed')
    Path("profile.toml").write_text(before)
    Path("card.csv").write_text(CARD.replace("Ashgill", "1 or 1"))
    assert "1 question added, 1 open question" in init().stderr
    after = Path("profile.toml").read_text()
    assert after.startswith(before)
    assert [entry.text for entry in parse_profile(after, "p").answer] == ["TBD", "1 or 1"]


def test_init_prints_a_profile_and_never_overwrites_its_source(init):
    assert [entry.text for entry in parse_profile(init("-o", "-").stdout, "p").answer] == ["TBD"]
    with pytest.raises(RuncardError, match="one of the input files"):
        init("-o", "card.csv")
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("card.csv", CARD)]
