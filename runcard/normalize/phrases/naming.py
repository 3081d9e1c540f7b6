"""One spelling for a role, a station and a place in the due order."""

from runcard.normalize.phrases.tokens import flat
from runcard.normalize.vocabulary import pattern
from runcard.patterns import compiled
from runcard.schema.names import ordinal_number, words


def role_name(text: str) -> str:
    said = pattern(
        r"^(?:(?:assigned|designated|dedicated|serving|acting|serve|act|function|operate|be|as|to|for|the|a) )*"
    ).sub("", flat(text))
    letters = compiled(r"(?i)(r\.?\s?i\.?\s?[tc]|f\.?a\.?s\.?t)\b").match(said)
    if letters:
        return compiled(r"\W").sub("", letters[0]).upper()
    return "RIT" if said.casefold().startswith("rapid") else said.casefold()


def station_name(text: str) -> str:
    number = compiled(r"\d+[A-Za-z]?").search(text)
    return f"Station {number[0]}" if number else flat(text)


def due_numbers(text: str) -> tuple[int, ...]:
    return tuple(filter(None, map(ordinal_number, words(text))))
