"""Jobs as `GET /v1/jobs/{id}` gives them, for the code that only reads one."""


def job_of(kind, result, **fields):
    return {
        "id": "0123456789abcdef0123456789abcdef",
        "kind": kind,
        "status": "succeeded",
        "progress": 1.0,
        "attempts": 1,
        "created_at": "2026-01-05T09:30:00Z",
        "started_at": "2026-01-05T09:30:00Z",
        "finished_at": "2026-01-05T09:30:01Z",
        "expires_at": "2026-01-12T09:30:01Z",
        "error": None,
        "result": result,
    } | fields


def result_of(**parts):
    """A result that is empty but for these parts."""
    provenance = {"version": "0.1.0", "seed": 1, "input_sha256": "ab" * 32, "settings": {}}
    return {
        "parameters": None,
        "estimates": [],
        "fit": None,
        "summary": {},
        "tables": {},
        "warnings": [],
        "provenance": provenance,
    } | parts
