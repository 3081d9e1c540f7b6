"""Kept patterns are those that `re` would compile, and a cache in any state changes no plan."""

import os
import re
import subprocess
import sys

import pytest

from runcard import patterns
from runcard.normalize.vocabulary import expand, load
from runcard.patterns import PatternCache

CARD = "Structure Fire\n1st Alarm: 2 engines, 1 ladder\n2nd Alarm: Elmwood engine to cover Station 2\n"
NAMED = r"(?P<count>\d+) (engine|ladder)(?P<plural>s)?"


def cache_in(folder):
    cache = PatternCache()
    cache.use(folder)
    return cache


def kept_in(folder):
    cache = cache_in(folder)
    cache.compile(NAMED, re.I)
    cache.save()
    (file,) = folder.iterdir()
    return file


def run(folder, cache, *arguments):
    (folder / "card.txt").write_text(CARD)
    settings = os.environ | {"RUNCARD_CACHE": str(cache), "XDG_CACHE_HOME": str(folder / "usual")}
    call = [sys.executable, *(arguments or ("-m", "runcard", "convert", "card.txt"))]
    done = subprocess.run(call, cwd=folder, env=settings, capture_output=True, check=True)
    return done.stdout, done.stderr


def test_every_kept_phrase_equals_the_one_that_re_compiles(tmp_path, monkeypatch):
    wanted = [(expand(f"{{{name}}}"), flags) for name in load("phrases") | load("sentences") for flags in (0, re.I)]
    usual = [re.compile(*each) for each in wanted]
    first = cache_in(tmp_path)
    assert [first.compile(*each) for each in wanted] == usual
    first.save()
    second = cache_in(tmp_path)
    monkeypatch.setattr(patterns, "_program", None)
    monkeypatch.setattr(patterns, "re", None)  # Now they can come only from the file.
    assert [second.compile(*each) for each in wanted] == usual


def test_a_kept_pattern_names_its_groups(tmp_path):
    kept_in(tmp_path)
    found = cache_in(tmp_path).compile(NAMED, re.I).fullmatch("2 Engines")
    assert (found.groups(), found["count"], found.lastgroup) == (("2", "Engine", "s"), "2", "plural")


def test_no_damage_to_the_file_changes_a_pattern(tmp_path):
    file = kept_in(tmp_path)
    whole = file.read_bytes()
    flipped = [whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in range(len(whole))]
    for damaged in [b"", whole[:-9], *flipped]:
        file.write_bytes(damaged)
        assert cache_in(tmp_path).compile(NAMED, re.I) == re.compile(NAMED, re.I)


@pytest.mark.parametrize("engine", [None, lambda regex, program: re.compile("other")])
def test_a_python_that_compiles_in_another_way_keeps_nothing(tmp_path, monkeypatch, engine):
    monkeypatch.setattr(patterns, "_pattern", engine)
    cache = cache_in(tmp_path)
    assert cache.compile(NAMED) == re.compile(NAMED)
    cache.save()
    assert not list(tmp_path.iterdir())


def test_the_plan_is_the_same_with_any_cache_or_none(tmp_path):
    (tmp_path / "file").write_text("A folder cannot be made here.")
    plain = run(tmp_path, "off")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["card.txt", "file"]
    assert [run(tmp_path, cache) for cache in ("kept", "kept", "file/kept")] == [plain] * 3
    (file,) = (tmp_path / "kept").iterdir()
    assert b"alarm" in file.read_bytes()
    assert b"elmwood" not in file.read_bytes().lower()


def test_workers_keep_their_patterns(tmp_path):
    (tmp_path / "other.txt").write_text(CARD)
    run(tmp_path, "kept", "-m", "runcard", "convert", "--each", "--jobs", "2", "-o", "plans", "card.txt", "other.txt")
    (file,) = (tmp_path / "kept").iterdir()
    assert b"alarm" in file.read_bytes()


def test_the_library_writes_no_cache(tmp_path):
    run(tmp_path, "kept", "-c", "import runcard; runcard.convert('card.txt')")
    assert [path.name for path in tmp_path.iterdir()] == ["card.txt"]
