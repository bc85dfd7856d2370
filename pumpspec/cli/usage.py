"""Adapts Typer's commands: their help and usage errors are in the user's language, and they show their progress."""

import io
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from pumpspec.cli.language import language, language_from_arguments, worded
from pumpspec.cli.progress_display import showing_progress
from pumpspec.cli.streams import complain
from pumpspec.messages import Foreign
from pumpspec.report.words.messages import table

# This is Click's UsageError. A later Typer has its own copy of Click, and gives the class no public name.
_UsageError: Any = typer.BadParameter.__base__


def _translate_headings(text: str) -> str:
    """Translate the fixed words of a help page, such as `Usage:` and `PATH`, wherever they stand in the text."""
    headings = table(language(), "headings")
    any_heading = "|".join(map(re.escape, headings))
    return re.sub(rf"(?<!\w)(?:{any_heading})(?!\w)", lambda match: headings[match[0]], text)


def _translate_lines(text: str) -> str:
    return "\n".join(worded(Foreign(line)) for line in text.split("\n"))


def _tidy_list_arguments(text: str) -> str:
    """Remove the second ellipsis and the Python type that Typer adds to the name of a list, keeping the columns."""
    text = text.replace("...}...", "}...")
    return re.sub(r" <list\[\w+\]>", lambda match: " " * len(match[0]), text)


def _help_page(command: Any, context: Any, format_help: Callable[[Any], str]) -> str:
    """Return the command's help in the user's language. `format_help` is Typer's own method, which lays it out."""
    if language() == "en":
        return _tidy_list_arguments(format_help(context))
    subcommands = getattr(command, "commands", {}).values()
    # These are translated before the layout, which measures them to set its columns.
    for entry in (command, *command.get_params(context), *subcommands):
        if entry.help:
            entry.help = _translate_lines(entry.help)
        if getattr(entry, "metavar", None):
            entry.metavar = _translate_headings(entry.metavar)
    return _translate_headings(_tidy_list_arguments(format_help(context)))


@contextmanager
def _translating_usage_errors() -> Iterator[None]:
    try:
        yield
    except _UsageError as error:
        # Some versions of Typer validate with Pydantic, and leave its prefix on the message.
        error.message = error.message.removeprefix("Value error, ")
        if language() == "en":
            raise
        english = io.StringIO()
        error.show(english)
        complain(_translate_headings(_translate_lines(english.getvalue().rstrip())).replace("\n\t", " "))
        raise typer.Exit(error.exit_code) from None


class Command(TyperCommand):
    """A command that has translated help, and shows its progress while it runs."""

    def get_help(self, ctx: Any) -> str:
        return _help_page(self, ctx, super().get_help)

    def invoke(self, ctx: Any) -> Any:
        with showing_progress(launched=ctx.obj):
            return super().invoke(ctx)


class Group(TyperGroup):
    """A group of commands that applies `--language` to everything that it prints."""

    def get_help(self, ctx: Any) -> str:
        return _help_page(self, ctx, super().get_help)

    def main(self, args: Sequence[str] | None = None, *positional: Any, **named: Any) -> Any:
        with language_from_arguments(sys.argv[1:] if args is None else args):
            return super().main(args, *positional, **named)

    def make_context(self, *positional: Any, **named: Any) -> Any:
        with _translating_usage_errors():
            return super().make_context(*positional, **named)

    def invoke(self, ctx: Any) -> Any:
        with _translating_usage_errors():
            return super().invoke(ctx)
