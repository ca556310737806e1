"""The command line: parse, call, print. Each command imports what it needs when it runs."""

import sys
from contextlib import redirect_stdout
from typing import Annotated, Any, TextIO, cast

import typer

from factorsim.cli import advise, estimate, listing, new, report, results, studies, submit
from factorsim.errors import InputError, RunError
from factorsim.text import printable
from factorsim.version import __version__

app = typer.Typer(no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    new.new,
    studies.run,
    report.report,
    results.check,
    results.status,
    results.merge,
    submit.submit,
    studies.draw,
    estimate.estimate,
    advise.advise,
):
    app.command()(command)
app.command("list")(listing.list_all)
app.command()(new.schema)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"factorsim {__version__}")
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Monte Carlo replication suite for high-dimensional factor models.

    Start with: factorsim new mystudy
    """


class _Plain:
    """Standard output on which labels and file names cannot command the terminal."""

    buffer = None  # or click would write past this

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        return self._stream.write(printable(text))

    def writelines(self, lines: list[str]) -> None:
        self.write("".join(lines))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def main() -> None:
    """Exit with 0 when done, 1 when a check or a run failed, and 2 on bad input."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a title such as "r̂" must not stop a run in an ASCII locale
    try:
        with redirect_stdout(cast(TextIO, _Plain(sys.stdout))):
            app(prog_name="factorsim")
    except (InputError, RunError) as error:
        print(printable(f"error: {error}"), file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except MemoryError:
        print("error: out of memory. Use smaller cells or a larger machine.", file=sys.stderr)
        sys.exit(1)
