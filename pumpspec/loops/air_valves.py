"""Designs the line again, open to the air, if an air valve that the spec places would let air in."""

from collections.abc import Callable

from pumpspec.results.whole import Results


def as_it_runs(design_with: Callable[[bool], Results]) -> Results:
    """Return the design of a full line or, if its grade line passes under a stated air valve, that of the vented line.

    Which it is depends on the pumps, so it is known only once the full line has been designed.
    """
    full = design_with(False)
    is_vented = any(results.study.draws_air_at_stated_valves for results in (full, *full.scenarios.values()))
    return design_with(True) if is_vented else full
