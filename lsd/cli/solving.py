"""The commands that answer questions about one model."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import lsd
from lsd.analysis.effort import is_optimum_quick
from lsd.analysis.evaluation import Evaluation
from lsd.analysis.optimum import compare_with_optimum, find_optimum
from lsd.analysis.shortcuts.allocation import couplings_of
from lsd.analysis.shortcuts.comparison import Entry, compare_methods
from lsd.analysis.shortcuts.options import solve_partitions
from lsd.analysis.shortcuts.teams import team_options
from lsd.analysis.shortcuts.timing import extensive_times, is_timed_unasked, times_in
from lsd.charts.tables import Table
from lsd.charts.tables.methods import couplings_table, methods_table, options_table
from lsd.charts.tables.plans import entries_table, plan_table, supply_table
from lsd.cli.shared import (
    CapOption,
    EngineOption,
    JsonOption,
    MappingOption,
    ModelArgument,
    open_model,
    print_json,
    print_table,
    progress_bar,
)
from lsd.engines.plan import Plan, certainty
from lsd.files.disk import suffix_of, write_file
from lsd.files.models.results import results_workbook
from lsd.formulation.caution import Caution
from lsd.methods import METHODS, formulation_text
from lsd.partition import Partition
from lsd.scenarios.clusters import parse_partition
from lsd.support.formatting import listing, number, percent, plus_or_minus, precise
from lsd.support.numerals import read_number
from lsd.wording.calendar import money_basis
from lsd.wording.decision.advice import decision, expectation, later_remarks
from lsd.wording.optimum import optimality, verdict_sentence
from lsd.wording.shortcuts.comparison import comparison_notes, times_sentence
from lsd.wording.shortcuts.options import no_split, search_basis

_HEURISTIC = "The method is a heuristic for the whole problem"
_NOT_COMPARED = f"{_HEURISTIC}: `compare` and `partitions` measure its gap, and --method fully-flexible seeks the optimum."


def solve(
    source: ModelArgument,
    method: Annotated[str, typer.Option(help=f"{', '.join(METHODS)}. Default: lsd.")] = "",
    mapping: MappingOption = "paper",
    engine: EngineOption = "auto",
    partition: Annotated[
        str | None, typer.Option(help='Clusters for the partitioned method: "A,B|C".')
    ] = None,
    max_scenarios: CapOption = None,
    time_limit: Annotated[float | None, typer.Option(help="In seconds.")] = None,
    risk_aversion: Annotated[
        float,
        typer.Option(help="From 0 to 1: the weight on the worst futures' mean cost. Fully flexible only."),
    ] = 0.0,
    tail: Annotated[float, typer.Option(help="The share of futures that count as the worst.")] = 0.1,
    hold: Annotated[
        list[str] | None,
        typer.Option(metavar="SOURCE=TOTAL", help="Fix a total capacity now. It can be given several times."),
    ] = None,
    write: Annotated[
        Path | None, typer.Option(help="Write the extensive form to an .lp or .nl file instead.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Decide what to build now."""
    model = open_model(source)
    clusters = None if partition is None else parse_partition(partition)
    held = _held_amounts(hold) if hold else None
    method = method or _implied_method(clusters, bool(risk_aversion or held))
    if write and held:
        raise lsd.ModelError("--write saves the whole problem, with nothing held. Leave out --hold.")
    if write:
        file_format = suffix_of(write.name)
        caution = Caution(risk_aversion, tail)
        text = formulation_text(model, file_format, method, mapping, clusters, max_scenarios, caution)
        write_file(write, text.encode())
        print(f"Wrote {write}")
        return
    with progress_bar():
        plan = lsd.solve(
            model,
            method,
            mapping,
            engine,
            partition=clusters,
            max_scenarios=max_scenarios,
            time_limit=time_limit,
            risk_aversion=risk_aversion,
            tail=tail,
            hold=held,
        )
        evaluation = lsd.evaluate(model, plan.stage1_capacity)
        is_compared = (
            bool(plan.mapping or held) and not as_json and time_limit is None and is_optimum_quick(model)
        )
        against_optimum = _against_optimum(model, plan) if is_compared else ""
    if as_json:
        evaluated = {"expected_cost": evaluation.expected_cost, "evaluation": asdict(evaluation)}
        print_json(asdict(plan) | evaluated)
        return
    with_mapping = f", {mapping} mapping" if plan.mapping else ""
    print(f"{model.name}: {method}{with_mapping}, {plan.engine} engine")
    _print_decision(model, plan, evaluation)
    _print_how_it_was_solved(plan)
    if held:
        print(f"{listing(list(held))}: held as given. {against_optimum}".rstrip())
    elif plan.mapping and against_optimum:
        print(f"{_HEURISTIC}. {against_optimum} For that plan, use --method fully-flexible.")
    elif plan.mapping:
        print(_NOT_COMPARED)


def _held_amounts(entries: list[str]) -> dict[str, float]:
    """The totals by name, from entries such as 'Desalination=4'."""
    held = {}
    for entry in entries:
        name, equals, total = (part.strip() for part in entry.rpartition("="))
        if not equals or name in held:
            raise lsd.ModelError(
                f"--hold {entry}: give each source once, with its total, as in --hold Wells=14."
            )
        try:
            held[name] = float(read_number(total))
        except ValueError as error:
            raise lsd.ModelError(f"--hold {entry}: {error}") from None
    return held


