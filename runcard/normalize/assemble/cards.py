"""Groups one document's statements into cards and packages."""

from collections import Counter, defaultdict
from dataclasses import replace

from runcard.normalize.assemble.levels import build_levels
from runcard.normalize.assemble.references import expand_references
from runcard.normalize.findings import open_ids
from runcard.normalize.phrases.levels import LevelName
from runcard.normalize.phrases.titles import is_structure_fire
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.reading import Reading
from runcard.normalize.statements import Scope, Statement
from runcard.normalize.vocabulary import says
from runcard.schema.card import Card, Package
from runcard.schema.names import fold

_BUILDINGS = {"structure", "building", "house", "dwelling", "residential", "commercial", "apartment", "rise"}
_NOT_BUILDINGS = {"alarm", "vehicle", "truck"}


def build_cards(reading: Reading) -> tuple[list[Card], list[Package]]:
    statements = [each for one in reading.statements for each in _for_each_level(one)]
    packages = _packages([each for each in statements if each.package])
    groups = _groups([each for each in statements if not each.package])
    expand_references(groups, packages, reading)
    cards = []
    for group in groups:
        card = _card(group, reading)
        cards += [card] if card else []
        offered = {fold(name) for each in group for name in each.offers}
        for package in packages if card else ():
            package.offered_on += [group[0].scope.card_id] if fold(package.name) in offered else []
    in_category = Counter(card.category for card in cards)
    for card in cards:
        if card.category and in_category[card.category] == 1 and card.category not in card.aliases:
            card.aliases.append(card.category)
    return cards, packages


def _for_each_level(statement: Statement) -> list[Statement]:
    levels = statement.level.each() if statement.level else []
    if len(levels) < 2:
        return [statement]
    if levels[-1].onward:
        after = levels[-1]._replace(label="Each additional alarm", numbers=(levels[-1].numbers[0] + 1,))
        levels = [*levels[:-1], levels[-1]._replace(onward=False), after]
    return [statement.copy(level=level) for level in levels]


def _packages(statements: list[Statement]) -> list[Package]:
    packages: dict[str, Package] = {}
    first_block: dict[str, int] = {}
    for each in statements:
        name = each.package or ""
        text = each.notes[0].text if each.notes and not each.tabular else None
        package = packages.setdefault(fold(name), Package(name=name, text=text, source=each.source))
        if each.requirements and first_block.setdefault(fold(name), each.block) == each.block:
            package.requirements += each.requirements
        package.actions += each.actions
        package.questions += each.questions
    return [package for package in packages.values() if package.requirements]


def _groups(statements: list[Statement]) -> list[list[Statement]]:
    """The statements of each card. Prose that names no card of its own goes with the cards that it is about."""
    by_key: dict[tuple[str, ...], list[Statement]] = defaultdict(list)
    for each in _told_apart(statements):
        by_key[(*each.scope.key, *["for all"] * each.is_addition)].append(each)
    _move_stray_levels(by_key)
    cards = {
        key: group
        for key, group in by_key.items()
        if any((each.tabular and each.requirements) or each.sends for each in group)
    }
    by_level = [group for group in cards.values() if any(each.tabular and each.level for each in group)]
    for key, group in by_key.items():
        if key not in cards and any(each.requirements for each in group) and not _about(group[0], list(cards.values())):
            cards[key] = group  # All its units wait on a condition.
    loose = [group for key, group in by_key.items() if key not in cards]
    for key, group in list(cards.items()):
        scope = group[0].scope
        general = not scope.area and not scope.conditions and (not scope.incident or is_structure_fire(scope.incident))
        if not general or any(each.tabular for each in group) or all(each.is_addition for each in group):
            continue
        others = [other for other in cards.values() if other is not group and _is_for_fires(other[0].scope)]
        has_first = any(
            _is_first(each.level) for each in group if each.sends and (each.standing != "restating" or len(cards) == 1)
        )
        if (
            any(other in by_level for other in others)
            or (others and not has_first)
            or (not scope.incident and not has_first and len(cards) > 1)
        ):
            loose.append(cards.pop(key))
    remaining = list(cards.values())
    loose += [cards.pop(key) for key, group in list(cards.items()) if _steps_up_others(group, remaining)]
    for each in (statement for group in loose for statement in group):
        for group in _about(each, list(cards.values())) or (cards.values() if each.questions else ()):
            group.append(each.copy(scope=group[0].scope))
    return list(cards.values())


def _is_first(level: LevelName | None) -> bool:
    return not level or level.numbers == (1,) or bool(level.name and not says("steps_up", level.label))


