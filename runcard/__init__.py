"""Read fire department run cards and SOGs into one checked dispatch plan. Only the names here are public."""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from runcard.api import convert, diff, export, load_plan, may_respond, resolve, save_plan, verify, who_may
from runcard.errors import QueryError, RuncardError
from runcard.schema.plan import Plan

if TYPE_CHECKING:
    from runcard.schema.dispatch import Dispatch, Ruling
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
_LOADED_ON_USE = {
    "Dispatch": "schema.dispatch",
    "Ruling": "schema.dispatch",
    "Comparison": "verify.report",
    "Report": "verify.report",
}


class _Package(ModuleType):
    def __getattr__(self, name: str) -> object:
        if name not in _LOADED_ON_USE:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_LOADED_ON_USE[name]}"), name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *_LOADED_ON_USE]

    def __setattr__(self, name: str, value: object) -> None:
        """Importing a stage such as runcard.resolve would otherwise put it in place of the function of that name."""
        if not (name in __all__ and isinstance(value, ModuleType)):
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package