def _against_optimum(model: lsd.Model, plan: Plan) -> str:
    """What the plan costs beyond the optimum, as a sentence. Empty if no optimum is found."""
    try:
        optimum = find_optimum(model)
    except lsd.SolveError:
        return ""
    verdict = compare_with_optimum(model, plan.stage1_capacity, optimum)
    return verdict_sentence(verdict, optimum, model.currency)


def _implied_method(clusters: list[list[str]] | None, wants_optimum: bool) -> str:
    """The method that the other options call for, if none is named."""
    if clusters is not None:
        return "partitioned"
    return "fully-flexible" if wants_optimum else "lsd"


def _print_decision(model: lsd.Model, plan: Plan, evaluation: Evaluation) -> None:
    """Print what to build, how demand is met later, and the expected cost."""
    print(decision(model, plan.stage1_capacity), expectation(model, evaluation))
    print_table(plan_table(model, plan.stage1_capacity, evaluation))
    if supply := supply_table(model, evaluation):
        print_table(supply)
    for line in later_remarks(model, evaluation):
        print(line)
    cost = f"{precise(evaluation.expected_cost)}{plus_or_minus(evaluation.margin)} {model.currency}".rstrip()
    print(f"Expected cost: {cost}. {evaluation.basis}")
    if basis := money_basis(model):
        print(basis)


def _print_how_it_was_solved(plan: Plan) -> None:
    """Print the method's own objective, and how far it can be relied on."""
    objective = f"{precise(plan.objective)} ({certainty(plan)})"
    print(f"On the method's own scenarios: {objective}, {number(plan.variables)} variables.")
    if plan.tail:
        weight = percent(plan.risk_aversion)
        print(f"That figure gives {weight} of its weight to the worst {percent(plan.tail)} of futures.")
    for note in plan.notes:
        print(note)


def compare(
    source: ModelArgument,
    engine: EngineOption = "auto",
    max_scenarios: CapOption = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Also write the results to an .xlsx file.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Solve by every method, and show what each shortcut costs."""
    model = open_model(source)
    if output and suffix_of(output.name) != "xlsx":
        raise lsd.ModelError(f"{output}: results are written as a workbook. End the name with .xlsx.")
    with progress_bar():
        comparison = compare_methods(model, engine, max_scenarios)
        times = times_in(comparison, engine)
        shows_times = output or not as_json
        if shows_times and is_timed_unasked(model, comparison, engine):
            times = extensive_times(model, comparison.optimum, max_scenarios)
    if output:
        write_file(output, results_workbook(model, comparison, times))
    if as_json:
        print_json(comparison.table().to_dict("records"))
        return
    print_table(entries_table(model, comparison.entries))
    print_table(methods_table(model, comparison.entries, times))
    print(times_sentence(times), *comparison_notes(comparison), sep="\n")


def couplings(
    source: ModelArgument,
    mapping: MappingOption = "paper",
    max_scenarios: CapOption = None,
    as_json: JsonOption = False,
) -> None:
    """Show the dynamic couplings and the scenarios that each earns."""
    found = couplings_of(open_model(source), mapping, max_scenarios)
    if as_json:
        print_json(found.table().assign(mapping=mapping).to_dict("records"))
        return
    print_table(couplings_table(found))
    rows = [(name, count, found.joint_scenarios) for name, count in found.allocation.sigma.items()]
    print_table(Table(["Subsystem", f"Scenarios with LSD, {mapping} mapping", "Fully flexible"], rows))


def partitions(
    source: ModelArgument,
    max_size: Annotated[
        int | None, typer.Option(help="The most variables that one cluster may have.")
    ] = None,
    mapping: MappingOption = "paper",
    engine: EngineOption = "auto",
    top: Annotated[int, typer.Option(min=1, help="How many options to solve and list.")] = 10,
    as_json: JsonOption = False,
) -> None:
    """List ways to plan in separate clusters, lowest coordination first, with what each costs."""
    model = open_model(source)
    with progress_bar():
        found = team_options(model, max_size, mapping)
        options = found[:top]
        optimum = find_optimum(model)
        entries = solve_partitions(model, [option.clusters for option in options], optimum, mapping, engine)
    if as_json:
        print_json([_option_record(option, entry) for option, entry in zip(options, entries, strict=True)])
    elif not options:
        print(no_split(model))
    else:
        print_table(options_table(model, options, entries, {}))
        print(search_basis(options[0], len(found), len(options), mapping, max_size))
        if len(options) < len(found):
            print("These need least coordination. Raise --top to cost more.")
        print(optimality(optimum))
        print(optimum.evaluation.basis)


def _option_record(option: Partition, entry: Entry) -> dict[str, object]:
    """A partition and how its plan does, as `partitions --json` prints it."""
    evaluation = entry.verdict.evaluation
    return {
        **asdict(option),
        "mapping": entry.plan.mapping,
        "stage1_capacity": entry.plan.stage1_capacity,
        "gap": entry.verdict.gap,
        "expected_cost": evaluation.expected_cost,
        "feasible": evaluation.feasible,
        "shortfall": evaluation.shortfall,
    }
