"""The command that forecasts a demand from its history."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, cast

import typer

from lsd.cli.shared import JsonOption, print_json
from lsd.files.disk import read_file
from lsd.forecast import forecast
from lsd.forecast.backtest import backtest
from lsd.importers.histories import Selection, find_tables, read_history
from lsd.support.errors import ModelError, check_choice
from lsd.support.numerals import Mark


def history(
    file: Annotated[Path, typer.Argument(help="A CSV, TSV, xlsx or xls file of past demand.")],
    years: Annotated[int, typer.Option(help="How many years after the history's last.")],
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN=VALUE", help="Keep only these rows. May be given several times."),
    ] = None,
    value: Annotated[str | None, typer.Option(metavar="COLUMN", help="The column of demands.")] = None,
    add_up: Annotated[bool, typer.Option("--sum", help="Add up the rows that share a period.")] = False,
    sheet: Annotated[str | None, typer.Option(help="The sheet's name.")] = None,
    decimal: Annotated[
        str | None, typer.Option(help="The decimal mark, '.' or ','. Default: find it.")
    ] = None,
    since: Annotated[int | None, typer.Option(help="The first year to use.")] = None,
    until: Annotated[int | None, typer.Option(help="The last year to use.")] = None,
    today: Annotated[
        float | None, typer.Option(help="Today's demand in the model, to which the distribution is scaled.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Forecast a demand from its past years."""
    if decimal is not None:
        check_choice("decimal mark", decimal, (".", ","))
    labels = tuple(map(_heading_and_label, where or []))
    selection = Selection(labels, value, add_up, sheet, cast(Mark | None, decimal), since, until)
    past = read_history(find_tables(read_file(file)), selection)
    future = forecast(past, years)
    demand, record = future.demand(today), backtest(past, years)
    notes = [*past.notes, *future.cautions]
    if as_json:
        print_json(
            {
                "years": past.years,
                "values": past.values,
                **{f"p{share}": float(future.quantile(share / 100)[-1]) for share in (10, 50, 90)},
                "demand": demand.model_dump(),
                "backtest": asdict(record),
                "source": past.source,
                "notes": notes,
            }
        )
        return
    print(f"{past.source}: {len(past.years)} values, {past.span}.", future, record, sep="\n")
    for note in notes:
        print(f"Note: {note}")
    print(f"stage2_demand: {{distribution: lognormal, mean: {demand.mean:.5g}, std: {demand.std:.5g}}}")


def _heading_and_label(condition: str) -> tuple[str, str]:
    heading, equals, label = condition.partition("=")
    if not equals:
        raise ModelError(f"--where '{condition}' has no '='. Write it as in --where \"Country Name=Jordan\".")
    return heading.strip(), label.strip()
