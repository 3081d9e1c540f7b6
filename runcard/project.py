"""A project file lists departments, so that a whole county is checked at once."""

import os
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import Annotated, Final, Literal

from pydantic import AfterValidator, Field, ValidationError, ValidationInfo, field_validator

from runcard import api
from runcard.errors import RuncardError
from runcard.ingest.options import ReadOptions
from runcard.schema.source import Record
from runcard.schema.store import first_problem
from runcard.verify.expectations import read_toml
from runcard.verify.report import DepartmentResult

PROJECT_FILE: Final = "runcard.toml"
PROJECT_VERSION: Final = 1


def _beside_project(path: Path, info: ValidationInfo) -> Path:
    """A project written on Windows must also run on a build server."""
    return Path(info.context or ".", str(path).replace("\\", "/"))


ProjectPath = Annotated[Path, AfterValidator(_beside_project)]


class Department(Record):
    name: str = Field(min_length=1)
    documents: list[ProjectPath] = Field(min_length=1)
    profile: ProjectPath | None = None
    expectations: ProjectPath | None = None
    plan: ProjectPath | None = None
    """An approved plan, to be verified in place of a new one."""

    @field_validator("documents", mode="before")
    @classmethod
    def _one_or_many(cls, value: object) -> object:
        return [value] if isinstance(value, str) else value

    @property
    def files(self) -> list[Path]:
        return [*self.documents, *filter(None, [self.profile, self.expectations, self.plan])]


class _Project(Record):
    project_version: Literal[1]
    department: list[Department] = Field(min_length=1)


def load_project(path: Path) -> list[Department]:
    try:
        project = _Project.model_validate(read_toml(path, "project_version", PROJECT_VERSION), context=path.parent)
    except ValidationError as error:
        raise RuncardError(f"{path}: not a valid project: {first_problem(error)}.") from None
    name, times = Counter(department.name for department in project.department).most_common(1)[0]
    if times > 1:
        raise RuncardError(f'{path}: {times} departments are named "{name}". Give each its own name.')
    return project.department


def check_all(departments: list[Department], options: ReadOptions, jobs: int | None) -> Iterator[DepartmentResult]:
    """Results in the order that they finish."""
    workers = min(jobs or os.cpu_count() or 1, len(departments))
    interrupted = []
    with ProcessPoolExecutor(workers) as pool:
        running = {pool.submit(check_department, department, options): department for department in departments}
        for future in as_completed(running):
            try:
                yield future.result()
            except BrokenProcessPool:
                interrupted.append(running[future])
    # A file that crashes a reader takes the whole pool down, so those that were waiting run again, each alone.
    for department in interrupted:
        if len(departments) > 1:
            yield from check_all([department], options, 1)
        else:
            yield DepartmentResult(name=department.name, error="the process that read its documents crashed.")


def check_department(department: Department, options: ReadOptions) -> DepartmentResult:
    result = DepartmentResult(name=department.name)
    started = time.perf_counter()
    try:
        approved = api.load_plan(department.plan) if department.plan else None
        profile = api.read_profile(department.profile)
        result.report = api.verify_files(approved, department.documents, department.expectations, profile, options)
    except RuncardError as error:
        result.error = str(error)
    except Exception as error:  # One bad file stops no other.
        result.error = f"a fault in runcard stopped it: {error!r}."
    result.seconds = time.perf_counter() - started
    return result
