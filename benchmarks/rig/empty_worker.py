"""A worker on which `structural.simulate` does nothing: the empty job of `service`."""

import sys

from service.schemas.results import Summary
from workers.__main__ import main
from workers.handlers import structural
from workers.handlers.common.outcome import Outcome

if __name__ == "__main__":
    structural.simulate = lambda request, context: Outcome(parameters=None, summary=Summary())
    sys.exit(main())
