"""Reads the memorial's equations back as a reviewer with a calculator would: from the page alone."""

import math
import re
from html import unescape

_FUNCTIONS = {
    "log": math.log10,
    "ln": math.log,
    "exp": math.exp,
    "sqrt": math.sqrt,
    "pi": math.pi,
    "min": min,
    "max": max,
}
_OPENINGS = {"fraction": "(", "over": "(", "under": "/(", "fence": "(", "root": "sqrt(", "root tall": "sqrt("}
_SIGNS = {",": ".", ";": ",", "·": "*", "−": "-", "π": "pi", "mín": "min", "máx": "max", "\u00a0": "", "=": ""}


def as_python(html):
    text, closings = "", []
    for tag, words in re.findall(r"(<[^>]+>)|([^<]+)", html):
        if words:
            text += unescape(words)
        elif tag.startswith("</"):
            text += closings.pop()
        else:
            opening = (
                "**(" if tag.startswith("<sup") else _OPENINGS.get("".join(re.findall(r'class="([^"]*)"', tag)), "")
            )
            text += opening
            closings.append(")" * bool(opening))
    # Money alone has its thousands set off by a point or a comma.
    text = re.sub(r"\d{1,3}(?:[.,]\d{3})+(?=[.,]\d\d\b)", lambda money: re.sub(r"\D", "", money[0]), text)
    for sign, python in _SIGNS.items():
        text = text.replace(sign, python)
    return re.sub(r"×10\*\*\((-?\d+)\)", r"e\1", text).strip()


def calculate(html, **values):
    return eval(as_python(html), {"__builtins__": {}}, _FUNCTIONS | values)


def last_digit(html):
    mantissa, _, exponent = as_python(html).partition("e")
    return 10.0 ** (int(exponent or 0) - len(mantissa.partition(".")[2]))


def substitutions(page):
    """Each equation's numbers and its result."""
    return re.findall(
        r'<span class="numbers">(.*?)</span><span class="term">= <b>[^<]*<span class="result">(.*?)</span>', page
    )


def assert_equations_hold(page):
    found = substitutions(page)
    assert len(found) == page.count('class="numbers"') > 0
    for numbers, result in found:
        allowed = max(1.0001 * last_digit(result), 1e-4 * abs(calculate(result)))
        assert abs(calculate(numbers) - calculate(result)) <= allowed, as_python(numbers)


def words_of(page):
    return unescape(re.sub(r"<[^>]*>", " ", re.sub(r"<head>.*?</head>", "", page, flags=re.DOTALL)))
