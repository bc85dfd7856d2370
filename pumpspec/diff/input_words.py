"""Words the changed inputs of a comparison: what each is called, and its value as the user wrote it."""

from typing import Any

import numpy as np

from pumpspec.diff.attribution import Player
from pumpspec.report.words.locale import NO_VALUE, Locale
from pumpspec.report.words.wording import Wording
from pumpspec.spec.diagnostics import KeyPath, path_text
from pumpspec.spec.models.attachments import Attachment
from pumpspec.spec.models.base import Section
from pumpspec.spec.models.demand import Amount
from pumpspec.spec.models.lines import Levels
from pumpspec.spec.models.methods import PricedSize
from pumpspec.spec.models.passages import Passage
from pumpspec.spec.models.pipes import Designation
from pumpspec.spec.models.root import Spec
from pumpspec.spec.tables.catalog import Catalog
from pumpspec.spec.tables.pump_data import PumpData
from pumpspec.spec.tables.survey import Survey
from pumpspec.tracing.numbers import Given, Traced
from pumpspec.tracing.symbols import KINDS

# The values of these keys say what they are, and are shown without the key.
_SELF_EXPLAINING_KEYS = ("name", "type", "kind", "series", "size")
_LEAST_SURVEY_SHIFT_M = 1e-3


def as_typed(value: Any, locale: Locale) -> str:
    """Return a value as the user wrote it, as far as that is kept. A table or a file is described in a few words."""
    if isinstance(value, Traced):
        return value.origin.text if isinstance(value.origin, Given) else locale.quantity(value, KINDS[value.symbol])
    if isinstance(value, Levels) and value.min == value.max:
        return as_typed(value.min, locale)
    if isinstance(value, Designation | Amount):
        return as_typed(value.value, locale)
    if isinstance(value, Spec):
        return locale.text("diff.present")
    if isinstance(value, Section):
        given = [name for name in type(value).model_fields if value.present(name)]
        keys = [_key_and_value(name, getattr(value, name), locale) for name in given]
        return ", ".join(keys) or locale.text("diff.present")
    if isinstance(value, PumpData):
        return locale.text("diff.curve", count=len(value.head.flows), checksum=value.checksum)
    if isinstance(value, Survey):
        low, high = min(value.elevations), max(value.elevations)
        return locale.text("diff.survey", count=len(value.distances), length=value.distances[-1], low=low, high=high)
    if isinstance(value, Passage):
        return value.title
    if isinstance(value, PricedSize):
        return as_typed(value.price, locale)
    if isinstance(value, Catalog | Attachment):
        return value.file
    if hasattr(value, "names"):
        return str(value.names[locale.language])
    if isinstance(value, dict):
        return ", ".join(value)
    if isinstance(value, tuple):
        return f"[{'; '.join(as_typed(item, locale) for item in value)}]"
    if isinstance(value, bool):
        return str(value).lower()
    return NO_VALUE if value is None else str(value)


def _key_and_value(name: str, value: Any, locale: Locale) -> str:
    text = as_typed(value, locale)
    return text if name in _SELF_EXPLAINING_KEYS else f"{name}: {text}"


def survey_shift(old: Survey, new: Survey, locale: Locale) -> str:
    """Say where the elevation moved most, over the length that both surveys cover. Returns "" if it did not move."""
    distances = np.union1d(old.distances, new.distances)
    distances = distances[distances <= min(old.distances[-1], new.distances[-1])]
    shifts = np.interp(distances, new.distances, new.elevations) - np.interp(distances, old.distances, old.elevations)
    largest = int(np.argmax(np.abs(shifts)))
    if abs(shifts[largest]) > _LEAST_SURVEY_SHIFT_M:
        return locale.text("diff.survey_moved", by=shifts[largest], distance=distances[largest])
    return ""


def _key_label(steps: KeyPath, value: Any, wording: Wording) -> str:
    """Return the name of the key at this path.

    A phrase is keyed by a run of the path's names, as `diff.inputs.discharge_level` is. The longest run that ends at
    the key itself wins. Failing that, a number is named by its symbol, and anything else by the nearest key above it.
    """
    locale = wording.locale
    names = [step for step in steps if isinstance(step, str)]
    for end in range(len(names), 0, -1):
        for start in range(end):
            phrase = f"diff.inputs.{'_'.join(names[start:end])}"
            if locale.has(phrase):
                return locale.text(phrase)
        # A criterion is a limit, and its symbol would name the quantity that it limits.
        if isinstance(value, Traced) and names[0] != "criteria":
            return wording.symbol_name(value.symbol)
    return locale.text("diff.inputs.other")


def _pipe_or_branch(steps: KeyPath) -> KeyPath:
    """Return the start of the path that names a pipe, or else the innermost branch. It is empty if there is neither."""
    if not steps or steps[0] not in ("suction", "discharge"):
        return ()
    depth = 1
    # Each level takes two steps: the name of a list, and an index in it.
    while depth + 1 < len(steps) and steps[depth] == "branches":
        depth += 2
    if depth + 1 < len(steps) and steps[depth] == "pipes":
        depth += 2
    return steps[:depth] if depth > 1 else ()


def _input_label(steps: KeyPath, value: Any, wording: Wording) -> str:
    """Return the name of an input, followed by the pipe or branch and the scenario that it belongs to."""
    if len(steps) > 1 and steps[0] == "scenarios":
        scenario = wording.locale.text("cases.scenario", name=wording.scenario(str(steps[1])))
        return f"{_input_label(steps[2:], value, wording)}, {scenario}" if steps[2:] else scenario
    label = _key_label(steps, value, wording)
    owner = _pipe_or_branch(steps)
    if not owner:
        return label
    owner_name = wording.subject(path_text(owner))
    return owner_name if owner == steps else f"{label}, {owner_name}"


def player_label(player: Player, wording: Wording) -> str:
    """Return the name of a changed input, or of the section that holds a group of them."""
    value = None
    if len(player.changes) == 1:
        change = player.changes[0]
        value = change.old if change.new is None else change.new
    return _input_label(player.steps, value, wording)
