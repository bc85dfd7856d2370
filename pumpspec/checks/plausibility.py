"""Warns of likely slips: inputs that can be computed with, but are probably not what the engineer meant."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pumpspec.checks.finding import Finding, at_least, at_most
from pumpspec.physics.losses import local_loss
from pumpspec.spec.models.base import Section
from pumpspec.spec.reading.nodes import cut_texts
from pumpspec.spec.rules.coefficients import COEFFICIENT_KEYS
from pumpspec.stages.advice import advice
from pumpspec.stages.losses.geometry import outlet_elevation
from pumpspec.stages.losses.pipes import FittingLoss, PipeRun, has_fitting, is_fitting
from pumpspec.stages.study import Study

# A pump higher than this over `site.altitude`, in m, suggests that the altitude was left out.
_MAX_STATION_ABOVE_SITE = 100
# A missing exit loss matters from this share of the head.
_MAX_EXIT_SHARE = 0.02
# A survey may start this far, in m, above or under the point before it.
_MAX_SURVEY_STEP = 2
# An outlet may stand this far, in m, from the stated end of its pipe, and a draw this far under it.
_MAX_END_STEP = 2
# What a foot valve or a check valve is called, in English or Portuguese, when it is listed under a name of its own.
_ONE_WAY_VALVE = re.compile(
    r"reten[cç]|retorno|\bde p[eé]\b|\bfoot\b|\bcheck\b|non.?return|\bNRV\b|backflow", re.IGNORECASE
)


def _levels(study: Study) -> Iterator[Finding]:
    """Check the pump's elevation against the site's, its lift against the suction's length, and the static head.

    A static head that is negative in any case makes the line siphon while the pump is stopped, unless it ends only
    in hydrants, which are then shut.
    """
    spec = study.spec
    if spec.site.atmospheric_pressure is None:
        highest = spec.site.altitude + _MAX_STATION_ABOVE_SITE
        finding = at_most("plausibility", spec.station.elevation, highest, "head", "warn", "altitude")
        yield finding.at(study.base, "station", altitude=spec.site.altitude)
    if spec.suction and not any(pump.submersible for pump in spec.pumps):
        state = study.base.tightest_suction
        lift = spec.station.elevation - (state.level if state else spec.suction.level.min)
        length = sum(run.pipe.length for run in study.pipework.suction)
        # Pipes that have fittings but no length say nothing of how far the suction reaches.
        if length or not study.pipework.suction:
            reason = "short_suction" if length else "no_suction_pipe"
            yield at_most("plausibility", lift, length, "head", "warn", reason).at(study.base, "suction")
    if spec.fire and all(end.stated.outlet or end.stated.draw for end in study.pipework.ends):
        return
    lowest_lift = min(study.cases, key=lambda case: case.system.static_head)
    # With draws, outlets or branches, the head at zero flow is not the static head that the results give.
    reason = "siphon" if study.pipework.is_plain else "by_gravity"
    finding = at_least("plausibility", lowest_lift.system.static_head, 0, "head", "warn", reason)
    yield finding.at(lowest_lift, "discharge")


def _slopes(study: Study) -> Iterator[Finding]:
    """Check that no run of pipes climbs or falls more than its own length."""
    # The suction's first elevation is not known, only the pump's; nor is where a circuit ends.
    spans = list(study.pipework.suction_route.spans[1:])
    for end in study.pipework.ends:
        spans += [span for span in end.route().spans if not (span.open and end.kind == "returns")]
    for span in spans:
        if span.length:
            finding = at_most("plausibility", abs(span.end - span.start), span.length, "head", "warn", "steep")
            yield finding.at(study.base, span.runs[-1].path)


def _surveys(study: Study) -> Iterator[Finding]:
    """Check that each survey joins the discharge before it, and never climbs more than its length between points."""
    for route in (study.pipework.suction_route, *(end.route() for end in study.pipework.ends)):
        pipe_starts = route.joints[::2]
        for start in pipe_starts:
            survey = route.surveys.get(start.run)
            if survey is None:
                continue
            if start.run.side == "discharge":
                step = abs(float(survey.elevations[0]) - start.elevation)
                finding = at_most("plausibility", step, _MAX_SURVEY_STEP, "head", "warn", "step")
                yield finding.at(study.base, start.run.path)
            climbs, lengths = np.abs(np.diff(survey.elevations)), np.diff(survey.along)
            too_steep = np.flatnonzero(climbs > lengths + 1e-6)
            if too_steep.size:
                first = too_steep[0]
                climb, length = float(climbs[first]), float(lengths[first])
                finding = at_most("plausibility", climb, length, "head", "warn", "steep_survey")
                yield finding.at(study.base, start.run.path, distance=float(survey.along[first]))


def _stray_rows(study: Study) -> Iterator[Finding]:
    """Warn of a curve's last row that is out of order, since the design point is often written under the curve."""
    for index, entry in enumerate(study.spec.pumps):
        if entry.curve and entry.curve.data and (line := entry.curve.data.stray_line):
            yield Finding("plausibility", "warn", "stray_row").at(None, f"pumps[{index}]", line=str(line))


