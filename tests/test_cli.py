"""The command line as a shell or a script sees it: exit status, streams and the files left behind."""

import contextlib
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from document_writers import FORMATS, Grid, Heading
from verify import conftest

import runcard

RUNCARD = [sys.executable, "-m", "runcard"]
ROWS = [["Alarm", "Engine", "Ladder"], ["1st Alarm", "Cañada", "Łomża"], ["2nd Alarm", "Easton", "Norwood"]]
DOCUMENT = [Heading("Structure Fire"), Grid(ROWS)]
CARD = FORMATS["md"](DOCUMENT)
UNCLEAR = b"Incident,Engine,Ladder\nHouse fire,2,1 or 1\nCar fire,1,\n"
UNUSABLE = {
    "missing.txt": (None, "no such file"),
    "empty.txt": (b"", "empty"),
    "minutes.txt": (b"The picnic is on Saturday. Bring a chair.\n", "no assignments"),
    "cut.pdf": (FORMATS["pdf"](DOCUMENT)[:300], "cut short"),
    "cut.docx": (FORMATS["docx"](DOCUMENT)[:3000], "cut short"),
    "noise.xlsx": (bytes(range(256)) * 8, "not"),
}

run = conftest.run
posix_only = pytest.mark.skipif(os.name != "posix", reason="It needs a POSIX terminal or device.")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "card.md").write_bytes(CARD)
    (tmp_path / "unclear.csv").write_bytes(UNCLEAR)
    runcard.save_plan(runcard.convert("card.md"), "saved.json")
    return tmp_path


def spawn(*arguments, **settings):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.run([*RUNCARD, *arguments], **{**streams, **settings}, timeout=120, check=False)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def assert_refused(done, *words):
    assert (done.returncode, done.stdout) == (2, "")
    (line,) = done.stderr.splitlines()
    assert line.startswith("error: ")
    assert all(word in line for word in words), line


@pytest.mark.parametrize("name", UNUSABLE)
@pytest.mark.parametrize("output", ["new.json", "saved.json"])
def test_unusable_input_gets_one_line_and_changes_no_file(run, folder, name, output):
    data, cause = UNUSABLE[name]
    if data is not None:
        (folder / name).write_bytes(data)
    before = contents(folder)
    assert_refused(run("convert", "card.md", name, "-o", output), name, cause)
    assert contents(folder) == before


@pytest.mark.parametrize("command", ["resolve", "show", "validate", "verify", "snapshot"])
def test_a_newer_or_cut_plan_is_refused(run, folder, command):
    saved = (folder / "saved.json").read_text(encoding="utf-8")
    (folder / "newer.json").write_text(json.dumps({**json.loads(saved), "schema_version": 99}))
    (folder / "cut.json").write_text(saved[:200], encoding="utf-8")
    assert_refused(run(command, "newer.json"), "newer.json", "newer runcard")
    assert_refused(run(command, "cut.json"), "cut.json", "not whole")


def test_a_fault_gets_one_line_that_keeps_the_password_secret(run, monkeypatch):
    monkeypatch.delenv("RUNCARD_DEBUG", raising=False)
    monkeypatch.setattr("runcard.cli.convert.convert_files", lambda *_: 1 / 0)
    for option in (["--password", "sesame"], ["--password=sesame"]):
        done = run("convert", "card.md", *option)
        assert_refused(done, "card.md", "ZeroDivisionError")
        assert "sesame" not in done.stderr


@pytest.mark.parametrize("ending", ["md", "xlsx"])
def test_a_document_and_its_plan_go_through_pipes(ending):
    plan = spawn("convert", "-", input=FORMATS[ending](DOCUMENT)).stdout
    answer = json.loads(spawn("resolve", "-", "--json", input=plan).stdout)
    assert [unit["agency"] for unit in answer["scene"]] == ["Cañada", "Łomża"]
    assert answer["scene"][0]["source"]["file"] == "standard input"


@pytest.mark.parametrize(
    "call",
    [
        "convert card.md -o card.md",
        "convert unclear.csv card.md -o sub/../card.md",
        "convert card.md --profile profile.toml -o profile.toml",
        "convert -o card.md unclear.csv",
        "convert card.json -o card.json",
        "export card.md --to html -o card.md",
        "export saved.json --to xlsx -o saved.json",
        "snapshot saved.json -o saved.json --force",
        "profile init card.md -o card.md",
    ],
)
def test_a_source_is_never_overwritten(run, folder, call):
    (folder / "sub").mkdir()
    (folder / "profile.toml").write_text('[department]\nname = "Midvale"\n')
    (folder / "card.json").write_bytes(CARD)
    before = contents(folder)
    assert_refused(run(*call.split()))
    assert contents(folder) == before


def test_a_source_on_standard_input_is_not_overwritten(folder):
    with (folder / "card.md").open("rb") as source:
        assert spawn("convert", "-", "-o", "card.md", stdin=source).returncode == 2
    assert (folder / "card.md").read_bytes() == CARD


def test_each_does_not_write_one_plan_over_another_source(run, folder):
    for name in ("card.txt", "card.md.json"):
        (folder / name).write_bytes(CARD)
    assert run("convert", "--each", "card.md", "card.txt", "card.md.json", "-o", ".", "--jobs", "1").returncode == 2
    assert (folder / "card.md.json").read_bytes() == CARD


