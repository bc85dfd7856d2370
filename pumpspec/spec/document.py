"""A spec file with the files it extends, merged but not yet validated."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Diagnostic, Invalid, KeyPath, Place, Problem, SpecError, invalid, path_text, quote
from pumpspec.spec.reading.files import Reader, beside, decode
from pumpspec.spec.reading.nodes import Items, Keys, Node, Scalar, locate, merge, scalars, unwrap
from pumpspec.spec.reading.toml_reader import read_toml
from pumpspec.spec.reading.yaml_reader import read_yaml
from pumpspec.spec.values.fields import choice, scalar
from pumpspec.spec.values.numbers import SIGNS

FORMAT_VERSION = 1
SUFFIXES = (".yaml", ".yml", ".toml")
_DECIMAL = choice(*SIGNS, ponto="point", virgula="comma")


def _branch_homes(line: Node, path: tuple[str, ...]) -> Iterator[tuple[str, tuple[str, ...]]]:
    branches = line.values.get("branches") if isinstance(line, Keys) else None
    for name, branch in branches.values.items() if isinstance(branches, Keys) else ():
        yield name, (*path, "branches", name)
        yield from _branch_homes(branch, (*path, "branches", name))


def _with_branches_in_place(root: Keys, overrides: Keys) -> Node:
    """A scenario names a branch under `discharge.branches`, however deep it lies."""
    _, named, reached = locate(overrides, ("discharge", "branches"))
    if len(reached) < 2 or not isinstance(named, Keys) or "discharge" not in root.values:
        return overrides
    homes = {name: home for name, home in _branch_homes(root.values["discharge"], ()) if len(home) > 2}
    discharge = overrides.values["discharge"]
    assert isinstance(discharge, Keys)
    placed: Node = replace(discharge, values=discharge.values | {"branches": named.without(*homes)})
    for name in (name for name in named.values if name in homes):
        node, place = named.values[name], named.key_places[name]
        for step in reversed(homes[name]):
            node = Keys(place, {step: node}, {step: place})
        placed = _overlay(placed, node) or placed
    return replace(overrides, values=overrides.values | {"discharge": placed})


@dataclass(frozen=True)
class Document:
    """`problems` are the faults met in reading; `scenario` names the one merged into `root`, if any."""

    file: str
    root: Keys
    reader: Reader
    problems: tuple[Problem, ...] = ()
    scenario: str | None = None

    @property
    def decimal(self) -> str | None:
        """What the spec's own file declares."""
        version = self.root.values.get("pumpspec")
        return version.decimal if isinstance(version, Scalar) else None

    def place_of(self, path: KeyPath) -> Place:
        key_place, node, _ = locate(self.root, path)
        return node.place if isinstance(node, Scalar) else key_place

    def diagnose(self, problem: Problem) -> Diagnostic:
        _, node, reached = locate(self.root, problem.path)
        # A short form, such as a fitting's bare name, has no line for the key that it stands for.
        path = reached if isinstance(node, Scalar) and not problem.place else problem.path
        if self.scenario is not None and path[:1] != ("scenarios",):
            path = ("scenarios", self.scenario, *path)
        place = problem.place or self.place_of(problem.path)
        return Diagnostic(
            place, path_text(path), problem.message, problem.help, self.reader.line(place.file, place.line)
        )

    def error(self, problems: Iterable[Problem]) -> SpecError:
        return SpecError(map(self.diagnose, problems))

    def in_scenario(self, name: str, overrides: Keys) -> "Document":
        merged = merge(self.root.without("scenarios"), _with_branches_in_place(self.root, overrides))
        assert isinstance(merged, Keys)
        return replace(self, root=merged, problems=(), scenario=name)


