"""A worker on which `structural.simulate` does nothing: the empty job of `service`.

Nor does a calibration with the label `UNFITTED`, which so costs only what its submission does.
"""

import sys
from typing import Any

from service.schemas.results import Summary
from workers.handlers.common.outcome import Outcome

UNFITTED = "unfitted"
_NOTHING = Outcome(parameters=None, summary=Summary())


def _main() -> int:
    from workers.__main__ import main
    from workers.handlers import structural
    from workers.jobs import execution
    from workers.jobs.operations import SINGLE_JOBS

    def calibrate(model: Any, request: Any, table: Any, context: Any) -> Outcome:
        if request.label == UNFITTED:
            return _NOTHING
        return execution.calibrate(model, request, table, context)

    structural.simulate = lambda request, context: _NOTHING
    SINGLE_JOBS["calibrate"] = calibrate
    return main()


if __name__ == "__main__":
    sys.exit(_main())
