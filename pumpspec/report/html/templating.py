"""Loads the templates, the user's over the built-in ones, and runs them in a sandbox."""

import re
import traceback
from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path
from types import BuiltinMethodType
from typing import Any

from jinja2 import ChoiceLoader, FileSystemLoader, FunctionLoader, PrefixLoader, StrictUndefined, TemplateSyntaxError
from jinja2.runtime import BlockReference, LoopContext, Macro
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup, escape

from pumpspec.messages import Foreign, msg
from pumpspec.report.words.wording import capitalized
from pumpspec.spec.diagnostics import Place, Problem, suggestion
from pumpspec.spec.document import Document
from pumpspec.spec.models.root import Spec

_SLASHED_UNIT = re.compile(r"(?:[\d.,]+\xa0)?(?<=\u00a0)(?:m³|m|L|kgf|kg|kWh|N)/(?:h|s|min|m|cm)[²³]?")
_BREAK_BEFORE_TABLE_TAG = re.compile(r"\n *(?=</?t[dh][ >]|</tr>|</thead>)")
_BREAK_AFTER_TABLE_TAG = re.compile(r"(<(?:td|th|tr|thead)\b[^<>]*>)\n *")
_PLAIN_VALUES = (str, float, int, tuple, list, dict)


def template_folder() -> Path:
    """Inside the package once it is installed; beside it in a checkout."""
    package = Path(str(files("pumpspec")))
    return (
        package / "report_templates" if (package / "report_templates").is_dir() else package.parent / "report_templates"
    )


class _Sandbox(ImmutableSandboxedEnvironment):
    """A template may read the results, but call only what it was handed: other methods could open files."""

    handed: tuple[Any, ...] = ()

    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        return not isinstance(value, Document) and super().is_safe_attribute(obj, attr, value)

    def is_safe_callable(self, obj: Any) -> bool:
        owner = getattr(obj, "__self__", None)
        if isinstance(obj, Macro | BlockReference | LoopContext) or isinstance(owner, LoopContext | Markup):
            return True
        if isinstance(obj, BuiltinMethodType) and isinstance(owner, _PLAIN_VALUES):
            return True
        return any(obj is each or owner is each for each in self.handed)


def _units_unbroken(value: Any) -> Any:
    """A line would otherwise break at the slash of m³/h. Inside a tag or a title, `|e` keeps this away."""
    if type(value) is not str or not _SLASHED_UNIT.search(value):
        return value
    return Markup(_SLASHED_UNIT.sub(r'<span class="unbroken">\g<0></span>', str(escape(value))))


def _tidied(html: str) -> str:
    """Return `html` without the line breaks that only make the templates readable."""
    html = re.sub(r"\n\s*\n", "\n", html)
    html = _BREAK_AFTER_TABLE_TAG.sub(r"\1", _BREAK_BEFORE_TABLE_TAG.sub("", html))
    # A space at the end of a full line makes WeasyPrint set that line's first word alone.
    return re.sub(r"[ \n]+</p>", "</p>", html)


def _overrides(spec: Spec) -> dict[str, tuple[str, str]]:
    overrides = {Path(each.file).name: (each.content.decode(), each.file) for each in spec.report.templates}
    known = sorted(path.name for path in template_folder().iterdir())
    # A misspelt override would be ignored without a word; a helper file of the user's own starts with _.
    if strays := [name for name in overrides if name not in known and not name.startswith("_")]:
        problems = (
            Problem(msg("{name} replaces no template", name=name), suggestion(name, known), ("report", "templates"))
            for name in strays
        )
        raise spec.document.error(problems)
    return overrides


class Templates:
    def __init__(self, spec: Spec, tools: Mapping[str, Any], values: Mapping[str, Any]) -> None:
        """A template can call `tools` and their methods, and read `values`."""
        self._spec = spec
        self._overrides = _overrides(spec)
        built_in = FileSystemLoader(template_folder())
        own = FunctionLoader(lambda name: (*self._overrides[name], None) if name in self._overrides else None)
        self._sandbox = _Sandbox(
            loader=ChoiceLoader([own, built_in, PrefixLoader({"default": built_in})]),
            autoescape=True,
            finalize=_units_unbroken,
            undefined=StrictUndefined,
            lstrip_blocks=True,
            # A template is compiled to be run once, and folding its constants would add half to that time.
            optimized=False,
        )
        self._sandbox.filters["capitalized"] = capitalized
        self._sandbox.handed = (*tools.values(), *self._sandbox.globals.values())
        self._sandbox.globals |= {**tools, **values}

    def render(self, name: str, **values: Any) -> Markup:
        try:
            return Markup(_tidied(self._sandbox.get_template(name).render(values)))
        # A user's template can raise anything; with none involved, the fault is the program's and is not hidden.
        except Exception as error:
            if not self._overrides:
                raise
            message = msg("the template fails: {reason}", reason=Foreign(getattr(error, "message", None) or error))
            raise self._spec.document.error(
                [Problem(message, path=("report", "templates"), place=self._place(error))]
            ) from None

    def _place(self, error: Exception) -> Place | None:
        if isinstance(error, TemplateSyntaxError) and error.filename:
            return Place(error.filename, error.lineno)
        own = {file for _, file in self._overrides.values()}
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in own]
        return Place(frames[-1].filename, frames[-1].lineno or 1) if frames else None
