"""The commands that answer questions about one model."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import lsd
from lsd.analysis.optimum import find_optimum
from lsd.analysis.shortcuts.allocation import couplings_of
from lsd.analysis.shortcuts.comparison import compare_methods
from lsd.analysis.shortcuts.options import Options, solve_partitions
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
from lsd.engines.plan import certainty
from lsd.files.disk import suffix_of, write_file
from lsd.files.models.results import results_workbook
from lsd.formulation.caution import Caution
from lsd.methods import METHODS, formulation_text
from lsd.scenarios.clusters import parse_partition
from lsd.support.formatting import number, percent, precise
from lsd.wording.decision.advice import decision, expectation, later_remarks
from lsd.wording.optimum import optimality
from lsd.wording.shortcuts.comparison import comparison_notes
from lsd.wording.shortcuts.options import search_basis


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
    write: Annotated[
        Path | None, typer.Option(help="Write the extensive form to an .lp or .nl file instead.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Decide what to build now."""
    model, clusters = open_model(source), None if partition is None else parse_partition(partition)
    method = method or (
        "partitioned" if clusters is not None else "fully-flexible" if risk_aversion else "lsd"
    )
    if write:
        write_file(
            write,
            formulation_text(
                model,
                suffix_of(write.name),
                method,
                mapping,
                clusters,
                max_scenarios,
                Caution(risk_aversion, tail),
            ).encode(),
        )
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
        )
        evaluation = lsd.evaluate(model, plan.stage1_capacity)
    if as_json:
        print_json(
            asdict(plan) | {"expected_cost": evaluation.expected_cost, "evaluation": asdict(evaluation)}
        )
        return
    print(f"{model.name}: {method}{f', {mapping} mapping' if plan.mapping else ''}, {plan.engine} engine")
    print(decision(model, plan.stage1_capacity), expectation(model, evaluation))
    print_table(plan_table(model, plan.stage1_capacity, evaluation))
    if supply := supply_table(model, evaluation):
        print_table(supply)
    for line in later_remarks(model, evaluation):
        print(line)
    margin = f" ± {number(evaluation.margin, 2)}" if evaluation.margin else ""
    print(
        f"Expected cost: {precise(evaluation.expected_cost)}{margin} {model.currency}".rstrip()
        + f". {evaluation.basis}"
    )
    standing = certainty(plan)
    print(
        f"On the method's own scenarios: {precise(plan.objective)} ({standing}), {number(plan.variables)} variables."
    )
    if plan.tail:
        print(
            f"That figure gives {percent(plan.risk_aversion)} of its weight to the worst {percent(plan.tail)} of futures."
        )
    if plan.mapping:
        print("The method is a heuristic for the whole problem: `compare` and `partitions` measure its gap.")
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
    if output:
        write_file(output, results_workbook(model, comparison))
    if as_json:
        print_json(comparison.table().to_dict("records"))
        return
    print_table(entries_table(model, comparison.entries))
    print_table(methods_table(model, comparison.entries))
    print(*comparison_notes(comparison), sep="\n")


def couplings(
    source: ModelArgument,
    mapping: MappingOption = "paper",
    max_scenarios: CapOption = None,
    as_json: JsonOption = False,
) -> None:
    """Show the dynamic couplings and the scenarios that each earns."""
    found = couplings_of(open_model(source), mapping, max_scenarios)
    if as_json:
        print_json(found.table().to_dict("records"))
        return
    print_table(couplings_table(found.table()))
    rows = [(name, count, found.joint_scenarios) for name, count in found.allocation.sigma.items()]
    print_table(Table(["Subsystem", "Scenarios with LSD", "Fully flexible"], rows))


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
        found = lsd.partitions(model, max_size, mapping=mapping)
        options, optimum = found[:top], find_optimum(model)
        entries = solve_partitions(model, [option.clusters for option in options], optimum, mapping, engine)
    if as_json:
        print_json(
            [
                asdict(option)
                | {"stage1_capacity": entry.plan.stage1_capacity, "gap": entry.verdict.gap}
                | {
                    key: getattr(entry.verdict.evaluation, key)
                    for key in ("expected_cost", "feasible", "shortfall")
                }
                for option, entry in zip(options, entries, strict=True)
            ]
        )
    elif not options:
        print("A single subsystem cannot be split.")
    else:
        print_table(options_table(options, entries, {}))
        print(
            search_basis(Options(options, len(found))),
            optimality(optimum),
            optimum.evaluation.basis,
            sep="\n",
        )
