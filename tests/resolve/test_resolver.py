"""Cards, levels, movements, conditions and modes, on plans that are built here."""

import pytest
from plan_builder import at, card, cover, full_plan, level, need, plan, question

import runcard
from runcard import QueryError
from runcard.schema.card import Condition


def brief(units):
    return sorted((unit.type, unit.count or 0, unit.agency or "") for unit in units)


def one_engine(incident, area=None, **fields):
    return card(incident, level("1st Alarm", 1, need("engine")), area=area, **fields)


@pytest.fixture
def town():
    return full_plan(roster=[], pick_lists=[])


@pytest.fixture
def boxes():
    return plan(
        one_engine("Structure Fire", structure_fire=True),
        one_engine("Gas Leak Inside"),
        one_engine("Gas Leak Outside"),
        one_engine("Vehicle Fire"),
        one_engine("Vehicle Fire with Exposure"),
        one_engine(None, "Box 1", structure_fire=True),
        one_engine(None, "Box 11", structure_fire=True),
        one_engine(None, "Box 5", conditions=["hydrant"], structure_fire=True),
        one_engine(None, "Box 5", conditions=["non-hydrant"], structure_fire=True),
    )


@pytest.mark.parametrize(
    ("ask", "expected"),
    [
        ({}, "structure-fire"),
        ({"incident": "VEHICLE FIRE"}, "vehicle-fire"),
        ({"incident": "exposure"}, "vehicle-fire-with-exposure"),
        ({"incident": "inside gas leak"}, "gas-leak-inside"),
        ({"area": "1"}, "box-1"),
        ({"area": "box 11", "incident": "structure fire"}, "box-11"),
        ({"area": "1", "incident": "vehicle fire"}, "vehicle-fire"),
        ({"area": "5", "when": "hydrant"}, "box-5-hydrant"),
        ({"area": "5", "when": "no hydrants"}, "box-5-non-hydrant"),
    ],
)
def test_the_card_is_found_as_a_dispatcher_would_name_it(boxes, ask, expected):
    assert runcard.resolve(boxes, **ask).card == expected


@pytest.mark.parametrize(
    ("ask", "choices"),
    [
        ({"incident": "gas leak"}, {"Gas Leak Inside", "Gas Leak Outside"}),
        ({"area": "5"}, {"Box 5, hydrant", "Box 5, non-hydrant"}),
        ({"area": "9"}, {"Box 1", "Box 11", "Box 5"}),
        ({"level": "2"}, {"1st Alarm"}),
    ],
)
def test_none_or_several_is_refused_with_the_choices(boxes, ask, choices):
    with pytest.raises(QueryError) as refusal:
        runcard.resolve(boxes, **ask)
    assert set(refusal.value.choices) == choices


@pytest.mark.parametrize(
    ("asked", "label"),
    [(None, "1st Alarm"), ("2", "2nd Alarm"), ("second alarm", "2nd Alarm"), ("working", "Working Fire")],
)
def test_a_number_is_the_alarm_and_not_the_row(town, asked, label):
    assert runcard.resolve(town, level=asked).level == label


def test_a_cover_unit_named_at_the_scene_moves_and_the_others_stay(town):
    answer = runcard.resolve(town, level="2")
    assert [(unit.agency, unit.moved_from) for unit in answer.scene if unit.new] == [("Weston", "Station 1")]
    assert brief(answer.cover) == [("engine", 2, "Southby"), ("ladder", 1, "Easton")]


def test_a_transfer_moves_all_cover(town):
    answer = runcard.resolve(town, level="3")
    assert answer.cover == []
    new = [unit for unit in answer.scene if unit.new]
    assert brief(new) == [("chief", 1, "Easton"), ("engine", 2, "Southby"), ("ladder", 1, "Easton")]


def test_part_of_a_cover_assignment_moves():
    first = level("1st", 1, cover("engine", 3, agency="Easton"))
    answer = runcard.resolve(plan(card(None, first, level("2nd", 2, need("engine", agency="Easton")))), level="2")
    assert (brief(answer.scene), brief(answer.cover)) == ([("engine", 1, "Easton")], [("engine", 2, "Easton")])


def test_the_repeating_level_adds_once_for_each_alarm(town):
    engines = [
        sum(unit.count for unit in runcard.resolve(town, level=alarm).scene if unit.type == "engine")
        for alarm in ("3", "4", "6")
    ]
    assert engines == [6, 8, 12]


def test_a_card_with_no_repeating_level_ends(town):
    with pytest.raises(QueryError, match="ends at Initial"):
        runcard.resolve(town, incident="brush", level="2")


def test_conditions_and_packages_wait_until_they_are_named(town):
    assert brief(runcard.resolve(town).conditional) == [("tanker", 0, ""), ("tanker", 3, "")]
    answer = runcard.resolve(town, when=["no hydrants", "tanker task force", "full moon"])
    assert [unit.count for unit in answer.scene if unit.type == "tanker"] == [None, 3]
    assert (answer.conditional, answer.unmatched) == ([], ["full moon"])


def test_unless_holds_a_unit_back():
    unless = Condition(text="unless sprinklered", negated=True)
    town = plan(card(None, level("1st", 1, need("engine"), need("ladder", condition=unless))))
    assert [len(runcard.resolve(town, when=when).scene) for when in ([], ["sprinklered"])] == [2, 1]


def test_actions_add_up_and_heed_conditions(town):
    assert len(runcard.resolve(town, level="2").actions) == 2
    assert runcard.resolve(town, level="2", when="gas involved").actions[-1].text == "Call the gas company"


def test_an_answer_says_which_actions_are_new_and_which_wait(town):
    answer = runcard.resolve(town, level="2")
    assert [(each.level, each.new) for each in answer.actions] == [("1st Alarm", False), ("2nd Alarm", True)]
    assert [each.text for each in answer.conditional_actions] == ["Call the gas company"]


def test_an_answer_carries_the_notes_of_the_levels_so_far(town):
    notes = [[note.text for note in runcard.resolve(town, level=alarm).notes] for alarm in "12"]
    assert notes == [[], ["Stage one block away"]]


def test_staffing_is_given_only_when_every_crew_is_known(town):
    assert runcard.resolve(town, incident="brush").staffing == 5
    assert runcard.resolve(town).staffing is None


@pytest.mark.parametrize("code", ["bravo", "69-B-1", "69B01", "6-B-1A"])
def test_a_code_alone_needs_no_card(town, code):
    answer = runcard.resolve(town, code=code)
    assert (answer.card, answer.modes.first_due, answer.modes.others) == (None, "hot", "cold")


def test_only_the_first_due_runs_hot(town):
    answer = runcard.resolve(town, incident="structure fire", code="bravo")
    assert [unit.unit for unit in answer.scene if unit.mode == "hot"] == ["Ladder 1"]


def test_review_is_needed_only_where_an_open_question_reaches():
    levels = level("1st", 1, need("engine")), level("2nd", 2, need("ladder", questions=["q1"]))
    town = plan(card("House Fire", *levels), one_engine("Car Fire"), findings=[question("q1")])
    asked = [("house", "1"), ("house", "2"), ("car", "1")]
    assert [runcard.resolve(town, incident=i, level=n).needs_review for i, n in asked] == [False, True, False]


def test_each_unit_cites_its_source(town):
    assert [unit.source for unit in runcard.resolve(town, incident="brush").scene] == [
        at(50, "1 brush"),
        at(51, "1 engine"),
    ]
