"""A model that no plan can serve is refused, with the place and the cure."""

from pytest import approx

import lsd
from tests.models import model_of, problems_of, subsystem, undated_island


def test_a_budget_that_is_too_small_says_the_least_that_would_do():
    model = model_of(subsystem(stage1_cost=1.23451, can_expand=False))
    assert "today's demand" in problems_of(lsd.solve, model.replace(budget=1))
    message = problems_of(lsd.solve, model.replace(budget=2))
    assert "every future" in message and "The least that would do is 2.47." in message
    assert lsd.solve(model.replace(budget=2.47)).stage1_capacity == approx({"A": 2})


def test_a_future_that_nothing_can_serve_is_named():
    water, *others = (island := undated_island()).subsystems
    wells, plants = water.sources
    dry = island.replace(
        subsystems=[
            water.replace(import_price=None, sources=[wells, plants.replace(max_capacity=4)]),
            *others,
        ]
    )
    message = problems_of(lsd.solve, dry)
    for words in (
        "Water: no plan can serve it",
        "Rainfall: Dry, Tourism: Boom",
        "import_price",
        "ceiling",
        "can_expand",
    ):
        assert words in message


def test_the_deterministic_method_says_when_the_worst_of_everything_cannot_be_served():
    effects = [
        lsd.Effect(input="demand", of="A", factors=[1, 2]),
        lsd.Effect(input="availability", of="A", factors=[0.5, 1]),
    ]
    model = model_of(subsystem(max_capacity=4)).replace(
        drivers=[lsd.Driver(name="D", states=["a", "b"], effects=effects)]
    )
    assert "every input at its worst" in problems_of(lsd.solve, model, "deterministic")
    assert lsd.compare(model)["method"].tolist() == ["fully-flexible", "lsd", "lsd"]
