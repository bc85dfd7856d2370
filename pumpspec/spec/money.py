"""Reads amounts of money: the currency that a text names, and the separators that go with that currency."""

import re

from pumpspec.data.names import fold
from pumpspec.messages import msg
from pumpspec.spec.values.numbers import decimal_sign, has_two_readings, parse_number

# A regular expression for a currency's sign or its three-letter code.
CURRENCY = r"[A-Z]{0,3}\$|r\$|€|£|[A-Z]{3}"
_CODE_BY_SIGN = {"R$": "BRL", "US$": "USD", "U$": "USD", "U$S": "USD", "€": "EUR", "£": "GBP"}
_WORDS_BY_CODE = {
    "BRL": "brl real reais",
    "USD": "usd dolar dolares dollar dollars",
    "EUR": "eur euro euros",
    "GBP": "gbp",
}
_CODE_BY_WORD = {word: code for code, words in _WORDS_BY_CODE.items() for word in words.split()}
# Taxes, trade terms and other three-letter words that are written beside a price.
_NOT_CURRENCIES = ("IPI", "IVA", "VAT", "FOB", "CIF", "EXW", "NET", "UND", "COM", "SEM")
# The currencies that are written with a `$`, other than the real.
_DOLLARS_AND_PESOS = ("USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN", "ARS", "CLP", "COP", "UYU")


def currency_in(text: str, any_code: bool = True) -> str | None:
    """Return the currency that `text` names, or None if it names none.

    The result is an ISO code, or a sign that several currencies share, such as `$`. With `any_code`, any word of three
    capitals is taken as a code unless it is a known tax or trade term.
    """
    if sign := re.search(r"U\$S|(?<![A-Z])[A-Z]{0,3}\$|€|£", text.upper()):
        return _CODE_BY_SIGN.get(sign[0], sign[0])
    for word in re.findall(r"[^\W\d_]+", text):
        if code := _CODE_BY_WORD.get(fold(word)):
            return code
        if word in _DOLLARS_AND_PESOS or (any_code and re.fullmatch("[A-Z]{3}", word) and word not in _NOT_CURRENCIES):
            return str(word)
    return None


def is_same_currency(stated: str | None, code: str) -> bool:
    """Return whether `stated`, a result of `currency_in`, can be the currency whose ISO code is `code`.

    An amount that states no currency is taken to be in the design's, so None matches any code.
    """
    if stated and stated.endswith("$"):
        prefix = stated.removesuffix("$")
        return prefix == code or (code in _DOLLARS_AND_PESOS and code.startswith(prefix))
    return stated in (None, code)


def parse_amount(text: str, currency: str | None, decimal: str | None) -> float:
    """Return the number in an amount of money. Raises `Invalid` if it is malformed or ambiguous.

    An amount in reais keeps its Brazilian separators whatever `decimal` the file declares: `R$ 1.250` is 1250.
    """
    if currency != "BRL":
        return parse_number(text, decimal)
    if not has_two_readings(text):
        return parse_number(text, decimal_sign(text))
    # `R$ 1,250` stays ambiguous unless the file declares the decimal comma.
    sign = "comma" if "." in text or decimal == "comma" else None
    return parse_number(text, sign, advice=msg("add the centavos"))
