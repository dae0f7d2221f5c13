"""What was asked of a table's cells while its roles were settled.

Roles follow from the headers, and from the answers to a few questions about the cells. Another
table with those headers and those answers has the same roles, so the groups of a batch need not
each work them out. Whatever settles roles must therefore look at cells only through a function
that is marked `about_cells`.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, NamedTuple, TypeVar, cast

from service.tables.core.table import Table

F = TypeVar("F", bound=Callable[..., Any])


class Answer(NamedTuple):
    """A question, its arguments after the table, and what it gave."""

    question: Callable[..., Any]
    arguments: tuple[Any, ...]
    given: Any


_ANSWERS: ContextVar[list[Answer] | None] = ContextVar("answers", default=None)


def about_cells(question: F) -> F:
    """Marks a function of a table that reads the cells under the headers in its arguments."""

    @wraps(question)
    def noted(table: Table, *arguments: Any) -> Any:
        given = question(table, *arguments)
        if (answers := _ANSWERS.get()) is not None:
            answers.append(Answer(question, arguments, given))
        return given

    return cast(F, noted)


@contextmanager
def noting() -> Iterator[list[Answer]]:
    """Lists the questions that are asked meanwhile."""
    answers: list[Answer] = []
    token = _ANSWERS.set(answers)
    try:
        yield answers
    finally:
        _ANSWERS.reset(token)


def answers_alike(table: Table, answers: Iterable[Answer]) -> bool:
    """Whether the table gives each of these answers too."""
    return all(question(table, *arguments) == given for question, arguments, given in answers)
