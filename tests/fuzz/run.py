"""Fuzz one reader with atheris: `python -m tests.fuzz.run READER FOLDER [CPU_SECONDS]`.

The first input for each fault, an error that is not ours or a hang, is saved in FOLDER. Once the fault
is fixed, move it to tests/fuzz/found/, where a test replays it.
"""

import json
import os
import random
import re
import resource
import signal
import sys
import time
import traceback
from pathlib import Path

import atheris

PATIENCE = 10
"""CPU seconds for one input."""

TOKEN = re.compile(r"\w+|[-+*/\\<>=:@^~]+|\s+|.")
ODD = [
    "_",
    "X",
    "[]",
    "{}",
    "''",
    '""',
    "0",
    "-1",
    "1e308",
    "1.0Inf",
    "9" * 30,
    "f(X)",
    "[a|T]",
    "²",
    "٣",
    "\t",
]
VALUES = [None, True, 0, -1, 1, 7, 2**31, 2**70, 0.5, float("nan"), "", "x", "\t\n", [], [[]], [0], ["x"], {}]


class Hang(BaseException):
    pass


def hang(*_):
    raise Hang


def mutate_text(data, size, seed):
    """Most changes of single bytes end in a syntax error, so whole tokens and lines change too."""
    chance = random.Random(seed)
    if chance.random() < 0.2 or not data:
        return atheris.Mutate(data, size)
    text = data.decode(errors="ignore") + "\n"
    parts = text.splitlines(keepends=True) if chance.random() < 0.2 else TOKEN.findall(text)
    at = chance.choice([at for at, part in enumerate(parts) if not part.isspace()] or [0])
    alike = [part for part in parts if part[0].isalnum() == parts[at][0].isalnum()]
    new = chance.choice([[], [chance.choice(ODD)], *[[chance.choice(alike)]] * 3, parts[at : at + 4] * 2])
    parts[at : at + chance.choice([1, 1, 1, 1, 2, 4])] = new
    return "".join(parts).encode()[:size]


def mutate_model(data, size, seed):
    chance = random.Random(seed)
    name, changes = json.loads(data or json.dumps([readers.MODELS[0].name, []]))
    keys, part = [], readers.stored(name)[1]
    while isinstance(part, dict | list) and part and (not keys or chance.random() < 0.8):
        keys.append(chance.choice(list(part)) if isinstance(part, dict) else chance.randrange(len(part)))
        part = part[keys[-1]]
    named = chance.random() < (0.9 if hasattr(part, "dtype") else 0.3)
    change = chance.choice(list(readers.CHANGES)) if named else [chance.choice(VALUES)]
    return json.dumps([name, [*changes[-1:][: chance.randrange(2)], [keys, change]]]).encode()


def attempt(data):
    global runs
    if time.process_time() > end:
        print(f"{runs:,} inputs, {len(faults)} faults", flush=True)
        os._exit(bool(faults))
    runs += 1
    current.write_bytes(data)
    signal.setitimer(signal.ITIMER_PROF, PATIENCE)
    try:
        if data:
            readers.READERS[reader](current)
    except readers.DeductionError:
        pass
    except (Exception, Hang) as error:
        frames = traceback.extract_tb(error.__traceback__)
        last = ([frame for frame in frames if f"{os.sep}deduction{os.sep}" in frame.filename] or frames)[-1]
        fault = f"{reader}-{Path(last.filename).stem}-{last.lineno}-{type(error).__name__}"
        if fault not in faults:
            faults.add(fault)
            (folder / fault).write_bytes(data)
            print(fault, *traceback.format_exception(error, limit=-3), sep="\n", flush=True)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


if __name__ == "__main__":
    reader, folder = sys.argv[1], Path(sys.argv[2])
    corpus, current, faults, runs, end = folder / reader, folder / f"{reader}.current", set(), 0, float("inf")
    corpus.mkdir(parents=True, exist_ok=True)
    resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
    signal.signal(signal.SIGPROF, hang)
    # The package imports lazily, so the seeds run while imports are instrumented.
    with atheris.instrument_imports(include=["deduction"], exclude=["deduction.native"]):
        from tests.fuzz import readers

        PATIENCE, patience = 0, PATIENCE
        for number, text in enumerate(readers.seeds(reader)):
            (corpus / f"seed-{number}").write_text(text)
            attempt(text.encode())
    PATIENCE, end = patience, time.process_time() + float(sys.argv[3] if sys.argv[3:] else 120)
    mutator = mutate_model if reader == "model" else mutate_text
    options = ["-max_len=8000", "-len_control=0", "-verbosity=0", f"-artifact_prefix={folder}/"]
    atheris.Setup([sys.argv[0], str(corpus), *options], attempt, custom_mutator=mutator)
    atheris.Fuzz()
