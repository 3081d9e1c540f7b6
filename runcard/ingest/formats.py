"""Tell a file's format from its content, and say what to do with one that is not read."""

import re
from pathlib import PurePath

from runcard.errors import RuncardError
from runcard.files import decode_text
from runcard.ingest.budget import check_text_size

SAMPLE_BYTES = 65536
BINARY_SHARE = 0.02
"""The share of control characters from which a file is not text."""

_AS_DOCX = "Open it in Word or LibreOffice and save it as a Word Document (.docx)."
_AS_XLSX = "Open it in Excel or LibreOffice and save it as an Excel Workbook (.xlsx)."
_AS_PDF = "Save or print it as a PDF."
_UNPACK = "this is an archive. Unpack it and give the documents inside."

_PICTURE = re.compile(rb"\x89PNG|\xff\xd8\xff|II[*+]\x00|MM\x00[*+]")
_NOT_READ = (
    (rb"\s*\{\\rtf", f"this is a Rich Text file (.rtf), which is not read. {_AS_DOCX}"),
    (rb"\xffWPC", f"this is a WordPerfect file, which is not read. {_AS_DOCX}"),
    (
        rb"GIF8[79]a|BM....\0\0\0\0|RIFF....WEBP|....ftyp(?:hei|mif|avif)",
        "this kind of picture is not read. Save it as a PNG or a JPEG.",
    ),
    (rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a", _UNPACK),
)
_XML_NOT_READ = (
    (r'progid="Word\.|<w:wordDocument|opendocument\.text', f"this is a document saved as XML. {_AS_DOCX}"),
    (r'progid="Excel\.|<Workbook\s|opendocument\.spreadsheet', f"this is a workbook saved as XML. {_AS_XLSX}"),
)
_PROLOGUE = re.compile(r"(?:\s|<\?xml[^>]*>|<!--.*?-->)*+", re.DOTALL)
_PAGE_START = re.compile(r"<(?:!doctype\s+html|html|head|body|meta|title|style|link|script)\b", re.IGNORECASE)
_BLOCK_TAG = re.compile(r"<(?:table|div|p|h[1-6]|[ou]l|pre|section|article|main|center|br)[\s>/]", re.IGNORECASE)
_MIME_HEADER = re.compile(r"(?:[\w-]+:.*\n(?:[ \t].*\n)*){0,200}?MIME-Version:", re.IGNORECASE)
_CONTROL = re.compile(r"[\x00-\x06\x0e-\x19\x1c\x1d]")


def detect(data: bytes, name: str) -> str:
    head = data[:SAMPLE_BYTES]
    if name.startswith("~$") and len(data) < 1024:
        raise RuncardError("this is the lock file of a document that is open in Office. Give the document itself.")
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zipped(data)
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        return _compound(data)
    if _PICTURE.match(head):
        return "image"
    if re.search(rb"(?:^|[^ -~])%PDF-\d", head[:1024]):
        return "pdf"
    for pattern, advice in _NOT_READ:
        if re.match(pattern, head, re.DOTALL):
            raise RuncardError(advice)
    return _textual(data, PurePath(name).suffix.lower())


def _zipped(data: bytes) -> str:
    from runcard.ingest.package import Package

    package = Package(data)
    main = package.main_part()
    media_type = package.read("mimetype") if package.has("mimetype") else b""
    if main.startswith("word/"):
        return "docx"
    if main.endswith(".bin"):
        raise RuncardError(f"this is a binary workbook (.xlsb), which is not read. {_AS_XLSX}")
    if main.startswith("xl/"):
        return "xlsx"
    if b"opendocument.spreadsheet" in media_type:
        return "ods"
    if b"opendocument.text" in media_type:
        raise RuncardError(f"this is an OpenDocument text (.odt), which is not read. {_AS_DOCX}")
    if main or media_type or package.has("Index/Document.iwa"):
        raise RuncardError(f"this kind of office file is not read. {_AS_PDF}")
    raise RuncardError(_UNPACK)


def _compound(data: bytes) -> str:
    """An Office 97-2003 container. The file's own stream is listed before that of anything embedded in it."""
    names = ("EncryptedPackage", "WordDocument", "Workbook", "Book", "PowerPoint Document", "__properties_version1.0")
    found = [(data.find(f"{name}\0".encode("utf-16-le").ljust(64, b"\0")), name) for name in names]
    stream = min((entry for entry in found if entry[0] >= 0), default=(0, ""))[1]
    if stream in ("Workbook", "Book"):
        return "xls"
    if stream == "EncryptedPackage":
        raise RuncardError("the file is protected by a password. Open it in Office and save a copy without one.")
    if stream == "WordDocument":
        raise RuncardError(f"this is a Word 97-2003 file (.doc), which is not read. {_AS_DOCX}")
    if stream:
        raise RuncardError(f"this kind of office file is not read. {_AS_PDF}")
    raise RuncardError("this Office file is cut short, or of a kind that is not read. Save it as .docx, .xlsx or PDF.")


def _textual(data: bytes, suffix: str) -> str:
    text = decode_text(data[:SAMPLE_BYTES])
    if len(data) <= SAMPLE_BYTES and not text.strip():
        raise RuncardError("the file is empty.")
    if len(_CONTROL.findall(text)) > BINARY_SHARE * len(text) + 1:
        raise RuncardError("this is not a PDF, Word, Excel, HTML, text or picture file, or it is damaged.")
    if _MIME_HEADER.match(text):
        return "mht"
    check_text_size(len(data))
    body = _PROLOGUE.sub("", text, count=1)
    if _PAGE_START.match(body):
        return "html"
    if text.lstrip().startswith("<?xml"):
        advice = (advice for pattern, advice in _XML_NOT_READ if re.search(pattern, text))
        raise RuncardError(next(advice, "this is XML data, not a document."))
    if re.match(r'(?:\[\s*)?\{\s*"', body):
        raise RuncardError("this is JSON, such as a plan, and not a document. Give the document itself.")
    if _BLOCK_TAG.search(body) and (suffix in (".html", ".htm") or _is_only_markup(body)):
        return "html"
    from runcard.ingest.text.separators import separator_of

    if separator_of(text, named_as_sheet=suffix in (".csv", ".tsv")):
        return "csv"
    return "markdown" if suffix in (".md", ".markdown") else "text"


def _is_only_markup(text: str) -> bool:
    """Part of a web page, as opposed to text or a tab grid with some tags in it."""
    return bool(_BLOCK_TAG.match(text)) and not re.search(r"\n\n[^<\s]|[^>\s]\t|</[pb]>\t", text)
