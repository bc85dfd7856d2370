"""The lines that pin a selected pump, in the format of the spec."""

import json
from pathlib import Path

from pumpspec.results.whole import Results


def pin_lines(results: Results) -> list[str]:
    """Return the keys to paste into the spec to keep the best candidate, or nothing if there is no candidate.

    With the checksum, an edit to the pump's curves in the catalogue stops the build instead of changing the design.
    """
    if not (results.selection and results.selection.candidates):
        return []
    curves = results.selection.candidates[0].water
    data = curves.maker.data
    assert data
    is_by_speed = results.spec.pumps[results.selection.entry].run_speed == "auto"

    def quantity_text(value: float, unit: str) -> str:
        """Write the value with two decimals at most, which no `decimal` setting finds ambiguous."""
        decimal_sign = "," if results.spec.document.decimal == "comma" else "."
        return f"{round(value, 2):.10g} {unit}".replace(".", decimal_sign)

    values: dict[str, str | int | None] = {
        "manufacturer": data.manufacturer,
        "model": data.model,
        "speed": quantity_text(data.speed, "rpm") if data.speed else None,
        "impeller": quantity_text(data.impeller * 1000, "mm") if data.impeller else None,
        "stages": int(data.stages) if data.stages else None,
        "trim_to": quantity_text(curves.trim_to * 1000, "mm") if curves.trim_to else None,
        # With the pump named, `auto` would go back to the base case's duty.
        "run_speed": quantity_text(curves.run_speed, "rpm")
        if curves.set_for and is_by_speed and curves.run_speed
        else None,
        "checksum": data.checksum,
    }
    separator = " =" if Path(results.spec.document.file).suffix.lower() == ".toml" else ":"
    lines = (f"{key}{separator} {json.dumps(value, ensure_ascii=False)}" for key, value in values.items() if value)
    # Printing puts a space into `##[`, which would change the name. The JSON escape reads back as the same text.
    return [line.replace("##[", "##\\u005b") for line in lines]
