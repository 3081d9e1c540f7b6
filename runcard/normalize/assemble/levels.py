"""Puts one card's statements in order as levels, counting once what the document says twice."""

from collections import Counter, defaultdict
from dataclasses import replace

from runcard.normalize.assemble.counts import in_words, tally
from runcard.normalize.assemble.cover import settle_cover
from runcard.normalize.assemble.totals import subtract_totals
from runcard.normalize.findings import open_ids
from runcard.normalize.phrases.levels import LevelName, name_key
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.reading import Reading
from runcard.normalize.statements import Statement
from runcard.normalize.vocabulary import says
from runcard.schema.card import Level, Mode, Requirement
from runcard.schema.names import fold, ordinal, words

_UNNAMED = LevelName("Initial response", name="Initial response")


def build_levels(group: list[Statement], reading: Reading) -> tuple[list[Level], Level | None, list[str]]:
    """The levels in order, the repeating level, and the questions on the card as a whole."""
    by_level = _by_level(group)
    onward = by_level.pop("onward", [])
    questions = [
        each
        for key, found in by_level.items()
        if not _makes_level(found, key, by_level)
        for one in found
        for each in one.questions
    ]
    by_level = {key: found for key, found in by_level.items() if _makes_level(found, key, by_level)}
    questions += _doubt_level_before_table(by_level, reading)
    start = _spell_out(onward, by_level)
    levels, stated = [], []
    for key in _in_order(by_level):
        level, said = _level(by_level[key], reading)
        levels.append(level)
        stated.append(said)
    repeating = _level(onward, reading)[0] if any(_repeats(each) for each in onward) else None
    if repeating:
        repeating.requirements = [each for each in repeating.requirements if not each.unit or each.count is None]
        repeating.number = start
    subtract_totals(levels, stated, group[0].scope, reading)
    settle_cover(levels, group, reading.cover_moves_up)
    return levels, repeating, questions


def _by_level(group: list[Statement]) -> dict[str, list[Statement]]:
    aliases = {name_key(alias): each.level.key for each in group if each.level for alias in each.level.aliases}
    named = [each.level for each in group if each.level and (each.sends or each.tabular)]
    first = named[0] if named else None
    opens = first and (
        first.numbers == (1,) or (not first.numbers and not first.onward and not says("steps_up", first.label))
    )
    unnamed_sends = any(each.sends and not each.level for each in group)
    default = first if first and (opens or not unnamed_sends) and not first.onward else _UNNAMED
    keys = {level.key for level in named}
    by_level: dict[str, list[Statement]] = defaultdict(list)
    for place, each in enumerate(group):
        level = each.level or default
        if (
            level.name
            and says("first_level", level.label)
            and level.key not in aliases
            and not each.tabular
            and (each.standing or level.key not in keys or any(one.tabular for one in group))
        ):
            level = default
        by_level[aliases.get(level.key, level.key) if not level.numbers else level.key].append(
            replace(each, level=level, place=place, own_level=each.level is not None)
        )
    return by_level


def _doubt_level_before_table(by_level: dict[str, list[Statement]], reading: Reading) -> list[str]:
    """Words outside a table of levels seldom give a level that the table lacks and that has no name."""
    unnamed = [each for each in by_level.get(_UNNAMED.key, []) if each.sends]
    tabular = [each.level for found in by_level.values() for each in found if each.tabular and each.level]
    if (
        not unnamed
        or not tabular
        or any(each.tabular or each.own_level for each in unnamed)
        or tabular[0].numbers > (1,)
    ):
        return []
    source = next((one.source for each in unnamed for one in each.requirements), unnamed[0].source)
    message = f'"{flat(source.text)}" is read as sending units before "{tabular[0].label}".'
    return open_ids(reading.findings.add("unread-text", message, source, about=[source.text]))


def _repeats(statement: Statement) -> bool:
    """A named vehicle cannot be sent again at each alarm."""
    return statement.tabular or bool(statement.transfer) or any(not each.unit for each in statement.requirements)


def _makes_level(statements: list[Statement], key: str, by_level: dict[str, list[Statement]]) -> bool:
    """A level with no units of its own exists if a table lists it, or if prose that gives the other levels does."""
    if any(each.tabular or each.requirements or each.transfer for each in statements):
        return True
    tabular = any(each.tabular for found in by_level.values() for each in found)
    return key == "general" or (any(each.actions for each in statements) and not tabular and key != _UNNAMED.key)


def _spell_out(onward: list[Statement], by_level: dict[str, list[Statement]]) -> int:
    """Gives levels that are also printed one by one their share of "each further alarm". Returns where it starts."""
    numbers = [int(key) for key in by_level if key.isdigit()]
    last = max(numbers, default=1)
    starts = [
        each.level.numbers[0] for each in onward if each.level and each.level.numbers and (each.sends or each.tabular)
    ]
    for statement in onward:
        if statement.level and statement.level.numbers:
            for number in (each for each in numbers if each >= statement.level.numbers[0]):
                if statement.sends or number == statement.level.numbers[0]:
                    by_level[str(number)].append(statement.copy(level=LevelName(f"{ordinal(number)} Alarm", (number,))))
    onward[:] = [each for each in onward if each.sends or each.tabular or not (each.level and each.level.numbers)]
    return max([*starts, last + 1])


def _in_order(by_level: dict[str, list[Statement]]) -> list[str]:
    """A table's order holds. Levels that only prose gives go by their numbers, and a General Alarm goes last."""
    places = {
        key: place for key, found in by_level.items() if (place := [each.place for each in found if each.tabular])
    }
    order = sorted(places, key=lambda key: min(places[key]))
    for key in (key for key in by_level if key not in order):
        later = [
            index for index, other in enumerate(order) if key.isdigit() and other.isdigit() and int(other) > int(key)
        ]
        before_second = [index for index, other in enumerate(order) if other == "2" and "working" in key]
        at = 0 if key == _UNNAMED.key else next(iter(later + before_second), len(order))
        order.insert(at, key)
    return sorted(order, key=lambda key: key == "general" and not any(each.tabular for each in by_level[key]))


