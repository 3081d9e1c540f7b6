"""What a title, a heading or a label says that the units under it are for."""

import re
from functools import lru_cache
from itertools import compress
from typing import NamedTuple

from rapidfuzz import fuzz

from runcard.normalize.phrases.levels import LevelName, find_level
from runcard.normalize.phrases.lexicon import Lexicon
from runcard.normalize.phrases.tokens import MARK, PHONE, flat
from runcard.normalize.vocabulary import PLACE_PREFIXES, is_just, pattern, phrase, says
from runcard.patterns import compiled
from runcard.schema.names import fold, split_water_supply, words

NUMBERING = r"^\s*(?:[-•*·▪◦–]\s+)?(?:\(?(?:\d{1,2}(?:\.\d{1,2})*|[A-Za-z]|[IVXivx]{1,5})(?:\)\.?|\.)\s+|\d{1,3}(?:\.\d{1,2})+\s+(?=[^\W\d]))?"  # noqa: E501
_DEPARTMENT = r"(?P<name>(?:[^\W\d][\w.'’-]*[ ]){0,5}?){department}(?:[ ](?:no\.?[ ]?|#[ ]?)?\d{1,2}(?![\d.-]))?(?!\w)"
_WEAK_WORDS = r"\b(?:fire(?! alarms\b)(?!(?<=\ba\sfire) alarm)s?|emergenc(?:y|ies)|incidents?|calls?)\b"
_ROAD = r"(?<=\w) (?:street|road|avenue|rd|ave)\b"
_SEGMENT_BREAK = compiled(r"\s*(?:[|\n:;()\[\]]|\s[-–—]+\s?|[–—]|\s-)\s*")
_MARK_OR_PHONE = compiled(rf"(?=[sn\[(*†‡\d])(?:{MARK}|{PHONE})", re.I)
_LONGEST_AREA = 9
_LONGEST_TITLE = 300
_TYPO_SCORE = 90
_LONGEST_RANGE = 200


class Title(NamedTuple):
    incident: str | None = None
    aliases: tuple[str, ...] = ()
    area: str | None = None
    area_keys: tuple[str, ...] = ()
    conditions: tuple[str, ...] = ()
    level: LevelName | None = None
    package: str | None = None
    standing: str | None = None
    """current, former or restating."""
    stated_as: str | None = None
    """total, additions or cumulative."""
    hints: tuple[str, ...] = ()
    """Its other words. They tell cards apart if nothing else does."""
    department: str | None = None
    owner: str | None = None
    """A name that leads the title, and may be the department's."""

    @property
    def facets(self) -> set[str]:
        said = self.incident, self.area, self.conditions, self.level or self.package, self.standing
        return set(compress(("incident", "area", "conditions", "level", "standing"), said))

    def over(self, other: "Title") -> "Title":
        """This title, with what only the other says."""
        if not (any(self) and any(other)):
            return self if any(self) else other
        merged = Title._make([mine or theirs for mine, theirs in zip(self, other, strict=True)])
        return merged._replace(hints=self.hints + other.hints) if self.hints and other.hints else merged


def is_structure_fire(incident: str) -> bool:
    bare = fold(compiled(r"(?i)\(all[^)]*\)").sub("", incident))
    return is_just("structure_fire", bare) or fuzz.ratio(bare, "structure fire") >= _TYPO_SCORE


@lru_cache(maxsize=4096)
def names_incident(text: str) -> bool:
    """Whether the words say what kind of incident, and not just "fire" as in "Fire Chief"."""
    text = pattern(r"\b{not_an_incident}").sub(" ", text)
    if says("incident_word", pattern(_WEAK_WORDS).sub(" ", text)):
        return True
    return bool(
        pattern(r"(?<!\bthe)(?<!\bto)(?<!\band)(?<!\bof)(?<=\w) (?:fires?|calls?|emergenc(?:y|ies))\W*$").search(text)
    )


def stated_as(text: str) -> str | None:
    total = phrase("says_total").search(text)
    if total and says("counts_more", text[: total.start()]):
        return "additions"  # "Two more engines, for a total of six."
    if total:
        plain = pattern(r"\bcumulative\b").sub("", text)
        denied = pattern(r"\bnot (?:\w+ ){0,2}(?:totals?|cumulative)").search(text)
        return "additions" if denied else "total" if says("says_total", plain) else "cumulative"
    if pattern(r"\bnot (?:be )?add(?:ed)? (?:\w+ ){0,3}(?:together|up)\b").search(text):
        return "total"
    return "additions" if says("says_additional", text) else None


