"""The command line: argument handling only.

Results go to stdout and messages to stderr. The exit code is 0 for success, 1 for a negative answer
and 2 for bad usage or input.
"""

import errno
import io
import os
import pkgutil
import signal
import sys
from collections.abc import Callable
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
    _prepare_streams()
    for name in ("SIGTERM", "SIGHUP"):
        # Windows has no SIGHUP, and `nohup` has it ignored.
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), _terminate)
    run(application())


def run(app: Callable[..., object]) -> None:
    """Run the commands on `sys.argv`, and turn each way in which they can end into an exit status."""
    sys.set_int_max_str_digits(0)  # exact counts can have thousands of digits
    try:
        try:
            app(prog_name="deduction")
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
        cause = "standard output is closed" if error.errno == errno.EBADF else error.strerror or error
        print(f"{error.filename or 'deduction'}: {cause}.", file=sys.stderr)
        sys.exit(2)


def _prepare_streams() -> None:
    """Write UTF-8. A stream that is closed, as by `>&-`, gets a stand-in, lest a file take its descriptor."""
    # Reading or writing results must fail, so those two are opened the wrong way round. Messages are dropped.
    stand_ins = {"stdin": (os.O_WRONLY, "r"), "stdout": (os.O_RDONLY, "w"), "stderr": (os.O_WRONLY, "w")}
    for name, (access, mode) in stand_ins.items():
        if getattr(sys, name) is None:
            descriptor = os.open(os.devnull, access)
            os.set_inheritable(descriptor, True)
            setattr(sys, name, os.fdopen(descriptor, mode))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")


def _terminate(number: int, frame: object) -> None:
    """Unwind, as Ctrl-C does, so that scratch files and workers are cleaned up."""
    # `timeout` sends its signal twice, and the second must not cut the cleaning short.
    signal.signal(number, lambda number, frame: None)
    sys.exit(128 + number)


def _discard_output() -> None:
    """Python flushes stdout again as it exits, and would report the same fault then."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
