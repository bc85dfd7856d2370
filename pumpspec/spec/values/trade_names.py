"""Reads pipe series and pressure classes by their trade names, such as `PEAD PE100 PN10` and `PN 16`.

The advice for an unknown name never suggests a lower pressure class than the one that was typed.
"""

import re
from collections.abc import Mapping
from difflib import SequenceMatcher

from pumpspec.data.names import fold
from pumpspec.data.series import Series, pipe_series
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import invalid, quote
from pumpspec.spec.reading.nodes import Scalar
from pumpspec.spec.values.fields import given, quantity
from pumpspec.spec.values.numbers import is_number, parse_number
from pumpspec.tracing.numbers import Given, Traced

BAR = 1e5  # Pa
_MAX_NAME_LENGTH = 100
_HIGHEST_POLYETHYLENE_CLASS = 25 * BAR
# A word counts as a misspelling of another only if both are this long, and this similar on a scale from 0 to 1.
_MIN_MISSPELT_WORD_LENGTH = 4
_MIN_WORD_SIMILARITY = 0.75
# Matches one marking of a polyethylene pipe: its compound (PE), its nominal pressure in bar (PN), or the ratio of its
# diameter to its wall (SDR).
_MARKING = re.compile(r"(?<![a-z])(pe|pn|sdr)[ _-]{0,2}(\d{1,3}(?:[.,_]\d(?!\d))?)(?: ?bar\b)?")
# Matches what may be left of a polyethylene pipe's name once it is folded and its markings are removed.
_POLYETHYLENE = re.compile("(tubo(de)?)?(pead|hdpe|pe|polietileno(dealtadensidade)?|polyethylene)?(pipe)?")
_RATING = quantity("p_n", "gauge pressure", 1e4, 1e8)


def _markings_in(name: str) -> dict[str, float]:
    """Return the markings in a name, such as `{"pe": 100, "pn": 10}` for `PEAD PE100 PN10`."""
    return {kind: float(re.sub("[,_]", ".", value)) for kind, value in _MARKING.findall(name.lower())}


def _markings_of(series: Series) -> dict[str, float]:
    """Return the PE, SDR and PN of a built-in polyethylene series."""
    return _markings_in(series.key) | {"pn": (series.rating or 0) / BAR}


def _trade_name(series: Series) -> str:
    return "PEAD PE{pe:g} PN{pn:g} (SDR {sdr:g})".format(**_markings_of(series))


def _next_class_up(markings: dict[str, float], family: list[Series]) -> Series | None:
    """Return the lowest-rated series of the same compound that is at least as strong as `markings`, or None."""
    for series in sorted(family, key=lambda series: series.rating or 0):
        offered = _markings_of(series)
        # A marking that was not typed rules out no series.
        wanted = offered | markings
        if offered["pe"] == wanted["pe"] and offered["pn"] >= wanted["pn"] and offered["sdr"] <= wanted["sdr"]:
            return series
    return None


def _polyethylene_series(name: str) -> Series | None:
    """Return the series of a name such as `PEAD PE100 PN10`, whose markings may come in any order.

    Returns None if the name is not a polyethylene pipe's. Raises `Invalid` if it is one but does not identify a single
    built-in series.
    """
    markings = _markings_in(name)
    words = fold(_MARKING.sub("", name.lower()))
    names_the_material = bool(words.removeprefix("tubo")) or "pe" in markings
    if not (markings and _POLYETHYLENE.fullmatch(words) and names_the_material):
        return None
    family = [series for series in pipe_series() if series.key.startswith("pead_")]
    matches = [series for series in family if markings.items() <= _markings_of(series).items()]
    # PN and SDR together imply the compound.
    if len(matches) == 1 and ("pe" in markings or {"pn", "sdr"} <= set(markings)):
        return matches[0]
    if matches:
        names = msg(" or ").join(map(_trade_name, matches))
        if set(markings) == {"pe"}:
            raise invalid(
                msg("{name} names no pressure class", name=quote(name)), msg("write one of {names}", names=names)
            )
        raise invalid(
            msg("{name} names no compound, on which its wall and its rating depend", name=quote(name)),
            msg("write {names}", names=names),
        )
    if stronger := _next_class_up(markings, family):
        advice = msg("the next class up is {trade_name}", trade_name=_trade_name(stronger))
    else:
        advice = msg("define it under `pipe_series`")
    raise invalid(msg("{name} is not among the built-in series", name=quote(name)), advice)


