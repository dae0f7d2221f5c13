"""One operation of one model, such as `credit.structural.calibrate`."""

import inspect
from collections.abc import Callable, Coroutine
from typing import Any, Generic, overload

from .bodies import Body
from .errors import NotFoundError
from .flows import Async, Blocking, Bound, Flow, M, P
from .jobs import Job, submit
from .results import Result
from .session import Session


class Operation(Bound[M], Generic[M, P]):
    """Call it to wait for the result, or call its `submit` to get the job at once."""

    def __init__(self, session: Session, kind: str, signature: Callable[P, None]) -> None:
        super().__init__(session)
        self._kind, self._signature = kind, signature
        self.__doc__ = signature.__doc__

    @property
    def __signature__(self) -> inspect.Signature:
        """What a notebook completes the options from."""
        return inspect.signature(self._signature)

    @overload
    def __call__(
        self: "Operation[Blocking, P]", *args: P.args, **options: P.kwargs
    ) -> Result[Blocking]: ...
    @overload
    def __call__(
        self: "Operation[Async, P]", *args: P.args, **options: P.kwargs
    ) -> Coroutine[Any, Any, Result[Async]]: ...
    def __call__(self, data: Any = None, **options: Any) -> Any:  # type: ignore[misc]
        return self._session.run(self._result(data, options))

    @overload
    def submit(
        self: "Operation[Blocking, P]", *args: P.args, **options: P.kwargs
    ) -> Job[Blocking]: ...
    @overload
    def submit(
        self: "Operation[Async, P]", *args: P.args, **options: P.kwargs
    ) -> Coroutine[Any, Any, Job[Async]]: ...
    def submit(self, data: Any = None, **options: Any) -> Any:  # type: ignore[misc]
        """Starts the job, and does not wait for it."""
        return self._session.run(self._job(data, options, wait=False))

    def _result(self, data: Any, options: dict[str, Any]) -> Flow[Result[Any]]:
        job = yield from self._job(data, options, wait=True)
        return (yield from Job.wait.flow(job))

    def _job(
        self, data: Any, options: dict[str, Any], *, wait: bool, fresh: bool = False
    ) -> Flow[Job[Any]]:
        body = Body(self._session)
        request = yield from body.build(self._kind, data, options)
        try:
            document = yield from submit(self._session, self._kind, request, wait=wait)
        except NotFoundError:
            if fresh or not body.reused:
                raise
            # A dataset that an earlier call uploaded may have expired since.
            for digest in body.reused:
                self._session.uploaded.pop(digest, None)
            return (yield from self._job(data, options, wait=wait, fresh=True))
        return Job(self._session, document, body.library)


class operation(Generic[P]):
    """Declares an operation in a model's class, with a function that has its arguments."""

    def __init__(self, kind: str, signature: Callable[P, None]) -> None:
        self._kind, self._signature = kind, signature

    def __get__(self, model: Bound[M], owner: type) -> Operation[M, P]:
        found: Any = Operation(model._session, self._kind, self._signature) if model else self
        return found
