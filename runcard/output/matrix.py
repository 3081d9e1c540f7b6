"""Cards of one level, gathered into a table with a row for each. A response matrix has dozens of them."""

from itertools import groupby

from runcard.output.layout import SCENE_COLUMNS, Entry, Sheet, card_sheet
from runcard.output.wording import one_line
from runcard.schema.card import Card
from runcard.schema.plan import Plan


def card_sheets(plan: Plan, *, by_type: bool = False, totals: bool = False) -> list[Sheet]:
    """Every card, in the plan's order. Neighbours of one level and one category share a sheet."""
    sheets = []
    for (is_short, category), group in groupby(plan.cards, lambda card: (len(card.all_levels) == 1, card.category)):
        cards = [(card, card_sheet(plan, card, by_type=by_type, totals=totals)) for card in group]
        if is_short and len(cards) > 1:
            sheets.append(_matrix(one_line(category or "Incidents"), cards))
        else:
            sheets += [sheet for _, sheet in cards]
    return sheets


def _matrix(title: str, cards: list[tuple[Card, Sheet]]) -> Sheet:
    headers = sorted(dict.fromkeys(header for _, sheet in cards for header in sheet.headers[1:]), key=_place)
    labels_differ = len({sheet.rows[0][0][0].text for _, sheet in cards}) > 1
    rows, notes = [], []
    for card, sheet in cards:
        (level, *_), *cells = sheet.rows[0]
        card_id, *facts = sheet.facts
        name = Entry(sheet.title, card.source, list(dict.fromkeys([*card_id.questions, *level.questions])))
        said = [fact for fact in facts if not fact.text.endswith(f": {title}")] + [Entry(level.text)] * labels_differ
        by_header = dict(zip(sheet.headers[1:], cells, strict=True))
        rows.append([[name, *said], *(by_header.get(header, []) for header in headers)])
        notes += [Entry(f"{sheet.title}: {note.text}", note.source) for note in sheet.notes]
    return Sheet(title, ["Incident", *headers], rows, notes=notes)


def _place(header: str) -> tuple[bool, int]:
    return header == "Actions", SCENE_COLUMNS.index(header) if header in SCENE_COLUMNS else len(SCENE_COLUMNS)
