"""Tables of assignments. A cell's meaning is its row's labels, its column's header and the table's title together."""

from runcard.normalize.layouts.tables.reader import Tables

__all__ = ["Tables"]
