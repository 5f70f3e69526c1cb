"""The scorecard's figures, recomputed from the definitions without any of the product's engines."""

import itertools

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

import lsd
from lsd.analysis.decision.scorecard import columns_of
from lsd.wording.decision.scorecard import extremes, figure_with_unit, meanings, title_of
from tests.models import ROOT, model_of, problems_of, subsystem

ISLAND = lsd.example("island")
FEW_PLANTS = {"Wells": 15, "Desalination": 2, "Diesel": 800, "Solar": 100, "Vegetables": 13, "CO2": 500}
MANY_PLANTS = {"Wells": 16, "Desalination": 10, "Diesel": 760, "Solar": 220, "Vegetables": 12, "CO2": 500}

# The island, typed again. Each array has Wells, Desalination, Diesel, Solar and Vegetables.
BUILT = np.array([14, 0, 760, 0, 12])
CEILING = np.array([16, np.inf, np.inf, 700, np.inf])
COST_NOW = np.array([0.9, 5, 0.12, 0.85, 0.6])
COST_LATER = np.array([2, 0, 0.2, 0.75, 1.1])
UPKEEP = np.array([0, 0.2, 0.002, 0.025, 0])
LIFETIMES = [None, 30, 25, 40, None]
# For dry, normal and wet years: the share of the time, the wells' yield, and the vegetables' thirst.
RAINFALL = [(0.25, 0.6, 1.3), (0.55, 1, 1), (0.2, 1, 0.9)]
WORTH = 1.05 ** -np.arange(31)
YEARS_BEFORE = WORTH[1:9].sum()
YEARS_AFTER = WORTH[9:].sum()


def purchases(year):
    """For each source, the present value of buying for 1 in that year, with its renewals and its credit."""
    factors = []
    for life in LIFETIMES:
        if life is None:
            factors.append(WORTH[year])
            continue
        bought = range(year, 30, life)
        factors.append(WORTH[list(bought)].sum() - WORTH[30] * (bought[-1] + life - 30) / life)
    return np.array(factors)


def served(capacity, demand, oil, years, can_add):
    """One period's cost, the share of its time without enough water and vegetables, and its CO2.

    The columns are five additions, and for each kind of year five runs and two imports.
    """
    room = np.where([True, False, True, True, True], CEILING - capacity, 0) if can_add else np.zeros(5)
    cost = [purchases(8) * COST_LATER + years * UPKEEP]
    rows = []
    limits = []
    for at, (share, wells, thirst) in enumerate(RAINFALL):
        cost.append(years * share * np.array([0.05, 0.02, 0.1 * oil, 0, 0.16, 8, 1.1]))
        available = np.array([wells, 1, 1, 1, 1])
        block = np.zeros((9, 26))
        own = slice(5 + 7 * at, 12 + 7 * at)
        block[0, own] = [-1, -1, 0, 0.00002, 0.37 * thirst, -1, 0]
        block[1, own] = [0.915, 3.31, -1, -1, 0, 0, 0]
        block[2, own] = [0, 0, 0, 0, -1, 0, -1]
        block[3, own] = [0, 0, 0.7, 0, 0, 0, 0]
        block[4:, own] = np.eye(5, 7)
        block[4:, :5] = -np.diag(available)
        rows.append(block)
        limits.append([*-demand, 500, *available * capacity])
    bounds = [(0, most) for most in room] + [(0, None)] * 21
    answer = linprog(np.concatenate(cost), np.vstack(rows), np.concatenate(limits), bounds=bounds)
    by_year = answer.x[5:].reshape(3, 7)
    shares = np.array([share for share, _, _ in RAINFALL])
    return answer.fun, *shares @ (by_year[:, 5:] > 1e-7), 0.7 * shares @ by_year[:, 2]


