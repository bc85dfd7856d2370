"""Turns pictures into PNG or JPEG, which every Word shows alike. None is fetched, and no file is read for one."""

import base64
import copy
import io
import re
from urllib.parse import unquote_to_bytes
from xml.etree.ElementTree import Element, tostring

import resvg_py
from defusedxml.ElementTree import fromstring
from PIL import Image, ImageOps

from pumpspec.report import fonts
from pumpspec.report.html.styled import Declared
from pumpspec.report.word.content import PageSetup, Picture
from pumpspec.report.word.look import points
from pumpspec.report.word.markup import legal

_DOTS_PER_POINT = 300 / 72
_EXIF_ORIENTATION = 0x0112
# These are the names that the font files give their own families.
_SERIF = "STIXGeneral"
_SANS = "DejaVu Sans"
_POINTS_PER_PIXEL = 0.75
# A browser gives this size, 300 by 150 pixels, to an SVG that states none.
_DEFAULT_SVG_SIZE = (225, 112.5)


def _sized(picture: Picture, stated: Declared, room: PageSetup) -> Picture:
    """Return the picture at the size that its declarations state, shrunk to fit the `room`."""

    def length(name: str, whole: float = 0) -> float:
        return max(points(stated.get(name), whole=whole), 0)

    aspect = picture.height / picture.width
    width = length("width", room.width) or length("height") / aspect or picture.width
    height = length("height") or width * aspect
    max_width = min(length("max-width", room.width) or room.width, room.width)
    max_height = min(length("max-height") or room.height, room.height)
    return picture._replace(width=width, height=height).within(max_width, max_height)


def _self_contained(svg: Element) -> str:
    """Return an SVG as text with no link to any file, and with its fonts under their real names."""
    svg = copy.deepcopy(svg)
    for each in svg.iter():
        each.tag = each.tag.rpartition("}")[2]
        attributes = {
            name.rpartition("}")[2]: value for name, value in each.attrib.items() if not name.startswith("xmlns")
        }
        if not attributes.get("href", "#").startswith(("#", "data:image/")):
            del attributes["href"]
        for name in {"style", "font-family"} & set(attributes):
            attributes[name] = attributes[name].replace(fonts.FALLBACK_FAMILY, _SANS).replace(fonts.FAMILY, _SERIF)
        each.attrib = {name: value for name, value in attributes.items() if ":" not in name}
    svg.set("xmlns", "http://www.w3.org/2000/svg")
    svg.tail = None
    return legal(tostring(svg, "unicode"))


def drawing(svg: Element, stated: Declared, room: PageSetup) -> Picture | None:
    """Return an SVG rendered as a PNG at 300 dpi, or None if it cannot be rendered."""
    box = [points(each) for each in re.split(r"[\s,]+", svg.get("viewBox", "").strip())[2:]]
    width, height = points(svg.get("width")), points(svg.get("height"))
    if min(width, height) <= 0:
        width, height = box if len(box) == 2 and min(box) > 0 else _DEFAULT_SVG_SIZE
    picture = _sized(Picture(b"", "png", width, height), stated, room)
    try:
        content = resvg_py.svg_to_bytes(
            _self_contained(svg),
            width=max(round(picture.width * _DOTS_PER_POINT), 1),
            height=max(round(picture.height * _DOTS_PER_POINT), 1),
            background="white",
            dpi=96,
            skip_system_fonts=True,
            font_files=[str(fonts.font_path(name)) for name in fonts.FACES],
            font_family=_SERIF,
            serif_family=_SERIF,
            sans_serif_family=_SANS,
        )
    except ValueError:
        return None
    pixel_width, pixel_height = Image.open(io.BytesIO(content)).size
    return picture._replace(content=content, height=picture.width * pixel_height / pixel_width)


def _bitmap(content: bytes) -> Picture:
    """Return an image file as a picture at its natural size, converting any format other than PNG and JPEG."""
    image: Image.Image = Image.open(io.BytesIO(content))
    image.load()
    kind = "jpeg" if image.format in ("JPEG", "MPO") else "png"
    # Word does not turn a photograph that was taken sideways.
    if image.format not in ("PNG", "JPEG") or image.getexif().get(_EXIF_ORIENTATION, 1) != 1:
        image = ImageOps.exif_transpose(image)
        stream = io.BytesIO()
        image.convert("RGB" if kind == "jpeg" else "RGBA").save(stream, kind, quality=92)
        content = stream.getvalue()
    return Picture(content, kind, _POINTS_PER_PIXEL * image.width, _POINTS_PER_PIXEL * image.height)


def embedded(url: str, stated: Declared, room: PageSetup) -> Picture | None:
    """Return the picture in a `data:` URL, or None for any other URL and for a damaged picture."""
    kind, _, data = url.strip().partition(",")
    if not kind.lower().startswith("data:"):
        return None
    try:
        content = base64.b64decode(unquote_to_bytes(data)) if kind.endswith(";base64") else unquote_to_bytes(data)
        if "svg" in kind:
            return drawing(fromstring(content), stated, room)
        return _sized(_bitmap(content), stated, room)
    # Each decoder has errors of its own.
    except Exception:
        return None
