"""Hot and cold, for the first-due unit and for the others."""

from runcard.normalize.vocabulary import pattern, phrase, says
from runcard.patterns import compiled
from runcard.schema.card import Mode

_MODE = r"(?<![\w-])(?P<not>(?:not|never) (?:\w+ ){0,2})?(?:(?P<cold>{cold})|{hot})(?!\w)"


def modes_in(text: str) -> tuple[Mode, Mode | None] | None:
    """The mode of the first-due unit and of the others. The second is None where the text leaves it open."""
    found = list(pattern(_MODE).finditer(text))
    modes: list[Mode] = ["cold" if bool(each["cold"]) != bool(each["not"]) else "hot" for each in found]
    if not modes:
        return None
    first_due, others = phrase("first_due").search(text), phrase("others").search(text)
    if len(set(modes)) == 1:
        if first_due and not others and not compiled(r"(?i)\ball\b").search(text):
            return modes[0], "cold" if modes[0] == "cold" or compiled(r"(?i)\bonly\b").search(text) else None
        return modes[0], modes[0]
    second: Mode = "cold" if modes[0] == "hot" else "hot"
    if not (first_due or others or "/" in text):
        return None if says("firm_condition", text) and len(modes) > 2 else (modes[0], modes[0])
    rest_first = first_due and (
        others.start() < first_due.start()
        if others
        else found[-2].end() < first_due.start()
        and compiled(r"(?i)\b(?:except|all)\b").search(text[: first_due.start()])
    )
    return (second, modes[0]) if rest_first else (modes[0], second)
