"""Finds the header of a maker's selection table: its row of heads, their units, and the columns beside them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from pumpspec.data.names import fold
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.tables.grid import Grid, has_multiplier, is_figure, is_too_narrow, spreadsheet_fault
from pumpspec.spec.tables.headings import HEADING_ROWS, Column, Header, multiplier_fault, with_unit_of_cells
from pumpspec.spec.tables.pump_data import MEASURES
from pumpspec.spec.tables.vocabulary import column_name, name_and_unit
from pumpspec.spec.values.dimensions import dimension_of, factor

_FEWEST_COLUMNS, _HEADER_DEPTH, _LONGEST_TITLE = 3, 3, 300
_MODEL = re.compile("modelos?|models?|(modelod[ae])?(moto)?bombas?|pumps?|pump(model|type)")
_FACTS = ("manufacturer", "model", "speed", "impeller", "stages", "price", "currency", "max_suction_lift")
_SHUT_OFF = re.compile("semvazao|svazao|vazao(nula|zero)|shutoff|(zero|no)flow")
_LIMIT = re.compile("max|min(im|$)|succao|suction|npsh|cabo|cable|submerg")
_SUCTION_LIFT = re.compile("(alturas?|alt|h)(manometrica|man|total)*(de)?(succao|aspiracao)|suction(lift|head)")
_FOOTNOTE = re.compile(r"(?<=[\w.)]) ?(\*+|\(\d\)|[¹²³†])$")
_WORDS = {
    "flow": re.compile(r"(?i:\b(vaz[aãoõ]\w*|caudal|flows?|capacity|capacidade)\b)|\bQ\b"),
    "head": re.compile(r"(?i:\b(alturas?|alt|amt|hmt|tdh|heads?|press[aã]o|pressure|carga)\b)|(?<!/)\bH\b"),
}
# A unit after a number, as in `sucção de 0 m c.a.`, belongs to that number.
_UNIT = re.compile(r"(?<![\w/.])(?<!\d )(?:m\.? ?c\.? ?a\b\.?|[^\W\d][\w³^]*(?: ?/ ?[\w²]+)?)", re.IGNORECASE)
_BY_FLOW = re.compile(r"(?i)\b(função d[ae]|por|para( cada| a)?|conforme a|by|at( each)?|against) (vaz|flow|caudal)")
_STEP = re.compile(r"(?:[^\W\d]{1,6} ?[=: ]? ?)?(\d[\d.,]*(?:e0)?) ?\(?([^()]{0,12})\)?")
_FLOW_AT_HEAD = re.compile(r"(?:[^\d/]+\d?/[^\d/]+ )?(\d[\d.,]*) ?([a-zA-Z.]{1,8})(?: ?\([^()]+/[^()]+\))?")


class Mention(NamedTuple):
    """A cell that speaks of the flow or of the head."""

    row: int
    position: int
    quantity: str
    unit: str


@dataclass(frozen=True)
class Leaflet:
    """`steps` are the numbers along the top, as typed, by position; `row` is theirs."""

    header: Header
    row: int
    steps: dict[int, str]


def _cell(row: list[str], position: int) -> str:
    return " ".join("".join(row[position : position + 1])[:_LONGEST_TITLE].split())


def model_position(row: list[str]) -> int | None:
    cells = (cell[:_LONGEST_TITLE] for cell in row)
    return next((n for n, cell in enumerate(cells) if cell and _MODEL.fullmatch(fold(cell))), None)


def step_of(cell: str) -> tuple[str, str] | None:
    """The number and the unit of `10`, `10 m` or `H = 10 mca`; `Q (m³/h) a 10 mca` says what its cells are too."""
    cell = _FOOTNOTE.sub("", cell) if cell[:1].isdigit() else cell
    if "/" in cell and (both := _FLOW_AT_HEAD.fullmatch(cell)) and factor("head", both[2]):
        return both[1], both[2]
    match = _STEP.fullmatch(cell)
    if not match or (match[2] and not (factor("head", match[2]) or factor("flow", match[2]))):
        return None
    return (match[1], match[2]) if match[2] or cell[0].isdigit() or re.match("[HQ] ?[= ]", cell) else None


def _steps(row: list[str], after: int) -> dict[int, str]:
    cells = {n: _cell(row, n) for n in range(after + 1, len(row))}
    plain = {n for n in cells if step_of(cells[n]) or spreadsheet_fault(cells[n])}
    # A mistyped number among them is one of them, and an error at its cell.
    runs = groupby(cells, lambda n: n in plain or (n - 1 in plain and (is_figure(cells[n]) or is_too_narrow(cells[n]))))
    longest = max((list(run) for is_step, run in runs if is_step), key=len, default=[])
    return {n: cells[n] for n in longest} if len(longest) >= _FEWEST_COLUMNS else {}


def _fact(position: int, cells: list[str]) -> Column:
    heading = " ".join(cells)
    label, unit = name_and_unit(heading)
    if _SHUT_OFF.search(fold(heading)):
        return Column(position, heading, "head" if factor("head", unit) else None, unit)
    name = column_name(label, unit) or column_name(re.sub("[Ø⌀ø]", "", label), unit)
    if name in ("power", "rated_power") or dimension_of(heading.strip("()[] ")) == "power":
        return Column(position, heading, "rated_power", unit if name else heading.strip("()[] "))
    return Column(position, heading, name if name in _FACTS else None, unit, worded=name not in ("model", "price"))


def _facts(band: list[list[str]], steps: dict[int, str], model: int) -> Iterator[Column]:
    title: list[str] = []
    for position in range(max(map(len, band))):
        cells = list(dict.fromkeys(cell for row in band if (cell := _cell(row, position))))
        # The title of the heads may start over the columns before them.
        if len(cells) > 1 and _WORDS["head"].search(cells[0]) and _fact(position, cells[1:]).name not in (None, "head"):
            del cells[0]
        # `Potência` is merged over `kW` and `cv`.
        is_bare_unit = len(cells) == 1 and dimension_of(cells[0].strip("()[] ")) == "power"
        cells, title = (title + cells, title) if is_bare_unit else (cells, cells[:1] if len(cells) > 1 else [])
        if position == model:
            yield Column(position, " ".join(cells), "model", "")
        elif position not in steps:
            yield _fact(position, cells)


def _leaflet_at(grid: Grid, top: int, model: int) -> Leaflet | None:
    rows = grid.rows
    near = [n for n in (top, top + 1, top + 2, top + 3, top - 1) if 0 <= n < len(rows)]
    # Under the heading, a row that names a model is one of the table's own.
    first_model = next((n for n in near[1:] if n > top and _names_a_model(rows[n], model)), top + _HEADER_DEPTH + 1)
    for row in (n for n in near if n < first_model):
        if steps := _steps(rows[row], model):
            break
    else:
        return None
    if any(_heads_curves(rows[n], steps) for n in range(row)):
        return None
    start, end = min(top, row), max(top, row) + 1
    above = rows[start - 1][: min(steps)] if start else []
    start -= not _cell(above, model) and any(above) and not any(map(is_figure, above))
    while end < min(first_model, len(rows)) and not any(map(is_figure, rows[end][: min(steps)])):
        end += 1
    columns = [
        with_unit_of_cells(column, rows[end : end + HEADING_ROWS]) for column in _facts(rows[start:end], steps, model)
    ]
    return Leaflet(Header(start, end, columns), row, steps)


def _heads_curves(row: list[str], steps: dict[int, str]) -> bool:
    """Under headings of several kinds, numbers are a point of a curve."""
    return len({column_name(*name_and_unit(_cell(row, n))) for n in steps} & {"flow", *MEASURES}) > 1


def _names_a_model(row: list[str], model: int) -> bool:
    name = fold(_cell(row, model))
    return bool(name) and not _MODEL.fullmatch(name) and not re.match("(mono|tri)fasic|(single|three)phase", name)


def find_leaflet(grid: Grid) -> Leaflet | None:
    """A heading for the models, and beside it a row of numbers where other tables have words."""
    for top, row in enumerate(grid.rows[:HEADING_ROWS]):
        if (model := model_position(row)) is not None and (leaflet := _leaflet_at(grid, top, model)):
            return leaflet
    return None


def mentions(grid: Grid, leaflet: Leaflet) -> Iterator[Mention]:
    for row, cells in enumerate(grid.rows):
        for position, cell in enumerate(_cell(cells, n) for n in range(len(cells))):
            is_own_column = leaflet.header.row <= row < leaflet.header.first_data_row and position not in leaflet.steps
            if (
                not cell
                or (is_figure(cell) and "/" not in cell)
                or (is_own_column and (_LIMIT.search(fold(cell)) or _SHUT_OFF.search(fold(cell))))
            ):
                continue
            tokens = _UNIT.findall(cell)
            for quantity, words in _WORDS.items():
                is_named = bool(words.search(cell))
                units = [each for each in tokens if _is_unit(each, quantity, is_named or len(tokens) == 1)]
                yield from (Mention(row, position, quantity, unit) for unit in units or [""] * is_named)


def refuse_other_meanings(grid: Grid, leaflet: Leaflet, mentioned: list[Mention]) -> None:
    """Numbers that are scaled, or that are suction lifts, would pass for a pump's flows and heads."""
    for each in mentioned:
        cell = _cell(grid.rows[each.row], each.position)
        if each.unit and has_multiplier(cell):
            raise multiplier_fault(cell, grid.place(each.row))
        is_over = leaflet.header.row - 1 <= each.row <= leaflet.row and each.position in leaflet.steps
        if is_over and _SUCTION_LIFT.match(fold(cell)):
            advice = msg("a selection table needs the pump's total head over each column")
            raise invalid(msg("these columns are suction lifts"), advice, place=grid.place(each.row))


