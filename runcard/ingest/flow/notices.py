"""Notices that several readers give, in one wording."""

import re

from runcard.ingest.document import Notice, Place

LONGEST_QUOTE = 80
MOST_NOTICES = 50


def quoted(text: str) -> str:
    words = " ".join(text[: 4 * LONGEST_QUOTE].split())
    return f'"{words[:LONGEST_QUOTE]}..."' if len(words) > LONGEST_QUOTE else f'"{words}"'


def hidden(what: str, text: str, place: Place, *, could_change_units: bool = True) -> Notice:
    message = f"{what} is hidden and was not read: {quoted(text)}. If it is in force, show it and save the file again."
    return Notice("hidden-content", message, place, could_change_units)


def tracked_changes(inserted: list[str], deleted: list[str]) -> list[Notice]:
    changes = [
        f"{verb} {quoted(' / '.join(texts))}"
        for verb, found in (("insert", inserted), ("delete", deleted))
        if (texts := [text for text in found if text.strip()])
    ]
    message = f"The file has tracked changes, which were read as accepted. They {' and '.join(changes)}."
    return [Notice("tracked-changes", message)] if changes else []


def not_read(what: str, place: Place, *, could_change_units: bool) -> Notice:
    message = f"{what} was not read. If it holds anything that matters, give it as a file of its own."
    return Notice("unreadable-text", message, place, could_change_units)


def uncertain(cause: str, text: str, line: int | None) -> Notice:
    advice = "Check its columns, or give the original file."
    return Notice("uncertain-layout", f"The row {quoted(text)} {cause}. {advice}", Place(line=line), True)


def about_encoding(text: str, *, guessed: bool) -> list[Notice]:
    """Point at the first word that is damaged, or that depends on the guess of Windows-1252."""
    found = re.search("\ufffd", text) or (re.search(r"(?![\x00-\x7f])[^\W\d]", text) if guessed else None)
    if not found:
        return []
    start = found.start()
    word = re.split(r"[\s,;<>]", text[max(0, start - 30) : start])[-1] + re.split(r"[\s,;<>]", text[start:][:30])[0]
    if found[0] == "\ufffd":
        message = f"Characters were lost when the file was saved, as in {quoted(word)}. Save it again as UTF-8."
    else:
        message = f"The file was read as Windows-1252. If {quoted(word)} is misspelt, save it again as UTF-8."
    return [Notice("encoding", message, Place(line=text.count("\n", 0, start) + 1))]


def shortened(notices: list[Notice]) -> list[Notice]:
    """Without repeats, and with one notice in place of a long tail."""
    distinct = list(dict.fromkeys(notices))
    if len(distinct) <= MOST_NOTICES:
        return distinct
    rest = distinct[MOST_NOTICES:]
    message = f"{len(rest):,} more parts of the file were left out or are uncertain. Mend those listed, and try again."
    return [*distinct[:MOST_NOTICES], Notice(rest[0].code, message, Place(), any(n.could_change_units for n in rest))]
