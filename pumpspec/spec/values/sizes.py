"""Reads the size by which a pipe is ordered, such as `DE 32`, `DN 25`, `1"` or `32 mm`."""

import re
from typing import NamedTuple

from pumpspec.messages import msg
from pumpspec.spec.diagnostics import invalid, quote
from pumpspec.spec.reading.nodes import Scalar
from pumpspec.spec.values.dimensions import factor
from pumpspec.spec.values.fields import given
from pumpspec.spec.values.quantities import split_quantity
from pumpspec.units import INCH

_MAX_SIZE = 10  # m
_SIZE_FORMS = msg('write DE 32 (outside), DN 25 (nominal), 1" or 32 mm')


class Designation(NamedTuple):
    """A pipe's commercial size. `system` says what `value` is:

    - `DE`: the outside diameter, in mm.
    - `DN`: the nominal diameter, in mm.
    - `mm`: whichever of those two the pipe's series is sold by.
    - `in`: the nominal size, in inches.
    - `position`: the size's place in its series, counted from 1, for a size that the user's own series names.
    """

    system: str
    value: float


def designation(source: Scalar) -> Designation:
    """Read a pipe size. Raises `Invalid` if it has neither a `DE` or `DN` prefix nor a unit of length."""
    match = re.fullmatch(r"(DE|DN)\s*(.+)", source.text.strip(), re.IGNORECASE | re.DOTALL)
    prefix = match[1].upper() if match else None
    text = match[2] if match else source.text
    if not re.match(r"[\d¼½¾⅜]", text):
        raise invalid(msg("{text} is not a pipe size", text=quote(source.text)), _SIZE_FORMS)
    value, unit = split_quantity(text, source.decimal)
    # After a prefix, a bare number is in millimetres.
    scale = 1e-3 if prefix and not unit else factor("length", unit)
    if scale is None or not 0 < value * scale < _MAX_SIZE:
        raise invalid(msg("{text} is not a pipe size with its unit", text=quote(source.text)), _SIZE_FORMS)
    # Inches are a nominal size, except in an outside diameter, which is a true measurement.
    if scale == INCH and prefix != "DE":
        return Designation("in", given(value, source, "size"))
    return Designation(prefix or "mm", given(value * scale * 1e3, source, "size"))
