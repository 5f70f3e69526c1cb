import numpy as np
from pytest import approx

import lsd
from lsd.analysis.shortcuts.allocation import couplings_of, mapping_shares
from lsd.analysis.shortcuts.derivation import derivation_of, mixed_rate
from lsd.charts.couplings import counts_table
from lsd.research.random_models import random_model
from lsd.wording.shortcuts.allocation import couplings_headline, drivers_in_counts, worked_formula
from tests.analysis.towns import wells_or_plant
from tests.models import model_of, problems_of, subsystem, undated_island


def counts(model, mapping="paper"):
    return {(r.supplier, r.consumer): r.scenarios for r in lsd.dynamic_couplings(model, mapping).itertuples()}


def test_delta_by_hand():
    table = lsd.dynamic_couplings(model_of(subsystem("A"), subsystem("B"), A_B=0.3, B_B=0.5))
    assert table.to_dict("records") == [
        {
            "supplier": "A",
            "consumer": "B",
            "delta": approx(0.3 * 4 / 2),
            "scenarios": 5,
            "wanted": 5,
            "basis": "formula",
        }
    ]


def test_rounding_does_not_add_a_scenario():
    assert counts(model_of(*map(subsystem, "AB"), A_B=0.25 + 1e-12)) == {("A", "B"): 2}


def test_an_intermediate_good_follows_its_consumers():
    good = subsystem(stage1_demand=0, stage2_demand=lsd.Values(values=[0]))
    model = model_of(good, subsystem("B"), A_B=0.001)
    assert counts(model) == {("A", "B"): 8}
    assert lsd.dynamic_couplings(model)["delta"].tolist() == approx([1])


def test_aligned_counts_follow_indirect_paths():
    assert counts(model_of(*map(subsystem, "ABC"), A_B=1, B_C=0.5), "aligned") == {
        ("A", "B"): 8,
        ("B", "C"): 4,
        ("A", "C"): 4,
    }


def test_the_cap_trims_and_says_so():
    plan = lsd.solve(random_model(0, 6, strongest=0.3), max_scenarios=30)
    assert 24 <= min(plan.scenarios.values()) <= max(plan.scenarios.values()) <= 30
    assert plan.trimmed and "max_scenarios" in plan.notes[0]
    assert "max_scenarios is 0" in problems_of(lsd.solve, lsd.example(), max_scenarios=0)


def test_counts_do_not_overflow():
    assert lsd.solve(random_model(0, 30), "fully-flexible").variables == 30 + 2 * 30 * 8**30


def test_the_aligned_picture_is_a_staircase():
    shares = mapping_shares(model_of(*map(subsystem, "AB"), A_B=0.25), "aligned", 0, 1)
    assert shares == approx(np.kron(np.eye(2), np.full(4, 0.25)))


def test_the_worked_formula_has_the_numbers():
    nexus = lsd.example("nexus")
    first, second = worked_formula(derivation_of(nexus, couplings_of(nexus), 0, 1))
    assert first.endswith("0.057 × 6,223 ÷ 1,662 = 0.2134") and second.endswith("= 2")


def test_drivers_and_mixed_rates_are_explained_by_hand():
    """Wells give all 10 in a wet year and half in a dry one, so the plant's mean share is an eighth."""
    model = wells_or_plant()
    draws = [
        lsd.Coupling(supplier="A", consumer=name, rate=rate)
        for name, rate in (("Wells", 0.01), ("Plant", 0.09))
    ]
    model = model.replace(subsystems=[*model.subsystems, subsystem()], couplings=draws)
    couplings = couplings_of(model)
    steps = worked_formula(derivation_of(model, couplings, 1, 0))
    assert steps[0].endswith("Rate on A = 87.5 % × 0.01 (Wells) + 12.5 % × 0.09 (Plant) = 0.02")
    assert steps[1].endswith("= 0.02 × 10 ÷ 2 = 0.1")
    assert drivers_in_counts(model).startswith("Rain has 2 states.")
    assert counts_table(couplings).texts() == [["Water", "2", "1", "1", "2"], ["A", "2", "8", "1", "16"]]
    assert drivers_in_counts(nexus := lsd.example()) == ""
    assert mixed_rate(nexus, 0, 1) is None


def test_the_headline_passes_over_a_cap():
    assert couplings_headline(couplings_of(undated_island())).startswith(
        "Leaving aside CO2, Vegetables matters most, to Water"
    )


def test_a_very_strong_coupling_is_told_as_a_multiple():
    assert "it draws 35 times that subsystem's own demand" in couplings_headline(
        couplings_of(lsd.example("coastal"))
    )
