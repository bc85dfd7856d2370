"""Shows on standard error what a command is doing, once it has run for two seconds.

The work reports its steps to `pumpspec.progress`. A thread reads them and draws the line, so that the line also appears
in the middle of one long call. Commands print only when their work is done, so their first output ends the display.
"""

import os
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TextIO

from pumpspec import progress
from pumpspec.cli.ci_commands import without_runner_commands
from pumpspec.cli.language import language
from pumpspec.messages import msg
from pumpspec.report.words.messages import translated
from pumpspec.spec.diagnostics import one_line

OFF_VARIABLE = "PUMPSPEC_NO_PROGRESS"
_QUIET_SECONDS = 2.0
# However slowly the libraries load, a command gets this long to refuse a bad spec with nothing printed before it.
_LEAST_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.2
_SECONDS_BETWEEN_LOG_LINES = 30.0
_DEFAULT_COLUMNS = 80


class ProgressLine:
    """The line that names the steps under way. It is told the time, in seconds, and keeps no clock of its own.

    On a terminal it is rewritten in place, with a carriage return and spaces only, since older Windows consoles print
    escape codes as they are. Anywhere else it is a whole line, repeated seldom.
    """

    def __init__(self, stream: TextIO, steps: Sequence[progress.Step], launched: float, now: float) -> None:
        self._stream = stream
        self._steps = steps
        self._launched = launched
        self._is_terminal = stream.isatty()
        # The language is kept in a context variable, which the drawing thread cannot see.
        self._language = language()
        self._next_time = max(launched + _QUIET_SECONDS, now + _LEAST_QUIET_SECONDS)
        self._shown = ""

    def draw(self, now: float) -> None:
        """Write the line, if it is due."""
        if now < self._next_time:
            return
        text = self._text(now)
        if not self._is_terminal:
            self._next_time = now + _SECONDS_BETWEEN_LOG_LINES
            self._write(f"{without_runner_commands(text)}\n")
            return
        # A line that reached the last column would wrap, and could not be rewritten. Its end tells the most.
        room = max(self._columns() - 1, 1)
        text = text[-room:]
        if text != self._shown:
            self._write("\r" + text.ljust(min(len(self._shown), room)))
            self._shown = text

    def wipe(self) -> None:
        """Erase the line from a terminal, and leave the cursor at its start."""
        if self._shown:
            self._write(f"\r{' ' * len(self._shown)}\r")
            self._shown = ""

    def _text(self, now: float) -> str:
        """Return a line such as `pumpspec: building 3/10: laying out the PDF (12 s)`."""
        # The list is copied, since the work changes it from another thread.
        steps = list(self._steps) or [progress.Step(msg("working"))]
        parts = ["pumpspec"]
        for step in steps:
            name = translated(step.name, self._language)
            has_several_parts = step.total is not None and step.total > 1
            parts.append(f"{name} {step.done}/{step.total}" if has_several_parts else name)
        return one_line(f"{': '.join(parts)} ({int(now - self._launched)} s)")

    def _columns(self) -> int:
        try:
            return os.get_terminal_size(self._stream.fileno()).columns or _DEFAULT_COLUMNS
        except (OSError, ValueError):
            return _DEFAULT_COLUMNS

    def _write(self, text: str) -> None:
        # A standard error that is full or closed must not stop the work.
        with suppress(OSError, ValueError):
            self._stream.write(text)
            self._stream.flush()


class _Drawer(threading.Thread):
    """A thread that draws a line until it is stopped."""

    def __init__(self, line: ProgressLine) -> None:
        super().__init__(name="progress", daemon=True)
        self.line = line
        self._stopped = threading.Event()

    def run(self) -> None:
        while not self._stopped.wait(_REDRAW_SECONDS):
            self.line.draw(time.monotonic())

    def stop(self) -> None:
        """Return once the thread can write no more."""
        self._stopped.set()
        if self.is_alive():
            self.join()


# A process has one standard error, and so at most one line on it.
_drawer: _Drawer | None = None


def _start_drawing(line: ProgressLine) -> None:
    global _drawer
    _drawer = _Drawer(line)
    _drawer.start()


def end_progress() -> None:
    """Stop and erase the line, if there is one. Whatever prints must call this first."""
    global _drawer
    if _drawer:
        _drawer.stop()
        _drawer.line.wipe()
        _drawer = None


@contextmanager
def showing_progress(launched: float | None = None) -> Iterator[None]:
    """Show the block's steps. `launched` is the `time.monotonic` from which the seconds count; by default, now."""
    end_progress()
    if os.environ.get(OFF_VARIABLE) or sys.stderr is None:
        yield
        return
    now = time.monotonic()
    with progress.recording() as steps:
        try:
            _start_drawing(ProgressLine(sys.stderr, steps, now if launched is None else launched, now))
            yield
        finally:
            end_progress()


@contextmanager
def progress_paused() -> Iterator[None]:
    """Run the block without the drawing thread. A process forked while that thread holds a lock could hang."""
    drawer = _drawer
    if drawer:
        drawer.stop()
    yield
    if drawer:
        _start_drawing(drawer.line)


def keep_progress_out_of_data() -> None:
    """End the line if standard error goes to the same file or pipe as standard output, as after `2>&1`.

    A command calls this before its work if it is going to print a document for another program, such as JSON.
    """
    with suppress(OSError, ValueError):
        if _drawer and sys.stdout and not sys.stderr.isatty():
            output, errors = os.fstat(sys.stdout.fileno()), os.fstat(sys.stderr.fileno())
            # Windows gives every pipe the number 0, so two pipes count as one there. That errs towards silence.
            if os.path.samestat(output, errors):
                end_progress()
