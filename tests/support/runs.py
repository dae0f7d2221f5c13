"""The path of a job from its body to its result, in this process and without a store."""

import json
from functools import cache
from pathlib import Path

from service.admission.inline import parse_body
from service.admission.named_terms import Readings
from service.admission.work import Source, admit
from service.models.kinds import KINDS
from service.models.registry import ROLES
from service.runtime.settings import Settings
from service.schemas.problems import ProblemError
from service.schemas.requests import named_data
from service.tables.core.storage import decode, spans_of
from service.tables.files.inline import from_columns
from workers.engines.common.control import no_progress
from workers.jobs.assignment import Assignment
from workers.jobs.group_tables import GroupTables
from workers.jobs.results import dumps

SETTINGS = Settings.model_construct()


def run(kind, body, file=None, joined=(), calibration=None):
    """The result of a job, or its `ProblemError`.

    `file` is a path that stands for `data.dataset_id`, and `joined` one for each of `data.join`.
    Any other `dataset_id` is a path. `calibration` is a result that `parameters` is taken to name.
    """
    kind = KINDS[kind]
    if file is not None:
        body = _with_dataset(body, kind.operation.data_path)
    content = json.dumps(body, default=lambda value: value.tolist()).encode()
    parsed, inline = parse_body(content, kind.operation.data_paths, SETTINGS)
    readings = Readings(kind, parsed, calibration)
    for reading, warnings in readings:
        try:
            work = _admit(kind, reading, inline, file, joined, warnings)
            break
        except ProblemError as error:
            readings.refused(error)

    record = {name: value.encode() for name, value in work.record().items()}
    assignment = Assignment.of(record, work.attached.get)
    table = work.table and decode(work.table)
    if work.plan is None:
        return json.loads(assignment.run(table, no_progress))
    fits = work.plan.fits
    spans = GroupTables(spans_of(work.table or b"")).spans(fits, lambda _: table)
    rows = list(assignment.rows(fits, spans, no_progress))
    return json.loads(assignment.gather(fits, json.loads(dumps(rows))))


def _admit(kind, parsed, inline, file, joined, warnings):
    request = kind.validate(parsed)
    sources = {}
    for (*_, name), data in named_data(request):
        main = name == "data"
        if main and inline is not None:
            first = inline
        elif data.columns is not None:
            first = from_columns(data.columns)
        else:
            first = read_file(Path(file if main and file else data.dataset_id))
        paths = joined if main and joined else [join.dataset_id for join in data.join]
        sources[name] = [Source(first), *(Source(read_file(Path(path))) for path in paths)]
    return admit(kind, parsed, request, sources, SETTINGS, warnings)


@cache
def read_file(path):
    from service.schemas.uploads import ReadOptions
    from service.tables.files.reading import read_table

    return read_table(path.read_bytes(), ReadOptions(), SETTINGS, ROLES)[0]


def _with_dataset(body, path):
    if not path:
        return body | {"dataset_id": "file"}
    return body | {path[0]: _with_dataset(body.get(path[0], {}), path[1:])}
