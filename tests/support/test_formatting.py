import pytest

from lsd.support.formatting import as_html, number, percent, unbroken


@pytest.mark.parametrize("figure", [percent(0.25), percent(-0.0003), number(8**40), percent(1e-8)])
def test_a_line_cannot_end_inside_a_figure(figure):
    whole = figure.replace(" ", "\u00a0")
    assert " " in figure
    assert unbroken(f"It is {figure} of that.") == f"It is {whole} of that."


def test_other_spaces_stay_and_markup_is_text():
    assert as_html("<b>Rate, % of 3 × 10 plants") == "&lt;b&gt;Rate, % of 3 × 10 plants"
