"""The command line: argument handling only.

Results go to stdout and messages to stderr. The exit code is 0 for success, 1 for a negative answer
and 2 for bad usage or input.
"""

import io
import os
import pkgutil
import signal
import sys
from importlib import import_module
from typing import Annotated

import typer

from deduction.base.errors import DeductionError
from deduction.base.version import __version__
from deduction.cli import commands


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"deduction {__version__}")
        raise typer.Exit


def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Derive, verify and run parsing algorithms written as Horn clauses."""


def application() -> typer.Typer:
    """The `deduction` command with all its subcommands."""
    app = typer.Typer(
        callback=_overview,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for module in pkgutil.iter_modules(commands.__path__):
        app.command(module.name)(import_module(f"{commands.__name__}.{module.name}").command)
    return app


def main() -> None:
    """Run the command line and exit."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    sys.set_int_max_str_digits(0)  # exact counts can have thousands of digits
    try:
        try:
            application()(prog_name="deduction")
        except SystemExit as ending:
            # Typer ends with 1 on a closed pipe, which here would mean a negative answer.
            if isinstance(ending.__context__, BrokenPipeError):
                raise ending.__context__ from None
            raise
        finally:
            sys.stdout.flush()
    except DeductionError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print("Out of memory. Try a smaller input.", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    except BrokenPipeError:
        _discard_output()
        sys.exit(141)
    except OSError as error:
        # Named files report their own faults. This is a full disk under stdout, or the like.
        _discard_output()
        print(f"{error.filename or 'deduction'}: {error.strerror or error}.", file=sys.stderr)
        sys.exit(2)


def _discard_output() -> None:
    """Python flushes stdout again as it exits, and would report the same fault then."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
