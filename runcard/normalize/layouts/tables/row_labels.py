"""What the labels at the start of a row say that the row is for."""

from dataclasses import dataclass, field

from runcard.ingest.document import Cell
from runcard.normalize.layouts.grid import Grid
from runcard.normalize.layouts.tables.tiers import Column
from runcard.normalize.phrases.entry import Slot
from runcard.normalize.phrases.headers import read_header
from runcard.normalize.phrases.levels import LevelName, find_level, level_label
from runcard.normalize.phrases.titles import Title, area_keys, names_incident, stated_as, water_supply
from runcard.normalize.phrases.tokens import flat, without_marks
from runcard.normalize.reading import Reading
from runcard.normalize.vocabulary import is_just, pattern, phrase, says
from runcard.patterns import compiled
from runcard.schema.names import words

_STEPS_UP = r"{further_alarms}|(?:confirmed )?working fire.*|all[- ]hands.*|general alarm|make pumps.*|upgrade.*"


@dataclass(slots=True)
class RowLabel:
    title: Title = field(default_factory=Title)
    category: str | None = None
    remark: str = ""
    cells: list[Cell] = field(default_factory=list)
    """The label cells that begin in this row."""
    unknown_level: bool = False
    slot: Slot | None = None
    """What it says of its units, where a level has a row for the scene and another for cover."""

    @property
    def level_cell(self) -> Cell | None:
        return self._cell_with(self.title.level.label if self.title.level else "")

    @property
    def name_cell(self) -> Cell | None:
        """The cell that tells this row's card from its neighbours'."""
        return self._cell_with((self.title.incident or "").partition(" ")[0])

    def _cell_with(self, text: str) -> Cell | None:
        return next((cell for cell in self.cells if text in flat(cell.text)), next(iter(self.cells), None))


def read_label(grid: Grid, row: int, columns: list[Column], reading: Reading) -> RowLabel:
    label = RowLabel()
    texts: dict[str, list[str]] = {"level": [], "incident": [], "code": [], "area": []}
    for col, column in enumerate(columns):
        cell = grid.at(row, col)
        if cell and column.purpose in texts and cell is not grid.at(row, col - 1):
            texts[column.purpose] += filter(None, [_without_lettered_marks(reading.text(cell), reading)])
            label.cells += [cell] if grid.starts(row, col) else []
    _incident(
        label, [without_marks(text) for text in texts["incident"]], [without_marks(text) for text in texts["code"]]
    )
    is_alarm = label.title.level and label.title.level.numbers
    if (
        texts["incident"]
        and not is_alarm
        and any(each.purpose == "incident" and is_just("package_header", each.heading) for each in columns)
    ):
        label.title = Title(package=without_marks(texts["incident"][-1]))
    if texts["area"]:
        heading = next(column.heading for column in columns if column.purpose == "area")
        label.title = _area([without_marks(text) for text in texts["area"]], heading).over(label.title)
    if texts["level"]:
        _level(label, texts["level"])
        _part_of_level(label, reading)
    return label


def _without_lettered_marks(text: str, reading: Reading) -> str:
    return compiled(r"\s*\(([A-Za-z])\)").sub(
        lambda found: "" if found[1].casefold() in reading.lexicon.marks else found[0], text
    )


