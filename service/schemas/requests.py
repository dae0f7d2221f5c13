"""What the requests of all models have in common."""

from typing import Annotated, Any, Self, TypeVar

from pydantic import Field, GetJsonSchemaHandler, model_validator
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema

from service.schemas.common import Name, Schema, Seed, Share
from service.schemas.data import Data

MAX_AMOUNT = 1e30
_USUAL_SCENARIOS, _FEWEST_SCENARIOS = 100_000, 1_000
# The random values that scenarios draw unasked: a few seconds' work.
_USUAL_DRAWS = 100_000_000


class JobReference(Schema):
    """Stands for the `parameters` of an earlier job's result."""

    job_id: str


class _OrJobReference:
    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> JsonSchemaValue:
        JobReference.model_rebuild()
        return {"anyOf": [handler(schema), handler(JobReference.__pydantic_core_schema__)]}


P = TypeVar("P", bound=Schema)

# Parameters that a client may also name as {"job_id": ...}. The API swaps the reference for that
# job's parameters before it validates, so validators and handlers only ever see a P.
Given = Annotated[P, _OrJobReference()]


class Request(Schema):
    """The body of a submission."""

    seed: Seed | None = None
    """Fixes every random draw. Without it a simulation draws a seed, and reports it."""

    def given_seed(self) -> int | None:
        """The seed that the client chose, wherever in the request it stands."""
        return self.seed

    def simulated_values(self) -> int:
        """About how many random values the job draws (paths times steps), held to a limit."""
        return 0


class CalibrateRequest(Request):
    """Estimates parameters from data."""

    data: Data


class EvaluateRequest(Request):
    """Computes at given parameters."""

    data: Data | None = None
    """With data, the result also holds the filtered state and the log-likelihood."""


class SimulateRequest(Request):
    """Draws data, and the hidden truth behind it."""

    def calibration_defaults(self) -> dict[str, Any]:
        """The fields that a study's calibration takes from this request, unless it sets them."""
        return {}


class Position(Schema):
    """What is owed by one name."""

    name: Name
    exposure: Annotated[float, Field(ge=0, le=MAX_AMOUNT)]
    """The amount at risk, in money."""
    recovery: Share = 0.0
    """The share of the exposure that is recovered at default."""

    @property
    def loss_given_default(self) -> float:
        return self.exposure * (1 - self.recovery)


Level = Annotated[float, Field(gt=0, lt=1)]


class LossOptions(Schema):
    """The fields of a request that gives table `loss`."""

    portfolio: Annotated[list[Position], Field(min_length=1, max_length=100_000)] | None = None
    """The positions whose loss is measured."""
    levels: Annotated[list[Level], Field(min_length=1, max_length=50)] = [0.95, 0.99, 0.999]
    """Confidence levels of value at risk and expected shortfall."""
    scenarios: Annotated[int, Field(ge=100, le=5_000_000)] | None = None
    """The Monte Carlo size, where a figure is not exact: by default 100,000, or as few as 1,000
    for very many names."""

    def applied_scenarios(self, draws: float) -> int:
        """The Monte Carlo size, if each scenario takes so many random values."""
        affordable = int(_USUAL_DRAWS / max(draws, 1)) // 1000 * 1000
        return self.scenarios or min(max(affordable, _FEWEST_SCENARIOS), _USUAL_SCENARIOS)

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        seen = set()
        for position in self.portfolio or ():
            if position.name in seen:
                raise ValueError(f"portfolio lists {position.name!r} twice; give each name once")
            seen.add(position.name)
        return self
