"""Sentences: those that assign units, those that call for an action, and the many that do neither."""

import re
from dataclasses import replace

from runcard.ingest.document import Passage
from runcard.normalize.calls import Calls, condition_of
from runcard.normalize.layouts.outline import Outline
from runcard.normalize.phrases.entry import Slot
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.levels import find_level
from runcard.normalize.phrases.modes import modes_in
from runcard.normalize.phrases.sentences import split_at_units
from runcard.normalize.phrases.subject_matter import Matter, subject_matter
from runcard.normalize.phrases.titles import names_incident, stated_as
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.statements import Statement
from runcard.normalize.vocabulary import pattern, phrase, says
from runcard.schema.card import Action, Note
from runcard.schema.names import CARDINALS, fold, words

_COVERS = r"(?:(?:will|shall|is|are|to|be|then|and) )*(?:{cover}|(?:is |be )?(?:moved|sent|relocated)|moves?|fills?|stands? by)\b(?P<where>.*)"
_EVERY_LEVEL = r"\b(?:next|each|every|subsequent|further|additional|higher|greater) (?:\w+ )?(?:alarms?|levels?)"
_ABOUT_LEVELS = r"\b(?:alarms?|levels?|figures|numbers|counts|rows?|columns?|quantities)\b"


class SentenceReader:
    def __init__(self, calls: Calls, outline: Outline) -> None:
        self._calls, self._outline, self._reading = calls, outline, calls.reading
        self._lexicon = calls.reading.lexicon
        self.lead_in: Note | None = None
        """A response that the list after a lead-in builds on."""
        self.off_topic = False
        """Whether the list being read is of something else than a response."""

    def statement(self, passage: Passage) -> Statement:
        """The statement for the present card and level. A list's items share one."""
        new, statements = self._outline.statement(passage), self._reading.statements
        last = statements[-1] if statements else None
        if not (last and last.block == new.block and last.scope.key == new.scope.key and not last.tabular):
            statements.append(new)
        statements[-1].references += [self.lead_in] if self.lead_in else []
        self.lead_in = None
        return statements[-1]

    def leaves_card_open(self, text: str) -> bool:
        """Whether the sentence assigns units without saying to what."""
        lead, units, tail = split_at_units(text, self._lexicon)
        if not (units or text.rstrip().endswith(":")) or not says("assigns", lead + tail) or _is_aside(lead, tail):
            return False
        title = subject_matter(lead, tail, self._lexicon).title
        return not (title.incident or title.level or title.package)

    def read(self, passage: Passage, text: str, slot: Slot) -> Slot | None:
        """If the sentence leads in a list, returns what it says of that list."""
        lead, units, tail = split_at_units(text, self._lexicon)
        if not units:
            return self._without_units(passage, text)
        about_people = pattern(r"\b(?:arriving|may|can)\b").search(re.sub(r"\(.*?\)", "", units))
        lead = f"{lead} {about_people[0]} " if about_people and about_people[0] == "arriving" else lead
        around, title = f"{lead} | {about_people[0] if about_people else ''} {tail}", self._outline.title
        in_card = bool(title.level or title.package or (title.incident and self._outline.is_spent))
        covers = pattern(_COVERS).match(tail.strip())
        assigns = (
            says("assigns", around)
            or (covers and in_card)
            or (not words(lead) and not says("verb", tail))
            or lead.rstrip().endswith(":")
            or says("same_as", lead)
        )
        if not assigns and names_incident(lead) and not _is_aside(lead, tail) and not says("permits", around):
            self._remark(passage, text, doubtful=True, attached=False)
            return None
        if _is_aside(lead, tail) or not assigns:
            self._remark(
                passage,
                text,
                doubtful=in_card and _counts(units) and not _is_aside(lead, tail) and not says("permits", around),
            )
            return None
        matter = subject_matter(lead, "" if covers else tail, self._lexicon)
        if says("permits", around):
            if (
                in_card
                and pattern(r"\b(?:request|call|add|special)").search(around)
                and not pattern(r"\b(?:e\.g|i\.e|for example|such as|would)").search(text)
            ):
                self._calls.read(self.statement(passage), passage, units, Slot(prose=True, condition=flat(text)))
            else:
                self._remark(passage, text, doubtful=False)
        elif says("denies", pattern(r"\b(?:if|when|where|unless|with|in|for)\b[^,]*|not less|no less").sub("", around)):
            self._enter(passage, matter, additive=True)
            self._remark(passage, text, doubtful=True)
        elif not (
            matter.title.facets or matter.conditions or says("says_additional", around) or "also" in around
        ) and _has_other_object(tail):
            self._remark(passage, text, doubtful=False)
        elif names_incident(tail) and not (matter.title.facets or matter.conditions or matter.circumstances):
            self._remark(passage, text, doubtful=True)
        else:
            additive = says("says_additional", f"{lead} {units[:30]} {tail}") or bool(
                pattern(r"\b(?:also|as well)\b").search(around)
            )
            condition = self._enter(passage, matter, additive=additive)
            if not (self._outline.title.facets or condition) and not pattern(
                r"\b(?:dispatch|response|assignment|sen[dt]|attendance)"
            ).search(around):
                self._remark(passage, text, doubtful=False)
                return None
            self._assign(
                self.statement(passage),
                passage,
                text,
                matter,
                replace(slot, prose=True, condition=condition or slot.condition),
            )
            self._outline.spend()
        return None

    def _assign(self, statement: Statement, passage: Passage, text: str, matter: Matter, slot: Slot) -> None:
        lead, units, tail = split_at_units(text, self._lexicon)
        covers = pattern(_COVERS).match(tail.strip())
        if covers and (says("cover", tail) or says("station", tail)):
            place = phrase("station").search(covers["where"])
            units += f" to {place[0]}" if place else ""
            slot = replace(slot, destination="cover")
        elif says("cover", lead) and not says("transfer", lead):
            slot = replace(slot, destination="cover")
        source = self._reading.source(passage)
        statement.transfer = source if says("transfer", f"{lead} {tail}") else statement.transfer
        statement.references += [Note(text=matter.reference, source=source)] if matter.reference else []
        if statement.level and not slot.condition:
            statement.stated_as = stated_as(f"{lead} {units} {tail}") or statement.stated_as
        if modes := modes_in(f"{lead} | {tail}"):
            statement.modes = (modes[0], modes[1] or "cold")
        self._calls.read(statement, passage, units, slot)
        self._add_action(statement, passage, tail)

    def _enter(self, passage: Passage, matter: Matter, *, additive: bool) -> str | None:
        """Moves to the card and level that the sentence names. Returns its condition, if it has one."""
        title, present = matter.title, self._outline.title
        conditions, circumstances = list(matter.conditions), list(matter.circumstances)
        if title.incident and present.incident and _key_words(title.incident) <= _key_words(present.incident):
            circumstances = [each for each in circumstances if title.incident.casefold() not in each.casefold()]
            title = replace(title, incident=None, level=title.level)
        has_base = self._outline.is_spent or any(each.sends for each in self._reading.statements[-3:])
        known = title.incident and any(
            _key_words(each.scope.incident or "") == _key_words(title.incident)
            for each in self._reading.statements[-200:]
        )
        if (
            additive
            and has_base
            and not matter.reference
            and not matter.is_subject
            and not (title.level and title.incident)
        ):
            conditions += [
                each
                for each in circumstances
                if not (
                    known and title.incident and title.incident.casefold() in each.casefold() and not title.conditions
                )
            ]
            title = replace(
                title,
                incident=title.incident if known else None,
                conditions=(),
                area=None if circumstances else title.area,
            )
        elif additive and has_base and title.incident and title.conditions and not matter.reference:
            conditions.append(title.conditions[0])
            title = replace(title, conditions=())
        elif additive and has_base and title.incident and not known and not matter.reference and not title.level:
            self.lead_in = Note(text="the same", source=self._reading.source(passage))
        elif not title.incident and not title.conditions and self._outline.is_spent and not title.level:
            conditions += [each for each in circumstances if says("circumstance", each)]
        if title.level and present.level and (title.level.onward and len(present.level.numbers) > 1):
            title = replace(title, level=replace(present.level, onward=True))
        elif (
            title.level
            and present.level
            and not self._outline.is_spent
            and says("first_level", title.level.label)
            and present.level.numbers == (1,)
        ):
            title = replace(title, level=replace(present.level, aliases=(*present.level.aliases, title.level.label)))
        elif title.level and present.level and title.level.label in present.level.aliases:
            title = replace(title, level=None)
        title = replace(
            title,
            stated_as=None,
            standing=title.standing
            or (
                present.standing
                if title.level and present.standing != "restating" and not self._outline.is_spent
                else None
            ),
        )
        if title.facets:
            self._outline.enter(title, passage)
        return " ".join(conditions) or None

    def _without_units(self, passage: Passage, text: str) -> Slot | None:
        reading = self._reading
        if text.rstrip().endswith(":") and (
            says("assigns", text) or says("same_as", text) or pattern(r"\b(?:following|follows)\b").search(text)
        ):
            self.off_topic = _is_aside(text, "") and not names_incident(text)
            matter = subject_matter(pattern(r"\b(?:the following.*|as follows)").sub("", text), "", self._lexicon)
            condition = self._enter(passage, matter, additive=says("says_additional", text))
            self.lead_in = Note(text=matter.reference, source=reading.source(passage)) if matter.reference else None
            reading.use(passage, "title")
            request = flat(text) if says("permits", text) else None
            return Slot(
                condition=condition or request,
                destination="cover" if says("cover", text) and not says("transfer", text) else "scene",
            )
        if pattern(_ABOUT_LEVELS).search(text) and (said := stated_as(text)) and not says("permits", text):
            general = said != "additions" or pattern(
                r"\b(?:in addition to|additive|adds? to|added to|on top of|not)\b"
            ).search(text)
            reading.stated_as = said if general else reading.stated_as
        level = find_level(text, in_sentence=True)[0]
        if (
            says("same_as", text)
            and says("assigns", text)
            and (matter := subject_matter(text, "", self._lexicon)).reference
            and matter.title.facets
            and matter.reference != "the same"
        ):
            self._enter(passage, matter, additive=False)
            self.statement(passage).references.append(Note(text=matter.reference, source=reading.source(passage)))
            reading.use(passage, "assignment")
            self._outline.spend()
        elif says("transfer", text) and (
            pattern(_EVERY_LEVEL).search(text) or not (level or self._outline.title.level)
        ):
            reading.cover_moves_up = reading.source(passage)
            reading.use(passage, "note")
        elif level or self._outline.title.level or self._outline.is_spent:
            statement = replace(self._outline.statement(passage), level=level or self._outline.title.level)
            self.read_into(statement, passage, text, Slot(prose=True), quietly=True)
            is_last_resort = not level and statement.level is not None and statement.level.key == "general"
            if (
                statement.actions
                or statement.transfer
                or statement.modes
                or is_last_resort
                or (statement.level == level == self._outline.title.level and level and level.key == "general")
            ):
                statement.block = 0
                reading.statements.append(statement)
        return None

    def read_into(
        self,
        statement: Statement,
        passage: Passage,
        text: str,
        slot: Slot,
        *,
        assigns: bool = False,
        quietly: bool = False,
    ) -> None:
        """Reads a sentence whose card and level are known. `quietly` keeps no note of one that does nothing."""
        reading, source = self._reading, self._reading.source(passage)
        lead, units, tail = split_at_units(text, self._lexicon)
        around = f"{lead} | {tail}"
        if says("transfer", text) and not says("permits", text):
            if pattern(_EVERY_LEVEL).search(text):
                reading.cover_moves_up = source
            else:
                statement.transfer = source
            reading.use(passage, "note" if pattern(_EVERY_LEVEL).search(text) else "assignment")
        if not units and not quietly and (bare := pattern(r"\b(?:add|plus|also send)\b (?=.)").search(text)):
            parsed = parse(text[bare.end() :], slot, self._lexicon)
            if any(each.word for each in parsed.entries):
                lead, units, tail = text[: bare.end()], text[bare.end() :], ""
        if (
            not units
            and not quietly
            and says("firm_condition", text)
            and self._lexicon.tokenize(text)[0].kind == "unit"
        ):
            units, lead = text, ""
        told = pattern(r"\b(?:{notify}|{activate}|{recall})\b").search(lead)
        if units and not told and not _is_aside(lead, tail) and not says("permits", around):
            matter = subject_matter(lead, tail, self._lexicon)
            condition = " ".join((*matter.conditions, *matter.circumstances)) or None
            plain = (
                assigns
                or condition
                or says("assigns", around)
                or says("firm_condition", units)
                or says("says_additional", lead)
            )
            if plain and not says("denies", pattern(r"\b(?:if|when|where|unless|with|in|for)\b[^,]*").sub("", around)):
                self._calls.read(
                    statement,
                    passage,
                    units,
                    replace(
                        slot,
                        prose=True,
                        condition=None if assigns and not matter.conditions else condition or slot.condition,
                    ),
                )
                return
            statement.questions += reading.ask(
                "unread-text", passage, f'"{flat(text)}" names units, but was not understood as an assignment.'
            )
            reading.account(passage, "unread", "not understood")
        elif (
            (modes := modes_in(text))
            and not says("permits", text)
            and (
                not quietly
                or (pattern(r"\b(?:respond|travel|proceed|mode)").search(text) and not says("firm_condition", text))
            )
            and len(words(text)) < 25
            and not told
        ):
            statement.modes = (modes[0], modes[1] or "cold")
            reading.use(passage, "mode")
        elif not self._add_action(statement, passage, text, any_instruction=not quietly) and not quietly:
            statement.notes.append(Note(text=flat(text), source=source))
            reading.use(passage, "note")

    def _add_action(self, statement: Statement, passage: Passage, text: str, *, any_instruction: bool = False) -> bool:
        reading = self._reading
        kind = next((kind for kind in ("recall", "activate", "notify") if says(kind, text)), None)
        if pattern(r"\b(?:their|to a|during a|in a) {recall}").search(text) or (
            kind and pattern(r"\b(?:not|never)\b").search(text) and not any_instruction
        ):
            kind = None
        if not kind and any(re.search(rf"\b{re.escape(each.code)}\b", text) for each in reading.signals):
            kind = "signal"
        if not kind and any_instruction and pattern(r"\W*(?:{instruction}|{summon}|{utility})\b").match(text):
            kind = "notify" if says("utility", text) else "instruction"
        if kind:
            opening = pattern(r"(?:if|when|unless)\b[^,:]*(?=[,:])").match(text.strip())
            waits = opening[0] if opening and not find_level(opening[0], in_sentence=True)[0] else None
            statement.actions.append(
                Action(
                    kind=kind,
                    text=flat(text).strip("*, "),
                    condition=condition_of(waits),
                    source=reading.source(passage),
                )
            )  # type: ignore[arg-type]
            reading.use(passage, "action")
        return bool(kind)

    def _remark(self, passage: Passage, text: str, *, doubtful: bool, attached: bool = True) -> None:
        reading = self._reading
        statement = replace(self._outline.statement(passage), block=0)
        if doubtful and not reading.is_reworded(passage):
            message = f'"{flat(text)}" names units, but was not understood as an assignment.'
            statement.questions += reading.ask("unread-text", passage, message)
            if statement.questions:
                reading.account(passage, "unread", "not understood")
        elif doubtful:
            return self._calls.read(self.statement(passage), passage, text, Slot())
        reading.set_aside(passage, "remark")
        if attached and (statement.level or self._outline.is_spent or statement.questions):
            self._add_action(statement, passage, text) if not doubtful and not says("duty", text) else None
            statement.notes.append(Note(text=flat(text), source=reading.source(passage)))
            reading.statements.append(statement)
        return None


