"""A closed pipe, a signal and a full disk end a command quietly, and spare the file of -o."""

import os
import shlex
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil
import pytest

from tests.conftest import ROOT

SENTENCE = b"Sandy gave the dog a bone\n"
TREES = (ROOT / "examples" / "treebank.conllu").read_bytes()
PARSE = "parse - --grammar examples/sandy.pl"


@contextmanager
def started(line, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL):
    """In a process group of its own that hears Ctrl-C, as in a terminal."""
    with subprocess.Popen(
        [sys.executable, "-m", "deduction", *shlex.split(line)],
        cwd=ROOT,
        stdin=stdin,
        stdout=stdout,
        stderr=subprocess.PIPE,
        bufsize=0,
        process_group=0,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)


def wait_until(process, condition):
    while not condition():
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.01)


def ending(process):
    """Every worker shares stderr, so its end also shows that none is left."""
    errors = process.communicate(timeout=120)[1].decode()
    assert "Traceback" not in errors and "Warning" not in errors and "Exception" not in errors, errors
    return process.returncode, errors


def interrupted(process, number=signal.SIGINT):
    os.killpg(process.pid, number)
    return ending(process)[0]


@pytest.mark.parametrize(
    ("line", "text"),
    [
        (f"{PARSE} --jobs 2", SENTENCE * 1000),
        ("run - -g n(X)", b"n(X) :- between(1, 5000, X)."),
        ("analyze split_head", b""),
    ],
    ids=["parse", "run", "at the last flush"],
)
def test_a_closed_pipe_ends_quietly(line, text, tmp_path):
    (tmp_path / "input").write_bytes(text)
    reading, writing = os.pipe()
    os.close(reading)
    with (tmp_path / "input").open() as stdin, started(line, stdin, writing) as process:
        os.close(writing)
        assert ending(process) == (141, "")


def in_shell(line):
    line = f"{shlex.quote(sys.executable)} -m deduction {line}"
    return subprocess.run(line, shell=True, input=SENTENCE, capture_output=True, cwd=ROOT, timeout=120)


def test_a_closed_stdout_is_a_message():
    result = in_shell(f"{PARSE} >&-")
    assert (result.returncode, result.stderr) == (2, b"deduction: standard output is closed.\n")


def test_output_to_dev_stdout_is_appended_to_a_log(tmp_path):
    (log := tmp_path / "log").write_text("old\n")
    in_shell(f"{PARSE} --count -o /dev/stdout >> {shlex.quote(str(log))} 2>&-")
    assert log.read_text() == "old\n1\n"


def test_a_full_disk_under_stdout_is_a_message():
    with open("/dev/full", "w") as full, started("analyze split_head", stdout=full) as process:
        assert ending(process) == (2, "deduction: No space left on device.\n")


@pytest.mark.parametrize(
    ("line", "text", "number"),
    [
        (PARSE, SENTENCE, signal.SIGTERM),
        (f"{PARSE} --jobs 2", SENTENCE, signal.SIGTERM),
        ("draw - --format html", TREES, signal.SIGINT),
        ("train -", TREES, signal.SIGINT),
    ],
    ids=["parse", "jobs", "draw", "train"],
)
def test_a_signal_keeps_the_old_output_and_leaves_no_scratch_file(line, text, number, tmp_path):
    (output := tmp_path / "output").write_text("old")
    with started(f"{line} -o {shlex.quote(str(output))}") as process:
        # This is more than a pipe holds, so the command is at work when the write returns.
        process.stdin.write(text * (80_000 // len(text)))
        assert interrupted(process, number) == 128 + number
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_ctrl_c_is_quiet_while_workers_start():
    def importing():
        with suppress(psutil.Error):
            children = psutil.Process(process.pid).children()
            return any("popen_loky" in str(own.cmdline()) and own.cpu_times().user > 0.02 for own in children)

    with started(f"{PARSE} --jobs 2") as process:
        process.stdin.write(SENTENCE * 100)
        wait_until(process, importing)
        assert interrupted(process) == 130


@pytest.mark.parametrize(
    "line",
    [
        "run split_head -f size(999) -f 'arc(X,Y) :- between(0,999,X), between(1,999,Y)' --engine agenda",
        "optimize examples/optimize/split_head_siblings.pl",
        "discover split_head_quartic --size 12",
        "verify split_head naive -s boolean --words 200",
    ],
    ids=lambda line: line.split()[0],
)
def test_ctrl_c_ends_a_long_search(line):
    with started(line) as process:
        wait_until(process, lambda: psutil.Process(process.pid).cpu_times().user > 0.8)
        assert interrupted(process) == 130
