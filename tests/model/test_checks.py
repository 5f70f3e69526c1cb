"""An invalid model is refused with each problem's place and cure."""

import pickle

import pytest
from pytest import approx

import lsd
from lsd.model import FORMAT
from lsd.support.errors import LoopError
from tests.models import model_of, problems_of, subsystem


def nexus_with(edit):
    document = lsd.example("nexus").to_dict()
    edit(document)
    return problems_of(lsd.Model.from_dict, document)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"stage1_cost": -1}, "Rice: stage1_cost is -1. Enter 0 or more."),
        ({"stage2_cost": float("nan")}, "Rice: stage2_cost is nan. Enter a finite number."),
        ({"stage1_demand": "lots"}, "Rice: stage1_demand is 'lots'. Enter a number"),
        ({"stage1_demand": "1,234"}, "could be 1.234 or 1234"),
        ({"stage1_demand": True}, "not a number"),
        ({"scale_exponent": 0}, "scale_exponent is 0. Enter a number above 0."),
        ({"scale_exponent": 2.5}, "Enter 2 or less"),
        ({"stage1_cots": 1}, "Rice: there is no key 'stage1_cots'. Did you mean 'stage1_cost'?"),
        ({"name": "Water"}, "Water: 2 subsystems have this name"),
        ({"name": " "}, "Subsystem 3: name is blank"),
        ({"existing_capacity": 5, "max_capacity": 4}, "existing_capacity (5) is above max_capacity (4)"),
        (
            {"stage2_demand": {"distribution": "uniform", "low": 120, "high": 112}},
            "Rice: the Stage-2 low (120) is above the high (112). Swap them or raise the high.",
        ),
        ({"stage2_demand": {"distribution": "unifrom"}}, "Did you mean 'uniform'?"),
        ({"stage2_demand": {"distribution": "normal", "mean": 1, "sd": 1}}, "Did you mean 'std'?"),
        (
            {"stage2_demand": {"distribution": "values", "values": [1, 2], "probabilities": [0.5, 0.6]}},
            "sum to 1.1",
        ),
        (
            {"stage2_demand": {"distribution": "uniform", "low": 1, "high": 2, "scenarios": 10**9}},
            "2,000 or less",
        ),
        ({"stage2_demand": {"distribution": "uniform", "low": -5, "high": 2}}, "below zero"),
    ],
)
def test_a_bad_subsystem_is_named_with_its_cure(changes, words):
    assert words in nexus_with(lambda document: document["subsystems"][2].update(changes))


def test_every_problem_is_listed_at_once():
    def spoil(document):
        document["subsystems"][0]["stage1_cost"] = -1
        document["couplings"][0]["rate"] = 100
        document["couplings"][1]["consumer"] = "Rcie"
        document["couplings"][3]["rate"] = -2
        document["couplings"].append(document["couplings"][2])

    message = nexus_with(spoil)
    for words in (
        "5 problems",
        "Water: stage1_cost",
        "Did you mean 'Rice'?",
        "rate is -2",
        "listed twice",
        "The loop",
    ):
        assert words in message


def test_a_newer_format_asks_for_an_upgrade():
    assert "Upgrade" in nexus_with(lambda document: document.update(format=FORMAT + 1))


def test_an_impossible_loop_is_named():
    with pytest.raises(LoopError, match=r"B → C → B consumes .* takes 1\.2 of B") as caught:
        model_of(*map(subsystem, "ABC"), A_B=5, B_C=2, C_B=0.6)
    assert caught.value.loop == (("B", "C"), ("C", "B"))
    assert "A → A" in problems_of(model_of, subsystem(), A_A=1)


def test_large_row_sums_are_no_fault():
    plan = lsd.solve(model_of(*map(subsystem, "AB"), A_B=3.5, B_A=0.2), "deterministic")
    assert plan.stage1_capacity == approx({"A": 30, "B": 8})


def test_a_net_import_is_allowed_while_levels_stay_positive():
    importer = subsystem(stage1_demand=-1, stage2_demand=lsd.Values(values=[-1]))
    assert lsd.solve(model_of(importer, subsystem("B"), A_B=2), "deterministic").stage1_capacity[
        "A"
    ] == approx(3)


def test_limits_lie_above_real_use():
    demand = lsd.Uniform(low=1, high=2, scenarios=1000)
    assert (
        model_of(*(subsystem(f"S{at}", stage2_demand=demand) for at in range(500))).joint_scenarios
        == 1000**500
    )
    assert "the limit is 1,000" in problems_of(lsd.Model, subsystems=[{}] * 1001)


def test_a_model_is_frozen_and_survives_pickling():
    model = lsd.example("coastal")
    with pytest.raises(ValueError, match="frozen"):
        model.name = "other"
    assert pickle.loads(pickle.dumps(model)) == model != model.replace(name="other")
