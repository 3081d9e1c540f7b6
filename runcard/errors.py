"""The errors that runcard raises on purpose. Each message is one line that a user can act on."""


class RuncardError(Exception):
    """The input or the call is unusable. The message names the file and the cause."""


class QueryError(RuncardError):
    """No card, level or code fits a question, or several do."""

    def __init__(self, message: str, choices: list[str] | None = None) -> None:
        self.choices = choices or []
        shown = "; ".join(self.choices[:60]) + ("; ..." if len(self.choices) > 60 else "")
        super().__init__(f"{message} Choices: {shown}" if self.choices else message)
