"""Word and browsers paste a cell of several lines without quotes, which breaks its row into pieces."""

import re

from runcard.ingest.budget import check_length
from runcard.ingest.flow.wording import is_count, is_unfinished
from runcard.ingest.text.rows import Row


def rejoined(rows: list[Row], width: int) -> list[Row]:
    """The rows made whole, if their pieces add up to `width` and read like lines of one cell."""
    joined: list[Row] = []
    seams = []
    for row in rows:
        if joined and 1 < len(joined[-1].texts) < width:
            last = joined[-1]
            check_length(len(last.texts[-1]))
            seams.append((_last_line(last), row.texts[0]))
            last.texts[-1:] = [f"{last.texts[-1]}\n{row.texts[0]}", *row.texts[1:]]
        else:
            joined.append(Row(row.index, list(row.texts)))
    if any(len(row.texts) not in (1, width) for row in joined) or any(is_count(above) for above, _ in seams):
        return rows
    labels = {_first_word(row.texts[0]) for number, row in enumerate(joined) if len(row.texts) > 1 or number < 2}
    entries = {_first_word(text) for row in rows[1:] for text in row.texts[1:]} - labels
    if sum(_first_word(text) in entries or _leads_on(above) for above, text in seams) * 2 < len(seams):
        return rows
    whole = joined[:2]
    for row in joined[2:]:
        above, text = _last_line(whole[-1]), row.texts[0]
        numbered = all(re.search(r"\d\b", line) for line in (above, text)) and _first_word(text) not in labels
        alike = numbered or _first_word(text) in entries or _leads_on(above)
        if len(row.texts) == 1 < len(whole[-1].texts) and text.strip() and alike and not is_count(above):
            check_length(len(whole[-1].texts[-1]))
            whole[-1].texts[-1] += f"\n{text}"
        else:
            whole.append(row)
    return whole


def _last_line(row: Row) -> str:
    return row.texts[-1].rpartition("\n")[2].strip()


def _first_word(text: str) -> str:
    return re.sub(r"\d+", "0", text.strip().lower().partition(" ")[0])


def _leads_on(text: str) -> bool:
    return text.endswith(":") or is_unfinished(text)
