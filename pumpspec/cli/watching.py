"""Reruns a command when a spec, or any file that it uses, changes."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeAlias

import watchfiles

from pumpspec.cli.outcome import Outcome
from pumpspec.cli.progress_display import showing_progress
from pumpspec.cli.streams import complain
from pumpspec.messages import msg
from pumpspec.spec.discovery import find_specs

# The files are compared this often even if the system reports no change.
_RECHECK_MS = 1000

# Each file's time of modification and size, or None if the file is missing.
_FileStates: TypeAlias = dict[str, tuple[int, int] | None]


def _file_states(paths: Sequence[Path], used: set[str]) -> _FileStates:
    """Return the state of the specs under `paths` and of the `used` files. Creating a missing one is a change too."""
    states: _FileStates = {}
    for file in {*find_specs(paths), *used}:
        try:
            status = Path(file).stat()
            states[file] = status.st_mtime_ns, status.st_size
        except (OSError, ValueError):
            states[file] = None
    return states


def _wait_for_change(paths: Sequence[Path], used: set[str], known: _FileStates) -> None:
    """Return when the files differ from `known`. Folders are watched, since editors save by replacing the file."""
    parents = {Path(file).absolute().parent for file in (*known, *map(str, paths))}
    folders = [folder for folder in parents if folder.is_dir()] or [Path.cwd()]
    for _ in watchfiles.watch(*folders, recursive=False, yield_on_timeout=True, rust_timeout=_RECHECK_MS):
        if _file_states(paths, used) != known:
            return


def watch(paths: Sequence[Path], run: Callable[[], Sequence[Outcome]]) -> None:
    """Call `run` now and after every change, until the user interrupts."""
    used: set[str] = set()
    while True:
        # The states are taken before the run, so that a save during a long build is not missed.
        before = _file_states(paths, used)
        with showing_progress():
            used = {file for outcome in run() for file in outcome.used}
        after = _file_states(paths, used)
        # A spec that appeared during the run, and was not read by it, is left out so that it counts as a change.
        known = {file: before.get(file, state) for file, state in after.items() if file in before or file in used}
        complain(msg("Watching for changes; Ctrl-C stops."))
        _wait_for_change(paths, used, known)
