"""A plan as files for other systems. A format is a module with a `render` function and a name in Format."""

from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import get_args

from runcard.errors import RuncardError
from runcard.files import write_atomic
from runcard.output.exports.result import Export, Format, MissingIdsError, Settings
from runcard.resolve.vehicles import with_profile_roster
from runcard.schema.plan import Plan
from runcard.schema.profile import Profile
from runcard.schema.validation import broken_references

__all__ = ["Export", "Format", "MissingIdsError", "render_export", "write_export"]

_MODULES = {"csv": "tables", "xlsx": "workbook", "resgrid": "resgrid", "neris": "neris", "html": "book"}


def render_export(
    plan: Plan, to: Format, profile: Profile | None = None, *, totals: bool = False, force: bool = False
) -> Export:
    """Raises RuncardError if the plan cannot be exported so, and MissingIdsError if the profile lacks ids."""
    if to not in _MODULES:
        raise RuncardError(f'"{to}" is not an export format. Use one of: {", ".join(get_args(Format))}.')
    if totals and to in ("resgrid", "neris"):
        raise RuncardError(f"The {to} export has no running totals: they are for csv, xlsx and html.")
    if problems := broken_references(plan):
        raise RuncardError(f"The plan is not valid: {problems[0]}. `runcard validate` lists all its faults.")
    profile = profile or Profile()
    module = import_module(f"{__name__}.{_MODULES[to]}")
    export: Export = module.render(with_profile_roster(plan, profile), Settings(profile, totals, force))
    return export


def write_export(export: Export, path: Path, *, keep: Iterable[Path] = ()) -> list[Path]:
    """Writes into the folder `path`; or, if it is not a folder and can name the main file, to that name."""
    main, *others = export.files
    if not path.is_dir() and (not others or path.suffix.lower() == Path(main).suffix == ".csv"):
        targets = [path, *(path.with_name(f"{path.stem}-{name}") for name in others)]
    elif path.is_file() or (not path.is_dir() and path.suffix.lower() == ".csv"):
        raise RuncardError(f"{path}: this export is several files. Give the name of a folder.")
    else:
        targets = [path / name for name in export.files]
    kept = list(keep)
    for target, data in zip(targets, export.files.values(), strict=True):
        write_atomic(target, data, keep=kept)
    return targets
