"""Finds the header of a leaflet: a maker's selection table, with a row for each model and a column for each head.

    Modelo   Potência (cv)   Altura manométrica (mca)
                             10     14     18
                             Vazão (m³/h)
    A        1               9,0    7,5    4,2

The numbers along the top, here 10, 14 and 18, are its *steps*. They are usually heads, with flows in the cells under
them, but may be flows. The columns beside them hold each model's facts.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from pumpspec.data.names import fold
from pumpspec.spec.tables.cell_kinds import EXACT, is_figure, is_too_narrow, spreadsheet_fault
from pumpspec.spec.tables.chosen_columns import is_same_heading, with_chosen_names
from pumpspec.spec.tables.grid import ChosenColumns, Grid
from pumpspec.spec.tables.header import Column, Header
from pumpspec.spec.tables.headings import HEADING_ROWS, with_unit_of_cells
from pumpspec.spec.tables.pump_data import MEASURES
from pumpspec.spec.tables.vocabulary import column_name, heading_words, label_and_unit, words_fit
from pumpspec.spec.values.dimensions import dimension_of, factor

_FEWEST_STEPS = 3
# The header may run for this many rows under the heading of the models.
_HEADER_DEPTH = 3
# Only this many characters of a cell are searched.
_LONGEST_TITLE = 300
_FACTS = ("manufacturer", "model", "speed", "impeller", "stages", "price", "currency", "max_suction_lift")

# The words that name the models' column, and those that commonly go with them.
_MODEL_WORDS = (
    "modelos?|models?|modele|modello",
    "(moto|eletro|electro)?bombas?|pumps?|tipo|type|name|nome|codigo|code|ref|referencia|n|no|number|serie|series",
)
_MOST_HEADING_WORDS = 4
# A cell beside the steps with this many words, alone on its row, is a note.
_FEWEST_NOTE_WORDS = 6

# These match folded text.
_MODEL_HEADING = re.compile("modelos?|models?|(modelod[ae])?(moto)?bombas?|pumps?|pump(model|type)|tipod[ae]bomba")
_PHASES = re.compile("(mono|tri)(fas|f?$)|(single|three|[13])ph")
SHUT_OFF = re.compile("semvazao|svazao|vazao(nula|zero)|shutoff|(zero|no)flow")

# The words by which a title speaks of each quantity.
QUANTITY_WORDS = {
    "flow": re.compile(r"(?i:\b(vaz[aãoõ]\w*|caudal|flows?|capacity|capacidade)\b)|\bQ\b"),
    "head": re.compile(r"(?i:\b(alturas?|alt|amt|hmt|tdh|heads?|press[aã]o|pressure|carga)\b)|(?<!/)\bH\b"),
}
_FOOTNOTE_MARK = re.compile(r"(?<=[\w.)]) ?(\*+|\(\d\)|[¹²³†])$")
_STEP = re.compile(rf"(?:[^\W\d]{{1,6}} ?[=: ]? ?)?(?P<number>\d[\d.,]*(?:{EXACT})?) ?\(?(?P<unit>[^()]{{0,12}})\)?")
# A step that also says what its cells are, as `Q (m³/h) a 10 mca` or `10 mca (m³/h)`.
_FLOW_AT_HEAD = re.compile(
    r"(?:[^\d/]+\d?/[^\d/]+ )?(?P<number>\d[\d.,]*) ?(?P<unit>[a-zA-Z.]{1,8})(?: ?\([^()]+/[^()]+\))?"
)


class HeadingStep(NamedTuple):
    """One of the numbers along the top, as typed. Its `unit` may be empty."""

    number: str
    unit: str


@dataclass(frozen=True)
class Leaflet:
    """A leaflet's header. `header.columns` are the columns of facts, and do not include the steps."""

    header: Header
    # The index of the row of steps, and each step's cell by its position.
    steps_row: int
    steps: dict[int, str]
    # The heading of the models, folded.
    model_heading: str

    @property
    def first_step(self) -> int:
        """Return the position of the leftmost step."""
        return min(self.steps)


def title_at(row: list[str], position: int) -> str:
    """Return the start of a cell, on one line and with single spaces, or an empty text if the row ends before it."""
    return " ".join(row[position][:_LONGEST_TITLE].split()) if position < len(row) else ""


def _is_model_heading(cell: str) -> bool:
    """Return whether a cell is plainly the heading of the models, such as `Modelo`, `Pump` or `MODELO BOMBA`."""
    folded = fold(cell[:_LONGEST_TITLE])
    if _MODEL_HEADING.fullmatch(folded):
        return True
    return "model" in folded and words_fit(heading_words(cell[:_LONGEST_TITLE]), *_MODEL_WORDS)


