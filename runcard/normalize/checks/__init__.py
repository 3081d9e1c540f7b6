"""Mistakes in the documents themselves. One rule a file; a rule is a function and a row in CHECKS."""

from runcard.normalize.checks import (
    due_twice,
    generic_card,
    never_covered,
    shared_station,
    skipped_level,
    thin_first_alarm,
)

CHECKS = (
    shared_station.check,
    due_twice.check,
    skipped_level.check,
    never_covered.check,
    thin_first_alarm.check,
    generic_card.check,
)
