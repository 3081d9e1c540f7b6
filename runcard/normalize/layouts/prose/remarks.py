"""Sentences whose card and level are known from where they stand: in a cell, in a banner or under a heading."""

from runcard.ingest.document import Passage
from runcard.normalize.calls import Calls, condition_of
from runcard.normalize.phrases.entry import ActionKind, Slot, action_kind
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.levels import find_level
from runcard.normalize.phrases.modes import modes_in
from runcard.normalize.phrases.sentences import Sentence, read_sentence, sentences
from runcard.normalize.phrases.subject_matter import subject_matter
from runcard.normalize.phrases.tokens import WRAP, flat
from runcard.normalize.statements import Statement
from runcard.normalize.vocabulary import opens_with, pattern, phrase, says
from runcard.patterns import compiled
from runcard.schema.card import Action, Note
from runcard.schema.names import words

_LONGEST_MODE_SENTENCE = 24
_HISTORY = r"(?:^|[,;(] ?)(?:was|used to be|formerly|previously) \d"
_PROSE = Slot(prose=True)


class Remarks:
    def __init__(self, calls: Calls) -> None:
        self._calls, self._reading, self._lexicon = calls, calls.reading, calls.reading.lexicon

    def cell(
        self, statement: Statement, cell: Passage, text: str, slot: Slot = _PROSE, *, assigns: bool = False
    ) -> None:
        """With `assigns`, the cell is known to give a level's units."""
        for line in compiled(r"\n(?![a-z])").split(pattern(r"^({if_clause}:)\n(?=.*$)").sub(r"\1 ", text)):
            for part in filter(words, sentences(line.replace("\n", WRAP), self._lexicon)):
                sentence = self._with_bare_units(read_sentence(part, self._lexicon), slot)
                is_history = pattern(_HISTORY).search(part) and not (sentence.adds or says("from_now", part))
                if is_history and not assigns and not slot.kinds:
                    self.note(statement, cell, part)
                elif sentence.units and not (action_kind(sentence.lead) or sentence.is_aside or sentence.only_permits):
                    self._transfer(statement, cell, part)
                    self._assign(statement, cell, sentence, slot, assigns=assigns)
                elif not self.without_units(statement, cell, part, in_cell=True):
                    self.note(statement, cell, part)

    def under_label(self, statement: Statement, cell: Passage, text: str) -> None:
        """The remark printed with a level's name."""
        for part in filter(words, compiled(r";|\n(?=[A-Z\d].* .* )").split(text)):
            if not self.action(statement, cell, part):
                self.note(statement, cell, part)

    def note(self, statement: Statement, passage: Passage, text: str) -> None:
        statement.notes.append(Note(text=flat(text), source=self._reading.source(passage)))
        self._reading.use(passage, "note")

    def without_units(self, statement: Statement, passage: Passage, text: str, *, in_cell: bool = False) -> bool:
        """Takes a transfer, a response mode or an action. Returns whether the sentence is one."""
        if self._transfer(statement, passage, text):
            return True
        modes = modes_in(text) if len(words(text)) <= _LONGEST_MODE_SENTENCE and not action_kind(text) else None
        plain = in_cell or (says("travels", text) and not says("firm_condition", text))
        if modes and plain and not (says("permits", text) or says("cover", text)):
            statement.modes = (modes[0], modes[1] or "cold")
            self._reading.use(passage, "mode")
            return True
        return self.action(statement, passage, text, in_cell=in_cell)

    def action(self, statement: Statement, passage: Passage, text: str, *, in_cell: bool = False) -> bool:
        kind = self._kind(text, in_cell=in_cell)
        if kind:
            opening = pattern(r"{if_clause}(?=[,:])").match(text.strip())
            waits = opening[0] if opening and not find_level(opening[0], in_sentence=True)[0] else None
            source = self._reading.source(passage)
            statement.actions.append(
                Action(kind=kind, text=flat(text).strip("*, "), condition=condition_of(waits), source=source)
            )
            self._reading.use(passage, "action")
        return kind is not None

    def unread(self, statement: Statement, passage: Passage, text: str) -> None:
        asked = self._reading.ask(
            "unread-text", passage, f'"{flat(text)}" names units, but was not understood as an assignment.'
        )
        statement.questions += asked
        self._reading.account(passage, "unread" if asked else "set_aside", "not understood" if asked else "remark")

    def _kind(self, text: str, *, in_cell: bool) -> ActionKind | None:
        mentions_only = pattern(r"\b(?:their|to a|during a|in a) {recall}").search(text)
        denied = not in_cell and pattern(r"\b(?:not|never)\b").search(text)
        if (kind := action_kind(text)) and not (mentions_only or denied):
            return kind
        if self._lexicon.signals & set(compiled(r"[\w-]+").findall(text)):
            return "signal"
        if in_cell and opens_with(pattern(r"^{if_clause}:").sub("", text), "instruction", "summon", "utility"):
            return "notify" if says("utility", text) else "instruction"
        return None

    def _transfer(self, statement: Statement, passage: Passage, text: str) -> bool:
        if not says("transfer", text) or says("permits", text):
            return False
        if says("every_level", text):
            self._reading.cover_moves_up = self._reading.source(passage)
            self._reading.use(passage, "note")
        else:
            statement.transfer = self._reading.source(passage)
            self._reading.use(passage, "assignment")
        return True

    def _with_bare_units(self, sentence: Sentence, slot: Slot) -> Sentence:
        """In a cell, "Add tanker" and "Ladder if requested" call for units although they count none."""
        text = sentence.text
        if sentence.units:
            return sentence
        adds = phrase("adds").search(text)
        if adds and any(each.word or each.group for each in parse(text[adds.end() :], slot, self._lexicon).entries):
            return Sentence(text, text[: adds.end()], text[adds.end() :])
        first = next(
            (each.kind for each in self._lexicon.tokenize(text) if each.kind not in ("ordinal", "filler")), None
        )
        tells = text.endswith(".") and not pattern(r"(?:[\w-]+ ){1,3}(?:- )?\(?{condition}\b").match(text)
        waits = says("firm_condition", text) and first == "unit" and not tells
        return Sentence(text, "", text) if waits else sentence

    def _assign(self, statement: Statement, cell: Passage, sentence: Sentence, slot: Slot, *, assigns: bool) -> None:
        matter = subject_matter(sentence.lead, sentence.tail)
        condition = " ".join((*matter.conditions, *(() if assigns else matter.circumstances)))
        said = says("assigns", sentence.around) or says("firm_condition", sentence.units) or sentence.adds
        if (assigns or condition or said) and not sentence.denies:
            self._calls.read(
                statement, cell, sentence.units, slot._replace(prose=True, condition=condition or slot.condition)
            )
        else:
            self.unread(statement, cell, sentence.text)
