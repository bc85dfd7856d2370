"""Reads the files that the memorial uses: pictures and templates.

They are read along with the spec, so that rendering opens no file.
"""

import io
import zipfile
from pathlib import Path
from typing import NamedTuple

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.reading.files import Reader, beside, decode
from pumpspec.spec.reading.nodes import Scalar

_IMAGE_TYPE_BY_SIGNATURE = {b"\x89PNG": "image/png", b"\xff\xd8\xff": "image/jpeg"}
# An SVG's opening tag is looked for in this many bytes at the start of the file.
_SVG_HEADER_BYTES = 4096


class Attachment(NamedTuple):
    """A file's path, media type and content."""

    file: str
    media_type: str
    content: bytes


def read_image(path: str, reader: Reader) -> Attachment:
    """Read a PNG, JPEG or SVG image, recognised by its content. Raises `Invalid` for any other file."""
    content = reader.read(path, limits.IMAGE_BYTES)
    for signature, media_type in _IMAGE_TYPE_BY_SIGNATURE.items():
        if content.startswith(signature):
            return Attachment(path, media_type, content)
    # XML entities are refused because they can expand without limit, or name other files.
    if b"<svg" not in content[:_SVG_HEADER_BYTES] or b"<!ENTITY" in content:
        raise invalid(msg("{path} is not a PNG, JPEG or plain SVG image", path=path))
    return Attachment(path, "image/svg+xml", content)


def read_logo(source: Scalar, reader: Reader) -> Attachment:
    """Read the image whose path `source` gives."""
    return read_image(beside(source.place.file, source.text), reader)


def _content_types(content: bytes) -> bytes | None:
    """Return the part of an Office file that lists its content types.

    The result is empty if the file is not an Office archive, and None if it would unzip to over the limit.
    """
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(member.file_size for member in archive.infolist()) > limits.UNZIPPED_WORD_TEMPLATE_BYTES:
            return None
        return archive.read("[Content_Types].xml")
    # Each decompressor has errors of its own.
    except Exception:
        return b""


def read_word_template(source: Scalar, reader: Reader) -> Attachment:
    """Read the .docx or .dotx file whose path `source` gives. Raises `Invalid` if it is neither, or is too large."""
    path = beside(source.place.file, source.text)
    content = reader.read(path, limits.WORD_TEMPLATE_BYTES)
    types = _content_types(content)
    if types is None:
        limit_mb = limits.UNZIPPED_WORD_TEMPLATE_BYTES // 1_000_000
        raise invalid(msg("{path} unzips to over the limit of {limit} MB", path=path, limit=limit_mb))
    if b"wordprocessingml.document.main" not in types and b"wordprocessingml.template.main" not in types:
        raise invalid(
            msg("{path} is not a Word document", path=path),
            msg("save it as .docx or .dotx, with no password and no macros"),
        )
    return Attachment(path, "application/zip", content)


def read_templates(source: Scalar, reader: Reader) -> tuple[Attachment, ...]:
    """Read the .html and .css files of the folder that `source` names, and return them encoded as UTF-8."""
    folder = beside(source.place.file, source.text)
    try:
        names = [name for name in reader.store.names(folder) if Path(name).suffix in (".html", ".css")]
    except (OSError, ValueError):
        raise invalid(msg("cannot read the folder {folder}", folder=folder)) from None
    # The folder itself is recorded so that `--watch` notices a new template.
    reader.used.setdefault(folder, b"")
    paths = [str(Path(folder, name)) for name in names]
    return tuple(
        Attachment(path, "text/plain", decode(reader.read(path, limits.SPEC_BYTES)).encode()) for path in paths
    )