def _has_model_word(cell: str) -> bool:
    """Return whether a cell is a few words with `modelo` or `model` among them, as `Modelo comercial` is."""
    if "model" not in cell.lower() or re.search(r"[\d:]", cell):
        return False
    words = heading_words(cell[:_LONGEST_TITLE])
    naming, _ = _MODEL_WORDS
    return len(words) <= _MOST_HEADING_WORDS and any(re.fullmatch(naming, word) for word in words)


def _model_position(grid: Grid, index: int) -> int | None:
    """Return the position of the heading for models on row `index`, or None if it has none."""
    row = grid.rows[index]
    wanted = dict(grid.chosen).get("model")
    if wanted and any(is_same_heading(wanted, cell) for top in grid.rows[:HEADING_ROWS] for cell in top):
        return next((position for position, cell in enumerate(row) if is_same_heading(wanted, cell)), None)
    for position, cell in enumerate(row):
        if cell and _is_model_heading(cell):
            return position
    # Over a plainer heading, such words are the table's title.
    if any(_is_model_heading(cell) for below in grid.rows[index + 1 : index + _HEADER_DEPTH + 2] for cell in below):
        return None
    return next((position for position, cell in enumerate(row) if _has_model_word(cell)), None)


def repeats_model_heading(grid: Grid, index: int, leaflet: Leaflet) -> bool:
    """Return whether row `index`, under a leaflet, has a heading for models, and so starts another table."""
    return any(cell and (_is_model_heading(cell) or fold(cell) == leaflet.model_heading) for cell in grid.rows[index])


def parse_step(cell: str) -> HeadingStep | None:
    """Read a step such as `10`, `10 m`, `H = 10 mca` or `Q (m³/h) a 10 mca`. Returns None for any other cell."""
    if cell[:1].isdigit():
        cell = _FOOTNOTE_MARK.sub("", cell)
    if "/" in cell and (match := _FLOW_AT_HEAD.fullmatch(cell)) and factor("head", match["unit"]):
        return HeadingStep(match["number"], match["unit"])
    match = _STEP.fullmatch(cell)
    if not match:
        return None
    step = HeadingStep(match["number"], match["unit"])
    # Millimetres along the top are a pump's impellers.
    if step.unit.strip() == "mm":
        return None
    if step.unit:
        return step if factor("head", step.unit) or factor("flow", step.unit) else None
    # With no unit, only a symbol may come before the number: `DN 50` is no step.
    return step if cell[0].isdigit() or re.match("[HQ] ?[= ]", cell) else None


def find_leaflet(grid: Grid) -> Leaflet | None:
    """Return the first leaflet's header, or None if the grid has none.

    A leaflet has a heading for the models and, beside it, a row of numbers where other tables have words.
    """
    for index in range(min(len(grid.rows), HEADING_ROWS)):
        model = _model_position(grid, index)
        if model is not None and (leaflet := _leaflet_at(grid.rows, index, model, grid.chosen)):
            return leaflet
    return None


def _leaflet_at(rows: list[list[str]], heading_row: int, model: int, chosen: ChosenColumns) -> Leaflet | None:
    """Return the leaflet whose heading for the models is at `rows[heading_row][model]`, or None if it has no steps."""
    header_end = _header_end(rows, heading_row, model)
    row_above = [heading_row - 1] if heading_row else []
    for steps_row in (*range(heading_row, header_end), *row_above):
        if steps := _steps_in(rows[steps_row], model, rows[steps_row + 1 : steps_row + HEADING_ROWS]):
            break
    else:
        return None
    if any(_is_curve_header(row, steps) for row in rows[:steps_row]):
        return None

    first_step = min(steps)
    start = min(heading_row, steps_row)
    # The titles of the facts may start on the row above.
    above = rows[start - 1][:first_step] if start else []
    if any(above) and not title_at(above, model) and not any(map(is_figure, above)):
        start -= 1
    end = max(heading_row, steps_row) + 1
    while end < header_end and not any(map(is_figure, rows[end][:first_step])):
        end += 1
    # A note under the last row of headings may be the title of a group of models.
    while end - 1 > max(heading_row, steps_row) and _is_note(rows[end - 1], model):
        end -= 1
    heading_rows = [
        row
        for index, row in enumerate(rows[start:end], start)
        if index <= heading_row or not _is_note(row, model, first_step)
    ]
    facts = _with_chosen_facts(list(_fact_columns(heading_rows, steps, model)), chosen)
    columns = [with_unit_of_cells(column, rows[end : end + HEADING_ROWS]) for column in facts]
    return Leaflet(Header(start, end, columns), steps_row, steps, fold(rows[heading_row][model]))


def _with_chosen_facts(columns: list[Column], chosen: ChosenColumns) -> list[Column]:
    """Return the columns of facts with the names that the spec gives them. A leaflet's power is always the motor's."""
    facts = tuple(("rated_power" if name == "power" else name, heading) for name, heading in chosen)
    return with_chosen_names(columns, facts)


