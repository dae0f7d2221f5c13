"""What jobs, datasets and calibrations share: the service's document, read by attribute."""

import os
from pathlib import Path
from typing import Any

from .flows import Bound, Flow, M
from .session import Session

FilePath = str | os.PathLike[str]


class Record(Bound[M]):
    """Each field of the service's document is an attribute."""

    def __init__(self, session: Session, document: dict[str, Any]) -> None:
        super().__init__(session)
        self.document = document

    def __getattr__(self, name: str) -> Any:
        if name not in vars(self).get("document", ()):
            raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")
        return self.document[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.document]


def save(session: Session, path: FilePath, *resource: str) -> Flow[Path]:
    response = yield from session.send("GET", *resource)
    (target := Path(path).expanduser()).write_bytes(response.content)
    return target
