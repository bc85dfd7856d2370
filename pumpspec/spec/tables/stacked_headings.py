"""Reads headings that take more than one row: titles over subheadings, and a row of units under them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pumpspec.data.names import fold
from pumpspec.spec.tables.grid import cell_at
from pumpspec.spec.tables.vocabulary import impeller_in, label_and_unit
from pumpspec.spec.values.dimensions import dimension_of


class Stacked(NamedTuple):
    """A column's heading over two rows. `whole` joins them, and `lower` is the subheading alone, with its unit."""

    title: str
    whole: str
    lower: str


def units_row(row: list[str]) -> list[str] | None:
    """Return a row's cells without their brackets if it has a unit and no number. Return None for any other row."""
    units = [_without_brackets(cell) for cell in row]
    has_number = any(re.fullmatch(r"[-+\d.,e]*\d", unit) for unit in units)
    return units if any(map(dimension_of, units)) and not has_number else None


def has_only_units(row: list[str]) -> bool:
    """Return whether a row is one of units, with no subheading such as `parcial (m)` or `150 mm` among them."""
    has_subheading = any(
        all(label_and_unit(cell.strip())) and not dimension_of(_without_brackets(cell)) for cell in row
    )
    return bool(units_row(row)) and not has_subheading and not any(map(impeller_in, row))


def _without_brackets(cell: str) -> str:
    return cell.strip().strip("()[]").strip()


def stacked(titles: list[str], subheadings: list[str]) -> Iterator[Stacked]:
    """Yield each column's heading. A title such as `Cotas (m)` spans the subheadings up to the next title.

    A title with nothing under it, or with itself, was merged downwards.
    """
    title = ""
    for position in range(max(len(titles), len(subheadings))):
        own_title = cell_at(titles, position)
        subheading = cell_at(subheadings, position)
        if not subheading or (own_title and fold(subheading) == fold(own_title)):
            yield Stacked(own_title, own_title, "")
            title = own_title
            continue
        title = own_title or title
        label, unit = label_and_unit(title)
        if dimension_of(_without_brackets(subheading)) or subheading == "-":
            yield Stacked(title, f"{label} ({_without_brackets(subheading)})", "")
            continue
        _, own_unit = label_and_unit(subheading)
        is_diameter = bool(re.search(rf"\d ?{re.escape(own_unit)}$", subheading))
        lower = f"{subheading} ({unit})" if unit and (is_diameter or not own_unit) else subheading
        yield Stacked(title, f"{label} {lower}".strip(), lower)
