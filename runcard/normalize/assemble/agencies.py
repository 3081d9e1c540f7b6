"""Gives every agency one name throughout the plan, and tells the department's own units from mutual aid."""

import re
from collections import defaultdict
from collections.abc import Iterator

from runcard.normalize.assemble.department import find_department, settle_initials
from runcard.normalize.assemble.spellings import Spelling, name_key, name_words, near_pairs, short_forms, why_mistyped
from runcard.normalize.findings import Findings
from runcard.normalize.reading import Reading
from runcard.normalize.statements import Phone
from runcard.normalize.vocabulary import PLACE_PREFIXES, SPELT_OUT
from runcard.patterns import compiled
from runcard.schema.card import Choice, Requirement
from runcard.schema.names import fold, words
from runcard.schema.plan import Agency, Plan, RosterUnit
from runcard.schema.profile import Profile

Named = Requirement | Choice | RosterUnit


def requirements_of(plan: Plan) -> Iterator[Requirement]:
    for card in plan.cards:
        for level in card.all_levels:
            yield from level.requirements
    for package in plan.packages:
        yield from package.requirements


def _everything_named(plan: Plan) -> list[Named]:
    found: list[Named] = []
    for requirement in requirements_of(plan):
        found += [requirement, *requirement.alternates]
    found += [each for pick_list in plan.pick_lists for each in pick_list.entries]
    return list({id(each): each for each in (*found, *plan.roster)}.values())


def name_agencies(plan: Plan, readings: list[Reading], profile: Profile, findings: Findings, used: set[int]) -> None:
    named = _everything_named(plan)
    phones = [phone for reading in readings for phone in reading.phones]
    _spell_out_initials(named, phones)
    spellings = _spellings(plan, named, phones)
    plan.department = find_department(plan, spellings, readings, profile, findings)
    used.update(
        id(entry)
        for entry in profile.agency
        if any(name_key(name) in spellings for name in (entry.name, *entry.aliases))
    )
    merged = _merge(spellings, profile, findings)
    settle_initials(plan, merged, findings)
    groups: dict[Spelling, list[Spelling]] = defaultdict(list)
    for spelling in spellings.values():
        groups[merged[spelling]].append(spelling)
    agencies = {main: _agency(main, group, plan.department, profile) for main, group in groups.items()}
    by_key = {key: agencies[merged[each]] for key, each in spellings.items()}
    for each in named:
        agency = by_key.get(name_key(each.agency)) if each.agency else None
        if agency:
            each.agency = None if agency.own and not isinstance(each, Requirement) else agency.name
            agency.stations += [each.station] if each.station and each.station not in agency.stations else []
            if isinstance(each, Requirement):
                each.mutual_aid = not agency.own
    for initials, name in (each for reading in readings for each in reading.lexicon.legends.agencies.items()):
        if (agency := by_key.get(name_key(name))) and initials not in agency.aliases:
            agency.aliases.append(initials)
    _add_phones(phones, by_key, findings)
    plan.agencies = list(agencies.values())


def _spell_out_initials(named: list[Named], phones: list[Phone]) -> None:
    """ "N. Elm" is North Elm, unless the only such place that the document spells out is New Elm."""
    full: dict[tuple[str, ...], dict[str, str]] = defaultdict(dict)
    for name in filter(None, (*(each.agency for each in named), *(phone.name for phone in phones))):
        first, *rest = words(name) or ("",)
        if rest and len(first) > 2:
            full[(first[0], *rest)].setdefault(first, name)
    for each in (each for each in named if each.agency):
        fitting = full.get(words(each.agency or ""), {})
        if len(fitting) == 1 and not fitting.keys() & SPELT_OUT.values():
            each.agency = next(iter(fitting.values()))


def _spellings(plan: Plan, named: list[Named], phones: list[Phone]) -> dict[str, Spelling]:
    spellings: dict[str, Spelling] = {}
    for each in named:
        if each.agency:
            key = name_key(each.agency)
            spelling = spellings.get(key) or spellings.setdefault(key, Spelling(key, source=each.source))
            spelling.printed[each.agency] += 1
    for card in plan.cards:
        for step, level in enumerate(card.levels):
            for each in (each for each in level.requirements if each.agency):
                spelling = spellings[name_key(each.agency or "")]
                (spelling.covers_at if each.destination == "cover" else spelling.scene_at).add((card.id, step))
    for phone in phones:
        if name_key(phone.name) in spellings:
            spellings[name_key(phone.name)].phones.add(_digits(phone.number))
    return spellings


