"""A plan laid out as plain tables, once, for the terminal, the workbook and the book."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from runcard.output.wording import (
    TRANSFER,
    action_text,
    authority_text,
    choice_text,
    level_name,
    one_line,
    station_name,
    type_name,
    unit_text,
)
from runcard.resolve.steps import Post, level_paths, walk
from runcard.schema.card import Action, Card, Level, Note, Package, Requirement
from runcard.schema.finding import Finding
from runcard.schema.plan import Plan
from runcard.schema.source import Source

_TYPE_COLUMNS = {
    "engine": "Engines",
    "ladder": "Ladders",
    "tanker": "Tankers",
    "ambulance": "EMS",
    "ems_supervisor": "EMS",
}
_OTHER_UNITS = "Other units"
_SCENE, _COVER = "To the scene", "Cover"
SCENE_COLUMNS = [*dict.fromkeys(_TYPE_COLUMNS.values()), _OTHER_UNITS, _SCENE]
_MOST_COVER_COLUMNS = 3
_LONGEST_ACTION_IN_A_CELL = 60
_SITUATIONS = {
    "first_due": "in its own first-due area",
    "closer": "closer than the units sent",
    "chief": "a chief's unit",
    "other": "any other case",
}


@dataclass(frozen=True, slots=True)
class Entry:
    """One line of a cell."""

    text: str
    source: Source | None = None
    questions: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class Sheet:
    title: str
    headers: list[str]
    rows: list[list[list[Entry]]]
    facts: list[Entry] = field(default_factory=list)
    """Printed above the table."""
    notes: list[Entry] = field(default_factory=list)
    """Printed below it."""

    def entries(self) -> Iterator[Entry]:
        yield from self.facts
        yield from (entry for row in self.rows for cell in row for entry in cell)
        yield from self.notes

    @property
    def questions(self) -> list[str]:
        return list(dict.fromkeys(each for entry in self.entries() for each in entry.questions))


def card_sheet(plan: Plan, card: Card, *, by_type: bool = False, totals: bool = False) -> Sheet:
    """A row for each level. `by_type` lays it out as a printed run card: a column a type, and a column a station."""
    stations = _covered_stations(card) if by_type else []
    columns = [*SCENE_COLUMNS, *map(_cover_column, stations), _COVER]
    rows = []
    for path in level_paths(card):
        level = path[-1]
        label = [Entry(level_name(card, level), level.source, _open(plan, level.questions))]
        cells: dict[str, list[Entry]] = {name: [] for name in columns}
        if level.transfer and not totals:
            (label if by_type else cells[_SCENE]).append(Entry(TRANSFER, level.transfer))
        for unit in _totals(path) if totals else _additions(path, with_transferred=by_type):
            if unit.destination == "scene":
                column = _TYPE_COLUMNS.get(unit.type, _OTHER_UNITS) if by_type else _SCENE
            elif unit.covers and unit.covers in stations:
                column, unit = _cover_column(unit.covers), unit.model_copy(update={"covers": None})
            else:
                column = _COVER
            cells[column].append(_unit(plan, unit))
        actions = [action for each in (path if totals else [level]) for action in each.actions]
        brief = [action for action in actions if not _is_long(action)]
        below = [Entry(f"See below for {len(actions) - len(brief)}{' more' * bool(brief)}")] * (brief != actions)
        rows.append([label, *cells.values(), _actions(brief) + below])
    facts = _card_facts(plan, card)
    if len(rows) > 1:
        facts.append(Entry("Each row is the running total" if totals else "Each row adds to those above"))
    notes = [
        Entry(one_line(f"{level.label}: {entry.text}" if len(rows) > 1 else entry.text), entry.source)
        for level in card.all_levels
        for entry in _actions([*filter(_is_long, level.actions)]) + _notes(level.notes)
    ]
    headers, rows = _filled(["Level", *dict.fromkeys(columns), "Actions"], rows)
    return Sheet(one_line(card.name), headers, rows, facts, notes + _notes(card.notes))


def _is_long(action: Action) -> bool:
    """A sentence in a narrow column would make its row as tall as the page."""
    return len(action.text) > _LONGEST_ACTION_IN_A_CELL


def _covered_stations(card: Card) -> list[str]:
    """Those that get a column of their own: all, or none if a page has no room for them."""
    covered = dict.fromkeys(each.covers for level in card.all_levels for each in level.requirements)
    stations = sorted(filter(None, covered), key=lambda station: (len(station), station))
    return stations if len(stations) <= _MOST_COVER_COLUMNS else []


def _cover_column(station: str) -> str:
    return one_line(f"{_COVER} {station_name(station)}")


def _additions(path: list[Level], *, with_transferred: bool) -> list[Requirement]:
    """What the last level calls for, with those that the card moves up marked so, whether or not it says that."""
    *_, step = walk(path)
    moved = [post for post in step.arrived if post.placed.left_cover]
    transferred = [post for post in moved if post.placed.left_cover is post.placed.requirement]
    called = {id(post.placed.requirement): _at_post(post) for post in moved if post not in transferred}
    own = [called.get(id(each), each) for each in path[-1].requirements]
    return [*map(_at_post, transferred), *own] if with_transferred else own


def _totals(path: list[Level]) -> list[Requirement]:
    *_, step = walk(path)
    return [*map(_at_post, step.posts), *(placed.requirement for placed in step.waiting)]


def _at_post(post: Post) -> Requirement:
    unit = post.placed.dispatched(0, covering=post.covering)
    now = {name: getattr(unit, name) for name in ("count", "covers", "unit", "station", "cad_id")}
    place = {"destination": post.destination, "from_cover": unit.moved_up}
    return post.placed.requirement.model_copy(update=now | place)


def _unit(plan: Plan, unit: Requirement) -> Entry:
    return Entry(unit_text(unit), unit.source, _open(plan, unit.questions))


def _actions(actions: list[Action]) -> list[Entry]:
    return [Entry(action_text(action), action.source) for action in actions]


def _card_facts(plan: Plan, card: Card) -> list[Entry]:
    said = {
        "Listed under": [card.category] if card.category else [],
        "Also called": card.aliases,
        "Areas": [key for key in card.area_keys if len(card.area_keys) > 1],
        "On request": [package.name for package in plan.packages if card.id in package.offered_on],
    }
    doubts = _open(plan, card.questions) + [each.id for each in plan.open_questions if each.affects_all]
    facts = [Entry(one_line(f"{name}: {', '.join(values)}")) for name, values in said.items() if values]
    return [Entry(f"Card id: {one_line(card.id)}", card.source, doubts), *facts]


def reference_sheets(plan: Plan) -> list[Sheet]:
    """All that belongs to no one card, apart from the roster, the findings and the documents."""
    modes = [_row(rule.source, rule.code, rule.first_due, rule.others) for rule in plan.policy.modes]
    crews = [_row(crew.source, type_name(crew.type), str(crew.minimum)) for crew in plan.staffing]
    sheets = [
        _sheet("Packages", ["Ask for", _SCENE, _COVER, "Actions", "When"], _package_rows(plan)),
        _sheet("Pick lists", ["List", "For", "In order"], _pick_list_rows(plan)),
        _sheet("Response modes", ["Code", "First due", "All others"], modes),
        _sheet("Response rules", ["About", "Rule"], _rule_rows(plan)),
        _sheet("Minimum crews", ["Type", "People"], crews),
        _sheet("Signals", ["Signal", "Meaning"], [_row(each.source, each.code, each.meaning) for each in plan.signals]),
        _sheet("Notes", ["Note"], [[[note]] for note in _notes(plan.notes)]),
    ]
    return [sheet for sheet in sheets if sheet.rows]


def roster_sheet(plan: Plan) -> Sheet:
    rows = [
        _row(unit.source, unit.cad_id, type_name(unit.type), unit.unit, unit.agency, unit.station)
        for unit in plan.roster
    ]
    return _sheet("Roster", ["CAD id", "Type", "Unit", "Agency", "Station"], rows)


def agency_sheet(plan: Plan) -> Sheet:
    rows = [
        _row(
            agency.source,
            agency.name + " (own)" * agency.own,
            *(", ".join(values) for values in (agency.aliases, agency.stations, agency.phones)),
        )
        for agency in plan.agencies
    ]
    return _sheet("Agencies", ["Agency", "Also printed as", "Stations", "Phones"], rows)


def finding_sheet(title: str, findings: list[Finding]) -> Sheet:
    rows = []
    for finding in findings:
        places = [
            Entry(one_line(f"{each}: {each.text}")) for each in [*filter(None, [finding.source]), *finding.related]
        ]
        candidates = [Entry(one_line(f"Candidate: {candidate}")) for candidate in finding.candidates]
        remedy = [f"Answered: {finding.answer}"] if finding.answer else [finding.advice]
        label = [Entry(finding.severity), Entry(one_line(finding.id))]
        rows.append([label, *_row(None, finding.message), places, candidates + _row(None, *remedy)[0]])
    return _sheet(title, ["Finding", "Cause", "Where", "What to do"], rows)


def document_sheet(plan: Plan) -> Sheet:
    rows = [_row(None, each.file, each.title, each.number, each.effective, each.revised) for each in plan.documents]
    history = [
        Entry(one_line(f"{document.file}, {revision.date}: {revision.summary}"), revision.source)
        for document in plan.documents
        for revision in document.revisions
    ]
    return Sheet("Documents", *_filled(["File", "Title", "Number", "Effective", "Revised"], rows), notes=history)


def _package_rows(plan: Plan) -> list[list[list[Entry]]]:
    def row(package: Package) -> list[list[Entry]]:
        name = Entry(one_line(package.name), package.source, _open(plan, package.questions))
        units = [
            [_unit(plan, each) for each in package.requirements if each.destination == destination]
            for destination in ("scene", "cover")
        ]
        return [[name], *units, _actions(package.actions), *_row(None, package.text)]

    return [row(package) for package in plan.packages]


def _rule_rows(plan: Plan) -> list[list[list[Entry]]]:
    policy = plan.policy
    rows = [_row(each.source, "Changing a response mode", authority_text(each)) for each in policy.authorities]
    for rule in policy.self_dispatch:
        verdict = "May" if rule.allowed else "May not"
        rows.append(_row(rule.source, f"{verdict} respond undispatched: {_SITUATIONS[rule.situation]}", rule.text))
    return rows + [_row(note.source, "An unauthorized response", note.text) for note in policy.unauthorized]


def _pick_list_rows(plan: Plan) -> list[list[list[Entry]]]:
    names = {card.id: card.name for card in plan.cards}
    rows = []
    for each in plan.pick_lists:
        scope = [type_name(each.type, plural=True)] if each.type else []
        scope += [f"area {key}" for key in each.area_keys] + [names.get(card, card) for card in each.cards]
        plain = [one.model_copy(update={"type": None}) if one.type == each.type else one for one in each.entries]
        entries = [Entry(f"{n}. {choice_text(choice)}", choice.source) for n, choice in enumerate(plain, 1)]
        rows.append([*_row(each.source, each.name, "; ".join(scope)), entries])
    return rows


def _open(plan: Plan, ids: list[str]) -> list[str]:
    return [finding.id for finding in plan.open_questions if finding.id in ids] if ids else []


def _notes(notes: Iterable[Note]) -> list[Entry]:
    return [Entry(one_line(note.text), note.source) for note in notes]


def _row(source: Source | None, *texts: str | None) -> list[list[Entry]]:
    """A row of one-line cells. The first carries the source."""
    return [[Entry(one_line(text), None if index else source)] if text else [] for index, text in enumerate(texts)]


def _sheet(title: str, headers: list[str], rows: list[list[list[Entry]]]) -> Sheet:
    return Sheet(title, *_filled(headers, rows))


def _filled(headers: list[str], rows: list[list[list[Entry]]]) -> tuple[list[str], list[list[list[Entry]]]]:
    """Without the columns that are empty in every row."""
    kept = [index for index in range(len(headers)) if not rows or any(row[index] for row in rows)]
    return [headers[index] for index in kept], [[row[index] for index in kept] for row in rows]
