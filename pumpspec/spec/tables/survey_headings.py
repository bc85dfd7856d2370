"""Finds a survey's header, and says which of its columns give the distance and the elevation.

A column is named one of these:

- `stake`: the estaca, and `offset`: the metres past it.
- `distance`: the distance from the start, and `leg`: the distance from the row above.
- `elevation`: that of the ground or the pipe, and `other elevation`: one whose heading has an unknown word too.
"""

import re
from dataclasses import replace

from pumpspec.data.names import fold
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import invalid, quote, suggestion
from pumpspec.spec.tables.cell_kinds import is_figure
from pumpspec.spec.tables.chosen_columns import with_chosen_names
from pumpspec.spec.tables.grid import Grid, cell_at
from pumpspec.spec.tables.header import Column, Header
from pumpspec.spec.tables.headings import HEADING_ROWS, is_empty, with_units_of_cells
from pumpspec.spec.tables.stacked_headings import Stacked, has_only_units, stacked, units_row
from pumpspec.spec.tables.vocabulary import heading_words, label_and_unit, words_fit
from pumpspec.spec.values.dimensions import factor

# These patterns match folded words.
_DISTANCE = "d|l|x|dist|distancias?|distances?|comp|compr|comprimento|extensao|length"
_MEASURED_ALONG = "horizontal|horiz|inclinada|real|longo|ao|along|tubo|tubulacao|pipe|adutora|linha|eixo"
_ACCUMULATED = (
    "ac|acum|acumulad[ao]s?|progressivas?|prog|cumulative|accumulated|chainage|km|kmm|quilometro|quilometragem|origem"
)
# These head a distance where the table has no other. Beside one, they only name its points.
_STATION = "stations?|stationing|sta|stn|pk|ch"
_PARTIAL = "parc|parcial|parciais|partial|trecho|entre|segment|incremental"
# With no unit, these may head the names of the stretches instead of their lengths.
_STRETCH = "trecho|segment"
_STRETCH_NAME = "entre|pontos|adutora|linha|tubo|tubulacao|pipe"
_STAKE = "est|estacas?|estaqueamento"
_OFFSET = "frac|fracao|fracionari[ao]|intermediaria|interm|complemento|compl|metros|resto|offset"
_HEIGHT = "cotas?|elev|elevacao|elevation|altitude|z|nivel|level|terreno|tn|ground|greide"
# Each column has two patterns: the words that name it, and those that may go with them.
_WORDS = {
    "offset": (_OFFSET, _STAKE),
    "stake": (_STAKE, "n|num|numero|int|inteiras?|20|m|20m"),
    "leg": (_PARTIAL, f"{_DISTANCE}|{_MEASURED_ALONG}|{_STAKE}|pontos"),
    "distance": (f"{_DISTANCE}|{_ACCUMULATED}", f"{_MEASURED_ALONG}|total"),
    "elevation": (
        _HEIGHT,
        "t|natural|nat|solo|topografica|ortometrica|geometrica|eixo|tubo|tubulacao|pipe|adutora|linha|geratriz"
        "|inferior|superior|inf|sup|invert|crown|projeto|centre|center|centreline|centerline",
    ),
}
# These heights are plainly not the ground's or the pipe's.
_UNRELATED_HEIGHT = re.compile(
    "piez.*|vermelha|energia|energy|pressao|estatic[ao]|hydraulic|hgl|lp|dif.*|desnivel|agua"
)
_SUBHEADING = re.compile(f"{_ACCUMULATED}|{_HEIGHT}|inteiras?|{_OFFSET}|{_PARTIAL}")
# This one matches a label as typed. `N.A.` is the nível d'água.
_WATER_LEVEL = re.compile(r"(?i)\bN\.?A\b|[áa]gua|water")
_ELEVATION_NAMES = ("elevation", "other elevation")
_DISTANCE_NAMES = ("stake", "distance", "leg")


def find_survey_header(grid: Grid) -> Header | None:
    """Return the first header that names both a distance (or an estaca) and an elevation, or None if there is none."""
    for index in range(min(len(grid.rows), HEADING_ROWS)):
        if header := _header_at(grid, index):
            return with_units_of_cells(header, grid)
    return None


