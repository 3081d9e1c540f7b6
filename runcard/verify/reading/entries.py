"""Holds what a plan sends against the words of the entry: how many, of what type, and whose."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from runcard.resolve.matching import key_words
from runcard.schema.card import Requirement
from runcard.schema.names import ordinal_number, words
from runcard.schema.plan import Plan
from runcard.verify.naming import squashed
from runcard.verify.reading.claims import Claim, Doubt
from runcard.verify.reading.lexicon import (
    Lexicon,
    Mention,
    Span,
    Types,
    blanked,
    numbers,
    occurrences,
    without,
    without_measures,
)
from runcard.verify.reading.passages import Passages, Spot
from runcard.verify.reading.placement import clause_of

_REGIONAL = frozenset({"rescue", "squad"})
"""Words that mean other vehicles in other regions, so that a column or the roster may overrule them."""
_ONLY_NUMBERS = re.compile(r"(?:\W|\d|\b(?:x|and|or|to|units?|compan(?:y|ies))\b|(?<=\d)x|x(?=\d))*", re.I)
_LISTED_NUMBERS = re.compile(r"\d+(?:\s*(?:,|&|and)\s*\d+)+")
GROUP = re.compile(r"\b(?:strike\s+(?:team|force)|task\s*force)s?", re.I)
_PARAGRAPHS_OF_CONTEXT = 12


class Names:
    """Where agencies are named."""

    def __init__(self, plan: Plan) -> None:
        self.own = {agency.name for agency in plan.agencies if agency.own}
        spellings = {spelling: agency.name for agency in plan.agencies for spelling in (agency.name, *agency.aliases)}
        self._spellings = sorted(
            ((each, squashed(each), name) for each, name in spellings.items()), key=lambda each: -len(each[0])
        )
        self._found: dict[str, list[tuple[Span, str]]] = {}

    def spotted(self, text: str) -> list[tuple[Span, str]]:
        """Each spelling's place and agency, in order."""
        if text not in self._found:
            found, rest, letters = [], text, squashed(text)
            for spelling, key, name in self._spellings:
                spans = occurrences(spelling, rest) if key in letters else []
                found += [(span, name) for span in spans]
                rest = blanked(rest, spans)
            self._found[text] = sorted(found)
        return self._found[text]

    def agencies(self, text: str) -> list[str]:
        return [name for _, name in self.spotted(text)]

    def removed(self, text: str) -> str:
        return blanked(text, [span for span, _ in self.spotted(text)])


