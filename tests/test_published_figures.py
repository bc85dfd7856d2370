import pytest

from tools.validation import CASES, figures_of


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["title"][:30])
def test_our_figures_are_the_published_ones(case):
    figures = list(figures_of(case))
    assert figures
    for figure in figures:
        assert figure.ours == pytest.approx(figure.published, rel=figure.tolerance), figure.path