def _is_unit(token: str, quantity: str, is_named: bool) -> bool:
    if quantity == "flow" or fold(token) == "mca":
        return factor(quantity, token) is not None
    return is_named and bool(re.fullmatch("m|metros?|meters?|metres?|ft|feet|mh2o|bar|psi|kpa|kgf?cm2", fold(token)))


def _only(mentioned: Iterable[Mention]) -> str | None:
    quantities = {each.quantity for each in mentioned}
    return quantities.pop() if len(quantities) == 1 else None


def quantity_across(grid: Grid, leaflet: Leaflet, mentioned: list[Mention]) -> str:
    """What the numbers along the top are: heads, unless the table plainly has a column per flow."""
    first, row = min(leaflet.steps), leaflet.row
    if units := {step[1] for cell in leaflet.steps.values() if (step := step_of(cell))} - {""}:
        return "flow" if factor("flow", min(units)) else "head"
    if beside := _only(each for each in mentioned if each.row == row and first - 2 <= each.position < first):
        return beside
    above = [each for each in mentioned if each.row < row]
    nearest = [each for each in above if each.row == above[-1].row]
    under = _only(each for each in mentioned if row < each.row < leaflet.header.first_data_row)
    if _only(nearest) == "flow":
        if under == "head" and nearest[-1].position >= first - 1:
            return "flow"
    elif _only(nearest) == "head" or under == "flow":
        return "head"
    elif any(_BY_FLOW.search(_cell(grid.rows[each.row], each.position)) for each in nearest):
        return "flow"
    elif not nearest or not re.fullmatch("0([.,]0+)?", leaflet.steps[first]):
        return "head"
    advice = msg("write each with its unit, as in 10 mca")
    raise invalid(msg("the numbers on this row could be heads or flows"), advice, place=grid.place(row))


