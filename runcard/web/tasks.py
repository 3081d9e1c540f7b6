"""What a worker is asked to do. All that parses a document's bytes is here, outside the server's process."""

import io
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from runcard.files import read_bytes
from runcard.ingest.document import Document
from runcard.ingest.options import OcrMode, ReadOptions
from runcard.schema.plan import Plan
from runcard.schema.profile import Profile
from runcard.web.worker import Progress

if TYPE_CHECKING:
    from PIL.Image import Image

_LONG_SIDE_PIXELS = 2200
_JPEG_QUALITY = 88


def read_document(path: Path, name: str, password: str | None, ocr: OcrMode, progress: Progress) -> Document:
    from runcard.ingest import read_data

    return read_data(read_bytes(path), name, ReadOptions(password, ocr, progress))


def make_plan(documents: list[Document], profile: Profile, _: Progress) -> Plan:
    from runcard.normalize import normalize

    return normalize(documents, profile)


def draw_page(path: Path, is_pdf: bool, number: int, scanned: bool, password: str | None, _: Progress) -> bytes:
    """A JPEG of the picture that the page's boxes are measured on."""
    data = read_bytes(path)
    image = _pdf_page(data, number, password) if is_pdf else _picture_page(data, number)
    if scanned:
        from runcard.ingest.scan import upright

        image = upright(image)
    image = image.convert("RGB")
    image.thumbnail((_LONG_SIDE_PIXELS, _LONG_SIDE_PIXELS))
    drawn = io.BytesIO()
    image.save(drawn, "JPEG", quality=_JPEG_QUALITY, subsampling=0)
    return drawn.getvalue()


def _pdf_page(data: bytes, number: int, password: str | None) -> "Image":
    """At the resolution that OCR had, so that a scan is straightened in the same way."""
    from runcard.ingest.pdf import open_pdf, render

    with open_pdf(data, password) as document:
        image: Image = render(document, number - 1)[0].copy()
    return image


def _picture_page(data: bytes, number: int) -> "Image":
    from runcard.ingest.scan.files import pictures

    return next(islice(pictures(data), number - 1, None)).image
