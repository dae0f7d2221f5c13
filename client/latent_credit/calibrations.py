"""Calibrations that are kept under a name, with versions and aliases."""

from typing import Any

from .flows import Bound, Flow, M, call
from .jobs import Job
from .records import Record
from .results import Result


class Calibration(Record[M]):
    """One version: `name`, `version`, `aliases`, `history` and the rest. It can be `parameters`."""

    name: str
    version: int

    @call
    def result(self) -> Flow[Result[M]]:
        """The result of the job that was kept."""
        query = {"version": self.version}
        kept = yield from self._session.document("GET", "calibrations", self.name, query=query)
        return Result(self._session, kept | {"id": kept["job_id"]}, None)

    @call
    def request(self) -> Flow[dict[str, Any]]:
        """The request as it was applied, which `jobs.submit` takes."""
        return self._session.document("GET", "jobs", self.job_id, "request")

    @call
    def set_alias(self, alias: str, *, by: str | None = None) -> Flow["Calibration[M]"]:
        """Points an alias, such as `approved`, at this version. `by` records who decided it."""
        path = "calibrations", self.name, "aliases", alias
        target = {"version": self.version, "by": by}
        self.document = yield from self._session.document("PUT", *path, json=target)
        return self

    def __repr__(self) -> str:
        return f"<Calibration {self.name}, version {self.version}: {self.kind}>"


class Calibrations(Bound[M]):
    @call
    def keep(self, name: str, job: Result[M] | Job[M] | str) -> Flow[Calibration[M]]:
        """Keeps a calibration or a batch, with its request and data, as the name's next version."""
        job_id = job if isinstance(job, str) else job.document["id"]
        kept = yield from self._session.document(
            "PUT", "calibrations", name, json={"job_id": job_id}
        )
        return Calibration(self._session, kept)

    @call
    def get(
        self, name: str, *, version: int | None = None, alias: str | None = None
    ) -> Flow[Calibration[M]]:
        """One version: by default, the latest."""
        query = {"version": version, "alias": alias}
        found = yield from self._session.document("GET", "calibrations", name, query=query)
        return Calibration(self._session, found)

    @call
    def list(self, *, limit: int | None = 50) -> Flow[list[Calibration[M]]]:
        """The latest version of each name. With `limit=None`, of all names."""
        found = yield from self._session.listed("calibrations", limit)
        return [Calibration(self._session, one | one["versions"][-1]) for one in found]

    @call
    def delete(
        self, name: str, *, version: int | None = None, alias: str | None = None
    ) -> Flow[None]:
        """Forgets the `version`, or removes the `alias` alone. With neither, forgets them all."""
        query = {"version": version, "alias": alias}
        yield from self._session.send("DELETE", "calibrations", name, query=query)