def _incident(label: RowLabel, names: list[str], codes: list[str]) -> None:
    names = list(dict.fromkeys(filter(None, names)))
    if not names:
        label.title = Title(incident=codes[0], aliases=tuple(codes[1:])) if codes else Title()
        return
    printed, parent = names[-1], names[-2] if len(names) > 1 else None
    conditions, name = water_supply(printed)
    level, rest = find_level(name)
    rest = flat(rest.replace("|", " ")).strip(" ,:;-–—()")
    level = level or (level_label(name)[0] if not name.isdigit() and len(words(name)) == 1 else None)
    title = Title(conditions=conditions, aliases=tuple(codes))
    is_add_on = printed.startswith("+") and not (level and (level.numbers or not words(rest)))
    if (
        level
        and not is_add_on
        and (
            level.numbers
            or pattern(_STEPS_UP).fullmatch(level.label)
            or (parent and not rest)
            or (names_incident(rest) and says("first_level", level.label))
        )
    ):
        is_card = (
            bool(rest)
            and rest != name
            and not is_just("says_additional", rest)
            and not says("says_total", rest)
            and (names_incident(rest) or says("circumstance", rest))
        )
        title = title._replace(level=level, stated_as=stated_as(rest))
        name = pattern(r"\W*\b(?:{says_additional}|{says_total})\b.*").sub("", rest) if is_card else ""
    elif (
        says("package", name) and not names_incident(phrase("package").sub("", name).replace("Hazmat", ""))
    ) or pattern(r"(?:add(?:[- ]on)?|\+) .*").fullmatch(name):
        label.title = title._replace(package=name.lstrip("+ "))
        return
    elif is_just("area", name):
        label.title = title._replace(area=name, area_keys=area_keys(name), incident=parent)
        return
    aliases = (*title.aliases, *([printed] if conditions and name and not title.level else []))
    if parent and name and not names_incident(name) and says("circumstance", name) and names_incident(parent):
        name, aliases = f"{name} {parent}", (*aliases, name)
    label.title = title._replace(incident=name or parent, aliases=aliases)
    label.category = parent if name else None


def _area(texts: list[str], heading: str) -> Title:
    conditions: tuple[str, ...] = ()
    keys: list[str] = []
    names = []
    for text in texts:
        supply, text = water_supply(text)
        conditions = conditions or supply
        if not text or says("everywhere", text) or is_just("nothing", text) or text.casefold() in ("all", "any"):
            continue
        found = phrase("area").search(text) or compiled(
            r"[A-Z]{0,2}-?\d+[A-Za-z]?(?:-\d+)?(?:\s*(?:,|&|and|–|to|through)\s*\d+(?:-\d+)?)*(?!\w)"
        ).match(text)
        rest = (text[: found.start()] + text[found.end() :]).strip(" ,:()-–—") if found else text
        keys += [*(area_keys(found[0]) if found else ()), *filter(None, [rest])]
        word = (heading.split() or ["Area"])[0].title().strip("#/")
        names.append(f"{word} {text}" if (found and not says("area", text)) or len(text) == 1 else text)
    return Title(area=names[0] if names else None, area_keys=tuple(keys), conditions=conditions)


def _level(label: RowLabel, texts: list[str]) -> None:
    """A CAD level's number may stand beside the level's name, and a repeated column says nothing new."""
    texts = sorted(
        texts,
        key=lambda text: (
            without_marks(text).isdigit() or bool(compiled(r"(?i)(?:cad )?level\s*\w+").fullmatch(without_marks(text)))
        ),
    )
    conditions, text = water_supply(texts[0])
    level, remark = level_label(text)
    if level is None:
        name, _, remark = text.partition("\n")
        level, label.unknown_level = LevelName(without_marks(name), name=without_marks(name)), True
    label.remark = remark
    stated = stated_as(remark) if len(words(remark)) < 5 else None
    label.title = label.title._replace(level=level, stated_as=stated, conditions=label.title.conditions or conditions)


def _part_of_level(label: RowLabel, reading: Reading) -> None:
    """ "Cover" and "RIT" are more of the level above, and "Special call" is no step on the way up."""
    name = label.title.level.label if label.title.level and label.unknown_level else ""
    header = read_header(name or label.remark.strip("()"), reading.lexicon)
    if header.plain and (header.directs or (name and header.slot.role)):
        label.slot, label.remark, label.unknown_level = header.slot, "", False
        label.title = label.title._replace(level=None) if name else label.title
    elif says("request", name) or says("package", name) or is_just("alternate_header", name):
        label.title = label.title._replace(level=None, package=name)
