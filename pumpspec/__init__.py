"""A compiler for pumping designs: `load` a spec, `solve` it, `render` its memorial."""

from pumpspec.pipeline import solve
from pumpspec.report.as_json import as_dict
from pumpspec.report.rendering import render
from pumpspec.results.whole import Results
from pumpspec.spec.diagnostics import SpecError
from pumpspec.spec.loading import load
from pumpspec.spec.models.root import Spec
from pumpspec.version import __version__

__all__ = ["Results", "Spec", "SpecError", "__version__", "as_dict", "load", "render", "solve"]
