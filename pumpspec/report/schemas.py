"""Generates the JSON Schemas of the spec and of the results, from the code that reads and writes them."""

import json
from collections.abc import Mapping
from dataclasses import is_dataclass
from types import UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from pydantic.json_schema import GenerateJsonSchema

from pumpspec.checks.finding import Check
from pumpspec.results.whole import Results
from pumpspec.spec.models.curves import ONE_OR_MORE_NAMES
from pumpspec.spec.models.root import Spec
from pumpspec.spec.reading.merging import NAMED_LISTS
from pumpspec.spec.values.numbers import SIGNS
from pumpspec.stages.published import published_fields

_DIALECT = "https://json-schema.org/draft/2020-12/schema"
_TYPES = {float: "number", int: "integer", str: "string", bool: "boolean", type(None): "null"}
# `extends` can supply any key of these, so an editor must not ask for them.
_MERGED_SECTIONS = ("Suction", "Outlet", "Draw", "Fire", "Levels", "Storage", "Consumer", "CostItem")
# These keys are applied while a file is read, so the `Spec` model does not have them.
_FILE_KEYS = {
    "decimal": {
        "enum": list(SIGNS),
        "description": "The decimal sign of this file alone. With it, the other sign may only group thousands.",
        "examples": ["comma"],
    },
    "extends": {
        **ONE_OR_MORE_NAMES,
        "description": "Specs merged under this one: mappings merge, lists and values replace, `null` removes. "
        "A mapping of names changes those items of a list.",
        "examples": ["_comum.yaml"],
    },
    "scenarios": {
        "type": "object",
        "additionalProperties": {"anyOf": [{"$ref": "#"}, {"type": "null"}]},
        "description": "By name, partial specs merged over this one and run on the base case's equipment.",
        "examples": [{"partida_a_frio": {"fluid": {"viscosity": "400 cSt"}}}],
    },
}


def _list_of(definition: str, description: str) -> dict[str, Any]:
    return {"type": "array", "items": {"$ref": f"#/$defs/{definition}"}, "description": description}


def _object_of(**properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "object", "properties": properties, "required": list(properties)}


# Remedies are worked out only when the results are written, so no dataclass of the results holds them.
_REMEDY_DEFINITIONS = {
    "Remedy": _object_of(
        kind={"type": "string", "description": "What it does, such as `wider_pipe`; `give` only asks for data."},
        subject={"type": ["string", "null"], "description": "The spec path of the finding's pipe or pump."},
        finding={"type": "string", "description": "The finding that it is for, in words."},
        message={"type": "string", "description": "The remedy, in words."},
        edits=_list_of("Edit", "To be made together, in order."),
        effect={
            "enum": ["mends", "reduces", None],
            "description": "`mends` or `reduces`, as solving the edited spec showed; null if it was not solved.",
        },
        fails={"type": "array", "items": {"type": "string"}, "description": "The checks that would begin to fail."},
    ),
    "Edit": _object_of(
        action={
            "enum": ["set", "remove", "ask"],
            "description": "`set`, `remove`, or `ask` for a value that only you can supply.",
        },
        key={"type": "string", "description": "Where the value is written, which may be under `scenarios`."},
        path={
            "type": "array",
            "items": {"type": ["string", "integer"]},
            "description": "The same key, as names and positions. The position after a list's last adds an item.",
        },
        value={"description": "As you would type it; null unless the action is `set`."},
    ),
}


class _EditorSchemaGenerator(GenerateJsonSchema):
    """Generates a schema of the spec as it is typed, rather than as it is held."""

    def default_schema(self, schema: Any) -> dict[str, Any]:
        """Return the schema of an optional key, which accepts `null` and states no default.

        Defaults are held in SI, which is not how they are typed. `x-default` has the typed form.
        """
        inner = self.generate_inner(schema["schema"])
        options = inner["anyOf"] if list(inner) == ["anyOf"] else [inner]
        return {"anyOf": [*(each for each in options if each != {"type": "null"}), {"type": "null"}]}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def _allow_changes_by_name(section: dict[str, Any]) -> None:
    """Let each list of named items in a section also be a mapping of names, as in a scenario or under `extends`."""
    for name in NAMED_LISTS:
        options = section["properties"].get(name, {}).get("anyOf", [])
        for listed in [option for option in options if option.get("type") == "array"]:
            options.insert(
                -1, {"type": "object", "additionalProperties": {"anyOf": [listed["items"], {"type": "null"}]}}
            )


def spec_schema() -> dict[str, Any]:
    """Return the schema by which an editor completes and checks a spec."""
    schema = Spec.model_json_schema(schema_generator=_EditorSchemaGenerator)
    schema["properties"] |= _FILE_KEYS
    schema["description"] = "A pumping installation. Dimensional values are text with a unit."
    for section in (schema, *schema["$defs"].values()):
        _allow_changes_by_name(section)
    for name, section in schema["$defs"].items():
        # A section's description is its class's docstring, which is written for developers.
        section.pop("description", None)
        if name in _MERGED_SECTIONS:
            section.pop("required", None)
    return {"$schema": _DIALECT, **schema, "title": "pumpspec spec"}


def _schema_of(kind: Any, definitions: dict[str, Any]) -> dict[str, Any]:
    """Return the schema of a result's type. A dataclass is added to `definitions`, and referred to there."""
    if kind in _TYPES:
        return {"type": _TYPES[kind]}
    if kind is Results and definitions:
        return {"$ref": "#"}
    if isinstance(kind, type) and is_dataclass(kind):
        if kind.__name__ not in definitions:
            # The placeholder stops the recursion if the class holds itself.
            definitions[kind.__name__] = {}
            definitions[kind.__name__] = _object_schema(kind, definitions)
        return {"$ref": f"#/$defs/{kind.__name__}"}
    if get_origin(kind) in (UnionType, Union):
        return {"anyOf": [_schema_of(option, definitions) for option in get_args(kind)]}
    if get_origin(kind) is Mapping:
        return {"type": "object", "additionalProperties": _schema_of(get_args(kind)[1], definitions)}
    return {"type": "array", "items": _schema_of(get_args(kind)[0], definitions)}


def _object_schema(kind: Any, definitions: dict[str, Any]) -> dict[str, Any]:
    """Return the schema of the published fields of a dataclass."""
    hints = get_type_hints(kind)
    properties = {
        name: {**_schema_of(hints[name], definitions), "description": description}
        for name, description in published_fields(kind).items()
    }
    if kind is Check:
        properties["message"] = {"type": "string", "description": "What was found, and what would mend it."}
        definitions |= _REMEDY_DEFINITIONS
        properties["remedies"] = _list_of("Remedy", "Alternatives, for each finding of the check that needs attention.")
    return _object_of(**properties)


def results_schema() -> dict[str, Any]:
    """Return the schema of what `pumpspec results` prints."""
    definitions: dict[str, Any] = {}
    root = _object_schema(Results, definitions)
    description = (
        "In SI, with speeds in rpm and shares as fractions. What does not apply or cannot be computed is null."
    )
    return {"$schema": _DIALECT, "title": "pumpspec results", "description": description, **root, "$defs": definitions}


def schema_text(which: str) -> str:
    """Return the schema of the `spec` or of the `results`, as the text of a JSON file."""
    schema = spec_schema() if which == "spec" else results_schema()
    return json.dumps(schema, indent=2, ensure_ascii=False) + "\n"
