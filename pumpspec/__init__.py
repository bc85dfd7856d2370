"""A compiler for pumping designs: `load` a spec, `solve` it, `render` its memorial."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pumpspec.version import __version__

if TYPE_CHECKING:
    from os import PathLike
    from pathlib import Path

    from pumpspec.pipeline import solve
    from pumpspec.report.as_json import as_dict
    from pumpspec.results.whole import Results
    from pumpspec.spec.diagnostics import SpecError
    from pumpspec.spec.loading import load
    from pumpspec.spec.models.root import Spec

__all__ = ["Results", "Spec", "SpecError", "__version__", "as_dict", "load", "render", "solve"]

# The module that defines each public name.
_MODULES = {
    "Results": "results.whole",
    "Spec": "spec.models.root",
    "SpecError": "spec.diagnostics",
    "as_dict": "report.as_json",
    "load": "spec.loading",
    "solve": "pipeline",
}


def render(
    results: "Results", path: "str | PathLike[str]", language: str | None = None, engine: str | None = None
) -> "Path":
    """Write the memorial, or the results as JSON, as the suffix of `path` says, and return the path.

    `engine` is `weasyprint` or `plutoprint`. Raises `ValueError` rather than replace a file that the spec has read.
    """
    from pathlib import Path

    from pumpspec.report import files, rendering

    output = Path(path)
    files.Inputs(files.files_read(results.spec.document.reader.used, output)).protect(output)
    return rendering.render(results, path, language, engine)


def __getattr__(name: str) -> Any:
    """Import a public name on first use, so that the command can set the interpreter up before the libraries load."""
    if name not in _MODULES:
        raise AttributeError(f"module 'pumpspec' has no attribute {name!r}")
    return getattr(import_module(f"pumpspec.{_MODULES[name]}"), name)
