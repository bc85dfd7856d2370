"""The translation of errors, help and the command line's own words. Their English is in the source, and is the key."""

import re
import string
from collections.abc import Iterator
from functools import cache
from typing import Any

from pumpspec.messages import Foreign, Message
from pumpspec.report.words.locale import phrases

_FORMATTER = string.Formatter()
# Terms are stored with their Portuguese article: o, a, os or as.
_LEADING_ARTICLE = re.compile(r"^(?:os?|as?) ")


@cache
def table(language: str, name: str) -> dict[str, str]:
    """Return one table of translations, keyed by the English: "messages", "terms", "foreign" or "headings"."""
    prefix = f"{name}."
    entries = phrases(language, "messages").items()
    return {key.removeprefix(prefix): text for key, text in entries if key.startswith(prefix)}


def translated(text: str, language: str, style: str = "") -> str:
    """Return `text` in `language`. Whatever has no translation stays in English.

    A plain string is the user's own and stays as it is, unless `style` says that it is one of our terms: "the" gives
    the term with its article, and "term" without.
    """
    if language == "en":
        return text
    if isinstance(text, Message):
        template = table(language, "messages").get(text.template, text.template)
        return "".join(_filled_parts(template, text.values, language, style))
    if isinstance(text, Foreign):
        return _translated_foreign(text, language)
    if style in ("term", "the"):
        term = table(language, "terms").get(text, text)
        return term if style == "the" else _LEADING_ARTICLE.sub("", term)
    return text


def _filled_parts(template: str, values: dict[str, Any], language: str, outer_style: str) -> Iterator[str]:
    """Yield a translated template piece by piece, with each value translated in turn.

    A field with no style of its own takes `outer_style`, that of the field in which this message is nested.
    """
    in_backticks = False
    for literal, name, style, conversion in _FORMATTER.parse(template):
        yield literal
        if literal.count("`") % 2:
            in_backticks = not in_backticks
        if name is None:
            continue
        value = values[name]
        if conversion:
            yield _FORMATTER.convert_field(value, conversion)
        elif isinstance(value, int | float):
            number = format(value, style or "")
            # What stands between backticks is to be typed, and keeps its decimal point.
            yield number if in_backticks else number.replace(",", " ").replace(".", phrases(language)["decimal_sign"])
        else:
            yield translated(str(value), language, style or outer_style)


def _translated_foreign(text: str, language: str) -> str:
    """Translate the words of a library or of the operating system, if they match a known pattern.

    Each `{}` in a pattern captures any text.
    """
    translations = table(language, "foreign")
    if text in translations:
        return translations[text]
    for pattern, translation in translations.items():
        if "{}" in pattern:
            regex = "(.*?)".join(map(re.escape, pattern.split("{}")))
            if match := re.fullmatch(regex, text):
                return _with_captures(translation, match.groups(), language)
    return text


def _with_captures(translation: str, captures: tuple[str, ...], language: str) -> str:
    """Fill in a pattern's translation: `{0}` puts the first capture back, and `{0:foreign}` translates it in turn."""
    parts = []
    for literal, position, style, _ in _FORMATTER.parse(translation):
        parts.append(literal)
        if position:
            capture = captures[int(position)]
            parts.append(_translated_foreign(capture, language) if style else capture)
    return "".join(parts)
