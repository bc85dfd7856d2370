"""Makes a whole design for each priced size of the main, and keeps the one that costs least."""

from collections.abc import Callable
from dataclasses import replace

from pumpspec import progress
from pumpspec.data.series import Size
from pumpspec.messages import msg
from pumpspec.results.whole import Results
from pumpspec.spec.diagnostics import SpecError
from pumpspec.spec.models.root import Spec
from pumpspec.stages.economics.least_cost import Contender, least_cost
from pumpspec.stages.losses.sizing import priced_sizes


def _contender(design: Results) -> Contender:
    failures = {name: check.finding for name, check in design.checks.items() if check.status == "fail"}
    return Contender(design.study, design.energy, design.costs, failures)


def cheapest_design(spec: Spec, design_with: Callable[[Size | None], Results]) -> Results:
    """Return the design with the main of least life-cycle cost or, if the spec prices no sizes, its only design.

    A size that cannot be solved is reported as such. If none can, the first one's error is raised.
    """
    sizes = priced_sizes(spec)
    if not sizes:
        return design_with(None)
    designs, errors = {}, []
    for size in progress.counted(sizes, msg("pricing the sizes")):
        try:
            designs[size] = design_with(size)
        except SpecError as error:
            errors.append(error)
    if not designs:
        raise errors[0]
    best, sizing = least_cost(spec, {size: _contender(designs[size]) if size in designs else None for size in sizes})
    return replace(designs[best], sizing=sizing)
