"""Keeps text from a spec or a catalogue from giving orders to a CI runner that reads the output."""

import re

# GitHub's runner obeys a line that starts with `::`, and `##[` anywhere.
_RUNNER_COMMAND = re.compile(r"^[^\S\n]*:(?=:)|##(?=\[)", re.MULTILINE)


def without_runner_commands(text: str) -> str:
    """Return the text with a space put into anything that the runner would take for a command."""
    return _RUNNER_COMMAND.sub(r"\g<0> ", text)
