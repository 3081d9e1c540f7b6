"""Plans and dispatches for a person at a terminal. A document's words are always Text, so they are never markup."""

import sys
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from rich import box
from rich.console import Console, ConsoleOptions, RenderResult
from rich.measure import Measurement
from rich.table import Table
from rich.text import Text

from runcard.output.findings import finding_text, plan_summary
from runcard.output.layout import Entry, Sheet, agency_sheet, document_sheet, reference_sheets, roster_sheet
from runcard.output.matrix import card_sheets
from runcard.output.wording import action_text, choice_text, one_line, station_name, unit_text
from runcard.schema.dispatch import Dispatch, DispatchedAction, DispatchedUnit, Ruling
from runcard.schema.finding import Finding
from runcard.schema.plan import Plan

_WIDTH_IN_A_PIPE = 200
_INDENT = 2
_NARROWEST = 12
_DOUBT = "bold yellow"
_WANTED = {"scene": "the scene", "cover": "cover"}


class _Line(NamedTuple):
    text: str
    about: DispatchedUnit | DispatchedAction
    style: str = ""


@dataclass(frozen=True, slots=True)
class _Hanging:
    """Entries whose wrapped lines are indented, so that the end of one is not read as another unit."""

    entries: list[Text]
    margin: int = 0

    def __rich_measure__(self, console: Console, options: ConsoleOptions) -> Measurement:
        longest = self.margin + max((entry.cell_len for entry in self.entries), default=0)
        return Measurement(min(longest, _NARROWEST), longest)

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        width = options.max_width - self.margin
        for entry in self.entries:
            fits = entry.cell_len <= width
            for index, line in enumerate([entry] if fits else entry.wrap(console, max(width - _INDENT, 1))):
                line.rstrip()
                yield Text(" " * (self.margin + _INDENT * bool(index))) + line


def print_plan(plan: Plan) -> None:
    console = _console()
    console.print(Text(one_line(f"{plan.department or 'Department not named'}: {plan_summary(plan)}"), "bold"))
    lists = [*reference_sheets(plan), roster_sheet(plan), agency_sheet(plan), document_sheet(plan)]
    for sheet in card_sheets(plan) + lists:
        if sheet.rows:
            _print_sheet(console, sheet)
    _print_findings(console, "Findings", plan.findings)


def print_dispatch(dispatch: Dispatch) -> None:
    """What must be done now comes first, and what stands from the earlier levels after it."""
    console = _console()
    if dispatch.card:
        title = " | ".join(filter(None, [dispatch.incident, dispatch.area, *dispatch.conditions, dispatch.level]))
        console.print(Text(one_line(title), "bold"))
    if dispatch.needs_review:
        console.print(Text("NEEDS REVIEW: an open question, shown below, could change this answer.", _DOUBT))
    for text in dispatch.unmatched:
        console.print(Text(one_line(f'"{text}" changed nothing: this answer does not depend on it.'), _DOUBT))
    if dispatch.modes:
        console.print(Text(f"First due responds {dispatch.modes.first_due}, all others {dispatch.modes.others}."))
    _print_sections(console, dispatch_sections(dispatch))
    orders = (f"{each.name}: {', '.join(map(choice_text, each.entries))}" for each in dispatch.running_order)
    _print_lines(console, "Running order", orders)
    if dispatch.staffing is not None:
        console.print(Text(f"\nMinimum staffing at the scene: {dispatch.staffing}"))
    _print_lines(console, "Notes", (note.text for note in dispatch.notes))
    _print_findings(console, "Open questions", dispatch.findings)


def print_ruling(ruling: Ruling) -> None:
    console = _console()
    if ruling.rules:  # Without any, the answer is just the consequences, which follow with their sources.
        console.print(Text(one_line(ruling.answer), "bold"))
    for title, notes in (("The document says", ruling.rules), ("An unauthorized response", ruling.consequences)):
        _print_lines(console, title, (f"{note.text}  [{note.source}]" for note in notes))


def _console() -> Console:
    return Console(width=None if sys.stdout.isatty() else _WIDTH_IN_A_PIPE, highlight=False, emoji=False)