def _exit_losses(study: Study) -> Iterator[Finding]:
    """Check that a pipe into a tank lists its `exit`, wherever that loss would matter at the design flow."""
    design = study.design
    if design is None or design.head <= 0 or design.delivery is None:
        return
    for end in study.pipework.ends:
        if end.vessel and end.runs and not has_fitting(end.runs[-1:], "exit"):
            loss = local_loss(design.delivery.pipes[end][-1].velocity, 1, study.conditions.site.gravity)
            finding = at_most("plausibility", loss / design.head, _MAX_EXIT_SHARE, "share", "warn", "no_exit")
            yield finding.at(study.base, end.runs[-1].path, loss=loss)


def _check_valves(study: Study) -> Iterator[Finding]:
    """Check that parallel pumps do not share their check valves, or a stopped pump would run backwards."""
    valves = [
        (run, fitting.count * run.pipe.count)
        for run in study.pipework.trunk
        for fitting in run.fittings
        if is_fitting(fitting, "check_valve")
    ]
    pumps = study.conditions.house.installed_side_by_side
    if not valves or any(run in study.pipework.own_pipes for run, _ in valves):
        return
    finding = at_least("plausibility", sum(count for _, count in valves), pumps, "count", "warn", "one_check_valve")
    first_run, _ = valves[0]
    yield finding.at(study.base, first_run.path)


def _may_be_the_valve(each: FittingLoss) -> bool:
    """Return whether a fitting with no built-in type may be a foot valve or a check valve, or may include one.

    A K or a length often stands for several fittings together. A stated loss or Kv is that of one piece of equipment,
    which its name tells.
    """
    if each.fitting.type:
        return False
    return each.law not in ("kv", "stated") or not each.fitting.name or bool(_ONE_WAY_VALVE.search(each.fitting.name))


def _lists_fittings_by_type(runs: Sequence[PipeRun]) -> bool:
    """Return whether these pipes list their fittings by type, so that a valve which is not among them is missing."""
    fittings = [each for run in runs for each in run.fittings]
    return any(each.fitting.type for each in fittings) and not any(map(_may_be_the_valve, fittings))


def _missing_valves(study: Study) -> Iterator[Finding]:
    """Check that the fittings include the foot valve and the check valve that the memorial calls necessary.

    The subject of a finding is the pipe in which the valve belongs.
    """
    pipework, advised = study.pipework, advice(study)
    if advised.foot_valve and not advised.has_foot_valve and _lists_fittings_by_type(pipework.suction):
        yield Finding("plausibility", "warn", "no_foot_valve").at(study.base, pipework.suction[0].path)
    discharge = pipework.trunk or pipework.pipes[len(pipework.suction) :]
    if advised.check_valve and advised.check_valve_listing == "missing" and _lists_fittings_by_type(discharge):
        reason = "no_check_valves" if advised.reasons["check_valve"] == "parallel" else "no_check_valve"
        yield Finding("plausibility", "warn", reason).at(study.base, discharge[0].path)


def _end_elevations(study: Study) -> Iterator[Finding]:
    """Check that each outlet or draw, open or not, stands where the pipe that feeds it is said to end.

    A draw may be any height over that end, as the top floor of a building is over the street.
    """
    for line in study.pipework.lines.values():
        outlet = line.stated.outlet
        end = outlet or line.stated.draw
        if end is None:
            continue
        runs = [start.run for start in line.route().joints[::2]]
        pipe_end = outlet_elevation(runs)
        if pipe_end is None:
            continue
        if outlet:
            # The pipe may be described up to the foot of the outlet's riser, or up to its top.
            gap = min(abs(pipe_end - outlet.elevation), abs(pipe_end - outlet.elevation - outlet.height))
        else:
            gap = pipe_end - end.elevation
        finding = at_most("plausibility", gap, _MAX_END_STEP, "head", "warn", f"{line.kind}_off_pipe")
        yield finding.at(study.base, line.key, elevation=end.elevation, pipe_end=pipe_end)


