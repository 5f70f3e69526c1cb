"""Costs that are worked out from yearly figures."""

from pytest import approx

import lsd
from lsd.editing.costs import later_cost, running_cost
from tests.models import problems_of


def test_a_yearly_change_gives_the_papers_later_cost():
    assert later_cost(2.16, 0.06, 15) == approx(lsd.example("nexus").subsystems[0].stage2_cost)


def test_a_running_cost_is_the_sum_of_its_discounted_years():
    assert running_cost(3, 0.06, 15) == approx(sum(3 / 1.06**year for year in range(1, 16)))
    assert "discount rate" in problems_of(running_cost, 3, -0.99, 500)
