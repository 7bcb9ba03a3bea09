"""The `lsss` command: a module for each subcommand, and what they share.
It may import every folder of the core but `plugin`."""

import gc
import os

# The commands that are no plugin's, in the order of `--help`. Each has a module of its name.
OWN = (
    "solve",
    "preprocess",
    "convert",
    "info",
    "rank",
    "verify",
    "restore",
    "apply",
    "wrapper",
    "plugins",
)


def main() -> None:
    # A pool of BLAS threads takes time to start and then spins; our kernels have their own.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The data are arrays and acyclic values, so the cycle collector would only cost time.
    gc.disable()
    from lsss_bridge.cli.app import run

    run()
