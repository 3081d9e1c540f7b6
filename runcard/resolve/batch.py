"""Answers questions that come as lines of JSON. A bad line gets an answer too, so that the lines stay in step."""

import json
from collections.abc import Iterable, Iterator

from pydantic import ValidationError

from runcard.errors import QueryError
from runcard.resolve.resolver import Resolver
from runcard.schema.dispatch import Query
from runcard.schema.store import first_problem


def answer_lines(resolver: Resolver, lines: Iterable[str]) -> Iterator[str]:
    for line in lines:
        if not line.strip():
            continue
        try:
            yield resolver.resolve(Query.model_validate_json(line)).model_dump_json()
        except ValidationError as error:
            yield refusal(QueryError(f"This line is not a question: {first_problem(error)}."))
        except QueryError as error:
            yield refusal(error)


def refusal(error: QueryError) -> str:
    return json.dumps({"error": str(error), "choices": error.choices})
