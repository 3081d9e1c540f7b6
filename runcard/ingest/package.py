"""The zip of XML parts that Word, Excel and LibreOffice save, opened within the limits."""

import io
import posixpath
import re
import zipfile
import zlib
from dataclasses import dataclass
from typing import TypeAlias
from urllib.parse import unquote

from lxml import etree

from runcard.errors import RuncardError
from runcard.ingest.budget import TOO_DEEP
from runcard.limits import MAX_NESTING, MAX_PARTS, MAX_UNPACKED_BYTES, MAX_XML_NODES, MEGABYTE

Element: TypeAlias = etree._Element

DAMAGED = "the file is damaged or cut short. Download or save it again."

_PICTURE = re.compile(r"\.(?:png|jpe?g|gif|bmp|tiff?|emf|wmf|wdp|odttf)$", re.IGNORECASE)
_IS_TOO_DEEP = etree.XPath(f"boolean({'/*' * (MAX_NESTING + 1)})")


@dataclass(frozen=True, slots=True)
class Link:
    kind: str
    """The last word of the relationship's type, such as "styles"."""
    part: str


class Package:
    def __init__(self, data: bytes) -> None:
        if data.count(b"PK\x01\x02") > MAX_PARTS:
            raise RuncardError(f"this archive has more than {MAX_PARTS:,} parts, so it is not a document.")
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError) as error:
            raise RuncardError(DAMAGED) from error
        self._parts = {info.filename.replace("\\", "/").lower(): info for info in self._zip.infolist()}
        self._unpacked = 0
        _check_unpacked(sum(info.file_size for name, info in self._parts.items() if not _PICTURE.search(name)))

    def has(self, name: str) -> bool:
        return name.lower() in self._parts

    def read(self, name: str) -> bytes:
        if not self.has(name):
            raise RuncardError(DAMAGED)
        info = self._parts[name.lower()]
        if info.flag_bits & 1:
            raise RuncardError("the file is protected by a password. Save a copy without one.")
        self._unpacked += info.file_size
        _check_unpacked(self._unpacked)
        try:
            with self._zip.open(info) as part:
                return part.read(info.file_size + 1)
        except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OSError) as error:
            raise RuncardError(DAMAGED) from error

    def xml(self, name: str, *, without: re.Pattern[bytes] | None = None) -> Element:
        """Parse a part, first dropping any padding that `without` matches."""
        data = without.sub(b"", self.read(name)) if without else self.read(name)
        if data.count(b"<") - data.count(b"</") + data.count(b'="') + data.count(b"='") > MAX_XML_NODES:
            raise RuncardError(f"the file has more than {MAX_XML_NODES:,} XML elements and attributes. Split it.")
        parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
        try:
            root = etree.fromstring(data, parser)
        except etree.XMLSyntaxError as error:
            raise RuncardError(TOO_DEEP if "depth" in str(error) else DAMAGED) from error
        if next(root.iter(etree.Entity), None) is not None:
            raise RuncardError(DAMAGED)
        if _IS_TOO_DEEP(root):
            raise RuncardError(TOO_DEEP)
        return root

    def links(self, name: str) -> dict[str, Link]:
        """The parts that a part refers to, by relationship id."""
        folder, file = posixpath.split(name)
        listing = posixpath.join(folder, "_rels", f"{file}.rels")
        return {
            link.get("Id", ""): Link(
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, unquote(link.get("Target", "")))).lstrip("/"),
            )
            for link in (self.xml(listing) if self.has(listing) else [])
            if link.get("TargetMode") != "External"
        }

    def linked(self, name: str, kind: str) -> list[Element]:
        parts = (link.part for link in self.links(name).values() if link.kind == kind)
        return [self.xml(part) for part in parts if self.has(part)]

    def main_part(self) -> str:
        return next((link.part for link in self.links("").values() if link.kind == "officeDocument"), "")


def _check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise RuncardError(f"the file unpacks to more than {MAX_UNPACKED_BYTES // MEGABYTE} MB. Split it.")


def name_of(element: Element) -> str:
    """The tag without its namespace, which differs between the strict and the usual form of Office files."""
    return str(element.tag).rpartition("}")[2]


def attribute(element: Element | None, name: str, default: str = "") -> str:
    """An attribute in any namespace."""
    for key, value in element.items() if element is not None else ():
        if str(key).rpartition("}")[2] == name:
            return str(value)
    return default


def child(element: Element | None, *path: str) -> Element | None:
    for name in path:
        element = next(element.iterchildren(f"{{*}}{name}"), None) if element is not None else None
    return element


def children(element: Element | None, name: str) -> list[Element]:
    return list(element.iterchildren(f"{{*}}{name}")) if element is not None else []


def value(element: Element | None, *path: str) -> str:
    """The "val" attribute of the element at the end of a path."""
    return attribute(child(element, *path), "val")


def is_on(element: Element | None) -> bool:
    """Whether a switch such as <b/> is there, and not turned off."""
    return element is not None and attribute(element, "val") not in ("0", "false", "off", "none")


def plain_text(element: Element) -> str:
    return "".join(text.text or "" for text in element.iter("{*}t", "{*}delText"))
