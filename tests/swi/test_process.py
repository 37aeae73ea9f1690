"""The faults that users of pyswip report, each of which the worker process is there to prevent."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from deduction import DeductionError, loads
from deduction.base.errors import LimitError
from deduction.swi.process import WORKER

WAITS = loads(":- dynamic wait/0. goal :- wait.")


def count(number):
    return loads(f"p(X) :- between(1, {number}, X). goal :- p(_).").evaluate("count", engine="swi")["goal"]


@pytest.fixture
def endless(tmp_path):
    """Side conditions that loop, and a function that returns the worker's process id once they do."""
    path, marker = tmp_path / "endless.pl", tmp_path / "started"
    path.write_text(
        f"wait :- current_prolog_flag(pid, P), open('{marker}', write, S),\n"
        "    format(S, '~d~n', [P]), close(S), loop.\n"
        "loop :- loop.\n"
    )

    def started():
        for _ in range(6000):
            if marker.exists() and marker.read_text().endswith("\n"):
                return int(marker.read_text())
            time.sleep(0.01)
        raise AssertionError("the side condition never ran")

    return path, started


def has_ended(pid):
    for _ in range(600):
        state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout
        if state.strip()[:1] in ("", "Z"):
            return True
        time.sleep(0.05)
    return False


def test_without_swi_prolog_only_what_needs_it_fails_and_says_how_to_install_it(cli):
    absent = {"PATH": "", "LIBSWIPL_PATH": ""}
    result = cli("run", "examples/roads.pl", "--engine", "swi", env=absent)
    assert result.returncode == 2
    assert "apt-get install swi-prolog-nox" in result.stderr and "brew install" in result.stderr
    verdict = json.loads(cli("verify", "split_head_quartic", "split_head", "--json", env=absent).stdout)
    assert (verdict["verdict"], verdict["checkers"]) == ("proved", ["python"])
    assert "second checker did not run" in verdict["notes"][0]


def test_programs_that_define_one_predicate_do_not_meet_even_from_several_threads():
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(count, range(1, 41))) == list(range(1, 41))


def test_a_script_without_a_main_guard_runs_once_and_never_imports_pyswip(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys, deduction\nprint('start')\n"
        "chart = deduction.loads('goal. goal.').evaluate('count', engine='swi')\n"
        "print(chart['goal'], 'pyswip' in sys.modules)\n"
    )
    result = subprocess.run(
        [sys.executable, "-W", "error", script], capture_output=True, text=True, timeout=120
    )
    assert (result.stdout, result.stderr) == ("start\n2 False\n", "")


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_gets_a_worker_of_its_own():
    assert count(1) == 1
    before = WORKER.pid
    child = multiprocessing.get_context("fork").Process(
        target=lambda: sys.exit(count(3) + (WORKER.pid == before))
    )
    child.start()
    child.join()
    assert child.exitcode == 3
    assert (count(2), WORKER.pid) == (2, before)


def test_a_loop_in_a_side_condition_ends_at_the_time_limit(endless):
    with pytest.raises(LimitError, match=r"did not finish in 0\.3 s"):
        WAITS.evaluate(side_conditions=endless[0], time_limit=0.3)
    assert count(3) == 3


def test_ctrl_c_returns_control_and_ends_the_loop(endless):
    path, started = endless
    main = threading.main_thread().ident
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=lambda: (started(), signal.pthread_kill(main, signal.SIGINT))).start()
    with pytest.raises(KeyboardInterrupt):
        WAITS.evaluate(side_conditions=path)
    signal.signal(signal.SIGINT, previous)
    assert has_ended(started())
    assert count(3) == 3


def test_a_worker_that_is_killed_busy_or_idle_is_replaced(endless):
    path, started = endless
    threading.Thread(target=lambda: os.kill(started(), signal.SIGKILL)).start()
    with pytest.raises(DeductionError, match="stopped before it had an answer"):
        WAITS.evaluate(side_conditions=path)
    assert count(3) == 3
    os.kill(WORKER.pid, signal.SIGKILL)
    assert has_ended(WORKER.pid)
    assert count(4) == 4


def test_a_looping_worker_does_not_outlive_a_caller_that_is_killed(endless, tmp_path):
    path, started = endless
    command = [sys.executable, "-m", "deduction", "run", "-", "--side-conditions", path]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, env={**os.environ, "TMPDIR": str(tmp_path)}
    ) as caller:
        caller.stdin.write(b"goal :- wait.")
        caller.stdin.close()
        worker = started()
        caller.kill()
    assert has_ended(worker)


def test_text_stays_text_in_the_c_locale_and_in_a_folder_with_an_apostrophe(cli, tmp_path):
    folder = tmp_path / "Kim's café"
    folder.mkdir()
    (folder / "words.pl").write_text(
        "w('é'). w('日本語'). w('\\'). halt. (\\''). p(W, N) :- w(W), letters(W, N).", "utf-8"
    )
    (folder / "é.pl").write_text("letters(W, N) :- W \\== 'ü', atom_length(W, N).", "utf-8")
    options = ["--goal", "p(W, N)", "--engine", "swi", "--side-conditions", folder / "é.pl", "--json"]
    result = cli(
        "run", folder / "words.pl", *options, env={"LANG": "C", "LC_ALL": "C", "TMPDIR": str(folder)}
    )
    goals = [answer["goal"] for answer in json.loads(result.stdout)["answers"]]
    assert goals == ["p('\\'). halt. (\\'',12)", "p('é',1)", "p('日本語',3)"]


def test_terms_come_back_exactly():
    program = loads(
        """t(f(g(1), 'g(1)')). t(["g(1)", 1, 1.0, '1', -1, -(1), 'X', 1.0Inf, 'a\\nb\\\\"']). p(X) :- t(X)."""
    )
    theirs, ours = (program.evaluate(goal="p(X)", engine=engine).answers() for engine in ("swi", "agenda"))
    assert theirs == ours
    assert "p(f(g(1), 'g(1)'))" in theirs


def test_fifty_thousand_answers_take_bounded_memory():
    chart = loads("p(X, Y) :- between(1, 500, X), between(1, 100, Y).").evaluate(goal="p(X, Y)", engine="swi")
    assert len(chart.answers()) == 50_000
    kilobytes = subprocess.check_output(["ps", "-o", "rss=", "-p", str(WORKER.pid)])
    assert int(kilobytes) < 200_000
