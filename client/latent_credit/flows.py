"""Lets each call be written once, for both the blocking and the async client.

A flow is a generator that does no input or output itself. It yields a request to send or the
seconds to sleep, and is given the response, or has the exception thrown into it.
"""

import asyncio
import functools
import time
from collections.abc import Callable, Coroutine, Generator
from typing import TYPE_CHECKING, Any, Concatenate, Generic, ParamSpec, TypeVar, overload

import httpx

if TYPE_CHECKING:
    from .session import Session

T = TypeVar("T")
P = ParamSpec("P")
Flow = Generator[httpx.Request | float, Any, T]


class Blocking:
    """Marks what a `Client` gave: its methods return their answers."""


class Async:
    """Marks what an `AsyncClient` gave: its methods are awaited."""


M = TypeVar("M", Blocking, Async)


class Bound(Generic[M]):
    """Something whose methods call the service."""

    def __init__(self, session: "Session") -> None:
        self._session = session


class call(Generic[P, T]):
    """Makes a method of a flow. Other flows use the flow itself, as `Class.method.flow`."""

    def __init__(self, flow: Callable[Concatenate[Any, P], Flow[T]]) -> None:
        self.flow = flow
        self.__doc__ = flow.__doc__

    @overload
    def __get__(self, bound: None, owner: type) -> "call[P, T]": ...
    @overload
    def __get__(self, bound: Bound[Blocking], owner: type) -> Callable[P, T]: ...
    @overload
    def __get__(self, bound: Bound[Async], owner: type) -> Callable[P, Coroutine[Any, Any, T]]: ...
    def __get__(self, bound: Any, owner: type) -> Any:
        if bound is None:
            return self
        flow = self.flow.__get__(bound)
        return functools.wraps(flow)(
            lambda *given, **named: bound._session.run(flow(*given, **named))
        )


def drive(flow: Flow[T], http: httpx.Client) -> T:
    resume, value = _start(flow)
    while True:
        try:
            step = resume(value)
        except StopIteration as end:
            return end.value
        try:
            resume, value = flow.send, None
            if isinstance(step, httpx.Request):
                value = http.send(step)
            else:
                time.sleep(step)
        except (httpx.RequestError, KeyboardInterrupt) as error:
            resume, value = flow.throw, error


async def drive_async(flow: Flow[T], http: httpx.AsyncClient) -> T:
    resume, value = _start(flow)
    while True:
        try:
            step = resume(value)
        except StopIteration as end:
            return end.value
        try:
            pending = http.send(step) if isinstance(step, httpx.Request) else asyncio.sleep(step)
            resume, value = flow.send, await pending
        except (httpx.RequestError, asyncio.CancelledError) as error:
            resume, value = flow.throw, error


def _start(flow: Flow[T]) -> tuple[Callable[[Any], httpx.Request | float], Any]:
    return flow.send, None
