"""Holds the rest of a plan against its documents: citations, response modes, crews and the roster."""

import re
from collections.abc import Iterator

from pydantic import BaseModel

from runcard.schema.plan import Plan
from runcard.schema.policy import ModeRule
from runcard.schema.source import Source
from runcard.verify.naming import squashed
from runcard.verify.reading.claims import Doubt
from runcard.verify.reading.lexicon import numbers
from runcard.verify.reading.passages import Passages, Spot
from runcard.verify.report import Remark

_PLAIN_MODE = re.compile(r"\b(?:(?P<cold>cold)|hot)\b", re.I)
_OTHER_MODE = re.compile(
    r"\b(?:(?P<cold>non[- ]?emergen\w+|routine|code (?:1|2|one|two)|normal (?:road )?(?:traffic|speed)"
    r"|(?:no|without)\b[\w ]{0,20}(?:lights?|sirens?)(?: \w+ sirens?)?|flow of traffic)"
    r"|emergen(?:cy|t)|code (?:3|three)|lights (?:and|&) sirens?)\b",
    re.I,
)
_OTHERS = re.compile(r"\b(?:others?|remain\w+|rest|balance|subsequent|additional)\b", re.I)
_FIRST_DUE = re.compile(r"\b(?:first|1st|closest|nearest|host|primary|lead)\b", re.I)


def misquotations(plan: Plan, passages: Passages) -> Iterator[Remark]:
    """Each place that the plan cites must hold the text that it quotes."""
    cited = _sources(
        [plan.cards, plan.packages, plan.pick_lists, plan.roster, plan.staffing, plan.policy, plan.accounts]
    )
    for source in dict.fromkeys(cited):
        if source.text and not passages.find(source):
            there = next((f'has "{spot.source.text}"' for spot in passages.at(source)), "has nothing")
            yield Remark(message=f"the plan quotes this, but the document {there} there", source=source)


def _sources(value: object) -> Iterator[Source]:
    if isinstance(value, Source):
        yield value
    elif isinstance(value, BaseModel | list):
        for each in value if isinstance(value, list) else vars(value).values():
            yield from _sources(each)


def listed_fact_faults(plan: Plan, passages: Passages) -> Iterator[Remark]:
    for crew in plan.staffing:
        if (spot := passages.find(crew.source)) and crew.minimum not in numbers(spot.text):
            yield Remark(
                message=f"the plan's crew of {crew.minimum} for {crew.type} is not printed here", source=crew.source
            )
    for unit in plan.roster:
        if unit.source and (spot := passages.find(unit.source)) and squashed(unit.cad_id) not in squashed(spot.text):
            yield Remark(message=f"the plan's CAD id {unit.cad_id} is not printed here", source=unit.source)


def mode_doubt(rule: ModeRule, spot: Spot) -> Doubt | None:
    row = spot.grid.rows[spot.rows.start] if spot.grid else [spot]
    if spot.grid and not any(pattern.search(each.text) for each in row for pattern in (_PLAIN_MODE, _OTHER_MODE)):
        row = spot.grid.columns[spot.cols.start]
    text = " | ".join(each.text for each in row)
    said = ["cold" if each["cold"] else "hot" for each in [*_PLAIN_MODE.finditer(text)] or _OTHER_MODE.finditer(text)]
    planned = [rule.first_due, rule.others]
    labels = (label for each in row if each is not spot for label in (*each.beside()[-1:], *each.above()[-1:]))
    order = " ".join([*(label.text for label in labels), text])
    first, others = _FIRST_DUE.search(order), _OTHERS.search(order)
    if first and others and others.start() < first.start():
        planned.reverse()
    if said == planned or set(said) == set(planned) == {rule.others}:
        return None
    certain = bool(said) and (not set(planned) <= set(said) or bool(first and others and len(said) == 2))
    message = f"the plan has first due {rule.first_due} and others {rule.others}"
    return Doubt(f"{message}, but the document says {', then '.join(said) or 'neither in known words'}", certain)