def area_keys(area: str) -> tuple[str, ...]:
    """Each box that "Boxes 7, 8 & 10–12" selects."""
    head = compiled(r"[^\W\d]+").match(area)
    ids = compiled(r"(?i)\b[a-z]{0,2}-?\d+[a-z]?(?:-\d+|-[a-z]\b)?(?:\s*(?:–|through|thru|to)\s*\d+)?").findall(area)
    keys = []
    for each in ids:
        ends = compiled(r"(?i)(\d+)\s*(?:–|through|thru|to)\s*(\d+)").fullmatch(each)
        plural = head and head[0].casefold().endswith("s") and compiled(r"(\d+)-(\d+)").fullmatch(each)
        run = ends or plural
        numbers = range(int(run[1]), int(run[2]) + 1) if run else range(0)
        keys += [str(number) for number in numbers] if 0 < len(numbers) <= _LONGEST_RANGE else [each]
    return tuple(keys) if keys else (area,)


def water_supply(text: str) -> tuple[tuple[str, ...], str]:
    """Splits off "(no hydrants)" and the like, but leaves "Hydrant leak" whole."""
    supply, rest = split_water_supply(text)
    if not supply or pattern(r"hydrants? {about_hydrant}|(?:open|broken|leaking|dry) hydrant").search(text):
        return (), text
    rest = pattern(r"(?:\b(?:in|with|for|an?) )*(?<=\s)\s+(?:areas?|districts?|zones?)\b(?! ?[#\d])").sub(
        " ", " " + rest
    )
    rest = compiled(r"\(\s*\)|\b(?:in|with)\s*$").sub(" ", rest)
    return (supply,), rest.strip(" \n\v,-–—:/")


def split_department(text: str) -> tuple[str | None, str]:
    text = compiled(r"(?<=[a-z]) \([A-Z]{2}\)(?= [A-Z])").sub("", text)  # A state, in the middle of the name.
    for found in pattern(r"(?<![\w'’])" + _DEPARTMENT).finditer(text, 0, _LONGEST_TITLE):
        name = found["name"].strip()
        while name and (
            says("not_a_name", name.split()[0]) or says("link", name.split()[0]) or name[0].islower() != text.islower()
        ):
            name = name.partition(" ")[2]
        whole = text[found.end("name") - len(name) - 1 if name else found.end("name") : found.end()].strip()
        if (
            name
            and (names_incident(name) or says("circumstance", name))
            and not compiled(r"(?i)depart|district(?! ?#?\d)|brigade|service|authority").search(whole)
        ):
            continue
        if not name and says("area", whole):
            continue
        return flat(whole) if name else None, text[: found.end() - len(whole)] + " | " + text[found.end() :]
    return None, text


@lru_cache(maxsize=1024)
def read_title(text: str, lexicon: Lexicon, *, heads_units: bool = False) -> Title:
    """With `heads_units`, the text stands right over a list of units, so that any words left over name the incident."""
    if len(text) > _LONGEST_TITLE:
        return Title()
    printed = compiled(NUMBERING).sub("", _MARK_OR_PHONE.sub(" ", text), count=1).replace("\v", " ").strip(' \n.:="“”')
    department, rest = split_department(compiled(r"(?<=[a-z] [Ff]ire)(s?)\. [A-Z][a-z]+ed by .*").sub(r"\1", printed))
    standing = next((name for name in ("restating", "former", "current") if says(name, rest)), None)
    if standing:
        rest = phrase(standing).sub(" | ", rest)
    rest, builds = pattern(r"[,–—-]? (?:in addition to|on top of) [^:()]*$").subn(" | ", rest)
    stated = "additions" if builds else stated_as(" ".join(compiled(r"\(.*?\)|(?i:\btotal\b|\badds?\b)").findall(rest)))
    rest = pattern(r"\([^)]*\b(?:{says_total}|{says_additional})\b[^)]*\)|\b(?:new|revised|total|adds?)\b").sub(
        " | ", rest
    )
    conditions, rest = water_supply(rest)
    town = pattern(r"(?:town|city|village|township|borough) of [^\W\d]+(?: [^\W\d]+)??(?= ?(?:[-–—,|]|$))").match(rest)
    title = Title(
        department=department, standing=standing, stated_as=stated, conditions=conditions, owner=town and flat(town[0])
    )
    if says("package", rest) and not pattern(r"{group} (?:response|run|card)|\b(?:each|packages|add-ons)\b").search(
        rest
    ):
        return title._replace(package=flat(compiled(r"\s*\(.*?\)").sub("", rest)).strip(" |"), hints=(flat(printed),))
    if found := phrase("area").search(rest):
        title = title._replace(area=flat(found[0]), area_keys=area_keys(flat(found[0])))
        rest = rest[: found.start()] + " | " + rest[found.end() :]
        if boxes := pattern(r"\((box(?:es)? [\d –-]+)\)").search(rest):
            title = title._replace(area_keys=(*title.area_keys, *area_keys(boxes[1])))
            rest = rest.replace(boxes[0], " | ")
    title, rest = _with_level(title, rest)
    is_card = bool(compiled(r"(?i)\bcard\b").search(rest))
    rest = pattern(r"[|,][ ,|]*{station}(?= [^\W\d])").sub(" | ", phrase("everywhere").sub(" | ", rest))
    rest = pattern(r"(?<!fire\s)(?<!smoke\s)(?<!co\s)(?<!\w){title_filler}(?!\w)|(?<=fire\s){filler_after_fire}\b").sub(
        " | ", rest
    )
    rest = phrase("title_filler").sub(lambda found: found[0] if "alarm" in found[0].casefold() else " | ", rest)
    if title.area and (place := compiled(r"(?<=[Ff]ire),([^,|(]+)").search(rest)) and not _qualifies_incident(place[1]):
        rest = f"{rest[: place.start()]} | {rest[place.start(1) :]}"
    segments = [_trim(segment) for segment in _SEGMENT_BREAK.split(rest)]
    return _with_segments(title, [each for each in segments if words(each)], printed, lexicon, heads_units, is_card)


