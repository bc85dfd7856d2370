"""Starts the command line, as `pumpspec` or as `python -m pumpspec`."""

import gc
import io
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

_ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000
_STATUS_UNUSABLE = 2
_STATUS_INTERRUPTED = 130


@contextmanager
def _utf8_streams() -> Iterator[None]:
    """Make standard output and standard error UTF-8, and flush them after the block."""
    streams = [stream for stream in (sys.stdout, sys.stderr) if isinstance(stream, io.TextIOWrapper)]
    # A redirected stream on Windows, or any under the C locale, could not otherwise carry η or m³.
    for stream in streams:
        stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        yield
    finally:
        for stream in streams:
            try:
                stream.flush()
            except OSError:
                # Python would try again as it exits, print a traceback and change the exit status.
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def _exiting_on_ctrl_c() -> Iterator[None]:
    """Exit with status 130, and no traceback, if Ctrl-C stops the block."""
    interrupted = False

    def interrupt(*_: object) -> None:
        nonlocal interrupted
        interrupted = True
        raise KeyboardInterrupt

    previous_handler = signal.getsignal(signal.SIGINT)
    # A shell starts a background job with Ctrl-C ignored, and it must stay so.
    if previous_handler is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    except BaseException:
        # A library that is interrupted may turn the KeyboardInterrupt into an error of its own.
        if interrupted:
            sys.exit(_STATUS_INTERRUPTED)
        raise
    finally:
        signal.signal(signal.SIGINT, previous_handler)


def _import_app() -> Callable[..., object]:
    """Import the commands and their libraries, which is most of the time that a `check` takes."""
    # The arrays are tiny, and specs run in parallel already: BLAS threads would only cost their start-up.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # pydantic would read the metadata of every installed package, in search of plugins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    # What the imports create lives to the end, and searching it for garbage would take a fifth of a `check`.
    # So the collector is off while they run, and `freeze` keeps their objects out of every later search.
    gc.disable()
    from pumpspec.cli.main import app

    gc.freeze()
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    gc.enable()
    return app


def _report_system_error(error: OSError) -> None:
    """Print an error that no command has handled, such as a full disk while the help is printed."""
    from pumpspec.cli.language import language_from_arguments, worded
    from pumpspec.messages import Foreign, msg

    with suppress(OSError), language_from_arguments(sys.argv[1:]):
        print(worded(msg("error: {reason}", reason=Foreign(error))), file=sys.stderr)


def main() -> None:
    """Run the command that `sys.argv` names, and exit with its status."""
    launched = time.monotonic()
    with _utf8_streams():
        try:
            with _exiting_on_ctrl_c():
                app = _import_app()
                # The commands get `launched` as their context's `obj`, to know when to show their progress.
                app(prog_name="pumpspec", obj=launched)
        except OSError as error:
            _report_system_error(error)
            sys.exit(_STATUS_UNUSABLE)


if __name__ == "__main__":
    main()