def _check_version(root: Keys, file: str, required: bool) -> None:
    version = root.values.get("pumpspec")
    if version is None and required:
        raise invalid(
            msg("is missing"),
            msg("start the file with `pumpspec: {format_version}`", format_version=FORMAT_VERSION),
            ("pumpspec",),
            Place(file),
        )
    text = version.text.removesuffix(".0") if isinstance(version, Scalar) else ""
    if version is None or text == str(FORMAT_VERSION):
        return
    if text.isdecimal() and len(text) < 9 and int(text) > FORMAT_VERSION:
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


class _Loader:
    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.problems: list[Problem] = []
        self.files = 0

    def parse(self, file: str) -> Keys:
        text = decode(self.reader.read(file, limits.SPEC_BYTES))
        root, problems = (read_toml if Path(file).suffix.lower() == ".toml" else read_yaml)(text, file)
        self.problems += problems
        if not isinstance(root, Keys):
            raise invalid(msg("a spec is a mapping of keys, starting with `pumpspec: 1`"), place=Place(file))
        return root

    def layers(self, file: str, chain: tuple[str, ...]) -> list[Keys]:
        """The files to merge, lowest first."""
        root = self.parse(file)
        _check_version(root, file, required=not chain)
        if declared := root.values.get("decimal"):
            try:
                decimal = _DECIMAL(unwrap(declared))
            except Invalid as error:
                raise _placed(error, "decimal", declared) from None
            for each in scalars(root):
                each.decimal = decimal
        extends = root.values.get("extends", Items(root.place))
        layers = []
        for parent in extends.items if isinstance(extends, Items) else [extends]:
            try:
                layers += self.layers(self.parent_path(parent, (*chain, file)), (*chain, file))
            except Invalid as error:
                raise _placed(error, "extends", parent) from None
        return [*layers, root.without("extends", "decimal")]

    def parent_path(self, parent: Node, chain: tuple[str, ...]) -> str:
        path = beside(chain[-1], scalar(unwrap(parent)).text)
        self.files += 1
        if Path(path).suffix.lower() not in SUFFIXES:
            raise invalid(msg("{path} is not a .yaml or .toml file", path=path))
        if Path(path) in map(Path, chain):
            raise invalid(msg("these files extend each other in a circle: {names}", names=" → ".join((*chain, path))))
        if len(chain) > limits.EXTENDS_DEPTH or self.files > limits.EXTENDED_FILES:
            raise invalid(
                msg(
                    "over the limit of {depth} levels or {files} files",
                    depth=limits.EXTENDS_DEPTH,
                    files=limits.EXTENDED_FILES,
                )
            )
        return path


def _placed(error: Invalid, key: str, node: Node) -> Invalid:
    return Invalid(*(each if each.place else replace(each, path=(key,), place=node.place) for each in error.problems))


def _stack(layers: list[Keys]) -> Keys:
    """Merge the files. A scenario's own `null` must outlive this, to remove a key when the scenario is applied."""
    merged: Node | None = None
    for layer in layers:
        scenarios = _overlay(
            merged.values.get("scenarios") if isinstance(merged, Keys) else None, layer.values.get("scenarios")
        )
        merged = merge(merged, layer)
        assert isinstance(merged, Keys)
        kept = merged.values.get("scenarios")
        if isinstance(kept, Keys) and isinstance(scenarios, Keys):
            kept.values = {name: scenarios.values[name] for name in kept.values}
    assert isinstance(merged, Keys)
    return merged


def _overlay(under: Node | None, over: Node | None) -> Node | None:
    if not (isinstance(under, Keys) and isinstance(over, Keys)):
        return over or under
    merged = under.without()
    for key, value in over.values.items():
        merged.put(key, _overlay(under.values.get(key), value) or value, over.key_places[key])
    return merged


def read_document(file: str, reader: Reader) -> Document:
    loader = _Loader(reader)
    try:
        return Document(file, _stack(loader.layers(file, ())), reader, tuple(loader.problems))
    except Invalid as error:
        raise Document(file, Keys(Place(file)), reader).error([*loader.problems, *error.problems]) from None
