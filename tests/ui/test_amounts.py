import pytest

from lsd.ui.sliders import read_amount


def test_an_amount_is_read_as_people_type_it():
    assert [read_amount(text) for text in ("2 058.4", "23,4", "0")] == [2058.4, 23.4, 0]
    assert read_amount("1.6667", built=1, step=1 / 3) == 1 + 2 / 3


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("", "not a number"),
        ("-1", "from 0"),
        ("1e99", "from 0"),
        ("2,058", "could be"),
        ("6", "Enter 4 or 7"),
        ("0", "Enter 1 or 4"),
    ],
)
def test_a_bad_amount_is_refused_with_the_cure(text, cure):
    with pytest.raises(ValueError, match=cure):
        read_amount(text, built=1, step=3)
