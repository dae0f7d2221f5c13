"""The operations that every model has. `workers.jobs.operations` says how each is run."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from service.models.model import Contract, Model, Reader
from service.models.operations.backtest import backtest_contract
from service.models.operations.batch import batch_contract, plan_batch
from service.models.operations.inheritance import inherit_for_evaluation, inherit_for_simulation
from service.models.operations.last_fits import inherit_for_batch
from service.models.operations.origins import plan_backtest
from service.models.operations.outcomes import read_outcomes
from service.models.operations.study import plan_study, study_contract
from service.runtime.settings import Settings
from service.schemas.locations import Location
from service.schemas.notices import Notice
from service.store.pieces import Plan


@dataclass(frozen=True)
class Operation:
    """The route `/v1/{model}/{name}` of every model."""

    name: str
    title: str
    contract: Callable[[Model], Contract]
    # Where in the body the data can stand, with the usual place first.
    data_paths: tuple[Location, ...] = ()
    needs_data: bool = False
    # Where in the body the object that may hold `parameters` stands.
    holder_path: Location = ()
    # Fills in that object from the result that its `parameters` name, and gives warnings.
    inherit: Callable[[Model, dict[str, Any], Any], list[Notice]] | None = None
    # As `Model.readers`, for the operation's own fields.
    readers: Mapping[str, Reader] = field(default_factory=dict)
    # A request without a seed gets a random one if its data is simulated, and 0 if not.
    simulated: bool = False
    # Lists the fits, which then run in the queue of pieces. Without it, the job is a single one.
    plan: Callable[[Model, Any, Any, Mapping[str, Any], Settings], Plan] | None = None

    @property
    def data_path(self) -> Location:
        """The usual place of the data; empty if the operation takes none."""
        return self.data_paths[0] if self.data_paths else ()


_ENTRIES = (
    Operation("calibrate", "Calibration", lambda m: m.calibrate, (("data",),), needs_data=True),
    Operation(
        "evaluate", "Evaluation", lambda m: m.evaluate, (("data",),), inherit=inherit_for_evaluation
    ),
    Operation(
        "simulate",
        "Simulation",
        lambda m: m.simulate,
        inherit=inherit_for_simulation,
        simulated=True,
    ),
    Operation(
        "batch",
        "Batch",
        batch_contract,
        (("calibrate", "data"), ("evaluate", "data")),
        needs_data=True,
        holder_path=("evaluate",),
        inherit=inherit_for_batch,
        plan=plan_batch,
    ),
    Operation(
        "study",
        "Recovery study",
        study_contract,
        holder_path=("simulate",),
        inherit=inherit_for_simulation,
        simulated=True,
        plan=plan_study,
    ),
    Operation(
        "backtest",
        "Backtest",
        backtest_contract,
        (("calibrate", "data"),),
        needs_data=True,
        readers={"outcomes": read_outcomes},
        plan=plan_backtest,
    ),
)

OPERATIONS = {operation.name: operation for operation in _ENTRIES}