def slips(study: Study) -> Iterator[Finding]:
    """Check one study's inputs for likely slips. It only ever warns.

    It looks at the levels, slopes, surveys, elevations of the ends, exit losses, and shared or missing valves. It also
    looks for a stray row under a curve, for a foot valve in sewage, and for a scenario that changes the liquid but
    keeps its given properties.
    """
    yield Finding("plausibility", "pass", "pass")
    for check in (_levels, _slopes, _surveys, _end_elevations, _exit_losses, _check_valves, _missing_valves):
        yield from (finding for finding in check(study) if finding.status != "pass")
    yield from _stray_rows(study)
    if study.spec.is_sewage:
        for run in study.pipework.suction:
            if has_fitting([run], "foot_valve"):
                yield Finding("plausibility", "warn", "clogs").at(study.base, run.path)
    if inherited := study.conditions.liquid.inherited:
        yield Finding("plausibility", "warn", "inherited").at(study.base, "fluid", inputs=inherited)


class _Input(NamedTuple):
    """A key that the spec gives in the section at `path`, and whether the `study` uses it."""

    study: Study
    path: str
    key: str
    is_used: bool


def _uses_temperature(study: Study) -> bool:
    """Return whether the liquid's temperature sets a property or a pipe's rating, or describes the given ones."""
    fluid = study.spec.fluid
    sets_a_property = bool(fluid.built_in) or isinstance(fluid.viscosity, tuple)
    # With all three properties given, the temperature is the one that they hold at.
    describes_properties = fluid.vapor_pressure is not None or bool(study.conditions.liquid.inherited)
    sets_a_rating = any(run.pipe.series and run.pipe.series.material.warm for run in study.pipework.pipes)
    return sets_a_property or describes_properties or sets_a_rating


def _optional_inputs(study: Study, screened: bool) -> Iterator[_Input]:
    """Yield each input that the spec gives and that a design may leave unused."""
    spec, pipework = study.spec, study.pipework

    def given(path: str, section: Section | None, *keys: str, is_used: bool) -> list[_Input]:
        return [_Input(study, path, key, is_used) for key in section.present(*keys)] if section else []

    has_engine = spec.motor.driver != "electric"
    has_air_cooled_motor = not has_engine and any(not pump.submersible for pump in spec.pumps)
    uses_atmosphere = bool(spec.suction) or has_engine or has_air_cooled_motor
    uses_source_pressure = bool(
        study.conditions.liquid.vapor_pressure is not None or spec.discharge or pipework.suction
    )
    yield from given("site", spec.site, "ambient_temperature", is_used=has_air_cooled_motor)
    yield from given("site", spec.site, "atmospheric_pressure", is_used=uses_atmosphere)
    yield from given("fluid", spec.fluid, "temperature", is_used=_uses_temperature(study))
    yield from given("fluid", spec.fluid, "vapor_pressure", is_used=bool(spec.suction))
    yield from given("fluid", spec.fluid, "bulk_modulus", is_used=screened)
    yield from given("suction", spec.suction, "gauge_pressure", "absolute_pressure", is_used=uses_source_pressure)
    yield from given("losses", spec.losses, "constants", is_used=spec.losses.method == "hazen_williams")
    for run in pipework.pipes:
        for law, key in COEFFICIENT_KEYS.items():
            for section in (run.pipe, run.pipe.aged):
                yield from given(run.path, section, key, is_used=law == run.new.law)
    for index, (pump, unit) in enumerate(zip(spec.pumps, study.units, strict=True)):
        factors = unit.factors if unit else study.viscous.applied
        yield from given(f"pumps[{index}]", pump.viscosity_correction, "c_q", is_used=bool(factors))


def unused_inputs(studies: Sequence[Study], screened: bool) -> Iterator[Finding]:
    """Warn of each input that no study uses, and of each text that an unquoted ` #` cut short.

    The base study comes first. `screened` says whether any study is screened for surge.
    """
    inputs = [given for study in studies for given in _optional_inputs(study, screened)]
    used = {(given.path, given.key) for given in inputs if given.is_used}
    unused_by_path: dict[str, list[_Input]] = {}
    for given in inputs:
        if (given.path, given.key) not in used:
            unused_by_path.setdefault(given.path, []).append(given)
    for path, unused in unused_by_path.items():
        study = unused[0].study
        if ".pipes[" in path:
            method = next(run.new.law for run in study.pipework.pipes if run.path == path)
            yield Finding("plausibility", "warn", "unused_coefficient").at(study.base, path, method=method)
        else:
            keys = tuple(dict.fromkeys(given.key for given in unused))
            yield Finding("plausibility", "warn", "unused").at(study.base, path, inputs=keys)
    for text, lost in cut_texts(studies[0].spec.document.root):
        yield Finding("plausibility", "warn", "cut_text").at(None, text.path, kept=text.text, lost=lost)
