"""Works out from a leaflet's titles and notes whether its steps are heads or flows, and the unit of each."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pumpspec.data.names import fold
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.tables.cell_kinds import is_figure
from pumpspec.spec.tables.grid import Grid
from pumpspec.spec.tables.header import multiplier_error
from pumpspec.spec.tables.leaflet_headings import QUANTITY_WORDS, SHUT_OFF, Leaflet, parse_step, title_at
from pumpspec.spec.tables.vocabulary import has_multiplier
from pumpspec.spec.values.dimensions import factor

# These three match folded text. A limit, such as the greatest suction lift, has a unit that is not the table's.
_LIMIT = re.compile("max|min(im|$)|succao|suction|npsh|cabo|cable|submerg")
_SUCTION_LIFT = re.compile("(alturas?|alt|h)(manometrica|man|total)*(de)?(succao|aspiracao)|suction(lift|head)")
_HEAD_UNIT = re.compile("m|metros?|meters?|metres?|ft|feet|mh2o|bar|psi|kpa|kgf?cm2")

# A word that could be a unit. One after a number, as in `sucção de 0 m c.a.`, belongs to that number and is left out.
_POSSIBLE_UNIT = re.compile(r"(?<![\w/.])(?<!\d )(?:m\.? ?c\.? ?a\b\.?|[^\W\d][\w³^]*(?: ?/ ?[\w²]+)?)", re.IGNORECASE)
# A title such as `Altura em função da vazão` or `Head at each flow`.
_BY_FLOW = re.compile(r"(?i)\b(função d[ae]|por|para( cada| a)?|conforme a|by|at( each)?|against) (vaz|flow|caudal)")


class Mention(NamedTuple):
    """A cell that speaks of the `flow` or of the `head`. Its `unit` is empty if it only names the quantity."""

    row: int
    position: int
    quantity: str
    unit: str


def find_mentions(grid: Grid, leaflet: Leaflet) -> Iterator[Mention]:
    """Yield every mention of the flow or the head in a leaflet's titles, headings and notes, row by row."""
    for row, cells in enumerate(grid.rows):
        is_in_header = leaflet.header.row <= row < leaflet.header.first_data_row
        for position in range(len(cells)):
            cell = title_at(cells, position)
            if not cell or (is_figure(cell) and "/" not in cell):
                continue
            heads_fact = is_in_header and position not in leaflet.steps
            if heads_fact and (_LIMIT.search(fold(cell)) or SHUT_OFF.search(fold(cell))):
                continue
            for quantity, unit in _quantities_and_units(cell):
                yield Mention(row, position, quantity, unit)


def _quantities_and_units(cell: str) -> Iterator[tuple[str, str]]:
    """Yield each unit of flow or head in a cell, with its quantity. A quantity that is only named has an empty unit."""
    words = _POSSIBLE_UNIT.findall(cell)
    for quantity, pattern in QUANTITY_WORDS.items():
        is_named = bool(pattern.search(cell))
        units = [word for word in words if _is_unit(word, quantity, has_context=is_named or len(words) == 1)]
        if is_named and not units:
            yield quantity, ""
        for unit in units:
            yield quantity, unit


def _is_unit(word: str, quantity: str, has_context: bool) -> bool:
    """Return whether a word is a unit of this quantity.

    A length or a pressure is a unit of head only with context: its cell names the head, or has no other word.
    """
    if quantity == "flow" or fold(word) == "mca":
        return factor(quantity, word) is not None
    return has_context and bool(_HEAD_UNIT.fullmatch(fold(word)))


def refuse_other_meanings(grid: Grid, leaflet: Leaflet, mentions: list[Mention]) -> None:
    """Raise `Invalid` if the numbers are scaled or are suction lifts, which would pass for a pump's flows and heads."""
    for mention in mentions:
        cell = title_at(grid.rows[mention.row], mention.position)
        if mention.unit and has_multiplier(cell):
            raise multiplier_error(cell, grid.place(mention.row))
        is_over_steps = leaflet.header.row - 1 <= mention.row <= leaflet.steps_row and mention.position in leaflet.steps
        if is_over_steps and _SUCTION_LIFT.match(fold(cell)):
            advice = msg("a selection table needs the pump's total head over each column")
            raise invalid(msg("these columns are suction lifts"), advice, place=grid.place(mention.row))


