"""Responses given by pointing at another: "same as House Fire, plus one ladder"."""

from runcard.normalize.findings import open_ids
from runcard.normalize.phrases.levels import find_level, level_label
from runcard.normalize.phrases.subject_matter import trim
from runcard.normalize.reading import Reading
from runcard.normalize.statements import Scope, Statement
from runcard.normalize.vocabulary import pattern, phrase, says
from runcard.schema.card import Note, Package
from runcard.schema.names import fold


def expand_references(groups: list[list[Statement]], packages: list[Package], reading: Reading) -> None:
    by_name = {fold(package.name): package for package in packages}
    lenders = [
        [Statement(Scope(each.name), None, each.source, 0, requirements=each.requirements, questions=each.questions)]
        for each in packages
    ]
    for index, group in enumerate(groups):
        for statement in list(group):
            for reference in statement.references if statement.standing != "former" else ():
                _expand(statement, reference, group, groups[index - 1] if index else [], [*groups, *lenders], reading)
            for requirement in list(statement.requirements) if by_name else ():
                if requirement.count is None and (package := by_name.get(fold(trim(requirement.unit or "")))):
                    statement.requirements.remove(requirement)
                    changes = {"condition": requirement.condition, "destination": requirement.destination}
                    statement.requirements += [each.model_copy(update=changes) for each in package.requirements]


def _expand(
    statement: Statement,
    reference: Note,
    group: list[Statement],
    previous: list[Statement],
    groups: list[list[Statement]],
    reading: Reading,
) -> None:
    name = trim(phrase("same_as").sub("", reference.text, count=1))
    level = find_level(name)[0] or level_label(name)[0]
    earlier = [each for each in group[: group.index(statement)] if each.sends]
    base: list[Statement] = []
    if pattern(r"(?:the )?same|above|previous.*|preceding.*").fullmatch(name) or not name:
        base = earlier[-1:] if statement.level and earlier else _first_level(previous)
        if statement.level and earlier and not says("same_as", reference.text):
            return
    elif level and earlier:
        if not says("same_as", reference.text):
            return  # "The first alarm plus one engine" adds only the engine.
        first = says("first_level", level.label) or level.numbers == (1,)
        base = [each for each in earlier if each.level and each.level.key == level.key] or (
            _first_level(earlier) if first else []
        )
    else:
        cards = _named(name, [each for each in groups if each is not group])
        base = _first_level(cards[0]) if len(cards) == 1 else []
        if base and not level and not any(each.level for each in group):
            _borrow_later_levels(statement, group, base, cards[0])
        if not cards and level:
            base = [
                each
                for other in groups
                for each in other
                if each.requirements and each.level and each.level.key == level.key
            ]
            base = (
                [each for each in base if each.block == base[0].block]
                if len({each.scope.key for each in base}) == 1
                else []
            )
        if not cards and statement.level and earlier and _named(name, [group]):
            return
    if base:
        statement.requirements[:0] = [each.model_copy() for one in base for each in one.requirements]
        statement.questions += [each for one in base for each in one.questions]
    else:
        message = f'"{reference.text}" points at a response that was not found.'
        statement.questions += open_ids(
            reading.findings.add("unread-text", message, reference.source, about=[reference.source.text])
        )


def _borrow_later_levels(
    statement: Statement, group: list[Statement], base: list[Statement], card: list[Statement]
) -> None:
    """A box that is "the same as" a card of levels has all of its levels."""
    later = [each for each in card if each.tabular and each.level and each not in base]
    if later and statement.scope.area:
        statement.level, statement.tabular = base[0].level, True
        group += [each.copy(scope=statement.scope, references=[]) for each in later]


def _first_level(group: list[Statement]) -> list[Statement]:
    sending = [each for each in group if each.requirements]
    return [each for each in sending if (each.level, each.block) == (sending[0].level, sending[0].block)]


def _key(name: str) -> set[str]:
    return {word.removesuffix("s") for word in fold(name).split()} - {
        "response",
        "assignment",
        "standard",
        "the",
        "a",
        "package",
        "plan",
    }


def _named(name: str, groups: list[list[Statement]]) -> list[list[Statement]]:
    def names(group: list[Statement]) -> list[set[str]]:
        scope = group[0].scope
        return [_key(each) for each in (scope.incident, scope.area, *scope.aliases) if each]

    exact = [group for group in groups if _key(name) in names(group)]
    found = exact or [group for group in groups if _key(name) and any(_key(name) <= each for each in names(group))]
    return [group for group in found if not group[0].scope.conditions] or found
