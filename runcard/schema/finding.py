"""Doubts and mistakes, each pointing at its place in a document."""

import hashlib
from typing import Literal

from pydantic import Field

from runcard.schema.source import Record, Source

Severity = Literal["question", "warning", "note"]

AS_READ = "as read"
"""The answer that accepts the reading that the plan already uses."""


class Finding(Record):
    """Something that a person should know. A question stays open until the profile answers it."""

    id: str = Field(description="Made from the finding's content, so that it survives a revision that moves the cell.")
    code: str = Field(description="The kind of finding.")
    severity: Severity = Field(
        description="question: the units sent might differ. warning: the document looks mistaken. note: for the record."
    )
    message: str = Field(description="The cause, quoting the words involved.")
    source: Source | None = Field(None, description="Where it is.")
    related: list[Source] = Field([], description="Other passages involved.")
    candidates: list[str] = Field([], description="Possible answers to a question. The plan uses the first.")
    advice: str = Field("", description="What to do about it.")
    answer: str | None = Field(None, description="The profile's answer. An answered question becomes a note.")
    affects_all: bool = Field(
        False, description="Whether it could change any answer. Otherwise what it touches lists it under `questions`."
    )


def finding_id(code: str, *content: str) -> str:
    """The same for the same words, whatever their case, spacing or position."""
    words = "|".join("".join(part.casefold().split()) for part in content)
    return f"{code}-{hashlib.sha256(words.encode()).hexdigest()[:8]}"
