"""Remedies that change a pipe: its size, its series, its elevation or its fittings."""

import math
from collections.abc import Iterable, Iterator

from pumpspec.data.series import Series, Size, pipe_series
from pumpspec.physics.demand import diameter_for_velocity
from pumpspec.remedies.edits import SpecEdit
from pumpspec.remedies.fault import DOWN, UP, DesignFault, pipe_path
from pumpspec.stages.losses.flow import PipeFlow
from pumpspec.stages.losses.pipes import PipeRun, is_fitting

# A pipe that has no series is widened by this factor, which is about one commercial size.
_ONE_SIZE = 1.25
# Widening a pipe that loses less head than this, in m, gains nothing worth the change.
_SLIGHT_LOSS = 0.05
# A pipe of another series may have this share of the present bore, since a thicker wall takes some of it.
_LEAST_SHARE_OF_BORE = 0.85
# Up to this length, in m, a pipe is taken to lie within the station, where each pump can have its own.
_STATION_PIPE = 20


def _resized(fault: DesignFault, run: PipeRun, bore: float, wider: bool) -> Iterator[SpecEdit]:
    """Yield the edit that gives a pipe the nearest bore at or past `bore`; nothing if its series has none."""
    pipe, path = run.pipe, pipe_path(run)
    if pipe.unit_loss is not None:
        # A maker's tabled loss holds for the present bore alone.
        return
    if pipe.series is None:
        if pipe.nominal_size:
            yield fault.ask((*path, "nominal_size"))
        yield fault.set_quantity((*path, "inner_diameter"), bore, "mm", UP if wider else DOWN, places=0)
        return
    sizes = [size for size in pipe.series.sizes if (size.bore >= bore if wider else size.bore <= bore)]
    if sizes:
        yield fault.set((*path, "size"), pipe.series.label(min(sizes, key=lambda size: abs(size.bore - bore))))


def _one_size_wider(fault: DesignFault, run: PipeRun) -> Iterator[SpecEdit]:
    return _resized(fault, run, run.bore * (1.001 if run.pipe.series else _ONE_SIZE), wider=True)


def _flows(fault: DesignFault) -> dict[str, list[float]]:
    """Return the flows that each pipe carries, by its path, in the cases of the finding's scenario."""
    flows: dict[str, list[float]] = {}
    for case in fault.cases:
        for flow in (flow for lane in case.lanes for flow in lane.system.pipes if flow.flow):
            # A load row under the design flow is not held to the least velocity.
            if case.system.load_share >= 1 or fault.finding.reason != "under_min":
                flows.setdefault(flow.run.path, []).append(abs(float(flow.flow or 0)))
    return flows


def _bores_for_velocity(fault: DesignFault) -> Iterator[tuple[PipeRun, float]]:
    """Yield each pipe of the finding, with the bore in which its greatest flow has the recommended velocity."""
    flows = _flows(fault)
    for run in fault.runs:
        if run.path in flows:
            velocity = fault.spec.criteria.velocity(run.side).recommended
            yield run, diameter_for_velocity(max(flows[run.path]), velocity)


def wider_pipe(fault: DesignFault) -> Iterator[SpecEdit]:
    for run, bore in _bores_for_velocity(fault):
        yield from _resized(fault, run, bore, wider=True)


def pipes_side_by_side(fault: DesignFault) -> Iterator[SpecEdit]:
    """Share the flow among several pipes, where the series has no size that is wide enough."""
    for run, bore in _bores_for_velocity(fault):
        if run.pipe.series and all(size.bore < bore for size in run.pipe.series.sizes):
            yield fault.set((*pipe_path(run), "count"), math.ceil(run.pipe.count * (bore / run.bore) ** 2))


def narrower_pipe(fault: DesignFault) -> Iterator[SpecEdit]:
    flows, velocity = _flows(fault), fault.spec.criteria.discharge_velocity.min
    for run in fault.runs:
        if run.path in flows:
            yield from _resized(fault, run, diameter_for_velocity(min(flows[run.path]), velocity), wider=False)


def _pipe_flows(fault: DesignFault) -> Iterable[PipeFlow]:
    """Return the flow in each pipe in the finding's case or, if it has no operating point, at the design flow."""
    case = fault.finding.case or fault.study.base
    point = case.busiest_lane.system if case.busiest_lane else case.system.design
    return point.pipes if point else ()


def _widen_the_lossiest(fault: DesignFault, flows: Iterable[PipeFlow]) -> Iterator[SpecEdit]:
    for flow in sorted(flows, key=lambda flow: -(flow.loss or 0)):
        if (flow.loss or 0) > _SLIGHT_LOSS and (edits := list(_one_size_wider(fault, flow.run))):
            yield from edits
            return


def less_loss(fault: DesignFault) -> Iterator[SpecEdit]:
    """Widen the pipe that loses most, of those on the way to the end that is short or else of them all."""
    end = next((line.path for line in fault.study.pipework.ends if line.key == fault.finding.subject), None)

    def is_on_the_way(run: PipeRun) -> bool:
        return end is None or run.side == "suction" or end[: len(run.line)] == run.line

    return _widen_the_lossiest(fault, (flow for flow in _pipe_flows(fault) if is_on_the_way(flow.run)))


def less_suction_loss(fault: DesignFault) -> Iterator[SpecEdit]:
    return _widen_the_lossiest(fault, (flow for flow in _pipe_flows(fault) if flow.run.side == "suction"))


