"""What the words round a sentence's list of units say that the units are for."""

from typing import NamedTuple

from runcard.normalize.phrases.levels import LevelName, find_level
from runcard.normalize.phrases.titles import Title, area_keys, names_incident, stated_as, water_supply
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.vocabulary import is_just, pattern, phrase, says
from runcard.patterns import compiled
from runcard.schema.names import words

THE_SAME = "the same"
"""A reference to the response before."""

_OPENING = r"\W*(?P<word>{opening_word})\b(?P<rest>.*?)(?:[,:]|(?=\b(?:add|send|dispatch|the dispatcher|we|only)\b)|$)"
_PURPOSE = r"\b(?P<word>{purpose_word})\b(?!-)(?P<rest>.*)"
_VERB_ONWARD = r"\b(?:{verb}|{assigning_verb}|automatically|normally|always|also|now)\b.*"
_TRIMMINGS = r"^(?:\W|\b{before_incident}\b)+|(?:[^\w)]|\b{after_incident}\b)+$"
_REPEATS = r"{same_as}.*?(?=,| plus| with| and|$)|\bthe same\b(?! (?:time|moment|channel|way))"
_BUILDS_ON = (
    r"\b(?:{assigning_verb}|is|are|be) (?:the|an?) "
    r"(.*?(?:response|assignment|attendance|alarm))(?:,? (?:plus|with|and)\W*$|\.$)"
)
_FURTHER_ORDER = r"(?:^|\band )(?:(?:{modal}|also|then) )*(?:notify|page|recall|alert|activate|advise|inform) .*"
_NAMED_RESPONSE = (
    r"\W*an? (?!{units_header}\b|full\b|typical\b)\w+ (?:alarm|response|assignment) (?:consists|comprises|is)\b"
)
_LONGEST_INCIDENT = 8
_LONGEST_CLAUSE = 400


class Matter(NamedTuple):
    title: Title
    circumstances: tuple[str, ...] = ()
    """Phrases such as "at a high-rise", which are either a condition or the card's own name."""
    conditions: tuple[str, ...] = ()
    is_subject: bool = False
    """Whether the incident is the sentence's subject."""
    reference: str | None = None
    """Another response that this one repeats."""


def trim(text: str) -> str:
    """An incident's name, without the words that fit it into a sentence."""
    return flat(pattern(_TRIMMINGS).sub("", flat(text.replace("|", " "))))


def subject_matter(lead: str, tail: str = "") -> Matter:
    lead, tail = lead[-_LONGEST_CLAUSE:], flat(tail[:_LONGEST_CLAUSE])
    tail = pattern(_FURTHER_ORDER).sub("", tail)
    standing = next((name for name in ("former", "current") if says(name, lead)), None)
    lead = flat(phrase(standing).sub("", lead) if standing else lead)
    reference = None
    if found := pattern(_REPEATS).search(lead) or pattern(_BUILDS_ON).search(lead):
        reference, lead = found[found.lastindex or 0], lead[: found.start()] + " receives"
    level, clauses, has_incident = _clauses(lead, tail)
    matter = Matter(Title(level=level, standing=standing, stated_as=stated_as(f"{lead} {tail}")), reference=reference)
    for word, clause in clauses:
        matter = _with_clause(matter, word.casefold(), flat(f"{word} {clause}").strip(" .,:"), clause, has_incident)
    return matter._replace(title=matter.title._replace(level=matter.title.level or _level_of(f"{lead} | {tail}")[0]))


def _clauses(lead: str, tail: str) -> tuple[LevelName | None, list[tuple[str, str]], bool]:
    """Each clause with the word that opens it, which is empty for the subject; and whether that is an incident."""
    level, clauses = None, []
    opening = pattern(_OPENING).match(lead)
    subject = lead[opening.end() :] if opening else lead
    about = pattern(r"\b{response_to} ").search(subject)
    if about:
        level, subject = find_level(subject[: about.end()], in_sentence=True)[0], subject[about.end() :]
    elif (verb := phrase("assigning_verb").search(subject)) and (to := pattern(_PURPOSE).search(subject, verb.end())):
        clauses.append((to["word"], to["rest"]))
    clauses += [(opening["word"], opening["rest"])] if opening else []
    clauses.append(("", pattern(_VERB_ONWARD).sub("", subject)))
    parts = compiled(r"(?i)\s(?=(?:if|when|where|unless|during)\b)").split(tail)
    clauses += [(each["word"], each["rest"]) for part in parts if (each := pattern(_PURPOSE).search(part))]
    return level, clauses, bool(about) or says("receives", lead) or bool(pattern(_NAMED_RESPONSE).match(subject))


def _level_of(text: str) -> tuple[LevelName | None, str]:
    """In a sentence, "a reported structure fire" is the incident and not a level."""
    level, rest = find_level(text, in_sentence=True)
    return (None, text) if level and level.label.casefold().startswith("report") else (level, rest)


def _with_level_and_area(title: Title, clause: str, word: str) -> tuple[Title, str, bool]:
    level, rest = _level_of(pattern(r"\b(?:in|throughout) {everywhere}").sub("", clause))
    if level:
        named = pattern(r"(?:structure|building|house) fire").search(level.label)
        rest = pattern(r"^.*\b(?:declar|strik|transmit|request|call)\w*").sub("", rest) if word else rest
        rest = f"{rest} {named[0]}" if named else rest
        if title.level is None or (says("first_level", title.level.label) and level.numbers):
            title = title._replace(level=level)
    if area := phrase("area").search(rest):
        title, rest = title._replace(area=flat(area[0]), area_keys=area_keys(area[0])), rest.replace(area[0], " ")
    return title, trim(rest), level is not None


def _with_clause(matter: Matter, word: str, printed: str, clause: str, subject_is_incident: bool) -> Matter:
    title, name, has_level = _with_level_and_area(matter.title, clause, word)
    matter = matter._replace(title=title)
    waits = not has_level and (is_just("if_word", word) or says("request", name))
    is_sender = says("sender", name) and not (names_incident(name) or (word and waits))
    if not words(name) or is_just("sub_label", name) or is_sender or (word, name) == ("to", "hydrant"):
        return matter
    if says("package", name) and not word:
        return matter._replace(title=title._replace(package=name))
    reported = says("is_reported", clause) and names_incident(name) and not title.incident
    on_request = bool(word) and pattern(r"(?:\w+\W+){0,3}(?:request|discretion)\b").match(clause.strip())
    if (is_just("if_word", word) or on_request) and not has_level and not reported:
        return matter._replace(conditions=(*matter.conditions, printed))
    supply, bare = water_supply(name)
    circumstances = (*matter.circumstances, printed)
    may_name = not word and not has_level and 0 < len(words(bare)) <= _LONGEST_INCIDENT
    if names_incident(bare) or (may_name and (subject_is_incident or says("circumstance", bare))):
        if title.incident:
            return matter._replace(circumstances=circumstances)
        title = title._replace(incident=bare[:1].upper() + bare[1:], conditions=supply)
        return matter._replace(
            title=title, is_subject=not word, circumstances=circumstances if word else matter.circumstances
        )
    is_only_supply = supply and not words(bare)
    if is_only_supply or (word and (supply or says("circumstance", name) or (word != "to" and not has_level))):
        return matter._replace(title=title._replace(conditions=title.conditions or supply), circumstances=circumstances)
    return matter
