"""Starts the command, as `pumpspec` or as `python -m pumpspec`."""

import gc
import io
import os
import sys

_ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000


def main() -> None:
    # The arrays are tiny, and specs run in parallel already: BLAS threads would only cost their start-up.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make no garbage, and searching them for it takes a fifth of a `check`.
    gc.disable()
    from pumpspec.cli.main import app

    gc.freeze()
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    gc.enable()
    # A redirected stream on Windows, or any under the C locale, could not otherwise carry η or m³.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    app(prog_name="pumpspec")


if __name__ == "__main__":
    main()
