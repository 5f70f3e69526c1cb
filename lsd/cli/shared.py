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
from lsd.files.disk import read_file
from lsd.files.models import open_files
from lsd.files.models.documents import Opened
from lsd.methods import ENGINES
from lsd.scenarios.grids import MAPPINGS
from lsd.support import progress
from lsd.support.errors import suggest, warn_of
from lsd.support.formatting import precise

MODEL_HELP = f"A model file, or an example: {', '.join(EXAMPLES)}."
ModelArgument = Annotated[str, typer.Argument(metavar="MODEL", help=MODEL_HELP)]
MappingOption = Annotated[str, typer.Option(help=f"{' or '.join(MAPPINGS)}.")]
EngineOption = Annotated[str, typer.Option(help=f"{', '.join(ENGINES)}.")]
CapOption = Annotated[int | None, typer.Option(help="Cap on each subsystem's local scenarios.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON.")]


# Longer text is not taken for a misspelt example. Some systems refuse even to look for such a file.
_LONGEST_MISSPELLING = 99
# Output to a file or a pipe has no width of its own, and its tables should not wrap.
_PIPE_WIDTH = 400


def open_model(given: str) -> lsd.Model:
    """The model in the file of this name, or else the example of this name."""
    return _example_called(given) or lsd.load(given)


def open_with_marks(given: str) -> Opened:
    """The same model, and the figures that its file marks as assumed."""
    if example := _example_called(given):
        return Opened(example)
    notes: list[str] = []
    opened = open_files([read_file(given)], notes)
    warn_of(notes)
    return opened


def _example_called(given: str) -> lsd.Model | None:
    """None if a file is meant. Raises ModelError for a word that names neither."""
    path = Path(given)
    if is_example(given) and not path.is_file():
        return lsd.example(given)
    is_bare_word = path.name == given and not path.suffix and len(given) <= _LONGEST_MISSPELLING
    if is_bare_word and not path.exists():
        raise lsd.ModelError(f"There is no file or example called '{given}'. {suggest(given, EXAMPLES)}")
    return None


def print_table(table: Table) -> None:
    """Print a table, with four decimals to its numbers."""
    # Every cell is wrapped in Text, so that a name such as [red] is not read as markup.
    shown = RichTable(box=box.SIMPLE_HEAD, pad_edge=False)
    for title, is_number in zip(table.header, table.numeric(), strict=True):
        shown.add_column(Text(title), justify="right" if is_number else "left", overflow="fold")
    for row in replace(table, written=precise).texts():
        shown.add_row(*map(Text, row))
    console = Console()
    if not console.is_terminal:
        console.width = _PIPE_WIDTH
    console.print(shown)


def print_json(value: object) -> None:
    """Print strict JSON, in which NaN and infinity become null."""
    print(json.dumps(_only_finite(value), indent=1))


def _only_finite(value: object) -> object:
    """The value with None for every number in it that is not finite."""
    if isinstance(value, dict):
        return {key: _only_finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_only_finite(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


@contextmanager
def progress_bar() -> Iterator[None]:
    """Show the progress of the work inside as a bar on stderr, if that is a terminal."""
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Working", total=1)
        with progress.listen(lambda fraction, text: bar.update(task, completed=fraction, description=text)):
            yield
