"""Names the keys whose values only the user can supply."""

from collections.abc import Iterator

from pumpspec.checks.unknowns import keys_to_give
from pumpspec.remedies.edits import SpecEdit
from pumpspec.remedies.fault import DesignFault, pipe_path
from pumpspec.spec.diagnostics import KeyPath, path_text
from pumpspec.spec.models.pipes import Pipe
from pumpspec.spec.models.pumps import Pump
from pumpspec.stages.losses.pipes import PipeRun

# Keys that give the same fact in another way. All the others of one finding are needed together.
_ALTERNATIVES = ("surge.stopping_time", "celerity", "end_elevation")
# A scenario that lacks one of these must state its own, since the base case's value is the one in doubt.
_OWN_TO_THE_SCENARIO = ("cold_vapor_pressure", "inherited")
# These warnings are answered by a datum too, although the check was made.
_KEYS_BY_WARNING = {
    ("plausibility", "altitude"): ("site.altitude",),
    ("plausibility", "no_suction_pipe"): ("suction.pipes",),
    ("curve_range", "efficiency"): ("curve",),
    ("curve_range", "npsh"): ("curve",),
    ("curve_fit", "one_point"): ("curve",),
    ("catalog", "generic"): ("catalog",),
    ("method_range", "beyond_points"): ("fluid.viscosity",),
    ("surge", "no_vessel_holds"): ("surge.min_pressure",),
}


def _keys(fault: DesignFault) -> tuple[str, ...]:
    finding = fault.finding
    if finding.reason == "inherited":
        return tuple(f"fluid.{name}" for name in finding.details["inputs"])
    return keys_to_give(finding) or _KEYS_BY_WARNING.get((finding.check, finding.reason), ())


def _pipes(fault: DesignFault) -> list[PipeRun]:
    """Return the pipes that the finding names or, if it names a whole line, the longest of that line."""
    of_the_line = [run for run in fault.study.pipework.pipes if path_text(run.line) == fault.finding.subject]
    return fault.runs or sorted(of_the_line, key=lambda run: run.pipe.length)[-1:]


def _in_pump(fault: DesignFault, key: str) -> Iterator[SpecEdit]:
    """Yield the edits that make room for a key of the pump entry, and ask for it."""
    entry, path = fault.spec.pumps[fault.entry], ("pumps", fault.entry)
    if entry.catalog and (key == "curve" or (key == "best_efficiency_flow" and not entry.model)):
        # The curves of a catalogue's pump are completed in the catalogue.
        yield fault.ask((*path, "catalog"))
        return
    yield fault.ask((*path, key))
    if key == "curve" and entry.efficiency:
        yield fault.remove((*path, "efficiency"))


def _edits_for(fault: DesignFault, key: str) -> Iterator[SpecEdit]:
    path: KeyPath = tuple(key.split("."))
    scenario = fault.spec.document.scenario
    if key in Pump.model_fields:
        yield from _in_pump(fault, key) if fault.spec.pumps else [fault.ask(("pumps",))]
    elif key in Pipe.model_fields:
        for run in _pipes(fault):
            yield fault.ask((*pipe_path(run), key))
            # A profile gives the pipe's length and its last elevation itself.
            replaced = run.pipe.present("length", "end_elevation") if key == "profile" else ()
            yield from (fault.remove((*pipe_path(run), each)) for each in replaced)
    elif scenario and fault.finding.reason in _OWN_TO_THE_SCENARIO:
        yield SpecEdit("ask", ("scenarios", scenario, *path))
    else:
        yield fault.ask(path)


def data_to_give(fault: DesignFault) -> Iterator[list[SpecEdit]]:
    """Yield the edits of each way to supply what the finding lacks."""
    keys = _keys(fault)
    together = [key for key in keys if key not in _ALTERNATIVES]
    for group in (together, *([key] for key in keys if key in _ALTERNATIVES)):
        if edits := [edit for key in group for edit in _edits_for(fault, key)]:
            yield edits
