"""Global optima that were computed independently of this package."""

import pytest

import lsd
from lsd.partition import measure
from lsd.scenarios.clusters import parse_partition
from tests.models import EXPECTED, reference

CASES = [(name, key) for name, answers in EXPECTED.items() for key in answers]


def solved(model, key, engine="auto"):
    method, _, option = key.partition("/")
    if method == "partitioned":
        return lsd.solve(model, method, engine=engine, partition=parse_partition(option))
    return lsd.solve(model, method, option or "paper", engine)


def check(model, plan, expected):
    assert plan.status == "optimal"
    assert plan.error_bound <= 1e-3 * plan.objective
    found = vars(plan) | {"expected_cost": lsd.evaluate(model, plan.stage1_capacity).expected_cost}
    if plan.partition:
        found["coordination"] = measure(model, plan.partition).coordination
    for field, value in expected.items():
        assert found[field] == pytest.approx(value, rel=1e-5), field


@pytest.mark.parametrize(("name", "key"), CASES)
def test_reference(name, key):
    model = reference(name)
    check(model, solved(model, key), EXPECTED[name][key])


@pytest.mark.parametrize(
    ("name", "key"), [case for case in CASES if case[0] in ("paper-nexus", "binding-linear")]
)
def test_reference_on_the_extensive_engine(name, key):
    model = reference(name)
    plan = solved(model, key, "extensive")
    assert plan.engine == "extensive"
    check(model, plan, EXPECTED[name][key])
