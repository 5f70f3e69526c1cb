"""Global optima that were computed independently of this package."""

import pytest

import lsd
from lsd.partition import measure
from lsd.research import paper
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


@pytest.mark.parametrize(
    ("example", "name"),
    [
        ("nexus", "paper-nexus"),
        ("paper-two", "paper-two-8"),
        ("paper-three", "paper-three"),
        ("germany", "germany-1995"),
    ],
)
def test_examples_are_the_reference_models(example, name):
    plan = lsd.solve(lsd.example(example), "fully-flexible")
    assert plan.objective == pytest.approx(EXPECTED[name]["fully-flexible"]["objective"], rel=1e-9)


def test_table_2_to_its_printed_digits():
    table = paper.table_2(lsd.example("nexus"))
    assert table["Fully flexible"].tolist() == ["2058.4261", "4933.1405", "98.2857", ""]
    assert table["LSD"].tolist() == ["2061.8483", "4923.3329", "98.2857", "0.0026"]


def test_table_1_shows_the_printed_figure_where_it_differs():
    table = paper.table_1(lsd.example("paper-two")).set_index("Figure")
    assert table.loc["Fully flexible: cost", "S = 16"] == "12.6922 (paper: 12.6979)"
    assert table.loc["LSD: variables"].tolist() == ["14", "34", "114", "418"]


def test_table_3():
    options = {"-".join(map("".join, o.clusters)): o for o in lsd.partitions(lsd.example("paper-three"))}
    ordered = [options[label] for label in ("AB-C", "A-BC", "AC-B", "A-B-C")]
    assert [o.coordination for o in ordered] == pytest.approx([0.1099, 0.8208, 0.7653, 0.8480], abs=1e-4)
    assert [o.max_size for o in ordered] == [114, 34, 34, 17]
    assert [o.on_front for o in ordered] == [True, False, True, True]
    assert paper.table_3(lsd.example("paper-three"))["AB-C"].tolist()[:3] == ["2.2129", "3.0037", "1.5733"]
