"""Holds what a plan sends against the words of the entry: how many, of what type, and whose."""

import re
from collections.abc import Iterable, Iterator

from runcard.resolve.matching import key_words
from runcard.schema.card import Requirement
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

_REGIONAL = frozenset({"rescue", "squad"})
"""Words that mean other vehicles in other regions, so that a column or the roster may overrule them."""
_ONLY_A_COUNT = re.compile(r"(?:\W|\d|\b(?:x|or|to|units?|compan(?:y|ies))\b|(?<=\d)x|x(?=\d))*", re.I)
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
        mentions = self._lexicon.mentions(text)
        if not claim.step.is_total:
            yield from self._count(claim, text, mentions)
        for requirement in claim.requirements:
            yield from self._type(claim, requirement, text)
            yield from self._agency(claim, requirement)
            yield from self._numbers(claim, requirement)

    def bare_text(self, claim: Claim) -> str:
        """The entry without the names, conditions and measures, whose words and digits send nothing."""
        conditions = [each.condition.text for each in claim.requirements if each.condition]
        text = without(claim.text, [each for each in conditions if squashed(each) != squashed(claim.text)])
        return without_measures(self._names.removed(text))

    def _count(self, claim: Claim, text: str, mentions: list[Mention]) -> Iterator[Doubt]:
        group = claim.requirements
        sent = sum(each.count or 1 for each in group)
        stations = {number for each in group for number in numbers(each.station or "")}
        stated = [
            each.count
            for each in mentions
            if each.count is not None
            and (each.plural or each.is_code or each.count == 1 or not (each.numbered or each.count in stations))
        ]
        spare = numbers(text)
        for name in {name for each in group for name in (each.unit, each.station, each.covers, each.cad_id) if name}:
            for number in numbers(name):
                if number in spare:
                    spare.remove(number)
        if stated:
            allowed = {stated[0], sum(stated) + len(mentions) - len(stated)}
            allowed |= {stated[0] * len(group)} if "each" in key_words(text) else set()
        elif spare and _ONLY_A_COUNT.fullmatch(blanked(text, [(each.start, each.end) for each in mentions])):
            stated, allowed = spare, set(spare)
        else:
            allowed = {len({(each.type, each.agency, each.station, each.unit) for each in group}), *spare}
            allowed &= {
                *range(1, max(1, len(mentions), len(numbers(text)), len(self._names.agencies(claim.text))) + 1),
                *spare,
            }
        if stated and all(each.count is None for each in group):
            yield Doubt(f"the plan leaves the number open, but the document gives {stated[0]}")
        elif sent not in allowed:
            yield Doubt(
                f"the plan sends {sent}, but the document calls for {stated[0] if stated else min(allowed, default=1)}"
            )

    def _type(self, claim: Claim, requirement: Requirement, text: str) -> Iterator[Doubt]:
        sent = set(requirement.any_of or [requirement.type])
        published = self.types(claim, text)
        if not published or published <= _REGIONAL:
            listed = (unit for unit in self._plan.roster if unit.agency == requirement.agency)
            published |= {unit.type for unit in listed if self._lexicon.types(claim.text) & _REGIONAL}
        if published and not sent <= published:
            yield Doubt(f"the plan sends {_listed(sent)}, but the document calls for {_listed(published)}")
        elif not published and not requirement.type_assumed and sent != {"other"}:
            yield Doubt(f"no word that is known says {_listed(sent)}", certain=False)
        elif not published and sent - {"engine", "other"} and sent - self._types_elsewhere(claim, requirement):
            yield Doubt(f"the plan sends {_listed(sent)}, and nothing in the document says so")

    def types(self, claim: Claim, text: str) -> Types:
        """The entry's own words, or failing them its column's."""
        own = self._lexicon.types(text)
        column = self.column_types(claim.spot)
        if not own:
            line = _line_of(claim)
            nearby = column or self._lexicon.types(self._names.removed(line))
            return (
                nearby
                | self._lexicon.types(claim.text, bare_codes=not nearby)
                | self._lexicon.types(text, bare_codes=True)
            )
        return own | column if own <= _REGIONAL or "truck" in key_words(text) else own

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
        return self._lexicon.types(header.text, bare_codes=True)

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
        if not claim.spot.grid:
            for _, earlier in zip(range(_PARAGRAPHS_OF_CONTEXT), self._passages.before(claim.spot), strict=False):
                yield earlier.text


def _line_of(claim: Claim) -> str:
    text = claim.spot.text
    return text[text.rfind("\n", 0, claim.span[0]) + 1 : claim.span[1]]


def _listed(types: Iterable[str]) -> str:
    return " or ".join(sorted(types)).replace("_", " ")
