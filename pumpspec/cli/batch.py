"""Runs many specs, on every core, and gives each its own output names."""

import os
import re
import signal
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from itertools import chain, product
from pathlib import Path, PurePath
from typing import TypeVar

from pumpspec.cli.language import worded
from pumpspec.cli.outcome import Job, Outcome, files_used, run_job
from pumpspec.cli.streams import refuse
from pumpspec.messages import msg
from pumpspec.report.files import Inputs, draft_of
from pumpspec.spec.reading.files import absolute

# Starting workers costs about as much as checking this many specs.
_CHECKS_WORTH_A_POOL = 16
# A pool on Windows can wait for no more.
_WINDOWS_WORKERS = 61

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def _from_common_folder(path: PurePath, folders: Sequence[PurePath]) -> Path:
    """Two drives have no common folder: the drive's name then serves as one."""
    for common in path.parents:
        if all(folder.is_relative_to(common) for folder in folders):
            return Path(*path.relative_to(common).parts)
    return Path(*re.findall(r"[^\\/:?]+", path.drive), *path.parts[1:])


def output_stems(files: Sequence[str]) -> list[Path]:
    """A spec's own stem; among specs of one name, its path from their common folder, or even its suffix."""
    paths = [absolute(file) for file in files]
    stems = [Path(path.stem) for path in paths]
    for with_suffix in (False, True):
        clashes = Counter(str(stem).casefold() for stem in stems)
        for position, path in enumerate(paths):
            if clashes[str(stems[position]).casefold()] > 1:
                folders = [each.parent for each in paths if each.stem.casefold() == path.stem.casefold()]
                stems[position] = _from_common_folder(path if with_suffix else path.with_suffix(""), folders)
    taken: set[str] = set()
    for position, stem in enumerate(stems):
        while str(stem).casefold() in taken:
            stem = stem.with_name(f"{stem.name}_")
        taken.add(str(stem).casefold())
        stems[position] = stem
    return stems


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def worker_count(asked: int | None, tasks: int) -> int:
    return min(asked or _cores(), tasks, _WINDOWS_WORKERS if sys.platform == "win32" else tasks)


def _start_worker(temporary_folder: str | None) -> None:
    # Only the parent heeds Ctrl-C.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tempfile.tempdir = temporary_folder


@contextmanager
def _mapped(
    work: Callable[[_Item], _Result], items: Sequence[_Item], workers: int, outputs: Sequence[Path] = ()
) -> Iterator[Iterator[_Result]]:
    """In order. `outputs` are the files that the work may be writing when it is stopped."""
    if workers == 1 or (not outputs and len(items) < _CHECKS_WORTH_A_POOL):
        yield map(work, items)
        return
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
    from multiprocessing import active_children

    # A worker that is stopped cannot remove its temporary files. A check makes none.
    scratch = tempfile.TemporaryDirectory(prefix="pumpspec-", ignore_cleanup_errors=True) if outputs else nullcontext()
    with scratch as folder:
        pool = ProcessPoolExecutor(workers, initializer=_start_worker, initargs=(folder,))
        children = []
        try:
            futures = [pool.submit(work, item) for item in items]
            children = active_children()
            yield (future.result() for future in futures)
        except BaseException as error:
            children = children or active_children()
            for child in children:
                child.terminate()
            pool.shutdown()
            for child, output in product(children, outputs):
                with suppress(OSError):
                    draft_of(output, child.pid or 0).unlink()
            if isinstance(error, BrokenProcessPool):
                refuse(msg("a worker process was killed, perhaps for lack of memory; try `--jobs 1`"))
            raise
        pool.shutdown()


def _protecting_each_other(jobs: Sequence[Job], workers: int) -> Sequence[Job]:
    """One spec's output may be another's input, so all are read before anything is replaced."""
    if len(jobs) == 1 or not any(os.path.lexists(output) for job in jobs for output in job.outputs):
        return jobs
    with _mapped(files_used, [job.file for job in jobs], workers) as used:
        inputs = Inputs(chain.from_iterable(used))
    return [job._replace(protected=tuple(filter(None, map(inputs.at, job.outputs)))) for job in jobs]


def run_jobs(jobs: Sequence[Job], asked_workers: int | None = None) -> list[Outcome]:
    workers, outputs = worker_count(asked_workers, len(jobs)), [output for job in jobs for output in job.outputs]
    with _mapped(run_job, _protecting_each_other(jobs, workers), workers, outputs) as outcomes:
        if not (outputs and sys.stderr and sys.stderr.isatty()):
            return list(outcomes)
        from rich.console import Console
        from rich.progress import track

        return list(
            track(
                outcomes,
                worded(msg("Building")),
                len(jobs),
                auto_refresh=False,
                console=Console(stderr=True),
                transient=True,
            )
        )


def exit_status(outcomes: Sequence[Outcome], strict: bool = False) -> int:
    statuses = {outcome.status for outcome in outcomes}
    return 2 if "error" in statuses else int("fail" in statuses or (strict and "warn" in statuses))