def _header_at(grid: Grid, index: int) -> Header | None:
    """Return the survey's header that starts at row `index`, or None. Subheadings, and then units, may follow it."""
    titles = grid.rows[index]
    if index + 1 < len(grid.rows) and _is_subheading_row(subheadings := grid.rows[index + 1]):
        # A row of one cell is the title of the sheet, unless it heads a column that has no subheading.
        filled = [position for position, cell in enumerate(titles) if cell.strip()]
        if len(filled) < 2 and (cell_at(subheadings, filled[0]) or _header_at(grid, index + 1)):
            return None
        header = _header_of(grid, index, list(stacked(titles, subheadings)), index + 2)
        # One cell at the left, such as `Trecho 1`, is a note.
        if header or any(cell.strip() for cell in subheadings[1:]):
            return header
    return _header_of(grid, index, list(stacked(titles, [])), index + 1)


def _header_of(grid: Grid, index: int, headings: list[Stacked], next_row: int) -> Header | None:
    """Return the header with these headings and any units on `next_row`, or None if it is not a survey's."""
    if any(is_figure(heading.whole) for heading in headings):
        return None
    units = (units_row(grid.rows[next_row]) or []) if next_row < len(grid.rows) else []
    headings = headings + [Stacked("", "", "")] * (len(units) - len(headings))
    columns = [_stacked_column(position, each, cell_at(units, position)) for position, each in enumerate(headings)]
    # Beside a Y, an X is a coordinate on the map.
    labels = [fold(label_and_unit(column.heading)[0]) for column in columns]
    if "y" in labels:
        columns = [replace(column, name=None) if labels[column.position] == "x" else column for column in columns]
    header = Header(index, next_row + bool(units), _with_chosen_columns(columns, grid))
    if not any(column.name in _ELEVATION_NAMES for column in header.columns):
        return None
    if "leg" not in dict(grid.chosen):
        header = _without_stretch_names(header, grid)
    distances = [column for column in header.columns if column.name in _DISTANCE_NAMES]
    if filled := [column for column in distances if not is_empty(column, grid, header)]:
        return _renamed(header, [column for column in distances if column not in filled], None)
    if stations := [column for column in header.columns if not column.name and _is_station(column)]:
        return _renamed(_renamed(header, distances, None), stations[:1], "distance")
    return header if distances else None


def _without_stretch_names(header: Header, grid: Grid) -> Header:
    """Return the header with a bare `Trecho` taken for the stretches' names, if another column gives the distance."""
    names = [
        column
        for column in header.columns
        if column.name == "leg"
        and not column.unit
        and words_fit(heading_words(column.heading), _STRETCH, _STRETCH_NAME)
    ]
    others = (
        each for each in header.columns if each not in names and (each.name in _DISTANCE_NAMES or _is_station(each))
    )
    return (
        _renamed(header, names, None) if names and any(not is_empty(each, grid, header) for each in others) else header
    )


def _renamed(header: Header, columns: list[Column], name: str | None) -> Header:
    """Return the header with another name for some of its columns."""
    return replace(header, columns=[replace(each, name=name) if each in columns else each for each in header.columns])


def _is_station(column: Column) -> bool:
    label, _ = label_and_unit(column.heading)
    return words_fit(heading_words(label), _STATION, f"{_ACCUMULATED}|{_MEASURED_ALONG}")


def _with_chosen_columns(columns: list[Column], grid: Grid) -> list[Column]:
    """Return the columns as the spec's `columns` names them.

    A distance or an elevation that it names is the only one.
    """
    chosen = dict(grid.chosen)
    for rivals in (_DISTANCE_NAMES, _ELEVATION_NAMES):
        if chosen.keys() & set(rivals):
            unnamed = [replace(column, name=None) if column.name in rivals else column for column in columns]
            named = with_chosen_names(unnamed, tuple(pair for pair in grid.chosen if pair[0] in rivals))
            if any(column.name in rivals for column in named):
                columns = named
    return columns


def _is_subheading_row(row: list[str]) -> bool:
    """Return whether a row has words such as `Parcial` or `Terreno`, which complete the headings over it."""
    words = [word for cell in row for word in heading_words(label_and_unit(cell)[0])]
    return any(map(_SUBHEADING.fullmatch, words)) and not any(map(is_figure, row)) and not has_only_units(row)


