"""Answers questions that come as lines of JSON. A bad line gets an answer too, so that the lines stay in step."""

import json
from collections.abc import Iterable, Iterator
from functools import lru_cache

from pydantic import ValidationError

from runcard.errors import QueryError
from runcard.resolve.resolver import Request, Resolver
from runcard.schema.dispatch import Query
from runcard.schema.store import first_problem

_ANSWERS_KEPT = 512


def answer_lines(resolver: Resolver, lines: Iterable[str]) -> Iterator[str]:
    # A plan has few cards and levels, so a long file comes back to the same answers, often in the same words.
    @lru_cache(maxsize=_ANSWERS_KEPT)
    def answer(request: Request) -> str:
        return resolver.answer(request).model_dump_json()

    @lru_cache(maxsize=_ANSWERS_KEPT)
    def reply(line: str) -> str:
        try:
            return answer(resolver.look_up(Query.model_validate_json(line)))
        except ValidationError as error:
            return refusal(QueryError(f"This line is not a question: {first_problem(error)}."))
        except QueryError as error:
            return refusal(error)

    return (reply(line) for line in lines if line.strip())


def refusal(error: QueryError) -> str:
    return json.dumps({"error": str(error), "choices": error.choices})
