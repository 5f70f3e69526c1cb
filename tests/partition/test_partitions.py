import numpy as np
import pytest
from pytest import approx

import lsd
from lsd.analysis.optimum import find_optimum
from lsd.analysis.shortcuts.options import solve_partitions
from lsd.partition import measure
from lsd.research.random_models import random_model
from lsd.wording.optimum import gap_text
from tests.models import model_of, problems_of, subsystem


def test_every_option_is_listed_in_order_with_its_front():
    model = random_model(3, 8)
    options = lsd.partitions(model)
    assert len({o.clusters for o in options}) == 4139  # The Bell number, less the single cluster.
    scores = np.array([(o.coordination, o.max_size) for o in options])
    assert (np.diff(scores[:, 0]) >= 0).all()
    for option, score in list(zip(options, scores, strict=True))[::7]:
        assert option.on_front != ((scores <= score).all(axis=1) & (scores < score).any(axis=1)).any()
    cut = lsd.dynamic_couplings(model)
    home = {name: at for at, cluster in enumerate(options[2000].clusters) for name in cluster}
    assert options[2000].coordination == approx(
        cut["delta"][cut["supplier"].map(home) != cut["consumer"].map(home)].sum()
    )


def test_a_size_limit():
    three = lsd.example("paper-three")
    assert lsd.partitions(three, max_size=34)[0].clusters == (("A", "C"), ("B",))
    assert "smallest possible size is 17" in problems_of(lsd.partitions, three, max_size=16)
    assert lsd.partitions(model_of(subsystem())) == []


def test_the_heuristic_is_within_five_percent_on_average():
    excess = []
    for seed in range(12):
        model = random_model(seed, 8, strongest=0.2)
        sizes = sorted(o.max_size for o in lsd.partitions(model) if o.on_front)
        limit = sizes[(1 + seed % 4) * (len(sizes) - 1) // 4]
        found, best = (lsd.partitions(model, limit, exhaustive=flag)[0] for flag in (False, True))
        assert found.heuristic and not best.heuristic and found.max_size <= limit
        excess.append(found.coordination / best.coordination - 1)
    assert min(excess) >= 0 and np.mean(excess) < 0.05


@pytest.mark.parametrize("groups", [3, 5, 6])
def test_planted_clusters_among_thirty_are_recovered(groups):
    random = np.random.default_rng(groups)
    home = random.permutation(30) % groups
    pairs = [(i, j) for i in range(30) for j in range(30) if i != j]
    rates = {
        f"S{i}_S{j}": random.uniform(0.04, 0.1) if home[i] == home[j] else random.uniform(0, 0.004)
        for i, j in pairs
    }
    model = model_of(*(subsystem(f"S{at}") for at in range(30)), **rates)
    planted = measure(model, [[f"S{at}" for at in np.flatnonzero(home == group)] for group in range(groups)])
    assert lsd.partitions(model, planted.max_size)[0].clusters == planted.clusters
    assert planted.clusters in [option.clusters for option in lsd.partitions(model) if option.on_front]


def test_a_large_uncoupled_system_splits_for_nothing():
    assert lsd.partitions(model_of(*(subsystem(f"S{at}") for at in range(12))))[0].coordination == 0


@pytest.mark.parametrize(
    ("partition", "words"),
    [
        ([["Water"], ["Rice"]], "leaves out Electricity"),
        ([["Water", "Rice"], ["Rice", "Electricity"]], "lists Rice 2 times"),
        ([["Watr", "Rice"], ["Electricity"]], "'Watr', which is no subsystem. Did you mean 'Water'?"),
        (None, "needs a partition"),
    ],
)
def test_a_bad_partition_is_named(partition, words):
    assert words in problems_of(lsd.solve, lsd.example(), "partitioned", partition=partition)


def test_a_combined_plan_that_falls_short_is_marked():
    """Planned together, B waits, since building it early needs costly A. Planned apart, B does not know that."""
    supplier = subsystem("A", stage1_cost=10, stage2_cost=0.1)
    model = model_of(supplier, subsystem("B", stage2_demand=lsd.Values(values=[1, 2])), A_B=1)
    plan = lsd.solve(model, "partitioned", partition=[["A"], ["B"]])
    assert (plan.status, plan.stage1_capacity) == ("infeasible", approx({"A": 2, "B": 2}))
    (entry,) = solve_partitions(model, [plan.partition], find_optimum(model), "paper")
    assert (gap_text(entry.verdict), entry.verdict.evaluation.shortfall) == ("infeasible", approx({"A": 1}))
