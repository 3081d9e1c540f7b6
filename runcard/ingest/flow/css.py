"""How HTML tags and CSS declarations change the style of text."""

import re
from collections.abc import Mapping
from dataclasses import replace

from runcard.ingest.flow.runs import Style, ink

_TAG_DECLARATIONS = {
    **dict.fromkeys(("b", "strong", "th", "h1", "h2", "h3", "h4", "h5", "h6"), "font-weight:bold"),
    **dict.fromkeys(("s", "strike", "del"), "text-decoration:line-through"),
    "u": "text-decoration:underline",
    "sup": "vertical-align:super",
}
_NAMED_COLORS = {
    "red": "ff0000",
    "darkred": "8b0000",
    "maroon": "800000",
    "crimson": "dc143c",
    "firebrick": "b22222",
    "brown": "a52a2a",
    "orange": "ffa500",
    "gold": "ffd700",
    "yellow": "ffff00",
    "olive": "808000",
    "lime": "00ff00",
    "green": "008000",
    "darkgreen": "006400",
    "teal": "008080",
    "aqua": "00ffff",
    "blue": "0000ff",
    "darkblue": "00008b",
    "navy": "000080",
    "purple": "800080",
    "fuchsia": "ff00ff",
    "gray": "808080",
    "grey": "808080",
    "silver": "c0c0c0",
    "white": "ffffff",
}


def declarations(css: str) -> dict[str, str]:
    pairs = (part.partition(":") for part in css.lower().replace("!important", "").split(";"))
    return {name.strip(): value.strip() for name, colon, value in pairs if colon}


def declared_by(tag: str, attributes: Mapping[str, str], from_sheet: str = "") -> dict[str, str]:
    """An element's declarations, the stronger ones replacing the weaker."""
    css = _TAG_DECLARATIONS.get(tag, "")
    if tag == "font":
        css = ";".join(f"{to}:{attributes[name]}" for name, to in _FONT_ATTRIBUTES if name in attributes)
    if "hidden" in attributes:
        css += ";display:none"
    return declarations(f"{css};{from_sheet};{attributes.get('style', '')}")


_FONT_ATTRIBUTES = (("color", "color"), ("face", "font-family"))


def restyled(style: Style, declared: dict[str, str]) -> Style:
    for name, value in declared.items():
        if name == "font-weight":
            style = replace(style, bold=value in ("bold", "bolder", "600", "700", "800", "900"))
        elif name in ("text-decoration", "text-decoration-line"):
            struck, underlined = "line-through" in value, "underline" in value
            style = replace(style, struck=style.struck or struck, underlined=style.underlined or underlined)
        elif name == "vertical-align" and value == "super":
            style = replace(style, raised=True)
        elif name == "color" and value != "inherit":
            style = replace(style, color=_color(value))
        elif name == "font-family":
            style = replace(style, font=value.split(",")[0].strip("\"' "))
        elif (name, value) in (("display", "none"), ("visibility", "hidden")):
            style = replace(style, hidden=True)
    return style


def _color(value: str) -> str | None:
    if found := re.match(r"rgba?\( *(\d{1,3})[, ]+(\d{1,3})[, ]+(\d{1,3})", value):
        return ink("".join(f"{min(int(channel), 255):02x}" for channel in found.groups()))
    digits = _NAMED_COLORS.get(value, value.lstrip("#"))
    return ink("".join(digit * 2 for digit in digits) if len(digits) == 3 else digits[:6])
