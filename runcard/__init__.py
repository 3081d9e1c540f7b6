"""Read fire department run cards and SOGs into one checked dispatch plan. Only the names here are public."""

import sys
from types import ModuleType

from runcard.api import convert, diff, export, load_plan, may_respond, resolve, save_plan, verify, who_may
from runcard.errors import QueryError, RuncardError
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


class _Package(ModuleType):
    """Importing a stage such as runcard.resolve would otherwise put it in place of the function of that name."""

    def __setattr__(self, name: str, value: object) -> None:
        if not (name in __all__ and isinstance(value, ModuleType)):
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package
