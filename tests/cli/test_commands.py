import json
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import lsd
from lsd import cli
from lsd.research.random_models import random_model
from lsd.solvers.highs import LinearProgram
from tests.importers.test_tables import NAMES, QUIRKS
from tests.models import REFERENCE, ROOT, UNDATED_ISLAND, renamed


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)

    def command(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["lsd-planner", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        printed = capsys.readouterr()
        assert ended.value.code == status, printed.err
        return printed.err if status else printed.out

    return command


def test_solve_prints_a_plan_as_a_table_or_as_json(run):
    assert "2,061.8483" in run("solve", "nexus")
    plan = json.loads(
        run("solve", "paper-three", "--method", "partitioned", "--partition", "A,B|C", "--json")
    )
    assert (plan["stage1_capacity"]["A"], plan["expected_cost"], plan["status"]) == (
        approx(2.212877),
        approx(16.510947),
        "optimal",
    )


def test_tables_show_names_literally(run):
    lsd.save(renamed(lsd.example(), "Water", "[red]W[/x]"), "m.yaml")
    for command in ("solve", "compare", "couplings", "partitions"):
        assert "[red]W[/x]" in run(command, "m.yaml")


def test_compare_couplings_and_partitions_print_json(run):
    assert [row["variables"] for row in json.loads(run("compare", "nexus", "--json"))] == [9, 3075, 99, 275]
    assert json.loads(run("couplings", "paper-two", "--json"))[0]["scenarios"] == 6
    assert json.loads(run("partitions", "paper-three", "--max-size", 34, "--json"))[0]["clusters"] == [
        ["A", "C"],
        ["B"],
    ]


@pytest.mark.parametrize(
    ("options", "method"),
    [((), "lsd"), (("--partition", "A|B"), "partitioned"), (("--risk-aversion", 0.5), "fully-flexible")],
)
def test_the_options_imply_a_method(run, options, method):
    lsd.save(random_model(0, 2), "m.yaml")
    assert json.loads(run("solve", "m.yaml", *options, "--json"))["method"] == method


def test_a_study_writes_each_measure_in_its_own_way(run):
    lines = run("study", "6.2-1", "-n", 2).splitlines()

    def percent_signs(label):
        (line,) = [line for line in lines if label in line]
        return line.count("%")

    assert percent_signs("Gap of LSD, paper") == 4  # The mean, its margin, the largest, and the paper's.
    assert percent_signs("that option is the best") == 3  # The largest of yes and no would say nothing.
    assert percent_signs("Variables, paper") == 0


def test_each_command_that_writes_a_file_writes_one_that_can_be_read(run, tmp_path):
    (tmp_path / "t.csv").write_bytes(QUIRKS["titles"].data)
    assert "Wrote 4 subsystems" in run("import", "t.csv", "--flows", "--cost-later", 3, "-o", "m.xlsx")
    run("convert", "m.xlsx", "-o", "m.json")
    model = lsd.load("m.json")
    assert (list(model.names), model.subsystems[0].stage2_cost) == (NAMES, 3)
    run("compare", "m.json", "-o", "results.xlsx")
    assert lsd.load("results.xlsx") == model
    run("report", "m.json")
    assert "Add now" in (tmp_path / "report.html").read_text(encoding="utf-8")
    run("solve", "nexus", "--write", "m.lp")
    assert "s.t." in (tmp_path / "m.lp").read_text()
    assert "0 failed" in run("study", "6.2-2", "-n", 3, "-o", "s.csv")
    assert pd.read_csv("s.csv")["partition_gap"].notna().sum() == 3


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("solve", "nexsu"), "Did you mean 'nexus'?"),
        (("solve", "none.yaml"), "cannot be read"),
        (("solve", "nexus", "--method", "lds"), "Did you mean 'lsd'?"),
        (("solve", "nexus", "--partition", "Water|Rice"), "leaves out Electricity"),
        (("solve", "nexus", "--time-limit", "-1"), "0 or more"),
        (("partitions", "nexus", "--max-size", "3"), "smallest possible size is 17"),
        (("study", "7"), "no experiment"),
        (("app", "none.yaml"), "cannot be read"),
        (("app", "--base-path", "https://example.org/planner"), "not a plain path"),
        (("solve",), "MODEL"),
    ],
)
def test_bad_input_is_status_2_with_a_message(run, arguments, words):
    assert words in run(*arguments, status=2)


def test_redirected_output_keeps_every_letter(tmp_path):
    lsd.save(renamed(lsd.example(), "Water", "Woda źródlana"), tmp_path / "m.yaml")

    def redirected(*arguments):
        command, settings = [sys.executable, "-m", "lsd", *arguments], {"PYTHONIOENCODING": "cp1252"}
        return subprocess.run(
            command, cwd=ROOT, env=os.environ | settings, capture_output=True, encoding="utf-8"
        )

    table = redirected("couplings", tmp_path / "m.yaml").stdout
    assert "δ" in table and "Woda źródlana" in table
    assert "'źródło'" in redirected("solve", "źródło").stderr


