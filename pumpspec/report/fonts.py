"""Finds the document's fonts. They come from matplotlib's package, so the machine's own fonts never matter."""

import base64
from importlib.util import find_spec
from pathlib import Path

FAMILY = "Memorial"
FALLBACK_FAMILY = "Memorial Fallback"
MONOSPACE_FAMILY = "Memorial Mono"
# A URL with this scheme names one of `FACES`, and is served by the PDF engine's fetcher.
SCHEME = "font:"
# The family, the weight and the style of each font file.
FACES = {
    "STIXGeneral.ttf": (FAMILY, "normal", "normal"),
    "STIXGeneralItalic.ttf": (FAMILY, "normal", "italic"),
    "STIXGeneralBol.ttf": (FAMILY, "bold", "normal"),
    "STIXGeneralBolIta.ttf": (FAMILY, "bold", "italic"),
    "DejaVuSans.ttf": (FALLBACK_FAMILY, "normal", "normal"),
    "DejaVuSansMono.ttf": (MONOSPACE_FAMILY, "normal", "normal"),
}


def font_path(name: str) -> Path:
    """Return the path of one of `FACES`, without importing matplotlib. Raises `LookupError` for any other name."""
    package = find_spec("matplotlib")
    if name not in FACES or package is None or package.origin is None:
        raise LookupError(name)
    return Path(package.origin).parent / "mpl-data" / "fonts" / "ttf" / name


def font_bytes(name: str) -> bytes:
    return font_path(name).read_bytes()


def font_faces(embedded: bool) -> str:
    """Return the `@font-face` rules. With `embedded` they hold the files, and otherwise they only name them."""
    rules = []
    for name, (family, weight, style) in FACES.items():
        url = f"data:font/ttf;base64,{base64.b64encode(font_bytes(name)).decode()}" if embedded else SCHEME + name
        rules.append(
            f'@font-face {{ font-family: "{family}"; font-weight: {weight}; font-style: {style}; src: url({url}); }}'
        )
    return "\n".join(rules)
