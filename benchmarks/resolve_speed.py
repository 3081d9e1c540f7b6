"""How many questions a second `runcard resolve --queries` answers, beside SQLite on the plan's csv export.

    python benchmarks/resolve_speed.py PLAN_OR_DOCUMENT [--questions N] [--runs N]

The questions are drawn at random from every card and level, worded in several ways. Each figure is the best of the
runs, in CPU time. SQLite is handed the level's key and gives plain rows, so it does no matching and cites no sources.
"""

import argparse
import csv
import io
import itertools
import json
import os
import random
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import runcard
from runcard.output.exports import render_export
from runcard.resolve import Resolver
from runcard.schema.dispatch import Query

REPEATS_ASKED = 3


def questions(plan: runcard.Plan) -> list[Query]:
    """Every card and level that can be asked for by name."""
    resolver, asked = Resolver(plan), []
    for card in plan.cards:
        levels = [level.label for level in card.levels] + [str(each.number) for each in card.levels if each.number]
        if card.repeating and card.repeating.number:
            levels += [str(card.repeating.number + more) for more in range(REPEATS_ASKED)]
        for area, level, spell in itertools.product(card.area_keys or [None], levels, (str, str.lower, str.upper)):
            query = Query(incident=card.incident, area=area, level=spell(level), when=tuple(card.conditions))
            try:
                resolver.resolve(query)
            except runcard.QueryError:
                continue
            asked.append(query)
    return asked


def database(files: dict[str, bytes]) -> sqlite3.Connection:
    connection = sqlite3.connect(":memory:")
    for resource in json.loads(files["datapackage.json"])["resources"]:
        name, fields = resource["name"], resource["schema"]["fields"]
        columns = [f'"{field["name"]}" {"TEXT" if field["type"] == "string" else "INTEGER"}' for field in fields]
        connection.execute(f"CREATE TABLE {name} ({', '.join(columns)}, PRIMARY KEY ({fields[0]['name']}))")
        _, *rows = csv.reader(io.StringIO(files[resource["path"]].decode("utf-8-sig")))
        marks = ", ".join("?" * len(fields))
        connection.executemany(f"INSERT INTO {name} VALUES ({marks})", ([cell or None for cell in row] for row in rows))
    for table, column in (("levels", "card_id"), ("requirements", "level_id"), ("move_ups", "level_id")):
        connection.execute(f"CREATE INDEX {table}_by_parent ON {table} ({column})")
    return connection


def cpu_seconds(work: Callable[[], object]) -> float:
    """With that of the processes it starts. Windows does not report theirs, so there it is the time that passed."""

    def clock() -> float:
        return time.perf_counter() if os.name == "nt" else sum(os.times()[:4])

    start = clock()
    work()
    return clock() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("source", type=Path)
    parser.add_argument("--questions", type=int, default=10_000)
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    plan = runcard.load_plan(args.source) if args.source.suffix == ".json" else runcard.convert(args.source)
    distinct = questions(plan)
    if not distinct:
        sys.exit(f"{args.source} has no card to ask for.")
    draw = random.Random(0)
    asked = draw.choices(distinct, k=args.questions)
    resolver, files = Resolver(plan), render_export(plan, "csv").files
    connection, sql = database(files), files["dispatch.sql"].decode()
    keys = draw.choices([key for (key,) in connection.execute("SELECT level_id FROM levels")], k=args.questions)

    def afresh() -> None:
        for query in asked:
            resolver.resolve(query).model_dump_json()

    def in_sqlite() -> None:
        for key in keys:
            json.dumps(connection.execute(sql, {"level_id": key}).fetchall())

    with tempfile.TemporaryDirectory() as folder:
        saved, lines, answers = (Path(folder, name) for name in ("plan.json", "queries.jsonl", "answers.jsonl"))
        runcard.save_plan(plan, saved)
        lines.write_text("".join(query.model_dump_json(exclude_defaults=True) + "\n" for query in asked), "utf-8")

        def command() -> None:
            with answers.open("wb") as output:
                call = [sys.executable, "-m", "runcard", "resolve", str(saved), "--queries", str(lines)]
                subprocess.run(call, stdout=output, check=True)

        ways = {
            "runcard resolve --queries, with start-up": command,
            "the library, working out every answer afresh": afresh,
            "SQLite, the documented query": in_sqlite,
        }
        print(f"{len(asked)} questions, {len(set(asked))} of them distinct, on {len(plan.cards)} cards")
        for name, work in ways.items():
            seconds = min(cpu_seconds(work) for _ in range(args.runs))
            print(f"{len(asked) / max(seconds, 0.01):8,.0f} a second  {name}")
        print(f"An answer is {answers.stat().st_size / len(asked) / 1000:.1f} kB of JSON on average.")


if __name__ == "__main__":
    main()
