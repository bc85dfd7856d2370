"""The key `profile` of a pipe: its surveyed elevations, from a table in the spec or from a file."""

from collections.abc import Iterator
from typing import Annotated

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Problem
from pumpspec.spec.models.base import ConvertedFrom, Section, key
from pumpspec.spec.models.table_columns import SurveyColumns
from pumpspec.spec.reading.files import Reader, beside
from pumpspec.spec.reading.nodes import Scalar
from pumpspec.spec.tables.formats import file_grids, inline_grid
from pumpspec.spec.tables.grid import ChosenColumns
from pumpspec.spec.tables.survey import Survey, read_survey
from pumpspec.spec.values.fields import Text, ValueParser, scalar

_Source = Annotated[Scalar, ValueParser(scalar, {"type": "string"})]


class Profile(Section):
    """A pipe's `profile` as it is written, before its table is read into a `Survey`."""

    table: _Source | None = key(
        "A header that names the distance, or the estaca, and the elevation; then a row per point, in flow order.",
        "Estaca; Cota (m)\n0; 100\n12+7,5; 108\n30; 131\n",
    )
    file: _Source | None = key("The table as CSV or a workbook.", "perfil.xlsx")
    sheet: Text | None = key("The sheet of `file` to read.", "Perfil", shown="the only one with a survey")
    column: Text | None = key("The heading of the elevation, where there are several.", "Cota do terreno")
    columns: SurveyColumns | None = key(
        "The heading of the `distance`, `partial_distance`, `stake` or `elevation`, where it is not known.",
        {"elevation": "Rasante"},
    )

    def problems(self) -> Iterator[Problem]:
        yield from self.exactly_one("table", "file")
        yield from self.only_with(self.file, msg("`file`"), "sheet")
        if "elevation" in dict(self.columns or ()):
            yield from self.at_most_one("columns", "column")


def _parse_survey_file(
    content: bytes, path: str, sheet: str | None, column: str | None, columns: ChosenColumns
) -> Survey:
    return read_survey(file_grids(content, path, sheet), column, None, columns)


def _parse_inline_survey(source: Scalar, column: str | None, columns: ChosenColumns) -> Survey:
    return read_survey([inline_grid(source)], column, source.decimal, columns)


def _read_profile(profile: Profile, reader: Reader) -> Survey:
    """Read the survey that `profile` gives. An error that names no key is reported at `table` or `file`."""
    try:
        if profile.table:
            return reader.once(_parse_inline_survey, profile.table, profile.column, profile.columns or ())
        assert profile.file
        path = beside(profile.file.place.file, profile.file.text)
        content = reader.read(path, limits.TABLE_BYTES)
        return reader.once(_parse_survey_file, content, path, profile.sheet, profile.column, profile.columns or ())
    except Invalid as error:
        source_key = "table" if profile.table else "file"
        problems = [problem if problem.path else problem.under(source_key) for problem in error.problems]
        raise Invalid(*problems) from None


SurveyField = Annotated[Survey, ConvertedFrom(Profile, _read_profile)]
