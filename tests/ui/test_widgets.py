import pytest

from lsd.ui.widgets import literal, spoken


@pytest.mark.parametrize("label", ["Water (m3/yr)", "CO_2 [kt]", "Cost ($)"])
def test_an_ordinary_hidden_label_is_spoken_without_backslashes(label):
    assert spoken(label) == label


@pytest.mark.parametrize("label", ["*a*", "$x$", "![a](b.png)", "[a](b)", ":red[a]"])
def test_a_hidden_label_forms_no_markdown(label):
    assert spoken(label) == literal(label) != label


def test_a_label_keeps_a_number_with_its_percent_sign():
    assert literal("Dry 25 % of the time") == "Dry 25\u00a0\\% of the time"
