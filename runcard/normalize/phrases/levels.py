"""Names of alarm levels: "2nd", "Working Fire", "2-11", "4th Alarm and above"."""

import re
from functools import lru_cache
from typing import NamedTuple

from runcard.normalize.phrases.tokens import MARKS, flat
from runcard.normalize.vocabulary import is_just, lower_case, lower_case_pattern, pattern, says
from runcard.patterns import compiled
from runcard.schema.names import CARDINALS, ORDINALS, ordinal, words

_ROMAN = {numeral: number for number, numeral in enumerate(["i", "ii", "iii", "iv", "v", "vi"], 1)}
_ORDINAL = r"(?:\d{1,2} ?(?:st|nd|rd|th)|[il]st|" + "|".join(ORDINALS) + ")"
_CARDINAL = r"(?:\d{1,2}|" + "|".join([*CARDINALS, *_ROMAN]) + ")"
_JOINT = r"(?: ?(?:[,/&–-]|and|or|to|through|thru) ?(?:and )?)"
_ORDINAL_LIST = rf"{_ORDINAL}(?:{_JOINT}{_ORDINAL})*"
_NOUN = r"(?: (?:assignments?|responses?|dispatch))?"
_NUMBERED = (
    rf"{_ORDINAL_LIST}(?: \(?{{and_above}}\)?| ?\+)?[ -]?(?:alarms?|alm|alram|alarn|level){_NOUN}"
    rf"|(?:alarm level|alarm|level|stage) ?#? ?{_CARDINAL}(?![\d:-]| (?!alarm|response|assignment|and|or|adds?|will|shall|is|gets|sends|brings)[a-z])"  # noqa: E501
    rf"|(?:[1-9]|two|three|four|five)[ -]alarm(?: fire)?{_NOUN}|[1-9]-11(?: alarm)?"
)
_ANY_LEVEL = (
    rf"(?<![\w-])(?:(?P<numbered>{_NUMBERED})(?P<onward>,? \(?{{and_above}}\)?| ?\+)?|(?P<further>{{further_alarms}})"
    r"|(?P<named>{level_name})(?! ?(?:#|areas?|cards?|no\b|numbers?|type|\d+(?![\w -])|\d{3}|\d+-"
    r"|\d+[a-z] [-–]|\d+ [-–] [a-z])))(?!\w)"
)
_ONLY_NUMBER = rf"#?(?:{_ORDINAL_LIST}|{_CARDINAL})(?![\w'’]|[-./]\d)\.?(?P<onward> ?\+| {{and_above}})?"
_BUILT_ON = r"\b(?:in addition to|on top of|added to|over and above) (?:\w+ ){0,4}$"
_PAST = r"^\W*(?:past|beyond|after|above) (?:the|an?) $"
_PLAIN_WORDS = frozenset({"still", "box", "working", "worker", "initial", "upgrade", "upgraded"})


class LevelName(NamedTuple):
    label: str
    numbers: tuple[int, ...] = ()
    """Several where one heading speaks for several alarms."""
    onward: bool = False
    """Whether it is also every alarm after its last number."""
    name: str | None = None
    aliases: tuple[str, ...] = ()

    @property
    def key(self) -> str:
        """The same for every way of writing one level."""
        if self.onward:
            return "onward"
        return str(self.numbers[0]) if self.numbers else name_key(self.name or self.label)

    def each(self) -> list["LevelName"]:
        if len(self.numbers) < 2:
            return [self]
        names = [LevelName(f"{ordinal(number)} Alarm", (number,)) for number in self.numbers]
        return [*names[:-1], names[-1]._replace(onward=self.onward)]


def name_key(name: str) -> str:
    said = [word.removesuffix("s") for word in words(name)]
    said = ["working"] if "".join(said) in ("wf", "wfd", "wfa", "worker") else said
    said = ["working" if word in ("work", "workg", "wrkg", "wkg") else word for word in said]
    plain = {"alarm", "assignment", "response", "dispatch", "fire", "structure", "confirmed", "declared", "upgrade"}
    return " ".join(word for word in said if word not in plain) or " ".join(said)


