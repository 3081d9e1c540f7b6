"""What a document defines for itself: letters for units, marks that wait on a condition, and colours of text."""

from collections import defaultdict
from collections.abc import Iterator
from colorsys import rgb_to_hsv
from itertools import groupby, pairwise

from runcard.ingest.document import Cell, Paragraph, Passage
from runcard.normalize.phrases.entry import Slot
from runcard.normalize.phrases.levels import level_label
from runcard.normalize.phrases.naming import role_name
from runcard.normalize.phrases.tokens import DUE_STATIONS, Tokenizer, flat
from runcard.normalize.vocabulary import UNITS, Kind, opens_with, pattern, phrase, says
from runcard.patterns import compiled
from runcard.schema.card import UnitType
from runcard.schema.names import in_order, words

_LETTERS = r"[A-Z](?:[a-z]?[A-Z]){0,5}"
_ONLY_LETTERS = compiled(_LETTERS)
_DEFINED = compiled(rf"(?=[A-Z])(?<![\w/-])({_LETTERS})\s*(?:=|:|\s[-–—]\s|\bmeans\b|\bis an?\b)\s*(?=[^\W\d])")
_LISTED = compiled(r"(?:^|[,;:]\s+)([A-Z]{1,4})\s+(?=[^\W\d][^\W\dA-Z])")
_ONE_DEFINITION = compiled(rf"{_LETTERS}\s*=[^\d=]{{1,40}}")
_IN_BRACKETS = compiled(r"\s*\(([A-Z]{1,6})\)")
_END_OF_MEANING = compiled(r"[,;.(\n]|\s+[A-Z]{1,6}\s*[=:]")
_TICK = compiled(
    r"""(?<!\S)(?P<tick>[○◯◦□☐◐△◇]|[("“]?[A-Z✓][)"”]?(?=\s*=|\s(?:means|indicates|denotes)\b))"""
    r"\s*(?:[=:–-]|(?:means|indicates|denotes)(?: that)?)?\s*(?P<meaning>(?:(?!\s\S{1,3}\s*=)[^,;.●○■□✓\n])+)"
)
_HUES = {"red": 0, "orange": 30, "green": 120, "blue": 225, "purple": 285}
_HUE = compiled("|".join(_HUES))
_COLOUR = compiled(
    rf"(?i)\W*(?:\w+ in )?({'|'.join(_HUES)})(?: (?:text|type|print|font|lettering))?\s*"
    r"(?:[=:–-]|indicates|denotes|means|are|is)\s*(.+)"
)
_PLAIN = compiled(r"[\w\s.#]+")
_SHORTHAND = compiled(r"\d[A-Z]{1,3}|(?:\d?[A-Z]{1,3}[ ,/+]+)+\d?[A-Z]{1,3}")
_AGENCY = compiled(
    r"\b(?P<letters>(?:[NSEW]\. ?)?[A-Z]{2,6})\s*=\s*(?P<name>[A-Z][\w.'’]*(?:\s(?![A-Z]+\s*=)[A-Z][\w.'’]*){0,4})"
)
_INITIALS = compiled(r"[A-Z]{2,6}")
_REGIONAL = (
    r"(?:^|(?<=[.:;]\s))\W*(?:in [\w ]{1,25}?,? )?(?:(?:all|an?|the|each|every|note|word|term)\W+)*"
    r"(?P<word>rescue|squad)s?\W*(?: units?)?"
    r"(?: (?:on|in|shown|listed|here)\b[\w ]{0,25}?)? ?(?:{is_the_same_as}|:(?= an? )) "
    r"(?P<meaning>[^.;,\d]{3,50})(?:[.;,]|$)"
)
_EACH_SENDS = (
    r"\b(?:(?:each|every) (?:\w+ )?(?:station|company|hall|brigade|town|department)(?: \w+)?"
    r"|(?:stations|due|will|shall) each|due station) "
    r"{agency_sends} (?:one|an?|1|its) (?P<unit>[^.;]*)"
)
_LEAST_LISTED = 3
_LONGEST_MEANING = 80
_LONGEST_LEGEND = 300