@pytest.mark.parametrize(
    ("call", "status"),
    [
        ("schema", 0),
        ("resolve saved.json", 0),
        ("diff saved.json unclear.csv", 1),
        ("convert unclear.csv --strict", 1),
        ("convert missing.txt", 2),
    ],
)
def test_a_closed_pipe_does_not_change_the_exit_status(call, status):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        done = spawn(*call.split(), stdout=pipe)
        assert done.returncode == status
        assert b"pipe" not in done.stderr.lower()
        assert spawn(*call.split(), stdout=pipe, stderr=pipe).returncode == status


@pytest.mark.skipif(sys.platform != "linux", reason="It needs /dev/full.")
def test_a_full_disk_behind_standard_output_is_reported():
    with Path("/dev/full").open("wb") as full:
        done = spawn("resolve", "saved.json", "--json", stdout=full, text=True)
    assert done.returncode == 2
    assert done.stderr == "error: standard output: cannot be written (no space left on device).\n"


@posix_only
@pytest.mark.parametrize(("encoding", "command"), [("cp1252", "show"), ("cp437", "resolve")])
def test_a_console_gets_its_own_encoding_and_a_pipe_gets_utf8(encoding, command):
    environment = {**os.environ, "PYTHONIOENCODING": encoding, "COLUMNS": "120"}
    screen, terminal = os.openpty()
    shown = b""
    with subprocess.Popen([*RUNCARD, command, "saved.json"], stdout=terminal, env=environment) as process:
        os.close(terminal)
        with contextlib.suppress(OSError):  # Linux ends a terminal's output with an error.
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    assert process.returncode == 0
    assert "Cañada" in shown.decode(encoding)
    assert "?om?a" in shown.decode(encoding)
    assert shown.count(b"?") == 2 * shown.count(b"?om?a")
    assert "Łomża" in spawn(command, "saved.json", env=environment).stdout.decode()


@pytest.mark.parametrize("each", [[], ["--each"]])
def test_strict_exits_1_on_an_open_question_and_still_writes_the_plan(run, folder, each):
    assert run("convert", "card.md", "-o", "clear", "--strict", *each).returncode == 0
    assert run("convert", "unclear.csv", "-o", "lenient", *each).returncode == 0
    done = run("convert", "unclear.csv", "-o", "strict", "--strict", *each)
    assert (done.returncode, done.stdout) == (1, "")
    assert "1 open question" in done.stderr
    (question,) = runcard.load_plan("strict/unclear.json" if each else "strict").open_questions
    assert "1 or 1" in question.message


def test_each_converts_the_rest_when_one_file_is_bad_and_jobs_changes_nothing(folder):
    (folder / "county" / "north").mkdir(parents=True)
    files = {"bad.pdf": b"%PDF-1.4", "card.md": CARD, "north/card.md": CARD, "pine hill.csv": UNCLEAR, "~$a.docx": b""}
    for name, data in files.items():
        (folder / "county" / name).write_bytes(data)
    results = []
    for jobs in "13":
        done = spawn("convert", "--each", "county", "-o", "plans", "--jobs", jobs, text=True)
        plans = {path.name: data for path, data in contents(folder / "plans").items()}
        results.append((done.returncode, done.stderr, plans))
        (folder / "plans").rename(f"plans-{jobs}")
    assert results[0] == results[1]
    assert done.returncode == 2
    assert [line.startswith("error: bad.pdf") for line in done.stderr.splitlines()] == [True, False, False, False]
    assert set(plans) == {"card.md.json", "card.md-2.json", "pine hill.json"}
    assert plans["card.md.json"] == (folder / "saved.json").read_bytes()


def test_each_needs_files_and_a_folder_for_the_plans(run, folder):
    (folder / "nothing").mkdir()
    assert_refused(run("convert", "--each", "card.md"), "-o FOLDER")
    assert_refused(run("convert", "--each", "nothing", "-o", "plans"), "no documents")
    assert_refused(run("convert", "--each", "card.md", "-", "-o", "plans"), "standard input")
    assert_refused(run("convert", "--each", "card.md", "unclear.csv", "-o", "saved.json"), "saved.json", "folder")


def test_every_public_name_loads_with_its_annotations():
    program = (
        "import typing, runcard.resolve, runcard.verify; from runcard import *;"
        "assert set(runcard.__all__) <= set(dir(runcard)) and not hasattr(runcard, 'other');"
        "print(*(typing.get_type_hints(each)['return'].__name__ for each in (convert, resolve, verify, diff, who_may)))"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert printed.split() == ["Plan", "Dispatch", "Report", "Comparison", "Ruling"]


def test_resolving_a_plan_for_a_person_imports_no_reader():
    program = "import atexit, sys, runcard.cli; atexit.register(lambda: print(*sys.modules)); runcard.cli.main()"
    loaded = set(subprocess.check_output([sys.executable, "-c", program, "resolve", "saved.json"]).decode().split())
    readers = {f"runcard.ingest.{name}" for name in ("text", "html", "word", "workbook", "pdf", "pages", "scan")}
    assert "runcard.output.terminal" in loaded
    assert not loaded & {*readers, "runcard.normalize", "bs4", "lxml", "pypdfium2", "openpyxl", "numpy", "fastapi"}
