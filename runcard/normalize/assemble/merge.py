"""Cards from several documents. Where two give the same card, the later one is in force."""

from runcard.normalize.findings import Findings, open_ids
from runcard.normalize.reading import Reading
from runcard.schema.card import Card
from runcard.schema.source import SourceDocument

Drafted = tuple[Card, SourceDocument, Reading]


def cards_in_force(drafted: list[Drafted], findings: Findings) -> list[Card]:
    kept: dict[tuple[str, ...], Drafted] = {}
    for new in drafted:
        card = new[0]
        key = (
            "structure fire" if card.structure_fire and card.area else card.id,
            *sorted(card.area_keys),
            *card.conditions,
        )
        key = key if key not in kept or kept[key][2] is not new[2] else (*key, card.id)
        kept[key] = _later(kept[key], new, findings) if key in kept else new
    cards = [card for card, _, _ in kept.values()]
    taken: set[str] = set()
    for card in cards:
        while card.id in taken:
            card.id += "-2"
        taken.add(card.id)
    return cards


def _date(document: SourceDocument) -> str:
    return max(document.effective or "", document.revised or "")


def _later(one: Drafted, other: Drafted, findings: Findings) -> Drafted:
    name, dates = one[0].name, (_date(one[1]), _date(other[1]))
    if all(dates) and dates[0] != dates[1]:
        old, new = (one, other) if dates[0] < dates[1] else (other, one)
        message = (
            f'"{name}" in {old[1].file} ({_date(old[1])}) is replaced by the one in {new[1].file} ({_date(new[1])}).'
        )
        findings.add("superseded", message, old[0].source, related=[new[0].source])
    else:
        message = f'"{name}" is given in both {one[1].file} and {other[1].file}, and no dates say which is later.'
        finding = findings.add(
            "defined-twice",
            message,
            other[0].source,
            about=[name],
            related=[one[0].source],
            candidates=[other[1].file, one[1].file],
        )
        old, new = (other, one) if finding.answer == one[1].file != other[1].file else (one, other)
        new[0].questions += open_ids(finding)
    for level in old[0].all_levels:
        for each in level.requirements:
            old[2].account(each.source, "set_aside", "superseded", final=True)
    return new
