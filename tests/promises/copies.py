"""Builds memorials with an office's templates, quickly enough to build many."""

from functools import cache

import pytest
from jinja2 import Environment

import pumpspec
from pumpspec.report.html import overrides
from pumpspec.report.html.memorial import memorial_html
from pumpspec.report.html.migration.releases import RELEASED
from pumpspec.report.html.migration.update import update
from pumpspec.spec.models.attachments import Attachment
from tests.support import ROOT, SPECS

BUILT_IN = ROOT / "report_templates"
WELL = "well-supply.yaml"
_update_once = cache(update)
_compile = Environment.compile
_compiled = {}


def _compile_once(environment, source, name, filename):
    if (source, filename) not in _compiled:
        _compiled[source, filename] = _compile(environment, source, name, filename)
    return _compiled[source, filename]


@cache
def solved(example):
    return pumpspec.solve(pumpspec.load(SPECS / example))


def memorial(files, example=WELL):
    """Return the memorial of an example that is solved only once, with `files` as the office's templates."""
    own = tuple(Attachment(f"own/{name}", "text/plain", text.encode()) for name, text in files.items())
    results = solved(example)
    report = results.spec.report.model_copy(update={"templates": own})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            "pumpspec.report.html.memorial.Overrides",
            lambda spec: overrides.Overrides(spec.model_copy(update={"report": report})),
        )
        patch.setattr(overrides, "update", _update_once)
        patch.setattr(Environment, "compile", _compile_once)
        # Drawing takes most of a memorial's time, and no template has a part in it.
        patch.setattr("pumpspec.report.charts.figures.drawn", lambda name, build: f"[chart {name}]")
        return memorial_html(results)


@cache
def plain(example=WELL):
    return memorial({}, example)


def released(release, name):
    return (RELEASED / release / name).read_text("utf-8")


def whole_folder(release):
    return {path.name: path.read_text("utf-8") for path in (RELEASED / release).iterdir()}
