"""Renders the results in any of the output formats."""

import os
from pathlib import Path

from pumpspec.report.as_json import as_json
from pumpspec.report.files import write_atomically
from pumpspec.report.pdf.engines import to_pdf
from pumpspec.results.whole import Results

FORMATS = ("pdf", "docx", "html", "json")


def rendered(results: Results, kind: str, language: str | None = None, engine: str | None = None) -> bytes:
    """Return the content of a file of this `kind`, which is one of `FORMATS`. `engine` matters only to a PDF."""
    if kind == "json":
        return as_json(results, language).encode()
    # Imported late, so that a command that renders nothing does not pay for the libraries.
    from pumpspec.report.html.memorial import memorial_html

    html = memorial_html(results, language, for_pdf=kind != "html")
    if kind == "docx":
        from pumpspec.report.word.conversion import memorial_docx

        return memorial_docx(html, results.spec)
    return to_pdf(html, engine) if kind == "pdf" else html.encode()


def render(
    results: Results, path: str | os.PathLike[str], language: str | None = None, engine: str | None = None
) -> Path:
    """Write the memorial as PDF, Word or HTML, or the results as JSON, as the suffix of `path` says."""
    target = Path(path)
    kind = target.suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        raise ValueError(f"cannot tell the format of {target}: its name must end in .pdf, .docx, .html or .json")
    write_atomically(target, rendered(results, kind, language, engine))
    return target