def island_row(plan):
    capacity = np.array([plan[name] for name in ("Wells", "Desalination", "Diesel", "Solar", "Vegetables")])
    spent = COST_NOW * (capacity - BUILT)
    before, *_ = served(capacity, np.array([9, 700, 12]), 1, YEARS_BEFORE, can_add=False)
    certain = purchases(0) @ spent + (YEARS_BEFORE + YEARS_AFTER) * UPKEEP @ capacity + before

    scenarios = [part.stage2_demand.discretize().values for part in ISLAND.subsystems[:3]]
    tourism = [(0.6, np.ones(3)), (0.4, np.array([1.3, 1.25, 1.2]))]
    futures = []
    # The chances are 0.6 or 0.4 in 96, so listing a future three times or twice makes all equally likely.
    for (chance, boom), oil, *demand in itertools.product(tourism, (0.7, 1.3), *scenarios):
        futures += [served(capacity, boom * demand, oil, YEARS_AFTER, can_add=True)] * round(5 * chance)
    costs, water, vegetables, co2 = np.array(futures).T
    return {
        "cost_now": spent.sum(),
        "expected_cost": certain + costs.mean(),
        "worst_tenth": certain + np.sort(costs)[-len(costs) // 10 :].mean(),
        "short: Water": water.mean(),
        "short: Vegetables": vegetables.mean(),
        "use: CO2": co2.mean(),
    }


def test_the_island_against_a_plain_program_for_each_future():
    plans = {"Few": FEW_PLANTS, "Many": MANY_PLANTS}
    card = lsd.scorecard(ISLAND, plans)
    best = lsd.solve(ISLAND, "fully-flexible").objective
    assert list(card.index) == ["Few", "Many"]
    assert list(card.columns) == [
        *("cost_now", "expected_cost", "regret", "worst_tenth"),
        *("short: Water", "short: Vegetables", "use: CO2"),
    ]
    for name, plan in plans.items():
        row = island_row(plan)
        assert card.loc[name].to_dict() == approx(row | {"regret": row["expected_cost"] - best})
    assert card.loc["Few", "short: Water"] > card.loc["Many", "short: Water"]
    assert (card.attrs["optimum_is_proven"], card.attrs["is_local"], card.attrs["samples"]) == (
        True,
        False,
        None,
    )


def town():
    """A unit costs 1 now. One that is lacking later costs 3 to import, and cannot be added."""
    demand = lsd.Values(values=[100, 200, 400], probabilities=[0.5, 0.46, 0.04])
    return model_of(subsystem(stage1_demand=100, stage2_demand=demand, can_expand=False, import_price=3))


def test_by_hand_with_a_tenth_that_ends_within_a_future():
    card = lsd.scorecard(town(), {"Lean": {"A": 100}, "Best": {"A": 200}, "Safe": {"A": 400}})
    assert card.loc["Lean"].tolist() == approx([100, 274, 50, 0.4 * 1000 + 0.6 * 400, 0.5])
    assert card.loc["Best"].tolist() == approx([200, 224, 0, 0.4 * 800 + 0.6 * 200, 0.04])
    assert card.loc["Safe"].tolist() == approx([400, 400, 176, 400, 0])


def test_regret_is_measured_from_the_optimum_even_if_no_row_has_it():
    assert lsd.scorecard(town(), {"Lean": {"A": 100}})["regret"].tolist() == approx([50])


def test_a_cap_that_can_be_exceeded_counts_the_excess():
    power = subsystem("Power", stage2_demand=lsd.Values(values=[10, 30]))
    nothing = lsd.Values(values=[0])
    free = {"stage1_cost": 0, "stage2_cost": 0, "stage1_demand": 0, "stage2_demand": nothing}
    co2 = subsystem("CO2", **free, existing_capacity=8, max_capacity=8, import_price=2, unit="t")
    model = model_of(power, co2, CO2_Power=0.5)
    row = lsd.scorecard(model, {"Ours": {"Power": 10, "CO2": 8}}).loc["Ours"]
    assert (row["short: CO2"], row["use: CO2"]) == approx((0.5, 10))
    *_, over, used = columns_of(model)
    assert (title_of(model, over), figure_with_unit(model, over, 0.5)) == (
        "CO2 over its cap",
        "50 % of futures",
    )
    assert (title_of(model, used), figure_with_unit(model, used, 10)) == ("CO2 used", "10 t")


def test_a_sample_is_declared_with_its_margins():
    model = lsd.load(ROOT / "tests/reference/format-2/imports-30.json")
    plan = lsd.solve(model, "deterministic").stage1_capacity
    attrs = lsd.scorecard(model, {"Cautious": plan}).attrs
    evaluation = lsd.evaluate(model, plan)
    assert (attrs["samples"], attrs["optimum_is_proven"]) == (evaluation.samples, False)
    assert attrs["margins"]["Cautious"]["expected_cost"] == evaluation.margin
    assert min(attrs["margins"]["Cautious"].values()) > 0


@pytest.mark.parametrize(
    ("plans", "words"),
    [
        ({}, "at least one plan"),
        ([FEW_PLANTS], "Give each plan a name"),
        (FEW_PLANTS, "capacities of one plan"),
        (
            {"Ours": FEW_PLANTS, "Dear": FEW_PLANTS | {"Solar": 600}},
            "Plan 'Dear': It is infeasible: spending is",
        ),
        ({"Odd": FEW_PLANTS | {"Sollar": 1}}, "Plan 'Odd': The plan names 'Sollar'"),
        ({"Odd": 3}, "Plan 'Odd': Capacities go by name"),
    ],
)
def test_bad_plans_are_named(plans, words):
    assert words in problems_of(lsd.scorecard, ISLAND, plans)


def test_the_columns_in_words():
    columns = columns_of(ISLAND)
    assert [title_of(ISLAND, column) for column in columns] == [
        *("Spent in 2026", "Expected cost", "Regret", "Worst tenth"),
        *("Water short", "Vegetables short", "CO2 used"),
    ]
    water = columns[4]
    assert meanings(ISLAND, [water]) == "Short means importing or going without, from 2034."
    assert extremes(ISLAND, water, {"Ants": 0, "Bees": 0.125, "Cats": 0}) == (
        "Water short: from 0 % of the time (Ants and Cats) to 12 % of the time (Bees)."
    )
    assert extremes(ISLAND, water, {"Ants": 0, "Cats": 0}) == "Water short: 0 % of the time for every plan."
