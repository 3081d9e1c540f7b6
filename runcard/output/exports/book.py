"""The html export: one self-contained book of the cards, to read or print."""

from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from runcard.output import layout
from runcard.output.exports.result import Export, Settings
from runcard.output.findings import plan_summary
from runcard.output.layout import Sheet
from runcard.output.matrix import card_sheets
from runcard.schema.plan import Plan
from runcard.schema.source import Source


def render(plan: Plan, settings: Settings) -> Export:
    lists = [*layout.reference_sheets(plan), layout.roster_sheet(plan), layout.agency_sheet(plan)]
    remarks = [finding for finding in plan.findings if finding.severity != "question"]
    findings = [
        layout.finding_sheet("Open questions", plan.open_questions),
        layout.finding_sheet("Warnings and notes", remarks),
    ]
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    template = environment.from_string(files(__package__).joinpath("book.html.j2").read_text("utf-8"))
    page = template.render(
        title=f"Run cards: {plan.department}" if plan.department else "Run cards",
        summary=plan_summary(plan),
        cards=card_sheets(plan, by_type=True, totals=settings.totals),
        others=[sheet for sheet in (*lists, *findings, layout.document_sheet(plan)) if sheet.rows],
        questions={finding.id: finding for finding in plan.open_questions},
        numbered_sources=_numbered_sources,
    )
    return Export({"run-cards.html": page.encode()}, [])


def _numbered_sources(sheet: Sheet) -> dict[Source, int]:
    sources = dict.fromkeys(entry.source for entry in sheet.entries() if entry.source)
    return {source: number for number, source in enumerate(sources, 1)}