def _is_aside(lead: str, tail: str) -> bool:
    """Whether the sentence is about training, upkeep or what a crew does on arrival."""
    around = pattern(r"\b(?:if|when|unless)\b[^,]*").sub("", f"{lead} | {tail}")
    sends = pattern(r"\b(?:dispatch\w*|consists? of|sends?|receives?|adds?|gets?)\b").search(lead)
    return (says("off_topic", around) and not (sends and names_incident(lead))) or (says("duty", around) and not sends)


def _has_other_object(tail: str) -> bool:
    """Whether the units go to something that is no incident, as in "attends the county fair"."""
    goes = pattern(
        r"\b(?:attends?|goes to|go to|sent to|assigned to|responds? to) (?:the|an?|each|every|all) (.*)"
    ).search(tail)
    return (
        bool(goes)
        and not pattern(r"\b(?:scene|fire|incident|call|alarm|address|job|staging)").search(tail)
        and not names_incident(tail)
    )


def _counts(units: str) -> bool:
    """A sentence that only names a vehicle is most often a remark on it."""
    return bool(re.match(r"\W*\d", units)) or words(units)[0] in CARDINALS


def _key_words(incident: str) -> set[str]:
    return {word.removesuffix("s") for word in fold(incident).split()} - {
        "reported",
        "confirmed",
        "call",
        "incident",
        "type",
        "these",
        "such",
        "this",
        "",
    }
