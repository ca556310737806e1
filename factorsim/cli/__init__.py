"""The command line: parse, call, print. Each command imports what it needs when it runs."""

import inspect
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import Annotated, TextIO, cast

import typer

from factorsim import activity
from factorsim.cli import advise, estimate, new, report, results, studies, submit
from factorsim.cli.help import Command
from factorsim.cli.streams import Stream
from factorsim.cli.supervisor import supervise
from factorsim.errors import InputError, RunError
from factorsim.text import say
from factorsim.version import __version__

RUN_USERS_CODE = {"run", "submit", "draw", "estimate", "advise"}

app = typer.Typer(no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


def _listed(incomplete: str) -> list[str]:
    from factorsim.cli.listing import known

    return [name for name in known() if name.startswith(incomplete)]


_WHAT = "studies, dgps, estimators or metrics; or one study, method or family, for its details."


def list_(
    what: Annotated[str | None, typer.Argument(help=_WHAT, autocompletion=_listed)] = None,
    everything: Annotated[bool, typer.Option("--all", help="Instead of the index, list everything.")] = False,
) -> None:
    """Show the shipped studies, DGPs, estimators and metrics."""
    from factorsim.cli.listing import index, lines

    print(*(index() if what is None and not everything else lines(what)), sep="\n")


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
    list_,
    new.schema,
):
    # Typer wraps a summary that it is given, but cuts short one that it takes from the docstring.
    app.command(command.__name__.rstrip("_"), cls=Command, short_help=inspect.getdoc(command))(command)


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


def _status() -> int | str | None:
    try:
        app(prog_name="factorsim")
    except SystemExit as end:
        return end.code
    except (InputError, RunError) as error:
        say(f"error: {error}")
        return 2 if isinstance(error, InputError) else 1
    except MemoryError:
        say("error: out of memory. Use smaller cells or a larger machine.")
        return 1
    finally:
        activity.announce("")
    return 0


def main() -> None:
    """Exit with 0 when done, 1 when a check or a run failed, and 2 on bad input."""
    if RUN_USERS_CODE.intersection(sys.argv[1:2]):
        supervise()
    out, err = Stream(sys.stdout), Stream(sys.stderr, shown=str)  # the progress bar needs its control characters
    with redirect_stdout(cast(TextIO, out)), redirect_stderr(cast(TextIO, err)):
        status = _status()
        out.flush()
        if out.error and not isinstance(out.error, BrokenPipeError):
            say(f"error: cannot write the standard output ({out.error.strerror}). Only that output is lost.")
        err.flush()
    sys.exit(status or int(out.error is not None))
