"""Whose plan it is. The name comes from the profile or the documents, and is never made up."""

from collections import Counter
from itertools import chain

from runcard.normalize.assemble.spellings import Spelling, is_initials, name_key, name_words
from runcard.normalize.findings import Findings
from runcard.normalize.phrases.titles import split_department
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.reading import Reading
from runcard.normalize.vocabulary import pattern
from runcard.schema.card import Card, Requirement
from runcard.schema.names import fold
from runcard.schema.plan import Plan
from runcard.schema.profile import Profile

_KINDS_OF_PLACE = frozenset({"township", "county", "city", "borough", "village", "town", "area", "community", "rural"})
_LEAST_LEAD = 2
_LONGEST_TITLE = 120


def find_department(
    plan: Plan, spellings: dict[str, Spelling], readings: list[Reading], profile: Profile, findings: Findings
) -> str | None:
    """Returns its name, and marks the spellings that mean it."""
    first_alarm = Counter(name_key(each.agency) for card in plan.cards for each in _first_units(card) if each.agency)
    name = profile.department.name or _from_documents(spellings, readings, first_alarm)
    if not profile.department.name and not (name and _key_on_cards(name, spellings)):
        _guess(spellings, first_alarm, findings, least=_LEAST_LEAD + bool(name))
    for each in filter(None, (name, *profile.department.aliases)):
        key = _key_on_cards(each, spellings) or name_key(each)
        spelling = spellings.setdefault(key, Spelling(key))
        spelling.printed[each] += 1
        spelling.own = True
    return name


def _first_units(card: Card) -> list[Requirement]:
    """A lone unit at the first level says little, so the second level is counted with it."""
    levels = card.levels[: 2 if len(card.levels[0].requirements) < _LEAST_LEAD else 1]
    return [each for level in levels for each in level.requirements]


def _key_on_cards(name: str, spellings: dict[str, Spelling]) -> str | None:
    """ "Elm Township Fire Department" is "Elm Township" or just "Elm" on its cards."""
    said = name_words(name)
    keys = ("".join(said), "".join(word for word in said if word not in _KINDS_OF_PLACE and not word.isdigit()))
    return next((key for key in keys if key in spellings), None)


def _from_documents(spellings: dict[str, Spelling], readings: list[Reading], first_alarm: Counter[str]) -> str | None:
    """The first department that a title names, unless it is on no card and another titled name leads the cards."""
    titled = [name for reading in readings for name in reading.departments]
    if titled and _key_on_cards(titled[0], spellings):
        return titled[0]
    owners = [name for reading in readings for name in reading.owners]
    texts = [reading.opening_texts(_LONGEST_TITLE) for reading in readings]
    openings = f" {' | '.join(map(fold, chain(*texts)))} "
    leaders = [name for key, _ in first_alarm.most_common(3) for name in spellings[key].printed]
    named = [*titled, *owners, *(name for name in leaders if f" {fold(name)} " in openings)]
    # Initials stand for the department that is spelt out, if there is one.
    leading = [
        name
        for name in named
        if first_alarm[_key_on_cards(name, spellings) or ""] and not (titled and name.endswith("FD"))
    ]
    on_cards = spellings.values() if pattern(r"\bcards?\b").search(openings.partition("|")[0]) else ()
    heads = (name for each in on_cards for name in each.printed if openings.startswith(f" {fold(name)} "))
    in_lines = (split_department(flat(text))[0] for each in texts for text in each[:3])
    return next(chain(leading, titled, filter(None, in_lines), owners, heads), None)


def _guess(spellings: dict[str, Spelling], first_alarm: Counter[str], findings: Findings, *, least: int) -> None:
    (key, most), (_, second) = [*first_alarm.most_common(2), ("", 0), ("", 0)][:2]
    if most >= least and most > second and len(spellings) > 2 and not (least > _LEAST_LEAD and key.endswith("fd")):
        spelling = spellings[key]
        spelling.own = True
        message = f'"{next(iter(spelling.printed))}" is taken as the department\'s own name.'
        findings.add("department-guessed", message, spelling.source)


def settle_initials(plan: Plan, merged: dict[Spelling, Spelling], findings: Findings) -> None:
    """Initials that fit no name, and that send most of the first alarms, are probably the department's own."""
    mains = {each.key: main for each, main in merged.items()}
    own = {main for each, main in merged.items() if each.own}
    first_alarms = [each for card in plan.cards for each in card.levels[0].requirements if each.destination == "scene"]
    senders = Counter(
        mains.get(name_key(each.agency or "")) for each in first_alarms if each.agency or not each.mutual_aid
    )
    leader, sent = next(iter(senders.most_common(1)), (None, 0))
    if leader is None or leader in own or sent < _LEAST_LEAD or senders.keys() & own or not is_initials(leader):
        return
    initials = next(iter(leader.printed))
    message = f'"{initials}" sends most of the first alarm, but the document does not say that it is the department.'
    choices = ["our own", "mutual aid"]
    finding = findings.add(
        "unclear-department", message, leader.source, about=[initials], candidates=choices, affects_all=True
    )
    if (finding.answer or "").casefold() != choices[1]:
        department = next((main for main in merged.values() if main in own), leader)
        merged.update({each: department for each, main in merged.items() if main is leader})
        leader.own = True
