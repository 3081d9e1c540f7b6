"""Read a CSV or TSV file as one table."""

from runcard.ingest.budget import Budget, check_length
from runcard.ingest.document import Content
from runcard.ingest.flow.notices import shortened, uncertain
from runcard.ingest.options import ReadOptions
from runcard.ingest.text import decoded
from runcard.ingest.text.delimited import misplaced
from runcard.ingest.text.rows import Row, to_table
from runcard.ingest.text.separators import DECLARED, records, separator_of


def read_csv(data: bytes, options: ReadOptions) -> Content:
    text, notices = decoded(data)
    separator = separator_of(text, named_as_sheet=True) or ","
    Budget().add_grid(text.count("\n") + text.count(separator), 1)
    lines = text.split("\n")
    check_length(max(map(len, lines)))
    if DECLARED.match(text):
        lines[0] = ""
    rows = []
    early = Budget()
    for record in records(lines, separator):
        rows.append(Row(record.start, record.fields))
        early.add_passages(len(rows[-1].filled) or 1)
        if record.stray_quote and any(field.startswith('"') for field in record.fields):
            notices.append(
                uncertain("opens a quotation mark that is not closed", lines[record.start], record.start + 1)
            )
    return Content(to_table(rows, Budget()), shortened(notices + misplaced(rows)))
