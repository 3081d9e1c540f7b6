"""Runs the commands of docs/revisions.md, on PDFs drawn from the card that the page shows."""

import re
import shlex
from pathlib import Path

from pdf_builder import Pdf

PAGE = (Path(__file__).parents[2] / "docs" / "revisions.md").read_text(encoding="utf-8")
EDGES = (72, 172, 312, 412, 532)


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.S)


def draw(path, table):
    rows = [line.strip("| ").split(" | ") for line in table.splitlines() if "---" not in line]
    pdf = Pdf()
    pdf.text(72, 60, "Midvale Fire Department", size=16)
    pdf.text(72, 84, "Structure Fire", font="Helvetica-Bold", size=13)
    pdf.rules(EDGES, [100 + 24 * index for index in range(len(rows) + 1)])
    for index, row in enumerate(rows):
        for left, text in zip(EDGES, row, strict=False):
            pdf.text(left + 4, 116 + 24 * index, text)
    pdf.canvas.save()
    path.write_bytes(pdf.file.getvalue())


def test_each_command_prints_what_the_page_shows(run, tmp_path):
    table = re.search(r"\| Alarm .*?\n\n", PAGE, re.S)[0].strip()
    draw(tmp_path / "card-2025.pdf", table)
    draw(tmp_path / "card-2026.pdf", table.replace("Norwood", "Glenn"))
    expectations, project = blocks("toml")
    (tmp_path / "runcard.toml").write_text(project)
    (tmp_path / "written.toml").write_text(expectations)

    steps = re.findall(r"^\$ runcard (.*)\n((?:[^$].*\n|\n)*?)(?=\$|\Z)", "".join(blocks("console")), re.M)
    assert len(steps) == PAGE.count("\n$ ")
    for command, shown in steps:
        done = run(*shlex.split(command))
        assert re.fullmatch(".*".join(map(re.escape, shown.split("...\n"))), done.stdout, re.S), (command, done)
        assert done.returncode == int("FAILED" in shown or "1 change" in shown), (command, done)
    assert run("verify", "approved.json", "--expect", "written.toml").returncode == 0
