"""Word's named styles and direct formatting."""

from dataclasses import replace

from runcard.ingest.flow.counters import to_int
from runcard.ingest.flow.runs import PLAIN, Style, ink
from runcard.ingest.package import Element, attribute, child, children, is_on, name_of, value

LONGEST_INHERITANCE = 20
BODY_TEXT_LEVEL = 9


class Styles:
    def __init__(self, parts: list[Element]) -> None:
        self._by_id = {attribute(style, "styleId"): style for part in parts for style in children(part, "style")}
        self._chains: dict[str, list[Element]] = {}
        self._applied: dict[tuple[Style, str], Style] = {}

    def chain(self, name: str) -> list[Element]:
        """A style, then the one that it is based on, and so on."""
        if name not in self._chains:
            chain: list[Element] = []
            style = self._by_id.get(name)
            while style is not None and len(chain) < LONGEST_INHERITANCE:
                chain.append(style)
                style = self._by_id.get(value(style, "basedOn"))
            self._chains[name] = chain
        return self._chains[name]

    def named(self, name: str, base: Style = PLAIN) -> Style:
        if (base, name) not in self._applied:
            style = base
            for element in reversed(self.chain(name)):
                style = _formatted(style, child(element, "rPr"))
            self._applied[base, name] = style
        return self._applied[base, name]

    def of_run(self, run: Element, base: Style) -> Style:
        properties = child(run, "rPr")
        if properties is None:
            return base
        return _formatted(self.named(value(properties, "rStyle"), base), properties)

    def setting(self, paragraph: Element, *path: str) -> str:
        """A paragraph's own setting, or else that of its style."""
        owners = (paragraph, *self.chain(value(paragraph, "pPr", "pStyle")))
        return next(filter(None, (value(owner, "pPr", *path) for owner in owners)), "")

    def heading_rank(self, paragraph: Element) -> int:
        for style in self.chain(value(paragraph, "pPr", "pStyle"))[:1]:
            name = value(style, "name").lower()
            if name == "title" or name.startswith("heading "):
                return to_int(name.removeprefix("heading "), 1)
        level = to_int(self.setting(paragraph, "outlineLvl"), BODY_TEXT_LEVEL)
        return level + 1 if level < BODY_TEXT_LEVEL else 0

    def is_contents_entry(self, paragraph: Element) -> bool:
        chain = self.chain(value(paragraph, "pPr", "pStyle"))
        return bool(chain) and value(chain[0], "name").lower().startswith("toc ")


def _formatted(style: Style, properties: Element | None) -> Style:
    if properties is None:
        return style
    strikes = []
    for element in properties:
        match name_of(element):
            case "b":
                style = replace(style, bold=is_on(element))
            case "u":
                style = replace(style, underlined=is_on(element))
            case "strike" | "dstrike":
                strikes.append(is_on(element))
            case "vanish":
                style = replace(style, hidden=is_on(element))
            case "vertAlign":
                style = replace(style, raised=attribute(element, "val") == "superscript")
            case "color":
                style = replace(style, color=ink(attribute(element, "val")))
            case "rFonts":
                style = replace(style, font=attribute(element, "ascii", style.font))
    return replace(style, struck=any(strikes)) if strikes else style
