"""What the API takes."""

from pydantic import ConfigDict, Field

from runcard.schema.dispatch import Query
from runcard.schema.source import Record, Source


class _Body(Record):
    # FastAPI warns about a model that is built only when the first request comes.
    model_config = ConfigDict(defer_build=False)


class Answer(_Body):
    finding: str = Field(description="The question's id.")
    answer: str = Field(description='A candidate, "as read", "ignore", or the cell in plain words. Empty reopens it.')


class Correction(_Body):
    source: Source = Field(description="The cell or paragraph.")
    read_as: str = Field(description='Its meaning in plain words. "ignore" drops it; empty restores the printed words.')
    everywhere: bool = Field(default=False, description="Whether to change every passage that has the same words.")


class ProfileText(_Body):
    text: str = Field(description="The whole file.")


class DispatchQuery(Query, _Body):
    """The same as a line of `runcard resolve --queries`."""
