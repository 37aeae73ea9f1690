"""What `deduction verify` says of pairs written by hand, and what it takes.

Times are CPU seconds of the whole command, those of SWI-Prolog included.

    python benchmarks/verify.py            the pairs, in the order given
    python benchmarks/verify.py --both     the slower of both orders
    python benchmarks/verify.py --edits    single edits of both sides of each pair (minutes)
    python benchmarks/verify.py --schemata every single edit of the shipped schemata (minutes)
"""

import json
import os
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from deduction import DeductionError, load, loads, verify

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
from tests.judges.edits import edits_of, proved_without_testing, told_apart
from tests.judges.mutations import SCHEMATA, WORDS, changes_value, mutants
from tests.judges.pairs import PAIRS

SHIPPED = [
    ("split_head_quartic", "split_head"),
    ("split_head_quartic", "adjacent_head"),
    ("naive", "split_head"),
    ("naive", "split_head", "--semiring", "boolean"),
]
EDITS = 4
"""Of each side of each pair."""


def spent() -> float:
    times = os.times()
    return times.children_user + times.children_system


def timed(*arguments: str) -> tuple[float, str]:
    before = spent()
    command = [sys.executable, "-m", "deduction", "verify", *arguments, "--json"]
    record = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)
    return spent() - before, record["verdict"]


def timings(both: bool) -> None:
    print("| Pair | Verdict | Seconds |\n|---|---|---|")
    with TemporaryDirectory() as folder:
        files = [f"{folder}/a.pl", f"{folder}/b.pl"]
        for name, texts in PAIRS.items():
            for file, text in zip(files, texts, strict=True):
                Path(file).write_text(text, "utf-8")
            runs = [timed(*order) for order in (files, files[::-1])[: 1 + both]]
            verdicts = ", ".join(dict.fromkeys(verdict for _, verdict in runs))
            print(f"| {name} | {verdicts} | {max(runs)[0]:.1f} |", flush=True)
    for arguments in SHIPPED:
        seconds, verdict = timed(*arguments)
        print(f"| `{' '.join(arguments)}` | {verdict} | {seconds:.1f} |", flush=True)


def edits() -> None:
    """The search runs with no testing before it, so only the kernel stands between it and a false proof."""
    rng, outcomes = random.Random(0), Counter()
    for texts in PAIRS.values():
        programs = [*map(loads, texts)]
        for kept, edited in (programs, programs[::-1]):
            for mutant in edits_of(edited, rng, EDITS):
                try:
                    differs = told_apart(kept, mutant)
                except DeductionError:
                    continue
                outcomes["told apart by brute force" if differs else "not told apart"] += 1
                if differs and proved_without_testing(kept, mutant):
                    outcomes["falsely proved"] += 1
                    print(kept, mutant, sep="\n")
    print(f"{dict(outcomes)}; false proofs: {outcomes['falsely proved']}")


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
    if "--edits" in sys.argv:
        edits()
    elif "--schemata" in sys.argv:
        mutations()
    else:
        timings("--both" in sys.argv)
