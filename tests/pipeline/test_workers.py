import math
import socket
import subprocess
import sys
import time
from itertools import islice

import psutil
import pytest
from distributed import Client

import deduction
from deduction import DeductionError
from deduction.pipeline import cluster

SANDY = "examples/sandy.pl"


def output(path, **options):
    """The text and the problems, and the error that ends them."""
    found = []
    try:
        for outcome in deduction.parse_file(path, **options):
            found.append((outcome.text, outcome.problem))
    except DeductionError as error:
        found.append(str(error))
    return found


@pytest.fixture
def sentences(tmp_path):
    lines = ["Sandy gave the dog a bone", "gave Sandy", "Sandy gave a bone", "Kim gave"] * 28
    (tmp_path / "in.txt").write_text("\n".join(lines), "utf-8")
    return tmp_path / "in.txt"


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    """The address of a scheduler on loopback, and its two worker processes."""
    folder = tmp_path_factory.mktemp("dask")
    common = ["--host", "127.0.0.1", "--no-dashboard", "--scheduler-file", str(folder / "scheduler.json")]
    worker = ["--nthreads", "1", "--no-nanny", "--local-directory", str(folder)]
    ports = ["--port", "0", "--dashboard-address", "127.0.0.1:0"]
    commands = [["scheduler", *ports], *[["worker", *worker, *ports[2:]]] * 2]
    processes = [
        subprocess.Popen([sys.executable, "-m", "dask", *command, *common], stderr=subprocess.DEVNULL)
        for command in commands
    ]
    try:
        deadline = time.monotonic() + 120
        while not (folder / "scheduler.json").exists() and time.monotonic() < deadline:
            time.sleep(0.1)
        with Client(scheduler_file=str(folder / "scheduler.json"), set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def tiny_model():
    return deduction.train("examples/treebank.conllu", schema="split_head", passes=1)


def test_local_processes_give_the_same_output_up_to_the_same_error(sentences):
    with sentences.open("ab") as stream:
        stream.write(b"\nSandy gave " + b"a bone " * 2000 + b"\xff\n")
    expected = output(sentences, grammar=SANDY, top=2)
    assert len(expected) > 100 and "UTF-8" in expected[-1]
    assert output(sentences, grammar=SANDY, top=2, jobs=2) == expected


def test_local_processes_take_a_model_and_survive_the_death_of_one(tiny_model, tmp_path):
    (tmp_path / "in.txt").write_text("".join(f"{n}\n" for n in range(8000)), "utf-8")
    before = set(psutil.Process().children())
    outcomes = deduction.parse_file(tmp_path / "in.txt", model=tiny_model, jobs=2)
    start = list(islice(outcomes, 10))
    workers = [p for p in set(psutil.Process().children()) - before if "popen_loky" in " ".join(p.cmdline())]
    workers[0].kill()
    assert [*start, *outcomes] == list(deduction.parse_file(tmp_path / "in.txt", model=tiny_model))


def test_a_script_needs_no_main_guard(sentences, tmp_path):
    script = tmp_path / "script.py"
    call = f"deduction.parse_file({str(sentences)!r}, grammar={SANDY!r}, jobs=2)"
    script.write_text(f"import deduction\nprint(len(list({call})))")
    result = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert (result.stdout, result.stderr) == ("112\n", "")


def test_a_cluster_gives_the_same_output_when_a_worker_is_killed_and_keeps_no_model(
    scheduler, tiny_model, sentences
):
    address, workers = scheduler
    for options in (
        {"model": tiny_model, "top": 2},
        {"grammar": "examples/paraphrases.pl", "count": True},
        {"grammar": SANDY, "schema": "naive", "top": math.inf},
    ):
        assert output(sentences, scheduler=address, **options) == output(sentences, **options)

    sentences.write_text("Sandy gave the dog a bone\n" * 160, "utf-8")
    outcomes = deduction.parse_file(sentences, grammar=SANDY, scheduler=address)
    start = list(islice(outcomes, 20))
    workers[0].kill()
    expected = list(deduction.parse_file(sentences, grammar=SANDY))
    assert [*start, *outcomes] == expected

    line = ["parse", "-", "--grammar", SANDY, "--scheduler", address, "-o", sentences.with_name("out")]
    with (
        Client(address, set_as_default=False) as client,
        subprocess.Popen([sys.executable, "-m", "deduction", *line], stdin=subprocess.PIPE) as process,
    ):

        def delivered():
            (plugins,) = client.run(lambda dask_worker: list(dask_worker.plugins)).values()
            return any("deduction" in name for name in plugins)

        while not delivered():
            assert process.poll() is None
            time.sleep(0.05)
        process.terminate()
        assert (process.wait(60), delivered()) == (143, False)
    assert list(sentences.parent.iterdir()) == [sentences]

    workers[1].kill()
    workers[1].wait()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cluster, "IDLE_SECONDS", 1)
        assert "no worker for 1 s" in output(sentences, grammar=SANDY, scheduler=address)[-1]


def test_an_address_without_a_scheduler_is_an_error(sentences, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        assert (
            f"No Dask scheduler answers at {address}"
            in output(sentences, grammar=SANDY, scheduler=address)[0]
        )


@pytest.mark.parametrize(
    ("options", "message"),
    [({"jobs": 0}, "1 or more"), ({"jobs": 257}, "At most 256"), ({"jobs": 2, "scheduler": "x"}, "not both")],
)
def test_workers_that_cannot_be_are_refused(sentences, options, message):
    assert message in output(sentences, grammar=SANDY, **options)[0]