def unit_of(quantity: str, grid: Grid, leaflet: Leaflet, mentioned: list[Mention]) -> str:
    """From the numbers' own row, else from the header, else from the titles and notes."""
    own = [each for each in mentioned if each.quantity == quantity and each.unit]
    typed = [step[1] for cell in leaflet.steps.values() if (step := step_of(cell)) and factor(quantity, step[1])]
    in_row = [each.unit for each in own if each.row == leaflet.row]
    in_header = [each.unit for each in own if leaflet.header.row - 1 <= each.row < leaflet.header.first_data_row]
    in_body = [each.unit for each in own if each.row >= leaflet.header.first_data_row and quantity == "flow"]
    units = typed or in_row or (in_header and in_header + in_body) or [each.unit for each in own]
    place = grid.place(leaflet.row)
    if not units:
        advice = msg(
            "name both in a title, as in `Altura manométrica (mca)` over the heads and `Vazão (m³/h)` under them"
        )
        raise invalid(
            msg("the selection table gives no unit for the {quantity}", quantity=quantity), advice, place=place
        )
    if len({factor(quantity, unit) for unit in units}) > 1:
        message = msg(
            "the selection table gives several units for the {quantity}: {names}",
            quantity=quantity,
            names=", ".join(dict.fromkeys(units)),
        )
        raise invalid(message, msg("keep the one that its cells are in"), place=place)
    return units[0]
