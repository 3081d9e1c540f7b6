"""The differences in what a plan holds beside its cards: modes, rules, crews, roster, phones and pick lists."""

import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher

from runcard.resolve.matching import key_words
from runcard.schema.card import Choice, PickList
from runcard.schema.names import vehicle_number
from runcard.schema.plan import Plan
from runcard.schema.source import Source
from runcard.verify.identity import Identities
from runcard.verify.naming import squashed, station_key
from runcard.verify.pairing import Pairing
from runcard.verify.report import Change, Subject

_SITUATIONS = {
    "first_due": "in its first-due area",
    "closer": "when closer",
    "chief": "as a chief",
    "other": "otherwise",
}


@dataclass(frozen=True)
class _Fact:
    subject: Subject
    name: str
    key: Hashable
    """What it is about. Facts with one key and different values are one change."""
    text: str
    value: Hashable
    source: Source | None


def fact_changes(old: Plan, new: Plan, identities: Identities) -> Iterator[Change]:
    shared = {identities.agency(agency.name) for agency in old.agencies}
    shared &= {identities.agency(agency.name) for agency in new.agencies}
    pairing = Pairing(*([*_rules(plan), *_resources(plan, identities, shared)] for plan in (old, new)))
    pairing.by_key(lambda fact: (fact.subject, fact.key, fact.value))
    changed = pairing.by_key(lambda fact: (fact.subject, fact.key))
    for before, after in changed + pairing.by_key(lambda fact: fact.source and (fact.subject, fact.source.position)):
        now = after.text if before.name == after.name else f"{after.name}: {after.text}"
        summary = f"{before.name}: {before.text} replaced by {now}"
        yield Change(
            subject=after.subject, kind="changed", summary=summary, old_source=before.source, new_source=after.source
        )
    for fact in pairing.old:
        yield Change(
            subject=fact.subject, kind="removed", summary=f"{fact.name}: {fact.text} removed", old_source=fact.source
        )
    for fact in pairing.new:
        yield Change(
            subject=fact.subject, kind="added", summary=f"{fact.name}: {fact.text} added", new_source=fact.source
        )
    yield from _pick_list_changes(old.pick_lists, new.pick_lists, identities)


def _rules(plan: Plan) -> Iterator[_Fact]:
    for mode in plan.policy.modes:
        text = f"first due {mode.first_due}, others {mode.others}"
        yield _Fact("mode", f"Response mode for {mode.code}", key_words(mode.code), text, text, mode.source)
    for who in plan.policy.authorities:
        rights = (("upgrade", who.may_upgrade), ("downgrade", who.may_downgrade))
        text = ", ".join(f"{'may' if may else 'may not'} {change}" for change, may in rights if may is not None)
        yield _Fact("policy", who.who, key_words(who.who), text, text, who.source)
    for rule in plan.policy.self_dispatch:
        text = "allowed" if rule.allowed else "not allowed"
        yield _Fact(
            "policy", f"Responding undispatched {_SITUATIONS[rule.situation]}", rule.situation, text, text, rule.source
        )
    for note in plan.policy.unauthorized:
        yield _Fact(
            "policy", "Unauthorized response", "unauthorized", f'"{note.text}"', squashed(note.text), note.source
        )
    for crew in plan.staffing:
        yield _Fact("staffing", f"Minimum crew, {crew.type}", crew.type, str(crew.minimum), crew.minimum, crew.source)
    for card, level in ((each, one) for each in plan.cards for one in each.levels if one.staffing):
        name = f"Minimum staffing, {card.name}, {level.label}"
        yield _Fact("staffing", name, squashed(name), str(level.staffing), level.staffing, level.source)
    for signal in plan.signals:
        yield _Fact(
            "signal",
            f"Signal {signal.code}",
            squashed(signal.code),
            f'"{signal.meaning}"',
            squashed(signal.meaning),
            signal.source,
        )
    for account in plan.accounts:
        if account.status == "unread":
            said = squashed(account.source.text)
            yield _Fact("unread", "Text that could not be read", said, f'"{account.source.text}"', said, account.source)


def _resources(plan: Plan, identities: Identities, shared_agencies: set[str | None]) -> Iterator[_Fact]:
    for unit in plan.roster:
        text = " ".join(
            filter(None, [unit.agency, unit.unit or unit.type, unit.station and f"at station {unit.station}"])
        )
        value = (unit.type, identities.agency(unit.agency), vehicle_number(unit.unit or ""), station_key(unit.station))
        yield _Fact("roster", f"CAD id {unit.cad_id}", squashed(unit.cad_id), text, value, unit.source)
    # An agency that comes or goes with its number is reported where it is sent.
    for agency in plan.agencies:
        if (key := identities.agency(agency.name)) in shared_agencies:
            for digits, phone in {re.sub(r"\D", "", phone): phone for phone in agency.phones}.items():
                cited = (each.source for each in plan.accounts if phone in each.source.text)
                names = [squashed(name) for name in (agency.name, *agency.aliases)]
                source = next(
                    (each for each in cited if any(name in squashed(each.text) for name in names)), agency.source
                )
                yield _Fact("phone", f"Phone of {agency.name}", key, phone, digits, source)


def _pick_list_changes(old: list[PickList], new: list[PickList], identities: Identities) -> Iterator[Change]:
    pairing = Pairing(old, new)
    pairing.by_key(lambda each: (each.type, tuple(each.area_keys), tuple(map(identities.vehicle, each.entries))))
    pairs = pairing.by_key(lambda each: (squashed(each.name), each.type, tuple(each.cards)))
    for before, after in pairs + pairing.by_key(lambda each: (each.type, tuple(each.area_keys))):
        one, other = ([identities.vehicle(entry) for entry in each.entries] for each in (before, after))
        for step, start, end, new_start, new_end in SequenceMatcher(None, one, other, autojunk=False).get_opcodes():
            if step != "equal":
                change = _entries_change(before.entries[start:end], after.entries[new_start:new_end])
                yield change.model_copy(
                    update={"card": f'Pick list "{after.name}"', "place": f"choice {new_start + 1}"}
                )
    for each in pairing.old:
        yield Change(
            subject="pick list", kind="removed", summary=f'Pick list "{each.name}" removed', old_source=each.source
        )
    for each in pairing.new:
        summary = f'Pick list "{each.name}" added: {_listing(each.entries)}'
        yield Change(subject="pick list", kind="added", summary=summary, new_source=each.source)


def _entries_change(old: list[Choice], new: list[Choice]) -> Change:
    return Change(
        subject="pick list",
        kind="changed" if old and new else "removed" if old else "added",
        summary=f"{_listing(old)} replaced by {_listing(new)}"
        if old and new
        else f"{_listing(old or new)} {'removed' if old else 'added'}",
        old_source=old[0].source if old else None,
        new_source=new[0].source if new else None,
    )


def _listing(entries: list[Choice]) -> str:
    return ", ".join(
        " ".join(filter(None, [each.agency, each.station, each.unit or each.subtype or each.type])) for each in entries
    )
