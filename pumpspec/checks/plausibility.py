"""Likely slips: what can be computed, but is probably not what the engineer meant."""

from collections.abc import Iterator, Sequence

import numpy as np

from pumpspec.checks.finding import Finding, at_least, at_most
from pumpspec.physics.losses import local_loss
from pumpspec.spec.models.base import Section
from pumpspec.spec.reading.nodes import cut_texts
from pumpspec.spec.rules.coefficients import COEFFICIENT_KEYS
from pumpspec.stages.losses.pipes import has_fitting, is_fitting
from pumpspec.stages.study import Study

_STATION_ABOVE_SITE = 100
_EXIT_SHARE = 0.02
_UNEXPLAINED_STEP = 2


def _levels(study: Study) -> Iterator[Finding]:
    spec = study.spec
    if spec.site.atmospheric_pressure is None:
        highest = spec.site.altitude + _STATION_ABOVE_SITE
        finding = at_most("plausibility", spec.station.elevation, highest, "head", "warn", "altitude")
        yield finding.at(study.base, "station", altitude=spec.site.altitude)
    if spec.suction and not any(pump.submersible for pump in spec.pumps):
        state = study.base.tightest_suction
        lift = spec.station.elevation - (state.level if state else spec.suction.level.min)
        length = sum(run.pipe.length for run in study.pipework.suction)
        if length or not study.pipework.suction:
            finding = at_most(
                "plausibility", lift, length, "head", "warn", "short_suction" if length else "no_suction_pipe"
            )
            yield finding.at(study.base, "suction")
    easiest = min(study.cases, key=lambda case: case.system.static_head)
    yield at_least("plausibility", easiest.system.static_head, 0, "head", "warn", "siphon").at(easiest, "discharge")


def _geometry(study: Study) -> Iterator[Finding]:
    # The suction's first elevation is not known, only the pump's; nor is where a circuit ends.
    spans = list(study.pipework.suction_route.spans[1:])
    for end in study.pipework.ends:
        spans += [span for span in end.route().spans if not (span.open and end.kind == "returns")]
    for span in (span for span in spans if span.length):
        finding = at_most("plausibility", abs(span.end - span.start), span.length, "head", "warn", "steep")
        yield finding.at(study.base, span.runs[-1].path)


def _surveys(study: Study) -> Iterator[Finding]:
    routes = (study.pipework.suction_route, *(end.route() for end in study.pipework.ends))
    for start, survey in (
        (p, route.surveys[p.run]) for route in routes for p in route.joints[::2] if p.run in route.surveys
    ):
        if start.run.side == "discharge":
            step = abs(float(survey.elevations[0]) - start.elevation)
            yield at_most("plausibility", step, _UNEXPLAINED_STEP, "head", "warn", "step").at(
                study.base, start.run.path
            )
        climbs, lengths = np.abs(np.diff(survey.elevations)), np.diff(survey.along)
        for at in np.flatnonzero(climbs > lengths + 1e-6)[:1]:
            finding = at_most("plausibility", float(climbs[at]), float(lengths[at]), "head", "warn", "steep_survey")
            yield finding.at(study.base, start.run.path, distance=float(survey.along[at]))


def _exit(study: Study) -> Iterator[Finding]:
    design = study.design
    for end in study.pipework.ends if design and design.head > 0 else ():
        if design and design.delivery and end.vessel and end.runs and not has_fitting(end.runs[-1:], "exit"):
            loss = local_loss(design.delivery.pipes[end][-1].velocity, 1, study.conditions.site.gravity)
            finding = at_most("plausibility", loss / design.head, _EXIT_SHARE, "share", "warn", "no_exit")
            yield finding.at(study.base, end.runs[-1].path, loss=loss)


def _check_valves(study: Study) -> Iterator[Finding]:
    """With fewer than there are pumps in parallel, one that is stopped would run backwards."""
    installed, runs = sum(pump.count + pump.standby for pump in study.spec.pumps), study.pipework.trunk
    valves = [
        (run, each.count * run.pipe.count) for run in runs for each in run.fittings if is_fitting(each, "check_valve")
    ]
    if valves and not study.conditions.house.in_series and not any(run.pipe.per_pump for run, _ in valves):
        finding = at_least(
            "plausibility", sum(count for _, count in valves), installed, "count", "warn", "one_check_valve"
        )
        yield finding.at(study.base, valves[0][0].path)


