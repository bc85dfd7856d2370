"""Starts the command, as `pumpspec` or as `python -m pumpspec`."""

import atexit
import gc
import io
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from pumpspec.cli import idle_imports

_ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000
_INTERRUPTED = 130


@contextmanager
def _on_ctrl_c(handler: Callable[..., None]) -> Iterator[None]:
    before = signal.getsignal(signal.SIGINT)
    # A job in the background is started with it ignored.
    if before is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _imported() -> Callable[..., object]:
    # The arrays are tiny, and specs run in parallel already: BLAS threads would only cost their start-up.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # pydantic would read the metadata of every installed package, in search of plugins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    # Imports make no garbage, and searching them for it takes a fifth of a `check`.
    gc.disable()
    idle_imports.defer()
    from pumpspec.cli.main import app

    gc.freeze()
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    gc.enable()
    return app


def _run(app: Callable[..., object]) -> None:
    interrupted = False

    def interrupt(*_: object) -> None:
        nonlocal interrupted
        interrupted = True
        raise KeyboardInterrupt

    try:
        with _on_ctrl_c(interrupt):
            app(prog_name="pumpspec")
    except BaseException as error:
        # A library that is interrupted may turn that into an error of its own.
        if interrupted:
            sys.exit(_INTERRUPTED)
        if not isinstance(error, OSError):
            raise
        from pumpspec.cli.language import asked_in, worded
        from pumpspec.messages import Foreign, msg

        with suppress(OSError), asked_in(sys.argv[1:]):
            print(worded(msg("error: {reason}", reason=Foreign(error))), file=sys.stderr)
        sys.exit(2)


def main() -> None:
    # Nothing is yet to be cleaned up.
    with _on_ctrl_c(lambda *_: os._exit(_INTERRUPTED)):
        app = _imported()
    streams = [stream for stream in (sys.stdout, sys.stderr) if isinstance(stream, io.TextIOWrapper)]
    # A redirected stream on Windows, or any under the C locale, could not otherwise carry η or m³.
    for stream in streams:
        stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        _run(app)
    finally:
        for stream in streams:
            try:
                stream.flush()
            except OSError:
                # Python would try again as it exits, print a traceback and change the status.
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def as_process() -> None:
    """Runs `main`, and ends the process without freeing its objects one by one, which is a twentieth of a build."""
    status: object = None

    # Registered first, it runs last: after the threads have ended and the libraries have cleaned up.
    @atexit.register
    def end() -> None:
        if isinstance(status, int):
            os._exit(status)

    try:
        main()
    except SystemExit as ending:
        status = ending.code
        raise


if __name__ == "__main__":
    as_process()
