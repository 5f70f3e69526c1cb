"""The arguments that commands share, and how they print."""

import json
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer
from rich import box
from rich.console import Console
from rich.progress import Progress
from rich.table import Table as RichTable
from rich.text import Text

import lsd
from lsd.charts.tables import Table
from lsd.examples import EXAMPLES, is_example
from lsd.methods import ENGINES
from lsd.scenarios.grids import MAPPINGS
from lsd.support import progress
from lsd.support.errors import suggest
from lsd.support.formatting import precise

MODEL_HELP = f"A model file, or an example: {', '.join(EXAMPLES)}."
ModelArgument = Annotated[str, typer.Argument(metavar="MODEL", help=MODEL_HELP)]
MappingOption = Annotated[str, typer.Option(help=f"{' or '.join(MAPPINGS)}.")]
EngineOption = Annotated[str, typer.Option(help=f"{', '.join(ENGINES)}.")]
CapOption = Annotated[int | None, typer.Option(help="Cap on each subsystem's local scenarios.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def open_model(given: str) -> lsd.Model:
    path = Path(given)
    if is_example(given) and not path.is_file():
        return lsd.example(given)
    if path.name == given and not path.suffix and len(given) < 100 and not path.exists():
        raise lsd.ModelError(f"There is no file or example called '{given}'. {suggest(given, EXAMPLES)}")
    return lsd.load(given)


def print_table(table: Table) -> None:
    """Numbers keep four decimals. Cells are Text, so that a name such as [red] is not markup."""
    shown = RichTable(box=box.SIMPLE_HEAD, pad_edge=False)
    for title, is_number in zip(table.header, table.numeric(), strict=True):
        shown.add_column(Text(title), justify="right" if is_number else "left", overflow="fold")
    for row in replace(table, written=precise).texts():
        shown.add_row(*map(Text, row))
    console = Console()
    if not console.is_terminal:
        console.width = 400
    console.print(shown)


def print_json(value: object) -> None:
    """Strict JSON, which has no NaN."""

    def finite(item: object) -> object:
        if isinstance(item, dict):
            return {key: finite(inner) for key, inner in item.items()}
        if isinstance(item, list | tuple):
            return list(map(finite, item))
        return None if isinstance(item, float) and not math.isfinite(item) else item

    print(json.dumps(finite(value), indent=1))


@contextmanager
def progress_bar() -> Iterator[None]:
    """A bar on stderr, if that is a terminal."""
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Working", total=1)
        with progress.listen(lambda fraction, text: bar.update(task, completed=fraction, description=text)):
            yield
