import pytest
from hypothesis import given
from hypothesis import strategies as st

from lsd.support.formatting import number
from lsd.support.numerals import Ambiguous, plain, read_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (".07", 0.07),
        ("1e-4", 1e-4),
        ("1,5E+03", 1500),
        ("23,4", 23.4),
        ("0,057", 0.057),
        ("1.385", 1.385),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1,234,567", 1234567),
        ("12,34,567", 1234567),
        ("1\u202f234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("5.7 %", 0.057),
        ("(12)", -12),
        ("−3", -3),
        ("$2.16", 2.16),
        ("---", 0),
        ("１２．５％", 0.125),
        ("١٥٫٥", 15.5),
        ("\u200f١٬٢٣٤٫٥", 1234.5),
        ("۱۵،۵", 15.5),
        ("٥٪", 0.05),
        ("१२.५", 12.5),
        ("১২,৩৪,৫৬৭", 1234567),
        ("๔๒", 42),
    ],
)
def test_numbers_are_read_as_people_write_them(text, value):
    assert read_number(text) == value


@pytest.mark.parametrize("text", ["", ".", "1 2", "1,2,3", "1.2.3", "nan", "12 kg", "0x10", "1e", "10²"])
def test_what_is_no_number_is_refused(text):
    with pytest.raises(ValueError, match="not a number"):
        read_number(text)


def test_a_mark_settles_what_is_ambiguous():
    assert [read_number("1,234", mark) for mark in ".,"] == [1234, 1.234]
    for text, mark in (("1,234", "usual"), ("1.234", "unknown")):
        with pytest.raises(Ambiguous):
            read_number(text, mark)


def test_the_arabic_decimal_mark_is_never_a_thousands_mark():
    assert read_number("١٫٢٣٤", ",") == 1.234


@pytest.mark.parametrize(
    ("text", "mark", "advice"),
    [
        ("2,500", "usual", "Write 2,5 or 2500."),
        ("٢،٥٠٠", "usual", "Write 2,5 or 2500."),
        ("1,234", "usual", "Write 1,2340 or 1234."),
        ("2.500", "unknown", "Write 2.5 or 2500."),
    ],
)
def test_the_advice_uses_the_mark_that_was_typed(text, mark, advice):
    with pytest.raises(Ambiguous) as refusal:
        read_number(text, mark)
    assert str(refusal.value).endswith(advice)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_plain_text_reads_back_exactly(value):
    assert read_number(plain(value)) == value


def test_numbers_for_people():
    assert list(map(number, (99999.99999999, 0.00012345678, 8**40, 8**1000))) == [
        "100,000",
        "0.0001235",
        "1.3 × 10³⁶",
        "1.2 × 10⁹⁰³",
    ]