def slips(study: Study) -> Iterator[Finding]:
    yield Finding("plausibility", "pass", "pass")
    yield from (
        each
        for each in (*_levels(study), *_geometry(study), *_surveys(study), *_exit(study), *_check_valves(study))
        if each.status != "pass"
    )
    if study.spec.is_sewage:
        clogging = (run for run in study.pipework.suction if has_fitting([run], "foot_valve"))
        yield from (Finding("plausibility", "warn", "clogs").at(study.base, run.path) for run in clogging)
    if inherited := study.conditions.liquid.inherited:
        yield Finding("plausibility", "warn", "inherited").at(study.base, "fluid", inputs=inherited)


def _uses(study: Study, screened: bool) -> Iterator[tuple[str, str, bool]]:
    """Each input that may go unused: the path of its section, its key, and whether this study uses it."""
    spec, conditions, pipework = study.spec, study.conditions, study.pipework
    in_the_air = spec.motor.driver == "electric" and any(not pump.submersible for pump in spec.pumps)
    rated_cold = any(run.pipe.series and run.pipe.series.material.warm for run in pipework.pipes)
    # With all three properties given, the temperature is the one that they hold at.
    labels = bool(spec.fluid.built_in) or isinstance(spec.fluid.viscosity, tuple)
    labels = labels or spec.fluid.vapor_pressure is not None or bool(conditions.liquid.inherited)
    suction_judged = bool(conditions.liquid.vapor_pressure is not None or spec.discharge or pipework.suction)
    uses: list[tuple[str, Section | None, Sequence[str], bool]] = [
        ("site", spec.site, ["ambient_temperature"], in_the_air),
        (
            "site",
            spec.site,
            ["atmospheric_pressure"],
            bool(spec.suction) or spec.motor.driver != "electric" or in_the_air,
        ),
        ("fluid", spec.fluid, ["temperature"], labels or rated_cold),
        ("fluid", spec.fluid, ["vapor_pressure"], bool(spec.suction)),
        ("fluid", spec.fluid, ["bulk_modulus"], screened),
        ("suction", spec.suction, ["gauge_pressure", "absolute_pressure"], suction_judged),
        ("losses", spec.losses, ["constants"], spec.losses.method == "hazen_williams"),
    ]
    for run in pipework.pipes:
        for law, name in COEFFICIENT_KEYS.items():
            uses += [(run.path, each, [name], law == run.new.law) for each in (run.pipe, run.pipe.aged)]
    for index, (pump, unit) in enumerate(zip(spec.pumps, study.units, strict=True)):
        corrected = unit.factors if unit else study.viscous.applied
        uses.append((f"pumps[{index}]", pump.viscosity_correction, ["c_q"], bool(corrected)))
    for path, section, names, used in uses:
        yield from ((path, name, used) for name in (section.present(*names) if section else ()))


def unread(studies: Sequence[Study], screened: bool) -> Iterator[Finding]:
    """What the spec gives and no scenario uses, and what was passed over in reading it. The base study is first."""
    base, uses = studies[0], [(study, *use) for study in studies for use in _uses(study, screened)]
    used = {(path, name) for _, path, name, is_used in uses if is_used}
    unused: dict[str, tuple[Study, dict[str, None]]] = {}
    for study, path, name, _ in uses:
        if (path, name) not in used:
            unused.setdefault(path, (study, {}))[1][name] = None
    for path, (study, names) in unused.items():
        if ".pipes[" in path:
            method = next(run.new.law for run in study.pipework.pipes if run.path == path)
            yield Finding("plausibility", "warn", "unused_coefficient").at(study.base, path, method=method)
        else:
            yield Finding("plausibility", "warn", "unused").at(study.base, path, inputs=tuple(names))
    for text, lost in cut_texts(base.spec.document.root):
        yield Finding("plausibility", "warn", "cut_text").at(None, text.path, kept=text.text, lost=lost)
