"""What `deduction verify` takes, and what it says of every single edit of the schemata.

Times are CPU seconds from the start of the process, those of SWI-Prolog included.
"""

import json
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

from deduction import DeductionError, load, loads, verify

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
from tests.judges.mutations import SCHEMATA, WORDS, changes_value, mutants

PAIRS = [
    ("split_head_quartic", "split_head"),
    ("split_head_quartic", "adjacent_head"),
    ("split_head_quartic", "dependent_head"),
    ("naive", "split_head"),
    ("naive", "split_head", "--semiring", "boolean"),
    ("grandchild", "split_head"),
]


def spent() -> float:
    times = os.times()
    return times.children_user + times.children_system


def timings() -> None:
    print("| `deduction verify` | Verdict | Checkers | Seconds |\n|---|---|---|---|")
    for arguments in PAIRS:
        before = spent()
        command = [sys.executable, "-m", "deduction", "verify", *arguments, "--json"]
        record = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)
        checkers = ", ".join(record["checkers"])
        print(f"| `{' '.join(arguments)}` | {record['verdict']} | {checkers} | {spent() - before:.1f} |")


def mutations() -> None:
    columns = ("ill-formed", "different", "proved", "tested", "against brute force")
    print(f"\n| Schema | Edits | {' | '.join(columns)} |\n{'|---' * (len(columns) + 2)}|")
    for name in SCHEMATA:
        program, outcomes = load(name), Counter()
        edits = mutants(program, overwrite=True)
        for text in edits:
            try:
                mutant = loads(text)
                verdict = verify(program, mutant, words=WORDS)
            except DeductionError:
                outcomes["ill-formed"] += 1
            else:
                outcomes[verdict.verdict] += 1
                outcomes["against brute force"] += bool(verdict) == changes_value(program, mutant)
        print(f"| `{name}` | {len(edits)} | {' | '.join(str(outcomes[c]) for c in columns)} |", flush=True)


if __name__ == "__main__":
    timings()
    mutations()