def _stacked_column(position: int, heading: Stacked, unit_below: str) -> Column:
    """Return the column under a heading of one row or two. A title such as `Levantamento` only groups subheadings."""
    column = _column(position, heading.whole, unit_below)
    title_words = heading_words(label_and_unit(heading.title)[0])
    is_unrelated = _WATER_LEVEL.search(heading.title) or any(map(_UNRELATED_HEIGHT.fullmatch, title_words))
    if heading.lower and column.name in (None, "other elevation") and not is_unrelated:
        lower = _column(position, heading.lower, unit_below)
        if lower.name and _column_name(label_and_unit(heading.title)[0]) not in _ELEVATION_NAMES:
            return replace(lower, heading=heading.whole)
    return column


def _column(position: int, heading: str, unit_below: str) -> Column:
    label, unit = label_and_unit(heading)
    # Words in brackets, as in `Cota (terreno)`, are part of the label.
    if unit and not factor("length", unit) and re.fullmatch(r"[^\W\d]{3,}[\w ]*", unit):
        label = f"{label} {unit}"
        unit = ""
    name = _column_name(label)
    return Column(position, heading, name, unit or unit_below or _implied_unit(label, name))


def _implied_unit(label: str, name: str | None) -> str:
    """Return the unit of a column that states none, or an empty text. A cota or an offset is only ever in metres."""
    if fold(label) in ("km", "kmm", "quilometro"):
        return "km"
    if name == "offset" or (name in _ELEVATION_NAMES and fold(label).startswith("cota")):
        return "m"
    return ""


def _column_name(label: str) -> str | None:
    """Return the name of the column that a label means, or None if it is unknown or of no use."""
    if label.strip() == "+":
        return "offset"
    words = heading_words(label)
    if _WATER_LEVEL.search(label) or any(map(_UNRELATED_HEIGHT.fullmatch, words)):
        return None
    # `Estaca + fração` heads one column, and `Estaca (fração)` the second of two.
    if "+" in label and any(re.fullmatch(_STAKE, word) for word in words):
        return "stake"
    for name, (naming, qualifying) in _WORDS.items():
        if words_fit(words, naming, qualifying):
            return name
    return "other elevation" if any(re.fullmatch(_HEIGHT, word) for word in words) else None


def is_accumulated(column: Column) -> bool:
    """Return whether a column's heading says that its distances are from the start."""
    label, _ = label_and_unit(column.heading)
    return any(re.fullmatch(f"{_ACCUMULATED}|total", word) for word in heading_words(label))


def distance_columns(header: Header) -> list[Column]:
    """Return the columns that give the distance, apart from the estaca's.

    An accumulated distance goes before a bare one. A partial one is read only if there is no other, and no estaca.
    """
    distances = [column for column in header.columns if column.name == "distance"]
    if distances or any(column.name == "stake" for column in header.columns):
        return [column for column in distances if is_accumulated(column)] or distances
    return [column for column in header.columns if column.name == "leg"]


def elevation_columns(grid: Grid, header: Header, chosen: str | None) -> list[Column]:
    """Return the columns of the one elevation to read: several only if it is given in several units.

    `chosen` is its heading, where the spec names it. Raises `Invalid` if there is doubt about which to read.
    """
    labels = {column: label_and_unit(column.heading)[0] for column in header.columns if column.heading}
    if chosen:
        found = [column for column, label in labels.items() if fold(chosen) in (fold(label), fold(column.heading))]
        if not found:
            advice = suggestion(chosen, [column.title for column in labels])
            raise invalid(msg("the survey has no column {chosen}", chosen=quote(chosen)), advice, ("column",))
        return [replace(column, name="elevation") for column in found]

    data_rows = grid.rows[header.first_data_row :]
    found = [column for column in header.columns if column.name in _ELEVATION_NAMES]
    filled = [column for column in found if any(is_figure(cell_at(row, column.position)) for row in data_rows)]
    first, *others = filled or found
    advice = msg("name the one to read, as in `column: {label}`", label=labels[first].strip())
    if any(fold(labels[other]) != fold(labels[first]) or other.unit == first.unit for other in others):
        headings = ", ".join(quote(column.title) for column in (first, *others))
        message = msg("several columns could be the elevation: {headings}", headings=headings)
        raise invalid(message, advice, place=grid.place(header.row))
    if first.name != "elevation":
        message = msg(
            "the heading {title} may not be the elevation of the ground or of the pipe", title=quote(first.title)
        )
        raise invalid(message, advice, place=grid.place(header.row))
    return [first, *others]
