"""The operations that every model has. `workers.jobs.operations` says how each is run."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from service.models.model import Contract, Model
from service.models.operations.batch import batch_contract, plan_batch
from service.models.operations.study import plan_study, study_contract
from service.runtime.settings import Settings
from service.store.pieces import Plan


@dataclass(frozen=True)
class Operation:
    """The route `/v1/{model}/{name}` of every model."""

    name: str
    title: str
    contract: Callable[[Model], Contract]
    # Where in the body the data stands; empty if the operation takes none.
    data_path: tuple[str, ...] = ()
    needs_data: bool = False
    # Where in the body the object that may hold `parameters` stands.
    holder_path: tuple[str, ...] = ()
    # A request without a seed gets a random one if its data is simulated, and 0 if not.
    simulated: bool = False
    # Lists the fits, which then run in the queue of pieces. Without it, the job is a single one.
    plan: Callable[[Model, Any, Any, Settings], Plan] | None = None


_ENTRIES = (
    Operation("calibrate", "Calibration", lambda m: m.calibrate, ("data",), needs_data=True),
    Operation("evaluate", "Evaluation", lambda m: m.evaluate, ("data",)),
    Operation("simulate", "Simulation", lambda m: m.simulate, simulated=True),
    Operation(
        "batch",
        "Batch of calibrations",
        batch_contract,
        ("calibrate", "data"),
        needs_data=True,
        plan=plan_batch,
    ),
    Operation(
        "study",
        "Recovery study",
        study_contract,
        holder_path=("simulate",),
        simulated=True,
        plan=plan_study,
    ),
)

OPERATIONS = {operation.name: operation for operation in _ENTRIES}
