"""Faults that the seeded mutations do not make, each caught with no help from the parser."""

from pathlib import Path

import pytest
from plan_builder import cover, level, need

from runcard.ingest import read
from runcard.ingest.options import ReadOptions
from runcard.normalize import normalize
from runcard.schema.dispatch import Dispatch, DispatchedUnit
from runcard.schema.profile import Profile
from runcard.verify.reading import check_against
from runcard.verify.reading.ledger import imbalances

DEPARTMENTS = Path(__file__).parents[2] / "fixtures" / "departments"


def report_on(path, edit=lambda plan: None):
    documents = [read(path, ReadOptions())]
    plan = normalize(documents, Profile())
    edit(plan)
    return check_against(plan, documents, Profile())


def fill_in(plan):
    units = (each for card in plan.cards for one in card.levels for each in one.requirements)
    return next(each for each in units if each.printed == "1100 – 1 Truck")


def transferring(plan):
    return next(each for card in plan.cards for each in card.levels if each.transfer)


def bravo(plan):
    return next(rule for rule in plan.policy.modes if rule.code == "Bravo")


@pytest.mark.parametrize(
    ("name", "find", "changes", "says"),
    [
        ("ocean-city", fill_in, {"agency": "Sussex"}, "sends it from Sussex, but the document names Worcester"),
        ("ocean-city", fill_in, {"station": "700"}, 'names the station "700"'),
        ("ocean-city", fill_in, {"covers": "Station 4"}, "has it cover Station 4"),
        ("ocean-city", fill_in, {"mutual_aid": False}, "marks Worcester as its own"),
        ("ocean-city", transferring, {"transfer": None}, "moves cover units to the scene, and the plan does not"),
        ("queen-annes", bravo, {"first_due": "cold", "others": "hot"}, "the document says hot, then cold"),
        ("spotsylvania", lambda plan: plan.staffing[0], {"minimum": 9}, "crew of 9"),
        ("burlington", lambda plan: plan.roster[0], {"cad_id": "99Z9"}, "CAD id 99Z9"),
    ],
)
def test_a_wrong_detail_is_named(name, find, changes, says):
    report = report_on(DEPARTMENTS / name / f"{name}.md", lambda plan: vars(find(plan)).update(changes))
    assert any(says in problem.message for problem in report.problems), report.problems


def test_a_restatement_that_differs_fails_a_strict_check(tmp_path):
    original = DEPARTMENTS / "bulletin-14-40" / "bulletin-14-40.md"
    report = report_on(original)
    assert report.restatements and not report.conflicts
    (tmp_path / "slip.md").write_text(original.read_text("utf-8").replace("4—Engines", "5—Engines"), "utf-8")
    report = report_on(tmp_path / "slip.md")
    assert len(report.conflicts) == 1
    assert report.passed and not report.passes(strict=True)


def sent(*requirements):
    return [
        DispatchedUnit(level="1st", **each.model_dump(include=set(DispatchedUnit.model_fields)))
        for each in requirements
    ]


ENGINE, LADDER, STANDBY = need("engine"), need("ladder"), cover("tanker", agency="Easton")


@pytest.mark.parametrize(
    ("after", "says"),
    [
        (Dispatch(scene=sent(ENGINE, LADDER, LADDER), cover=sent(STANDBY)), "more of"),
        (Dispatch(scene=sent(ENGINE), cover=sent(STANDBY)), "published but not dispatched"),
        (Dispatch(scene=sent(LADDER), cover=sent(STANDBY)), "should be at the scene"),
        (Dispatch(scene=sent(ENGINE, LADDER)), "gone nowhere"),
    ],
)
def test_a_fault_in_the_resolver_would_be_caught(after, says):
    before = Dispatch(scene=sent(ENGINE), cover=sent(STANDBY))
    messages = [remark.message for remark in imbalances("2nd", level("2nd", 2, LADDER), before, after, [])]
    assert messages and all(says in message for message in messages)
