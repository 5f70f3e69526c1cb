"""Plans that share their solvers cost what they cost alone, with far fewer calls to HiGHS."""

import numpy as np
import pytest
from pytest import approx

import lsd
from lsd.analysis.own_plans import repaired
from lsd.engines.decomposed.keeping import keeping_solvers
from lsd.solvers.bunching import Bunching
from tests.rich_models import rich_model


def random_plans(model, count):
    random = np.random.default_rng(0)
    best = lsd.solve(model, "fully-flexible").stage1_capacity
    targets = [{name: (best[name] + 1) * random.uniform(0, 1.5) for name in best} for _ in range(count)]
    return [repaired(model, target) for target in targets]


@pytest.mark.parametrize("seed", range(12))
def test_any_model_gives_the_same_costs(seed):
    model = rich_model(seed, dated=seed % 2 == 0, recurring=seed % 3 > 0)
    plans = random_plans(model, 6)
    alone = [lsd.evaluate(model, plan).expected_cost for plan in plans]
    with keeping_solvers():
        assert [lsd.evaluate(model, plan).expected_cost for plan in plans] == approx(alone, rel=1e-8)


def test_the_island_gives_the_same_shortages_with_fewer_solves(monkeypatch):
    island = lsd.example("island")
    plans = random_plans(island, 30)
    solves = []
    solve_one = Bunching._solve_one
    monkeypatch.setattr(Bunching, "_solve_one", lambda *given: solves.append(1) or solve_one(*given))

    def figures():
        evaluations = [lsd.evaluate(island, plan) for plan in plans]
        return [(each.shortage["Water"].chance, each.outlook["CO2"].output) for each in evaluations]

    with keeping_solvers():
        together = figures()
    solves_together = len(solves)
    assert np.array(together) == approx(np.array(figures()))
    assert 2 * solves_together < len(solves) - solves_together
