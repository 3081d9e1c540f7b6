import codecs

import pytest

from runcard.errors import RuncardError
from runcard.profile import load_profile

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
