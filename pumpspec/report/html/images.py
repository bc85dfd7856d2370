"""Embeds pictures in a page."""

import base64
import io

from pumpspec.messages import msg, reason_of
from pumpspec.spec.diagnostics import KeyPath, Problem
from pumpspec.spec.models.attachments import Attachment
from pumpspec.spec.models.root import Spec


def data_url(image: Attachment, spec: Spec, path: KeyPath) -> str:
    """Return the image as a `data:` URL.

    Raises `SpecError` at the key `path` if the image is damaged, since the PDF would lack it without a word.
    """
    try:
        if image.media_type == "image/svg+xml":
            from xml.etree.ElementTree import fromstring

            fromstring(image.content)
        else:
            from PIL import Image

            Image.open(io.BytesIO(image.content)).load()
    # Each image decoder has errors of its own.
    except Exception as error:
        message = msg("cannot read the image {file}: {reason}", file=image.file, reason=reason_of(error))
        raise spec.document.error([Problem(message, path=path)]) from None
    return f"data:{image.media_type};base64,{base64.b64encode(image.content).decode()}"
