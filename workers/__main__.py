"""A worker: `python -m workers`, which `latent-credit worker` and `latent-credit serve` start."""

import argparse
import gc
import sys

from service.schemas.logs import configure_logging
from service.schemas.settings import Settings
from workers.execution import warm_up
from workers.keeper import keep


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m workers", description=__doc__)
    parser.add_argument("--processes", type=int, default=1, help="how many in each lane")
    parser.add_argument("--compile", action="store_true", help="only compile the engines")
    arguments = parser.parse_args()
    settings = Settings()
    configure_logging(settings.log_level)
    warm_up()
    if arguments.compile:
        return 0
    # The collector would write to every object, and so unshare the pages of the forked processes.
    gc.freeze()
    return keep(settings, arguments.processes)


if __name__ == "__main__":
    sys.exit(main())
