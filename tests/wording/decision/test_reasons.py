"""What a limit is worth, and why a source is not built. The figures are worked out by hand."""

import pytest

import lsd
from lsd.analysis.decision.reasons import reasons
from lsd.analysis.decision.unbuilt import why_not_built
from lsd.analysis.decision.worth import worth_of_limits
from lsd.analysis.information.value import building_for_the_worst
from lsd.analysis.optimum import find_optimum
from lsd.wording.decision.reasons import limit_lines, reason_lines, unbuilt_lines
from lsd.wording.information.value import saving_sentence
from tests.analysis.towns import WELLS, water
from tests.models import needs_ipopt
from tests.rich_models import rich_model


def worth(model):
    return limit_lines(worth_of_limits(model, find_optimum(model)), model.currency)


def test_a_binding_budget_is_worth_what_waiting_costs():
    assert worth(water(WELLS, budget=150)) == [
        "The budget holds the plan back. Another 1 EUR in the budget would save 1 EUR on average, after paying for "
        "itself. With no budget, the plan would spend 200 now and cost 50 less in all."
    ]
    assert "large enough" in worth(water(WELLS, budget=250))[0]


def test_a_budget_that_is_not_used_up_can_still_hold_back_whole_plants():
    (line,) = worth(water(WELLS | {"plant_size": 100}, budget=150))
    assert "would save nothing measurable, as it buys no whole plant" in line and "cost 100 less" in line


@pytest.mark.parametrize(
    ("more", "room"),
    [
        ({}, "1 m3 more would save 4 EUR"),
        ({"plant_size": 50, "can_expand": False}, "one more plant would save 200 EUR"),
    ],
)
def test_a_ceiling_is_worth_the_shortage_that_it_causes(more, room):
    assert worth(water(WELLS | {"max_capacity": 150} | more)) == [
        f"The ceiling on Wells, 150 m3, is reached in 50 % of futures. Room for {room} on average."
    ]


@needs_ipopt
def test_nothing_is_claimed_for_a_local_optimum():
    lines = worth(water(WELLS | {"max_capacity": 150, "scale_exponent": 1.05}))
    assert lines[0].startswith("The ceiling on Wells") and "not known" in lines[1]
    assert "would save" not in " ".join(lines)


@pytest.mark.parametrize(
    ("rival", "settings", "reason"),
    [
        ({"running_cost": 20}, {}, "in no future would it be worth running."),
        ({"stage1_cost": 3}, {}, "1 m3 would cost 3 EUR and save 2 later, on average."),
        (
            {"stage1_cost": 1.5},
            {"budget": 150},
            "1 m3 would cost 1.5 EUR and save 2 later, on average, but the budget has no room for it.",
        ),
    ],
)
def test_why_a_source_is_not_built(rival, settings, reason):
    wells = WELLS | {"max_capacity": 150}
    later = {"name": "River", "stage1_cost": 9, "stage2_cost": 4}
    model = water(wells, {"name": "Sea", "stage1_cost": 1, "can_expand": False} | rival, later, **settings)
    sea, river = unbuilt_lines(why_not_built(model, find_optimum(model)), model.currency)
    assert sea == f"No Sea now: {reason}"
    assert river.endswith("It is cheaper to add it later, as happens in 50 % of futures.")


def test_a_simple_model_has_no_reasons_to_give():
    nexus = lsd.example()
    optimum = find_optimum(nexus)
    assert reason_lines(reasons(nexus, optimum), "USD") == []
    assert saving_sentence(building_for_the_worst(nexus, optimum), "USD").endswith(
        "439.3 USD (7.1 %) against building for the worst case."
    )


@pytest.mark.parametrize("seed", [1059, 1085])
def test_rounding_is_no_saving(seed):
    model = rich_model(seed)
    reasons = " ".join(unbuilt_lines(why_not_built(model, find_optimum(model)), model.currency))
    assert reasons and "only near the best" not in reasons and "× 10" not in reasons