class Legends:
    def __init__(self, passages: list[Passage], tokenize: Tokenizer) -> None:
        self._tokenize = tokenize
        self.units: dict[tuple[str, ...], Kind] = {}
        self.ticks: dict[str, Slot] = {}
        """What each mark says, as in "O = on request" or "C = cover"."""
        self.roles: dict[str, str] = {}
        """Letters that stand for a task, as in "R = RIT"."""
        self.agencies: dict[str, str] = {}
        """The name that each set of initials stands for."""
        self._colours: dict[int, str] = {}
        self.passages: set[Passage] = set()
        """Those that define something."""
        self.remarks: set[Passage] = set()
        """Those that define a word in passing, and may say more."""
        self.cells: set[Passage] = set()
        """Those of a key that is laid out as a table."""
        for passage in filter(_may_define, passages):
            self._read(passage)
        self._read_agency_table([each for each in passages if isinstance(each, Cell) and each.lines])
        for _, rows in groupby(self._rows(passages), lambda row: row[0].place.table):
            self._read_table([row for row in rows if row[0].text not in self.agencies])

    def meaning_of_colour(self, colour: str | None) -> str | None:
        """What the legend says of text in this colour, given as #rrggbb."""
        if not colour or not self._colours:
            return None
        hue, saturation, _ = rgb_to_hsv(*bytes.fromhex(colour[1:]))
        near = (text for degrees, text in self._colours.items() if abs((hue * 360 - degrees + 180) % 360 - 180) <= 25)
        return next(near, None) if saturation > 0.4 else None

    def _rows(self, passages: list[Passage]) -> Iterator[tuple[Cell, Cell, Kind]]:
        """Each cell of letters that has a unit's name beside it, and no list of units after that."""
        for index, (letters, meaning) in enumerate(pairwise(passages)):
            if not (isinstance(letters, Cell) and isinstance(meaning, Cell) and letters.row == meaning.row):
                continue
            if not _ONLY_LETTERS.fullmatch(letters.text) or letters.text == meaning.text:
                continue
            after = (each for each in passages[index + 2 : index + 6] if each.place.row == meaning.place.row)
            if any(_SHORTHAND.fullmatch(each.text) and not each.text.isalpha() for each in after):
                continue
            if kind := self._meaning(meaning.text[:_LONGEST_MEANING].lstrip("=:–- ")):
                yield letters, meaning, kind

    def _read_table(self, rows: list[tuple[Cell, Cell, Kind]]) -> None:
        """A table is a key if most of its letters are short for what stands beside them."""
        if len({letters.text for letters, _, _ in rows if len(letters.text) < 3}) < _LEAST_LISTED:
            # Two headers side by side, such as "EMS" and "EMS Officer", are no definition.
            rows = [row for row in rows if _usual_type(row[0].text) in (None, row[2].type)]
        short = [_is_short_for(letters.text, meaning.text) or meaning.text[0] == "=" for letters, meaning, _ in rows]
        if 2 * sum(short) > len(rows):
            for letters, meaning, kind in rows:
                self.cells.update((letters, meaning) if self._define(letters.text, kind) else ())

    def _read_regional_words(self, passage: Passage) -> None:
        """Such as "All rescues on this card are ambulances"."""
        for found in pattern(_REGIONAL).finditer(passage.text):
            units = [token for token in self._tokenize(found["meaning"]) if token.meanings]
            types = {token.meanings[0].type for token in units}
            if len(types) == 1 and not (says("denies", found[0]) or says("assigning_verb", found[0])):
                self.units[words(found["word"])] = units[-1].meanings[0]
                self.remarks.add(passage)

    def _read_agencies(self, passage: Passage) -> None:
        """Such as "EGV = Elm Grove"."""
        for found in _AGENCY.finditer(passage.text):
            if self._stands_for(found["letters"], flat(found["name"])):
                self.agencies[found["letters"]] = flat(found["name"])

    def _read_agency_table(self, cells: list[Cell]) -> None:
        """Initials beside their names, row after row in the same two columns. Without phones, it is only a key."""
        found: dict[tuple[int | None, int, int], list[tuple[Cell, Cell]]] = defaultdict(list)
        for left, right in pairwise(cells):
            letters, name = (left, right) if left.text.isupper() else (right, left)
            is_pair = left.row == right.row and _INITIALS.fullmatch(letters.text)
            if is_pair and self._stands_for(letters.text, name.text):
                found[left.place.table, letters.col, name.col].append((letters, name))
        for (table, *columns), pairs in found.items():
            if len({letters.text for letters, _ in pairs}) < 2:
                continue
            self.agencies.update({letters.text: flat(name.text) for letters, name in pairs})
            panel = [each for each in cells if each.place.table == table and each.col in columns and each.colspan < 3]
            if any(
                level_label(each.text)[0] for each in cells if each.place.table == table and not each.text.isdigit()
            ):
                self.cells.update(
                    each
                    for each in panel
                    if pairs[0][0].row - 1 <= each.row <= pairs[-1][0].row and len(panel) < 3 * len(pairs)
                )

    def _stands_for(self, initials: str, name: str) -> bool:
        if says("role", initials) or words(initials) in UNITS.words:
            return False
        letters = compiled(r"V?F[DC]$|\W").sub("", initials)
        if name[0] != initials[0] or name == initials or not in_order(letters, name.upper()):
            return False
        town = compiled(r"(?<=[a-z]) (?:EMS|Ambulance)$").sub("", name)
        return all(token.kind == "word" for token in self._tokenize(town)) and not says("level_name", name)

    def _read(self, passage: Passage) -> None:
        text = passage.text
        if "=" in text:
            self._read_agencies(passage)
        if not {"rescue", "rescues", "squad", "squads"}.isdisjoint(words(text)):
            self._read_regional_words(passage)
        if not {"each", "every", "due"}.isdisjoint(words(text)) and (sends := pattern(_EACH_SENDS).search(text)):
            kinds = [token.meanings[0] for token in self._tokenize(sends["unit"]) if token.meanings]
            self.units.update({DUE_STATIONS: kinds[0]} if len(kinds) == 1 else {})
        for letters, kind in self._entries(text):
            if self._define(letters, kind):
                self.passages.add(passage)
                self.cells.update([passage] if isinstance(passage, Cell) and _ONE_DEFINITION.fullmatch(text) else ())
        marker = passage.marker if isinstance(passage, Paragraph) else ""
        for found in _TICK.finditer(f"{marker} {text[:_LONGEST_LEGEND]}"):
            tick = found["tick"].strip('()"“”')
            if (role := phrase("role").search(found["meaning"])) and len(words(found["meaning"])) < 5:
                self.roles[tick] = role_name(role[0])
                self.passages.add(passage)
            elif says("firm_condition", found["meaning"]):
                self.ticks[tick] = self.ticks[f"({tick})"] = Slot(condition=found["meaning"].strip())
            elif opens_with(found["meaning"], "goes_to_cover") and not says("scene", found["meaning"]):
                self.ticks[tick] = Slot(destination="cover")
                self.remarks.add(passage)
        if len(text) < _LONGEST_LEGEND and _HUE.search(text.lower()) and (colour := _COLOUR.fullmatch(flat(text))):
            self._colours[_HUES[colour[1].casefold()]] = colour[2]
            self.passages.add(passage)

    def _entries(self, text: str) -> Iterator[tuple[str, Kind | None]]:
        """Those such as "T = truck", "truck (T)" and, if there are several, "T truck"."""
        for found in _DEFINED.finditer(text):
            rest = text[found.end() : found.end() + _LONGEST_MEANING]
            if "=" in found[0] or len(found[1]) == 1 or _abbreviates(found[1], rest):
                yield found[1], self._meaning(rest)
        may_list = text.count(",") + text.count(";") + text.count(":") >= _LEAST_LISTED - 1
        listed = _LISTED.finditer(text) if may_list else ()
        entries = [(each[1], self._meaning(text[each.end() : each.end() + _LONGEST_MEANING])) for each in listed]
        if sum(len(letters) < 3 and kind is not None for letters, kind in entries) >= _LEAST_LISTED:
            yield from entries
        for token in self._tokenize(text) if _IN_BRACKETS.search(text) else ():
            letters = _IN_BRACKETS.match(text, token.end)
            if letters and token.meanings and _abbreviates(letters[1], token.text):
                yield letters[1], token.meanings[0]

    def _define(self, letters: str, kind: Kind | None) -> bool:
        if kind is None or says("role", letters) or (letters.endswith("FD") and len(letters) > 2):
            return False
        self.units[words(letters)] = kind
        return True

    def _meaning(self, text: str) -> Kind | None:
        """The unit that a definition names, if it is just a unit's name. "BF: Brush fire" is a call's code."""
        tokens = self._tokenize(_END_OF_MEANING.split(text)[0])
        units = [token for token in tokens if token.meanings]
        if not units or len(tokens) > 3 or (not tokens[-1].meanings and says("incident_word", tokens[-1].text)):
            return None
        plain = all(token.kind in ("unit", "filler", "slash", "either", "word", "joiner") for token in tokens)
        if tokens[0].meanings and any(token.kind == "word" and token.text.istitle() for token in tokens):
            return None  # "Chief Jones" is a person.
        kind = units[0 if tokens[0].meanings else -1].meanings[0]
        if kind in (Kind("rescue"), Kind("squad")) and (gloss := compiled(r"[^,;(\n]*\(([^)]*)").match(text)):
            kind = next((token.meanings[0] for token in reversed(self._tokenize(gloss[1])) if token.meanings), kind)
        return kind if plain else None


def _may_define(passage: Passage) -> bool:
    """A quick test that spares most cells the search for definitions."""
    text = passage.text
    return len(text) > 3 and (isinstance(passage, Paragraph) or not _PLAIN.fullmatch(text) or text.count(" ") > 1)


def _usual_type(text: str) -> UnitType | None:
    kind = UNITS.words.get(words(text))
    return kind.type if kind else UNITS.numbered.get(text.casefold())


def _is_short_for(letters: str, text: str) -> bool:
    """A word in capitals, such as "ALARM", is not short for the next header just because both start alike."""
    return _abbreviates(letters, text) and (len(letters) < 4 or in_order(letters.upper(), text.upper()))


def _abbreviates(letters: str, text: str) -> bool:
    return letters[0].casefold() in [word[0] for word in words(text)[:3]]
