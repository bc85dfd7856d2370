"""Pictures as PNG or JPEG, which every Word shows alike. None is fetched, and no file is read for one."""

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
_ORIENTATION = 0x0112
_SERIF, _SANS = "STIXGeneral", "DejaVu Sans"


def _sized(picture: Picture, stated: Declared, room: PageSetup) -> Picture:
    width, height, widest, tallest = (
        max(points(stated.get(name), whole=room.width * name.endswith("width")), 0)
        for name in ("width", "height", "max-width", "max-height")
    )
    shape = picture.height / picture.width
    width = width or height / shape or picture.width
    picture = picture._replace(width=width, height=height or width * shape)
    return picture.within(min(widest or room.width, room.width), min(tallest or room.height, room.height))


def _self_contained(svg: Element) -> str:
    svg = copy.deepcopy(svg)
    for each in svg.iter():
        each.tag = each.tag.rpartition("}")[2]
        named = {name.rpartition("}")[2]: value for name, value in each.attrib.items() if not name.startswith("xmlns")}
        if not named.get("href", "#").startswith(("#", "data:image/")):
            del named["href"]
        for name in {"style", "font-family"} & set(named):
            named[name] = named[name].replace(fonts.FALLBACK_FAMILY, _SANS).replace(fonts.FAMILY, _SERIF)
        each.attrib = {name: value for name, value in named.items() if ":" not in name}
    svg.set("xmlns", "http://www.w3.org/2000/svg")
    svg.tail = None
    return legal(tostring(svg, "unicode"))


def drawing(svg: Element, stated: Declared, room: PageSetup) -> Picture | None:
    box = [points(each) for each in re.split(r"[\s,]+", svg.get("viewBox", "").strip())[2:]]
    width, height = points(svg.get("width")), points(svg.get("height"))
    if min(width, height) <= 0:
        width, height = box if len(box) == 2 and min(box) > 0 else (225, 112.5)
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
    across, down = Image.open(io.BytesIO(content)).size
    return picture._replace(content=content, height=picture.width * down / across)


def _photograph(content: bytes) -> Picture:
    image: Image.Image = Image.open(io.BytesIO(content))
    image.load()
    kind = "jpeg" if image.format in ("JPEG", "MPO") else "png"
    # Word does not turn a photograph that was taken sideways.
    if image.format not in ("PNG", "JPEG") or image.getexif().get(_ORIENTATION, 1) != 1:
        image, stream = ImageOps.exif_transpose(image), io.BytesIO()
        image.convert("RGB" if kind == "jpeg" else "RGBA").save(stream, kind, quality=92)
        content = stream.getvalue()
    return Picture(content, kind, 0.75 * image.width, 0.75 * image.height)


def embedded(url: str, stated: Declared, room: PageSetup) -> Picture | None:
    """None for anything but a sound picture in a `data:` URL."""
    kind, _, data = url.strip().partition(",")
    if not kind.lower().startswith("data:"):
        return None
    try:
        content = base64.b64decode(unquote_to_bytes(data)) if kind.endswith(";base64") else unquote_to_bytes(data)
        picture = None if "svg" in kind else _photograph(content)
        return _sized(picture, stated, room) if picture else drawing(fromstring(content), stated, room)
    # Each decoder has errors of its own.
    except Exception:
        return None
