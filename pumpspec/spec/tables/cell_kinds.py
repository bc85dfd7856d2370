"""Tells what one cell's text is: a figure, a spreadsheet's error, or a number that did not fit its column."""

import re
from typing import NamedTuple

from pumpspec.messages import msg
from pumpspec.spec.money import CURRENCY
from pumpspec.spec.values.dimensions import dimension_of

# This is appended to a workbook's numeric cell. Typed as text, `1.250` has two readings, but `1.250e0` has only one.
EXACT = "e0"
# This stands for a workbook's formula that has no stored value.
UNCALCULATED = "#FORMULA!"

# A cell with one of these, in any case, has no value.
NO_VALUE = frozenset(("", "-", "--", "---", "–", "—", "n/a", "na", "n/d", "nd"))

# Excel's errors in several languages, such as `#DIV/0!` and `#N/D`, and LibreOffice's, such as `Err:502`.
_SPREADSHEET_ERROR = re.compile(r"#[¡¿]?[A-ZÚÁÉ][A-ZÚÁÉ_/0]+[!?]|#N/[AD]|#NV|#GETTING_DATA|Err(?:o|or)?: ?\d{3}")
_STARTS_WITH_NUMBER = re.compile(rf"['~≈<>]?(?:{CURRENCY})? ?[-+−–]?[.,]?[\d¼½¾⅓][\d.,]*(?P<rest>.*)", re.DOTALL)
_FOUR_LETTERS = re.compile(r"[^\W\d]{4}")


class SpreadsheetFault(NamedTuple):
    message: str
    advice: str


def is_figure(cell: str) -> bool:
    """Return whether a cell was meant as a number.

    A figure may have a unit, or be mistyped, as `12,5 m` and `1O` are. A sentence that starts with a number is not one.
    """
    match = _STARTS_WITH_NUMBER.match(cell.strip())
    if match is None:
        return False
    return not _FOUR_LETTERS.search(match["rest"]) or dimension_of(match["rest"]) is not None


def is_too_narrow(cell: str) -> bool:
    """Return whether a cell is `####`, as a spreadsheet shows, and may copy, a number that its column cannot fit."""
    text = cell.strip()
    return len(text) > 1 and not text.strip("#")


def spreadsheet_fault(cell: str) -> SpreadsheetFault | None:
    """Return what is wrong with a cell that the spreadsheet could not calculate, or None for any other cell."""
    if cell == UNCALCULATED:
        advice = msg("open the workbook in Excel or LibreOffice, and save it")
        return SpreadsheetFault(msg("a formula has no stored value"), advice)
    if _SPREADSHEET_ERROR.fullmatch(cell.strip()):
        message = msg("expected a number or a name, found the spreadsheet error {cell}", cell=cell.strip())
        return SpreadsheetFault(message, msg("mend or empty the cell"))
    return None