def _digits(phone: str) -> str:
    return compiled(r"\D").sub("", compiled(r"(?i)ext|x").split(phone)[0])[-7:]


def _merge(spellings: dict[str, Spelling], profile: Profile, findings: Findings) -> dict[Spelling, Spelling]:
    """Each spelling's main spelling."""
    into: dict[Spelling, Spelling] = {}
    apart = {
        frozenset((name_key(name), name_key(other)))
        for entry in profile.agency
        for name in (entry.name, *entry.aliases)
        for other in entry.never_merge
    }
    settled = {name_key(entry.name) for entry in profile.agency}

    def main(each: Spelling) -> Spelling:
        while each in into:
            each = into[each]
        return each

    def join(minor: Spelling, major: Spelling, why: str | None) -> None:
        if (
            main(minor) is not main(major)
            and frozenset((minor.key, major.key)) not in apart
            and not (why and (minor.key in settled or minor.own))
        ):
            into[main(minor)] = main(major)
            if why:
                message = f'"{next(iter(minor.printed))}" is taken as "{_fullest(major)}", going by {why}.'
                findings.add("name-corrected", message, minor.source)

    own = [each for each in spellings.values() if each.own]
    for each in own[1:]:
        join(each, own[0], None)
    for entry in profile.agency:
        listed = [spellings[name_key(name)] for name in (entry.name, *entry.aliases) if name_key(name) in spellings]
        for each in listed[1:]:
            join(each, listed[0], None)
    for short, full, why in short_forms(list(spellings.values())):
        join(short, full, why)
    for slip, right in near_pairs(list(spellings.values())):
        if evidence := why_mistyped(slip, right):
            join(slip, right, evidence)
        elif (
            min(slip.uses, right.uses) == 1
            and frozenset((slip.key, right.key)) not in apart
            and main(slip) is not main(right)
            and not (slip.phones and right.phones)
        ):
            findings.add(
                "similar-names",
                f'"{_fullest(slip)}" and "{_fullest(right)}" differ by one letter.',
                slip.source,
                related=filter(None, [right.source]),
            )
    return {each: main(each) for each in spellings.values()}


def _fullest(spelling: Spelling) -> str:
    """The printing with most of the name and least else, with "N." and the like spelt out."""

    def merit(name: str) -> tuple[int, int, bool, int]:
        said = words(name)
        spelt = sum(len(word) for word in said if word in name_words(name))
        return (
            spelt,
            len(name_words(name)) - len(said),
            not name.isupper() and not name.islower(),
            spelling.printed[name],
        )

    name = max(spelling.printed, key=merit)
    kept = set(name_words(name))

    def spell_out(word: re.Match[str]) -> str:
        full = SPELT_OUT.get(word[1].casefold())
        if (
            full not in kept
            or full in ("saint", "center", "mount", "fort")
            or (word.start() == 0 and full not in PLACE_PREFIXES)
        ):
            return word[0]
        return (str(full).upper() if name.isupper() else str(full).title()) + (" " if word[0].endswith(".") else "")

    return " ".join(compiled(r"\b([A-Za-z]{1,4})\b\.?").sub(spell_out, name).split())


def _agency(main: Spelling, group: list[Spelling], department: str | None, profile: Profile) -> Agency:
    keys = {each.key for each in group}
    given = next(
        (entry.name for entry in profile.agency if keys & set(map(name_key, (entry.name, *entry.aliases)))), None
    )
    name = given or _fullest(main)
    printed = [each for spelling in group for each in spelling.printed if each != name]
    source = next((each.source for each in group if each.source), None)
    return Agency(
        name=name,
        own=any(each.own for each in group),
        aliases=list({fold(each) + each: each for each in printed}.values()),
        source=source,
    )


def _add_phones(phones: list[Phone], by_key: dict[str, Agency], findings: Findings) -> None:
    first: dict[str, Phone] = {}
    for phone in phones:
        agency = by_key.get(name_key(phone.name))
        if agency is None or _digits(phone.number) in map(_digits, agency.phones):
            continue
        agency.phones.append(phone.number)
        earlier = first.setdefault(agency.name, phone)
        if earlier.source is not phone.source:
            message = f"{agency.name} is printed with two phone numbers: {earlier.number} and {phone.number}."
            findings.add("two-phone-numbers", message, phone.source, related=[earlier.source])