def _numbers(text: str) -> tuple[int, ...]:
    found = []
    for word in words(compiled(r"-11\b").sub("", text)):
        digits = compiled(r"\d+").match(word)
        number = int(digits[0]) if digits else {**ORDINALS, **CARDINALS, **_ROMAN, "ist": 1, "lst": 1}.get(word)
        found += [number] if number else []
    if len(found) == 2 and compiled(r"(?i)[–-]\s*\d|\b(?:to|through|thru)\b").search(text) and found[1] < 20:
        return tuple(range(found[0], found[1] + 1))
    return tuple(found)


def _name_of(found: re.Match[str], text: str) -> LevelName:
    label = flat(text[found.start() : found.end()])
    if found["numbered"]:
        return LevelName(label, _numbers(found["numbered"]), says("and_above", label) or "+" in label)
    return LevelName(label, onward=True) if found["further"] else LevelName(label, name=label)


@lru_cache(maxsize=4096)
def find_level(text: str, *, in_sentence: bool = False) -> tuple[LevelName | None, str]:
    """The first level that the text names, and the text without it."""
    found = [
        each
        for each in lower_case_pattern(_ANY_LEVEL).finditer(lower_case(text))
        if not (each[0] in _PLAIN_WORDS and (in_sentence or compiled(r"\s+[^\W\d]").match(text[each.end() :])))
    ]
    found = [each for each in found if not pattern(_BUILT_ON).search(text, max(each.start() - 40, 0), each.start())]
    if len(found) > 1 and found[1]["further"] and pattern(_PAST).search(text, 0, found[0].start()):
        return _name_of(found[1], text), " | " + text[found[1].end() :]
    if not found:
        return None, text
    level, end = _name_of(found[0], text), found[0].end()
    for other in found[1:2]:
        if compiled(r"(?i)[\s/(,:–—-]*(?:or|and|for|aka)?\s*").fullmatch(text[end : other.start()]):
            second, joint = _name_of(other, text), text[end : other.start()]
            end = other.end() + (text[other.end() : other.end() + 1] == ")")
            if "for" in joint.casefold():
                continue
            level = LevelName(
                level.label if other["further"] and ":" in joint else flat(text[found[0].start() : end]),
                level.numbers + second.numbers,
                level.onward or second.onward,
                level.name or second.name,
                tuple(each.label for each in (level, second) if each.name),
            )
    return level, text[: found[0].start()] + " | " + text[end:]


@lru_cache(maxsize=4096)
def level_label(text: str) -> tuple[LevelName | None, str]:
    """The level of a label cell, where "2", "2nd" and "TWO" are enough, and the remark printed with it."""
    text = MARKS.sub(" ", text).strip(' \n\v"“”')
    level, rest = find_level(text)
    before, _, after = rest.partition(" | ")
    short = pattern(_ONLY_NUMBER).match(text)
    if short and not (level and not before.strip()):
        after = text[short.end() :]
        if level and not before[short.end() :].strip(" \n\v/(–—-:.)"):
            numbers = level.numbers or (_numbers(short[0]) if not short[0].strip(".").isdigit() else ())
            named = level._replace(label=flat(text[: len(text) - len(rest.partition(" | ")[2])]), numbers=numbers)
            return named._replace(aliases=(level.label,)), _remark(rest.partition(" | ")[2])
        if compiled(r"(?i)[ \v]+[a-z]").match(after) and not (
            says("condition", after) or says("further_alarms", after)
        ):
            return None, text
        onward = bool(short["onward"]) or says("further_alarms", after)
        return LevelName(flat(short[0]), _numbers(short[0]), onward), _remark(after)
    if level and len(words(before)) <= 2:
        label = flat(f"{before.strip(' (')} {level.label}")
        aliases = (level.label, *level.aliases) if before.strip() else level.aliases
        return level._replace(label=label, aliases=aliases), _remark(after)
    first_line, _, below = text.replace("\v", "\n").partition("\n")
    if is_just("level_name", first_line) or compiled(r"(?i)box \d+").fullmatch(first_line):
        return LevelName(flat(first_line), name=flat(first_line)), _remark(below)
    return None, text


def _remark(text: str) -> str:
    return text.strip(' \n\v"“”:;,–—-|')
