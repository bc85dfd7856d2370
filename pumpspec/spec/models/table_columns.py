"""The key `columns`, which names a table's columns by their headings."""

from collections.abc import Mapping
from typing import Annotated, Any

from pumpspec.data.names import fold
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Invalid, invalid, quote, suggestion
from pumpspec.spec.tables.grid import ChosenColumns
from pumpspec.spec.tables.pump_data import FACTS, MEASURES
from pumpspec.spec.values.fields import ValueParser, scalar


def _columns_parser(names: Mapping[str, str]) -> ValueParser:
    """Return a parser of a mapping from the keys of `names` to headings. The values of `names` are the readers' own."""

    def parse(value: Any) -> ChosenColumns:
        if not isinstance(value, dict):
            message = msg("expected a heading for each column that you name")
            raise invalid(message, msg("write `columns: {{{key}: …}}`", key=next(iter(names))))
        chosen: dict[str, str] = {}
        for key, source in value.items():
            if key not in names:
                raise invalid(msg("is not a column that this table can have"), suggestion(key, list(names)), (key,))
            try:
                heading = scalar(source).text
            except Invalid as error:
                raise Invalid(*(problem.under(key) for problem in error.problems)) from None
            if names[key] in chosen or (fold(heading) or heading) in [
                fold(other) or other for other in chosen.values()
            ]:
                raise invalid(msg("{heading} or its column is named twice", heading=quote(heading)), path=(key,))
            chosen[names[key]] = heading
        return tuple(chosen.items())

    headings = {name: {"type": ["string", "number"]} for name in names}
    return ValueParser(parse, {"type": "object", "properties": headings, "additionalProperties": False}, nested=True)


_PUMP_NAMES = {name: name for name in ("flow", *MEASURES, *FACTS)} | {"npsh_required": "npsh"}
_SURVEY_NAMES = {"distance": "distance", "partial_distance": "leg", "stake": "stake", "elevation": "elevation"}
PumpColumns = Annotated[ChosenColumns, _columns_parser(_PUMP_NAMES)]
SurveyColumns = Annotated[ChosenColumns, _columns_parser(_SURVEY_NAMES)]
