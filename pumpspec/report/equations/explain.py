"""Prints a result's derivation as a tree, down to the lines of the spec."""

from collections.abc import Iterator

from pumpspec.messages import msg
from pumpspec.report.equations.substitution import substitute
from pumpspec.report.equations.typesetting import TextSetter
from pumpspec.report.words.locale import NBSP
from pumpspec.report.words.wording import Wording
from pumpspec.results.paths import child_path, children, leaves, lookup
from pumpspec.results.whole import Results
from pumpspec.spec.diagnostics import one_line, suggestion
from pumpspec.tracing.formula import Computed
from pumpspec.tracing.numbers import Assumed, Found, Given, Origin, Tabled, Traced
from pumpspec.tracing.symbols import KINDS


class UnknownPath(LookupError):
    """A path does not name a single result."""


def _source(origin: Origin, wording: Wording) -> str:
    """Return, in words, where a number that no formula computed came from."""
    text = wording.locale.text
    if isinstance(origin, Given):
        typed = f": {origin.text}" if origin.text else ""
        return one_line(f"{origin.file}:{origin.line} {origin.path}{typed}")
    if isinstance(origin, Assumed):
        return f"{text('origins.assumed')} ({origin.path})"
    assert isinstance(origin, Tabled | Found)
    return text(f"tables.{origin.table}") if isinstance(origin, Tabled) else text(f"found.{origin.method}")


def _tree(symbol: str, value: Traced, wording: Wording, seen: set[Origin]) -> Iterator[str]:
    """Yield the lines that derive a number. One whose origin is in `seen` only points to its earlier derivation."""
    locale = wording.locale
    setter = TextSetter(locale)
    origin = value.origin
    if symbol in KINDS:
        heading = f"{setter.symbol(symbol)} = {locale.quantity(value, KINDS[symbol])}  {wording.symbol_name(symbol)}"
    else:
        # Only a pump's table, which stands for many numbers, has no symbol.
        heading = locale.text("names.curve_table")
    if origin in seen and value.inputs:
        yield f"{heading}  [{locale.text('origins.above')}]"
        return
    seen.add(origin)
    if isinstance(origin, Computed):
        step = substitute(value)
        inputs = list(zip(origin.formula.parameters, origin.inputs, strict=True))
        result = f"{setter.number(step.result).text} {origin.formula.unit_of(origin.formula.result)}".rstrip()
        yield heading
        yield f"│ = {' '.join(setter.in_symbols(origin.formula))}"
        yield f"│ = {' '.join(setter.in_numbers(step))} = {result}"
    else:
        inputs = [(each.symbol, each) for each in value.inputs]
        yield f"{heading}  ← {_source(origin, wording)}"
    for position, (input_symbol, input_value) in enumerate(inputs, 1):
        branch, indent = ("└─ ", "   ") if position == len(inputs) else ("├─ ", "│  ")
        first, *rest = _tree(input_symbol, input_value, wording, seen)
        yield branch + first
        yield from (indent + line for line in rest)


def explain(results: Results, path: str, language: str | None = None) -> str:
    """Return the derivation of the result at `path`, or just its value if it is not a traced number.

    Raises `UnknownPath`, with a suggestion, for a path that the results lack or that holds several results.
    """
    wording = Wording.advising(results, language)
    value = lookup(results, path)
    if parts := children(value):
        names = ", ".join(child_path(path, step) for step in parts)
        raise UnknownPath(msg("{path} holds several results; name one of: {names}", path=path, names=names))
    if isinstance(value, Traced):
        return "\n".join([path, *_tree(value.symbol, value, wording, set())]).replace(NBSP, " ")
    if value is not None:
        lines = [f"{path} = {value}"]
        # A field of a check is explained by that check's finding.
        parent = lookup(results, path.rpartition(".")[0])
        if finding := getattr(parent, "finding", None):
            lines.append(wording.guidance(finding))
        return "\n".join(lines).replace(NBSP, " ")
    known = dict(leaves(results))
    is_within_a_null = any(leaf is None and f"{path}.".startswith(f"{name}.") for name, leaf in known.items())
    if not is_within_a_null:
        advice = suggestion(path, known, msg("`pumpspec results` shows every path"))
        raise UnknownPath(msg("the results have no path {path}; {advice}", path=path, advice=advice))
    return f"{path} = null\n{wording.locale.text('origins.null')}"
