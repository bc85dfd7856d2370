"""Assembles the memorial from its templates."""

from collections.abc import Callable
from functools import partial
from typing import Any

from markupsafe import Markup

from pumpspec.report.charts.figures import Figures
from pumpspec.report.equations.ledger import Ledger
from pumpspec.report.fonts import font_faces
from pumpspec.report.html.images import data_url
from pumpspec.report.html.outline import Outline
from pumpspec.report.html.overrides import Overrides
from pumpspec.report.html.passages import Passages
from pumpspec.report.html.templating import Templates
from pumpspec.report.words.assumptions import assumptions
from pumpspec.report.words.bill import bill_of_materials
from pumpspec.report.words.protection import devices
from pumpspec.report.words.summary import key_figures, pump_description, pump_units, verdict
from pumpspec.report.words.wording import Wording
from pumpspec.results.whole import Results
from pumpspec.spec.diagnostics import SpecError
from pumpspec.spec.meaning import fingerprint
from pumpspec.version import __version__


def document_html(
    assemble: Callable[[Templates], Markup], wording: Wording, results: Results | None, for_pdf: bool, **tools: Any
) -> str:
    """Return the document that `assemble` renders from the templates. One about several designs has no `results`.

    Raises `SpecError` if one of the office's templates fails in every form that it can take.
    """
    overrides = Overrides(wording.spec)
    while True:
        # Each attempt starts afresh, since rendering numbers the headings, tables and equations.
        templates = _templates(overrides, wording, results, for_pdf, tools)
        try:
            return str(assemble(templates))
        # The office's template can raise anything. With none involved, the fault is the program's and is not hidden.
        except Exception as error:
            if not overrides or isinstance(error, SpecError):
                raise
            overrides.recover_from(error)


def _templates(
    overrides: Overrides, wording: Wording, results: Results | None, for_pdf: bool, own_tools: dict[str, Any]
) -> Templates:
    """Return the templates, with a document's `own_tools` and the tools and values that every document has."""
    spec, locale, ledger = wording.spec, wording.locale, Ledger(wording)
    tools = own_tools | {
        "t": locale.text,
        "q": locale.quantity,
        "n": locale.number,
        "locale": locale,
        "words": wording,
        "doc": ledger,
        "sym": ledger.symbol,
        "passages": Passages(spec, ledger),
    }
    values = {
        "r": results,
        "spec": spec,
        "study": results and results.study,
        "title": spec.project.title or locale.text("document.untitled"),
        "version": __version__,
        "compact": bool(results) and spec.report.detail == "compact",
        "fingerprint": fingerprint(spec) if results else "",
        "logo": data_url(spec.report.logo, spec, ("report", "logo")) if spec.report.logo else None,
        "font_faces": Markup(font_faces(embedded=not for_pdf)),
    }
    return Templates(overrides, tools, values)


def memorial_html(results: Results, language: str | None = None, *, for_pdf: bool = False) -> str:
    """Return the memorial as one self-contained page. With `for_pdf`, the fonts are left for the engine to load."""
    # No built-in template gives advice, but an office's may, and the levels and sizes in it come from the remedies.
    wording = Wording.advising(results, language)
    return document_html(
        _assemble_memorial,
        wording,
        results,
        for_pdf,
        figures=Figures(results, wording),
        outline=Outline(results),
        key_figures=lambda: list(key_figures(results, wording)),
        verdict=partial(verdict, results, wording),
        assumptions=partial(assumptions, results, wording),
        bill=partial(bill_of_materials, results, wording),
        pump_description=lambda index: pump_description(results, index, wording),
        pump_units=lambda index: pump_units(results, index, wording),
        protection=lambda: list(devices(results, wording.locale, briefly=True)),
    )


def _assemble_memorial(templates: Templates) -> Markup:
    # The body is rendered first, because the contents page lists its headings.
    body = templates.render("body.html") + templates.render("passages.html", section=None)
    return templates.render("memorial.html", body=body)
