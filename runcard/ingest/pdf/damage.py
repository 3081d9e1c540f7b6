"""Damage that PDFium passes over in silence: it mends what it can, and shows what is left."""

import re
import zlib

from runcard.errors import RuncardError
from runcard.limits import MAX_UNPACKED_BYTES, MEGABYTE

DAMAGED = "the PDF is damaged or cut short. Download or save it again."
LONGEST_DICTIONARY = 2000

_OBJECT = re.compile(rb"\d \d+ obj\b")
_STREAM = re.compile(rb"stream(?<!endstream)\r?\n")
_DEFLATED = re.compile(rb"/Filter\s*\[?\s*/FlateDecode")
_NOT_PAGE_CONTENT = re.compile(rb"/(?:Image|Length1|Type1C|CIDFontType0C|EmbeddedFile|Alternate|Metadata)\b")


def check_ending(data: bytes) -> None:
    """A file that was cut short may open as an earlier revision, or with empty pages."""
    end = data.rfind(b"startxref")
    if end < 0 or _OBJECT.search(data, end):
        raise RuncardError(DAMAGED)


def streams_are_whole(data: bytes) -> bool:
    """Whether the compressed parts that may hold text pass their checksums. Encrypted ones cannot be checked."""
    if b"/Encrypt" in data:
        return True
    position = 0
    while stream := _STREAM.search(data, position):
        dictionary = data[max(position, stream.start() - LONGEST_DICTIONARY) : stream.start()].rpartition(b" obj")[2]
        position = data.find(b"endstream", stream.end())
        if position < 0:
            return False
        content = _DEFLATED.search(dictionary) and not _NOT_PAGE_CONTENT.search(dictionary)
        if content and not _unpacks(data[stream.end() : position]):
            return False
    return True


def _unpacks(packed: bytes) -> bool:
    if not packed.strip():
        return True
    unpacker = zlib.decompressobj()
    for _ in range(MAX_UNPACKED_BYTES // MEGABYTE):
        try:
            unpacker.decompress(packed, MEGABYTE)
        except zlib.error:
            return False
        packed = unpacker.unconsumed_tail
        if unpacker.eof or not packed:
            return True
    raise RuncardError(f"part of the PDF unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB.")
