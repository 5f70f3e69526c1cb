"""What a calendar may state, and what it makes of a year."""

import numpy as np
import pytest
from pytest import approx

import lsd
from lsd.model.calendar import Timeline
from tests.models import model_of, subsystem

YEARS = {"today": 2026, "later": 2034, "until": 2056, "discount_rate": 0.05}


def dated_document(**changes):
    return model_of(subsystem()).to_dict() | {"calendar": YEARS | changes}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"later": 2026}, r"Calendar: later \(2026\) is not after today \(2026\). Put the years in order"),
        ({"until": 2030}, r"Calendar: until \(2030\) is not after later \(2034\)"),
        ({"later": 2034.5}, "Calendar: later is 2034.5. Years are whole: enter 2035"),
        ({"today": True}, "Calendar: today is true, which is not a number"),
        ({"until": float("inf")}, "Calendar: until is inf"),
        ({"discount_rate": 5}, "Calendar: discount_rate is 5. .* For 5 %, write 0.05"),
        ({"discount_rate": 1}, "For 1 %, write 0.01"),
        ({"discount_rate": -0.01}, "discount_rate is -0.01. Enter a share from 0 to below 1.$"),
        ({"until": 2527}, "501 years; the limit is 500. End it in 2526"),
        ({"rate": 0.05}, "Calendar: there is no key 'rate'"),
    ],
)
def test_a_bad_calendar_is_refused_with_its_cure(changes, words):
    with pytest.raises(lsd.ModelError, match=words):
        lsd.Model.from_dict(dated_document(**changes))


def test_a_calendar_takes_a_percentage_and_years_as_text():
    model = lsd.Model.from_dict(dated_document(today="2026", later=2034.0, discount_rate="5 %"))
    assert model.calendar == lsd.Calendar(**YEARS)
    assert model.to_dict() == dated_document() | {"format": 3}


@pytest.mark.parametrize("key", ["upkeep", "lifetime"])
def test_upkeep_and_lifetimes_need_a_calendar(key):
    with pytest.raises(lsd.ModelError, match=f"A: its {key} needs a calendar. Add dates"):
        model_of(subsystem(**{key: 20}))


@pytest.mark.parametrize(("lifetime", "words"), [(0, "Enter 1 or more"), (2.5, "Years are whole")])
def test_a_lifetime_is_a_whole_number_of_years(lifetime, words):
    with pytest.raises(lsd.ModelError, match=words):
        subsystem(lifetime=lifetime)


def test_a_purchase_counts_with_its_renewals_and_less_its_credit():
    timeline = Timeline.of(lsd.Calendar(**YEARS))
    lifetimes = np.array([np.inf, 30, 20, 10])
    w = 1 / 1.05
    assert timeline.purchase_weights(0, lifetimes) == approx([1, 1, 1 + w**20 - w**30 / 2, 1 + w**10 + w**20])
    assert timeline.purchase_weights(8, lifetimes[:2]) == approx([w**8, w**8 - w**30 * 8 / 30])
    assert timeline.weight_before + timeline.weight_after == approx((1 - w**30) / 0.05)
