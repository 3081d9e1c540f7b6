"""What the checks return."""

from typing import Literal

from pydantic import Field, computed_field

from runcard.schema.finding import Finding
from runcard.schema.source import Record, Source

Subject = Literal[
    "card", "level", "package", "unit", "transfer", "action", "pick list", "staffing", "mode", "policy", "signal",
    "roster", "phone", "unread",
]  # fmt: skip


class Change(Record):
    """One difference in dispatch between two plans."""

    subject: Subject = Field(description="What changed.")
    kind: Literal["added", "removed", "changed", "renamed"] = Field(description="How.")
    card: str | None = Field(None, description="The card or package on which the change is made.")
    level: str | None = Field(None, description="The level at which it is made.")
    place: str | None = Field(None, description='Where within that, such as "covering Station 4".')
    summary: str = Field(description="The change in dispatch terms.")
    also_at: list[str] = Field([], description="Other cards and levels that the same passage changes in the same way.")
    carries_into: list[str] = Field([], description="Later levels whose dispatch differs because of it.")
    old_source: Source | None = Field(None, description="Where the old plan had it from.")
    new_source: Source | None = Field(None, description="Where the new plan has it from.")

    @property
    def text(self) -> str:
        where = ", ".join(filter(None, [self.card, self.level, self.place]))
        return f"{where}: {self.summary}" if where else self.summary


class Comparison(Record):
    """All that differs between two plans."""

    changes: list[Change] = Field([], description="Differences in dispatch. Empty if there are none.")
    notes: list[str] = Field([], description="Differences that change no dispatch, such as a spelling or a remark.")


class Remark(Record):
    """A sentence about one place."""

    message: str = Field(description="What was found.")
    source: Source | None = Field(None, description="The cell or paragraph concerned.")


class Outcome(Record):
    """The result of one expectation."""

    name: str = Field(description="The question that was asked.")
    faults: list[str] = Field([], description="How the answer falls short. Empty if the expectation is met.")


class Report(Record):
    """The result of holding a plan against its documents and expectations."""

    problems: list[Remark] = Field([], description="Where the plan and the documents disagree.")
    unchecked: list[Remark] = Field([], description="What the second reading could neither confirm nor refute.")
    unread: list[Source] = Field([], description="Passages that the plan says it could not read.")
    restatements: list[Remark] = Field([], description="What the documents state twice, alike.")
    conflicts: list[Remark] = Field([], description="What they state twice, differently.")
    questions: list[Finding] = Field([], description="The plan's open questions.")
    expectations: list[Outcome] = Field([], description="One for each expectation.")
    notes: list[str] = Field([], description="For the record.")
    cards: int = Field(0, description="Cards in the plan.")
    levels: int = Field(0, description="Levels and packages that were resolved.")
    entries: int = Field(0, description="Dispatched entries and response modes that were held against the documents.")
    confirmed: int = Field(0, description="Those that were confirmed in every respect.")
    used: int = Field(0, description="Passages that the plan uses.")
    set_aside: dict[str, int] = Field({}, description="Passages that the plan sets aside, by reason.")

    @computed_field  # type: ignore[prop-decorator]
    @property
    def passed(self) -> bool:
        """Whether nothing disagrees and every expectation is met."""
        return not self.problems and not any(outcome.faults for outcome in self.expectations)

    @property
    def expectations_met(self) -> int:
        return sum(not outcome.faults for outcome in self.expectations)

    def passes(self, strict: bool) -> bool:
        """A strict check also wants no question open, nothing unread and no contradiction in the documents."""
        return self.passed and not (strict and (self.questions or self.unread or self.conflicts))


class DepartmentResult(Record):
    """One department of a project: its report, or why there is none."""

    name: str
    report: Report | None = None
    error: str | None = None
    seconds: float = 0.0

    def status(self, strict: bool) -> Literal["passed", "failed", "error"]:
        if self.report is None:
            return "error"
        return "passed" if self.report.passes(strict) else "failed"
