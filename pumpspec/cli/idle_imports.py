"""Puts off the modules that SciPy imports and nothing here calls. Each still loads if it is ever used."""

import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import LazyLoader
from types import ModuleType

IDLE = {"numpy.f2py", "numpy.testing", "scipy.spatial.transform"}


class _Deferring:
    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target) if name in IDLE else None
        if spec and spec.loader:
            spec.loader = LazyLoader(spec.loader)
        return spec


def defer() -> None:
    sys.meta_path.insert(0, _Deferring)
