"""Condenses a load of many rows, such as one for each day, into bands of flow that fit in one table."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pumpspec.stages.economics.energy import YearRow

# A page has room for this many rows of a load.
MOST_TABLED_ROWS = 40
_BANDS = 10


class LoadBand(NamedTuple):
    """The rows of a load that have similar flows and the same pumps running.

    `hours`, in s, and `kwh` are their sums. A figure is None if any of the rows lacks it.
    """

    row_count: int
    running: tuple[int, ...]
    least_flow: float | None
    greatest_flow: float | None
    greatest_head: float | None
    greatest_input_power: float | None
    hours: float | None
    kwh: float | None


def _all_known(values: Iterable[float | None]) -> list[float]:
    """Return the values, or none of them if any is not known."""
    listed = list(values)
    return [] if None in listed else [value for value in listed if value is not None]


def _band(rows: Sequence[YearRow]) -> LoadBand:
    flows = _all_known(row.flow for row in rows)
    hours, energies = _all_known(row.hours for row in rows), _all_known(row.kwh for row in rows)
    return LoadBand(
        row_count=len(rows),
        running=rows[0].running,
        least_flow=min(flows, default=None),
        greatest_flow=max(flows, default=None),
        greatest_head=max(_all_known(row.head for row in rows), default=None),
        greatest_input_power=max(_all_known(row.input_power for row in rows), default=None),
        hours=sum(hours) if hours else None,
        kwh=sum(energies) if energies else None,
    )


def load_bands(rows: Sequence[YearRow]) -> list[LoadBand]:
    """Return the rows in bands of equal width, from the greatest flow down, or nothing if all the rows fit a page.

    A band is split where the number of running pumps changes. Rows that have no operating point come last.
    """
    if len(rows) <= MOST_TABLED_ROWS:
        return []
    flows = [row.flow for row in rows if row.flow is not None]
    greatest = max(flows, default=0)
    width = (greatest - min(flows, default=0)) / _BANDS or 1
    groups: dict[tuple[int, tuple[int, ...]], list[YearRow]] = {}
    for row in sorted(rows, key=lambda row: -(row.flow or 0)):
        position = _BANDS if row.flow is None else min(int((greatest - row.flow) / width), _BANDS - 1)
        groups.setdefault((position, row.running), []).append(row)
    return [_band(group) for group in groups.values()]
