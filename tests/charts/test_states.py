"""A driver's states as a chart and as the report's table."""

import plotly.graph_objects as go
from pytest import approx

from lsd.charts.states import states_figure
from lsd.charts.tables.inputs import driver_table
from lsd.editing import Draft
from tests.hours import hourly_model
from tests.models import reference


def validated_figure(model):
    draft = Draft.of(model)
    return go.Figure(states_figure(draft, draft.drivers[0], range(3)).to_dict())


def test_a_year_of_hours_is_drawn_by_its_days_and_keeps_its_extremes():
    model = hourly_model()
    wind = model.drivers[0].effects[1].factors
    band, line = validated_figure(model).data[2:4]
    assert len(line.y) == 365
    assert line.y[1] == approx(100 * sum(wind[24:48]) / 24)
    assert (min(band.y), max(band.y)) == approx((100 * min(wind), 100 * max(wind)))


def test_unequal_shares_get_a_panel_and_names_stay_text():
    model = hourly_model(40)
    states = [f"<b>{state}" for state in range(40)]
    driver = model.drivers[0].replace(states=states, probabilities=[0.02, 0.03] * 20)
    figure = validated_figure(model.replace(drivers=[driver]))
    assert figure.layout.annotations[-1].text == "<b>Share of the time</b>"
    assert figure.data[-1].hovertext[1] == "&lt;b&gt;1: 3 %"
    assert figure.layout.xaxis.ticktext[0] == "&lt;b&gt;10"


def test_the_report_says_whether_a_driver_recurs():
    settled = reference("format-2/island")
    recurring = settled.replace(drivers=[settled.drivers[0].replace(recurs=True)])
    corners = [
        (table.header[0], table.rows[0][0])
        for table in (driver_table(settled, 0), driver_table(recurring, 0))
    ]
    assert corners == [
        ("State (it settles once)", "Chance"),
        ("State (it keeps varying)", "Share of the time"),
    ]


def test_the_report_sums_up_many_states_by_their_shares():
    model = hourly_model(30)
    effect = model.drivers[0].effects[2].replace(factors=[2, 0.5, *[9] * 28])
    driver = model.drivers[0].replace(probabilities=[0.2, 0.8, *[0] * 28], effects=[effect])
    table = driver_table(model.replace(drivers=[driver]), 0)
    assert table.header == ["Over 30 states (it keeps varying)", "Lowest", "Average", "Highest"]
    assert table.texts()[1:] == [["Demand for Power, against usual", "50 %", "80 %", "200 %"]]
