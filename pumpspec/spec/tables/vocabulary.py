"""Tells what a column holds from its heading's words and unit, in Portuguese or English.

A heading's *label* is what is left of it without its unit. Labels and words are compared folded: without case, accents
or punctuation.
"""

import re

from pumpspec.data.names import fold
from pumpspec.spec.diagnostics import nearest
from pumpspec.spec.money import currency_in
from pumpspec.spec.values.dimensions import dimension_of, factor
from pumpspec.spec.values.numbers import plain_signs
from pumpspec.units import INCH

# The labels that leave no doubt. They go before a name that is inferred from words, and a misspelling is compared
# with them.
_EXACT_SPELLINGS = {
    "flow": "Q, flow, flow rate, capacity, volume flow, Vdot, vazão, caudal",
    "head": "H, HB, Hm, Hman, HMT, AMT, TDH, head, total head, altura, altura manométrica, altura manométrica total, "
    "carga, carga manométrica, pressure, pressão",
    "efficiency": "η, ηB, eta, eff, efficiency, rendimento, rend, eficiência",
    "power": "P, P2, NB, pot, power, shaft power, BHP, potência, potência no eixo, "
    "potência absorvida, potência consumida",
    "npsh": "NPSH, NPSHr, NPSH3, NPSH req, NPSH required, required NPSH, NPSH requerido, NPSH exigido, NPSH necessário",
    "manufacturer": "manufacturer, maker, fabricante, marca",
    "model": "model, modelo",
    "speed": "N, speed, rpm, revolutions, rotação",
    "impeller": "D, impeller, impeller diameter, diameter, rotor, diâmetro, diâmetro do rotor",
    "stages": "stages, estágios",
    "price": "price, preço",
    "source": "source, fonte",
}
_NAME_BY_SPELLING = {
    fold(spelling): name for name, spellings in _EXACT_SPELLINGS.items() for spelling in spellings.split(", ")
}
_REQUIRED = "req|requerid[oa]|required|exigid[oa]|necessari[oa]"
_SUCTION = "succao|suction|aspiracao"
# Each column has two patterns: the words that name it, and those that may go with them. Any other word could change
# the meaning.
_WORDS = {
    "flow": (
        "q|qb|vaz|vazao|vazoes|caudal|flow|flowrate|capacity|capacidade|vdot",
        "rate|volum.*|vol|bombeada|recalcada|recalque|delivered|discharge",
    ),
    "head": (
        "h|hb|hm|hman|hmt|amt|tdh|alt|alturas?|head|carga|pressao|pressure",
        "man|manom.*|tot|total|dynamic|dinamica|elevacao|differential|diferencial|developed|fornecida|util|p",
    ),
    "efficiency": ("η|ηb|ηp|eta|eff?|effic|efficiency|rend|rendimento|efic|eficiencia", "n"),
    "npsh": (f"npsh(r|3|{_REQUIRED})?", f"{_REQUIRED}|r|3|min|minimo|minimum"),
    "power": (
        "p|p2|nb|pot|potencia|power|bhp|horsepower",
        f"{_REQUIRED}|n|eixo|shaft|brake|abs|absorvida|absorbed|consumida|mecanica|mechanical",
    ),
    "rated_power": (
        "motor|rated|nominal|nom|nameplate|placa|instalada|installed",
        "p|p2|pot|potencia|power|size|rating|eletrico|electric|comercial",
    ),
    "speed": ("rot|rotacao|rotacoes|speed|rpm|velocidade|revolutions", "n|nominal|rated|rotational|rotation"),
    "impeller": ("rotor|impeller|impulsor", "d|ø|φ|dia|diam|diametro|diameter|size|externo"),
    "stages": ("stages?|estagios?", "n|num|numero|number|qtd|qtde|quantidade"),
    "manufacturer": ("manufacturer|maker|brand|fabricante|marca", "name|nome"),
    "model": ("model|modelo", "name|nome"),
    "price": ("price|preco", "unit|unitario|un|list|lista|tabela|venda"),
    "currency": ("currency|moeda", ""),
    "max_suction_lift": ("max|maxim[ao]|maximum|limite?", f"{_SUCTION}|h|hs|alt|altura|man|manometrica|lift|head"),
}
# These words say nothing about what a column holds.
_FILLER = re.compile("d[aeo]s?|n[ao]|em|pel[ao]|of|the|in|at|by|bomba|pump|curva|curve|agua|water")
# These words make a column a quantity of something other than the pump.
_NOT_OF_PUMP = re.compile(
    "npsh[ad]|(npsh)?(disp|avail).*|marg(em|in)|folga|sistema|system|instalacao|motor|conjunto|global|overall"
    "|eletrica|electric(al)?|p1|eta1|η1|hidraulic[ao]|hydraulic"
)
# The dimension of each column that needs a unit, in a pump's table or a survey.
DIMENSIONS = {
    "flow": "flow",
    "head": "head",
    "efficiency": "share",
    "power": "power",
    "rated_power": "power",
    "npsh": "head",
    "max_suction_lift": "head",
    "speed": "rotational speed",
    "impeller": "diameter",
    **dict.fromkeys(("distance", "leg", "offset", "elevation"), "length"),
}
# These units mark an efficiency that is written as a fraction.
FRACTION_UNITS = ("-", "1", "0-1")
# One letter serves several quantities, and the dimension of its unit settles which. That of `%` is `unit loss`.
# In the Symbol font, η is an h.
_NAME_BY_LETTER_AND_DIMENSION = {
    ("p", "pressure"): "head",
    ("n", "power"): "power",
    ("n", "unit loss"): "efficiency",
    ("h", "unit loss"): "efficiency",
}
# This is what η becomes when a file is saved or opened in the wrong encoding.
_GARBLED_ETA = re.compile(r"[?\ufffd]{1,2} ?[bBpP]?|Î·[bB]?")
_UNIT_IMPLIED_BY_LABEL = {"rpm": "rpm", "bhp": "hp"}
# An unknown label that starts with one of these is taken for a misspelling.
_NAME_BY_STEM = {"npsh": "npsh", "rend": "efficiency", "efic": "efficiency", "effic": "efficiency"}
_ENDS_IN_BRACKETS = re.compile(r"(?P<label>.*?)[(\[](?P<unit>.*)[)\]]\s*", re.DOTALL)
_SHORT_BRACKETS = re.compile(r"[(\[](?P<unit>[^()\[\]]{1,20})[)\]]")
_GAP_BEFORE_UNIT = re.compile(r"[\s_,/]+|(?=%)")
_MULTIPLIER = re.compile(
    r"(?i)\b(mil|milhar(es)?|milh(ão|ões)|thousands?|millions?)\b|(?<![^\W\d])[x×*÷] ?1\.?0+\b|\b1\.?0+ ?[x×](?!\w)"
    r"|10\^|10[²³]|\bk ?(R|US)?\$|\$ ?k\b"
)
# An impeller in a heading: `150 mm`, `rotor 6"` or `Ø150`. A number with neither its unit nor such a word is not one.
_IMPELLER = re.compile(
    r"(?i)(?P<word>(?:(?:\b(?:rotor|impeller|imp|di[aâ]m(?:etro|eter)?|dia|d)\.?|[ø⌀φ])[ =:_]{0,3}){1,3})?"
    r'(?<![\d.,])(?P<number>\d{1,4}(?:[.,]\d{1,2})?)(?![\d.,])(?: ?(?P<unit>mm\b|in\b|pol\b|"))?'
)
# In mm. An impeller with no unit is taken to be in millimetres if it is within this range.
_USUAL_IMPELLERS = (40, 1000)
# Only this many characters of a heading are searched, so that a long note costs little time.
_LONGEST_HEADING = 200
_LONGEST_UNBRACKETED_LABEL = 80


