"""The `catalog` commands."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal, NoReturn

import typer

from pumpspec import progress
from pumpspec.cli.language import worded
from pumpspec.cli.options import Language, write_output
from pumpspec.cli.streams import refuse, say
from pumpspec.cli.usage import Command, Group
from pumpspec.messages import joined, msg
from pumpspec.report.files import Inputs, OverwritesInput
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Place, invalid, one_line
from pumpspec.spec.document import Document
from pumpspec.spec.reading.files import Reader
from pumpspec.spec.reading.nodes import Keys
from pumpspec.spec.tables.catalog import CURVE_COLUMNS, GENERIC, Catalog, read_catalog, read_table
from pumpspec.spec.tables.formats import file_grids
from pumpspec.spec.tables.pump_data import PumpData
from pumpspec.spec.values.numbers import whole_speed
from pumpspec.spec.values.quantities import parse_quantity

_MAINS_FREQUENCIES_HZ = (60.0, 50.0)

app = typer.Typer(cls=Group, help="Audit pump curves, or convert them to a catalogue.", no_args_is_help=True)


@app.callback()
def _catalog(language: Language = None) -> None:
    # This exists only so that `--language` may stand between `catalog` and its command.
    pass


@contextmanager
def _refusing_invalid(file: str, reader: Reader) -> Iterator[None]:
    """Print a problem that the block raises as an error in `file`, and exit with 2."""
    try:
        yield
    except Invalid as error:
        refuse(Document(file, Keys(Place(file)), reader).error(error.problems))


def _audit(catalogs: Sequence[Catalog]) -> tuple[list[str], int]:
    """Return the lines of the audit of every curve, and the number of curves that it flags."""
    from pumpspec.catalog.audit import audit

    lines = []
    for catalog in catalogs:
        if catalog.passed_over:
            names = ", ".join(catalog.passed_over)
            lines.append(worded(msg("{file}: columns passed over: {names}", file=catalog.file, names=names)))
        lines += [
            worded(msg('{file}:{line}: row passed over: "{text}"', file=catalog.file, line=row.line, text=row.text))
            for row in catalog.unread_rows
        ]
    curves = [(catalog, index) for catalog in catalogs for index in range(len(catalog.curves))]
    flagged = 0
    for catalog, index in progress.counted(curves, msg("auditing the curves")):
        pump = catalog.pump(index)
        faults = audit(pump)
        if faults:
            flagged += 1
        first_by_message = {fault.message: fault for fault in reversed(faults)}
        for fault in sorted(first_by_message.values()):
            lines.append(f"{pump.file}:{fault.line}: {worded(fault.problem(pump).message)}")
    lines.append(worded(msg("{flagged} of {total} curves flagged", flagged=flagged, total=len(curves))))
    return lines, flagged


def _print_audit(catalogs: Sequence[Catalog], opening: Sequence[str] = ()) -> NoReturn:
    """Print the `opening` lines and the audit, and exit with 1 if any curve is flagged."""
    lines, flagged = _audit(catalogs)
    say("\n".join(map(one_line, [*opening, *lines])))
    raise typer.Exit(int(flagged > 0))


@app.command(cls=Command)
def check(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Catalogues, or one pump's table.")],
    language: Language = None,
) -> None:
    """Flag unphysical and inconsistent curves. Exits with 1 if there is any."""
    from pumpspec.catalog.generic import generic_catalog

    reader = Reader()
    catalogs = []
    for file in progress.counted(files, msg("reading the curves")):
        with _refusing_invalid(file, reader):
            if file == GENERIC:
                catalogs += [generic_catalog(frequency) for frequency in _MAINS_FREQUENCIES_HZ]
            else:
                catalogs.append(read_table(file_grids(reader.read(file, limits.TABLE_BYTES), file), CURVE_COLUMNS))
    _print_audit(catalogs)


def _flag_quantity(flag: str, text: str | None, dimension: str, decimal: str | None) -> float | None:
    """Return the value of a flag such as `--impeller "174 mm"`, or None if it is absent. Exits with 2 if invalid."""
    if text is None:
        return None
    try:
        return parse_quantity(text, [dimension], decimal)[0]
    except Invalid as error:
        problem = error.problems[0]
        refuse(f"--{flag}: " + joined("; ", filter(None, (problem.message, problem.help))))


def _existing_pumps(output: Path, reader: Reader) -> list[PumpData]:
    """Return the pumps of the catalogue that `--append` adds to. Raises `Invalid` if rewriting it would lose data."""
    catalog = read_catalog(reader.read(str(output), limits.TABLE_BYTES), str(output))
    if catalog.passed_over:
        message = msg(
            "appending would lose these columns, which are not read: {names}", names=", ".join(catalog.passed_over)
        )
        raise invalid(message, msg("import to another file, and list both under `catalog`"))
    if catalog.unread_rows or catalog.other_names:
        message = msg("appending would lose the rows or the second names that a plain catalogue cannot hold")
        raise invalid(message, msg("import to another file, and list both under `catalog`"))
    return [catalog.pump(index) for index in range(len(catalog.curves))]


def _column_meanings(flags: Sequence[str]) -> dict[str, str]:
    """Return the name for each heading, from the values of `--column HEADING=NAME`. A heading may hold `=` itself."""
    meanings = {}
    for flag in flags:
        heading, _, name = flag.rpartition("=")
        meanings[heading] = name
    return meanings


def _unit_option(what: str) -> Any:
    return typer.Option(help=f"Unit of the {what}; replaces the file's.")


@app.command("import", cls=Command)
def import_(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="Tables, workbooks or WebPlotDigitizer exports.")
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The catalogue to write, as CSV.")],
    manufacturer: Annotated[str | None, typer.Option(help="Where the file gives none.")] = None,
    model: Annotated[str | None, typer.Option(help="Where the file gives none; by default, its name.")] = None,
    speed: Annotated[str | None, typer.Option(help='As in "3500 rpm".')] = None,
    impeller: Annotated[str | None, typer.Option(help='As in "174 mm".')] = None,
    stages: Annotated[int | None, typer.Option(min=1, help="The curves are the whole pump's.")] = None,
    flow_unit: Annotated[str | None, _unit_option("flow")] = None,
    head_unit: Annotated[str | None, _unit_option("head")] = None,
    efficiency_unit: Annotated[str | None, _unit_option("efficiency, % or -")] = None,
    power_unit: Annotated[str | None, _unit_option("shaft power")] = None,
    npsh_unit: Annotated[str | None, _unit_option("NPSH required")] = None,
    quantity: Annotated[
        Literal["head", "efficiency", "power", "npsh"] | None, typer.Option(help="What an X,Y curve is.")
    ] = None,
    names: Annotated[
        str | None, typer.Option(help="How files or datasets are named, as in {model}_{impeller}_{quantity}.")
    ] = None,
    column: Annotated[
        list[str] | None, typer.Option(metavar="HEADING=NAME", help="What an unknown heading means.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The workbook's sheet.")] = None,
    decimal: Annotated[Literal["point", "comma"] | None, typer.Option(help="Where the numbers do not show it.")] = None,
    append: Annotated[
        bool, typer.Option("--append", help="Add to the catalogue that is already at the output.")
    ] = False,
    language: Language = None,
) -> None:
    """Convert curves to a catalogue, and audit it. Exits with 1 if a curve is flagged."""
    from pumpspec.catalog.importing.options import Options
    from pumpspec.catalog.importing.pumps import import_pumps
    from pumpspec.export.catalog_csv import catalog_csv

    if speed:
        speed = whole_speed(speed)
    facts = {
        "manufacturer": manufacturer,
        "model": model,
        "speed": _flag_quantity("speed", speed, "rotational speed", decimal),
        "impeller": _flag_quantity("impeller", impeller, "diameter", decimal),
        "stages": stages,
    }
    units = {
        "flow": flow_unit,
        "head": head_unit,
        "efficiency": efficiency_unit,
        "power": power_unit,
        "npsh": npsh_unit,
    }
    options = Options(
        {name: value for name, value in facts.items() if value},
        {name: unit for name, unit in units.items() if unit},
        _column_meanings(column or ()),
        quantity,
        names,
        sheet,
        decimal,
    )
    try:
        Inputs(files).protect(output)
    except OverwritesInput as error:
        refuse(str(error))
    reader = Reader()
    with _refusing_invalid(str(output), reader), progress.step(msg("reading the curves")):
        pumps, notes = import_pumps(files, options, reader)
        existing = _existing_pumps(output, reader) if append and output.exists() else []
        content = catalog_csv(pumps, existing)
        written = read_catalog(content, str(output))
        if len(written.curves) < len(existing) + len(pumps):
            raise invalid(msg("the catalogue already has a pump of this model, speed and impeller"))
    write_output(output, content, files)
    _print_audit([written], opening=[*map(worded, notes), f"→ {output}"])