@pytest.mark.parametrize("name", ["nexus", "island"])
def test_a_written_problem_has_the_same_optimum_and_brings_no_warning(run, caplog, name):
    for file in ("m.lp", "m.nl"):
        assert run("solve", name, "--method", "fully-flexible", "--write", file) == f"Wrote {file}\n"
    assert not caplog.records
    highs = LinearProgram().highs
    highs.readModel("m.lp")
    highs.run()
    assert highs.getObjectiveValue() == approx(lsd.solve(lsd.example(name), "fully-flexible").objective)
    variables, *_ = Path("m.nl").read_text().splitlines()[1].split()
    assert int(variables) == highs.getNumCol() - ("ONE_VAR_CONSTANT" in Path("m.lp").read_text())


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, lsd; lsd.compare(lsd.example()); print({'streamlit', 'plotly', 'pyomo'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "set()"


YEARS = list(range(2005, 2020))
USE = [100 + 3 * at + at % 3 for at in range(15)]


def write_history():
    rows = [
        f"{year},{plant},{use / 2},9" for year, use in zip(YEARS, USE, strict=True) for plant in ("A=1", "B")
    ]
    Path("use.csv").write_text("\n".join(["Year,Plant,Use,Staff", *rows]))


def test_history_json_has_the_series_and_the_band_of_the_python_function(run):
    write_history()
    found = json.loads(
        run("history", "use.csv", "--value", "Use", "--sum", "--years", 10, "--today", 5, "--json")
    )
    assert (found["years"], found["values"]) == (YEARS, USE)
    scenarios = lsd.demand_from_history(YEARS, USE, 10, scenarios=1005).discretize().values
    assert [found["p10"], found["p50"], found["p90"]] == approx(scenarios[[100, 502, 904]], rel=1e-4)
    assert lsd.Lognormal(**found["demand"]) == lsd.demand_from_history(YEARS, USE, 10, today=5)


def test_history_lists_choices_until_one_series_is_left(run):
    write_history()
    command = ["history", "use.csv", "--years", 40]
    assert "--value from 'Use' and 'Staff'" in run(*command, status=2)
    assert "from 'A=1' and 'B'" in run(*command, "--value", "Use", status=2)
    assert "has no '='" in run(*command, "--where", "B", status=2)
    printed = run(*command, "--value", "Use", "--where", "Plant=A=1")
    assert "15 values, 2005 to 2019" in printed
    assert "Note: A horizon of 40 years is beyond" in printed


def test_solve_and_the_workbook_say_what_to_add(run):
    printed = run("solve", str(UNDATED_ISLAND), "--method", "fully-flexible")
    for words in ("Desalination (3 plants)", "the whole budget", "Water: imported or short", "a cap of 500"):
        assert words in printed
    run("compare", str(UNDATED_ISLAND), "-o", "results.xlsx")
    plans = pd.read_excel("results.xlsx", "Plans", index_col="Source", engine="openpyxl")
    plans = plans.filter(like="Fully flexible")
    assert plans.loc["Desalination"].tolist() == approx([6, 6, 3, 30])  # In all, added, plants, cost.
    assert plans.loc["Wells", "Fully flexible: add now"] == approx(2)
    assert plans.loc["CO2"].dropna().tolist() == [500]


def test_a_heuristic_says_what_its_plan_costs_beyond_the_optimum(run):
    path = REFERENCE / "faults" / "aligned-gap.yaml"
    printed = run("solve", path, "--mapping", "aligned")
    assert "Its expected cost is 115.5: 81.41 more than the optimal plan, a gap of 239 %" in printed
    assert "use --method fully-flexible" in printed
    optimum = run("solve", path, "--method", "fully-flexible")
    assert "Expected cost: 34.09" in optimum
    assert "heuristic" not in optimum


def test_a_heuristic_is_not_held_up_by_an_optimum_that_takes_long(run):
    printed = run("solve", REFERENCE / "faults" / "many-plants.yaml")
    assert "a gap of" not in printed
    assert "--method fully-flexible seeks the optimum" in printed


def test_holding_an_amount_gives_the_best_of_the_rest(run):
    plan = json.loads(run("solve", "island", "--hold", "Desalination=10", "--hold", "Wells = 14", "--json"))
    assert plan["method"] == "fully-flexible"
    assert (plan["stage1_capacity"]["Desalination"], plan["stage1_capacity"]["Wells"]) == (10, 14)
    assert "Desalination: held as given. Its expected cost is" in run(
        "solve", "island", "--hold", "Desalination=0"
    )
    assert "as in --hold Wells=14" in run("solve", "island", "--hold", "Wells", status=2)
    assert "--hold Wells=lots" in run("solve", "island", "--hold", "Wells=lots", status=2)


def test_history_says_how_often_such_a_band_has_held(run):
    write_history()
    assert "held 8 outcomes in 10" in run("history", "use.csv", "--value", "Use", "--sum", "--years", 10)


def test_compare_prints_the_times_of_one_engine(run):
    printed = run("compare", "lands")
    assert "Time, extensive engine" in printed and "not timed" not in printed


@pytest.mark.parametrize("mapping", ["paper", "aligned"])
@pytest.mark.parametrize("command", ["solve", "couplings", "partitions"])
def test_a_command_names_its_mapping(run, command, mapping):
    options = ("--mapping", mapping) if mapping != "paper" else ()
    assert f"{mapping} mapping" in run(command, "nexus", *options)
    assert f'"mapping": "{mapping}"' in run(command, "nexus", *options, "--json")


def test_partitions_says_how_many_it_costed_and_offers_no_cap_as_a_team(run):
    printed = run("partitions", "coastal", "--top", 3)
    assert "has 876 splits" in printed and "costed 3, so a cheaper one may be among the rest" in printed
    options = json.loads(run("partitions", "island", "--json"))
    assert options and not any(["CO2"] in option["clusters"] for option in options)
