"""The ways to read a request that names a calibration, from the fullest to the plainest.

The first release brought only the parameters. So where a term that now comes along gets a request
refused, and a caller of that release could have left it out, it is set aside with a warning.
"""

from collections.abc import Iterator
from typing import Any

from service.models.kinds import JobKind
from service.schemas.locations import find
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.schemas.releases import released_fields

# The refusals that the request itself earns. Any other says nothing of its terms.
_OF_THE_REQUEST = (413, 422)


class Readings:
    """Gives bodies with their warnings. Tell `refused` of each that fails, and take the next.

    After the last one it raises the first refusal.
    """

    def __init__(self, kind: JobKind, body: Any, calibration: dict[str, Any] | None) -> None:
        self._kind, self._body, self._calibration = kind, body, calibration
        self._refusals: list[ProblemError] = []

    def __iter__(self) -> Iterator[tuple[Any, list[Notice]]]:
        if self._calibration is None:
            yield self._body, []
        else:
            yield (whole := self._stating({}))
            brought = find(whole[0], self._kind.operation.holder_path)
            defaults = self._defaults_replaced(brought)
            singles = [{name: default} for name, default in defaults.items()]
            for stated in [*singles, defaults] if len(singles) > 1 else singles:
                body, warnings = self._stating(stated)
                yield body, [*warnings, self._warning(brought, stated)]
        raise self._refusals[0]

    def refused(self, error: ProblemError) -> None:
        if error.problem.status not in _OF_THE_REQUEST:
            raise error
        self._refusals.append(error)

    def _stating(self, terms: dict[str, Any]) -> tuple[Any, list[Notice]]:
        """The body, filled in as if it had given these terms itself."""
        operation, body = self._kind.operation, _copied(self._body)
        assert operation.inherit and self._calibration
        holder = find(body, operation.holder_path)
        holder |= terms
        return body, operation.inherit(self._kind.model, self._calibration, holder)

    def _defaults_replaced(self, brought: dict[str, Any]) -> dict[str, Any]:
        """The default of each field of the first release that the calibration has changed."""
        schema: Any = self._kind.contract.request
        for step in self._kind.operation.holder_path:
            if step not in released_fields(schema):
                return {}
            schema = schema.model_fields[step].annotation
        own = find(self._body, self._kind.operation.holder_path)
        return {
            name: field.default
            for name in released_fields(schema)
            if name in brought and name not in own
            if not (field := schema.model_fields[name]).is_required()
            and brought[name] != field.default
        }

    def _warning(self, brought: dict[str, Any], stated: dict[str, Any]) -> Notice:
        changes = (f"{name} was {brought[name]}, and is now {stated[name]}" for name in stated)
        message = (
            f"Some terms of the calibration do not suit this request: {'; '.join(changes)}. "
            f"With them it would be refused: {self._refusals[0]}"
        )
        return Notice(code="terms_not_repeated", message=message)


def _copied(value: Any) -> Any:
    """Admission changes a body's maps, and none of its lists, which may be long."""
    return {key: _copied(item) for key, item in value.items()} if isinstance(value, dict) else value
