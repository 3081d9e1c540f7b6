"""The numbers that Word and browsers draw before list items."""

_ROMAN = ((100, "c"), (90, "xc"), (50, "l"), (40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i"))
_ENDINGS = {1: "st", 2: "nd", 3: "rd"}
_ORDINAL_WORDS = ("First", "Second", "Third", "Fourth", "Fifth", "Sixth", "Seventh", "Eighth", "Ninth", "Tenth")
LARGEST_SPELLED = 399


def counter_text(number: int, kind: str) -> str:
    """`kind` is one of Word's names for a numbering, such as "upperRoman"."""
    if not 0 < number <= LARGEST_SPELLED:
        return str(number)
    if kind == "ordinalText" and number <= len(_ORDINAL_WORDS):
        return _ORDINAL_WORDS[number - 1]
    if kind.startswith("ordinal"):
        return f"{number}{'th' if 10 < number % 100 < 14 else _ENDINGS.get(number % 10, 'th')}"
    text = f"{number:02}" if kind == "decimalZero" else str(number)
    if kind.endswith("Letter"):
        text = chr(ord("a") + (number - 1) % 26) * ((number + 25) // 26)
    elif kind.endswith("Roman"):
        text = ""
        for value, letters in _ROMAN:
            times, number = divmod(number, value)
            text += letters * times
    return text.upper() if kind.startswith("upper") else text


def to_int(text: object, default: int) -> int:
    """A whole number from an attribute, which may hold anything."""
    digits = str(text).strip()
    return int(digits[:12]) if digits.isascii() and digits.isdigit() else default
