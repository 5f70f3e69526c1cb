import subprocess
import sys
from concurrent.futures import Executor, Future, ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import binom

import lsd
from lsd.analysis.shortcuts.comparison import compare_methods
from lsd.engines import decomposed
from lsd.engines.decomposed import recourse
from lsd.methods import task_of
from lsd.research.random_models import random_model, with_random_choices, with_random_drivers
from lsd.solvers.bunching import Bunching
from lsd.solvers.deadline import Deadline
from lsd.support import progress
from tests.models import EXPECTED, ROOT, changed, model_of, problems_of, reference, subsystem
from tests.rich_models import EXPECTED_2, in_other_units, reference_2, rich_model, rich_models

LINEAR = [name for name in EXPECTED_2 if name not in ("imports-30", "drivers-concave")]


def flexible(model, engine="decomposed", **options):
    return lsd.solve(model, "fully-flexible", engine=engine, **options)


@pytest.mark.parametrize(
    ("name", "engine"),
    [(name, "decomposed") for name in LINEAR]
    + [(name, "extensive") for name in LINEAR if name != "imports-5"]
    + [("drivers-2", "structured"), ("drivers-concave", "structured")],
)
def test_format_2_reference(name, engine):
    model, expected = reference_2(name), EXPECTED_2[name]
    plan = flexible(model, engine)
    assert (plan.status, plan.engine, plan.objective) == (
        "optimal",
        engine,
        approx(expected["objective"], rel=1e-6),
    )
    assert plan.error_bound < 1e-6 * plan.objective
    for risk in expected.get("risk", ()) if engine != "structured" else ():
        cautious = flexible(model, engine, risk_aversion=risk["risk_aversion"], tail=risk["tail"])
        assert cautious.objective == approx(risk["objective"], rel=1e-6)
    trials = [(plan.stage1_capacity, plan.objective), (expected["one_optimal_plan"], plan.objective)]
    for capacities, cost in trials + [tuple(expected[key].values()) for key in expected if key == "trial"]:
        evaluation = lsd.evaluate(model, capacities)
        assert evaluation.feasible and evaluation.expected_cost == approx(cost, rel=1e-6)


@pytest.mark.parametrize("name", ["imports", "imports-cheap", "binding-linear", "paper-nexus", "random-4"])
def test_format_1_reference(name):
    assert flexible(reference(name)).objective == approx(
        EXPECTED[name]["fully-flexible"]["objective"], rel=1e-6
    )


@given(rich_models(), st.sampled_from([(0, 0.1), (0, 0.1), (0.5, 0.2), (1, 0.05)]))
def test_it_agrees_with_the_extensive_engine(model, caution):
    options = dict(zip(("risk_aversion", "tail"), caution, strict=True))
    fast, slow = flexible(model, **options), flexible(model, "extensive", **options)
    assert fast.status == "optimal" and fast.error_bound <= 1e-6 * fast.objective + 1e-9
    assert fast.objective == approx(slow.objective, rel=1e-6, abs=1e-8)
    for plan in (fast, slow):
        evaluation = lsd.evaluate(model, plan.stage1_capacity)
        assert evaluation.feasible
        assert caution[0] or evaluation.expected_cost == approx(plan.objective, rel=1e-6, abs=1e-8)


@given(
    rich_models(),
    st.lists(st.sampled_from([1e-4, 1, 1e5]), min_size=3, max_size=3),
    st.sampled_from([1e-6, 1e9]),
)
def test_units_a_billion_apart_change_nothing(model, factors, money):
    other = in_other_units(model, factors, money)
    plan, cost = flexible(other), flexible(model).objective
    assert plan.objective / money == approx(cost, rel=1e-6, abs=1e-8)
    assert lsd.evaluate(other, plan.stage1_capacity).expected_cost / money == approx(cost, rel=1e-6, abs=1e-8)


@pytest.mark.parametrize(("seed", "weight"), [(1047, 1), (1212, 0)])
def test_a_first_guess_within_rounding_of_whole_plants_is_checked_again(seed, weight):
    model = rich_model(seed, largest=4)
    assert flexible(model, risk_aversion=weight).objective == approx(
        flexible(model, "extensive", risk_aversion=weight).objective
    )


