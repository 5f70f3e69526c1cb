"""The drivers' states in words."""

from lsd.wording.uncertainty.states import when
from tests.analysis.towns import driver, town


def test_a_long_list_of_states_is_cut_short():
    model = town(driver("Year", list("abcdefghijklm")))
    assert when(model, {0: range(6)}) == "Year is “a”, “b”, “c” or one of 3 more"
    assert when(model, {0: range(2, 13)}) == "Year is anything but “a” or “b”"
