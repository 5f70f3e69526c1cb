"""What the drivers' states do to each method's scenarios."""

from hypothesis import assume, given
from hypothesis import strategies as st

import lsd
from tests.rich_models import rich_models
from tests.solving import RUNS, optimum, same


@given(rich_models(drivers=False, several_sources=False), st.sampled_from(RUNS))
def test_one_state_equals_scaling_the_later_inputs(model, run):
    factors = {"demand": 0.9, "running_cost": 1.5, "stage2_cost": 2, "import_price": 3}
    effects = [
        lsd.Effect(input=key, of=s.name, factors=[factor])
        for s in model.subsystems
        for key, factor in factors.items()
        if key != "import_price" or s.import_price is not None
    ]
    scaled = [
        s.replace(
            stage2_demand=s.stage2_demand.replace(values=[0.9 * value for value in s.stage2_demand.values]),
            **{key: getattr(s, key) and getattr(s, key) * factors[key] for key in list(factors)[1:]},
        )
        for s in model.subsystems
    ]
    driven = model.replace(drivers=[lsd.Driver(name="Sure", states=["So"], effects=effects)])
    assume(all(min(s.stage2_demand.values) >= 0 for s in model.subsystems))
    assert lsd.solve(driven, *run).objective == same(
        lsd.solve(model.replace(subsystems=scaled), *run).objective
    )


@given(rich_models(drivers=False, several_sources=False), st.sampled_from(RUNS))
def test_factors_of_one_change_nothing_but_the_counts(model, run):
    effects = [lsd.Effect(input=key, of="S0", factors=[1, 1, 1]) for key in ("demand", "availability")]
    idle = lsd.Driver(name="Idle", states=["a", "b", "never"], probabilities=[0.3, 0.7, 0], effects=effects)
    plain, driven = (lsd.solve(each, *run) for each in (model, model.replace(drivers=[idle])))
    assert driven.objective == same(plain.objective)
    assert driven.scenarios == {
        name: n * (1 if run[0] == "deterministic" else 2) for name, n in plain.scenarios.items()
    }


@given(rich_models(), st.sampled_from(["paper", "aligned"]))
def test_with_certain_demands_lsd_is_fully_flexible(model, mapping):
    certain = model.replace(
        subsystems=[
            s.replace(stage2_demand=lsd.Values(values=[max(s.stage2_demand.values)]))
            for s in model.subsystems
        ]
    )
    assert lsd.solve(certain, "lsd", mapping).objective == same(optimum(certain))