class EntryCheck:
    def __init__(self, plan: Plan, passages: Passages, lexicon: Lexicon, names: Names) -> None:
        self._plan, self._passages, self._lexicon, self._names = plan, passages, lexicon, names

    def doubts(self, claim: Claim) -> Iterator[Doubt]:
        text = self.bare_text(claim)
        for requirement in claim.requirements:
            yield from self._type(claim, requirement, text)
            yield from self._agency(claim, requirement)
            yield from self._numbers(claim, requirement)
        if group := GROUP.search(text):
            # The digits around "strike team" are part of its name.
            text = text if group[0].lower().endswith("s") else "".join(text.partition("(")[1:])
        if not claim.step.is_total:
            yield from self._count(claim, text)

    def bare_text(self, claim: Claim) -> str:
        """The entry without the names, conditions and measures, whose words and digits send nothing."""
        conditions = [each.condition.text for each in claim.requirements if each.condition]
        asides = [
            each.text
            for each in claim.step.claims
            if each.spot is claim.spot and claim.span[0] < each.span[0] < claim.span[1]
        ]
        text = without(
            without(claim.text, asides), [each for each in conditions if squashed(each) != squashed(claim.text)]
        )
        return without_measures(self._names.removed(text))

    def _count(self, claim: Claim, text: str) -> Iterator[Doubt]:
        group, mentions = claim.requirements, self._lexicon.mentions(text)
        sent, spare = sum(each.count or 1 for each in group), _unexplained_numbers(text, group)
        stated = [each.count for each in mentions if each.count is not None and _is_counted(each, group)]
        only_numbers = bool(
            spare and _ONLY_NUMBERS.fullmatch(blanked(text, [(each.start, each.end) for each in mentions]))
        )
        names_vehicles = any(each.numbered and not each.plural for each in mentions) or any(each.unit for each in group)
        if stated:
            allowed = {stated[0], sum(stated) + len(mentions) - len(stated)}
            if "each" in words(text):
                allowed = {stated[0] * times for times in numbers(text.lower().partition("each")[2]) or [len(group)]}
        elif any(each.plural for each in mentions) and (places := [*filter(None, map(ordinal_number, words(text)))]):
            allowed = {len(places), *spare}  # Such as "engines from the 1st and 2nd due stations".
        elif only_numbers and not names_vehicles:
            stated, allowed = spare, set(spare)
        elif only_numbers and (listed := _LISTED_NUMBERS.search(text)):
            allowed = {len(numbers(listed[0]))}
        else:
            distinct = len({(each.type, each.agency, each.station, each.unit) for each in group})
            named = max(1, len(mentions), len(numbers(text)), len(self._names.agencies(claim.text)))
            allowed = {min(distinct, named), *spare}
        allowed |= self._by_their_words(claim, stated[0] if stated else 1)
        if stated and all(each.count is None for each in group):
            yield Doubt(f"the plan leaves the number open, but the document gives {stated[0]}")
        elif sent not in allowed:
            yield Doubt(f"the plan sends {sent}, but the document calls for {stated[0] if stated else min(allowed)}")

    def _by_their_words(self, claim: Claim, stated: int) -> set[int]:
        """The numbers that "Elm and Oak each", "the 4th and 5th due" and "two (three if large)" allow."""
        group, said = claim.requirements, words(claim.text)
        clause = claim.spot.text[slice(*clause_of(claim.spot.text, claim.span[0]))]
        allowed = {stated * len({each.agency for each in group})} if "each" in words(clause) else set()
        if all(each.from_cover for each in group) and any(each.plural for each in self._lexicon.mentions(claim.text)):
            allowed.add(len(group))
        if "due" in said or "stations" in said:
            allowed |= {len([*filter(None, map(ordinal_number, said))]), *numbers(claim.text)[:1]}
        if len({each.condition is None for each in group}) > 1:
            allowed |= set(numbers(claim.text.partition("(")[2]))
        return allowed

    def _type(self, claim: Claim, requirement: Requirement, text: str) -> Iterator[Doubt]:
        sent = set(requirement.any_of or [requirement.type])
        published = self._published_types(claim, text)
        if self._lexicon.types(claim.text) & _REGIONAL and published <= _REGIONAL:
            published |= {unit.type for unit in self._plan.roster if unit.agency == requirement.agency}
        if claim.spot.questioned and requirement.any_of and sent & published:
            published |= sent
        if published and not sent <= published:
            unsure = (
                sent == {"other"}
                and claim.spot.questioned
                and claim.text == claim.spot.text
                and not self._lexicon.types(text)
            )
            yield Doubt(f"the plan sends {_listed(sent)}, but the document calls for {_listed(published)}", not unsure)
        elif not published and sent != {"other"} and not requirement.type_assumed:
            yield Doubt(f"no word that is known says {_listed(sent)}", certain=False)
        elif not published and sent - {"engine", "other"} - self._types_elsewhere(claim, requirement):
            yield Doubt(f"the plan sends {_listed(sent)}, and nothing in the document says so")

    def _published_types(self, claim: Claim, text: str) -> Types:
        """The entry's own words, or failing them its column's."""
        if GROUP.search(claim.text):
            return self._lexicon.types(text) | {"other"}
        if claim.citing and all(each.count is None for each in claim.requirements):
            return self._lexicon.types(text).union(*map(self.column_types, claim.citing))
        own, column = self._lexicon.types(text), self.column_types(claim.spot)
        if not own:
            nearby = column or self._lexicon.types(self._names.removed(_lead_in(claim)))
            return nearby | self._lexicon.types(claim.text) | self._lexicon.types(text, bare_codes=not nearby)
        if own & column and all(each.is_code for each in self._lexicon.mentions(text)):
            return own & column
        is_loose = own <= _REGIONAL or "truck" in key_words(text) or column & set(key_words(text))
        return own | column if is_loose else own

    def column_types(self, spot: Spot) -> Types:
        found = next(filter(None, map(self._header_types, spot.headers())), frozenset[str]())
        loose = [each for each in spot.loose_headers() if self._header_types(each)][:1]
        if not spot.grid or not loose:
            return found
        typed = [each for each in spot.headers() if self._header_types(each)]
        if typed and typed[0].rows.start > loose[0].rows.start:
            return found
        # The header over this column is empty: it is part of its neighbour, or was lost and is printed again below.
        again = (each for each in spot.grid.columns[spot.cols.start] if each.reason == "header")
        return found.union(*map(self._header_types, [*loose, *again]))

    def _header_types(self, header: Spot) -> Types:
        is_one_word = len(re.findall(r"\b[^\W\d]+\b", header.text)) == 1
        return self._lexicon.types(
            header.text, bare_codes=is_one_word or ("." not in header.text and "/" not in header.text)
        )

    def _types_elsewhere(self, claim: Claim, requirement: Requirement) -> set[str]:
        """A cover company of no stated type is whatever the card later brings to the scene."""
        levels = claim.step.card.all_levels if claim.step.card else []
        others = (each for level in levels for each in level.requirements if not each.type_assumed)
        return {each.type for each in others if each.agency == requirement.agency}

    def _agency(self, claim: Claim, requirement: Requirement) -> Iterator[Doubt]:
        agency = requirement.agency
        if agency is not None and (agency in self._names.own) == requirement.mutual_aid:
            yield Doubt(f"the plan marks {agency} as {'mutual aid' if requirement.mutual_aid else 'its own'}")
        inside = self._names.agencies(claim.text)
        headings = [
            name
            for (_, end), name in self._names.spotted(claim.spot.text)
            if end <= claim.span[0] and claim.spot.text[end:].lstrip().startswith(":")
        ]
        named = inside or headings[-1:]
        if agency is None or agency in self._names.own:
            if (
                named
                and not requirement.mutual_aid
                and not self._names.own.intersection(named)
                and not requirement.alternates
                and inside
            ):
                yield Doubt(f"the plan sends the department's own, but the document names {named[0]}")
        elif agency not in named and (
            inside or not any(agency in self._names.agencies(each) for each in self._context(claim))
        ):
            yield Doubt(
                f"the plan sends it from {agency}, but the document names {named[0] if named else 'no such agency'}"
            )

    def _numbers(self, claim: Claim, requirement: Requirement) -> Iterator[Doubt]:
        for label, name in (
            ("unit", requirement.unit),
            ("station", requirement.station),
            ("station to cover", requirement.covers),
        ):
            wanted = set(numbers(name or ""))
            if wanted and not any(wanted <= set(numbers(each)) for each in self._context(claim)):
                yield Doubt(f'the plan names the {label} "{name}", which the document does not name there')

    def _context(self, claim: Claim) -> Iterator[str]:
        """The texts that may name an entry's agency or station: its own passage, its headers and its headings."""
        yield claim.spot.text
        yield from (each.text for each in (*claim.spot.headers(), *claim.spot.loose_headers()))
        yield from (each.text for each in claim.spot.beside() if each.reason != "assignment")
        if claim.spot.grid:
            yield from (each.text for each in claim.spot.grid.rows[claim.spot.rows.start] if each.reason == "header")
        else:
            for _, earlier in zip(range(_PARAGRAPHS_OF_CONTEXT), self._passages.before(claim.spot), strict=False):
                yield earlier.text


def _is_counted(mention: Mention, group: list[Requirement]) -> bool:
    """The number in "8 - Ladder 6" or "8 Engine" may be a station's."""
    stations = {number for each in group for number in numbers(each.station or "")}
    return mention.plural or not (mention.numbered or mention.count in stations - {1})


def _unexplained_numbers(text: str, group: list[Requirement]) -> list[int]:
    names = {name for each in group for name in (each.unit, each.station, each.covers, each.cad_id) if name}
    return [*(Counter(numbers(text)) - Counter(number for name in names for number in numbers(name))).elements()]


def _lead_in(claim: Claim) -> str:
    """The words before an entry that are no entry themselves, as in "Engines: Easton, Weston"."""
    others = [other.span for other in claim.step.claims if other.spot is claim.spot]
    return blanked(claim.spot.text, others)[: claim.span[0]]


def _listed(types: Iterable[str]) -> str:
    return " or ".join(sorted(types)).replace("_", " ")
