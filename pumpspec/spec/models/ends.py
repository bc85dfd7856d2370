"""The ends that a line can have other than a tank: outlets and fixed draws."""

from collections.abc import Iterator
from typing import Annotated

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Problem
from pumpspec.spec.models.base import REQUIRED, Section, assumed, key
from pumpspec.spec.values.fields import Elevation, number, quantity

_Pressure = Annotated[float, quantity("p_nom", "gauge pressure", 100, 5e7)]
_MaxPressure = Annotated[float, quantity("p_max", "gauge pressure", 100, 5e7)]
NeededFlow = Annotated[float, quantity("Q_n", "flow", 1e-4 / 3600, 100)]


class _PressureLimited(Section):
    """An end whose subclass declares a `pressure` and a `max_pressure`, which must be in that order."""

    def problems(self) -> Iterator[Problem]:
        minimum, maximum = getattr(self, "pressure", None), getattr(self, "max_pressure", None)
        if minimum and maximum and maximum < minimum:
            yield Problem(msg("is under `pressure`"), path=("max_pressure",))


class Outlet(_PressureLimited):
    """An emitter, such as a hydrant, a nozzle or a sprinkler, whose flow depends on the pressure at it.

    It is described either by a `flow` at a `pressure`, or by a nozzle's `diameter` and `discharge_coefficient`.
    """

    elevation: Elevation = key("Of the outlet; with `count`, of the pipe at its end.", "1.5 m", REQUIRED)
    flow: NeededFlow | None = key("What each outlet needs, and gives at `pressure`.", "150 L/min")
    pressure: _Pressure | None = key("The gauge pressure at which it gives `flow`.", "30 mca")
    exponent: Annotated[float, number("x_o", 0.05, 1)] = key(
        "The flow grows with this power of the pressure.", 0.46, assumed("outlet.exponent", "x_o", 0.5), shown="0.5"
    )
    diameter: Annotated[float, quantity("D_o", "diameter", 2e-4, 2)] | None = key(
        "Of a nozzle, instead of `pressure`.", "13 mm"
    )
    discharge_coefficient: Annotated[float, number("C_d", 0.1, 1)] | None = key("Of that nozzle.", 0.98)
    max_pressure: _MaxPressure | None = key("The most that it may get.", "100 mca")
    count: Annotated[float, number("n", 1, limits.OUTLETS_ON_A_PIPE, whole=True)] = key(
        "That many, evenly along the last pipe, the last at its end.", 15, 1.0, shown="1"
    )
    height: Annotated[float, quantity("z_r", "length", -100, 100)] = key(
        "Of its riser, above `elevation`.", "1 m", 0.0, shown="0 m"
    )

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        yield from self.exactly_one("pressure", "diameter")
        yield from self.only_with(self.diameter, msg("`diameter`"), "discharge_coefficient")
        yield from self.only_with(self.pressure, msg("`pressure`: a nozzle's is 0.5"), "exponent")
        if self.pressure:
            yield from self.needs(msg("`pressure` is the one at which the outlet gives it"), "flow")
        elif self.diameter:
            yield from self.needs(msg("a nozzle's flow depends on it"), "discharge_coefficient")


class Draw(_PressureLimited):
    """A fixed demand: a flow that is taken whatever the pressure, and the least pressure that it needs."""

    elevation: Elevation = key("Of the consumers.", "25 m", REQUIRED)
    flow: NeededFlow = key("What they take, whatever the pressure.", "20 m3/h", REQUIRED)
    pressure: Annotated[float, quantity("p_nom", "gauge pressure", 0, 5e7)] = key(
        "The least gauge pressure that they need.", "15 mca", REQUIRED
    )
    max_pressure: _MaxPressure | None = key("The most that they may get.", "50 mca")
