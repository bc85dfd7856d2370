"""Record what a release accepts and returns, so that the tests can hold later code to it.

    python -m tools.record_release NAME

writes `tests/promises/NAME/` from the `pumpspec` that Python imports, and from the examples beside it. It also adds
that release's templates to this checkout's package, which needs them to bring an office's copies up to date.
To record another checkout, run this file by its path, with `PYTHONPATH` set to that checkout.
"""

import inspect
import json
import shutil
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import typer

import pumpspec
from pumpspec.cli.main import app
from pumpspec.report.schemas import spec_schema
from pumpspec.results.paths import leaves

ROOT = Path(__file__).resolve().parent.parent
PROMISES = ROOT / "tests" / "promises"
RELEASED_TEMPLATES = ROOT / "pumpspec" / "report" / "html" / "migration" / "released"
# Rounding to this many figures moves a number far less than the tests allow it to move.
SIGNIFICANT_FIGURES = 10


def example_specs(folder: Path) -> list[Path]:
    """Return the specs in `folder`, without the tables and the partial specs (`_name`) that they read."""
    specs = [path for path in folder.iterdir() if path.suffix in (".yaml", ".toml")]
    return sorted(path for path in specs if not path.name.startswith("_"))


def spec_keys() -> list[str]:
    """Return the dotted path of every key that a spec may hold."""
    schema = spec_schema()
    return list(dict.fromkeys(_keys_under(schema, schema["$defs"], prefix="", ancestors=())))


def _keys_under(
    node: dict[str, Any], definitions: dict[str, Any], prefix: str, ancestors: tuple[str, ...]
) -> Iterator[str]:
    """Yield the keys below a node of the JSON schema. A name that the user chooses is written `<name>`.

    `ancestors` are the definitions already entered. One that contains itself, as a branch does, is entered once.
    """
    for option in node.get("anyOf", ()):
        yield from _keys_under(option, definitions, prefix, ancestors)
    definition = node.get("$ref", "#").rpartition("/")[2]
    if definition != "#" and definition not in ancestors:
        yield from _keys_under(definitions[definition], definitions, prefix, (*ancestors, definition))
    if "items" in node:
        yield from _keys_under(node["items"], definitions, prefix, ancestors)
    if isinstance(node.get("additionalProperties"), dict):
        yield from _keys_under(node["additionalProperties"], definitions, f"{prefix}<name>.", ancestors)
    for name, child in node.get("properties", {}).items():
        yield f"{prefix}{name}"
        yield from _keys_under(child, definitions, f"{prefix}{name}.", ancestors)


def command_flags() -> dict[str, list[str]]:
    """Return the flags of each command, by the words that call it, such as `catalog import`."""
    return dict(_flags_under(typer.main.get_command(app), words=()))


def _flags_under(command: Any, words: tuple[str, ...]) -> Iterator[tuple[str, list[str]]]:
    spellings = [name for parameter in command.params for name in (*parameter.opts, *parameter.secondary_opts)]
    yield " ".join(words), sorted(name for name in spellings if name.startswith("-"))
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from _flags_under(subcommand, (*words, word))


def public_parameters() -> dict[str, list[str]]:
    """Return the parameters of each public function of the package, in order. A public class is listed with none."""
    members = {name: getattr(pumpspec, name) for name in pumpspec.__all__}
    return {
        name: list(inspect.signature(member).parameters) if inspect.isfunction(member) else []
        for name, member in members.items()
        if callable(member)
    }


def _results_text(results: pumpspec.Results) -> str:
    """Return the results as JSON, with one line for each object, so that the start of a path is written once."""
    objects: dict[str, dict[str, Any]] = {}
    for path, value in leaves(results):
        parent, _, name = path.rpartition(".")
        rounded = float(f"{value:.{SIGNIFICANT_FIGURES}g}") if isinstance(value, float) else value
        objects.setdefault(parent, {})[name] = rounded
    lines = [f"{_compact_json(parent)}:{_compact_json(fields)}" for parent, fields in objects.items()]
    return "{\n" + ",\n".join(lines) + "\n}"


def _compact_json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), allow_nan=False)


def read_results(file: Path) -> dict[str, Any]:
    """Return the values in a recorded file of results, by result path."""
    values: dict[str, Any] = {}
    for parent, entry in json.loads(file.read_text(encoding="utf-8")).items():
        if isinstance(entry, dict):
            values |= {f"{parent}.{name}".removeprefix("."): value for name, value in entry.items()}
        else:  # The first release's record has a line for each value.
            values[parent] = entry
    return values


def _write_lines(file: Path, lines: Iterable[str]) -> None:
    file.parent.mkdir(exist_ok=True)
    file.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8", newline="\n")


def _write_lists(file: Path, lists: dict[str, list[str]]) -> None:
    _write_lines(file, (" ".join([f"{name}:", *words]) for name, words in lists.items()))


def record_templates(templates: Path, folder: Path) -> None:
    """Copy `templates` into the new `folder`, and list its name as the newest release in the `order.txt` beside it."""
    shutil.copytree(templates, folder)
    with (folder.parent / "order.txt").open("a", encoding="utf-8", newline="\n") as order:
        order.write(f"{folder.name}\n")


def record(folder: Path) -> None:
    """Write the record of the imported `pumpspec`. Raises `FileExistsError` rather than replace an earlier record."""
    checkout = Path(pumpspec.__file__).parent.parent
    folder.mkdir()
    shutil.copytree(checkout / "specs", folder / "specs")
    for spec in example_specs(folder / "specs"):
        results = pumpspec.solve(pumpspec.load(spec))
        _write_lines(folder / "results" / f"{spec.stem}.json", [_results_text(results)])
    _write_lines(folder / "keys.txt", spec_keys())
    _write_lists(folder / "commands.txt", command_flags())
    _write_lists(folder / "functions.txt", public_parameters())
    record_templates(checkout / "report_templates", RELEASED_TEMPLATES / folder.name)
    print(f"Recorded {checkout} in {folder}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    record(PROMISES / sys.argv[1])
