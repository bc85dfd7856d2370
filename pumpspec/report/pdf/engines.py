"""Chooses the engine that lays the pages out. Neither engine is imported before it is needed."""

from typing import Any

from pumpspec.messages import msg
from pumpspec.report.pdf import weasy
from pumpspec.report.pdf.errors import EngineUnavailable

ENGINES = ("weasyprint", "plutoprint")


def _plutoprint() -> Any:
    """Return the PlutoPrint library, or None if it is missing or cannot be loaded."""
    try:
        import plutoprint
    except (ImportError, OSError):
        return None
    return plutoprint


def quickest() -> str:
    """Return the name of the fastest installed engine, for a build that is repeated at every save."""
    return "plutoprint" if _plutoprint() else "weasyprint"


def to_pdf(html: str, engine: str | None = None) -> bytes:
    """Return the page as a PDF. Raises `EngineUnavailable` if the engine cannot run here.

    With no `engine`, WeasyPrint is used, or PlutoPrint if only that one can run.
    """
    if engine not in (None, *ENGINES):
        raise ValueError(f"there is no PDF engine {engine!r}: use weasyprint or plutoprint")
    if engine != "plutoprint":
        try:
            return weasy.to_pdf(html)
        except EngineUnavailable:
            if engine or not _plutoprint():
                raise
    if not (library := _plutoprint()):
        raise EngineUnavailable(
            msg(
                "PlutoPrint is not installed, or cannot be loaded. Install it with `pip install plutoprint`, "
                "or use `--engine weasyprint`."
            )
        )
    from pumpspec.report.pdf import pluto

    return pluto.to_pdf(library, html)