def label_and_unit(heading: str) -> tuple[str, str]:
    """Split a heading into its label and its unit, which is empty if there is none.

    `Q (m³/h)`, `Q [m³/h]`, `Q m³/h`, `Vazão (Q) (m³/h)` and `Q_m3ph` all split in the same way.
    """
    heading = plain_signs(heading)[:_LONGEST_HEADING]
    ending = _ENDS_IN_BRACKETS.fullmatch(heading)
    if not (ending and dimension_of(ending["unit"])):
        for brackets in reversed(list(_SHORT_BRACKETS.finditer(heading))):
            if _is_unit(brackets["unit"]):
                label = f"{heading[: brackets.start()]} {heading[brackets.end() :]}"
                return label.strip(), brackets["unit"].strip()
    if ending:
        return ending["label"].strip(), ending["unit"].strip()
    for gap in _GAP_BEFORE_UNIT.finditer(heading[:_LONGEST_UNBRACKETED_LABEL]):
        label, unit = heading[: gap.start()], heading[gap.end() :]
        if label and _is_unit(unit):
            return label, unit
    return heading, _UNIT_IMPLIED_BY_LABEL.get(fold(heading), "")


def _is_unit(text: str) -> bool:
    """Return whether a part of a heading is a unit. In `Altura H` the capital is the head's symbol, not the hour's."""
    return bool(dimension_of(text)) and text not in "HPD"


