"""What changes in dispatch from one plan to another."""

from collections.abc import Callable, Hashable, Iterable, Iterator

from runcard.schema.card import Unit
from runcard.schema.plan import Plan
from runcard.verify.diff_cards import CardComparer
from runcard.verify.diff_facts import fact_changes
from runcard.verify.diff_units import UnitComparer
from runcard.verify.identity import Identities
from runcard.verify.naming import squashed
from runcard.verify.report import Change, Comparison


def compare(old: Plan, new: Plan, describe: Callable[[Unit], str]) -> Comparison:
    """`describe` words a unit, so that a change reads as the other outputs do."""
    identities = Identities(old, new)
    cards = CardComparer(old, new, UnitComparer(identities, describe))
    changes = _once_each([*cards.changes(), *fact_changes(old, new, identities)])
    respelt = [
        f'"{before}" is taken to be the agency now spelt "{after}".' for before, after in identities.respelt.items()
    ]
    return Comparison(changes=changes, notes=[*cards.notes, *respelt, *_other_notes(old, new)])


def _once_each(changes: Iterable[Change]) -> list[Change]:
    """One sentence or footnote may feed several levels or cards. An edit to it is still one change."""
    first: dict[Hashable, Change] = {}
    for change in changes:
        key = (change.summary, change.place, change.old_source, change.new_source)
        earlier = first.get(key)
        if earlier is None or (earlier.card, earlier.level) == (change.card, change.level):
            first[key if earlier is None else id(change)] = change
            continue
        earlier.also_at.append(
            ", ".join(filter(None, [change.card if change.card != earlier.card else None, change.level]))
        )
        earlier.carries_into = [label for label in earlier.carries_into if label not in earlier.also_at]
    return list(first.values())


def _other_notes(old: Plan, new: Plan) -> Iterator[str]:
    if old.department and new.department and squashed(old.department) != squashed(new.department):
        yield f'The department was "{old.department}" and is now "{new.department}".'
    for plan, other, verb in ((old, new, "removed"), (new, old, "added")):
        # Formats break paragraphs in different places, so a remark is looked for in all the other's text.
        kept = "".join(map(squashed, _remarks(other)))
        yield from (f'Remark {verb}: "{text}"' for text in _remarks(plan) if squashed(text) not in kept)
    asked = {question.id for question in old.open_questions}
    yield from (f"New open question: {question.message}" for question in new.open_questions if question.id not in asked)


def _remarks(plan: Plan) -> list[str]:
    levels = [level for card in plan.cards for level in card.all_levels]
    notes = [*plan.notes, *(note for card in plan.cards for note in card.notes)]
    texts = [note.text for note in (*notes, *(note for level in levels for note in level.notes))]
    texts += [each.remark for level in levels for each in level.requirements if each.remark]
    return list(dict.fromkeys(" ".join(text.split()) for text in texts))
