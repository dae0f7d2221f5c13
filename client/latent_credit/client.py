"""The two clients. They offer the same calls; those of `AsyncClient` are awaited."""

from typing import Any, ClassVar, Self

from .calibrations import Calibrations
from .datasets import Datasets
from .flows import Async, Blocking, Flow, M, call
from .frames import Library
from .generated.models import Models
from .jobs import Jobs
from .session import Session


class _Client(Models[M]):
    _blocking: ClassVar[bool]

    def __init__(
        self,
        url: str | None = None,
        api_key: str | None = None,
        *,
        retry_seconds: float = 60,
        connect_seconds: float = 10,
        progress: bool = True,
        frames: Library | None = None,
    ) -> None:
        """By default, `url` and `api_key` are LATENT_CREDIT_URL and LATENT_CREDIT_API_KEY.

        A call is tried again for `retry_seconds` while the service is away or busy, but only for
        `connect_seconds` if it has never answered. `frames` fixes the library of the results'
        tables, which otherwise is that of the call's data.
        """
        session = Session(
            url,
            api_key,
            blocking=self._blocking,
            retry_seconds=retry_seconds,
            connect_seconds=connect_seconds,
            progress=progress,
            frames=frames,
        )
        super().__init__(session)
        self.jobs: Jobs[M] = Jobs(session)
        self.datasets: Datasets[M] = Datasets(session)
        self.calibrations: Calibrations[M] = Calibrations(session)

    @call
    def models(self) -> Flow[list[dict[str, Any]]]:
        """The service's models, with the columns that each asks for."""
        return (yield from self._session.document("GET", "models"))["models"]

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self._session.url}>"


class Client(_Client[Blocking]):
    """A client of one service. It can be shared between threads."""

    _blocking = True

    def close(self) -> None:
        self._session.http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class AsyncClient(_Client[Async]):
    """A client of one service, for asyncio."""

    _blocking = False

    async def close(self) -> None:
        await self._session.async_http.aclose()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()
