"""Recognises the columns of a curve table, and their units, in Portuguese or English."""

import re
from dataclasses import dataclass

from pumpspec.data.names import fold
from pumpspec.spec.diagnostics import Invalid, Problem, invalid, nearest, quote
from pumpspec.spec.dimensions import dimension_of, factor, usual_unit
from pumpspec.spec.numbers import plain_signs
from pumpspec.spec.quantities import unknown_unit
from pumpspec.spec.tables.grid import Grid

_SPELLINGS = {
    "flow": "Q, flow, flow rate, capacity, volume flow, Vdot, vazão, caudal",
    "head": "H, HB, Hm, Hman, HMT, AMT, TDH, head, total head, altura, altura manométrica, altura manométrica total, "
    "carga, carga manométrica, pressure, pressão",
    "efficiency": "η, ηB, eta, eff, efficiency, rendimento, rend, eficiência",
    "power": "P, P2, NB, pot, power, shaft power, BHP, potência, potência no eixo, "
    "potência absorvida, potência consumida",
    "npsh": "NPSH, NPSHr, NPSH3, NPSH req, NPSH required, required NPSH, NPSH requerido, NPSH exigido, NPSH necessário",
    "manufacturer": "manufacturer, maker, fabricante, marca",
    "model": "model, modelo",
    "speed": "N, speed, rpm, revolutions, rotação",
    "impeller": "D, impeller, impeller diameter, diameter, rotor, diâmetro, diâmetro do rotor",
    "stages": "stages, estágios",
    "price": "price, preço",
    "source": "source, fonte",
}
_NAMES = {fold(spelling): name for name, spellings in _SPELLINGS.items() for spelling in spellings.split(", ")}
DIMENSIONS = {
    "flow": "flow",
    "head": "head",
    "efficiency": "share",
    "power": "power",
    "npsh": "head",
    "speed": "rotational speed",
    "impeller": "diameter",
}
# One letter serves several quantities; the unit settles which.
_BY_UNIT = {("p", "pressure"): "head", ("n", "power"): "power", ("n", "unit loss"): "efficiency"}
_IMPLIED_UNITS = {"rpm": "rpm", "bhp": "hp"}
_STEMS = {"npsh": "npsh", "rend": "efficiency", "efic": "efficiency", "effic": "efficiency"}
_NPSH_AVAILABLE = re.compile("npsh(a|d|disp.*|avail.*)$")
_BRACKETED = re.compile(r"(.*?)[(\[](.*)[)\]]\s*", re.DOTALL)
_HEADING_ROWS = 50


@dataclass(frozen=True)
class Column:
    position: int
    heading: str
    name: str | None
    unit: str

    @property
    def scale(self) -> float:
        """The value of the column's unit in SI."""
        if self.name not in DIMENSIONS or (self.name == "efficiency" and self.unit in ("-", "1", "0-1")):
            return 1.0
        dimension = DIMENSIONS[self.name]
        if not self.unit:
            advice = f"write the heading as {self.heading} ({usual_unit(dimension)}), with the unit that it is in"
            raise invalid(f"the column {quote(self.heading)} has no unit", advice)
        scale = factor(dimension, self.unit)
        if scale is None:
            raise unknown_unit(self.unit, [dimension])
        return scale


@dataclass(frozen=True)
class Header:
    row: int
    first_data_row: int
    columns: list[Column]


def name_and_unit(heading: str) -> tuple[str, str]:
    """`Q (m³/h)`, `Q [m³/h]`, `Q m³/h` and `Q_m3ph` all split in the same way."""
    heading = plain_signs(heading)
    if bracketed := _BRACKETED.fullmatch(heading):
        return bracketed[1].strip(), bracketed[2].strip()
    for gap in re.finditer(r"[\s_,/]+|(?=%)", heading[:80]):
        if gap.start() and dimension_of(heading[gap.end() :]):
            return heading[: gap.start()], heading[gap.end() :]
    return heading, _IMPLIED_UNITS.get(fold(heading), "")


def column_name(label: str, unit: str = "") -> str | None:
    return _BY_UNIT.get((fold(label), dimension_of(unit) or "")) or _NAMES.get(fold(label))


def misspelling_of(label: str) -> str | None:
    """The column that an unknown heading was probably meant to be."""
    folded = fold(label)
    if _NPSH_AVAILABLE.match(folded):
        return None
    if stemmed := next((name for stem, name in _STEMS.items() if folded.startswith(stem)), None):
        return stemmed
    close = nearest(label, [name for name in _NAMES if len(name) > 3], cutoff=0.75) if label else None
    return _NAMES[close] if close else None


def _units_row(row: list[str]) -> list[str] | None:
    units = [cell.strip().strip("()[]").strip() for cell in row]
    has_number = any(re.fullmatch(r"[-+\d.,e]*\d", unit) for unit in units)
    return units if any(map(dimension_of, units)) and not has_number else None


def find_header(grid: Grid) -> Header | None:
    """The first row that names a flow and something else. Title rows may come before it, and units after it."""
    for index, row in enumerate(grid.rows[:_HEADING_ROWS]):
        units = _units_row(grid.rows[index + 1]) if index + 1 < len(grid.rows) else None
        columns = []
        for position, heading in enumerate(row):
            label, unit = name_and_unit(heading)
            unit = unit or "".join((units or [])[position : position + 1])
            columns.append(Column(position, heading.strip(), column_name(label, unit), unit))
        names = {column.name or misspelling_of(name_and_unit(column.heading)[0]) for column in columns} - {None}
        if "flow" in names and len(names) > 1:
            return Header(index, index + (2 if units else 1), columns)
    return None


def named_columns(grid: Grid, header: Header, required: tuple[str, ...]) -> dict[str, Column]:
    """The known columns. Others are passed over, unless they look like a known one that is missing."""
    named: dict[str, Column] = {}
    problems = []
    for column in (column for column in header.columns if column.name):
        if (first := named.setdefault(column.name or "", column)) is not column:
            problems.append(Problem(f"{quote(first.heading)} and {quote(column.heading)} are both the {column.name}"))
        try:
            _ = column.scale
        except Invalid as error:
            problems += error.problems
    by_unit = {"power": "power", "unit loss": "efficiency"}
    for column in (column for column in header.columns if not column.name):
        meant = misspelling_of(name_and_unit(column.heading)[0]) or by_unit.get(dimension_of(column.unit) or "")
        if meant and meant not in named:
            named[meant] = column
            advice = f"if it is the {meant}, name it so; otherwise remove it"
            problems.append(Problem(f"the heading {quote(column.heading)} is not known", advice))
    problems += [Problem(f"the table has no {name} column") for name in required if name not in named]
    if problems:
        raise Invalid(*(Problem(each.message, each.help, place=grid.place(header.row)) for each in problems))
    return named
