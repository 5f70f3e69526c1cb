"""The cheapest split is found by costing, and nothing is claimed of those that were not costed."""

import math
from functools import cache

import pytest
from pytest import approx

import lsd
from lsd.analysis.optimum import find_optimum
from lsd.analysis.shortcuts import costing
from lsd.analysis.shortcuts.costing import Costing
from lsd.analysis.shortcuts.survey import survey
from lsd.analysis.shortcuts.teams import team_options, with_caps
from lsd.methods import affordable_scenarios, default_mapping
from lsd.support import limits
from lsd.wording.shortcuts.options import least_coordination, survey_basis, survey_headline
from tests.models import model_of, subsystem


def survey_of(model, max_size=None):
    return survey(model, max_size, default_mapping(model), find_optimum(model))


@cache
def coastal():
    return survey_of(lsd.example("coastal"))


def cost_by_solving(model, option, mapping):
    most = affordable_scenarios(model)
    plan = lsd.solve(model, "partitioned", mapping, partition=option.clusters, max_scenarios=most)
    evaluation = lsd.evaluate(model, plan.stage1_capacity)
    return evaluation.expected_cost if evaluation.feasible else math.inf


def test_the_cheapest_split_of_coastal_is_not_the_one_that_needs_least_coordination():
    found = coastal()
    assert (found.count, found.costed) == (876, 876)
    assert ("Groundwater", "Crops") in found.listed[0].clusters
    assert survey_headline(found).startswith("The cheapest of all 876 splits is “Groundwater, Crops | Power")
    assert "With the paper mapping, it costs 0.067 % more" in survey_headline(found)
    assert least_coordination(found).endswith("Desalination, Wastewater”, whose gap is 0.21 %.")
    assert set(found.listed) <= set(found.drawn)


@pytest.mark.parametrize(
    ("name", "stride"), [("coastal", 7), ("coastal-limits", 60), ("island", 1), ("lands", 20)]
)
def test_a_cluster_has_the_same_plan_however_the_others_are_grouped(name, stride):
    model = lsd.example(name)
    mapping = default_mapping(model)
    options = team_options(model, None, mapping)[::stride]
    remembering = Costing(model, mapping)
    remembering.expected_costs(options)
    costs = remembering.expected_costs(
        options
    )  # Each cluster's plan now comes from the last option that solved it.
    assert list(costs.values()) == approx([cost_by_solving(model, option, mapping) for option in options])


def test_each_cluster_is_solved_about_once(monkeypatch):
    solves = []
    solve = costing.solve_unasked
    monkeypatch.setattr(
        costing, "solve_unasked", lambda *job, **how: solves.append(how) or solve(*job, **how)
    )
    found = survey_of(lsd.example("coastal"))
    splits_in_two = 2**6 - 1
    assert splits_in_two <= len(solves) <= splits_in_two + len(found.listed)


def test_only_what_was_costed_is_claimed(monkeypatch):
    monkeypatch.setattr(limits, "SURVEY_SECONDS", 0.3)
    found = survey_of(lsd.example("coastal"))
    assert 4 < found.costed < 100
    assert survey_headline(found).startswith(f"The cheapest of the {found.costed} splits that were costed")
    assert survey_basis(found).endswith(f"costed {found.costed}, so a cheaper one may be among the rest.")


def test_a_size_limit_holds_for_every_listed_split():
    found = survey_of(lsd.example("coastal"), max_size=30)
    assert max(option.max_size for option in found.listed) <= 30
    for words in (survey_headline(found), survey_basis(found)):
        assert "with at most 30 variables for a team" in words
    assert found.entries[0].verdict.gap > coastal().entries[0].verdict.gap


def test_a_cap_is_no_team_and_stays_with_those_who_draw_on_it():
    island = lsd.example("island")
    options = team_options(island, None, "aligned")
    assert len(options) == 4 < len(lsd.partitions(island))
    assert all(
        ("CO2" in cluster) == ("Power" in cluster) for option in options for cluster in option.clusters
    )
    smallest = min(options, key=lambda option: (option.max_size, option.coordination))
    assert smallest.on_front
    assert with_caps(island, [["Water"], ["Power", "Vegetables"]]) == [
        ["Water"],
        ["Power", "Vegetables", "CO2"],
    ]


def test_no_listed_split_of_lands_builds_nothing():
    found = survey_of(lsd.example("lands"))
    assert 0 < found.infeasible < found.costed == found.count
    assert least_coordination(found).endswith("whose plans do not fit together.")
    for option, entry in zip(found.listed, found.entries, strict=True):
        assert all(any(name.startswith("Plant") for name in cluster) for cluster in option.clusters)
        built = sum(entry.plan.stage1_capacity[f"Plant {at}"] for at in (1, 2, 3, 4))
        assert built == approx(12)  # The three blocks' highest loads.


def test_where_no_split_works_the_advice_is_to_plan_together():
    supplier = subsystem("A", stage1_cost=10, stage2_cost=0.1)
    found = survey_of(model_of(supplier, subsystem("B", stage2_demand=lsd.Values(values=[1, 2])), A_B=1))
    assert (found.listed, found.infeasible) == ([], 1)
    assert survey_headline(found).startswith("Plan together.")
    assert least_coordination(found) == ""
