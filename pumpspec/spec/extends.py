"""Reads a spec file and the files that it extends, and merges them into one `Document`."""

from dataclasses import replace
from pathlib import Path

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Place, Problem, invalid, quote
from pumpspec.spec.document import FORMAT_VERSION, SUFFIXES, Document
from pumpspec.spec.reading.files import Reader, beside, decode
from pumpspec.spec.reading.merging import merge, overlay
from pumpspec.spec.reading.nodes import Items, Keys, Scalar, TreeNode, scalars, unwrap
from pumpspec.spec.reading.toml_reader import read_toml
from pumpspec.spec.reading.yaml_reader import read_yaml
from pumpspec.spec.values.fields import choice, scalar
from pumpspec.spec.values.numbers import SIGNS

_DECIMAL_SIGN = choice(*SIGNS, ponto="point", virgula="comma")
_MAX_VERSION_DIGITS = 8


def read_document(file: str, reader: Reader) -> Document:
    """Read `file` and merge it over the files that it extends. Raises `SpecError` if one cannot be read or parsed."""
    loader = _LayerLoader(reader)
    try:
        root = _merge_layers(loader.read_layers(file, ()))
    except Invalid as error:
        empty = Document(file, Keys(Place(file)), reader)
        raise empty.error([*loader.problems, *error.problems]) from None
    return Document(file, root, reader, tuple(loader.problems))


class _LayerLoader:
    """Follows `extends` from file to file. A layer is the content of one file.

    `problems` collects the errors that do not stop the reading.
    """

    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.problems: list[Problem] = []
        self.extended_file_count = 0

    def parse(self, file: str) -> Keys:
        """Return the top-level mapping of one YAML or TOML file."""
        text = decode(self.reader.read(file, limits.SPEC_BYTES))
        read = read_toml if Path(file).suffix.lower() == ".toml" else read_yaml
        root, problems = read(text, file)
        self.problems += problems
        if not isinstance(root, Keys):
            raise invalid(msg("a spec is a mapping of keys, starting with `pumpspec: 1`"), place=Place(file))
        return root

    def read_layers(self, file: str, extended_by: tuple[str, ...]) -> list[Keys]:
        """Return the layers of `file` in the order to merge them, with `file` itself last.

        `extended_by` holds the files that led to this one, starting with the spec's own.
        """
        root = self.parse(file)
        _check_version(root, file, required=not extended_by)
        _apply_decimal_sign(root)
        chain = (*extended_by, file)
        extends = root.values.get("extends", Items(root.place))
        parents = extends.items if isinstance(extends, Items) else [extends]
        layers = []
        for parent in parents:
            try:
                layers += self.read_layers(self.parent_path(parent, chain), chain)
            except Invalid as error:
                raise _reported_at(error, "extends", parent) from None
        return [*layers, root.without("extends", "decimal")]

    def parent_path(self, parent: TreeNode, chain: tuple[str, ...]) -> str:
        """Return the path of a file that the last file of `chain` extends.

        Raises `Invalid` if it is neither YAML nor TOML, is already in the chain, or is one file too many.
        """
        path = beside(chain[-1], scalar(unwrap(parent)).text)
        self.extended_file_count += 1
        if Path(path).suffix.lower() not in SUFFIXES:
            raise invalid(msg("{path} is not a .yaml or .toml file", path=path))
        if Path(path) in map(Path, chain):
            raise invalid(msg("these files extend each other in a circle: {names}", names=" → ".join((*chain, path))))
        if len(chain) > limits.EXTENDS_DEPTH or self.extended_file_count > limits.EXTENDED_FILES:
            raise invalid(
                msg(
                    "over the limit of {depth} levels or {files} files",
                    depth=limits.EXTENDS_DEPTH,
                    files=limits.EXTENDED_FILES,
                )
            )
        return path


def _check_version(root: Keys, file: str, required: bool) -> None:
    """Raise `Invalid` if the `pumpspec` key names another format version, or is missing where it is `required`."""
    version = root.values.get("pumpspec")
    if version is None:
        if required:
            advice = msg("start the file with `pumpspec: {format_version}`", format_version=FORMAT_VERSION)
            raise invalid(msg("is missing"), advice, ("pumpspec",), Place(file))
        return
    text = version.text.removesuffix(".0") if isinstance(version, Scalar) else ""
    if text == str(FORMAT_VERSION):
        return
    if text.isdecimal() and len(text) <= _MAX_VERSION_DIGITS and int(text) > FORMAT_VERSION:
        message = msg(
            "format {text} is newer than this program, which reads format {format_version}",
            text=text,
            format_version=FORMAT_VERSION,
        )
        raise invalid(message, msg("upgrade pumpspec"), ("pumpspec",), version.place)
    raise invalid(
        msg("{text} is not a format version", text=quote(text)),
        msg("write {format_version}", format_version=FORMAT_VERSION),
        ("pumpspec",),
        version.place,
    )


def _apply_decimal_sign(root: Keys) -> None:
    """Mark every value of one file with the decimal sign that the file declares, so that merging keeps it."""
    declared = root.values.get("decimal")
    if declared is None:
        return
    try:
        decimal = _DECIMAL_SIGN(unwrap(declared))
    except Invalid as error:
        raise _reported_at(error, "decimal", declared) from None
    for value in scalars(root):
        value.decimal = decimal


def _reported_at(error: Invalid, key: str, node: TreeNode) -> Invalid:
    """Return `error` with each problem that has no place yet put at `node`, the value of `key`."""
    problems = [
        problem if problem.place else replace(problem, path=(key,), place=node.place) for problem in error.problems
    ]
    return Invalid(*problems)


def _merge_layers(layers: list[Keys]) -> Keys:
    """Merge each layer over those before it.

    Merging consumes each `null`, but one inside a scenario must survive, to remove its key when the scenario is
    applied. So the scenarios are also overlaid, which keeps their nulls, and then put back.
    """
    merged: TreeNode | None = None
    for layer in layers:
        earlier_scenarios = merged.values.get("scenarios") if isinstance(merged, Keys) else None
        scenarios_with_nulls = overlay(earlier_scenarios, layer.values.get("scenarios"), ("scenarios",))
        merged = merge(merged, layer)
        assert isinstance(merged, Keys)
        scenarios = merged.values.get("scenarios")
        if isinstance(scenarios, Keys) and isinstance(scenarios_with_nulls, Keys):
            scenarios.values = {name: scenarios_with_nulls.values[name] for name in scenarios.values}
    assert isinstance(merged, Keys)
    return merged
