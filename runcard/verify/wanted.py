"""A unit as an expectations file words it, such as "2 engines from Elm Grove, station 12"."""

import re
from dataclasses import dataclass, field
from typing import get_args

from runcard.schema.card import Unit, UnitType
from runcard.schema.names import CARDINALS, fold
from runcard.verify.naming import agency_key, mentions

_TYPES: dict[str, str] = {name.replace("_", " "): name for name in get_args(UnitType)} | {
    "pumper": "engine", "truck": "ladder", "aerial": "ladder", "tower": "ladder", "quint": "ladder",
    "tender": "tanker", "medic": "ambulance", "battalion chief": "chief", "brush truck": "brush",
}  # fmt: skip
_KINDS = ("tower", "quint")
_FIELDS = {"station": "station", "unit": "unit", "covering": "covers", "cad": "cad_id", "as": "role", "kind": "subtype"}
_FLAGS = {"own": False, "mutual aid": True}
_OPEN_COUNT = "some"
_HEAD = re.compile(
    rf"(?:(?P<count>[0-9]{{1,3}}|an?|{_OPEN_COUNT}|{'|'.join(CARDINALS)}) )?(?P<choice>choice of )?"
    r"(?P<types>[a-z_ ]+?)(?: (?P<unit>[0-9]\S*))?(?: (?P<detail>(?:from|station|covering|as) .+))?",
    re.I,
)


@dataclass(slots=True)
class Wanted:
    """What is left out is not checked."""

    text: str
    """The wording, without its count."""
    count: int = 1
    open_count: bool = False
    types: frozenset[str] = frozenset()
    choice: bool = False
    agencies: list[str] = field(default_factory=list)
    mutual_aid: bool | None = None
    fields: dict[str, str] = field(default_factory=dict)

    def is_met_by(self, unit: Unit, spellings: dict[str, set[str]]) -> bool:
        offered = set(unit.any_of or [unit.type])
        known_as = spellings.get(unit.agency or "") or {agency_key(unit.agency)}
        return (
            (offered == self.types if self.choice else offered <= self.types)
            and (unit.count is None or not self.open_count)
            and self.mutual_aid in (None, unit.mutual_aid)
            and (not self.agencies or any(agency_key(name) in known_as for name in self.agencies))
            and all(mentions(getattr(unit, name), value) for name, value in self.fields.items())
        )


def parse_wanted(text: str) -> Wanted:
    """Raises ValueError, saying which words are not understood."""
    head, *details = (" ".join(part.split()) for part in text.split(","))
    found = _HEAD.fullmatch(head)
    if not found:
        raise ValueError(f'"{text}" does not begin with a count and a type, such as "2 engines"')
    count = (found["count"] or "1").casefold()
    names = [_type_name(name) for name in found["types"].casefold().split(" or ")]
    wanted = Wanted(
        text=text.strip()[len(found["count"] or "") :].strip(),
        count=int(count) if count.isdigit() else CARDINALS.get(count, 1),
        open_count=count == _OPEN_COUNT,
        types=frozenset(_TYPES[name] for name in names),
        choice=bool(found["choice"]),
    )
    if len(names) == 1 and names[0] in _KINDS:
        wanted.fields["subtype"] = names[0]
    if found["unit"]:
        wanted.fields["unit"] = found["unit"]
    for detail in filter(None, [found["detail"], *details]):
        _add_detail(wanted, detail)
    return wanted


def _type_name(name: str) -> str:
    name = name.replace("_", " ")
    for form in (name, name.removesuffix("s"), name.removesuffix("s").removesuffix(" unit")):
        if form in _TYPES:
            return form
    raise ValueError(f'"{name}" is not a type of unit. Use one of: {", ".join(_TYPES)}')


def _add_detail(wanted: Wanted, detail: str) -> None:
    lowered = detail.casefold()
    word, _, value = detail.partition(" ")
    if lowered in _FLAGS:
        wanted.mutual_aid = _FLAGS[lowered]
    elif lowered in ("hot", "cold"):
        wanted.fields["mode"] = lowered
    elif word.casefold() == "from" and value:
        wanted.agencies = [value, *value.split(" or ")]
    elif word.casefold() in _FIELDS and value:
        wanted.fields[_FIELDS[word.casefold()]] = value
    else:
        known = ", ".join(["from", *_FIELDS, *_FLAGS, "hot", "cold"])
        raise ValueError(f'"{detail}" is not understood. A detail begins with one of: {known}')


def unit_phrase(unit: Unit) -> str:
    """Words that `parse_wanted` reads back as this unit."""
    types = " or ".join(name.replace("_", " ") for name in unit.any_of or [unit.type])
    if unit.any_of:
        types = f"choice of {types}"
    elif unit.count != 1:
        types += " units" if unit.type in ("brush", "hazmat", "support", "other") else "s"
    head = f"{unit.count or _OPEN_COUNT} {types}"
    if unit.mutual_aid and unit.agency:
        parts = [f"{head} from {unit.agency}"]
    else:
        parts = [head, "mutual aid" if unit.mutual_aid else "own"]
    parts += [f"{word} {value}" for word, name in _FIELDS.items() if fold(value := getattr(unit, name) or "")]
    return ", ".join(" ".join(part.replace(",", " ").split()) for part in [*parts, unit.mode] if part)
