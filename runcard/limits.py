"""The largest input that runcard accepts. Each limit sits well above real documents; docs/limits.md lists them."""

MEGABYTE = 1024 * 1024

MAX_FILE_BYTES = 200 * MEGABYTE
"""Any one file, as stored."""

MAX_TEXT_BYTES = 20 * MEGABYTE
"""A text, Markdown, HTML or CSV document, in which every byte is parsed."""

MAX_UNPACKED_BYTES = 100 * MEGABYTE
"""The parts of a Word file or a workbook, unzipped, apart from pictures."""

MAX_PARTS = 20_000
"""Files inside a Word file, a workbook or a web archive."""

MAX_PAGES = 2_000
"""Pages in a PDF or a TIFF."""

MAX_PIXELS = 100_000_000
"""One scanned page."""

MAX_CELLS = 500_000
"""Cells and paragraphs in one document."""

MAX_GRID_POSITIONS = 5_000_000
"""Rows times columns, empty ones too, summed over a document's tables."""

MAX_PASSAGE_CHARACTERS = 100_000
"""One cell, paragraph or line of text."""

MAX_HTML_ELEMENTS = 300_000
"""Elements in a web page."""

MAX_XML_NODES = 2_000_000
"""Elements and attributes in one part of a Word file or a workbook."""

MAX_SPAN = 1_000
"""Rows or columns that one merged cell covers."""

MAX_NESTING = 200
"""Elements inside one another in HTML or Word."""

MAX_LIST_WORDS = 2_000
"""In one list of units, counting its numbers and punctuation."""
MAX_UNIT_COUNT = 99
"""Units that one entry asks for."""
