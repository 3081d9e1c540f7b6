"""Who goes when a unit cannot: "If unavailable, use Elm Grove" and "Elm Grove if unavailable"."""

from collections.abc import Callable

from runcard.normalize.phrases.entry import Entry, Parsed, Slot
from runcard.normalize.vocabulary import pattern

_AROUND_THE_NAMES = (
    r"^(?:(?:if|when|should|where)\b.*?\b{unavailable}|{unavailable})\W*(?:{use_instead} )*"
    r"|(?:,? (?:instead|in its place|in their place))?(?:,? (?:if|when)\b.*)?\W*$"
    r"|^(?:use|call|send|dispatch|request|substitute) "
)


def stand_ins(text: str, slot: Slot, parse: Callable[[str, Slot], Parsed]) -> list[Entry]:
    names = pattern(_AROUND_THE_NAMES).sub("", text)
    parsed = parse(names, slot._replace(condition=None, agency=None, prose=False))
    found = [each for entry in parsed.entries for each in (entry, *entry.alternates) if each.has_subject]
    return [] if parsed.strays else found
