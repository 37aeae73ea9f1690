import gc
import io
import logging
import os
import subprocess
import sys
from pathlib import Path

import pytest
import typer.main
from hypothesis import settings

from deduction.cli import application
from deduction.cli import run as run_commands

ROOT = Path(__file__).resolve().parent.parent

# Whatever a test does wrong, it does not fill the machine.
os.environ["DEDUCTION_MEMORY_LIMIT"] = "2G"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public treebanks and grammars, which is not part of the repository."""
    folder = Path(os.environ.get("DEDUCTION_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip(f"no public data in {folder}; set DEDUCTION_DATA")
    return folder


@pytest.fixture(scope="session")
def cli():
    """Run the command line. With `env`, even an empty one, it gets a process of its own, as a user's does."""
    command = typer.main.get_command(application())

    def run(*arguments, stdin="", cwd=ROOT, env=None):
        line = ["deduction", *map(str, arguments)]
        if env is None:
            return _in_this_process(command, line, stdin, cwd)
        result = subprocess.run(
            [sys.executable, "-m", *line],
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            cwd=cwd,
            env={**os.environ, **env},
            timeout=300,
        )
        assert "Traceback" not in result.stderr, result.stderr
        return result

    return run


def _in_this_process(command, line, stdin, cwd):
    streams = {name: io.StringIO() for name in ("stdout", "stderr")}
    digits, thresholds = sys.get_int_max_str_digits(), gc.get_threshold()
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {
            "argv": line,
            "stdin": io.TextIOWrapper(io.BytesIO(stdin.encode())),
            **streams,
        }.items():
            patch.setattr(sys, name, value)
        patch.setattr(logging.getLogger("deduction"), "handlers", [logging.StreamHandler(streams["stderr"])])
        patch.chdir(cwd)
        with pytest.raises(SystemExit) as ending:
            run_commands(command)
    sys.set_int_max_str_digits(digits)
    gc.set_threshold(*thresholds)
    return subprocess.CompletedProcess(line, ending.value.code, *(own.getvalue() for own in streams.values()))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_skips_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_skips_in_ci((yield))


def _fail_skips_in_ci(report):
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"In CI a skipped test is a failure: {report.longrepr}"
    return report
