"""HTML to PDF, with no network, no file access and no clock."""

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
    try:
        # On failure WeasyPrint prints its own advice before it raises.
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            import weasyprint
    except OSError:
        raise EngineUnavailable(_NO_PANGO) from None
    return weasyprint


def _fetcher(weasyprint: Any) -> Any:
    """Serves the fonts and `data:` URLs. Anything else that a logo or a template names is left out."""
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
    for name in ("weasyprint", "fontTools"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def _short_name(folder: str) -> str:
    """Windows's name for a folder in eight letters and three, which has no accents."""
    if sys.platform == "win32":
        name = ctypes.create_unicode_buffer(32_768)
        ctypes.windll.kernel32.GetShortPathNameW(folder, name, len(name))
        return name.value
    return ""


def _temporary_folder(encoding: str) -> tempfile.TemporaryDirectory[str]:
    """WeasyPrint gives Fontconfig each font's path twice, in UTF-8 and in `encoding`. If they differ, it is lost."""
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
    """WeasyPrint removes its copies of the fonts only when collected, and a worker process may end before that."""
    with _temporary_folder(encoding) as folder:
        before, tempfile.tempdir = tempfile.tempdir, folder
        try:
            yield
        finally:
            tempfile.tempdir = before
            # Windows cannot remove a font that is still open.
            if os.name == "nt":
                gc.collect()


def to_pdf(html: str) -> bytes:
    # Font subsets are dated.
    with _quiet(), stopped_clock():
        weasyprint = _weasyprint()
        with _font_folder(getattr(weasyprint.text.fonts, "PREFERRED_ENCODING", "utf-8")):
            pdf: bytes = weasyprint.HTML(string=html, url_fetcher=_fetcher(weasyprint)).write_pdf(
                font_config=weasyprint.text.fonts.FontConfiguration(), custom_metadata=True
            )
        return pdf
