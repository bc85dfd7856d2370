"""Rewrites pydantic's validation errors as problems in the spec's own terms."""

from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from pumpspec.messages import Foreign, msg
from pumpspec.spec.diagnostics import Invalid, KeyPath, Problem, nearest
from pumpspec.spec.models.base import ConvertedFrom
from pumpspec.spec.reading.nodes import Keys, Scalar, locate

# Wrong keys that people often try, with the keys that they probably mean. Similar spelling would not find these.
_INTENDED_KEYS = {
    "pressure": ("gauge_pressure", "absolute_pressure"),
    "diameter": ("inner_diameter", "size"),
    "elevation": ("level", "end_elevation", "altitude"),
    "height": ("level",),
    "quantity": ("count",),
    "rpm": ("speed",),
    "npsh": ("npsh_required",),
    "npshr": ("npsh_required",),
    "perfil": ("profile",),
    "recobrimento": ("cover",),
    "comprimento": ("length",),
    "vazao": ("flow",),
    "nivel": ("level",),
    "rendimento": ("efficiency",),
}
# Keys that suggest an attempt to join branches into a loop.
_LOOP_KEYS = ("to", "from", "joins", "join", "connects", "connects_to", "loop", "loops", "ring", "node", "nodes")
# Top-level keys that are valid but are not fields of `Spec`.
_READ_BEFORE_VALIDATION = ("extends", "decimal", "scenarios")
# Keys that hold a mapping by names that the user chooses.
_KEYED_BY_NAME = ("branches", "pipe_series", "sizes")


def inner_model(annotation: Any) -> type[BaseModel] | None:
    """Return the model of the section inside a key's type annotation, or None if the key holds no section."""
    if isinstance(annotation, ConvertedFrom):
        return annotation.section
    if isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(inner_model, get_args(annotation))), None)


def _model_at(model: type[BaseModel], path: KeyPath) -> type[BaseModel]:
    """Return the model of the innermost section on `path`, starting from `model`."""
    is_user_name = False
    for step in path:
        if is_user_name:
            # A name that the user chose is not a key, even if it looks like one.
            is_user_name = False
        elif isinstance(step, str):
            model = inner_model(model.model_fields[step].annotation) or model
            is_user_name = step in _KEYED_BY_NAME
    return model


def _key_names(model: type[BaseModel], path: KeyPath) -> str:
    """Return the keys of the section at `path`, as a list for a message."""
    return ", ".join(_model_at(model, path).model_fields)


def _intended_keys(model: type[BaseModel], path: KeyPath) -> list[str]:
    """Return the valid keys that the unknown key at `path` was probably meant to be. There may be none."""
    name = str(path[-1])
    valid_keys = list(_model_at(model, path[:-1]).model_fields)
    if len(path) == 1:
        valid_keys += _READ_BEFORE_VALIDATION
    if name.lower() in _INTENDED_KEYS:
        return [key for key in _INTENDED_KEYS[name.lower()] if key in valid_keys]
    close = nearest(name, valid_keys)
    return [close] if close else []


def _unknown_key_problem(detail: ErrorDetails, intended: list[str], model: type[BaseModel], root: Keys) -> Problem:
    """Return the problem of an unknown key, with advice for its likeliest cause."""
    path = detail["loc"]
    name = str(path[-1])
    value = detail["input"]
    message = msg("unknown key")
    if ":" in name:
        advice = msg("put a space after the colon")
    elif isinstance(value, Scalar) and value.follows_text:
        message = msg("inside {{}} a comma ends unquoted text, so what follows it is read as a key")
        advice = msg('quote the whole text, as in {{name: "Válvula, 2 vias"}}; or give this key its value')
    elif path[0] == "discharge" and name.lower() in _LOOP_KEYS:
        advice = msg("branches cannot join again; for a network with loops, start from `pumpspec export --to epanet`")
    elif intended:
        advice = msg("did you mean {names}?", names=msg(" or ").join(f"`{key}`" for key in intended))
    else:
        advice = msg("the keys here are: {names}", names=_key_names(model, path[:-1]))
    key_place, _, _ = locate(root, path)
    return Problem(message, advice, path, key_place)


def _missing_key_problem(path: KeyPath, model: type[BaseModel]) -> Problem:
    field = _model_at(model, path[:-1]).model_fields[str(path[-1])]
    example = field.examples[0] if field.examples else ""
    return Problem(msg("is missing"), msg("add it, as in `{path}: {example}`", path=path[-1], example=example), path)


def _wrong_shape_problem(detail: ErrorDetails, model: type[BaseModel]) -> Problem:
    """Return the problem of a value that should have been a list or a mapping.

    Any other kind of error keeps pydantic's own message.
    """
    path = detail["loc"]
    if isinstance(detail["input"], Scalar) and detail["input"].is_null:
        return Problem(msg("has no value"), msg("give it one, or remove it"), path)
    if detail["type"] == "tuple_type":
        return Problem(msg("expected a list"), msg("start each item with `- `, or put the items in [ ]"), path)
    if detail["type"] == "dict_type":
        return Problem(msg("expected a mapping of names"), msg("write each as `name:`, with its keys under it"), path)
    if detail["type"] == "model_type":
        return Problem(msg("expected a mapping"), msg("its keys are: {names}", names=_key_names(model, path)), path)
    return Problem(Foreign(detail["msg"]), path=path)


def problems_of(error: ValidationError, model: type[BaseModel], root: Keys) -> Iterator[Problem]:
    """Yield the problems in `error`, which was raised by validating the nodes of `root` as `model`."""
    details = error.errors(include_url=False)
    intended_by_path = {
        detail["loc"]: _intended_keys(model, detail["loc"]) for detail in details if detail["type"] == "extra_forbidden"
    }
    misspelt_paths = {(*path[:-1], key) for path, keys in intended_by_path.items() for key in keys}
    for detail in details:
        path = detail["loc"]
        cause = detail.get("ctx", {}).get("error")
        if isinstance(cause, Invalid):
            yield from (problem.under(*path) for problem in cause.problems)
        elif path in intended_by_path:
            yield _unknown_key_problem(detail, intended_by_path[path], model, root)
        elif detail["type"] == "missing":
            # A key that is missing only because it is misspelt has been reported already.
            if path not in misspelt_paths:
                yield _missing_key_problem(path, model)
        else:
            yield _wrong_shape_problem(detail, model)
