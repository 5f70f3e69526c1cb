"""The tables that tell a model's inputs back."""

import lsd
from lsd.charts.tables.inputs import input_tables


def test_the_discount_rate_is_told_back_with_every_digit_that_was_typed():
    island = lsd.example("island")
    model = island.replace(calendar=island.calendar.replace(discount_rate=0.0314159))
    *_, rate = input_tables(model)["Dates"].rows[0]
    assert rate.text == "3.14159 %"
