"""What the words round a sentence's list of units say that the units are for."""

import re
from dataclasses import dataclass, replace

from runcard.normalize.phrases.levels import LevelName, find_level
from runcard.normalize.phrases.lexicon import Lexicon
from runcard.normalize.phrases.titles import Title, area_keys, names_incident, stated_as, water_supply
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.vocabulary import is_just, pattern, phrase, says
from runcard.schema.names import words

_OPENING = r"\W*(?P<word>for|on|at|in|to|if|when(?:ever)?|where|upon|during|unless|should|once|after|between)\b(?P<rest>.*?)(?:,|:|(?=\b(?:add|send|dispatch|the dispatcher|dispatch will)\b)|$)"  # noqa: E501
_PURPOSE = r"\b(?P<word>attends?|answers?|handles?|to|on|for|at|in|if|when(?:ever)?|where|during|unless|only|upon)\b(?! (?:the )?(?:scene|be|total|all\W*$|addition|lieu|place))(?P<rest>.*)"
_RESPONSE_TO = r"\b(?:responses?|assignments?|attendances?|dispatch|complement|pda|alarm|turnout|group|units|companies|resources)(?: \(\w+\))? (?:to|for|on|at) "
_VERB_ONWARD = r"\b(?:{verb}|{assigning_verb}|automatically|normally|always|also|now)\b.*"
_TRIMMINGS = (
    r"^(?:\W|\b(?:an?|the|all|any|every|each|other|reports? of|reported|calls? (?:for|of|reporting)|receipt of|there is|there are)\b)+"
    r"|(?:[^\w)]|\b(?:is|are|was|has been|reported|received|declared|struck|transmitted|confirmed|requested|called|sounded|responses?|assignments?|attendance|dispatch|of|for|on|at|to)\b)+$"
)
_IFS = ("if", "when", "whenever", "where", "unless", "during", "only", "should", "upon", "after", "between", "once")


@dataclass(frozen=True, slots=True)
class Matter:
    title: Title
    circumstances: tuple[str, ...] = ()
    """Phrases such as "at a high-rise", which are either a condition or the card's own name."""
    conditions: tuple[str, ...] = ()
    is_subject: bool = False
    """Whether the incident is the sentence's subject."""
    reference: str | None = None


def trim(text: str) -> str:
    return flat(pattern(_TRIMMINGS).sub("", flat(text.replace("|", " "))))


def subject_matter(lead: str, tail: str, lexicon: Lexicon) -> Matter:
    standing = next((name for name in ("former", "current") if says(name, lead)), None)
    lead, tail = flat(phrase(standing).sub("", lead) if standing else lead), flat(tail)
    reference = pattern(r"{same_as}.*?(?=,| plus| with| and|$)|\bthe same\b(?! (?:time|moment|channel|way))").search(
        lead
    )
    built_on = (
        None
        if reference
        else pattern(
            r"\b(?:{assigns}|is|are|be) (?:the|an?) (.*?(?:response|assignment|attendance|alarm)),? (?:plus|with|and)\W*$"
        ).search(lead)
    )
    if found := reference or built_on:
        lead = lead[: found.start()] + " receives"
    level, clauses = None, []
    opening = pattern(_OPENING).match(lead)
    subject = lead[opening.end() :] if opening else lead
    if about := pattern(_RESPONSE_TO).search(subject):
        level, subject = find_level(subject[: about.end()], in_sentence=True)[0], subject[about.end() :]
    elif before := pattern(rf"\b(?:{{assigning_verb}})\b.*?{_PURPOSE}").search(subject):
        clauses.append((before["word"], before["rest"]))
    clauses += [(opening["word"], opening["rest"])] if opening else []
    clauses.append(("", pattern(_VERB_ONWARD).sub("", subject)))
    for part in re.split(r"(?i)\s(?=(?:if|when|where|unless|during)\b)", tail):
        clauses += [(each["word"], each["rest"]) for each in [pattern(_PURPOSE).search(part)] if each]
    matter = Matter(
        Title(level=level, standing=standing, stated_as=stated_as(f"{lead} {tail}")),
        reference=reference[0] if reference else built_on[1] if built_on else None,
    )
    for word, clause in clauses:
        matter = _with_clause(
            matter,
            word,
            clause,
            lexicon,
            receives=bool(pattern(r"\b(?:receives?|gets?|needs?|requires?|warrants?|attracts?|draws?)\b").search(lead))
            or bool(about),
        )
    if matter.title.level is None and (late := _level_of(f"{lead} | {tail}")[0]):
        matter = replace(matter, title=replace(matter.title, level=late))
    return matter


def _level_of(text: str) -> tuple[LevelName | None, str]:
    level, rest = find_level(text, in_sentence=True)
    if level and pattern(r"report(?:ed| of)\b").match(level.label):
        return None, text
    return level, rest


def _with_clause(matter: Matter, word: str, clause: str, lexicon: Lexicon, *, receives: bool) -> Matter:
    title, printed = matter.title, flat(f"{word} {clause}").strip(" .,:")
    level, rest = _level_of(clause)
    if level:
        named = pattern(r"(?:structure|building|house) fire").search(level.label)
        rest = pattern(r"^.*\b(?:declar|strik|transmit|request|call)\w*").sub("", rest) if word else rest
        title = replace(
            title,
            level=level
            if title.level is None or (says("first_level", title.level.label) and level.numbers)
            else title.level,
        )
        rest = f"{rest} {named[0]}" if named else rest
    if area := phrase("area").search(rest):
        title, rest = replace(title, area=flat(area[0]), area_keys=area_keys(area[0])), rest.replace(area[0], " ")
    name = trim(rest)
    matter = replace(matter, title=title)
    if not words(name) or is_just("sub_label", name) or (says("sender", name) and not names_incident(name)):
        return matter
    if says("package", name) and not word:
        return replace(matter, title=replace(title, package=name))
    firm = word.casefold() in _IFS
    reported = (
        firm
        and pattern(r"(?:is|are) (?:reported|received|dispatched)\W*$|reports? of|receipt of|call (?:for|of)").search(
            clause
        )
        and names_incident(name)
    )
    if firm and not level and not (reported and not title.incident):
        return replace(matter, conditions=(*matter.conditions, printed))
    supply, bare = water_supply(name)
    if names_incident(bare) or (
        not word and (receives or says("circumstance", bare)) and bare and not level and len(words(bare)) <= 8
    ):
        if title.incident:
            return replace(matter, circumstances=(*matter.circumstances, printed))
        title = replace(title, incident=bare[:1].upper() + bare[1:], conditions=supply)
        return replace(
            matter,
            title=title,
            is_subject=not word,
            circumstances=(*matter.circumstances, *([printed] if word else [])),
        )
    if word and (supply or says("circumstance", name) or (word.casefold() != "to" and not level)):
        return replace(
            matter,
            title=replace(title, conditions=title.conditions or supply),
            circumstances=(*matter.circumstances, printed),
        )
    return matter
