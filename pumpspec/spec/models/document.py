"""The `project` and `report` sections: what identifies the memorial, and how it is presented."""

import math
from typing import Annotated, Any

from pumpspec.data.names import fold
from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import invalid, quote
from pumpspec.spec.models.attachments import Attachment, read_logo, read_templates, read_word_template
from pumpspec.spec.models.base import REQUIRED, Section, at_most, key
from pumpspec.spec.models.passages import PassageField
from pumpspec.spec.reading.nodes import Scalar
from pumpspec.spec.values.dimensions import factor
from pumpspec.spec.values.fields import FLAG_WORDS, Text, ValueParser, choice, read_flag, scalar
from pumpspec.units import IN_SI

LANGUAGES = ("pt-BR", "en")
ANNEXES = ("installation", "start_up", "fault_finding")
_ANNEX = choice(
    *ANNEXES, instalacao="installation", partida="start_up", defeitos="fault_finding", troubleshooting="fault_finding"
)


class Engineer(Section):
    """The engineer who signs the memorial.

    CREA is the regional council that registers engineers in Brazil, and the ART records who is responsible for a job.
    """

    name: Text | None = key("Who signs. Without it the memorial is a draft.", "Nome do responsável")
    registration: Text | None = key("CREA registration.", "CREA-UF 000000")
    art: Text | None = key("Number of the ART.", "0000000000")


class Revision(Section):
    """One row of the memorial's table of revisions."""

    id: Text = key("Its letter or number.", "A", REQUIRED)
    date: Text | None = key("Printed as typed.", "2025-03-10")
    description: Text | None = key("What changed.", "Emissão inicial")
    author: Text | None = key("Who drew it up.", "AAA")
    checker: Text | None = key("Who checked it.", "BBB")
    approver: Text | None = key("Who approved it.", "CCC")


class Project(Section):
    """The `project` section: the text of the memorial's cover and signature block."""

    title: Text | None = key("The memorial's title.", "Recalque do bloco B")
    client: Text | None = key("Who it is for.", "Nome do cliente")
    location: Text | None = key("Where it is built.", "Cidade, UF")
    document: Text | None = key("The document's number.", "MC-001")
    description: Text | None = key("Opens the memorial; an empty line starts a paragraph.", "Recalque de água potável.")
    engineer: Engineer = key("The responsible engineer.", {"name": "Nome do responsável"}, Engineer)
    place: Text | None = key("Where it is signed.", "Cidade")
    date: Text | None = key(
        "When it is signed. `2025-03-10` is written out; any other form stays as typed.", "2025-03-10"
    )
    revisions: tuple[Revision, ...] = key("Oldest first.", [{"id": "A", "description": "Emissão inicial"}], ())


def _read_annexes(value: Any) -> tuple[str, ...]:
    """Return the chosen annexes in the memorial's order. They are given as a list, one name, or a yes or no."""
    if isinstance(value, list):
        chosen = {_ANNEX(item) for item in value}
        return tuple(name for name in ANNEXES if name in chosen)
    if fold(scalar(value).text) in FLAG_WORDS:
        return ANNEXES if read_flag(value) else ()
    return (_ANNEX(value),)


_ANNEXES_SCHEMA = {"anyOf": [{"type": "boolean"}, {"type": "array", "items": {"enum": list(ANNEXES)}}]}


def _display_unit(dimension: str, *units: str) -> ValueParser:
    """Return a parser of one of `units` in any spelling. The result is the spelling that `units` has."""

    def parse(source: Scalar) -> str:
        scale = factor(dimension, source.text)
        for unit in units:
            if scale and math.isclose(scale, IN_SI.get(unit, 1)):
                return unit
        raise invalid(msg("{text} is not one of: {names}", text=quote(source.text), names=", ".join(units)))

    return ValueParser(parse, {"anyOf": [{"enum": list(units)}, {"type": "string"}]})


class Units(Section):
    """The units that results are shown in. A key that is None takes its default."""

    flow: Annotated[str, _display_unit("flow", "m³/h", "L/s", "L/min", "L/h", "m³/s", "gpm")] | None = key(
        "`m3/h`, `L/s`, `L/min`, `L/h`, `m3/s` or `gpm`.", "L/s", shown="m3/h"
    )
    pressure: Annotated[str, _display_unit("pressure", "mca", "kPa", "MPa", "bar", "kgf/cm²", "psi")] | None = key(
        "`mca`, `kPa`, `MPa`, `bar`, `kgf/cm2` or `psi`.", "bar", shown="mca in Portuguese, kPa in English"
    )
    power: Annotated[str, _display_unit("power", "cv", "kW", "hp")] | None = key(
        "`cv`, `kW` or `hp`.", "kW", shown="that of `motor.sizes`"
    )


class Report(Section):
    """The `report` section: the memorial's language, level of detail, units and attached files."""

    language: Annotated[str, choice(*LANGUAGES, pt="pt-BR")] = key(
        "Of the memorial and of terminal summaries.", "en", "pt-BR"
    )
    detail: Annotated[str, choice("full", "compact", completo="full", compacto="compact")] = key(
        "`compact` works each formula once, and has no contents or list of symbols.", "compact", "full"
    )
    units: Units = key("For tables, charts, verdicts and the terminal. Equations keep theirs.", {"flow": "L/s"}, Units)
    text: Annotated[tuple[PassageField, ...], at_most(limits.OWN_SECTIONS, msg("sections"))] = key(
        "Your own sections.", [{"title": "Premissas", "file": "premissas.md"}], ()
    )
    logo: Annotated[Attachment, ValueParser(read_logo, {"type": "string"}, reads_files=True)] | None = key(
        "A PNG, JPEG or SVG for the cover.", "logo.png"
    )
    templates: Annotated[tuple[Attachment, ...], ValueParser(read_templates, {"type": "string"}, reads_files=True)] = (
        key("A folder whose files replace the built-in templates of the same name.", "modelos", ())
    )
    word_template: (
        Annotated[Attachment, ValueParser(read_word_template, {"type": "string"}, reads_files=True)] | None
    ) = key("A .docx or .dotx whose styles, page, header and footer the Word memorial takes.", "timbrado.docx")
    annexes: Annotated[tuple[str, ...], ValueParser(_read_annexes, _ANNEXES_SCHEMA, nested=True)] = key(
        "`true` for all, or a list of `installation`, `start_up`, `fault_finding`.", True, (), shown="false"
    )
