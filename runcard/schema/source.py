"""Where a fact came from, and what became of each passage of a document."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class Record(BaseModel):
    """Unknown fields are refused, so that a slip in a hand-edited file cannot pass unseen."""

    model_config = ConfigDict(extra="forbid", defer_build=True)


class Source(Record):
    """One cell or paragraph of a document. All numbers count from 1."""

    model_config = ConfigDict(frozen=True)

    file: str = Field(description="The document's file name, as in `documents`.")
    page: int | None = Field(None, description="Page of a PDF or scan.")
    line: int | None = Field(None, description="Line of a text file.")
    sheet: str | None = Field(None, description="Sheet of a workbook.")
    table: int | None = Field(None, description="Which table of the document.")
    row: int | None = Field(None, description="Row of that table.")
    col: int | None = Field(None, description="Column of that table.")
    paragraph: int | None = Field(None, description="Which paragraph of the document.")
    box: tuple[float, float, float, float] | None = Field(
        None, description="Left, top, right and bottom, as fractions of the upright page."
    )
    text: str = Field("", description="The whole cell or paragraph, as printed.")

    @property
    def position(self) -> str:
        """The place within the file, as a person would look for it."""
        parts = [f'sheet "{self.sheet}"' if self.sheet else "", f"page {self.page}" if self.page else ""]
        if self.line:
            parts.append(f"line {self.line}")
        elif self.row:
            parts.append(f"row {self.row}" if self.sheet else f"table {self.table}, row {self.row}")
        elif self.paragraph and not self.page:
            parts.append(f"paragraph {self.paragraph}")
        if self.col:
            parts.append(f"column {self.col}")
        return ", ".join(filter(None, parts))

    def __str__(self) -> str:
        return ", ".join(filter(None, [self.file, self.position]))


class Account(Record):
    """What became of one passage. Every cell has one, and so has every paragraph that is used or names units."""

    source: Source = Field(description="The passage.")
    status: Literal["used", "set_aside", "unread"] = Field(description="An unread passage also has a finding.")
    reason: str = Field(description="What it was used as (assignment, header, level ...) or why it was set aside.")
    read_as: str | None = Field(None, description="The wording that the profile gives in place of the printed text.")


class SourceDocument(Record):
    """A document that the plan was made from."""

    file: str = Field(description="File name, without its folder.")
    format: str = Field(description="The format found in its content, such as pdf or docx.")
    sha256: str = Field(description="Hash of the file's bytes.")
    title: str | None = Field(None, description="Its subject or title.")
    number: str | None = Field(None, description="Its order, bulletin or policy number.")
    effective: str | None = Field(None, description="Date of issue or effect, as YYYY-MM-DD.")
    revised: str | None = Field(None, description="Latest date of revision, as YYYY-MM-DD.")
    revisions: list["Revision"] = Field([], description="Its own revision history.")
    scanned_pages: list[int] = Field([], description="Pages whose text was recognised from a picture.")


class Revision(Record):
    """One row of a document's revision history."""

    date: str = Field(description="As YYYY-MM-DD.")
    summary: str = Field(description="What the row says changed.")
    source: Source = Field(description="The row's date cell.")
