"""Read a Single File Web Page (.mht) or a saved email (.eml), which are both MIME."""

import email
from dataclasses import replace
from email.message import Message

from runcard.errors import RuncardError
from runcard.ingest.budget import check_text_size
from runcard.ingest.document import Content, Place
from runcard.ingest.flow.notices import not_read, quoted
from runcard.ingest.html import read_pages
from runcard.ingest.options import ReadOptions
from runcard.ingest.package import DAMAGED
from runcard.ingest.text import read_text
from runcard.limits import MAX_PARTS, MAX_TEXT_BYTES, MEGABYTE

LARGEST_ARCHIVE = 2 * MAX_TEXT_BYTES
"""Pictures make up the rest. The MIME parser needs many times a file's size in memory."""


def read_archive(data: bytes, options: ReadOptions) -> Content:
    if len(data) > LARGEST_ARCHIVE or data.count(b"\n") > LARGEST_ARCHIVE // 20:
        raise RuncardError(f"the web archive is larger than {LARGEST_ARCHIVE // MEGABYTE} MB. Save it as a PDF.")
    if data.lower().count(b"\ncontent-type:") > MAX_PARTS:
        raise RuncardError(f"the web archive has more than {MAX_PARTS:,} parts. Save it as a PDF.")
    try:
        message = email.message_from_bytes(data.removeprefix(b"\xef\xbb\xbf"))
        parts = [part for part in message.walk() if not part.is_multipart()]
    except RecursionError as error:
        raise RuncardError(DAMAGED) from error
    if any(type(defect).__name__.endswith("BoundaryNotFoundDefect") for defect in message.defects):
        raise RuncardError(DAMAGED)
    attached = [part for part in parts if part.get_content_disposition() == "attachment"]
    shown = [part for part in parts if part.get_content_disposition() != "attachment"]
    # Excel keeps the styles in a part of their own.
    styles = b"".join(b"<style>%s</style>" % _body(part) for part in _of_type(shown, "text/css"))
    pages = _of_type(shown, "text/html")
    if pages:
        check_text_size(sum(len(_body(page)) + len(styles) for page in pages))
        content = read_pages([(_body(page), page.get_content_charset()) for page in pages], styles.decode("latin-1"))
    else:
        text = b"\n".join(map(_body, _of_type(shown, "text/plain")))
        check_text_size(len(text))
        content = read_text(text, options)
    notices = [
        not_read(f"The attachment {quoted(str(part.get_filename('')))}", Place(), could_change_units=False)
        for part in attached
    ]
    return replace(content, notices=content.notices + notices)


def _of_type(parts: list[Message], content_type: str) -> list[Message]:
    return [part for part in parts if part.get_content_type() == content_type]


def _body(part: Message) -> bytes:
    payload = part.get_payload(decode=True)
    return payload if isinstance(payload, bytes) else b""
