"""Every document of the corpus against its known answers. RUNCARD_SHARED names the folder that holds it."""

import json
import os
import runpy
from functools import cache
from pathlib import Path

import pytest

import runcard

SHARED = os.environ.get("RUNCARD_SHARED")
CORPUS = Path(SHARED or "") / "corpus"
KEYS = sorted(CORPUS.rglob("cases.json")) if SHARED else []
DOCUMENTS = [path for key in KEYS for path in sorted(key.parent.iterdir()) if path.is_file() and path != key]
CORE = [path for path in DOCUMENTS if path.is_relative_to(CORPUS / "core")]
MOST_DOUBTED = 0.1

pytestmark = pytest.mark.skipif(not SHARED, reason="RUNCARD_SHARED is not set")


def over(documents):
    return pytest.mark.parametrize("document", documents, ids=[path.name for path in documents])


@cache
def scorer(name):
    """A function of the corpus's own scoring script."""
    return runpy.run_path(str(Path(SHARED) / "score"))[name]


@cache
def plan_of(document):
    if document.is_relative_to(CORPUS / "scans"):
        pytest.importorskip("rapidocr")
    return runcard.convert(document)


def key_of(document):
    return json.loads(document.with_name("cases.json").read_text(encoding="utf-8"))


def answered(document):
    """Each case, with its answer in the form that `resolve --queries` prints."""
    for case in key_of(document)["cases"]:
        try:
            yield case, runcard.resolve(plan_of(document), **case["ask"]).model_dump(mode="json")
        except runcard.QueryError as error:
            yield case, {"error": str(error)}


def is_doubted(case, answer):
    return bool(answer.get("needs_review")) and not (case.get("review") or case.get("may_review"))


def test_the_corpus_is_there():
    assert CORE, f"{CORPUS} has no core documents"


@over(DOCUMENTS)
def test_every_case_is_right(document):
    wrong = [(case["ask"], faults) for case, answer in answered(document) if (faults := scorer("faults")(case, answer))]
    assert wrong == []


@over([path for path in DOCUMENTS if key_of(path).get("findings")])
def test_the_known_mistakes_are_found(document):
    messages, mentions = [each.message for each in plan_of(document).findings], scorer("mentions")
    for parts in key_of(document)["findings"]:
        assert any(all(mentions(message, part) for part in parts) for message in messages), parts


@over(CORE)
def test_no_core_answer_is_doubted_without_cause(document):
    assert [case["ask"] for case, answer in answered(document) if is_doubted(case, answer)] == []


def test_few_other_answers_are_doubted_without_cause():
    documents = [path for path in DOCUMENTS if path.parent.parent.name in ("cards", "layouts")]
    doubted = [is_doubted(case, answer) for path in documents for case, answer in answered(path)]
    assert sum(doubted) <= MOST_DOUBTED * len(doubted)


@over(sorted(CORPUS.glob("cards/*/*.pdf")) + sorted(CORPUS.glob("unlabelled/*.pdf")) + CORE if SHARED else [])
def test_a_profile_can_close_every_question(document, tmp_path):
    profile = tmp_path / "profile.toml"
    chosen = {
        each.id: "ignore" if each.code == "unread-table" else "as read" for each in plan_of(document).open_questions
    }
    answers = (f'[[answer]]\nfinding = "{key}"\ntext = ""\nanswer = "{answer}"\n' for key, answer in chosen.items())
    profile.write_text("".join(answers), encoding="utf-8")
    assert runcard.convert(document, profile=profile).open_questions == []


@over(CORE)
def test_a_core_plan_passes_verify(document):
    report = runcard.verify(plan_of(document), document)
    assert report.passed, report


def agencies_and_types(units):
    return sorted((each.agency or "", each.type) for each in units)


def test_cover_given_in_a_side_panel_is_sent():
    plan = plan_of(CORPUS / "unlabelled" / "framingham.pdf")
    for incident in ("structure fire", "brush"):
        cover = runcard.resolve(plan, incident=incident, level="2").cover
        assert [each.agency for each in cover if each.covers == "Station 2"] == ["Wayland"]


@pytest.mark.parametrize(
    ("document", "words"),
    [
        ("unlabelled/framingham.pdf", "requested"),
        ("cards/ashland/ashland.pdf", "phase"),
        ("cards/blackstone/blackstone.pdf", "bomb"),
        ("cards/franklin/franklin.pdf", "grid"),
    ],
)
def test_words_round_a_card_are_no_agency(document, words):
    names = [each.name.casefold() for each in plan_of(CORPUS / document).agencies]
    assert names
    assert [name for name in names if words in name] == []


def test_the_later_rows_of_cards_with_no_cases():
    brush = runcard.resolve(plan_of(CORPUS / "cards/ashland/ashland.pdf"), incident="brush", level="6")
    tankers = [each for each in brush.scene if each.type == "tanker"]
    assert agencies_and_types(tankers) == [("Holliston", "tanker"), ("Milford", "tanker"), ("Upton", "tanker")]
    shuttle = runcard.resolve(plan_of(CORPUS / "cards/millville/millville.pdf"), incident="shuttle", level="4")
    assert agencies_and_types(each for each in shuttle.scene if each.new) == [("District 7 Central", "tanker")]
