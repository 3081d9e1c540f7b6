"""The columns that share a card's rows and are no part of it: phone lists, frequencies and side panels."""

from runcard.normalize.layouts.tables.sections import Section
from runcard.normalize.layouts.tables.tiers import Column
from runcard.normalize.phrases.entry import Slot, action_kind
from runcard.normalize.phrases.tokens import PHONE
from runcard.normalize.vocabulary import pattern, says
from runcard.patterns import compiled

_FREQUENCY = r"(?:[^\W\d]+\W+){0,2}\d{2,3}\.\d{3,4}(?: mhz)?"


def is_side_panel(section: Section, columns: list[Column], col: int) -> bool:
    """A list of services, or a column with no type or destination, beyond an empty one at the right of a card."""
    column, grid = columns[col], section.grid
    is_gap = col > 2 and not any(grid.at(row, col - 1) for row in range(section.header, section.end))
    is_last = not any(each.slot.kinds for each in columns[col + 1 :])
    if not (is_gap and is_last and columns[0].purpose == "level" and column.purpose in ("units", "unknown")):
        return False
    is_said = column.slot.kinds or column.slot.special or column.slot.role or column.slot.destination == "cover"
    is_list = says("list_heading", column.heading) and column.mostly(
        lambda cell: compiled(r"\w [-–] \w").search(cell.text)
    )
    return is_list or not is_said


def set_aside_radio_panel(section: Section, columns: list[Column]) -> None:
    """Right of a card's last units, columns that open with frequencies are a panel, whatever follows in them."""
    units = [
        col for col, each in enumerate(columns) if each.purpose == "units" and each.slot != Slot() and not each.doubt
    ]
    if not units or columns[0].purpose != "level":
        return
    top = [(row, *each) for row in range(section.top, section.body + 2) for each in section.grid.beginning_in(row)]
    right = [(section.grid.reach(row, col), cell) for row, col, cell in top if col > units[-1]]
    first = min(
        (reach.start for reach, cell in right if pattern(_FREQUENCY).fullmatch(cell.text)), default=len(columns)
    )
    panel = columns[min((reach.start for reach, _ in right if first in reach), default=first) :]
    for column in panel:
        is_list = len(panel) > 1 or any(says("list_heading", cell.text) for cell in column.body)
        if column.purpose != "note" or (is_list and not any(action_kind(cell.text) for cell in column.body)):
            column.purpose = "aside"


def heads_phones(column: Column, after: list[Column]) -> bool:
    """Whether it is the names of a phone list."""
    return any(
        (each.tiers in ([], column.tiers) or compiled(PHONE).fullmatch(each.tiers[-1].text))
        and each.mostly(lambda cell: compiled(PHONE).search(cell.text))
        for each in after
    )


def is_phone_list(column: Column, columns: list[Column]) -> bool:
    """Under one header such as "Information" may stand a column of names and one of their numbers."""
    together = [each for each in columns if each.tiers == column.tiers and each.body]
    return len(together) > 1 and heads_phones(together[0], together[1:])