def _last_pipes(fault: DesignFault) -> list[PipeRun]:
    """Return the last pipe of each line that the finding is about."""
    keys = {fault.finding.subject, *fault.finding.also}
    return [line.runs[-1] for line in fault.study.pipework.ends if line.key in keys and line.runs]


def wider_lateral(fault: DesignFault) -> Iterator[SpecEdit]:
    for run in _last_pipes(fault):
        yield from _one_size_wider(fault, run)


def _stronger_sizes(run: PipeRun, rating: float) -> Iterator[tuple[float, Series, Size]]:
    """Yield the size nearest to a pipe's bore in each series of its material that is rated for so much, when cold."""
    assert run.pipe.series
    for series in pipe_series():
        size = min(series.sizes, key=lambda size: abs(size.bore - run.bore))
        own_rating = size.rating or series.rating or 0
        is_alike = _LEAST_SHARE_OF_BORE <= size.bore / run.bore <= _ONE_SIZE
        if series.material is run.pipe.series.material and is_alike and own_rating >= rating:
            yield own_rating, series, size


def stronger_pipe(fault: DesignFault) -> Iterator[SpecEdit]:
    """Take the weakest built-in series of the same material that holds the pressure."""
    value, limit = fault.finding.value, fault.finding.limit
    for run in fault.runs:
        if not (run.pipe.series and run.cold_rating and value and limit) or run.pipe.present("pressure_rating", "wall"):
            continue
        # The limit already allows for the liquid's temperature, and for the factor on a surge.
        choices = _stronger_sizes(run, run.cold_rating * value / limit)
        if choice := min(choices, key=lambda each: (each[0], abs(each[2].bore - run.bore)), default=None):
            _, series, size = choice
            yield fault.set((*pipe_path(run), "series"), series.key)
            yield fault.set((*pipe_path(run), "size"), series.label(size))


def rated_pipe(fault: DesignFault) -> Iterator[SpecEdit]:
    """Ask for the rating of a stronger pipe, where no built-in series would do."""
    if not any(stronger_pipe(fault)):
        yield from (fault.ask((*pipe_path(run), "pressure_rating")) for run in fault.runs)


def lower_crest(fault: DesignFault) -> Iterator[SpecEdit]:
    """Lower a high point that is the stated end of a pipe. A surveyed one is the ground's, and stays."""
    elevation = fault.finding.details["elevation"]
    highest = elevation - fault.excess if fault.finding.check == "filling" else fault.finding.details["head"]
    for run in fault.study.pipework.pipes:
        if run.pipe.end_elevation is not None and math.isclose(run.pipe.end_elevation, elevation, abs_tol=1e-9):
            yield fault.set_quantity((*pipe_path(run), "end_elevation"), highest - 1e-3, "m", DOWN)


def with_fitting(fault: DesignFault, run: PipeRun, name: str) -> SpecEdit:
    """Return the edit that adds a built-in fitting to a pipe."""
    path = (*pipe_path(run), "fittings")
    return fault.set((*path, len(run.pipe.fittings)), name) if run.pipe.fittings else fault.set(path, [name])


def add_exit(fault: DesignFault) -> Iterator[SpecEdit]:
    return (with_fitting(fault, run, "exit") for run in fault.runs)


def branch_check_valve(fault: DesignFault) -> Iterator[SpecEdit]:
    return (with_fitting(fault, run, "check_valve") for run in _last_pipes(fault))


def add_foot_valve(fault: DesignFault) -> Iterator[SpecEdit]:
    return (with_fitting(fault, run, "foot_valve") for run in fault.runs)


def add_check_valve(fault: DesignFault) -> Iterator[SpecEdit]:
    """Add the check valve. Pumps in parallel need one each, so a short shared pipe becomes each pump's own."""
    for run in fault.runs:
        is_shared = fault.finding.reason == "no_check_valves" and not run.pipe.per_pump
        if not is_shared or run.pipe.length <= _STATION_PIPE:
            yield with_fitting(fault, run, "check_valve")
            yield from [fault.set((*pipe_path(run), "per_pump"), True)] if is_shared else []


def open_in_scenario(fault: DesignFault) -> Iterator[SpecEdit]:
    """Add a scenario, named after a closed end, that opens it and any closed branch on the way to it."""
    lines = fault.study.pipework.lines
    for end in (line for line in lines.values() if line.key == fault.finding.subject):
        name = str(end.path[-1])
        on_the_way = (path for path in lines if end.path[: len(path)] == path and fault.has((*path, "closed")))
        opened = {str(path[-1]): {"closed": False} for path in on_the_way}
        if name not in fault.whole.scenarios:
            yield SpecEdit("set", ("scenarios", name), {"discharge": {"branches": opened}})


def pipe_per_pump(fault: DesignFault) -> Iterator[SpecEdit]:
    """Give each pump its own copy of the discharge up to the check valve, if that is short."""
    for valve in fault.runs:
        runs = [run for run in fault.study.pipework.trunk if run.index <= valve.index and not run.pipe.per_pump]
        if sum(run.pipe.length for run in runs) <= _STATION_PIPE:
            yield from (fault.set((*pipe_path(run), "per_pump"), True) for run in runs)


def no_foot_valve(fault: DesignFault) -> Iterator[SpecEdit]:
    """Remove the foot valve of a pump that is flooded, and so does not need it."""
    if fault.results.advice.priming != "flooded":
        return
    for run in fault.runs:
        # The last goes first, so that the positions of the others still hold.
        for position, fitting in reversed(list(enumerate(run.fittings))):
            if is_fitting(fitting, "foot_valve"):
                yield fault.remove((*pipe_path(run), "fittings", position))
