"""Makes a commented starter spec for each kind of job, from its example."""

import re
from importlib.resources import files
from pathlib import Path
from textwrap import wrap
from typing import NamedTuple

from pumpspec.data.names import fold
from pumpspec.spec.document import SUFFIXES
from pumpspec.spec.loading import load
from pumpspec.spec.models.root import Spec
from pumpspec.spec.reading.files import Reader, decode


class JobKind(NamedTuple):
    """A kind of job: the file of its example, and the other names by which `--for` accepts it."""

    example: str
    aliases: tuple[str, ...]


JOBS = {
    "building": JobKind("building.yaml", ("prédio", "edifício", "predial", "recalque predial")),
    "well": JobKind("well-supply.yaml", ("poço", "poço raso")),
    "deep-well": JobKind("deep-well.yaml", ("poço profundo", "poço tubular", "poço artesiano")),
    "sewage": JobKind("sewage-station.yaml", ("esgoto", "elevatória de esgoto")),
    "rising-main": JobKind("rising-main.yaml", ("adutora", "linha de recalque")),
    "hydrants": JobKind("hydrants.yaml", ("hidrantes", "incêndio", "fire")),
    "irrigation": JobKind("sprinklers.yaml", ("irrigação", "aspersão")),
    "booster": JobKind("booster.yaml", ("pressurização", "pressurizador")),
    "closed-circuit": JobKind("chilled-water.yaml", ("circuito fechado", "água gelada")),
    "process": JobKind("oil-existing-pump.yaml", ("processo", "industrial")),
}
SPELLINGS = {spelling: job for job, kind in JOBS.items() for spelling in (job, *kind.aliases)}

_OPENING = """\
# A starter design. Every figure is an example: replace it with yours, then run `pumpspec check` and `pumpspec build`.
"""
_PROJECT = """\
project:
  # The memorial is a draft until `engineer` gives the `name`, `registration` and `art` of who signs it.
  title: Título do projeto
  client: Nome do cliente
  location: Cidade, UF
"""
_COMPACT = "report:\n  detail: compact # or full, which works every pipe\n"
_COMMENT_COLUMNS = 118
# The comments at the top of a file.
_REMARKS = re.compile(r"\A(?:#.*\n)+")
# A top-level key, with the comments above it and the lines under it.
_SECTION = re.compile(r"^(?:#.*\n)*(\w+):.*\n(?:(?:[ -].*)?\n)*", re.MULTILINE)


def job_named(name: str) -> str | None:
    """Return the key of `JOBS` that `name` spells, ignoring case and accents, or None if there is none."""
    return {fold(spelling): job for spelling, job in SPELLINGS.items()}.get(fold(name))


def examples_folder() -> Path:
    """Return the folder of the examples: inside the package once it is installed, and beside it in a checkout."""
    package = Path(str(files("pumpspec")))
    return package / "specs" if (package / "specs").is_dir() else package.parent / "specs"


def _with_description(key: str, section: str) -> str:
    """Return the text of a top-level section, under a comment that holds the description of its key."""
    description = Spec.model_fields[key].description if key in Spec.model_fields and key != "pumpspec" else None
    comment = "".join(f"# {line}\n" for line in wrap(description or "", _COMMENT_COLUMNS))
    return comment + section.rstrip("\n") + "\n"


def _compact_report(report: str) -> str:
    """Return the example's `report` section as a YAML block that starts with `detail: compact`."""
    if inline := re.fullmatch(r"report: \{(.*)\}\s*", report):
        return f"{_COMPACT}  {inline[1]}\n"
    return _COMPACT + report.partition("report:\n")[2]


def _starter_text(texts: list[str]) -> str:
    """Merge an example and the files that it extends, in that order in `texts`, into one commented spec.

    A whole section replaces another of its name, since the examples merge no deeper than that.
    """
    sections = {}
    for text in reversed(texts):
        for section in _SECTION.finditer(_REMARKS.sub("", text)):
            sections[section[1]] = section[0]
    sections["project"] = _PROJECT
    sections["report"] = _compact_report(sections.get("report", ""))
    # The opening remarks of an example that extends another compare the two, and would make no sense in a starter.
    extends = sections.pop("extends", None)
    remarks = "" if extends else "".join(_REMARKS.findall(texts[0]))
    # Sections from several files take the order of the reference. Those of a single file keep their own.
    leading = list(Spec.model_fields) if len(texts) > 1 else ["project"]
    order = ["pumpspec", "decimal", *leading, *sections]
    body = "\n".join(_with_description(key, sections[key]) for key in sorted(sections, key=order.index))
    return _OPENING + remarks + body


def _free_name(folder: Path, name: Path, content: bytes) -> Path:
    """Return `name`, or `name-2` and so on: the first that is free in the folder or already holds this content.

    A file of that name that holds something else is the user's, and is neither replaced nor used.
    """
    candidate = name
    number = 1
    while (path := folder / candidate).is_symlink() or path.exists():
        if path.is_file() and path.read_bytes() == content:
            break
        number += 1
        candidate = name.with_stem(f"{name.stem}-{number}")
    return candidate


def starter(job: str, file: Path) -> dict[Path, bytes]:
    """Return the content of each file to create: those that the spec reads and are not there yet, and then the spec."""
    reader = Reader()
    folder = examples_folder()
    load(folder / JOBS[job].example, reader)
    used = {Path(path).relative_to(folder): content for path, content in reader.used.items() if Path(path).is_file()}
    specs = [decode(content).rstrip() + "\n" for name, content in used.items() if name.suffix in SUFFIXES]
    data_files = {name: content for name, content in used.items() if name.suffix not in SUFFIXES}
    text = _starter_text(specs)
    created = {}
    for name, content in data_files.items():
        free_name = _free_name(file.parent, name, content)
        text = text.replace(name.as_posix(), free_name.as_posix())
        if not (file.parent / free_name).exists():
            created[file.parent / free_name] = content
    if file.suffix.lower() == ".toml":
        from pumpspec.cli.as_toml import as_toml

        text = as_toml(text)
    return created | {file: text.encode()}
