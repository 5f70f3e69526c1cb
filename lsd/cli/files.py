"""The commands that start the app, and that turn one kind of file into another."""

from pathlib import Path
from typing import Annotated, Literal, cast

import typer

import lsd
from lsd.cli.shared import MODEL_HELP, ModelArgument, open_model, open_with_marks, progress_bar
from lsd.files.disk import read_file, write_file
from lsd.importers.tables import (
    Assumptions,
    Reading,
    candidates,
    import_block,
    only,
    table_sheets,
    telling_coupling,
)
from lsd.importers.tables.groups import parse_group
from lsd.support.errors import check_choice
from lsd.support.formatting import counted
from lsd.support.numerals import Mark

_Output = Annotated[
    Path, typer.Option("--output", "-o", help="The model to write: .yaml, .json, .xlsx or .csv.")
]


def app(
    source: Annotated[str, typer.Argument(metavar="[MODEL]", help=MODEL_HELP)] = "nexus",
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="Default: the first free one from 8501.")
    ] = None,
    host: Annotated[str, typer.Option(help="0.0.0.0 lets others on your network use the app.")] = "127.0.0.1",
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False,
    base_path: Annotated[
        str, typer.Option(help="Serve under this path, such as planner, behind a proxy.")
    ] = "",
) -> None:
    """Start the app."""
    opened = open_with_marks(source)
    from lsd.ui.runtime.server import serve  # Streamlit is slow to import, and no other command needs it.

    serve(opened.model, host, port, base_path, open_browser=not no_browser, draft=opened.draft)


def import_table(
    table: Annotated[Path, typer.Argument(help="A CSV, TSV, xlsx, xlsb, xls or ods file.")],
    output: _Output,
    sheet: Annotated[str | None, typer.Option(help="The sheet's name.")] = None,
    cells: Annotated[
        str, typer.Option("--range", help="The square block, such as C10:N21. Default: find it.")
    ] = "",
    flows: Annotated[bool, typer.Option("--flows", help="The cells are flows, not rates.")] = False,
    demand_range: Annotated[
        str, typer.Option(help="Final demand, such as I2:L7,-M2:M7. A minus subtracts. Default: find it.")
    ] = "",
    transpose: Annotated[bool, typer.Option("--transpose", help="Columns supply rows.")] = False,
    decimal: Annotated[
        str | None, typer.Option(help="The decimal mark, '.' or ','. Default: find it.")
    ] = None,
    drop_negative: Annotated[
        bool, typer.Option("--drop-negative", help="Read negative cells as zero.")
    ] = False,
    inverse: Annotated[bool, typer.Option("--inverse", help="The cells are a Leontief inverse.")] = False,
    trust_output: Annotated[
        bool, typer.Option("--trust-output", help="Take the published output, even if the rows disagree.")
    ] = False,
    trust_rows: Annotated[
        bool, typer.Option("--trust-rows", help="Take the sums of the rows, even if a total disagrees.")
    ] = False,
    group: Annotated[
        list[str] | None,
        typer.Option(help="Merge sectors: 'Energy=Coal|Gas|35', or a name alone such as Water. Repeatable."),
    ] = None,
    rest: Annotated[
        str, typer.Option(help="The group for all other sectors. '' leaves them as they are.")
    ] = Reading.rest,
    cost_now: Annotated[float, typer.Option(help="Assumed cost of a unit now.")] = Assumptions.stage1_cost,
    cost_later: Annotated[
        float, typer.Option(help="Assumed cost of a unit later.")
    ] = Assumptions.stage2_cost,
    growth: Annotated[float, typer.Option(help="Assumed highest growth of demand.")] = Assumptions.growth,
    scenarios: Annotated[int, typer.Option(help="Scenarios for each sector.")] = Assumptions.scenarios,
    demand: Annotated[
        float, typer.Option(help="Assumed demand, if the table has none.")
    ] = Assumptions.demand,
    together: Annotated[
        bool, typer.Option("--together", help="The demands rise together, not each by itself.")
    ] = False,
    already_built: Annotated[
        bool, typer.Option("--already-built", help="The capacity for today's output is already built.")
    ] = False,
) -> None:
    """Make a model from an input-output table or a matrix of rates."""
    if decimal is not None:
        check_choice("decimal mark", decimal, (".", ","))
    trust = _trusted_figures(trust_output, trust_rows)
    reading = Reading(
        flows=flows,
        demand_range=demand_range,
        transpose=transpose,
        decimal=cast(Mark | None, decimal),
        drop_negative=drop_negative,
        inverse=inverse,
        trust=trust,
        groups=tuple(map(parse_group, group or ())),
        rest=rest.strip(),
    )
    assumptions = Assumptions(cost_now, cost_later, growth, scenarios, demand, together, already_built)
    notes: list[str] = []
    sheets = table_sheets(read_file(table), notes)
    block = only(candidates(sheets, sheet, cells), reading)
    model = import_block(block, reading, assumptions).model
    lsd.save(model, output)
    print(*notes, model.description, telling_coupling(model), sep="\n")
    subsystems = counted(len(model.names), "subsystem")
    couplings = counted(len(model.couplings), "coupling")
    print(f"Wrote {subsystems} and {couplings} to {output}")


def _trusted_figures(trust_output: bool, trust_rows: bool) -> Literal["output", "rows"] | None:
    """Which figures the flags say to believe, where a table's totals and its rows disagree."""
    if trust_output and trust_rows:
        raise lsd.ModelError("Give either --trust-output or --trust-rows, not both.")
    if trust_output:
        return "output"
    return "rows" if trust_rows else None


def convert(
    source: ModelArgument,
    output: _Output,
    couplings: Annotated[
        Path | None, typer.Option(help="A CSV list of couplings, if it is a file of its own.")
    ] = None,
) -> None:
    """Save a model in another format. `convert nexus -o template.xlsx` gives a filled template."""
    model = lsd.load(source, couplings) if couplings else open_model(source)
    lsd.save(model, output)
    print(f"Wrote {output}")


def report(
    source: ModelArgument,
    output: Annotated[Path, typer.Option("--output", "-o", help="The HTML file to write.")] = Path(
        "report.html"
    ),
) -> None:
    """Write a report that opens offline and prints well."""
    from lsd.report import report_bytes  # Plotly is slow to import, and no other command needs it.

    with progress_bar():
        write_file(output, report_bytes(open_model(source)))
    print(f"Wrote {output}")