def quantity_of_steps(grid: Grid, leaflet: Leaflet, mentions: list[Mention]) -> str:
    """Return `head`, or `flow` if the table plainly has a column for each flow. Raises `Invalid` if in doubt."""
    if units := _units_on_steps(leaflet):
        return "flow" if factor("flow", min(units)) else "head"
    # A label on the steps' own row may be up to two cells before them.
    positions_before = (leaflet.first_step - 2, leaflet.first_step - 1)
    labels = [
        mention for mention in mentions if mention.row == leaflet.steps_row and mention.position in positions_before
    ]
    if quantity := _sole_quantity(labels) or _quantity_by_titles(grid, leaflet, mentions):
        return quantity
    advice = msg("write each with its unit, as in 10 mca")
    raise invalid(msg("the numbers on this row could be heads or flows"), advice, place=grid.place(leaflet.steps_row))


def _quantity_by_titles(grid: Grid, leaflet: Leaflet, mentions: list[Mention]) -> str | None:
    """Return what the steps are by the nearest title over them and the titles under them, or None if it is in doubt."""
    above = [mention for mention in mentions if mention.row < leaflet.steps_row]
    nearest = [mention for mention in above if mention.row == above[-1].row]
    below = [mention for mention in mentions if leaflet.steps_row < mention.row < leaflet.header.first_data_row]
    quantity_above = _sole_quantity(nearest)
    quantity_below = _sole_quantity(below)
    if quantity_above == "flow":
        # The flow may also be the title of the whole table, so it must stand over the steps, with the head under them.
        is_over_steps = nearest[-1].position >= leaflet.first_step - 1
        return "flow" if is_over_steps and quantity_below == "head" else None
    if quantity_above == "head" or quantity_below == "flow":
        return "head"
    if any(_BY_FLOW.search(title_at(grid.rows[mention.row], mention.position)) for mention in nearest):
        return "flow"
    # Under a title that names both quantities, steps that start at zero may well be flows.
    starts_at_zero = re.fullmatch("0([.,]0+)?", leaflet.steps[leaflet.first_step])
    return None if nearest and starts_at_zero else "head"


def _sole_quantity(mentions: Iterable[Mention]) -> str | None:
    """Return the quantity that all these mentions are of, or None if there are none or they differ."""
    quantities = {mention.quantity for mention in mentions}
    return quantities.pop() if len(quantities) == 1 else None


def _units_on_steps(leaflet: Leaflet) -> list[str]:
    """Return the units that are typed in the steps' own cells."""
    return [step.unit for step in map(parse_step, leaflet.steps.values()) if step and step.unit]


def unit_of(quantity: str, grid: Grid, leaflet: Leaflet, mentions: list[Mention]) -> str:
    """Return the unit of the leaflet's `flow` or `head`. Raises `Invalid` if it gives none, or several that differ."""
    units = _stated_units(quantity, leaflet, mentions)
    place = grid.place(leaflet.steps_row)
    if not units:
        message = msg("the selection table gives no unit for the {quantity}", quantity=quantity)
        advice = msg(
            "name both in a title, as in `Altura manométrica (mca)` over the heads and `Vazão (m³/h)` under them"
        )
        raise invalid(message, advice, place=place)
    if len({factor(quantity, unit) for unit in units}) > 1:
        message = msg(
            "the selection table gives several units for the {quantity}: {names}",
            quantity=quantity,
            names=", ".join(dict.fromkeys(units)),
        )
        raise invalid(message, msg("keep the one that its cells are in"), place=place)
    return units[0]


def _stated_units(quantity: str, leaflet: Leaflet, mentions: list[Mention]) -> list[str]:
    """Return a quantity's units from the first place that has any: the steps, their row, the header, or anywhere."""
    if on_steps := [unit for unit in _units_on_steps(leaflet) if factor(quantity, unit)]:
        return on_steps
    stated = [mention for mention in mentions if mention.quantity == quantity and mention.unit]
    if on_steps_row := [mention.unit for mention in stated if mention.row == leaflet.steps_row]:
        return on_steps_row
    header = leaflet.header
    if in_header := [mention.unit for mention in stated if header.row - 1 <= mention.row < header.first_data_row]:
        # A unit of flow among the data rows or under them must agree with the header's.
        in_body = [mention.unit for mention in stated if mention.row >= header.first_data_row]
        return in_header + in_body if quantity == "flow" else in_header
    return [mention.unit for mention in stated]
