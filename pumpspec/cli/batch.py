"""Runs many specs, on every core, and gives each its own output names."""

import os
import re
import signal
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext, suppress
from itertools import chain, product
from pathlib import Path, PurePath
from typing import TypeVar

from pumpspec import progress
from pumpspec.cli.outcome import Job, Outcome, files_used, run_job
from pumpspec.cli.progress_display import progress_paused
from pumpspec.cli.streams import refuse
from pumpspec.messages import msg
from pumpspec.report.files import Inputs, draft_of
from pumpspec.spec.reading.files import absolute

# Starting workers costs about as much as checking this many specs.
_CHECKS_WORTH_A_POOL = 16
# A pool on Windows cannot wait for more workers than this.
_MAX_WINDOWS_WORKERS = 61

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def _from_common_folder(path: PurePath, folders: Sequence[PurePath]) -> Path:
    """Return `path` from the deepest folder that holds all the `folders`.

    Folders on two drives have none in common. The drive's name then serves as the first folder of the result.
    """
    for common in path.parents:
        if all(folder.is_relative_to(common) for folder in folders):
            return Path(*path.relative_to(common).parts)
    return Path(*re.findall(r"[^\\/:?]+", path.drive), *path.parts[1:])


def output_stems(files: Sequence[str]) -> list[Path]:
    """Return a name for each spec's outputs, without their suffix. No two are alike, even ignoring letter case.

    It is the spec's own stem where that is enough. Specs of one name keep their path from their common folder, then
    their suffix too, and as a last resort get underscores.
    """
    paths = [absolute(file) for file in files]
    stems = [Path(path.stem) for path in paths]
    for with_suffix in (False, True):
        uses = Counter(str(stem).casefold() for stem in stems)
        for position, path in enumerate(paths):
            if uses[str(stems[position]).casefold()] > 1:
                folders = [other.parent for other in paths if other.stem.casefold() == path.stem.casefold()]
                stems[position] = _from_common_folder(path if with_suffix else path.with_suffix(""), folders)
    taken: set[str] = set()
    for position, stem in enumerate(stems):
        while str(stem).casefold() in taken:
            stem = stem.with_name(f"{stem.name}_")
        taken.add(str(stem).casefold())
        stems[position] = stem
    return stems


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def worker_count(requested: int | None, tasks: int) -> int:
    """Return how many processes to use: as many as requested, or one per core, but no more than there are tasks."""
    count = min(requested or _usable_cores(), tasks)
    return min(count, _MAX_WINDOWS_WORKERS) if sys.platform == "win32" else count


def _start_worker(temporary_folder: str | None) -> None:
    # Only the parent handles Ctrl-C, and it then stops the workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tempfile.tempdir = temporary_folder


def _remove_drafts(process_ids: Iterable[int], outputs: Sequence[Path]) -> None:
    """Delete the half-written files that these stopped workers may have left beside the outputs."""
    for process_id, output in product(process_ids, outputs):
        with suppress(OSError):
            draft_of(output, process_id).unlink()


def _run_in_pool(
    work: Callable[[_Item], _Result], items: Sequence[_Item], step_name: str, workers: int, outputs: Sequence[Path]
) -> list[_Result]:
    """Do as `_run_all` does, in worker processes. An error or Ctrl-C stops them at once and cleans up after them."""
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
    from multiprocessing import active_children

    # A worker that is stopped cannot remove its temporary files. A check makes none.
    scratch = tempfile.TemporaryDirectory(prefix="pumpspec-", ignore_cleanup_errors=True) if outputs else nullcontext()
    with scratch as temporary_folder:
        pool = ProcessPoolExecutor(workers, initializer=_start_worker, initargs=(temporary_folder,))
        children = []
        try:
            # The workers start with the first tasks.
            with progress_paused():
                futures = [pool.submit(work, item) for item in items]
            children = active_children()
            results = [future.result() for future in progress.counted(futures, step_name)]
        except BaseException as error:
            children = children or active_children()
            for child in children:
                child.terminate()
            pool.shutdown()
            _remove_drafts([child.pid for child in children if child.pid], outputs)
            if isinstance(error, BrokenProcessPool):
                refuse(msg("a worker process was killed, perhaps for lack of memory; try `--jobs 1`"))
            raise
        pool.shutdown()
    return results


def _run_all(
    work: Callable[[_Item], _Result], items: Sequence[_Item], step_name: str, workers: int, outputs: Sequence[Path] = ()
) -> list[_Result]:
    """Return the result of `work` on each item, in order, using a pool where that pays.

    `step_name` is shown as the progress. `outputs` are the files that the work may be writing when it is stopped.
    """
    if workers == 1 or (not outputs and len(items) < _CHECKS_WORTH_A_POOL):
        return [work(item) for item in progress.counted(items, step_name)]
    return _run_in_pool(work, items, step_name, workers, outputs)


def _with_protected_inputs(jobs: Sequence[Job], workers: int) -> Sequence[Job]:
    """Return the jobs, each knowing which of its outputs would replace a file that some spec reads.

    One spec's output may be another's input, so every spec is read before any existing file is replaced.
    """
    if len(jobs) == 1 or not any(os.path.lexists(output) for job in jobs for output in job.outputs):
        return jobs
    used_by_spec = _run_all(files_used, [job.file for job in jobs], msg("reading the specs"), workers)
    inputs = Inputs(chain.from_iterable(used_by_spec))
    return [job._replace(protected=tuple(filter(None, map(inputs.at, job.outputs)))) for job in jobs]


def run_jobs(jobs: Sequence[Job], requested_workers: int | None = None) -> list[Outcome]:
    """Run every job, carrying on past a bad spec, and return the outcomes in the order of the jobs."""
    workers = worker_count(requested_workers, len(jobs))
    outputs = [output for job in jobs for output in job.outputs]
    step_name = msg("building") if outputs else msg("checking")
    return _run_all(run_job, _with_protected_inputs(jobs, workers), step_name, workers, outputs)


def exit_status(outcomes: Sequence[Outcome], strict: bool = False) -> int:
    """Return 2 if any spec is unusable, 1 if any design fails or, when `strict`, has a warning, and otherwise 0."""
    statuses = {outcome.status for outcome in outcomes}
    if "error" in statuses:
        return 2
    if "fail" in statuses or (strict and "warn" in statuses):
        return 1
    return 0
