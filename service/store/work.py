"""What is stored for a job when it is accepted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import orjson

from service.schemas.locations import Location
from service.store.parts import Fields, cut
from service.store.pieces import Plan, attached_field


@dataclass(frozen=True, kw_only=True)
class Work:
    """All that a worker needs to run a job."""

    kind: str
    # The body, with any inline columns taken out and any job's parameters put in.
    request: bytes
    # As JSON: the values of the options that it leaves out, and its `Sources`.
    defaults: bytes = b"{}"
    sources: bytes = b"{}"
    # What the sent body must gain to be run alike, such as a seed that was drawn.
    pins: Sequence[tuple[Location, Any]] = ()
    subject: str | None = None
    label: str | None = None
    metadata: Mapping[str, str] = field(default_factory=dict)
    # The body, byte for byte.
    sent: bytes = b"{}"
    seed: int
    input_sha256: str
    # The job reads a dataset as it is, or a table of its own, or neither.
    dataset_id: str | None = None
    table: bytes | None = None
    # The encoded tables that it names beside its data, by field.
    attached: Mapping[str, bytes] = field(default_factory=dict)
    plan: Plan | None = None
    # What the upload and the plan warned of, as a JSON list. The result repeats it.
    warnings: bytes = b"[]"

    def record(self) -> dict[str, str]:
        """The fields of the job's record that say what is asked."""
        return {
            "kind": self.kind,
            "request": self.request.decode(),
            "defaults": self.defaults.decode(),
            "pins": json_text(self.pins),
            "sources": self.sources.decode(),
            "subject": json_text(self.subject),
            "label": json_text(self.label),
            "metadata": json_text(self.metadata),
            "warnings": self.warnings.decode(),
            "seed": str(self.seed),
            "input_sha256": self.input_sha256,
        }

    def bodies(self) -> Fields:
        """The fields of the job's record that may be large."""
        return cut("request", self.request, pack=True) | cut("sent", self.sent, pack=True)

    def inputs(self) -> Fields:
        """The fields of the job's `work`."""
        values = {attached_field(name): content for name, content in self.attached.items()}
        values |= self.plan.fields if self.plan else {}
        return {name: part for entry in values.items() for name, part in cut(*entry).items()}


def json_text(value: object) -> str:
    return orjson.dumps(value).decode()