def impeller_in(heading: str) -> tuple[float, str] | None:
    """Return the impeller's diameter that a heading names, in m, and the rest of the heading; or else None.

    >>> impeller_in("H Ø150 mm (m)")
    (0.15, 'H (m)')
    """
    heading = heading[:_LONGEST_HEADING]
    smallest, largest = _USUAL_IMPELLERS
    for match in _IMPELLER.finditer(heading):
        number, unit = float(match["number"].replace(",", ".")), (match["unit"] or "").lower()
        if unit or (match["word"] and smallest <= number <= largest):
            rest = re.sub(r"[(\[]\s*[)\]]", "", f"{heading[: match.start()]} {heading[match.end() :]}")
            return number / 1000 if unit in ("", "mm") else number * INCH, " ".join(rest.split()).strip("-–@, ")
    return None


def is_hydraulic_efficiency(label: str) -> bool:
    """Return whether a label is "hydraulic efficiency", by which makers mean the pump's without its motor."""
    words = heading_words(label)
    naming, _ = _WORDS["efficiency"]
    hydraulic = "hidraulic[ao]|hidr?|hydraulic|hydr?|h"
    is_qualified = any(re.fullmatch(hydraulic, word) for word in words) and words_fit(words, naming, hydraulic)
    return is_qualified or bool(re.fullmatch(f"(η|eta)({hydraulic})", fold(label)))


def has_multiplier(heading: str) -> bool:
    """Return whether a heading scales its numbers, as `x 1000`, `10³` and `mil R$` do."""
    return bool(_MULTIPLIER.search(heading))


def heading_words(label: str) -> list[str]:
    """Return the folded words of a label, without fillers such as `de` and `pump`."""
    words = map(fold, re.split(r"[\s_.,:;/()\[\]-]+", label))
    return [word for word in words if word and not _FILLER.fullmatch(word)]


def words_fit(words: list[str], naming: str, qualifying: str) -> bool:
    """Return whether some word fits the pattern `naming`, and every other fits either that or `qualifying`."""
    if not any(re.fullmatch(naming, word) for word in words):
        return False
    return all(re.fullmatch(f"{naming}|{qualifying}", word) for word in words)


def exact_column_name(label: str, unit: str = "") -> str | None:
    """Return the name of the column if the label is one of its exact spellings, or else None."""
    # `Nº` numbers the rows; it is not the speed, N.
    if re.fullmatch(r"[nN]\.? ?[º°]\.?", label.strip()):
        return None
    if _GARBLED_ETA.fullmatch(label.strip()) and unit in ("%", *FRACTION_UNITS):
        return "efficiency"
    folded = fold(label)
    return _NAME_BY_LETTER_AND_DIMENSION.get((folded, dimension_of(unit) or "")) or _NAME_BY_SPELLING.get(folded)


def column_name(label: str, unit: str = "") -> str | None:
    """Return the name of the column that a label means, by its exact spelling or else its words; None if unknown."""
    if exact := exact_column_name(label, unit):
        return exact
    label_words = heading_words(label)
    for name, (naming, qualifying) in _WORDS.items():
        words = _words_without_currency(label) if name == "price" else label_words
        if name == "max_suction_lift" and not any(re.fullmatch(_SUCTION, word) for word in words):
            continue
        if _unit_fits(name, unit) and words_fit(words, naming, qualifying):
            return name
    return None


def _words_without_currency(label: str) -> list[str]:
    return [word for word in heading_words(re.sub(r"\w*\$\w*", "", label)) if not currency_in(word)]


def _unit_fits(name: str, unit: str) -> bool:
    """Return whether the column `name` could have this unit. Any column could have none."""
    if not unit or name not in DIMENSIONS:
        return True
    return factor(DIMENSIONS[name], unit) is not None or (name == "efficiency" and unit in FRACTION_UNITS)


def is_not_of_pump(label: str) -> bool:
    """Return whether a label is plainly not a quantity of the pump, as the NPSH available or the motor's efficiency."""
    return any(map(_NOT_OF_PUMP.fullmatch, [fold(label), *heading_words(label)]))


def misspelling_of(label: str) -> str | None:
    """Return the name of the column that an unknown label was probably meant to be, or None if it resembles none."""
    folded = fold(label)
    if not folded or folded.isdecimal() or is_not_of_pump(label):
        return None
    if "npsh" in folded:
        return "npsh"
    for stem, name in _NAME_BY_STEM.items():
        if folded.startswith(stem):
            return name
    # Too many words resemble a short symbol.
    closest = nearest(label, [spelling for spelling in _NAME_BY_SPELLING if len(spelling) > 3], cutoff=0.75)
    return _NAME_BY_SPELLING[closest] if closest else None
