"""Units, actions and rules in the words that every output uses."""

from runcard.schema.card import Action, Card, Choice, Condition, Level, Requirement, Unit
from runcard.schema.dispatch import DispatchedUnit
from runcard.schema.names import fold, ordinal, words
from runcard.schema.policy import ModeAuthority

TRANSFER = "All cover units move to the scene"

_TYPE_NAMES = {
    "ems_supervisor": "EMS supervisor",
    "support": "support unit",
    "brush": "brush unit",
    "hazmat": "hazmat unit",
    "other": "other unit",
}
_INITIALS = frozenset({"als", "bls", "arff", "atv", "utv", "usar"})


def one_line(text: str) -> str:
    """Line breaks become spaces, and so do control characters, which a terminal would obey."""
    return " ".join("".join(char if char.isprintable() else " " for char in text).split())


def type_name(unit_type: str, plural: bool = False) -> str:
    return _TYPE_NAMES.get(unit_type, unit_type) + ("s" if plural else "")


def unit_text(unit: Unit) -> str:
    """Such as "Easton Ladder 3 (RIT)" or "2 engines from Easton, station 4 (if no hydrants)"."""
    details = unit_details(unit)
    return unit_name(unit) + (f" ({'; '.join(details)})" if details else "")


def unit_name(unit: Unit) -> str:
    """What goes and whose it is."""
    agency = (unit.agency or "mutual aid") if unit.mutual_aid else None
    if unit.unit and unit.count == 1:
        return one_line(_named(unit.unit, agency, unit.station))
    kinds = " or ".join(type_name(each, unit.count != 1) for each in unit.any_of or [unit.type])
    what = f"{unit.count} {kinds}" if unit.count else f"{kinds}, number open,"
    origin = _origin(agency, unit.station)
    return one_line(f"{what} from {origin}" if origin else what).rstrip(",")


def unit_details(unit: Unit) -> list[str]:
    """All else that the plan says about a unit."""
    named = unit.unit if unit.count == 1 else None
    types = unit.any_of or [unit.type]
    kind_is_plain = named and len(types) == 1 and {fold(unit.type), fold(unit.subtype or "")} & set(words(named))
    details = [
        " or ".join(map(type_name, types)) if named and not kind_is_plain and unit.type != "other" else None,
        unit.unit if not named else None,
        _subtype_name(unit.subtype) if unit.subtype and fold(unit.subtype) not in fold(unit.unit or "") else None,
        unit.printed if unit.type == "other" and not (unit.unit or unit.subtype) else None,
        f"CAD {unit.cad_id}" if unit.cad_id else None,
        f"{ordinal(unit.due)} due" if unit.due else None,
        unit.role,
        unit.mode,
        f"covers {station_name(unit.covers)}" if unit.covers else None,
        *_movement(unit),
        condition_text(unit.condition) if unit.condition else None,
        "or else " + ", then ".join(map(choice_text, unit.alternates)) if unit.alternates else None,
        unit.remark,
    ]
    return [one_line(detail) for detail in details if detail]


def _subtype_name(subtype: str) -> str:
    return subtype.upper() if subtype in _INITIALS else subtype


def _movement(unit: Unit) -> list[str | None]:
    if isinstance(unit, Requirement):
        return ["moves up" if unit.from_cover else None, "type assumed" if unit.type_assumed else None]
    if isinstance(unit, DispatchedUnit):
        return [
            f"moved up from {station_name(unit.moved_from or 'cover')}" if unit.moved_up else None,
            f"REPLACES {unit.replaces}, {unit.replaced_because}" if unit.replaces else None,
            f"picked from {unit.chosen_from}" if unit.chosen_from else None,
        ]
    return []


def choice_text(choice: Choice) -> str:
    if choice.unit:
        return one_line(_named(choice.unit, choice.agency, choice.station))
    kind = choice.subtype or (choice.type and type_name(choice.type))
    origin = _origin(choice.agency, choice.station)
    return one_line(f"{kind} from {origin}" if kind and origin else kind or origin or choice.source.text)


def condition_text(condition: Condition) -> str:
    """A negated condition must read as one, whether or not its printed words say so."""
    text = one_line(condition.text)
    said = set(words(text))
    if condition.negated:
        return text if said & {"unless", "except"} else f"unless: {text}"
    return text if said & {"if", "when", "where", "only", "upon", "request"} else f"only if: {text}"


def action_text(action: Action) -> str:
    text, condition = one_line(action.text), action.condition
    if action.kind == "notify" and not any(word.startswith("notif") for word in words(text)):
        text = f"Notify: {text}"  # A card may print only who, under a heading.
    if condition and fold(condition.text) not in fold(text):
        return f"{text} ({condition_text(condition)})"
    return text


def level_name(card: Card, level: Level) -> str:
    name = " / ".join([level.label, *level.aliases])
    if level is card.repeating:
        name += f" (each alarm from the {ordinal(level.number)})" if level.number else " (each further alarm)"
    return one_line(name)


def authority_text(authority: ModeAuthority) -> str:
    rights = ((authority.may_upgrade, "upgrade"), (authority.may_downgrade, "downgrade"))
    said = [f"{'may' if allowed else 'may not'} {change}" for allowed, change in rights if allowed is not None]
    return one_line(f"{authority.who}: {', '.join(said)}")


def station_name(station: str) -> str:
    return f"station {station}" if station[:1].isdigit() else station


def _origin(agency: str | None, station: str | None) -> str:
    return ", ".join(filter(None, [agency, station and station_name(station)]))


def _named(unit: str, agency: str | None, station: str | None) -> str:
    name = unit if not agency or fold(agency) in fold(unit) else f"{agency} {unit}"
    return f"{name}, {station_name(station)}" if station else name
