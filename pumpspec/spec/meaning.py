"""Reduces a spec to what it means, apart from how it is written.

Two specs that differ only in units, aliases, order or file format have the same meaning. Revisions are compared by it,
and the fingerprint is a hash of it.
"""

import hashlib
import json
import unicodedata
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel

from pumpspec.data.names import fold
from pumpspec.spec.models.attachments import Attachment
from pumpspec.spec.models.conditions import Fluid
from pumpspec.spec.models.curves import Curve
from pumpspec.spec.models.demand import Amount, Consumer
from pumpspec.spec.models.pipes import Ageing, Fitting, Pipe
from pumpspec.spec.models.pumps import Pump
from pumpspec.spec.models.root import Spec
from pumpspec.spec.tables.catalog import Catalog
from pumpspec.spec.tables.pump_data import PumpData
from pumpspec.spec.values.measure import Measure

# Lists whose order says nothing about the design.
UNORDERED = ("fittings", "consumers", "items", "waive")
# Some keys hold one of two quantities, depending on the unit typed. A value of the alternative dimension carries
# one of these tags in its meaning. Changing a tag would change the fingerprints of stored specs.
_DIMENSION_TAGS = {"dynamic viscosity": "mu", "pressure": "dp", "mass flow": "m_dot"}


def canonical(plain: Any) -> str:
    """Return plain data as JSON text with sorted keys, so that equal data gives equal text."""
    return json.dumps(plain, sort_keys=True)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


# A comparison asks for the meaning of the same catalogues many times over.
@lru_cache(maxsize=8)
def _catalog_digest(catalog: Catalog) -> str:
    """Return a hash of a catalogue's curves that does not depend on their order."""
    # Single precision hides the last bits, which depend on the units that were typed.
    columns = np.column_stack(list(catalog.rows.values())).astype(np.float32)
    curves = (
        canonical(meaning(curve)).encode() + columns[start:end].tobytes()
        for curve, start, end in zip(catalog.curves, catalog.starts, catalog.starts[1:], strict=False)
    )
    return _digest(b"".join(sorted(curves)))


def _merge_identical_fittings(fittings: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Return one entry for each distinct fitting, with the counts of its repeats added up."""
    merged: dict[str, dict[str, Any]] = {}
    for fitting in fittings:
        uncounted = fitting | {"count": 0}
        entry = merged.setdefault(canonical(uncounted), uncounted)
        entry["count"] += fitting["count"]
    return list(merged.values())


def _section_meaning(section: BaseModel) -> dict[str, Any]:
    """Return the meaning of each key of a section, with equivalent ways to write it reduced to one."""
    values = {name: getattr(section, name) for name in type(section).model_fields}
    if isinstance(section, Pipe) and section.series and section.sold_size:
        values["size"] = section.series.label(section.sold_size)
    elif isinstance(section, Fitting):
        values["count"] = section.count or 1.0
    elif isinstance(section, Fluid) and section.built_in:
        values |= {"name": section.built_in.key, "concentration": section.mass_concentration}
    elif isinstance(section, Consumer):
        noun = section.counted.key if section.counted else section.quantity.noun
        values["quantity"] = Amount(section.rated_quantity, noun)
    elif isinstance(section, Ageing) and not section.present("rate"):
        # A stated rate differs from an equal default: it replaces the ageing table of iron and steel.
        values["rate"] = None
    elif isinstance(section, Curve):
        values |= {"table": section.data, "file": None, "sheet": None, "columns": None}
    elif isinstance(section, Pump):
        values["columns"] = None
    elif isinstance(section, Spec):
        values["scenarios"] = section.scenarios
    meanings = {name: meaning(value) for name, value in values.items() if value is not None}
    if isinstance(section, Pipe):
        meanings["fittings"] = _merge_identical_fittings(meanings["fittings"])
    for name in UNORDERED:
        if isinstance(meanings.get(name), list):
            meanings[name] = sorted(meanings[name], key=canonical)
    return meanings


def _pump_data_meaning(pump: PumpData) -> list[Any]:
    """Return the checksum of a pump's curves, followed by the other facts that its table states."""
    facts = (pump.model, pump.speed, pump.impeller, pump.stages, pump.price)
    optional_facts = tuple(fact for fact in (pump.rated_power, pump.max_suction_lift) if fact is not None)
    return [pump.checksum, *meaning(facts + optional_facts)]


def _attachment_meaning(attachment: Attachment) -> list[str]:
    """Return a file's name and a hash of its content. Only a template's name matters, so any other is left empty."""
    name = ""
    if attachment.media_type == "text/plain":
        # macOS changes how the accents of a file name are encoded.
        name = unicodedata.normalize("NFC", Path(attachment.file).name)
    content = attachment.content
    if attachment.media_type.startswith("text/") or attachment.media_type == "image/svg+xml":
        # Git changes the line ends of text files, and an SVG is one.
        content = content.replace(b"\r\n", b"\n")
    return [name, _digest(content)]


def meaning(value: Any) -> Any:
    """Return a spec, or any part of one, as plain data in SI units with numbers rounded to ten significant digits.

    The result is equal for two specs that say the same thing in other units, names, order or file format.
    """
    if isinstance(value, float):
        number = float(f"{value:.10g}")
        tag = _DIMENSION_TAGS.get(value.dimension) if isinstance(value, Measure) else None
        return [number, tag] if tag else number
    if isinstance(value, BaseModel):
        return _section_meaning(value)
    if isinstance(value, PumpData):
        return _pump_data_meaning(value)
    if isinstance(value, Catalog):
        return _catalog_digest(value)
    if isinstance(value, Attachment):
        return _attachment_meaning(value)
    if isinstance(value, Amount):
        return [meaning(value.value), value.counted.key if value.counted else fold(value.noun)]
    if isinstance(value, dict):
        return {name: meaning(item) for name, item in value.items()}
    if isinstance(value, tuple):
        return [meaning(item) for item in value]
    # An entry of a built-in list, such as a material, is identified by its key.
    return getattr(value, "key", value)


def fingerprint(spec: Spec) -> str:
    """Return 12 hexadecimal digits that identify the spec's meaning."""
    return _digest(canonical(meaning(spec)).encode())
