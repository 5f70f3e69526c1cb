"""The scenarios that stand for each distribution."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import lsd


@pytest.mark.parametrize(
    ("demand", "law"),
    [
        (lsd.Normal(mean=50, std=8, scenarios=5), stats.norm(50, 8)),
        (lsd.Lognormal(mean=3, std=4, scenarios=5), stats.lognorm(np.sqrt(np.log(25 / 9)), scale=9 / 5)),
        (lsd.Triangular(low=1, mode=2, high=5, scenarios=5), stats.triang(0.25, 1, 4)),
    ],
)
def test_slices_stand_at_their_conditional_means(demand, law):
    edges = law.ppf(np.linspace(0, 1, 6))
    means = [law.expect(lb=edges[k], ub=edges[k + 1], conditional=True) for k in range(5)]
    assert demand.discretize().values == approx(means, rel=1e-6)


def test_uniform_scenarios_are_equally_spaced_and_a_single_one_is_the_midpoint():
    assert lsd.Uniform(low=1, high=4, scenarios=4).discretize().values.tolist() == [1, 2, 3, 4]
    assert lsd.Uniform(low=1, high=4, scenarios=1).discretize().values.tolist() == [2.5]


def test_listed_values_are_sorted_and_those_that_never_happen_are_dropped():
    listed = lsd.Values(values=[3, 1, 9], probabilities=[0.75, 0.25, 0]).discretize()
    assert (listed.values.tolist(), listed.probabilities.tolist()) == ([1, 3], [0.25, 0.75])
