"""Recognises the words, in Portuguese or English, that mark a row as something other than a plain point."""

import re
from enum import Enum, auto
from typing import NamedTuple

from pumpspec.spec.tables.vocabulary import heading_words, label_and_unit, words_fit


class RowKind(Enum):
    """What a row's label says that it is."""

    # A total or a subtotal, which is never a point.
    TOTAL = auto()
    # The design point, which is what the installation needs and may be off the pump's curve.
    DUTY = auto()
    # An average, an extreme or the best-efficiency point. It may be a summary, or a remark on a real point.
    NOTABLE = auto()


class Label(NamedTuple):
    """A row's label: what it means, its text as typed, and the position of its cell."""

    kind: RowKind
    text: str
    position: int


class UnreadRow(NamedTuple):
    """A row that was passed over although it could have been data, and the words that it is known by."""

    line: int
    text: str


# These patterns match folded words.
_SUM = "(sub)?tota(l|is|ls)|somas?|somatori[ao]|sum|σ"
_QUANTITY = r"q|h|vazao|altura|flow|head|cota|elevation|distancia|distance|comprimento|extensao|length|valor|value|\d+"
_POINT = f"ponto|punto|pto|pt|p|point|condicao|condition|dados|data|e|and|{_QUANTITY}"
_WORDS = {
    RowKind.TOTAL: (_SUM, f"sub|grand|geral|trecho|section|adutora|linha|main|pipe|desnivel|{_QUANTITY}"),
    RowKind.DUTY: (
        "operacao|operacional|oper|op|trabalho|projeto|projecto|proj|funcionamento|servico|dimensionamento|selecao"
        "|requerid[ao]|desejad[ao]|solicitad[ao]|selecionad[ao]|duty|design|operating|operation|working|required"
        "|requested|selected|sistema|system|demanda|demand|garantid[ao]|guarantee|guaranteed|trabajo",
        f"{_POINT}|nominal|rated|real|actual",
    ),
    RowKind.NOTABLE: (
        "medi[ao]s?|average|avg|mean|max|maxim[ao]|maximum|min|minim[ao]|minimum|bep|pme|pmr|melhor|best|otimo|nominal"
        "|rated",
        f"{_POINT}|geral|rendimento|eficiencia|efficiency",
    ),
}
# A label that starts with one of these means the same whatever follows, as `Total da adutora de água bruta` does.
_OPENINGS = {
    RowKind.TOTAL: re.compile(rf"(?:{_SUM})\b"),
    RowKind.DUTY: re.compile(
        r"(?:ponto (?:operacao|trabalho|projeto|funcionamento)|(?:duty|design|operating|working) point)\b"
    ),
}
# Every label has one of these. Searching a whole column for them is far quicker than reading each of its cells.
_STEM = re.compile(
    "tota|soma|sum|σ|∑|op|trab|proj|func|serv|dimen|sele|requ|desej|solic|duty|design|work|s[iy]stem|demand|gu?arant"
    "|m[eé]di|av[eg]|mean|m[aá]x|m[ií]n|b\\.?e\\.?p|pm[er]|melhor|best|timo|rated"
)
_LONGEST_LABEL = 120


def names_a_point(label: Label) -> bool:
    """Return whether a label has the word for a point, as `Ponto de projeto` has and `Projeto` has not."""
    return any(re.fullmatch("ponto|punto|pto|pt|point", word) for word in heading_words(label.text))


def may_hold_label(text: str) -> bool:
    """Return False if no part of a text is a label. It may return True in vain."""
    return bool(_STEM.search(text.lower()))


def row_kind(cell: str) -> RowKind | None:
    """Return what a cell says that its row is, or None if it is no such label.

    >>> [row_kind(cell) for cell in ("Extensão total (m)", "Estação total", "Média tensão")]
    [<RowKind.TOTAL: 1>, None, None]
    """
    text = cell[:_LONGEST_LABEL].replace("∑", "Σ").replace("B.E.P", "BEP")
    if not may_hold_label(text):
        return None
    label, _ = label_and_unit(text)
    words = heading_words(label) or heading_words(text)
    for kind, opening in _OPENINGS.items():
        if opening.match(" ".join(words)):
            return kind
    return next((kind for kind, (naming, qualifying) in _WORDS.items() if words_fit(words, naming, qualifying)), None)
