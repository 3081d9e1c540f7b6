"""`diff` reports each one-entry edit to a document, and nothing else. Other formats are no change."""

import os
import random
import re
from dataclasses import dataclass
from pathlib import Path

import pytest

import runcard

DEPARTMENTS = Path(__file__).parents[2] / "fixtures" / "departments"
SHARED = os.environ.get("RUNCARD_SHARED")
NUMBER_WORDS = ["One", "Two", "Three", "Four", "Five"]


@dataclass(frozen=True)
class Edit:
    span: tuple[int, int]
    text: str
    kind: str
    says: tuple[str, ...]
    """What the change must mention."""


def box_card_edits(text):
    for entry in re.finditer(r"<br>(\d+) – (1) (Engine|Truck|Tower|Quint|Tanker)\b", text):
        area = re.findall(r"Matrix 1: (Box Area [\d &]*\d)", text[: entry.start()])[-1]
        level = re.findall(r"^\| ([^|]+) \|", text[: entry.start()], re.M)[-1]
        where = (area, level, f"station {entry[1]}")
        yield Edit(entry.span(2), "2", "changed", (*where, "replaced by 2"))
        yield Edit(entry.span(1), "321", "changed", (*where, "station 321"))
        yield Edit(entry.span(3), "Ambulance", "changed", (*where, "replaced by 1 ambulance"))
        yield Edit((entry.end(), entry.end()), "<br>321 – 1 Tanker", "added", (area, level, "1 tanker", "station 321"))
        if re.match(r"<br>\d", text[entry.end() :]):
            yield Edit(entry.span(), "", "removed", where)


def matrix_edits(text):
    types = ["engine", "ladder", "tanker", "squad", "ambulance", "EMS supervisor", "chief"]
    for row in re.finditer(r"^\| ([A-Z][a-z][^|]*) ((?:\|[^|]*){7})", text, re.M):
        cells = [*re.finditer(r"(?<=\|)[^|]*", row[2])]
        for name, cell in zip(types, cells if "staffing" not in row[1] else (), strict=False):
            span = (row.start(2) + cell.start(), row.start(2) + cell.end())
            if not cell[0].strip():
                yield Edit(span, " 1 ", "added", (row[1], f"1 {name} added"))
            elif cell[0].strip().isdigit():
                yield Edit(span, " 5 ", "changed", (row[1], f"replaced by 5 {name}"))
                if sum(bool(each[0].strip()) for each in cells) > 1:
                    yield Edit(span, " ", "removed", (row[1], f"{cell[0].strip()} {name}"))


def run_card_edits(text):
    for row in re.finditer(r"^\| (\dTH) \|.*", text, re.M):
        for town in re.finditer("Shelburne|Charlotte|Hinesburg|Richmond|Ferrisburgh", row[0]):
            span = (row.start() + town.start(), row.start() + town.end())
            for other in ("Westford", "Monkton", "Fairfax", "Bolton"):
                yield Edit(span, other, "changed", (row[1], f"from {town[0]}", f"from {other}"))


def bulletin_edits(text):
    for item in re.finditer(r"^- (One|Two) (?=\w+$|\w+ Chiefs?$)", text, re.M):
        for count, word in enumerate(NUMBER_WORDS[2:], 3):
            yield Edit(item.span(1), word, "changed", (f"replaced by {count}",))


def policy_edits(text):
    for rule in re.finditer(r"(\w+) – .* Every unit responds (hot|cold)", text):
        mode = "cold" if rule[2] == "hot" else "hot"
        yield Edit(rule.span(2), mode, "changed", (rule[1], f"replaced by first due {mode}, others {mode}"))


@pytest.mark.parametrize(
    ("name", "edits", "number"),
    [
        ("ocean-city", box_card_edits, 50),
        ("spotsylvania", matrix_edits, 100),
        ("burlington", run_card_edits, 25),
        ("bulletin-14-40", bulletin_edits, 20),
        ("queen-annes", policy_edits, 5),
    ],
)
def test_each_edit_is_reported_and_nothing_else(name, edits, number, tmp_path):
    original = DEPARTMENTS / name / f"{name}.md"
    text, plan = original.read_text(encoding="utf-8"), runcard.convert(original)
    revised = tmp_path / original.name
    for edit in random.Random(5).sample([*edits(text)], number):
        start, end = edit.span
        revised.write_text(text[:start] + edit.text + text[end:], encoding="utf-8")
        changes = runcard.diff(plan, runcard.convert(revised)).changes
        assert [change.kind for change in changes] == [edit.kind], (edit, [change.text for change in changes])
        assert all(part in changes[0].text for part in edit.says), (edit, changes[0].text)
        lines = {source.line for source in (changes[0].old_source, changes[0].new_source) if source}
        assert lines == {text.count("\n", 0, start) + 1}, edit


def test_the_order_of_rows_is_no_change(tmp_path):
    original = DEPARTMENTS / "spotsylvania" / "spotsylvania.md"
    lines = original.read_text(encoding="utf-8").split("\n")
    index = next(number for number, line in enumerate(lines) if line.startswith("| Aircraft Crash"))
    lines[index : index + 2] = lines[index + 1], lines[index]
    (tmp_path / "swapped.md").write_text("\n".join(lines), encoding="utf-8")
    assert runcard.diff(runcard.convert(original), runcard.convert(tmp_path / "swapped.md")).changes == []


@pytest.mark.skipif(not SHARED, reason="RUNCARD_SHARED is not set")
@pytest.mark.parametrize("name", ["ocean-city", "spotsylvania", "burlington", "bulletin-14-40", "queen-annes"])
def test_the_formats_of_a_document_differ_in_nothing(name):
    text = Path(SHARED, "corpus", "core", name, f"{name}.txt")
    plan, others = runcard.convert(text), sorted(set(text.parent.glob(f"{name}.*")) - {text})
    assert len(others) >= 3
    differences = {
        path.name: [each.text for each in runcard.diff(plan, runcard.convert(path)).changes] for path in others
    }
    assert differences == {path.name: [] for path in others}
