"""Plans and dispatches for a person at a terminal. A document's words are always Text, so they are never markup."""

import sys
from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from runcard.output.findings import finding_text, plan_summary
from runcard.output.layout import Entry, Sheet, agency_sheet, card_sheet, document_sheet, reference_sheets, roster_sheet
from runcard.output.wording import action_text, choice_text, one_line, unit_text
from runcard.schema.dispatch import Dispatch, DispatchedUnit, Ruling
from runcard.schema.finding import Finding
from runcard.schema.plan import Plan

_WIDTH_IN_A_PIPE = 200
_DOUBT = "bold yellow"


def print_plan(plan: Plan) -> None:
    console = _console()
    console.print(Text(one_line(f"{plan.department or 'Department not named'}: {plan_summary(plan)}"), "bold"))
    cards = [card_sheet(plan, card) for card in plan.cards]
    for sheet in [*cards, *reference_sheets(plan), roster_sheet(plan), agency_sheet(plan), document_sheet(plan)]:
        if sheet.rows:
            _print_sheet(console, sheet)
    _print_findings(console, "Findings", plan.findings)


def print_dispatch(dispatch: Dispatch) -> None:
    console = _console()
    if dispatch.card:
        title = " | ".join(filter(None, [dispatch.incident, dispatch.area, dispatch.level]))
        console.print(Text(one_line(title), "bold"))
    if dispatch.needs_review:
        console.print(Text("NEEDS REVIEW: an open question, shown below, could change this answer.", _DOUBT))
    for text in dispatch.unmatched:
        console.print(Text(one_line(f'"{text}" means nothing on this card, and changed nothing.'), _DOUBT))
    if dispatch.modes:
        console.print(Text(f"First due responds {dispatch.modes.first_due}, all others {dispatch.modes.others}."))
    sections = {
        "TO THE SCENE NOW": [unit for unit in dispatch.scene if unit.new and not unit.moved_up],
        "MOVE UP TO THE SCENE": [unit for unit in dispatch.scene if unit.new and unit.moved_up],
        "TO COVER NOW": [unit for unit in dispatch.cover if unit.new],
        "Already at the scene": [unit for unit in dispatch.scene if not unit.new],
        "Still covering": [unit for unit in dispatch.cover if not unit.new],
        "Only on a condition or request": dispatch.conditional,
    }
    _print_units(console, sections)
    lacking = (f"{unit_text(each.unit)}, for {each.destination}: {each.reason}" for each in dispatch.shortfalls)
    _print_lines(console, "SHORTFALL: find a vehicle for each of these", lacking, _DOUBT)
    _print_lines(console, "Actions", (f"{action_text(each)}  [{each.source.position}]" for each in dispatch.actions))
    orders = (f"{each.name}: {', '.join(map(choice_text, each.entries))}" for each in dispatch.running_order)
    _print_lines(console, "Running order", orders)
    if dispatch.staffing is not None:
        console.print(Text(f"\nMinimum staffing at the scene: {dispatch.staffing}"))
    _print_findings(console, "Open questions", dispatch.findings)


def print_ruling(ruling: Ruling) -> None:
    console = _console()
    console.print(Text(one_line(ruling.answer), "bold"), soft_wrap=True)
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
        table.add_column(header, overflow="fold")
    for row in sheet.rows:
        table.add_row(*(Text("\n").join(map(_entry, cell)) for cell in row))
    console.print(table)
    for note in sheet.notes:
        console.print(Text("- ") + _entry(note), soft_wrap=True)


def _print_units(console: Console, sections: dict[str, list[DispatchedUnit]]) -> None:
    """One table for all sections, so that their columns line up."""
    files = {unit.source.file for units in sections.values() for unit in units}
    table = Table(box=None, pad_edge=False)
    for header in ("", "Called by", "Source" if len(files) != 1 else f"Source in {next(iter(files))}"):
        table.add_column(Text(one_line(header)), overflow="fold")
    for title, units in sections.items():
        if units:
            table.add_row(Text(title, "bold"))
        for unit in units:
            source = str(unit.source) if len(files) > 1 else unit.source.position
            table.add_row(Text(f"  {unit_text(unit)}"), Text(one_line(unit.level)), Text(one_line(source), "dim"))
    if table.rows:
        console.print(table)


def _print_lines(console: Console, title: str, lines: Iterable[str], style: str = "") -> None:
    for index, line in enumerate(lines):
        if not index:
            console.print(Text(f"\n{title}", style or "bold"))
        console.print(Text(f"  {one_line(line)}", style), soft_wrap=True)


def _print_findings(console: Console, title: str, findings: list[Finding]) -> None:
    if findings:
        console.print(Text(f"\n{title}", "bold"))
    for finding in findings:
        for index, line in enumerate(finding_text(finding).split("\n")):
            style = _DOUBT if finding.severity == "question" and not index else ""
            console.print(Text("  " * bool(index) + one_line(line), style), soft_wrap=True)
