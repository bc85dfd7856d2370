"""Times whole processes in pairs, run in turn, and prints each ratio of medians against its limit."""

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks import selections, workloads

# Short runs are the noisiest, so they get more rounds.
_LEAST_ROUNDS, _LEAST_SECONDS = 5, 40
# That sample scatters by about a tenth, so a ratio as near as that to its limit, on either side, is timed for longer.
_NEAR_LIMIT, _FURTHER_SECONDS = 0.1, 160
_MEMORY_LIMIT = 400
_IMPORTS = "import scipy.optimize, scipy.interpolate, ruamel.yaml; from pydantic import BaseModel"
_BIN = Path(sys.executable).parent

Command = Sequence[str | Path]
Round = tuple[tuple[float, float], tuple[float, float]]


class Pair(NamedTuple):
    """Two commands. The time of `ours` may be at most `limit` times that of the `reference`."""

    name: str
    ours: Command
    reference: Command
    limit: float


def measure(command: Command) -> tuple[float, float]:
    """Run a command. Return its seconds on the clock and its peak memory in MB, which Windows reports as 0."""
    start, memory = time.perf_counter(), 0.0
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    if hasattr(os, "wait4"):
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        memory = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1024)
    # Status 1 is a design that fails a check, which takes as long as one that holds.
    if process.wait() not in (0, 1):
        raise SystemExit(f"{command} ended with {process.returncode}")
    return time.perf_counter() - start, memory


def timed_rounds(pair: Pair, seconds: float) -> list[Round]:
    rounds: list[Round] = []
    end = time.perf_counter() + seconds
    while len(rounds) < _LEAST_ROUNDS or time.perf_counter() < end:
        rounds.append((measure(pair.ours), measure(pair.reference)))
    return rounds


def median_seconds(rounds: list[Round]) -> tuple[float, float]:
    ours, reference = (statistics.median(each[side][0] for each in rounds) for side in (0, 1))
    return ours, reference


def sample(pair: Pair) -> list[Round]:
    # These two runs only warm the caches.
    measure(pair.ours)
    measure(pair.reference)
    rounds = timed_rounds(pair, _LEAST_SECONDS)
    ours, reference = median_seconds(rounds)
    if abs(ours / reference / pair.limit - 1) < _NEAR_LIMIT:
        rounds += timed_rounds(pair, _FURTHER_SECONDS)
    return rounds


def pairs(folder: Path) -> list[Pair]:
    def pumpspec(*arguments: str | Path) -> Command:
        return [_BIN / "pumpspec", *arguments]

    def check(path: Path) -> Command:
        return pumpspec("check", path)

    station, network = workloads.STATION, folder / "station.inp"
    subprocess.run(pumpspec("export", station, "--to", "epanet", "-o", network), check=True, capture_output=True)
    measure(pumpspec("build", station, "--format", "html", "-o", folder))
    weasyprint: Command = [_BIN / "weasyprint", "--quiet", folder / f"{station.stem}.html", folder / "reference.pdf"]
    large_catalog, plain = check(workloads.with_catalog(folder, 10_000)), check(workloads.with_pipes(folder, 1))
    imports, field = [sys.executable, "-c", _IMPORTS], check(workloads.with_outlets(folder, 10))
    wntr: Command = [sys.executable, "-m", "benchmarks.wntr_station", network]
    build = pumpspec("build", station, "-o", folder, "--engine")

    def against_its_named_pump(name: str, spec: Path) -> Pair:
        return Pair(
            f"`generic` for {name} / its pump named", check(spec), check(selections.with_its_pump_named(spec)), 3
        )

    return [
        Pair("`check` of a 2+1 station / importing its libraries", check(station), imports, 1.5),
        Pair("the same, sizing its vessel / those imports", check(workloads.with_sized_vessel(folder)), imports, 4),
        Pair("`check` / a WNTR script", check(station), wntr, 0.5),
        Pair("`build` / `weasyprint` on our HTML", [*build, "weasyprint"], weasyprint, 1.2),
        Pair("`build` with PlutoPrint / `check`", [*build, "plutoprint"], check(station), 3.5),
        Pair("`check` of 100 stations / of one", check(workloads.many_stations(folder, 100)), check(station), 10),
        Pair("selection among 10,000 curves / a plain `check`", large_catalog, plain, 2),
        Pair("10,000 near the duty / a plain `check`", check(workloads.with_catalog(folder, 10_000, "near")), plain, 2),
        Pair(
            "3,000 that fail NPSH / a plain `check`", check(workloads.with_catalog(folder, 3000, "cavitate")), plain, 2
        ),
        Pair("10,000 curves / 1,000", large_catalog, check(workloads.with_catalog(folder, 1000)), 10),
        against_its_named_pump("five tanks and three trimmed pumps", selections.five_tanks(folder)),
        against_its_named_pump("20 outlets on a drive, with a load", selections.outlets_on_a_drive(folder)),
        against_its_named_pump("200 outlets", selections.field_of_outlets(folder)),
        Pair("200 outlets / a plain `check`", field, plain, 2),
        Pair("2,000 outlets / 200", check(workloads.with_outlets(folder, 100)), field, 10),
        Pair("a profile of 5,000 points / a plain `check`", check(workloads.with_profile(folder, 5000)), plain, 2),
        Pair("a blank line of 40 KB / a plain `check`", check(workloads.with_blank_line(folder)), plain, 1.5),
        Pair("400 pipes / 40", check(workloads.with_pipes(folder, 400)), check(workloads.with_pipes(folder, 40)), 10),
        Pair("480 cases / 48", check(workloads.with_cases(folder, 29)), check(workloads.with_cases(folder, 2)), 10),
    ]


def main() -> int:
    """Print the table, and return 1 if a limit is missed.

    Arguments keep only the pairs whose name holds one of them.
    """
    misses = 0
    # An installed package has its bytecode; a checkout may have been kept from writing it.
    compileall.compile_dir(Path(__file__).parent.parent / "pumpspec", quiet=1)
    print("| Pair | Seconds | Ratio | Limit | Peak MB |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for pair in pairs(Path(folder)):
            if sys.argv[1:] and not any(word in pair.name for word in sys.argv[1:]):
                continue
            rounds = sample(pair)
            ours, reference = median_seconds(rounds)
            memory = max(each[0][1] for each in rounds)
            misses += ours / reference > pair.limit or memory > _MEMORY_LIMIT
            figures = f"{ours:.2f} / {reference:.2f} | {ours / reference:.2f} | {pair.limit:g} | {memory:.0f}"
            print(f"| {pair.name} | {figures} |", flush=True)
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
