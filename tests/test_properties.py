"""What holds for any plan and any text. RUNCARD_EXAMPLES=20 tries twenty times as many."""

import contextlib
import os
import subprocess
import sys
from collections import Counter
from itertools import pairwise
from pathlib import Path

import pytest
from document_writers import FORMATS, Bullets, Grid, Heading
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from random_plans import LAYOUTS, level_by_type

import runcard
from runcard.ingest import read_data
from runcard.normalize import normalize
from runcard.normalize.phrases.entry import Slot
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.lexicon import Lexicon
from runcard.normalize.vocabulary import Kind
from runcard.schema.profile import Profile
from runcard.schema.store import parse_plan, plan_json

FIXTURES = Path(__file__).parents[1] / "fixtures" / "departments"
PIECES = [
    "engine", "Engines", "Ladder 6", "truck", "medic", "BC", "2E", "1E/T", "RIT", "tanker task force", "Alder",
    "Cold Spring", "Station 3", "HQ", "0", "1", "2", "12", "100", "1100", "2.0", "two", "a", "(1st)", "1st Alarm",
    "2nd alarm", "Working Fire", "each additional alarm", "Alarm", "Structure Fire", "Box 4", "Incident", "Total",
    "cover", "to the scene", "move up", "Transfer fill-ins", "same as", "add", "plus", "with", "and", "or", "not", "if",
    "unless", "on request", "closest", "from", "shall consist of", "Notify", "recall", "hot", "cold", "Delta", "Key:",
    "E = engine", "Note 1", "X", "✓", "555-0100", "100'", "²", "½", "٣", "İ", "ß", "\n", *"()[],;:./&+-–*#=?\"",
]  # fmt: skip

pieces = st.lists(st.one_of(*[st.sampled_from(PIECES)] * 5, st.text(max_size=3)), max_size=9)
texts = st.builds(str.join, st.sampled_from([" ", " ", ""]), pieces)
cells = st.sampled_from(PIECES) | texts
slots = st.builds(
    Slot,
    kinds=st.sampled_from([(), (Kind("engine"),), (Kind("ladder"), Kind("rescue"))]),
    destination=st.sampled_from(["scene", "cover"]),
    **dict.fromkeys(["counts", "numeric", "special", "prose", "may_refer"], st.booleans()),
)
grids = st.integers(1, 4).flatmap(lambda n: st.lists(st.lists(cells, min_size=n, max_size=n), min_size=1, max_size=4))
blocks = st.one_of(texts, cells.map(Heading), st.lists(texts, min_size=1, max_size=3).map(Bullets), grids.map(Grid))


def examples(count):
    return settings(
        max_examples=count * int(os.environ.get("RUNCARD_EXAMPLES", "1")),
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def read_back(document, ending):
    return normalize([read_data(FORMATS[ending](document), f"card.{ending}")], Profile())


def tally(units):
    return sum((Counter({(unit.type, unit.agency): unit.count}) for unit in units), Counter())


def check_any_document(document, ending):
    """A document is refused, or gives a plan that can be saved, opened and asked about each of its levels."""
    try:
        plan = read_back(document, ending)
    except runcard.RuncardError:
        return
    assert parse_plan(plan_json(plan).encode(), "plan.json") == plan
    for card in plan.cards:
        for level in card.levels:
            with contextlib.suppress(runcard.QueryError):
                runcard.resolve(plan, incident=card.incident, area=card.area, level=level.label)


@pytest.mark.parametrize("ending", FORMATS)
@pytest.mark.parametrize("layout", LAYOUTS)
@examples(6)
@given(data=st.data())
def test_a_plan_reads_back_and_resolves_the_same(layout, ending, data):
    written = data.draw(LAYOUTS[layout])
    plan = read_back(layout(written), ending)
    assert [card.incident for card in plan.cards] == list(written.cards)
    assert [finding.message for finding in plan.open_questions] == []
    for incident in written.cards:
        for index, expected in enumerate(written.pictures(incident)):
            answer = runcard.resolve(plan, incident=incident, level=expected.label if index else None)
            assert (tally(answer.scene), tally(answer.cover)) == (expected.scene, expected.cover)
            assert answer.conditional == []


@examples(40)
@given(LAYOUTS[level_by_type])
def test_units_are_conserved_across_levels(written):
    plan = read_back(level_by_type(written), "md")
    for incident, levels in written.cards.items():
        answers = [runcard.resolve(plan, incident=incident, level=level.label) for level in levels]
        for before, after in pairwise(answers):
            arrived = tally(unit for unit in after.scene if unit.new)
            moved_up = tally(unit for unit in after.scene if unit.new and unit.moved_up)
            sent_to_cover = tally(unit for unit in after.cover if unit.new)
            assert tally(after.scene) == tally(before.scene) + arrived
            assert tally(after.cover) + moved_up == tally(before.cover) + sent_to_cover
        printed = {unit for level in levels for unit in level.scene + level.cover}
        assert tally(answers[-1].scene + answers[-1].cover) == Counter(printed)


@examples(600)
@given(texts | st.text(), slots)
def test_no_text_crashes_the_grammar(text, slot):
    for entry in parse(text, slot, Lexicon([], {}, [])).entries:
        assert 0 <= entry.start <= entry.end <= len(text)


def test_a_list_too_long_to_read_in_good_time_is_a_question():
    parsed = parse("Alder / " * 10_000, Slot(kinds=(Kind("engine"),)), Lexicon([], {}, []))
    assert parsed.entries == []
    assert "too long" in parsed.doubts[0].message


@examples(100)
@given(st.lists(blocks, max_size=6), st.sampled_from(["txt", "md", "html", "csv"]))
def test_no_document_crashes_the_normaliser(document, ending):
    check_any_document(document, ending)


@pytest.mark.parametrize("layout", LAYOUTS)
@examples(25)
@given(data=st.data())
def test_no_edit_to_a_good_document_crashes_the_normaliser(layout, data):
    document = layout(data.draw(LAYOUTS[layout]))
    for row in (row for block in document if isinstance(block, Grid) for row in block.rows):
        for column, text in data.draw(st.dictionaries(st.integers(0, len(row) - 1), cells, max_size=1)).items():
            row[column] = text
    document.insert(data.draw(st.integers(0, len(document))), data.draw(blocks))
    check_any_document(document, "html")


def test_output_is_the_same_under_any_hash_seed():
    program = """
import sys, runcard
for path in sys.argv[1:]:
    plan = runcard.convert(path)
    print(plan.model_dump_json(), runcard.verify(plan, path).model_dump_json(), sep="\\n")
    for card in plan.cards:
        asked = dict(incident=card.incident, area=card.area, when=card.conditions, level=card.levels[-1].label)
        print(runcard.resolve(plan, **asked).model_dump_json())
"""
    documents = sorted(FIXTURES.glob("*/*.md"))
    call = [sys.executable, "-Xutf8", "-c", program, *documents]
    first, *others = (
        subprocess.check_output(call, env={**os.environ, "PYTHONHASHSEED": seed}).splitlines() for seed in "123"
    )
    assert len(first) > 2 * len(documents) > 0
    assert others == [first, first]
