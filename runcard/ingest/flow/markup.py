"""The Markdown and the HTML fragments that stand inside a line of text or a cell."""

import html
import re

from runcard.ingest.budget import check_length
from runcard.ingest.document import Line, Passage
from runcard.ingest.flow.characters import in_font, join_ordinals
from runcard.ingest.flow.css import declared_by, restyled
from runcard.ingest.flow.runs import PLAIN, Run, Style, to_passage
from runcard.patterns import compiled

_BREAKING = ("p", "br", "div", "ul", "ol", "li", "hr", "center", "h1", "h2", "h3", "h4", "h5", "h6")
_INLINE = "b|strong|i|em|u|s|strike|del|ins|sup|sub|mark|span|font|small|big|code|a|img|input"
# Only known tags with well-formed attributes, so that "<50 feet" and "<A shift>" stay text.
_ATTRIBUTE = r"""([\w:-]+)\s*=\s*("[^"<>]*"|'[^'<>]*'|[^\s"'<>]+)"""
_TAG = compiled(rf"<(/?)({_INLINE}|{'|'.join(_BREAKING)})((?:\s+{_ATTRIBUTE})*)\s*/?>", re.IGNORECASE)
_ENTITY = compiled(r"&#?\w{1,10};")
_ESCAPED = compiled(r"\\([!-/:-@\[\]-`{-~])")
# A marker opens only at the start of a word and closes at the end of one, so note marks such as "2*" stay.
_MARKDOWN = [
    (sign, re.compile(pattern), tagged)
    for sign, pattern, tagged in (
        ("](", r"!\[[^\[\]]*\]\([^()]*\)", ""),
        ("](", r"\[([^\[\]]+)\]\((?:[a-z]+:|[#/.]|[\w-]+[./])[^()]*\)", r"\1"),
        ("`", r"`([^`]+)`", r"\1"),
        ("~~", r"~~(?=\S)([^~]+)~~", r"<s>\1</s>"),
        ("***", r"(?<![\w*])\*\*\*(?=[^\s*])([^*]+)(?<=\S)\*\*\*(?!\*)", r"<b>\1</b>"),
        ("**", r"(?<![\w*])\*\*(?=[^\s*,;)])((?:[^*]|\*(?!\*))+)(?<=\S)\*\*", r"<b>\1</b>"),
        ("__", r"(?<!\w)__(?=[^\s_])([^_]+)(?<=\S)__(?!\w)", r"<b>\1</b>"),
        ("*", r"(?<![\w*)])\*(?=[^\s*,;)])([^*]+)(?<=[^\s(])\*(?![\w*])", r"\1"),
        ("_", r"(?<!\w)_(?=[^\s_])([^_]+)(?<=\S)_(?!\w)", r"\1"),
        ("^", r"(?<!\[)\^(\w{1,3})\^", r"<sup>\1</sup>"),
        ("[^", r"^(\[\^\w+\]):", r"\1"),
    )
]
_WHOLE_NUMBER = compiled(r"(0|[1-9]\d*)[.,]00?")
_SIMPLE = compiled(r"(?:[A-Za-z0-9(),.:/'+#-]+ )*+[A-Za-z0-9(),.:/'+#-]++")
_GAP_AS_BREAK = compiled(r" {3,}|(?<=>)  |  (?=<)")
DEEPEST_TAGS = 20


def to_runs(text: str, style: Style = PLAIN, *, markdown: bool = True) -> list[Run]:
    if markdown:
        text = _ESCAPED.sub(lambda found: f"&#{ord(found[1])};", text)
        for sign, pattern, tagged in _MARKDOWN:
            text = pattern.sub(tagged, text) if sign in text else text
    runs: list[Run] = []
    opened = [("", style)]
    position = 0
    for tag in _TAG.finditer(text):
        runs.append((_unescaped(text[position : tag.start()]), opened[-1][1]))
        position, name = tag.end(), tag[2].lower()
        if name in _BREAKING:
            runs.append(("\n", opened[-1][1]))
        names = [open_name for open_name, _ in opened]
        if tag[1] and name in names:
            del opened[len(names) - 1 - names[::-1].index(name) :]
        elif not tag[1] and name not in ("br", "hr", "img", "input"):
            attributes = {key.lower(): value.strip("\"'") for key, value in re.findall(_ATTRIBUTE, tag[3])}
            opened.append((name, restyled(opened[-1][1], declared_by(name, attributes))))
            del opened[1:-DEEPEST_TAGS]
    return [*runs, (_unescaped(text[position:]), opened[-1][1])]


def cell_text(text: str, style: Style = PLAIN, *, markdown: bool = True) -> Passage:
    """A grid cell's lines. Converters and typists both put a long run of spaces where a line ends."""
    check_length(len(text))
    if _SIMPLE.fullmatch(text) and not (style.struck or style.raised):
        shown = whole_number(join_ordinals(in_font(text, style.font)))
        return Passage(lines=[Line(shown, bold=style.bold, color=style.color)])
    if _TAG.search(text):
        text = _GAP_AS_BREAK.sub("\n", text)
    passage = to_passage(to_runs(text, style, markdown=markdown))
    passage.lines = whole_numbers(passage.lines)
    return passage


def whole_number(text: str) -> str:
    found = _WHOLE_NUMBER.fullmatch(text)
    return found[1] if found else text


def whole_numbers(lines: list[Line]) -> list[Line]:
    return [line._replace(text=whole_number(line.text)) if line.text.endswith("0") else line for line in lines]


def _unescaped(text: str) -> str:
    return _ENTITY.sub(lambda found: html.unescape(found[0]), text)