def _level(statements: list[Statement], reading: Reading) -> tuple[Level, str | None]:
    used = _in_force(statements, reading)
    named = next((each for each in used if each.sends or each.tabular), used[0])
    name = named.level or _UNNAMED
    aliases = [
        alias
        for each in statements
        if each.level
        for alias in (*each.level.aliases, each.level.name)
        if alias and fold(alias) != fold(name.label)
    ]
    aliases += ["Working Fire"] if name.key == "working" and "working" not in words(name.label) else []
    level = Level(
        label=name.label,
        number=name.numbers[0] if name.numbers else None,
        aliases=list(dict.fromkeys(aliases)),
        transfer=next((each.transfer for each in used if each.transfer), None),
        requirements=[requirement for each in used for requirement in each.requirements],
        actions=list({fold(action.text): action for each in used for action in each.actions}.values()),
        notes=list(
            {fold(note.text): note for each in used if each.block or each.own_level for note in each.notes}.values()
        ),
        questions=list(dict.fromkeys(question for each in used for question in each.questions)),
        staffing=next((each.staffing for each in used if each.staffing), None),
        source=named.source,
    )
    priority = next((each.priority for each in used if each.priority), None)
    by_priority = [
        (rule.first_due, rule.others)
        for rule in reading.policy.modes
        if priority and words(rule.code)[-1:] == words(priority)[-1:]
    ]
    modes = next((each.modes for each in used if each.modes), by_priority[0] if by_priority else None)
    if modes:
        _set_modes(
            level,
            modes,
            is_first=(not name.numbers and not name.onward and "working" not in name.key) or name.numbers == (1,),
        )
    return level, next((each.stated_as for each in used if each.stated_as and each.sends), None)


def _set_modes(level: Level, modes: tuple[Mode, Mode], *, is_first: bool) -> None:
    scene = [each for each in level.requirements if each.destination == "scene" and not each.mode]
    for each in scene:
        each.mode = modes[1]
    first = next((each for each in scene if each.due == 1), scene[0] if scene else None)
    if first and is_first and modes[0] != modes[1]:
        if (first.count or 1) > 1:
            rest = first.model_copy(update={"count": (first.count or 1) - 1})
            level.requirements.insert(level.requirements.index(first) + 1, rest)
            first.count = 1
        first.mode = modes[0]


def _in_force(statements: list[Statement], reading: Reading) -> list[Statement]:
    """Drops what is superseded, and holds each restatement against what it restates."""
    replaced = any(each.sends and each.standing in (None, "restating") for each in statements)
    blocks: dict[int, list[Statement]] = defaultdict(list)
    kept = []
    for each in statements:
        if each.standing == "former" or (each.standing == "current" and replaced):
            if each.requirements:
                _set_aside(each.requirements, "superseded", reading)
                message = f'The earlier assignment for "{(each.level or _UNNAMED).label}" is replaced, and is not used.'
                reading.findings.add("superseded", message, each.source)
                reading.findings.withdraw(each.questions)
        else:
            kept.append(each)
            blocks[each.block].append(each)
    sending = [
        found
        for found in blocks.values()
        if any(one.destination == "scene" and not one.condition for each in found for one in each.requirements)
        and not found[0].is_addition
    ]
    sending.sort(key=lambda found: (found[0].standing == "restating", not found[0].tabular))
    for other in sending[1:]:
        dropped = _compare(sending[0], other, reading)
        sending[0] = other if dropped is sending[0] else sending[0]
        requirements = [one for each in dropped for one in each.requirements]
        _set_aside(requirements, "restatement", reading)
        kept = [
            each
            if not any(each is one for one in dropped)
            else replace(each, requirements=[], tabular=False, references=[], transfer=None)
            for each in kept
        ]
    return kept or [replace(statements[0], requirements=[], questions=[])]


def _set_aside(requirements: list[Requirement], reason: str, reading: Reading) -> None:
    for each in requirements:
        reading.account(each.source, "set_aside", reason, final=True)


def _compare(main: list[Statement], other: list[Statement], reading: Reading) -> list[Statement]:
    """Returns the statements to drop: the restatement, unless the profile prefers it."""
    first, second = (tally([one for each in found for one in each.requirements]) for found in (main, other))
    if main[0].tabular and not other[0].tabular:
        first = Counter({name: first[name] for name in second})  # Prose about a table often names only some types.
    level, source = (main[0].level or _UNNAMED).label, next(one.source for each in other for one in each.requirements)
    name = ", ".join(filter(None, [main[0].scope.incident, main[0].scope.area, level]))
    agencies = [{fold(one.agency or "") for each in found for one in each.requirements} for found in (main, other)]
    if first == second and (agencies[0] == agencies[1] or not (main[0].tabular and other[0].tabular)):
        reading.findings.add(
            "restatement-agrees",
            f'"{name}" is given twice, and both say {in_words(second)}.',
            source,
            related=[main[0].source],
        )
        return other
    message = f'"{name}" is given twice: first as {in_words(first)}, then as {in_words(second)}' + (
        ", from other agencies." if first == second else "."
    )
    finding = reading.findings.add(
        "restatement-differs", message, source, related=[main[0].source], candidates=["the first", "the second"]
    )
    main[0].questions += open_ids(finding)
    return main if finding.answer and "second" in finding.answer.casefold() else other
