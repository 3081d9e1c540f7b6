"""The rules in a page's own <style> elements, which is where Word and Excel put bold, colour and strike-through."""

import re
from collections import defaultdict

from bs4 import BeautifulSoup, Tag
from soupsieve import SelectorSyntaxError

from runcard.ingest.flow.css import declarations

MOST_SEARCHES = 20

_USED = ("font-weight", "font-family", "color", "text-decoration", "text-decoration-line", "vertical-align", "display")
_SIMPLE = re.compile(r"[\w-]*(?:[.#][\w-]+)?")


class Stylesheet:
    def __init__(self, soup: BeautifulSoup) -> None:
        self._by_selector: defaultdict[str, dict[str, str]] = defaultdict(dict)
        self._struck: set[int] = set()
        searches = []
        for selectors, body in _rules("\n".join(style.get_text() for style in soup.find_all("style"))):
            declared = {name: value for name, value in declarations(body).items() if name in _USED}
            for selector in map(str.strip, selectors.split(",")):
                if _SIMPLE.fullmatch(selector):
                    self._by_selector[selector.lower()].update(declared)
                elif "line-through" in body and ":" not in selector:
                    searches.append(selector)
        # Searching the page is slow, so it is kept for the one style that takes text out of force.
        for selector in searches[:MOST_SEARCHES]:
            try:
                self._struck.update(map(id, soup.select(selector)))
            except (SelectorSyntaxError, NotImplementedError):
                continue

    def css_for(self, tag: Tag) -> str:
        css = "text-decoration-line:line-through" if id(tag) in self._struck else ""
        if not self._by_selector:
            return css
        classes = [f".{name}" for name in str(tag.get("class", "")).lower().split()]
        selectors = [tag.name, *classes, *(tag.name + name for name in classes), f"#{tag.get('id', '')}".lower()]
        found = (self._by_selector.get(selector, {}) for selector in selectors)
        return "".join(f"{name}:{value};" for declared in found for name, value in declared.items()) + css


def _rules(css: str) -> list[tuple[str, str]]:
    """The selectors and body of each rule that is not inside another, as those for print or small screens are."""
    css = re.sub(r"/\*(?:(?!\*/).)*+(?:\*/)?|<!--|-->", "", css, flags=re.DOTALL)
    rules = []
    depth, selectors = 0, ""
    pieces = re.split(r"([{}])", css)
    for text, brace in zip(pieces[::2], pieces[1::2], strict=False):
        if brace == "{":
            depth, selectors = depth + 1, text.rpartition(";")[2].strip() if depth == 0 else selectors
        elif depth:
            depth -= 1
            if depth == 0 and not selectors.startswith("@"):
                rules.append((selectors, text))
    return rules
