"""Writes to standard output and standard error. Every command prints through here."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

import typer

from pumpspec.cli.ci_commands import without_runner_commands
from pumpspec.cli.language import worded
from pumpspec.cli.progress_display import end_progress
from pumpspec.messages import msg, reason_of
from pumpspec.spec.diagnostics import SpecError, printable


def complain(message: str | SpecError) -> None:
    """Print an error, a warning or a note on standard error, in the user's language."""
    end_progress()
    text = message.text_in(worded) if isinstance(message, SpecError) else worded(message)
    with suppress(OSError):
        typer.echo(without_runner_commands(printable(text)), err=True)


def refuse(reason: str | SpecError) -> NoReturn:
    """Print an error and exit with status 2: the input is unusable, or an output cannot be written."""
    complain(reason if isinstance(reason, SpecError) else msg("error: {reason}", reason=reason))
    raise typer.Exit(2)


@contextmanager
def _writing_to_standard_output() -> Iterator[None]:
    """Flush what the block writes, and exit with status 2 if it cannot be written."""
    end_progress()
    if sys.stdout is None:
        refuse(msg("cannot write to standard output: it is closed"))
    try:
        yield
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has closed the pipe on purpose, so no error is printed.
        raise typer.Exit(2) from None
    except OSError as error:
        refuse(msg("cannot write to standard output: {reason}", reason=reason_of(error)))


def say(text: str) -> None:
    """Print text for a person on standard output, in the user's language."""
    with _writing_to_standard_output():
        typer.echo(without_runner_commands(worded(text)))


def emit(content: bytes) -> None:
    """Write exactly these bytes to standard output, for another program to read."""
    with _writing_to_standard_output():
        sys.stdout.flush()
        # An unbuffered stream may take only a part at a time.
        while content:
            written = sys.stdout.buffer.write(content)
            content = content[written:]
