"""Remedies that change how the design is computed, or take out an input that plays no part."""

from collections.abc import Iterator

from pumpspec.remedies.edits import SpecEdit, values_with_paths
from pumpspec.remedies.fault import DOWN, DesignFault, pipe_path
from pumpspec.spec.diagnostics import KeyPath
from pumpspec.spec.rules.coefficients import COEFFICIENT_KEYS
from pumpspec.stages.losses.pipes import PipeRun

_DARCY = "darcy_weisbach"
# A threshold is put this share under the viscosity that it must let in.
_JUST_UNDER = 0.99


def _coefficients(run: PipeRun) -> Iterator[tuple[str, KeyPath]]:
    """Yield the method and the path of each loss coefficient that a pipe states, new or aged."""
    for method, key in COEFFICIENT_KEYS.items():
        if run.pipe.present(key):
            yield method, (*pipe_path(run), key)
        if run.pipe.aged and key in run.pipe.aged.model_fields_set:
            yield method, (*pipe_path(run), "aged", key)


def _for_darcy(run: PipeRun) -> Iterator[tuple[bool, KeyPath]]:
    """Yield each key of a pipe that Darcy-Weisbach would lack (True) or would not use (False)."""
    pipe, path = run.pipe, pipe_path(run)
    if pipe.unit_loss is not None:
        return
    tabled = pipe.made_of.coefficients(_DARCY, run.bore) if pipe.made_of else ()
    if pipe.roughness is None and not tabled:
        yield True, (*path, "roughness")
    aged = pipe.aged
    if aged and aged.years is None and aged.roughness is None and (aged.model_fields_set or len(tabled) < 2):
        yield True, (*path, "aged", "roughness")
    yield from ((False, key) for method, key in _coefficients(run) if method != _DARCY)


def darcy_weisbach(fault: DesignFault) -> Iterator[SpecEdit]:
    """Change the friction formula, and ask for each roughness that neither the pipe nor its material gives."""
    if fault.spec.losses.method == _DARCY or any(run.pipe.unit_loss is not None for run in fault.runs):
        return
    method = fault.set(("losses", "method"), _DARCY)
    yield method
    for study in fault.studies:
        if fault.written(("losses", "method"), study.spec) != method.path:
            continue
        if study.spec.losses.present("constants"):
            yield SpecEdit("remove", fault.written(("losses", "constants"), study.spec))
        for is_lacking, path in (key for run in study.pipework.pipes for key in _for_darcy(run)):
            yield SpecEdit("ask" if is_lacking else "remove", fault.written(path, study.spec))


def computed_loss(fault: DesignFault) -> Iterator[SpecEdit]:
    """Drop a maker's tabled loss, which holds for turbulent flow alone, in favour of the formula."""
    for run in fault.runs:
        yield from (fault.remove((*pipe_path(run), key)) for key in run.pipe.present("unit_loss", "at_flow"))


def three_k(fault: DesignFault) -> Iterator[SpecEdit]:
    yield fault.set(("losses", "fittings"), "three_k")


def interpolate(fault: DesignFault) -> Iterator[SpecEdit]:
    return fault.set_in_pump(("curve", "fit"), "pchip")


def lower_threshold(fault: DesignFault) -> Iterator[SpecEdit]:
    path = ("pumps", fault.entry, "viscosity_correction", "threshold")
    yield fault.set_quantity(path, fault.finding.details["viscosity"] * _JUST_UNDER, "cSt", DOWN, places=1)


def correct_for_viscosity(fault: DesignFault) -> Iterator[SpecEdit]:
    yield fault.remove(("pumps", fault.entry, "viscosity_correction", "method"))


def remove_coefficient(fault: DesignFault) -> Iterator[SpecEdit]:
    for run in fault.runs:
        yield from (fault.remove(path) for method, path in _coefficients(run) if method != run.new.law)


def method_of_coefficient(fault: DesignFault) -> Iterator[SpecEdit]:
    """Choose the friction formula that the unused coefficient belongs to."""
    methods = {method for run in fault.runs for method, _ in _coefficients(run)} - {fault.spec.losses.method}
    if len(methods) == 1:
        yield fault.set(("losses", "method"), methods.pop())


def remove_input(fault: DesignFault) -> Iterator[SpecEdit]:
    is_of_a_pump = (fault.finding.subject or "").startswith("pumps[")
    if is_of_a_pump:
        yield fault.remove(("pumps", fault.entry, "viscosity_correction"))
    else:
        yield from (fault.remove((fault.finding.subject or "", key)) for key in fault.finding.details["inputs"])


def whole_text(fault: DesignFault) -> Iterator[SpecEdit]:
    """Put back the end of a text that an unquoted ` #` cut off."""
    details = fault.finding.details
    for value, path in values_with_paths(fault.whole.spec.document.root):
        if value.path == fault.finding.subject:
            yield SpecEdit("set", path, f"{details['kept']} {details['lost']}")
