"""Read fire department run cards and SOGs into one checked dispatch plan. Only the names here are public."""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from runcard.errors import QueryError, RuncardError

if TYPE_CHECKING:
    from runcard.api import convert, diff, export, load_plan, may_respond, resolve, save_plan, verify, who_may
    from runcard.schema.dispatch import Dispatch, Ruling
    from runcard.schema.plan import Plan
    from runcard.verify.report import Comparison, Report

__all__ = [
    "Comparison",
    "Dispatch",
    "Plan",
    "QueryError",
    "Report",
    "Ruling",
    "RuncardError",
    "convert",
    "diff",
    "export",
    "load_plan",
    "may_respond",
    "resolve",
    "save_plan",
    "verify",
    "who_may",
]
_HOMES_OF_CLASSES = {
    "Comparison": "verify.report",
    "Dispatch": "schema.dispatch",
    "Plan": "schema.plan",
    "Report": "verify.report",
    "Ruling": "schema.dispatch",
}


class _Package(ModuleType):
    """Loads each name when it is first used, so that a command pays only for what it needs."""

    def __getattr__(self, name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES_OF_CLASSES.get(name, 'api')}"), name)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *__all__})

    def __setattr__(self, name: str, value: object) -> None:
        # Importing a stage such as runcard.resolve would otherwise put it in place of the function of that name.
        if not (name in __all__ and isinstance(value, ModuleType)):
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package
