"""Warnings that are found firm by firm."""

from service.schemas.notices import Notice
from service.tables.core.table import listing


def once_each(by_firm: dict[str, list[Notice]]) -> list[Notice]:
    """Each kind of warning once, in the first firm's words and with the others' names."""
    kinds: dict[str, dict[str, Notice]] = {}
    for name, notices in by_firm.items():
        for notice in notices:
            kinds.setdefault(notice.code, {})[name] = notice
    warnings = []
    for code, found in kinds.items():
        first, *others = found
        also = f" Likewise for {listing(others)}." if others else ""
        warnings.append(Notice(code=code, message=found[first].message + also))
    return warnings