def _qualifies_incident(text: str) -> bool:
    return names_incident(text) or says("circumstance", text) or text.strip().islower()


def _trim(segment: str) -> str:
    edges = r"^(?:\W|\b(?:{title_link}|all|an?)\b(?! ?\d))+|(?:[^\w)]|\b{title_link}\b)+$"
    return flat(pattern(edges).sub("", segment))


def _with_level(title: Title, text: str) -> tuple[Title, str]:
    level, rest = find_level(text)
    if not level or pattern(r"\bbox(?: alarm)? (?:response )?(?:assignments|cards?|matrix)").search(text):
        return title, text
    if level.label.casefold() == "persons reported" and names_incident(rest):
        return title, text  # That is another kind of call, and no step up.
    named = pattern(r"(?:structure|building|house) fire").search(level.label)
    return title._replace(level=level), f"{rest} | {named[0]}" if named else rest


def _with_segments(
    title: Title, segments: list[str], printed: str, lexicon: Lexicon, heads_units: bool, is_card: bool
) -> Title:
    incident: list[str] = []
    others: list[str] = []
    for position, segment in enumerate(segments):
        owner, segment = (
            _split_owner(segment, lexicon, is_card)
            if position == 0 and (is_card or not heads_units)
            else (None, segment)
        )
        title = title._replace(owner=title.owner or owner)
        others += [owner] if owner and title.area else []
        if not segment or is_just("section_label", segment) or is_just("sub_label", segment):
            continue
        if incident and segment.casefold() == "persons reported":
            incident.append(segment)
        elif names_incident(segment) or (is_structure_fire(segment) and segment.casefold() not in ("fire", "fires")):
            incident.append(segment if heads_units else _incident_in(segment))
        elif (
            says("area_word", segment)
            and not title.area
            and 1 < len(words(segment)) <= _LONGEST_AREA
            and not pattern(r"(?:by|each|every|any)\b|.*\b(?:areas|zones|districts|order)\b").match(segment)
        ):
            title = title._replace(area=segment, area_keys=(segment,))
        elif says("circumstance", segment) and len(words(segment)) <= 3 and not title.area:
            incident.append(segment)
        else:
            others.append(segment)
    if title.area:
        title = title._replace(
            area_keys=(*title.area_keys, *(each for each in others if lexicon.is_name(pattern(_ROAD).sub("", each))))
        )
    elif heads_units and not title.level and not title.standing:
        incident, others = [each for each in segments if each in incident + others], []
    whole = fold(" ".join(incident)) in (fold(printed), fold(printed.replace("(in ", "(")))
    return title._replace(
        incident=flat(printed) if whole and incident else " - ".join(incident) or None, hints=tuple(others)
    )


def _incident_in(segment: str) -> str:
    """The incident of "Changes to Structure Fire Alarms"."""
    opening = pattern(r".*\b(?:to|for|of|on) ").match(segment)
    if opening and not names_incident(opening[0]) and not says("circumstance", opening[0]):
        segment = segment[opening.end() :]
    return (
        pattern(r"(?<=\sfire) alarms?$").sub("", segment) if is_structure_fire(segment.rpartition(" ")[0]) else segment
    )


def _split_owner(segment: str, lexicon: Lexicon, is_card: bool) -> tuple[str | None, str]:
    """ "Elm Grove Brush Fire" is Elm Grove's card if the cells name Elm Grove too."""
    parts = list(compiled(r"[^\s-]+").finditer(segment))
    guess = None
    for last in reversed(parts[:3]):
        name, rest = segment[: last.end()].rstrip(","), segment[last.end() :].strip(" -")
        if says("incident_word", name) or says("circumstance", name) or says("area_word", name):
            continue
        if pattern(r"(?:from|on|by|at)\b").match(rest) or fold(name) in PLACE_PREFIXES:
            continue  # "Printed on" and "East District" name no one.
        is_whole_run = not rest or lexicon.tokenize(rest)[0].kind != "word"
        named_again = lexicon.names.counts[fold(name)] > is_whole_run
        if lexicon.is_name(name) and named_again:
            return name, rest
        if lexicon.is_name(name) and is_card and " " in rest and is_structure_fire(rest):
            guess = name, rest
    return guess or (None, segment)
