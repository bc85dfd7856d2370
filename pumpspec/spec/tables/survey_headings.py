"""Finds a survey's header, and says which of its columns give the distance and the elevation.

A column is named one of these:

- `stake`: the estaca, and `offset`: the metres past it.
- `distance`: the distance from the start, and `leg`: the distance from the row above.
- `elevation`: that of the ground or the pipe, and `other elevation`: one whose heading has an unknown word too.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from pumpspec.data.names import fold
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import invalid, quote, suggestion
from pumpspec.spec.tables.cell_kinds import is_figure
from pumpspec.spec.tables.grid import Grid, cell_at
from pumpspec.spec.tables.headings import HEADING_ROWS, Column, Header, units_row, with_units_of_cells
from pumpspec.spec.tables.vocabulary import heading_words, label_and_unit, words_fit
from pumpspec.spec.values.dimensions import factor

# These patterns match folded words.
_DISTANCE = "d|l|x|dist|distancias?|distances?|comp|compr|comprimento|extensao|length"
_MEASURED_ALONG = "horizontal|horiz|inclinada|real|longo|ao|along|tubo|tubulacao|pipe|adutora|linha|eixo"
_ACCUMULATED = "ac|acum|acumulad[ao]s?|progressivas?|prog|cumulative|accumulated|chainage|km|origem"
_PARTIAL = "parc|parcial|parciais|partial|trecho|entre|segment|incremental"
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


def find_survey_header(grid: Grid) -> Header | None:
    """Return the first header that names both a distance (or an estaca) and an elevation, or None if there is none."""
    for index in range(min(len(grid.rows), HEADING_ROWS)):
        if header := _header_at(grid, index):
            return with_units_of_cells(header, grid)
    return None


def _header_at(grid: Grid, index: int) -> Header | None:
    """Return the survey's header that starts at row `index`, or None. Subheadings, and then units, may follow it."""
    headings = grid.rows[index]
    next_row = index + 1
    if next_row < len(grid.rows) and _is_subheading_row(grid.rows[next_row]):
        # A row of one cell is the title of the sheet.
        if sum(bool(cell.strip()) for cell in headings) < 2:
            return None
        headings = list(_with_subheadings(headings, grid.rows[next_row]))
        next_row += 1
    units = (units_row(grid.rows[next_row]) or []) if next_row < len(grid.rows) else []
    if units:
        next_row += 1
    columns = [
        _column(position, cell_at(headings, position), cell_at(units, position))
        for position in range(max(len(headings), len(units)))
    ]
    # Beside a Y, an X is a coordinate on the map.
    labels = [fold(label_and_unit(column.heading)[0]) for column in columns]
    if "y" in labels:
        columns = [replace(column, name=None) if labels[column.position] == "x" else column for column in columns]
    has_distance = any(column.name in ("stake", "distance", "leg") for column in columns)
    has_elevation = any(column.name in _ELEVATION_NAMES for column in columns)
    if not (has_distance and has_elevation) or any(map(is_figure, headings)):
        return None
    return Header(index, next_row, columns)


def _is_subheading_row(row: list[str]) -> bool:
    """Return whether a row has words such as `Parcial` or `Terreno`, which complete the headings over it."""
    words = [word for cell in row for word in heading_words(label_and_unit(cell)[0])]
    return any(map(_SUBHEADING.fullmatch, words)) and not any(map(is_figure, row)) and not units_row(row)


def _with_subheadings(titles: list[str], subheadings: list[str]) -> Iterator[str]:
    """Yield each column's whole heading. A title such as `Cotas (m)` spans the subheadings up to the next title."""
    title = ""
    for position in range(max(len(titles), len(subheadings))):
        subheading = cell_at(subheadings, position)
        if not subheading:
            title = cell_at(titles, position)
            yield title
            continue
        title = cell_at(titles, position) or title
        label, unit = label_and_unit(title)
        _, unit_of_subheading = label_and_unit(subheading)
        if unit and not unit_of_subheading:
            yield f"{label} {subheading} ({unit})"
        else:
            yield f"{label} {subheading}"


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
    if fold(label) == "km":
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
