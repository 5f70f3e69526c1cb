"""The command that forecasts a demand from its history."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, cast

import typer

from lsd.cli.shared import JsonOption, print_json
from lsd.files.disk import read_file
from lsd.forecast import TRACK_RECORD, Forecast, forecast
from lsd.forecast.backtest import Backtest, backtest
from lsd.importers.histories import Selection, find_tables, read_history
from lsd.importers.histories.selection import LastYear, Meaning
from lsd.model.demand import Lognormal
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
    figures: Annotated[
        Meaning | None, typer.Option(help="What each figure is. Default: find it, or ask.")
    ] = None,
    last_year: Annotated[
        LastYear | None, typer.Option(help="What to do with a last year that is far from the others.")
    ] = None,
    today: Annotated[
        float | None, typer.Option(help="Today's demand in the model, to which the distribution is scaled.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Forecast a demand from its past years."""
    if decimal is not None:
        check_choice("decimal mark", decimal, (".", ","))
    selection = Selection(
        where=tuple(map(_heading_and_label, where or [])),
        value=value,
        add_up=add_up,
        sheet=sheet,
        decimal=cast(Mark | None, decimal),
        since=since,
        until=until,
        figures=figures,
        last_year=last_year,
    )
    tables = find_tables(read_file(file))
    past = read_history(tables, selection)
    future = forecast(past, years)
    demand = future.demand(today)
    tested = backtest(past, years)
    notes = [*past.notes, *future.cautions]
    if as_json:
        print_json(_as_document(future, demand, tested, notes))
        return
    print(f"{past.source}: {len(past.years)} values, {past.span}.")
    print(future)
    print(tested)
    print(TRACK_RECORD)
    for note in notes:
        print(f"Note: {note}")
    print(f"stage2_demand: {{distribution: lognormal, mean: {demand.mean:.5g}, std: {demand.std:.5g}}}")


def _as_document(
    future: Forecast, demand: Lognormal, tested: Backtest, notes: list[str]
) -> dict[str, object]:
    """What --json prints. The percentiles are for the last year, in the file's unit."""
    return {
        "years": future.history.years,
        "values": future.history.values,
        "p10": float(future.quantile(0.1)[-1]),
        "p50": float(future.quantile(0.5)[-1]),
        "p90": float(future.quantile(0.9)[-1]),
        "demand": demand.model_dump(),
        "backtest": asdict(tested),
        "source": future.history.source,
        "notes": notes,
    }


def _heading_and_label(condition: str) -> tuple[str, str]:
    heading, equals, label = condition.partition("=")
    if not equals:
        raise ModelError(f"--where '{condition}' has no '='. Write it as in --where \"Country Name=Jordan\".")
    return heading.strip(), label.strip()
