"""Changes a profile's text one entry at a time. Every other line, comments included, stays as it was."""

import json
import re
import textwrap
import tomllib
from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path

import tomlkit

from runcard.errors import RuncardError
from runcard.files import write_atomic
from runcard.profile.load import parse_profile
from runcard.schema.finding import Finding
from runcard.schema.profile import AnswerEntry, ReadingEntry

_COMMENT_WIDTH = 110
_NAME = "the profile"


def starter_text() -> str:
    """A profile that says nothing yet, with an example of each kind of entry."""
    return files(__package__).joinpath("starter.toml").read_text(encoding="utf-8")


def save_profile(path: Path, text: str) -> None:
    """Keeps the line ends of the file that it replaces."""
    windows = path.is_file() and b"\r" in path.read_bytes()
    write_atomic(path, text.replace("\n", "\r\n") if windows else text)


def add_questions(text: str, questions: Iterable[Finding]) -> str:
    """Adds an empty answer for each question that has no entry yet."""
    listed = {entry.finding for entry in parse_profile(text, _NAME).answer}
    new = {question.id: question for question in questions if question.id not in listed}
    return _append(text, "answer", [_answer_block(question, "") for question in new.values()])


def set_answer(text: str, question: Finding, answer: str) -> str:
    """An empty answer opens the question again."""
    entries = parse_profile(text, _NAME).answer
    found = [index for index, entry in enumerate(entries) if entry.finding == question.id]
    values = {"answer": answer}
    for index in found:
        if question.source and entries[index].text != question.source.text:
            values["text"] = question.source.text  # Or the new answer would be stale from the start.
        text = _set_values(text, "answer", index, values)
    return text if found else _append(text, "answer", [_answer_block(question, answer)])


def add_reading(text: str, reading: ReadingEntry) -> str:
    return _append(text, "cell", [_block("cell", reading)])


def change_reading(text: str, index: int, read_as: str) -> str:
    """Changes the [[cell]] entry at `index`. An empty reading removes it, and leaves its comments."""
    if read_as:
        return _set_values(text, "cell", index, {"read_as": read_as})
    sections, position = _find(text, "cell", index)
    lines = sections[position].splitlines(keepends=True)
    entry = tomlkit.parse(sections[position])["cell"][0]
    remarks = [f"{item.trivia.comment}\n" for item in (entry, *entry.values()) if item.trivia.comment]
    sections[position] = "".join(remarks + [line for line in lines if line.lstrip()[:1] in ("", "#")])
    return "".join(sections).rstrip("\n") + "\n"


def _answer_block(question: Finding, answer: str) -> str:
    source = question.source
    remarks = [str(source or ""), question.message]
    if question.candidates:
        remarks.append("Choices: " + " | ".join(question.candidates))
    entry = AnswerEntry(finding=question.id, text=source.text if source else "", answer=answer)
    return "".join(map(_comment, remarks)) + _block("answer", entry)


def _comment(remark: str) -> str:
    printable = "".join(char if char.isprintable() else " " for char in remark)
    return "".join(f"# {line}\n" for line in textwrap.wrap(printable, _COMMENT_WIDTH))


def _block(section: str, entry: AnswerEntry | ReadingEntry) -> str:
    values = entry.model_dump(exclude_none=True)
    return f"[[{section}]]\n" + "".join(f"{key} = {_quoted(value)}\n" for key, value in values.items())


def _quoted(value: str) -> str:
    """A JSON string is a TOML 1.0 string, but for one character. tomlkit writes escapes that Python cannot read."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _append(text: str, section: str, blocks: list[str]) -> str:
    if not blocks:
        return text
    longer = "\n".join([text.rstrip("\n") + "\n", *blocks])
    if not _is_toml(longer):
        raise _not_in_blocks(section)
    return longer


def _set_values(text: str, section: str, index: int, values: dict[str, str]) -> str:
    sections, position = _find(text, section, index)
    document = tomlkit.parse(sections[position])
    for key, value in values.items():
        document[section][0][key] = tomlkit.value(_quoted(value))
    sections[position] = document.as_string()
    return "".join(sections)


def _find(text: str, section: str, index: int) -> tuple[list[str], int]:
    """Cuts the text at each heading. Given a whole file, tomlkit would gather scattered entries of one kind."""
    sections = [""]
    for piece in re.split(r"(?m)^(?=[ \t]*\[)", text):
        if _is_toml(sections[-1]):
            sections.append(piece)
        else:
            sections[-1] += piece  # The bracket was inside a value of several lines.
    heading = re.compile(rf"\s*\[\[\s*{section}\s*]]")
    positions = [position for position, each in enumerate(sections) if heading.match(each)]
    if index >= len(positions):
        raise _not_in_blocks(section)
    return sections, positions[index]


def _is_toml(text: str) -> bool:
    try:
        tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return False
    return True


def _not_in_blocks(section: str) -> RuncardError:
    return RuncardError(f'The profile lists "{section}" in square brackets. Give each entry a [[{section}]] heading.')
