"""The differences between two plans, as plain text and as Markdown."""

import re
from collections.abc import Iterator

from runcard.output.findings import counted
from runcard.output.wording import one_line
from runcard.schema.source import Source
from runcard.verify.report import Change, Comparison

_LONGEST_QUOTE = 200
_MARKUP = re.compile(r"[\\`*_\[\]<>|~&#$@]|(?<=:)/|(?<=www)\.")


def changes_text(comparison: Comparison) -> str:
    lines: list[str] = []
    for change in comparison.changes:
        lines += [one_line(change.text), *(f"  {one_line(detail)}" for detail in _details(change)), ""]
    lines += [f"note: {one_line(note)}" for note in comparison.notes]
    return "\n".join([*lines, _summary(comparison)])


def changes_markdown(comparison: Comparison) -> str:
    lines = [f"# {_summary(comparison)}", ""]
    for number, change in enumerate(comparison.changes, 1):
        lines += [f"{number}. **{_escaped(change.text)}**", *(f"    - {_escaped(each)}" for each in _details(change))]
    if comparison.notes:
        lines += ["", "## Notes", "", *(f"- {_escaped(note)}" for note in comparison.notes)]
    return "\n".join(lines).rstrip()


def quoted(source: Source) -> str:
    """A place and what is printed there."""
    text = " / ".join(source.text.splitlines())
    shown = text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + " ..."
    return f'{source}: "{shown}"' if shown else str(source)


def _summary(comparison: Comparison) -> str:
    return f"{counted(len(comparison.changes), 'change') if comparison.changes else 'No change'} in dispatch"


def _details(change: Change) -> Iterator[str]:
    if change.also_at:
        yield "also at: " + "; ".join(change.also_at)
    if change.carries_into:
        yield "carries into: " + ", ".join(change.carries_into)
    for side, source in (("old", change.old_source), ("new", change.new_source)):
        if source:
            yield f"{side}: {quoted(source)}"


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", one_line(text))
