"""Makes the PDF with WeasyPrint. It gets no network, no file access and no clock."""

import contextlib
import ctypes
import gc
import io
import logging
import os
import sys
import tempfile
import warnings
from collections.abc import Iterator
from typing import Any

from pumpspec.messages import msg
from pumpspec.report import fonts
from pumpspec.report.clock import stopped_clock
from pumpspec.report.pdf.errors import EngineUnavailable

_NO_PANGO = msg(
    "WeasyPrint needs the Pango library, which was not found.\n"
    "PlutoPrint needs none: `pip install plutoprint`, and build without `--engine`. Or install Pango:\n"
    "  Debian, Ubuntu:  sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0\n"
    "  macOS:           brew install pango\n"
    '                   export DYLD_FALLBACK_LIBRARY_PATH="$(brew --prefix)/lib"\n'
    "  Windows:         install MSYS2, and run `pacman -S mingw-w64-ucrt-x86_64-pango` in its UCRT64 shell;\n"
    "                   if it is not in C:\\msys64, set WEASYPRINT_DLL_DIRECTORIES to its ucrt64\\bin folder\n"
    "`pumpspec check` and the other formats work without either."
)


def _weasyprint() -> Any:
    """Return the WeasyPrint library. Raises `EngineUnavailable` if Pango is missing."""
    try:
        # On failure WeasyPrint prints its own advice before it raises.
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            import weasyprint
    except OSError:
        raise EngineUnavailable(_NO_PANGO) from None
    return weasyprint


def _fetcher(weasyprint: Any) -> Any:
    """Return a fetcher that serves the fonts and `data:` URLs. Whatever else a logo or a template names is left out."""
    inline = weasyprint.urls.URLFetcher(allowed_protocols={"data"})

    def fetch(url: str, headers: Any = None) -> Any:
        if url.startswith(fonts.SCHEME):
            return weasyprint.urls.URLFetcherResponse(url, fonts.font_bytes(url.removeprefix(fonts.SCHEME)))
        return inline.fetch(url)

    fetcher = weasyprint.urls.URLFetcher()
    fetcher.fetch = fetch
    return fetcher


@contextlib.contextmanager
def _quiet() -> Iterator[None]:
    """Silence the logs and the warnings of WeasyPrint and fontTools, which mean nothing to the user."""
    for name in ("weasyprint", "fontTools"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def _short_name(folder: str) -> str:
    """Return Windows's short (8.3) name of a folder, which has no accents. It is empty on other systems."""
    if sys.platform == "win32":
        name = ctypes.create_unicode_buffer(32_768)
        ctypes.windll.kernel32.GetShortPathNameW(folder, name, len(name))
        return name.value
    return ""


def _temporary_folder(encoding: str) -> tempfile.TemporaryDirectory[str]:
    """Return a temporary folder whose path has the same bytes in UTF-8 and in `encoding`.

    WeasyPrint gives Fontconfig each font's path in both, and the font is lost if they differ. Raises
    `EngineUnavailable` if there is no such folder.
    """
    usual = tempfile.gettempdir()
    shared = [os.environ.get("PUBLIC", ""), os.environ.get("PROGRAMDATA", "")] if os.name == "nt" else ["/tmp"]
    for folder in (usual, _short_name(usual), *shared):
        with contextlib.suppress(OSError, UnicodeError):
            if folder and folder.encode(encoding) == folder.encode():
                return tempfile.TemporaryDirectory(prefix="pumpspec-", dir=folder, ignore_cleanup_errors=True)
    raise EngineUnavailable(
        msg(
            "WeasyPrint cannot load fonts through the temporary folder {usual}. Set TMPDIR to a folder "
            "with no accents in its path, or use `--engine plutoprint`.",
            usual=usual,
        )
    )


@contextlib.contextmanager
def _font_folder(encoding: str) -> Iterator[None]:
    """Make WeasyPrint copy its fonts into a folder that is removed when the block ends.

    WeasyPrint removes its copies only when it is garbage-collected, and a worker process may end before that.
    """
    with _temporary_folder(encoding) as folder:
        before = tempfile.tempdir
        tempfile.tempdir = folder
        try:
            yield
        finally:
            tempfile.tempdir = before
            # Windows cannot remove a font that is still open.
            if os.name == "nt":
                gc.collect()


def to_pdf(html: str) -> bytes:
    """Return the page as a PDF. Raises `EngineUnavailable` if WeasyPrint cannot run here."""
    # The clock is stopped because fontTools dates the font subsets.
    with _quiet(), stopped_clock():
        weasyprint = _weasyprint()
        with _font_folder(getattr(weasyprint.text.fonts, "PREFERRED_ENCODING", "utf-8")):
            pdf: bytes = weasyprint.HTML(string=html, url_fetcher=_fetcher(weasyprint)).write_pdf(
                font_config=weasyprint.text.fonts.FontConfiguration(), custom_metadata=True
            )
        return pdf
