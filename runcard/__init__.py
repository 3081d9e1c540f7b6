"""Read fire department run cards and SOGs into one checked dispatch plan. Only the names here are public."""

from runcard.api import convert, load_plan, resolve, save_plan
from runcard.errors import QueryError, RuncardError
from runcard.schema.dispatch import Dispatch
from runcard.schema.plan import Plan

__all__ = ["Dispatch", "Plan", "QueryError", "RuncardError", "convert", "load_plan", "resolve", "save_plan"]
