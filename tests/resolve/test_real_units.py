"""The roster, pick lists, running orders and unavailable units."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plan_builder import card, choice, cover, full_plan, level, need, pick_list, plan, vehicle

import runcard
from runcard import QueryError
from runcard.resolve import Resolver
from runcard.resolve.vehicles import with_profile_roster
from runcard.schema.profile import AgencyEntry, Profile, UnitEntry


def ids(units):
    return [unit.cad_id for unit in units]


def alarms(*levels, **fields):
    return plan(card(None, *(level(f"Alarm {n}", n, *each) for n, each in enumerate(levels, 1))), **fields)


def stand_ins(answer):
    return [(unit.replaces, unit.agency, unit.cad_id) for unit in answer.scene + answer.cover if unit.replaces]


EASTON = [vehicle(f"E{n}", "engine", f"Engine {n}", agency="Easton") for n in (1, 2, 3)]
OWN = [vehicle(f"M{n}", "engine", f"Engine {n}", station=str(n)) for n in (1, 2, 3)]


def test_each_unit_gets_a_cad_id_that_fits():
    answer = runcard.resolve(full_plan())
    assert ids(answer.scene) == ["ME1", "ME2", "ML1", "MS1"]
    assert [unit.chosen_from for unit in answer.scene] == ["roster", "roster", None, "roster"]
    assert answer.scene[3].type == "squad"


def test_a_short_roster_leaves_the_rest_unnamed():
    answer = runcard.resolve(alarms([need("engine", 5)], roster=OWN + EASTON))
    assert [(unit.cad_id, unit.count) for unit in answer.scene] == [("M1", 1), ("M2", 1), ("M3", 1), (None, 2)]
    assert answer.shortfalls == []


def test_a_vehicle_named_later_is_kept_for_that_level():
    town = alarms([need("engine")], [need("engine", unit="Engine 1"), need("engine", station="2")], roster=OWN)
    assert ids(runcard.resolve(town, level="2").scene) == ["M3", "M1", "M2"]


def test_a_ladder_does_not_pass_for_a_tower():
    roster = [vehicle("L1", "ladder", "Ladder 1"), vehicle("T2", "ladder", "Tower 2")]
    town = alarms([need("ladder"), need("ladder", 2, subtype="tower")], roster=roster)
    assert ids(runcard.resolve(town).scene) == ["L1", "T2", None]


def test_a_unit_keeps_its_cad_id_from_cover_to_the_scene():
    both = [need("engine", agency="Easton"), cover("engine", agency="Easton", covers="1")]
    town = alarms(both[1:], both, both[:1], roster=EASTON)
    answers = [runcard.resolve(town, level=alarm) for alarm in "123"]
    assert [(ids(each.scene), ids(each.cover)) for each in answers] == [
        ([], ["E1"]),
        (["E1"], ["E2"]),
        (["E1", "E2"], []),
    ]


def test_a_transfer_keeps_cad_ids():
    assert "ET2" in ids(runcard.resolve(full_plan(), level="working fire").cover)
    assert "ET2" in ids(runcard.resolve(full_plan(), level="3").scene)


def test_cover_is_the_vehicle_that_the_card_names_when_it_moves_up():
    town = alarms([cover("engine", agency="Easton")], [need("engine", agency="Easton", unit="Engine 3")], roster=EASTON)
    assert ids(runcard.resolve(town, level="1").cover) == ids(runcard.resolve(town, level="2").scene) == ["E3"]


def test_a_vehicle_named_only_when_it_moves_up_can_be_unavailable():
    town = alarms([cover("engine", agency="Easton")], [need("engine", agency="Easton", unit="Engine 3")])
    answer = runcard.resolve(town, level="2", unavailable="Easton Engine 3")
    assert (answer.scene, len(answer.shortfalls)) == ([], 1)


def test_one_cad_id_bound_twice_is_given_once():
    twice = [need("engine", agency="Easton", cad_id="E1"), need("engine", agency="Easton", cad_id="E1", role="RIT")]
    assert ids(runcard.resolve(alarms(twice, roster=EASTON)).scene) == ["E1", None]


@pytest.mark.parametrize(
    ("out", "expected"),
    [
        (["me1"], [("Engine 1 (ME1)", None, "ME3")]),
        (["engine 1"], [("Engine 1 (ME1)", None, "ME3")]),
        (["Station 2"], [("Engine 2 (ME2)", None, "ME3")]),
        (["ME1", "ME3"], [("Engine 1 (ME1)", "Farley", None)]),
        (["Easton Engine 4"], [("Easton Engine 4", "Norwood", None)]),
        (["Engine 4", "Norwood", "Farley"], [("Easton Engine 4", "Glenn", None)]),
        (["Eastn FD"], [("Easton Engine 4", "Norwood", None), ("Easton Tower 2 (ET2)", "Glenn", None)]),
        (["WE7"], [("Weston Engine 7 (WE7)", "Farley", None)]),
        (["Weston engine"], [("Weston Engine 7 (WE7)", "Farley", None)]),
        (["Harlow"], []),
    ],
)
def test_an_unavailable_unit_is_replaced_by_a_sister_then_an_alternate_then_the_list(out, expected):
    answer = runcard.resolve(full_plan(), level="working fire", unavailable=out)
    assert (stand_ins(answer), answer.shortfalls) == (expected, [])


def test_a_stand_in_covers_the_same_station_and_then_moves_up():
    covering = runcard.resolve(full_plan(), level="working fire", unavailable="Weston").cover[0]
    assert (covering.agency, covering.covers, covering.chosen_from) == ("Farley", "Station 1", "More engines")
    moved = [unit for unit in runcard.resolve(full_plan(), level="2", unavailable="Weston").scene if unit.moved_up]
    assert [(unit.agency, unit.unit, unit.cad_id) for unit in moved] == [("Farley", None, None)]


def test_a_shortfall_is_reported_and_no_unit_is_invented():
    answer = runcard.resolve(full_plan(), unavailable="Squad 1")
    assert ids(answer.scene) == ["ME1", "ME2", "ML1"]
    assert [(each.unit.role, each.in_answer) for each in answer.shortfalls] == [("RIT", False)]
    assert "Squad 1 (MS1): unavailable" in answer.shortfalls[0].reason


def test_a_listed_agency_that_is_already_out_is_passed_over_unless_it_has_another():
    units = [need("engine", agency="Weston"), need("engine", agency="Easton")]
    lists = [pick_list("Next", choice("Easton"), choice("Farley"), type="engine")]
    for roster, stand_in in (([], ("Farley", None)), (EASTON, ("Easton", "E2"))):
        answer = runcard.resolve(alarms(units, pick_lists=lists, roster=roster), unavailable="Weston")
        assert stand_ins(answer) == [("Weston engine", *stand_in)]


def test_a_stand_in_is_not_sent_again_when_the_card_calls_for_it():
    lists = [pick_list("Next", choice("Easton"), choice("Farley"), type="engine")]
    town = alarms([need("engine", agency="Weston")], [need("engine", agency="Easton")], pick_lists=lists)
    answer = runcard.resolve(town, level="2", unavailable="Weston")
    assert stand_ins(answer) == [("Weston engine", "Easton", None), ("Easton engine", "Farley", None)]
    assert [unit.replaced_because for unit in answer.scene] == ["unavailable", "sent earlier"]


@pytest.mark.parametrize(("agency", "roster"), [(None, OWN), ("Easton", EASTON)])
def test_a_sister_that_stood_in_leaves_a_later_level_short(agency, roster):
    town = alarms([need("engine", 2, agency=agency)], [need("engine", agency=agency)], roster=roster)
    answer = runcard.resolve(town, level="2", unavailable=roster[0].cad_id)
    assert ids(answer.scene) == [roster[2].cad_id, roster[1].cad_id]
    assert [each.unit.level for each in answer.shortfalls] == ["Alarm 2"]
    assert f"({roster[2].cad_id}): sent earlier" in answer.shortfalls[0].reason


def test_a_name_that_is_unknown_or_shared_is_refused():
    with pytest.raises(QueryError, match="no vehicle, station or agency") as refusal:
        runcard.resolve(full_plan(), unavailable="Westen")
    assert refusal.value.choices[0] == "Weston"
    town = alarms([need("engine", agency=agency, unit="Engine 2") for agency in ("Easton", "Weston")])
    with pytest.raises(QueryError, match="Several agencies"):
        runcard.resolve(town, unavailable="Engine 2")


def test_a_vehicle_can_be_named_by_its_type_and_number():
    own = [need("engine", unit="Paramedic Engine 1"), *(need("ladder", unit=f"{k} 5") for k in ("Tower", "Quint"))]
    town = alarms([*own, need("engine", agency="Easton", unit="Engine 1")])
    assert [each.unit.unit for each in runcard.resolve(town, unavailable="Engine 1").shortfalls] == [own[0].unit]
    with pytest.raises(QueryError, match="Several vehicles"):
        runcard.resolve(town, unavailable="Ladder 5")


def test_a_station_takes_out_a_vehicle_that_only_another_card_says_is_there():
    ladder = {"agency": "Easton", "unit": "Ladder 6"}
    house = card("House Fire", level("1st", 1, need("ladder", **ladder)))
    barn = card("Barn Fire", level("1st", 1, need("ladder", station="600", **ladder)))
    answer = runcard.resolve(plan(house, barn), incident="house", unavailable="Easton 600")
    assert (answer.scene, len(answer.shortfalls)) == ([], 1)


def test_an_unavailable_unit_that_was_not_going_anyway_is_said_to_change_nothing():
    assert runcard.resolve(full_plan(), unavailable=["Weston", "ME1"]).unmatched == ["Weston"]


def test_alarms_beyond_the_card_draw_on_the_lists_until_they_run_out():
    fourth, fifth = (runcard.resolve(full_plan(), level=alarm) for alarm in "45")
    assert [unit.agency for unit in fourth.scene if unit.new] == ["Farley", "Glenn", "Glenn"]
    assert fourth.shortfalls == []
    assert [unit.agency for unit in fifth.scene if unit.new] == ["Harlow", None, None]
    assert [(each.unit.type, each.in_answer) for each in fifth.shortfalls] == [("engine", True), ("ladder", True)]


@pytest.fixture
def ordered():
    stations = [choice(station="3"), choice(station="1"), choice("Easton", station="9"), choice(station="2")]
    orders = [pick_list("Box 7", *stations, area_keys=["7"]), pick_list("Box 8", *stations[::-1], area_keys=["8"])]
    return alarms([need("engine", 2), need("ladder")], [need("engine")], pick_lists=orders)


def test_an_area_takes_its_stations_in_running_order(ordered):
    answer = runcard.resolve(ordered, area="7", level="2")
    engines = [(unit.station, unit.mutual_aid) for unit in answer.scene if unit.type == "engine"]
    assert engines == [("3", False), ("1", False), ("9", True)]
    assert [each.name for each in answer.running_order] == ["Box 7"]
    assert [unit.station for unit in runcard.resolve(ordered, area="8").scene] == ["2", "9", None]


def test_a_running_order_gives_a_ladder_only_where_the_roster_shows_one(ordered):
    ordered.roster = [*OWN, vehicle("L2", "ladder", station="2")]
    assert ids(runcard.resolve(ordered, area="7").scene) == ["M3", "M1", "L2"]


def test_a_running_order_replaces_an_unavailable_station(ordered):
    answer = runcard.resolve(ordered, area="7", unavailable="station 3")
    assert {unit.station for unit in answer.scene if unit.type == "engine"} == {"1", "9"}


def test_the_cards_own_terms_name_no_chosen_vehicle():
    town = full_plan()
    assert ids(Resolver(town).dispatch(town.cards[0], town.cards[0].levels[:1]).scene) == [None, None, None]


def test_the_profiles_roster_serves_a_saved_plan():
    entries = [
        UnitEntry(cad_id="B1", type="brush", agency="Midvale"),
        UnitEntry(cad_id="X", type="boat", agency="eastn"),
        UnitEntry(cad_id="Y", type="boat", agency="WFD"),
    ]
    town = with_profile_roster(full_plan(), Profile(unit=entries, agency=[AgencyEntry(name="Weston", aliases=["WFD"])]))
    assert ids(runcard.resolve(town, incident="brush").scene) == ["B1", "ME1"]
    assert [unit.agency for unit in town.roster[-2:]] == ["Easton", "Weston"]


AGENCIES = [None, "Easton", "Weston"]
_requirement = st.builds(
    lambda make, kind, agency, count, number: make(
        kind, 1 if number else count, agency=agency, unit=number and f"{kind} {number}"
    ),
    st.sampled_from([need, cover]),
    st.sampled_from(["engine", "ladder"]),
    st.sampled_from(AGENCIES),
    st.integers(1, 3),
    st.sampled_from([None, None, 1, 2]),
)


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.lists(st.lists(_requirement, max_size=4), min_size=1, max_size=4), st.data())
def test_no_vehicle_goes_twice_none_that_is_out_goes_and_every_seat_is_accounted_for(levels, data):
    kinds = ("engine", "ladder")
    roster = [vehicle(f"{a}-{k}-{n}", k, f"{k} {n}", agency=a) for a in AGENCIES for k in kinds for n in (1, 2, 3)]
    lists = [pick_list(kind, choice("Weston"), choice("Easton"), type=kind) for kind in kinds]
    town = alarms(*levels, roster=roster, pick_lists=lists)
    out = data.draw(st.lists(st.sampled_from([unit.cad_id for unit in roster]), max_size=5))
    answer = runcard.resolve(town, level=str(len(levels)), unavailable=out)
    units = answer.scene + answer.cover
    given_ids = [unit.cad_id for unit in units if unit.cad_id]
    assert len(given_ids) == len(set(given_ids))
    assert not set(given_ids) & set(out)
    called = Resolver(town).dispatch(town.cards[0], town.cards[0].levels)
    seats = units + [each.unit for each in answer.shortfalls]
    assert sum(unit.count for unit in seats) == sum(unit.count for unit in called.scene + called.cover)
    assert out or not answer.shortfalls
    before = runcard.resolve(town, level=str(max(len(levels) - 1, 1)), unavailable=out)
    assert set(ids(before.scene)) <= set(ids(answer.scene))