def _words_in(name: str) -> list[str]:
    return [fold(word) for word in re.findall(r"[^\W\d_]+|\d+", name)]


def _is_similar_word(typed: str, word: str) -> bool:
    """Return whether `typed` is `word` or a misspelling of it.

    A number or a short word states the pressure class, so it must match exactly.
    """
    if typed == word:
        return True
    if min(len(typed), len(word)) < _MIN_MISSPELT_WORD_LENGTH or not typed.isalpha():
        return False
    return SequenceMatcher(None, typed, word).ratio() >= _MIN_WORD_SIMILARITY


def _is_misspelling(typed: str, name: str) -> bool:
    """Return whether `typed` resembles `name` word for word."""
    typed_words, words = _words_in(typed), _words_in(name)
    return len(typed_words) == len(words) and all(map(_is_similar_word, typed_words, words))


def series_named(source: Scalar, own_series: Mapping[str, Series]) -> Series:
    """Return the series that `source` names, looking in the spec's own before the built-in ones.

    Raises `Invalid` if there is no such series.
    """
    name = source.text[:_MAX_NAME_LENGTH]
    folded_match = next((series for key, series in own_series.items() if fold(key) == fold(source.text)), None)
    series = own_series.get(source.text) or folded_match or pipe_series().get(source.text) or _polyethylene_series(name)
    if series:
        return series
    spellings = (*own_series, *pipe_series().spellings)
    if close := next((spelling for spelling in spellings if _is_misspelling(name, spelling)), None):
        advice = msg("did you mean `{close}`? `pumpspec list series` shows the names", close=close)
    else:
        advice = msg("`pumpspec list series` shows the names, and `pipe_series` defines others")
    raise invalid(msg("{text} is not among the built-in series", text=quote(source.text)), advice)


def read_rating(source: Scalar) -> Traced:
    """Return a pressure rating in Pa. It is typed as a pressure, or as a class such as `PN 16`, which is in bar."""
    if source.text[:2].upper() != "PN":
        rating: Traced = _RATING(source)
        return rating
    text = source.text[2:].lstrip(" -")
    if is_number(text):
        # With four decimals, the number cannot have two readings when it is parsed again.
        pressure = Scalar(f"{parse_number(text, source.decimal):.4f} bar", source.place, source.path)
    else:
        pressure = Scalar(text, source.place, source.path, decimal=source.decimal)
    return given(_RATING(pressure), source, "p_n")


def doubtful_class(rating: float | None, material: str | None) -> tuple[str, str] | None:
    """Return a message and advice if a rating typed as a bare `PN` class could mean bar or mca, or else None.

    Irrigation pipe is classed in mca (metres of water). So any class of PVC is ambiguous, and so is a class of
    polyethylene that is higher than any it has in bar.
    """
    origin = getattr(rating, "origin", None)
    if not (rating and isinstance(origin, Given) and re.fullmatch(r"(?i)PN[ -]*[\d.,]+", origin.text)):
        return None
    if material != "pvc" and not (material == "polyethylene" and rating > _HIGHEST_POLYETHYLENE_CLASS):
        return None
    number = f"{rating / BAR:g}"
    message = msg(
        "on plastic pipe, {text} can mean {number} bar or, for irrigation, {number} mca",
        text=origin.text,
        number=number,
    )
    return message, msg("write {number} mca or {number} bar", number=number)
