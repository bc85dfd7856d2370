"""What the workbook formats share: a sheet, the writing of a numeric cell as text, and the opening of a zip archive."""

import io
import re
import zipfile
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.money import currency_in
from pumpspec.spec.reading.files import decode
from pumpspec.spec.tables.cell_kinds import EXACT
from pumpspec.spec.tables.grid import Merged

# No spreadsheet has more rows than this.
LAST_ROW = 1_048_576
_LONGEST_NUMBER_FORMAT = 255
# A number format with a `+` among its digits, such as `0+00.00` or `0"+"00`.
_STAKE_FORMAT = re.compile(r'[0#]["\\ ]{0,4}\+["\\ ]{0,4}(?P<offset_digits>[0#]{1,3})')
# The parts of a number format that are not codes: quoted text, an escaped character, and anything in square brackets.
_FORMAT_LITERAL = r'"[^"]*"|\\.|\[[^]]*\]'

# A sheet's rows, each after its line number, and its merged cells. The latter may be known only once the rows are read.
Contents: TypeAlias = tuple[Iterable[tuple[int, list[str]]], Iterable[Merged]]


class Sheet(NamedTuple):
    """One sheet of a workbook. Its cells are converted only when `read` is called."""

    name: str
    hidden: bool
    read: Callable[[], Contents]


def number_text(value: float, is_percentage: bool, currency: str | None) -> str:
    """Return a number as a cell's text, with its `%` or its currency, and with `EXACT` after any decimals."""
    if is_percentage:
        return f"{value * 100:.12f}".rstrip("0") + f"0{EXACT} %"
    text = f"{value:.15g}"
    if "." in text and "e" not in text:
        text += EXACT
    return f"{currency} {text}" if currency else text


def formatted_number(value: float, number_format: str) -> str:
    """Return a number as a cell's text, with the meaning that an Excel number format gives it.

    A surveyor's format such as `0+00.00` shows 1207.5 as the estaca 12+07.50, and that is what the cell means.
    """
    if "+" in number_format and (stake := _STAKE_FORMAT.search(number_format)):
        digits = len(stake["offset_digits"])
        whole, offset = divmod(value, 10**digits)
        width = digits + len(".0000")
        return f"{whole:.0f}+{offset:0{width}.4f}"
    return number_text(value, *_percentage_and_currency(number_format))


@lru_cache(maxsize=256)
def _percentage_and_currency(number_format: str) -> tuple[bool, str | None]:
    """Return whether an Excel number format shows a percentage, and the currency that it shows, if any."""
    # `_x` and `*x` only pad the cell.
    shown = re.sub(rf"({_FORMAT_LITERAL})|[_*].", r"\1", number_format[:_LONGEST_NUMBER_FORMAT])
    codes_if_positive, _, _ = re.sub(_FORMAT_LITERAL, "", shown).partition(";")
    # In `[$R$-416]` the currency is `R$`, and `-416` is a locale.
    words = re.sub(r'\[\$([^]-]*)[^]]*\]|\[[^]]*\]|["\\]', r"\1", shown)
    has_currency_code = bool(re.search(r"\[\$[A-Z]{3}", shown))
    return "%" in codes_if_positive, currency_in(words, any_code=has_currency_code)


def plain_text(text: str) -> str:
    """Return a cell's text with plain spaces and line ends, as that of a text file has."""
    return decode(text.encode())


def without_trailing_blanks(row: list[str]) -> list[str]:
    """Remove the empty cells at the end of a row, in place, and return it."""
    while row and not row[-1]:
        row.pop()
    return row


def open_archive(content: bytes, file: str) -> zipfile.ZipFile:
    """Open an .xlsx or an .ods as a zip archive. Raises `Invalid` if it would unzip to more than the limit."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > limits.UNZIPPED_WORKBOOK_BYTES:
        megabytes = limits.UNZIPPED_WORKBOOK_BYTES // 1_000_000
        raise invalid(msg("{file} unzips to over the limit of {limit} MB", file=file, limit=megabytes))
    return archive
