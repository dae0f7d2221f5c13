"""The path of a job from its body to its result, in this process and without a store."""

import json
from functools import cache
from pathlib import Path

from service.admission.inline import parse_body
from service.admission.work import Source, admit
from service.models.kinds import KINDS
from service.models.registry import ROLES
from service.runtime.settings import Settings
from service.tables.core.storage import decode
from workers.engines.common.control import no_progress
from workers.jobs.assignment import Assignment
from workers.jobs.results import dumps

SETTINGS = Settings.model_construct()


def run(kind, body, file=None, joined=()):
    """The result of a job, or its `ProblemError`.

    `file` is a path that stands for `data.dataset_id`, and `joined` one for each of `data.join`.
    """
    kind = KINDS[kind]
    if file is not None:
        body = _with_dataset(body, kind.operation.data_path)
    content = json.dumps(body, default=lambda value: value.tolist()).encode()
    parsed, inline = parse_body(content, kind.operation.data_path, SETTINGS)
    table = inline if file is None else read_file(Path(file))
    sources = [Source(table), *(Source(read_file(Path(path))) for path in joined)]
    work = admit(kind, parsed, kind.validate(parsed), sources, SETTINGS)

    assignment = Assignment.of({name: value.encode() for name, value in work.record().items()})
    table = work.table and decode(work.table)
    if work.plan is None:
        return json.loads(assignment.run(table, no_progress))
    slices = dict(enumerate(map(decode, work.plan.slices)))
    fits = work.plan.fits
    rows = [assignment.row(fit, slices.get(fit.get("slice"), table), no_progress) for fit in fits]
    return json.loads(assignment.gather(fits, json.loads(dumps(rows))))


@cache
def read_file(path):
    from service.schemas.datasets import ReadOptions
    from service.tables.files.reading import read_table

    return read_table(path.read_bytes(), ReadOptions(), SETTINGS, ROLES)[0]


def _with_dataset(body, path):
    if not path:
        return body | {"dataset_id": "file"}
    return body | {path[0]: _with_dataset(body.get(path[0], {}), path[1:])}
