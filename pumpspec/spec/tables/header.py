"""A table's column, and the header that lists them."""

from dataclasses import dataclass

from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Invalid, Place, Problem, invalid, quote
from pumpspec.spec.tables.grid import column_letter
from pumpspec.spec.tables.pump_data import MEASURES
from pumpspec.spec.tables.vocabulary import DIMENSIONS, FRACTION_UNITS, has_multiplier
from pumpspec.spec.values.dimensions import factor, usual_unit
from pumpspec.spec.values.quantities import unknown_unit

FLOW_AND_MEASURES = ("flow", *MEASURES)


def multiplier_error(heading: str, place: Place | None = None) -> Invalid:
    """Return the error for a heading such as `Preço (mil R$)`, whose numbers are not in the unit that it names."""
    message = msg("the heading {heading} seems to multiply its numbers", heading=quote(heading))
    return invalid(message, msg("give them whole, in a plain unit"), place=place)


@dataclass(frozen=True)
class Column:
    """One column of a table. `position` counts from 0, and `heading` and `unit` are as the user typed them."""

    position: int
    heading: str
    # What the column holds, such as `flow` or `model`, or None if that is not known.
    name: str | None
    unit: str
    # The name was inferred from the heading's words, and the heading is not one of the exact spellings.
    is_inferred: bool = False
    # In metres, where the column is of one impeller only, as `H 150 mm (m)` is.
    impeller: float | None = None

    @property
    def title(self) -> str:
        """Return what a message calls the column: its heading on one line, or its letter if it has none."""
        return " ".join(self.heading.split()) or column_letter(self.position)

    @property
    def is_optional(self) -> bool:
        """Return whether this is a fact in the user's own words, which is passed over if it cannot be read."""
        return self.is_inferred and self.name not in (*FLOW_AND_MEASURES, "price")

    @property
    def scale(self) -> float:
        """Return the value of the column's unit in SI. Raises `Invalid` if the unit is missing or unknown."""
        if self.name == "price" and has_multiplier(self.heading):
            raise multiplier_error(self.heading)
        if self.name not in DIMENSIONS or (self.name == "efficiency" and self.unit in FRACTION_UNITS):
            return 1.0
        dimension = DIMENSIONS[self.name]
        if not self.unit:
            advice = msg(
                "write the heading as {heading} ({unit}), with the unit that it is in",
                heading=self.heading,
                unit=usual_unit(dimension),
            )
            raise invalid(msg("the column {heading} has no unit", heading=quote(self.heading)), advice)
        scale = factor(dimension, self.unit)
        if scale is None:
            raise unknown_unit(self.unit, [dimension])
        return scale

    def unit_problems(self) -> tuple[Problem, ...]:
        """Return the problems that `scale` raises, or none if the column's unit is known."""
        try:
            _ = self.scale
        except Invalid as error:
            return error.problems
        return ()


@dataclass(frozen=True)
class Header:
    """A table's columns. `row` and `first_data_row` are indices into the grid's rows; units may lie between them."""

    row: int
    first_data_row: int
    columns: list[Column]