def _entry(entry: Entry) -> Text:
    return Text.assemble(entry.text, *((f" [? {one_line(question)}]", _DOUBT) for question in entry.questions))


def _print_sheet(console: Console, sheet: Sheet) -> None:
    console.print(Text(f"\n{sheet.title}", "bold"))
    if sheet.facts:
        console.print(Text("; ").join(map(_entry, sheet.facts)))
    table = Table(box=box.SQUARE, show_lines=any(len(cell) > 1 for row in sheet.rows for cell in row))
    for header in sheet.headers:
        table.add_column(Text(header), overflow="fold")
    for row in sheet.rows:
        table.add_row(*(_Hanging([_entry(entry) for entry in cell]) for cell in row))
    console.print(table)
    console.print(_Hanging([Text("- ") + _entry(note) for note in sheet.notes]))


def dispatch_sections(dispatch: Dispatch) -> dict[str, list[_Line]]:
    scene, cover = dispatch.scene, dispatch.cover
    lacking = [
        _Line(f"{unit_text(each.unit)}, for {_WANTED[each.destination]}. {each.reason}", each.unit, _DOUBT)
        for each in dispatch.shortfalls
    ]
    return {
        "SHORTFALL: FIND A VEHICLE FOR": lacking,
        "SEND TO THE SCENE": _units(unit for unit in scene if unit.new and not unit.moved_up),
        "MOVE UP TO THE SCENE": _units(unit for unit in scene if unit.new and unit.moved_up),
        "SEND TO COVER": _covering(unit for unit in cover if unit.new),
        "DO NOW": _actions(action for action in dispatch.actions if action.new),
        "Only on a condition or request": _units(dispatch.conditional) + _actions(dispatch.conditional_actions),
        "Already at the scene": _units(unit for unit in scene if not unit.new),
        "Still covering": _covering(unit for unit in cover if not unit.new),
        "Done at earlier levels": _actions(action for action in dispatch.actions if not action.new),
    }


def _units(units: Iterable[DispatchedUnit]) -> list[_Line]:
    return [_Line(unit_text(unit), unit) for unit in units]


def _covering(units: Iterable[DispatchedUnit]) -> list[_Line]:
    """Each leads with the station that it fills."""
    lines = []
    for unit in units:
        text = unit_text(unit.model_copy(update={"covers": None}))
        lines.append(_Line(f"At {station_name(unit.covers)}: {text}" if unit.covers else text, unit))
    return lines


def _actions(actions: Iterable[DispatchedAction]) -> list[_Line]:
    return [_Line(action_text(action), action) for action in actions]


def _print_sections(console: Console, sections: dict[str, list[_Line]]) -> None:
    """One table for all sections, so that their columns line up."""
    files = {line.about.source.file for lines in sections.values() for line in lines}
    if not files:
        return
    if len(files) == 1:
        console.print(Text(one_line(f"From {next(iter(files))}"), "dim"))
    table = Table(box=None, pad_edge=False)
    for header in ("", "Called by", "Source"):
        table.add_column(header, overflow="fold")
    for title, lines in sections.items():
        if lines:
            table.add_row(Text("\n" * bool(table.rows) + title, lines[0].style or "bold"))
        for text, about, style in lines:
            source = str(about.source) if len(files) > 1 else about.source.position
            cited = (Text(one_line(each), "dim") for each in (about.level, source))
            table.add_row(_Hanging([Text(one_line(text), style)], _INDENT), *cited)
    console.print(table)


def _print_lines(console: Console, title: str, lines: Iterable[str]) -> None:
    if texts := [Text(one_line(line)) for line in lines]:
        console.print(Text(f"\n{title}", "bold"))
        console.print(_Hanging(texts, _INDENT))


def _print_findings(console: Console, title: str, findings: list[Finding]) -> None:
    if findings:
        console.print(Text(f"\n{title}", "bold"))
    for finding in findings:
        for index, line in enumerate(finding_text(finding).split("\n")):
            style = _DOUBT if finding.severity == "question" and not index else ""
            console.print(Text("  " * bool(index) + one_line(line), style), soft_wrap=True)
