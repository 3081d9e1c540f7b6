"""Builds small plans for tests of the resolver and the outputs."""

from runcard.schema.card import Action, Card, Choice, Condition, Level, Note, Package, PickList, Requirement
from runcard.schema.finding import Finding
from runcard.schema.names import fold
from runcard.schema.plan import Agency, Crew, Plan, RosterUnit, Signal
from runcard.schema.policy import ModeAuthority, ModeRule, ResponsePolicy, SelfDispatchRule
from runcard.schema.source import Source, SourceDocument

FILE = "cards.txt"


def at(line=1, text=""):
    return Source(file=FILE, line=line, text=text)


def need(type, count=1, *, agency=None, when=None, line=1, **fields):
    fields.setdefault("mutual_aid", agency is not None)
    fields.setdefault("condition", Condition(text=when) if when else None)
    return Requirement(type=type, count=count, agency=agency, source=at(line, f"{count} {type}"), **fields)


def cover(type, count=1, **fields):
    return need(type, count, destination="cover", **fields)


def choice(agency=None, **fields):
    return Choice(agency=agency, source=at(90, agency or ""), **fields)


def action(text, when=None):
    return Action(kind="instruction", text=text, condition=Condition(text=when) if when else None, source=at(80, text))


def level(label, number, *requirements, **fields):
    return Level(label=label, number=number, requirements=list(requirements), source=at(text=label), **fields)


def card(incident, *levels, area=None, **fields):
    name = fold(" ".join(filter(None, [incident, area, *fields.get("conditions", [])]))) or "general"
    fields.setdefault("area_keys", [area] if area else [])
    return Card(id=name.replace(" ", "-"), incident=incident, area=area, levels=list(levels), source=at(), **fields)


def pick_list(name, *entries, **fields):
    return PickList(name=name, entries=list(entries), source=at(89, name), **fields)


def vehicle(cad_id, type, unit=None, **fields):
    return RosterUnit(cad_id=cad_id, type=type, unit=unit, **fields)


def question(id, message="Is it one or two?", **fields):
    return Finding(id=id, code="ambiguous", severity="question", message=message, source=at(7, "1 or 1"), **fields)


def plan(*cards, **fields):
    fields.setdefault("findings", [])
    document = SourceDocument(file=FILE, format="text", sha256="0" * 64, title="Alarm assignments")
    return Plan(schema_version=1, documents=[document], cards=list(cards), **fields)


def full_plan(**changes):
    """One plan with every feature of the schema."""
    house = card(
        "Structure Fire",
        level(
            "1st Alarm",
            1,
            need("engine", 2, line=10),
            need("ladder", unit="Ladder 1", due=1, line=11),
            need("rescue", any_of=["rescue", "squad"], role="RIT", line=12),
            need("tanker", None, when="if no hydrants", line=13),
            actions=[action("Notify the duty chief")],
        ),
        level(
            "Working Fire",
            None,
            need("engine", agency="Easton", unit="Engine 4", alternates=[choice("Norwood")], line=20),
            cover("engine", agency="Weston", covers="Station 1", line=21),
            cover("ladder", agency="Easton", unit="Tower 2", subtype="tower", covers="Station 2", line=22),
            notes=[Note(text="Stage one block away", source=at(23))],
        ),
        level(
            "2nd Alarm",
            2,
            need("engine", agency="Weston", line=30),
            cover("engine", 2, agency="Southby", covers="Station 1", line=31),
            actions=[action("Recall the off-duty shift"), action("Call the gas company", when="if gas is involved")],
        ),
        level("3rd Alarm", 3, need("chief", agency="Easton", line=40), transfer=at(41, "Cover to the scene")),
        repeating=level(
            "Each additional alarm", 4, need("engine", 2, mutual_aid=True), need("ladder", mutual_aid=True)
        ),
        structure_fire=True,
        aliases=["STRUC"],
    )
    brush = card("Brush Fire", level("Initial", None, need("brush", line=50), need("engine", line=51)))
    fields = {
        "department": "Midvale Fire Department",
        "agencies": [
            Agency(name="Midvale", own=True),
            Agency(name="Easton", aliases=["Eastn"], phones=["555-0101"], source=at(20)),
            *(Agency(name=name) for name in ("Weston", "Norwood", "Southby", "Farley", "Glenn", "Harlow")),
        ],
        "roster": [
            vehicle("ME1", "engine", "Engine 1", station="1"),
            vehicle("ME2", "engine", "Engine 2", station="2"),
            vehicle("ME3", "engine", "Engine 3", station="3"),
            vehicle("ML1", "ladder", "Ladder 1", station="1"),
            vehicle("MS1", "squad", "Squad 1"),
            vehicle("WE7", "engine", "Engine 7", agency="Weston", source=at(70)),
            vehicle("ET2", "ladder", "Tower 2", agency="Easton", source=at(71)),
        ],
        "packages": [
            Package(name="Tanker Task Force", offered_on=[house.id], requirements=[need("tanker", 3)], source=at(60))
        ],
        "pick_lists": [
            pick_list("More engines", choice("Farley"), choice("Glenn"), choice("Harlow"), type="engine"),
            pick_list("More ladders", choice("Glenn", unit="Ladder 9"), type="ladder"),
        ],
        "staffing": [Crew(type="engine", minimum=3, source=at(61)), Crew(type="brush", minimum=2, source=at(61))],
        "signals": [Signal(code="Signal 9", meaning="All hands working", source=at(62))],
        "policy": ResponsePolicy(
            modes=[
                ModeRule(code="Bravo", first_due="hot", others="cold", source=at(63)),
                ModeRule(code="Delta", first_due="hot", others="hot", source=at(64)),
            ],
            authorities=[
                ModeAuthority(who="Incident Commander", may_upgrade=True, may_downgrade=True, source=at(65)),
                ModeAuthority(who="Dispatcher", may_upgrade=True, source=at(66)),
                ModeAuthority(who="Driver", may_upgrade=False, may_downgrade=True, source=at(66)),
            ],
            self_dispatch=[
                SelfDispatchRule(situation="closer", allowed=True, text="A closer unit may go.", source=at(67)),
                SelfDispatchRule(situation="other", allowed=False, text="No other unit may.", source=at(68)),
            ],
            unauthorized=[Note(text="It is sent back to quarters.", source=at(69))],
        ),
    }
    return plan(house, brush, **{**fields, **changes})
