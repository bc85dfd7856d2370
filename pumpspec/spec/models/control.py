"""The `control` section, which regulates the pumps, and the rows of the yearly load that they follow."""

from collections.abc import Iterator
from typing import Annotated

from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Problem
from pumpspec.spec.models.base import REQUIRED, Section, assumed, key
from pumpspec.spec.reading.nodes import Scalar
from pumpspec.spec.values.fields import ValueParser, choice, quantity, share
from pumpspec.spec.values.measure import Measure
from pumpspec.spec.values.numbers import is_number, plain_signs
from pumpspec.units import DAY

# A leap year, in seconds: the longest that a pump can run in a year.
YEAR = 366 * DAY


def _share_or(share_parser: ValueParser, symbol: str, dimension: str, low: float, high: float) -> ValueParser:
    """Return a parser of either a share or a quantity with a unit. The resulting `Measure` tells which was typed."""
    quantity_parser = quantity(symbol, dimension, low, high)

    def parse(source: Scalar) -> Measure:
        if "%" in source.text or is_number(plain_signs(source.text)):
            return Measure.of(share_parser(source), "share")
        return Measure.of(quantity_parser(source), dimension)

    return ValueParser(parse, share_parser.json_schema)


_Speed = Annotated[Measure, _share_or(share("x_N", 0.1, 1.5), "N", "rotational speed", 100, 30_000)]


class Control(Section):
    """The `control` section: a variable-speed drive or a throttling valve.

    `min_speed` and `max_speed` are each either a share of the curve's speed or a speed in rpm.
    """

    by: Annotated[str, choice("speed", "valve", rotacao="speed", inversor="speed", valvula="valve")] = key(
        "A drive that changes the pumps' speed, or a valve that takes the excess head.", "speed", REQUIRED
    )
    pressure: Annotated[float, quantity("p_set", "gauge pressure", 0, 5e7)] | None = key(
        "Gauge, held where the pumps' discharges join.", "45 mca", shown="what the need asks for"
    )
    min_speed: _Speed = key(
        "A share of the curve's speed, or rpm.",
        "60 %",
        Measure.of(assumed("control.min_speed", "x_N", 0.5), "share"),
        shown="50 %",
    )
    max_speed: _Speed = key(
        "A share of the curve's speed, or rpm.",
        "3400 rpm",
        Measure.of(assumed("control.max_speed", "x_N", 1), "share"),
        shown="100 %",
    )

    def ratios(self, speed: float) -> tuple[float, float]:
        """Return the lowest and the highest speed allowed, as fractions of the curve's `speed` in rpm."""

        def ratio(limit: Measure) -> float:
            return float(limit) if limit.is_share else limit / speed

        return ratio(self.min_speed), ratio(self.max_speed)

    def problems(self) -> Iterator[Problem]:
        yield from self.only_with(self.by == "speed", msg("`by: speed`"), "pressure", "min_speed", "max_speed")
        if self.min_speed.dimension == self.max_speed.dimension and self.min_speed > self.max_speed:
            path = tuple(self.present("min_speed", "max_speed")[:1])
            yield Problem(msg("leaves `min_speed` above `max_speed`"), msg("give both"), path)


class LoadRow(Section):
    """One row of `energy.load`. `hours` is held in seconds, and `flow` is a share or a flow in m³/s."""

    flow: Annotated[Measure, _share_or(share("x_Q", 0.01, 2), "Q_L", "flow", 1e-3 / 3600, 100)] = key(
        "A share of the design flow, or a flow.", "75 %", REQUIRED
    )
    hours: Annotated[float, quantity("t_y", "time per year", 0, YEAR)] = key(
        "Running time at that flow, in a year.", "3000 h", REQUIRED
    )