def importer_in_two_states(*effects, lowest=1):
    """Each effect is an input of Water, with its factor in the second state."""
    demand = lsd.Values(values=[lowest, 2, 3])
    water = subsystem("Water", stage2_demand=demand, running_cost=0.5, import_price=3, max_capacity=2.5)
    moves = [{"input": key, "of": "Water", "factors": [1, factor]} for key, factor in effects]
    model = model_of(water, subsystem("Food", import_price=2), Water_Food=1)
    return model.replace(drivers=[{"name": "Times", "states": ["Usual", "Other"], "effects": moves}])


@pytest.mark.parametrize(
    ("model", "programs"),
    [
        (importer_in_two_states(("demand", 1.5)), 1),
        (importer_in_two_states(("demand", 1.5), lowest=-0.5), 1),
        (importer_in_two_states(("demand", 0), lowest=-0.5), 2),  # Only the first state can have a surplus.
        (importer_in_two_states(("demand", 1.5), ("availability", 0.5)), 2),
        (importer_in_two_states(("running_cost", 2)), 2),
        (importer_in_two_states(("stage2_cost", 0.5)), 2),
        (importer_in_two_states(("import_price", 0.5)), 2),
    ],
)
def test_states_share_a_program_if_they_differ_only_in_demand(model, programs, monkeypatch):
    made = []
    monkeypatch.setattr(recourse, "Bunching", lambda *program: made.append(program) or Bunching(*program))
    assert flexible(model).objective == approx(flexible(model, "extensive").objective, rel=1e-8)
    assert len(made) == programs


def test_it_takes_only_linear_problems_with_shared_scenarios():
    assert "nonlinear" in problems_of(flexible, lsd.example("paper-two"))
    assert "LSD" in problems_of(lsd.solve, lsd.example(), engine="decomposed")
    assert flexible(reference("imports"), "auto").engine == "decomposed"


def test_free_capacity_is_not_built_beyond_its_use():
    sources = [
        lsd.Source(name=name, stage1_cost=0, stage2_cost=1, running_cost=cost)
        for name, cost in (("a", 1), ("b", 2))
    ]
    model = model_of(subsystem(stage1_cost=None, stage2_cost=None, sources=sources)).replace(
        today_draws_on="use"
    )
    for engine in ("decomposed", "extensive"):
        assert flexible(model, engine).stage1_capacity == approx({"a": 2, "b": 0})


@pytest.mark.parametrize("price", [1e9, 1e20])
def test_a_prohibitive_price_that_must_be_paid_counts_in_full(price):
    rare = lsd.Values(values=[1, 3], probabilities=[1 - 1e-6, 1e-6])
    model = model_of(subsystem(max_capacity=2, import_price=price, stage2_demand=rare))
    assert flexible(model).objective == approx(1 + 1e-6 * (3 + price), rel=1e-6)


def sampled(model, seed=0, **options):
    return decomposed.solve(task_of(model, "fully-flexible", **options), Deadline(), most_listed=0, seed=seed)


@pytest.mark.long
def test_the_regret_bound_holds_as_often_as_it_says():
    """Were it a 95 % bound and no better, more failures than this would come once in a hundred runs."""
    failures = 0
    for seed in range(200):
        model = with_random_choices(random_model(seed, 3, scenarios=12), seed)
        model = with_random_drivers(model, seed) if seed % 4 == 0 else model
        found, best = sampled(model, seed), flexible(model)
        cost = lsd.evaluate(model, dict(zip(model.names, found.capacity.tolist(), strict=True))).expected_cost
        assert found.status == "sampled" and found.regret_bound < 0.01 * cost
        failures += cost - best.objective > found.regret_bound + best.error_bound
    assert failures <= binom.ppf(0.99, 200, 0.05)


def test_too_many_futures_are_sampled_and_say_so():
    plain = random_model(3, 4, scenarios=100)
    best, plan = flexible(plain, "structured"), flexible(changed(plain, import_price=1e3), "auto")
    assert (plan.status, plan.engine, plan.error_bound) == ("sampled", "decomposed", None)
    assert "too many to list" in plan.notes[1] and plan.objective == approx(best.objective, rel=0.01)
    regret = lsd.evaluate(plain, plan.stage1_capacity).expected_cost - best.objective
    margin = float(plan.notes[1].partition("± ")[2].split()[0])
    assert abs(plan.objective - best.objective - regret) <= 2 * margin < 0.02 * plan.objective
    assert regret - best.error_bound <= plan.regret_bound < 1e-3 * plan.objective
    with ThreadPoolExecutor(2) as pool:
        pooled = flexible(changed(plain, import_price=1e3), executor=pool)
    assert (pooled.objective, pooled.regret_bound) == (plan.objective, plan.regret_bound)


