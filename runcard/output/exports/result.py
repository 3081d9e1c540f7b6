"""What an export makes."""

from dataclasses import dataclass
from typing import Literal

from runcard.errors import RuncardError
from runcard.schema.profile import Profile

Format = Literal["csv", "xlsx", "resgrid", "neris", "html"]


@dataclass(frozen=True, slots=True)
class Settings:
    profile: Profile
    totals: bool
    force: bool


@dataclass(frozen=True, slots=True)
class Export:
    files: dict[str, bytes]
    """By file name. The main file comes first."""
    lost: list[str]
    """What the plan says and the files do not, one line each."""


class MissingIdsError(RuncardError):
    """The profile lacks ids that only the department can give."""

    def __init__(self, message: str, profile_lines: str) -> None:
        super().__init__(message)
        self.profile_lines = profile_lines
