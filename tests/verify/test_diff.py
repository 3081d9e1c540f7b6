"""`diff` on plans that are built by hand."""

import json

import pytest
from plan_builder import action, card, choice, cover, full_plan, level, need, plan, vehicle

import runcard
from runcard.output.changes import changes_markdown, changes_text
from runcard.schema.card import Condition
from runcard.schema.plan import Agency


def changed(edit):
    new = full_plan()
    edit(new)
    return runcard.diff(full_plan(), new)


def levels(of):
    return of.cards[0].levels


def test_a_plan_does_not_differ_from_itself():
    assert runcard.diff(full_plan(), full_plan()) == runcard.Comparison()


def test_a_change_is_reported_once_with_the_levels_that_it_carries_into():
    (change,) = changed(lambda new: setattr(levels(new)[0].requirements[0], "count", 3)).changes
    assert change.text == "Structure Fire, 1st Alarm, at the scene: 2 engines replaced by 3 engines"
    assert change.carries_into == ["Working Fire", "2nd Alarm", "3rd Alarm", "Each additional alarm"]
    assert (change.old_source.line, change.new_source.line) == (10, 10)


def test_a_change_stops_carrying_where_the_dispatch_is_the_same_again():
    def county(station):
        return plan(
            card(
                "Fire",
                level("1st", 1, cover("engine", agency="Easton", covers=station)),
                level("2nd", 2, need("ladder")),
                level("3rd", 3, need("engine", agency="Easton")),
            )
        )

    (change,) = runcard.diff(county("Station 1"), county("Station 2")).changes
    assert change.summary == "1 engine from Easton is now covering Station 2"
    assert change.carries_into == ["2nd"]


EDITS = {
    "unit removed": (lambda new: levels(new)[2].requirements.pop(0), "1 engine from Weston removed"),
    "unit added": (lambda new: levels(new)[2].requirements.append(need("boat")), "1 boat added"),
    "condition": (
        lambda new: setattr(levels(new)[0].requirements[3], "condition", Condition(text="if a barn")),
        "(if a barn)",
    ),
    "action": (lambda new: levels(new)[3].actions.append(action("Open the EOC")), 'action "Open the EOC" added'),
    "transfer": (lambda new: setattr(levels(new)[3], "transfer", None), "no longer move to the scene"),
    "level renamed": (lambda new: setattr(levels(new)[1], "label", "All Hands"), '"Working Fire" renamed "All Hands"'),
    "level removed": (lambda new: levels(new).pop(), 'level "3rd Alarm" removed'),
    "card removed": (lambda new: new.cards.pop(), 'Card "Brush Fire" removed'),
    "card added": (lambda new: new.cards.append(card("Flood", level("1st", 1, need("boat")))), 'Card "Flood" added'),
    "card renamed": (lambda new: setattr(new.cards[1], "incident", "Grass Fire"), '"Brush Fire" renamed "Grass Fire"'),
    "package": (lambda new: setattr(new.packages[0].requirements[0], "count", 4), "3 tankers replaced by 4 tankers"),
    "mode": (lambda new: setattr(new.policy.modes[0], "others", "hot"), "others cold replaced by first due hot"),
    "authority": (lambda new: setattr(new.policy.authorities[1], "may_upgrade", False), "may not upgrade"),
    "crew": (lambda new: setattr(new.staffing[0], "minimum", 4), "Minimum crew, engine: 3 replaced by 4"),
    "roster": (lambda new: new.roster.append(vehicle("MT1", "tanker")), "CAD id MT1: tanker added"),
    "phone": (lambda new: setattr(new.agencies[1], "phones", ["555-0199"]), "555-0101 replaced by 555-0199"),
    "pick list": (lambda new: new.pick_lists[0].entries.insert(1, choice("Norwood")), "choice 2: Norwood added"),
}


@pytest.mark.parametrize(("edit", "words"), EDITS.values(), ids=EDITS)
def test_each_kind_of_edit_is_one_change(edit, words):
    (change,) = changed(edit).changes
    assert words in change.text


def test_order_and_grouping_are_no_change():
    def regroup(new):
        new.cards.reverse()
        first = new.cards[1].levels[0]
        first.requirements = [*first.requirements[:0:-1], need("engine"), need("engine")]

    assert changed(regroup).changes == []


def test_a_line_break_within_actions_is_no_change():
    def told(*texts):
        return plan(card("Fire", level("1st", 1, need("engine"), actions=[*map(action, texts)])))

    assert (
        runcard.diff(told("Recall B shift", "Notify the mayor"), told("Recall B shift; notify the mayor")).changes == []
    )


def from_town(name):
    return plan(card("Fire", level("1st", 1, need("engine", agency=name))), agencies=[Agency(name=name)])


@pytest.mark.parametrize(("old", "new"), [("Harrisvile", "Harrisville"), ("N. Elm Fire Dept.", "North Elm")])
def test_a_spelling_is_no_change(old, new):
    assert runcard.diff(from_town(old), from_town(new)).changes == []


@pytest.mark.parametrize(("old", "new"), [("Dalton", "Dayton"), ("Easton", "Weston"), ("District 11", "District 12")])
def test_a_town_that_looks_alike_is_a_change(old, new):
    (change,) = runcard.diff(from_town(old), from_town(new)).changes
    assert change.summary == f"1 engine from {old} replaced by 1 engine from {new}"


def test_a_documents_words_stay_text_in_every_output():
    comparison = runcard.diff(from_town("Easton"), from_town("<b>[x](y)\x1b[2J"))
    assert "\x1b" not in changes_text(comparison)
    assert r"\<b\>\[x\](y)" in changes_markdown(comparison)
    assert json.loads(comparison.model_dump_json())["changes"][0]["kind"] == "changed"
