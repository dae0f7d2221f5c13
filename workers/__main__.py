"""A worker: `python -m workers`, which `latent-credit worker` and `latent-credit serve` start."""

import argparse
import sys
from contextlib import ExitStack

from service.runtime.startup import loading


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m workers", description=__doc__)
    parser.add_argument("--processes", type=int, default=1, help="how many in each lane")
    parser.add_argument("--compile", action="store_true", help="only compile the engines")
    arguments = parser.parse_args()
    if arguments.compile:
        from workers.runtime.compilation import compile_engines

        compile_engines()
        return 0
    with ExitStack() as stack:
        with loading():
            from service.runtime.logs import configure_logging
            from service.runtime.settings import Settings
            from workers.runtime.compilation import somewhere_to_compile

            settings = Settings()
            configure_logging(settings.log_level)
            stack.enter_context(somewhere_to_compile())

            from workers.handlers.registry import warm_up
            from workers.runtime.keeper import keep

            warm_up()
        return keep(settings, arguments.processes)


if __name__ == "__main__":
    sys.exit(main())
