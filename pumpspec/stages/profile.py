"""The piezometric line over the pipes, and the steady pressures that follow from it."""

from dataclasses import dataclass

from pumpspec.physics import heads
from pumpspec.physics.formula import weighted_total
from pumpspec.physics.traced import called
from pumpspec.stages.cases import Branch, Case
from pumpspec.stages.installation import Installation
from pumpspec.stages.losses import PipeFlow
from pumpspec.stages.study import Study


@dataclass(frozen=True, slots=True)
class Station:
    """One end of a pipe. Unless `surveyed`, its elevation is the last one known upstream."""

    pipe: PipeFlow
    distance: float
    elevation: float
    surveyed: bool
    head: float
    pressure: float
    is_end: bool = False
    is_knee: bool = False
    # It is the end of the pipe before, over again: only its own rating is news.
    is_repeat: bool = False


def surface_head(installation: Installation, side: str, level: float | None) -> float:
    symbol = "H_zs" if side == "suction" else "H_zd"
    if level is not None and not getattr(installation.spec, side).is_closed:
        return called(symbol, level)
    pressure, atmosphere = installation.pressures[side], installation.site.atmospheric_pressure
    return called(symbol, heads.surface_head(level, pressure, atmosphere, installation.liquid.specific_weight))


def discharge_stations(case: Case, branch: Branch) -> list[Station]:
    """The start of every pipe, and its end where that has an elevation. Distances run from the pump."""
    installation, flows = case.system.installation, branch.system.discharge
    if not flows:
        return []
    piezometric = [surface_head(installation, "discharge", case.discharge_level)]
    for flow in reversed(flows):
        piezometric.append(heads.head_upstream(piezometric[-1], flow.loss))
    piezometric.reverse()
    weight, elevation = installation.liquid.specific_weight, installation.spec.station.elevation
    stations, distance, surveyed = list[Station](), 0.0, True
    for flow, start, end in zip(flows, piezometric, piezometric[1:], strict=False):
        pressure, repeat = heads.gauge_pressure(start, elevation, weight), bool(stations) and stations[-1].is_end
        stations.append(Station(flow, distance, elevation, surveyed, start, pressure, is_repeat=repeat))
        distance += flow.run.pipe.length
        stated = flow.run.pipe.end_elevation
        surveyed = stated is not None or (surveyed and not flow.run.pipe.length)
        if stated is not None:
            elevation = stated
            stations.append(
                Station(flow, distance, elevation, True, end, heads.gauge_pressure(end, elevation, weight), True)
            )
    outlet = case.discharge_level
    if outlet is not None and outlet < elevation and not stations[-1].is_end:
        # Wherever the pipe runs, it has to come down to the level that it feeds.
        pressure = heads.gauge_pressure(piezometric[-1], outlet, weight)
        stations.append(Station(flows[-1], distance, outlet, False, piezometric[-1], pressure, True))
    return stations


def suction_stations(case: Case, branch: Branch) -> list[Station]:
    """The end of every suction pipe; one with no elevation is taken at the pump's. Distances are negative."""
    installation, flows = case.system.installation, branch.system.suction
    if branch.suction is None:
        return []
    head = surface_head(installation, "suction", branch.suction.level)
    distance = -sum(flow.run.pipe.length for flow in flows)
    stations = []
    for flow in flows:
        head, distance = heads.head_downstream(head, flow.loss), distance + flow.run.pipe.length
        stated = flow.run.pipe.end_elevation
        elevation = installation.spec.station.elevation if stated is None else stated
        pressure = heads.gauge_pressure(head, elevation, installation.liquid.specific_weight)
        stations.append(Station(flow, distance, elevation, stated is not None, head, pressure, True))
    return stations


def closed_valve_head(study: Study, case: Case) -> tuple[float | None, bool]:
    """The most that the running pumps add against a shut line, and whether their curves reach zero flow to prove it."""
    units = study.units_in(case)
    if not units or not study.is_solved:
        return None, False
    known = all(unit.low == 0 for unit in units)
    if study.installation.in_series:
        return weighted_total("H_max", "n_p", "H_b", [(unit.entry.count, unit.highest_head) for unit in units]), known
    return max(unit.highest_head for unit in units), known
