"""The command line, `lsd-planner`. Bad input gives a message on stderr and exit status 2."""

import io
import sys
import warnings

import typer

from lsd.cli import files, history, solving, study
from lsd.support.errors import ModelError

commands = typer.Typer(
    help="How much should coupled systems build now, and how much should wait until demand is known?",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
commands.command()(files.app)
commands.command()(solving.solve)
commands.command()(solving.compare)
commands.command()(solving.couplings)
commands.command()(solving.partitions)
commands.command("import")(files.import_table)
commands.command()(history.history)
commands.command()(files.convert)
commands.command()(files.report)
commands.command()(study.study)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives files and pipes a code page, which cannot hold every name.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    warnings.formatwarning = lambda message, *_, **__: f"Note: {message}\n"
    try:
        commands(prog_name="lsd-planner")
    except ModelError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
