"""The keys that give a pump's curves: a table in the spec, a file, polynomials or catalogues."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import ValidationInfo, field_validator

from pumpspec.data.names import fold
from pumpspec.messages import msg
from pumpspec.physics.curves import DEGREES
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Problem, invalid, needless_key
from pumpspec.spec.models.base import REQUIRED, Section, as_list, key
from pumpspec.spec.models.methods import Coefficients, FlowUnit
from pumpspec.spec.models.table_columns import PumpColumns
from pumpspec.spec.reading.files import Reader, beside
from pumpspec.spec.reading.nodes import Scalar
from pumpspec.spec.tables.catalog import CURVE_COLUMNS, GENERIC, Catalog, read_catalog, read_table
from pumpspec.spec.tables.chosen_columns import refuse_missing_headings
from pumpspec.spec.tables.faults import unphysical
from pumpspec.spec.tables.formats import file_grids, inline_grid
from pumpspec.spec.tables.grid import ChosenColumns, Grid
from pumpspec.spec.tables.identity import matching
from pumpspec.spec.tables.pump_data import FAMILY, Points, PumpData
from pumpspec.spec.values.fields import Flow, Text, ValueParser, choice, scalar, unit_of

Catalogs: TypeAlias = tuple[Catalog | Literal["generic"], ...]


def _read_single_pump(grids: Sequence[Grid], decimal: str | None, columns: ChosenColumns) -> PumpData:
    """Return the pump in a curve table. Raises `Invalid` if there are several, or a curve is not physical.

    Of a pump with several impellers, the largest is returned, with all of them in its `impellers`.
    """
    table = read_table(grids, CURVE_COLUMNS, decimal, columns)
    refuse_missing_headings(columns, table.headings)
    families = {tuple(curve[name] for name in FAMILY) for curve in table.curves}
    if len(families) > 1 or (len(table.curves) > 1 and not all(curve["impeller"] for curve in table.curves)):
        raise invalid(
            msg("the table holds {count} pumps", count=len(table.curves)),
            msg("name it under `catalog`, with the `model` to use"),
        )
    pumps = sorted(map(table.pump, range(len(table.curves))), key=lambda pump: pump.impeller or 0)
    if problems := [fault.problem(pump) for pump in pumps for fault in unphysical(pump, may_be_one_point=True)]:
        raise Invalid(*problems)
    return replace(pumps[-1], impellers=tuple(pumps)) if len(pumps) > 1 else pumps[0]


def _parse_inline_table(source: Scalar, columns: ChosenColumns) -> PumpData:
    return _read_single_pump([inline_grid(source)], source.decimal, columns)


def _parse_table_file(content: bytes, path: str, sheet: str | None, columns: ChosenColumns) -> PumpData:
    return _read_single_pump(file_grids(content, path, sheet), None, columns)


def chosen_columns(info: ValidationInfo) -> ChosenColumns:
    """Return the `columns` of the section that is being validated, which must declare it before its tables."""
    return info.data.get("columns") or ()


def read_catalogs(value: Any, reader: Reader, columns: ChosenColumns) -> Catalogs:
    """Read one catalogue or a list of them, and drop repeats. The built-in one is kept as the word `generic`.

    Each heading in `columns` must be in one of them at least.
    """
    catalogs: list[Catalog | Literal["generic"]] = []
    if isinstance(value, list) and len(value) > limits.CATALOG_FILES:
        raise invalid(
            msg("{count} catalogues are over the limit of {limit}", count=len(value), limit=limits.CATALOG_FILES),
            msg("join them in one file"),
        )
    for source in map(scalar, as_list(value)):
        if fold(source.text) in (GENERIC, "generico"):
            catalogs.append("generic")
        else:
            path = beside(source.place.file, source.text)
            catalogs.append(reader.once(read_catalog, reader.read(path, limits.TABLE_BYTES), path, columns))
    if not catalogs:
        raise invalid(msg("lists no catalogue"))
    refuse_missing_headings(columns, (name for each in catalogs if each != "generic" for name in each.headings))
    return tuple(dict.fromkeys(catalogs))


ONE_OR_MORE_NAMES = {"anyOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}]}
# The names are kept as they are written, for the section to read with `read_catalogs` once it knows its `columns`.
CatalogFiles = Annotated[Catalogs, ValueParser(lambda names: names, ONE_OR_MORE_NAMES, nested=True)]


class CurvePolynomial(Section):
    """A pump's curves as polynomials in the flow.

    The coefficients are not in SI: they are in the units given. Each unit is held as its dimension and its SI value.
    """

    flow_unit: FlowUnit = key("Unit of Q.", "L/s", REQUIRED)
    head_unit: Annotated[tuple[str, float], unit_of("head")] = key(
        "Unit of head and NPSH.", "ft", ("head", 1.0), shown="m"
    )
    head: Coefficients = key("Head, lowest order first.", [56.6, -0.2919, -0.0098], REQUIRED)
    efficiency: Coefficients | None = key("Efficiency in %, lowest order first.", [1.48, 6.02, -0.1788])
    npsh_required: Coefficients | None = key("NPSH required, lowest order first.", [1.5, 0, 0.004])
    max_flow: Flow = key("The end of the curve: the polynomials are not used past it.", "30 L/s", REQUIRED)

    def problems(self) -> Iterator[Problem]:
        for name in ("head", "efficiency", "npsh_required"):
            if getattr(self, name) == ():
                yield Problem(msg("has no coefficients"), path=(name,))


class Curve(Section):
    """A pump's curves for water, from exactly one of `table`, `file` and `polynomial`."""

    # `columns` is declared first, because reading the table needs it.
    columns: PumpColumns | None = key(
        "The heading of the `flow`, `head`, `efficiency`, `power`, `npsh` or another column, where it is not known.",
        {"efficiency": "Eta2"},
    )
    table: Annotated[PumpData, ValueParser(scalar, {"type": "string"})] | None = key(
        "A header that names each column and its unit, then a row per flow.", "Q (m³/h); H (m)\n0; 63\n40; 62\n80; 56\n"
    )
    # `sheet` is declared before `file`, because reading the file needs it.
    sheet: Text | None = key("The sheet of `file` to read.", "Curva", shown="the only one with a curve table")
    file: Annotated[PumpData, ValueParser(scalar, {"type": "string"})] | None = key(
        "The table as CSV or a workbook.", "bomba.csv"
    )
    polynomial: CurvePolynomial | None = key(
        "The curves as polynomials in Q.", {"flow_unit": "L/s", "head": [56.6, -0.29, -0.0098], "max_flow": "30 L/s"}
    )
    fit: Annotated[str, choice("pchip", *DEGREES, "one_point")] = key(
        "`pchip` passes through the points; `quadratic` and `cubic` are least squares; `one_point` models a curve "
        "from one duty point.",
        "quadratic",
        "pchip",
    )

    @field_validator("table", mode="after")
    @classmethod
    def _read_table(cls, source: Any, info: ValidationInfo) -> PumpData | None:
        """Replace the table's text with the pump that it holds. It is parsed once for all scenarios."""
        assert isinstance(info.context, Reader)
        return source and info.context.once(_parse_inline_table, source, chosen_columns(info))

    @field_validator("file", mode="after")
    @classmethod
    def _read_file(cls, source: Any, info: ValidationInfo) -> PumpData:
        """Replace the file's name with the pump that the file holds."""
        assert isinstance(info.context, Reader)
        path = beside(source.place.file, source.text)
        content = info.context.read(path, limits.TABLE_BYTES)
        return info.context.once(_parse_table_file, content, path, info.data.get("sheet"), chosen_columns(info))

    @property
    def data(self) -> PumpData | None:
        """Return the tabulated curves, from the spec or from the file, or None if the curves are polynomials."""
        return self.table or self.file

    def with_impeller(self, impeller: float | None) -> "Curve":
        """Return the curves of this impeller, in m, if the table has several.

        Raises `Invalid` unless it has that one.
        """
        if not (self.data and self.data.impellers):
            return self
        by_diameter = {pump.impeller or 0.0: pump for pump in self.data.impellers}
        found = matching(impeller, set(by_diameter)) if impeller else set()
        if not found:
            names = ", ".join(f"{diameter * 1000:.5g} mm" for diameter in by_diameter)
            advice = msg("give the pump one of them as its `impeller`; for another diameter, add `trim_to`")
            raise invalid(msg("the table has several impellers: {names}", names=names), advice)
        curve = self.model_copy(update={"table" if self.table else "file": by_diameter[min(found)]})
        if problems := list(curve.problems()):
            raise Invalid(*problems)
        return curve

    def problems(self) -> Iterator[Problem]:
        yield from self.exactly_one("table", "file", "polynomial")
        yield from self.only_with(self.file, msg("`file`"), "sheet")
        yield from self.only_with(not self.polynomial, msg("a table"), "fit", "columns")
        if self.data:
            yield from self._fit_problems(self.data.head)

    def _fit_problems(self, head: Points) -> Iterator[Problem]:
        """Yield a problem if the table's points of head do not suit the chosen `fit`."""
        if self.fit == "one_point":
            if len(head.flows) > 1:
                message = msg("takes one point of head, and the table has {count}", count=len(head.flows))
                yield needless_key(message, ("fit",))
            elif not (head.flows[0] and head.values[0]):
                yield Problem(msg("takes a duty point, whose flow and head are above zero"), path=("fit",))
        elif len(head.flows) == 1:
            advice = msg("add points, or model the curve from this one with `fit: one_point`")
            yield Problem(
                msg("a curve needs the head at two flows or more"), advice, ("table" if self.table else "file",)
            )
        elif len(head.flows) <= DEGREES.get(self.fit, 0):
            yield Problem(
                msg("a {fit} fit needs {least} points of head or more", fit=self.fit, least=DEGREES[self.fit] + 1),
                path=("fit",),
            )
