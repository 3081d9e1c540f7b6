"""Runs the commands of the README and of the getting-started page, and holds their output against the page."""

import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
README, GUIDE = ROOT / "README.md", ROOT / "docs" / "getting-started.md"


def blocks(page):
    return re.findall(r"```(\w+)\n(.*?)```", page.read_text(encoding="utf-8"), re.S)


def squeezed(text):
    return "".join(" ".join(line.split()) + "\n" for line in text.strip().splitlines())


def python(folder, *arguments):
    call = [sys.executable, *arguments]
    done = subprocess.run(call, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8")
    assert done.returncode == 0, done
    return squeezed(done.stdout)


def run_session(folder, session):
    """A line of "..." stands for any lines. Where a page shows no output, only the exit status counts."""
    before, *steps = re.split(r"^\$ runcard ", session, flags=re.M)
    assert steps and not before
    for step in steps:
        command, _, shown = step.partition("\n")
        printed = python(folder, "-m", "runcard", *shlex.split(command))
        expected = r"(?:.*\n)*".join(map(re.escape, squeezed(shown or "...").split("...\n")))
        assert re.fullmatch(expected, printed), f"runcard {command}\n{printed}"


def test_the_readme_prints_what_it_shows(tmp_path):
    shutil.copytree(ROOT / "fixtures", tmp_path / "fixtures")
    run_session(tmp_path, "".join(text for language, text in blocks(README) if language == "console"))


def test_getting_started_can_be_followed_from_top_to_bottom(tmp_path):
    profile, printed = tmp_path / "profile.toml", None
    for language, text in blocks(GUIDE):
        if language == "csv":
            (tmp_path / "guide.csv").write_text(text, encoding="utf-8")
        elif language == "toml":
            start, _, end = profile.read_text(encoding="utf-8").rpartition('answer = ""')
            profile.write_text(start + text + end, encoding="utf-8")
        elif language == "python":
            printed = python(tmp_path, "-c", text)
        else:
            run_session(tmp_path, text)
    assert printed == "1 engine\n1 ladder\n2 ambulance\n1 chief\n"


@pytest.mark.parametrize("page", [README, GUIDE], ids=lambda page: page.name)
def test_the_extras_and_make_targets_that_a_page_names_exist(page):
    text = page.read_text(encoding="utf-8")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    targets = re.findall(r"^(\w+):", (ROOT / "Makefile").read_text(encoding="utf-8"), re.M)
    assert set() < set(re.findall(r'"\.\[(\w+)\]"', text)) <= set(project["optional-dependencies"])
    assert set() < set(re.findall(r"`make (\w+)`", text)) <= set(targets)


def test_links_lead_to_files_and_the_readme_lists_every_page():
    pages = sorted((ROOT / "docs").glob("*.md"))
    links = {
        page: {page.parent / name for name in re.findall(r"\]\(([\w./-]+)[)#]", page.read_text(encoding="utf-8"))}
        for page in [README, *pages]
    }
    assert {str(path) for paths in links.values() for path in paths if not path.exists()} == set()
    assert set(pages) <= links[README]