def _is_note(row: list[str], model: int, first_step: int = 0) -> bool:
    """Return whether a row of the header is a note: one cell, which starts at the left or is a sentence."""
    filled = [(position, cell) for position, cell in enumerate(row) if cell.strip()]
    if len(filled) != 1:
        return False
    ((position, cell),) = filled
    if position <= model:
        return not _is_model_heading(cell) and not _is_phase_heading(cell)
    is_sentence = len(cell.split()) >= _FEWEST_NOTE_WORDS and not column_name(*label_and_unit(cell))
    return position < first_step and (
        ":" in cell or cell.startswith("*") or (is_sentence and not SHUT_OFF.search(fold(cell)))
    )


def _header_end(rows: list[list[str]], heading_row: int, model: int) -> int:
    """Return the first row that cannot be part of the header: it names a model, or is too far under their heading."""
    depth = 0
    last = min(heading_row + HEADING_ROWS, len(rows))
    for index in range(heading_row + 1, last):
        if _is_note(rows[index], model, len(rows[index])):
            continue
        cell = title_at(rows[index], model)
        is_heading = not fold(cell) or _is_model_heading(cell) or _is_phase_heading(cell)
        depth += 1
        if depth > _HEADER_DEPTH or not is_heading:
            return index
    return last


def _is_phase_heading(cell: str) -> bool:
    """Return whether a cell names a kind of motor, as `Monofásico`, `Three-phase` and `3~` do."""
    return bool(_PHASES.match(fold(cell)) or re.match(r"\s*[13] ?~", cell))


def _steps_in(row: list[str], after: int, rows_below: list[list[str]]) -> dict[int, str]:
    """Return the longest run of steps to the right of position `after`, by position; nothing if it is too short."""
    cells = {
        position: title_at(row, position)
        for position in range(after + 1, len(row))
        # An empty column, such as merged cells leave, does not end the run.
        if title_at(row, position) or any(title_at(below, position) for below in rows_below)
    }
    certain = {position for position, cell in cells.items() if parse_step(cell) or spreadsheet_fault(cell)}

    def is_step(position: int) -> bool:
        # A mistyped number among the steps is one of them, so that it is an error at its own cell.
        cell = cells[position]
        return position in certain or (position - 1 in certain and (is_figure(cell) or is_too_narrow(cell)))

    runs = [list(run) for are_steps, run in groupby(cells, is_step) if are_steps]
    longest = max(runs, key=len, default=[])
    return {position: cells[position] for position in longest} if len(longest) >= _FEWEST_STEPS else {}


def _is_curve_header(row: list[str], steps: dict[int, str]) -> bool:
    """Return whether a row names several quantities over the supposed steps, which are then a point of a curve."""
    names = {column_name(*label_and_unit(title_at(row, position))) for position in steps}
    return len(names & {"flow", *MEASURES}) > 1


def _fact_columns(header_rows: list[list[str]], steps: dict[int, str], model: int) -> Iterator[Column]:
    """Yield the columns that are not steps. The heading of each is made of its cells on all the header's rows."""
    merged_title: list[str] = []
    for position in range(max(map(len, header_rows))):
        titles = (title_at(row, position) for row in header_rows)
        parts = list(dict.fromkeys(filter(None, titles)))
        # The title of the heads may start over the columns before them.
        starts_with_head = len(parts) > 1 and QUANTITY_WORDS["head"].search(parts[0])
        if starts_with_head and _fact_column(position, parts[1:]).name not in (None, "head"):
            del parts[0]
        # `Potência` may be merged over `kW` and `cv`, which leaves the second column with a bare unit.
        if len(parts) == 1 and dimension_of(_without_brackets(parts[0])) == "power":
            parts = merged_title + parts
        else:
            merged_title = parts[:1] if len(parts) > 1 else []
        if position == model:
            yield Column(position, " ".join(parts), "model", "")
        elif position not in steps:
            yield _fact_column(position, parts)


def _fact_column(position: int, heading_parts: list[str]) -> Column:
    """Return a column beside the steps. In a leaflet a `head` column is the shut-off head, and a power the motor's."""
    heading = " ".join(heading_parts)
    label, unit = label_and_unit(heading)
    if SHUT_OFF.search(fold(heading)):
        return Column(position, heading, "head" if factor("head", unit) else None, unit)
    name = column_name(label, unit) or column_name(re.sub("[Ø⌀ø]", "", label), unit)
    if name in ("power", "rated_power") or dimension_of(_without_brackets(heading)) == "power":
        return Column(position, heading, "rated_power", unit if name else _without_brackets(heading))
    return Column(position, heading, name if name in _FACTS else None, unit, is_inferred=name not in ("model", "price"))


def _without_brackets(text: str) -> str:
    return text.strip("()[] ")
