"""Runs the templates, the office's over the built-in ones, in a sandbox."""

import re
from collections.abc import Mapping
from types import BuiltinMethodType
from typing import Any

from jinja2 import ChoiceLoader, FileSystemLoader, FunctionLoader, PrefixLoader, StrictUndefined, Undefined
from jinja2.runtime import BlockReference, LoopContext, Macro
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup, escape

from pumpspec.report.html.overrides import Overrides, template_folder
from pumpspec.report.words.wording import capitalized
from pumpspec.spec.document import Document

_SLASHED_UNIT = re.compile(r"(?:[\d.,]+\xa0)?(?<=\u00a0)(?:m³|m|L|kgf|kg|kWh|N)/(?:h|s|min|m|cm)[²³]?")
_BREAK_BEFORE_TABLE_TAG = re.compile(r"\n *(?=</?t[dh][ >]|</tr>|</thead>)")
_BREAK_AFTER_TABLE_TAG = re.compile(r"(<(?:td|th|tr|thead)\b[^<>]*>)\n *")
_PLAIN_VALUES = (str, float, int, tuple, list, dict)


class _Sandbox(ImmutableSandboxedEnvironment):
    """Lets a template read the results, but call only its `tools`, since other methods could open files."""

    tools: tuple[Any, ...] = ()

    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        return not isinstance(value, Document) and super().is_safe_attribute(obj, attr, value)

    def is_safe_callable(self, obj: Any) -> bool:
        # Calling what does not exist raises an error that names it, which tells the user more than a refusal would.
        if isinstance(obj, Undefined):
            return True
        owner = getattr(obj, "__self__", None)
        if isinstance(obj, Macro | BlockReference | LoopContext) or isinstance(owner, LoopContext | Markup):
            return True
        if isinstance(obj, BuiltinMethodType) and isinstance(owner, _PLAIN_VALUES):
            return True
        if isinstance(owner, Mapping) and obj.__name__ in ("get", "items", "keys", "values"):
            return True
        return any(obj is each or owner is each for each in self.tools)


def _with_units_unbroken(value: Any) -> Any:
    """Return a printed value with units such as m³/h marked, so that no line breaks at the slash.

    Inside a tag or a title, where the mark does not belong, a template avoids it with the filter `e`.
    """
    if type(value) is not str or not _SLASHED_UNIT.search(value):
        return value
    return Markup(_SLASHED_UNIT.sub(r'<span class="unbroken">\g<0></span>', str(escape(value))))


def _tidied(html: str) -> str:
    """Return `html` without the line breaks that only make the templates readable."""
    html = re.sub(r"\n\s*\n", "\n", html)
    html = _BREAK_AFTER_TABLE_TAG.sub(r"\1", _BREAK_BEFORE_TABLE_TAG.sub("", html))
    # A space at the end of a full line makes WeasyPrint set that line's first word alone.
    return re.sub(r"[ \n]+</p>", "</p>", html)


class Templates:
    """The templates of one document. A template can call `tools` and their methods, and can read `values`."""

    def __init__(self, overrides: Overrides, tools: Mapping[str, Any], values: Mapping[str, Any]) -> None:
        built_in = FileSystemLoader(template_folder())
        self._sandbox = _Sandbox(
            loader=ChoiceLoader([FunctionLoader(overrides.load), built_in, PrefixLoader({"default": built_in})]),
            autoescape=True,
            finalize=_with_units_unbroken,
            undefined=StrictUndefined,
            lstrip_blocks=True,
            # A template is compiled to be run once, and folding its constants would add half to that time.
            optimized=False,
        )
        self._sandbox.filters["capitalized"] = capitalized
        self._sandbox.tools = (*tools.values(), *self._sandbox.globals.values())
        self._sandbox.globals |= {**tools, **values}

    def render(self, name: str, **values: Any) -> Markup:
        """Return the HTML of the template `name`, which can read `values` as well."""
        return Markup(_tidied(self._sandbox.get_template(name).render(values)))
