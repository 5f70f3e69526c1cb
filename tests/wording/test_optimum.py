"""What is said of a best plan that is not the solver's own answer."""

from dataclasses import replace

import pytest

from lsd.analysis.optimum import Approximation, find_optimum
from lsd.analysis.simple_plans import SimplePlan
from lsd.wording.optimum import optimality
from tests.analysis.towns import town


@pytest.mark.parametrize(
    ("origin", "words"),
    [
        (
            SimplePlan.WITHOUT_CHOICES,
            "it is the plan “Ignore the imports and ceilings”, which beat the solver's answer.",
        ),
        (
            Approximation(500, is_sample_cheaper=True),
            "it is the optimum on a sample of 500 futures, which did no worse than LSD with the aligned mapping.",
        ),
        (
            Approximation(500, is_sample_cheaper=False),
            "it is LSD with the aligned mapping, which did no worse than the optimum on a sample of 500 futures.",
        ),
    ],
)
def test_a_stand_in_for_the_optimum_says_where_it_comes_from(origin, words):
    optimum = replace(find_optimum(town()), plan=None, origin=origin)
    assert optimality(optimum).endswith(f"not a proven optimum: {words}")
