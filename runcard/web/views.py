"""What the API returns. All wording is settled here, so that the page only has to draw it."""

import re
from typing import Literal

from pydantic import Field

from runcard.ingest.document import Document, Paragraph, Table
from runcard.output.layout import (
    Entry,
    Sheet,
    agency_sheet,
    card_sheet,
    document_sheet,
    reference_sheets,
    roster_sheet,
)
from runcard.output.terminal import dispatch_sections
from runcard.output.wording import choice_text
from runcard.resolve import Resolver
from runcard.resolve.levels import HIGHEST_ALARM, levels_up_to
from runcard.schema.card import Card
from runcard.schema.dispatch import Dispatch, Query
from runcard.schema.finding import AS_READ, Finding
from runcard.schema.plan import Plan
from runcard.schema.source import Account, Record, Source
from runcard.web.corrections import PLAIN_WORDS
from runcard.web.folder import Folder, Stored
from runcard.web.passages import last_page, source_of
from runcard.web.review import Snapshot

_REPEATS_OFFERED = 3
_HOW_TO_ANSWER = re.compile(r"Answer it in the profile[^.]*\.$")


class Failure(Record):
    error: str = Field(description="The cause, in one line.")
    choices: list[str] = Field(default=[], description="For a question that fits no card or several, what it could be.")
    profile_lines: str = Field(default="", description="For an export that needs ids, the lines to add to the profile.")


class Activity(Record):
    reading: str | None = Field(description="The document being read now, if any.")
    pages_done: int
    pages: int = Field(description="0 where unknown.")


class CardView(Record):
    """A card, and the words to put in a question about it."""

    id: str
    incident: str | None
    category: str | None
    area: str | None
    area_key: str | None
    conditions: list[str] = Field(description="Those that select this card.")
    extras: list[str] = Field(description="Conditions and packages that add units to it.")
    levels: list[str]
    source: Source
    sheet: Sheet


class FindingView(Finding):
    """A finding, and the answers that it takes besides its candidates."""

    takes: list[Literal["as read", "ignore", "plain words"]]


class ReviewView(Record):
    version: str = Field(description="Send it as If-Match with a change, to be refused if another came first.")
    folder: str
    documents: list[Stored]
    profile: str = Field(description="The profile's text.")
    profile_path: str
    undo: str | None = Field(description="The step that an undo would take back.")
    problem: str | None = Field(description="Why there is no plan, though there are documents.")
    department: str | None = None
    cards: list[CardView] = Field(default=[], description="The cards in words.")
    reference: list[Sheet] = Field(default=[], description="What belongs to no one card.")
    codes: list[str] = Field(default=[], description="The priorities that have a response mode.")
    findings: list[FindingView] = Field(default=[], description="Questions, warnings and notes.")
    accounts: list[Account] = Field(default=[], description="As in the plan.")


class PassageView(Record):
    source: Source
    struck: str = Field(description="Words that are struck out.")
    row: int = Field(default=0, description="A cell's position in its table, from 0.")
    col: int = 0
    rowspan: int = 1
    colspan: int = 1


class BlockView(Record):
    kind: Literal["table", "heading", "text", "item", "furniture"]
    marker: str = ""
    passages: list[PassageView]


class DocumentView(Record):
    pages: int = Field(description="How many pages have a picture.")
    blocks: list[BlockView]


class Line(Record):
    entry: Entry
    level: str = Field(default="", description="The level that called it.")


class Group(Record):
    title: str
    lines: list[Line]


class DispatchView(Record):
    dispatch: Dispatch = Field(description="The same answer as `runcard resolve --json` gives.")
    levels: list[str] = Field(description="The levels that lead up to the one asked for, and that one.")
    groups: list[Group] = Field(description="That answer in words, with what must be done now first.")


def review_view(now: Snapshot, folder: Folder) -> ReviewView:
    steps = folder.read()[1]
    view = ReviewView(
        version=now.state.version,
        folder=str(folder.path),
        documents=now.state.documents,
        profile=now.state.profile,
        profile_path=str(folder.profile),
        undo=steps[-1].label if steps else None,
        problem=now.problem,
    )
    if plan := now.plan:
        reference = [*reference_sheets(plan), roster_sheet(plan), agency_sheet(plan), document_sheet(plan)]
        view.department, view.accounts = plan.department, plan.accounts
        view.findings = [_finding_view(finding) for finding in plan.findings]
        view.cards = [_card_view(plan, card) for card in plan.cards]
        view.reference = [sheet for sheet in reference if sheet.rows]
        view.codes = list(dict.fromkeys(rule.code for rule in plan.policy.modes))
    return view


def _finding_view(finding: Finding) -> FindingView:
    """The advice names the answers that a question takes. The page has buttons for them, so it leaves that part out."""
    takes = [answer for answer in (AS_READ, "ignore", PLAIN_WORDS) if answer in finding.advice]
    shown = _HOW_TO_ANSWER.sub("", finding.advice).strip()
    return FindingView.model_validate({**dict(finding), "advice": shown, "takes": takes})


def _card_view(plan: Plan, card: Card) -> CardView:
    conditions = [each.condition for level in card.all_levels for each in level.requirements]
    conditions += [each.condition for level in card.all_levels for each in level.actions]
    extras = [(each.names or [each.text])[0] for each in conditions if each]
    levels = [level.label for level in card.levels]
    if card.repeating and card.repeating.number and card.repeating.number + _REPEATS_OFFERED <= HIGHEST_ALARM:
        numbered = [level.label for level in levels_up_to(card, str(card.repeating.number + _REPEATS_OFFERED - 1))]
        levels = numbered + levels
    return CardView(
        id=card.id,
        incident=card.incident,
        category=card.category,
        area=card.area,
        area_key=card.area_keys[0] if card.area_keys else card.area,
        conditions=card.conditions,
        extras=list(dict.fromkeys([*extras, *(package.name for package in plan.packages)])),
        levels=list(dict.fromkeys(levels)),
        source=card.source,
        sheet=card_sheet(plan, card),
    )


def document_view(document: Document) -> DocumentView:
    return DocumentView(pages=last_page(document), blocks=[_block_view(document, block) for block in document.blocks])


def _block_view(document: Document, block: Paragraph | Table) -> BlockView:
    if isinstance(block, Paragraph):
        passage = PassageView(source=source_of(document, block), struck=block.struck)
        return BlockView(kind=block.kind, marker=block.marker, passages=[passage])
    cells = [
        PassageView(
            source=source_of(document, cell),
            struck=cell.struck,
            row=cell.row,
            col=cell.col,
            rowspan=cell.rowspan,
            colspan=cell.colspan,
        )
        for cell in block.cells
    ]
    return BlockView(kind="table", passages=cells)


def dispatch_view(plan: Plan, query: Query) -> DispatchView:
    dispatch = Resolver(plan).resolve(query)
    groups = {
        title.capitalize(): [Line(entry=Entry(line.text, line.about.source), level=line.about.level) for line in lines]
        for title, lines in dispatch_sections(dispatch).items()
    }
    groups["Running order"] = [
        Line(entry=Entry(choice_text(choice), choice.source), level=order.name)
        for order in dispatch.running_order
        for choice in order.entries
    ]
    card = next((card for card in plan.cards if card.id == dispatch.card), None)
    return DispatchView(
        dispatch=dispatch,
        levels=[level.label for level in levels_up_to(card, query.level)] if card else [],
        groups=[Group(title=title, lines=lines) for title, lines in groups.items() if lines],
    )