def _steps_up_others(group: list[Statement], cards: list[list[Statement]]) -> bool:
    """A row such as "2nd alarm (structure)", far from the incidents that it is for, is no card of its own."""
    sending = [each for each in group if each.sends or each.is_addition]
    adds = all(each.is_addition for each in sending)
    if not sending or not (adds or all(map(_is_later, sending))):
        return False
    others = _about(group[0], [other for other in cards if other is not group])
    return bool(others) and (adds or not any(_is_later(each) for other in others for each in other))


def _is_later(statement: Statement) -> bool:
    return statement.level is not None and statement.level.numbers > (1,)


def _is_structural(scope: Scope) -> bool:
    said = set(scope.key[0].split())
    return "fire" in said and bool(said & _BUILDINGS) and not said & _NOT_BUILDINGS


def _move_stray_levels(by_key: dict[tuple[str, ...], list[Statement]]) -> None:
    """Alarm levels that close a list of incidents belong to its structure fires, not to its last item."""
    groups = [group for group in by_key.values() if group[0].scope.incident and any(each.sends for each in group)]
    fires = [group for group in groups if _is_structural(group[0].scope)]
    if not fires or groups[-1] in fires or any(each.level and each.sends for group in groups[:-1] for each in group):
        return
    stray = [each for each in groups[-1] if each.level and each.level.numbers != (1,)]
    if "fire" not in groups[-1][0].scope.key[0] or any(each.level and each.level.key == "working" for each in stray):
        groups[-1][:] = [each for each in groups[-1] if each not in stray] or groups[-1]
        for group in fires if groups[-1][0] not in stray else ():
            group += [each.copy(scope=group[0].scope) for each in stray]


def _is_for_fires(scope: Scope) -> bool:
    return not scope.incident or is_structure_fire(scope.incident)


def _about(statement: Statement, cards: list[list[Statement]]) -> list[list[Statement]]:
    scope = statement.scope
    wanted = set(scope.key[0].split())
    fitting = [
        group
        for group in cards
        if (
            wanted <= {*group[0].scope.key[0].split(), *Scope(group[0].scope.category).key[0].split()}
            or (_is_for_fires(scope) and _is_for_fires(group[0].scope))
            or (statement.is_addition and _is_for_fires(scope) and _is_structural(group[0].scope))
        )
        and (not scope.area or scope.key[1] == group[0].scope.key[1])
    ]
    if statement.level and not scope.incident:
        fires = [group for group in fitting if _is_for_fires(group[0].scope)]
        structural = [group for group in fitting if _is_structural(group[0].scope)]
        fitting = fires or structural or fitting
    return fitting


def _told_apart(statements: list[Statement]) -> list[Statement]:
    """Tables of levels with one name are different cards if their titles differ in other words."""
    blocks: dict[tuple[str, ...], dict[int, Scope]] = defaultdict(dict)
    for each in statements:
        if each.tabular and each.level:
            blocks[(*each.scope.key, each.level.key)].setdefault(each.block, each.scope)
    renamed: dict[int, str] = {}
    for scopes in (each for each in blocks.values() if len(each) > 1):
        for block, scope in scopes.items():
            others = {hint for other, each in scopes.items() if other != block for hint in each.hints}
            own = next((hint for hint in scope.hints if hint not in others), None)
            renamed.update({block: own} if own else {})
    return [
        replace(
            each,
            scope=each.scope._replace(
                area=" ".join(filter(None, [each.scope.area, name])),
                area_keys=(*each.scope.area_keys, name),
            ),
        )
        if (name := renamed.get(each.block))
        else each
        for each in statements
    ]


def _card(group: list[Statement], reading: Reading) -> Card | None:
    scope = group[0].scope
    levels, repeating, questions = build_levels(group, reading)
    if not levels:
        return None
    types = {each.type for level in levels for each in level.requirements}
    dropped = [one for each in group if each.standing == "former" for one in each.requirements]
    if dropped and not types:
        source = scope.source or dropped[0].source
        message = f'All the units under "{flat(source.text)}" are read as no longer in force, and none replace them.'
        questions += open_ids(reading.findings.add("unread-table", message, source, about=[source.text]))
    unnamed_fire = not scope.incident and "engine" in types and (len(levels) > 1 or "ladder" in types)
    return Card(
        id=scope.card_id,
        incident=scope.incident,
        aliases=list(dict.fromkeys(alias for each in group for alias in each.scope.aliases)),
        category=scope.category,
        structure_fire=is_structure_fire(scope.incident) if scope.incident else unnamed_fire,
        area=scope.area,
        area_keys=list(scope.area_keys),
        conditions=list(scope.conditions),
        levels=levels,
        repeating=repeating,
        notes=[note for each in group if not each.level and not each.block for note in each.notes],
        questions=questions,
        source=scope.source or group[0].source,
    )
