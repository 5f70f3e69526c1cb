import pyomo.environ as pyo
import pytest
from pytest import approx

import lsd
from lsd.custom import CustomSubsystem, Stage, System, subsystems_of
from tests.models import model_of, needs_ipopt, problems_of, reference, subsystem


def as_system(model):
    return System(subsystems_of(model).values())


@pytest.mark.parametrize(
    "name", ["paper-nexus", "binding-linear", "chain", pytest.param("paper-three", marks=needs_ipopt)]
)
def test_eq_5_gives_eq_9(name):
    model = reference(name)
    general, special = (
        lsd.dynamic_couplings(each).sort_values(["supplier", "consumer"])
        for each in (as_system(model), model)
    )
    assert general["delta"].tolist() == approx(special["delta"].tolist(), rel=1e-5)
    assert general["scenarios"].tolist() == special["scenarios"].tolist()


@pytest.mark.parametrize("mapping", ["paper", "aligned"])
@pytest.mark.parametrize("method", ["deterministic", "fully-flexible", "lsd", "partitioned"])
def test_the_capacity_model_gives_the_same_plans(method, mapping):
    nexus = lsd.example("nexus")
    partition = [["Water", "Rice"], ["Electricity"]] if method == "partitioned" else None
    general, special = (
        lsd.solve(each, method, mapping, partition=partition) for each in (as_system(nexus), nexus)
    )
    assert (general.stage1_capacity, general.variables) == (
        approx(special.stage1_capacity),
        special.variables,
    )


def test_a_system_is_judged_like_its_model():
    nexus = lsd.example("nexus")
    assert lsd.compare(as_system(nexus))["gap"].tolist() == approx(
        lsd.compare(nexus)["gap"].tolist(), abs=1e-8
    )
    assert not lsd.evaluate(as_system(nexus), {"Water": 1, "Electricity": 1, "Rice": 1}).feasible


def test_spare_capacity_falls_back_on_the_coefficients():
    model = model_of(subsystem("A", existing_capacity=100), subsystem("B"), A_B=0.3)
    (row,) = lsd.dynamic_couplings(as_system(model)).itertuples()
    assert (row.basis, row.delta) == ("coefficients", approx(0.3))


class TwoTanks(CustomSubsystem):
    """Own demand and others' loads never meet in a constraint, and there is room for both."""

    name, demand = "A", lsd.Uniform(low=1, high=2, scenarios=3)

    def stage1(self, block, incoming):
        block.size = pyo.Var(bounds=(50, 60))
        return Stage(cost=block.size, capacity=block.size)

    def stage2(self, block, first, demand, incoming):
        block.own = pyo.Constraint(expr=first.size >= demand)
        block.others = pyo.Constraint(expr=first.size >= sum(incoming.values()))
        return Stage(cost=0)


def test_an_unmeasurable_coupling_keeps_full_resolution():
    parts = subsystems_of(model_of(*map(subsystem, "AB"), A_B=0.01))
    (row,) = lsd.dynamic_couplings(System([TwoTanks(), parts["B"]])).itertuples()
    assert (row.basis, row.scenarios) == ("full resolution", 8)


def test_mistakes_in_a_subsystem_are_named():
    stray = TwoTanks()
    stray.suppliers = ["Powr"]
    assert "its supplier 'Powr' is no subsystem" in problems_of(System, [stray])
    stray.suppliers = None
    assert "suppliers is None. Give a list" in problems_of(System, [stray])
    stray.suppliers = ["A"]
    assert "stage1 returns loads on []" in problems_of(lsd.solve, System([stray]))


class Unscaled(CustomSubsystem):
    """The capacity model in its own units, with nothing to tell their size."""

    def __init__(self, data, **rates):
        self.name, self.demand, self.suppliers = data.name, data.stage2_demand, tuple(rates)
        self.data, self.rates = data, rates

    def stage1(self, block, incoming):
        block.x = pyo.Var(bounds=(0, None))
        block.serve = pyo.Constraint(expr=block.x >= self.data.stage1_demand + sum(incoming.values()))
        return Stage(
            self.data.stage1_cost * block.x, {k: d * block.x for k, d in self.rates.items()}, block.x
        )

    def stage2(self, block, first, demand, incoming):
        block.y, block.more = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, None))
        block.serve = pyo.Constraint(expr=block.y >= demand + sum(incoming.values()))
        block.expand = pyo.Constraint(expr=block.y <= first.x + block.more)
        return Stage(self.data.stage2_cost * block.more, {k: d * block.y for k, d in self.rates.items()})


def test_linear_subsystems_may_use_any_units():
    power = subsystem("A", stage1_demand=3e9, stage2_demand=lsd.Uniform(low=3e9, high=6e9))
    plant = subsystem("B", stage1_cost=1e9, stage2_cost=3e9)
    plan = lsd.solve(System([Unscaled(power), Unscaled(plant, A=1e9)]), "fully-flexible")
    assert plan.stage1_capacity == approx(
        lsd.solve(model_of(power, plant, A_B=1e9), "fully-flexible").stage1_capacity
    )
