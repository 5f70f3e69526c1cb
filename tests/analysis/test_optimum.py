"""The best plan that can be found, and gaps to it."""

import lsd
from lsd.analysis.optimum import compare_with_optimum, find_optimum
from lsd.research.random_models import random_model, with_random_choices
from lsd.wording.optimum import gap_text, optimality


def test_a_best_plan_that_is_not_proven_says_so():
    model = with_random_choices(random_model(1, 8), 2)
    optimum = find_optimum(model)
    assert not optimum.is_proven and "not a proven optimum" in optimality(optimum)
    verdict = compare_with_optimum(model, lsd.solve(model, "deterministic").stage1_capacity, optimum)
    assert verdict.gap > verdict.gap_margin > 0 and "±" in gap_text(verdict)