def test_the_time_limit_holds_while_an_executor_is_busy_with_other_work():
    class Busy(Executor):
        def map(self, *arguments, timeout=None):
            assert 0 < timeout <= 1000
            return super().map(*arguments, timeout=0)

        def submit(self, *_):
            return Future()

    model = changed(random_model(3, 4, scenarios=100), import_price=1e3)
    plan = flexible(model, time_limit=1000, executor=Busy())
    assert (plan.status, plan.regret_bound) == ("time limit", None)


def test_a_sampled_plan_does_not_miss_a_rare_disaster():
    flood = lsd.Values(values=[1, 100], probabilities=[0.9999, 0.0001])
    model = model_of(subsystem(stage2_demand=flood, stage2_cost=1e5, import_price=1e6), subsystem("B"))
    assert sampled(model).capacity[0] == approx(100)


def test_a_stopped_solve_keeps_its_best_plan_and_an_honest_bound(monkeypatch):
    model, heard = reference_2("drivers-1"), []
    with progress.listen(lambda fraction, _: heard.append(fraction)):
        best = flexible(model)
    assert heard and all(0 <= fraction <= 1 for fraction in heard)
    assert "time limit of 0 s" in problems_of(flexible, model, time_limit=0)
    with progress.listen(lambda *_: monkeypatch.setattr(Deadline, "elapsed", 1000)):
        plan = flexible(model, time_limit=1000)
    assert (
        plan.status == "time limit" and plan.objective - plan.error_bound <= best.objective < plan.objective
    )
    assert lsd.evaluate(model, plan.stage1_capacity).expected_cost == approx(plan.objective)


def test_a_comparison_always_has_the_fully_flexible_row():
    model = with_random_choices(random_model(0, 3, scenarios=30, strongest=0.01), 0)
    for engine in ("auto", "extensive"):
        engines = [entry.plan.engine for entry in compare_methods(model, engine, 60).entries.values()]
        assert engines[1:] == ["decomposed", "extensive", "extensive"]
    assert set(lsd.compare(reference("imports"), "extensive")["engine"]) == {"extensive"}


def test_it_survives_a_caller_who_has_started_highs_with_other_threads():
    script = (
        "import highspy, lsd; h = highspy.Highs(); h.silent(); h.setOptionValue('threads', 2); h.addVar(0, 1); h.run();"
        "print(round(lsd.solve(lsd.example('lands'), 'fully-flexible').objective, 3))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).strip() == "381.853"


@pytest.mark.parametrize("engine", ["auto", "extensive"])
@pytest.mark.parametrize("cost_now", [0, 1])
@pytest.mark.parametrize("existing", [1e3, 1e8, 1e9, 1e10, 1e12, 1e15, 1e19])
def test_a_vast_capacity_gives_the_right_cost_or_is_named(engine, cost_now, existing):
    """B draws a tenth of it on A today, beside which A's later running cost, 5/3, must not get lost."""
    supplier = subsystem(import_price=3, running_cost=1, stage1_cost=cost_now)
    model = model_of(supplier, subsystem("B", existing_capacity=existing), A_B=0.1, B_A=0.1)
    if existing > (1e15 if cost_now else 1e8):
        with pytest.raises(lsd.SolveError, match=r"A: it needs .* B's existing_capacity"):
            flexible(model, engine)
    else:
        plan, cost = flexible(model, engine), cost_now * (1 + existing / 10) + 5 / 3
        assert plan.objective == approx(cost, rel=1e-7)
        assert lsd.evaluate(model, plan.stage1_capacity).expected_cost == approx(cost, rel=1e-7)


def test_a_vast_demand_today_is_named_unless_later_costs_nothing_beside_it():
    vast = {"stage1_demand": 1e12, "import_price": 3, "running_cost": 1}
    assert flexible(model_of(subsystem(**vast))).objective == approx(1e12)
    with pytest.raises(lsd.SolveError, match="A's stage1_demand"):
        flexible(model_of(subsystem(**vast, stage1_cost=0)))


def test_a_plan_says_why_each_faster_engine_was_passed_over():
    model = model_of(subsystem(import_price=3))
    assert flexible(model, "auto").notes[0].endswith("gives Stage 2 real choices.")
    assert lsd.solve(model).notes[0].endswith("choices, and LSD gives each subsystem scenarios of its own.")
