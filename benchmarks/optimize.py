"""The degree that the optimiser reaches, and its CPU time, on the schemata and on examples/optimize/."""

import time

import deduction
from deduction.analysis.report import columns
from deduction.resources import shipped


def row(source):
    program = deduction.load(source)
    started = time.process_time()
    result = deduction.optimize(program)
    seconds = time.process_time() - started
    before, after = result.before, result.cost
    return (
        program.name,
        f"{before.time_degree} → {after.time_degree}",
        f"{before.space_degree} → {after.space_degree}",
        str(len(result.derivation.steps)),
        str(result.tried),
        result.reason,
        f"{seconds:.2f}",
    )


if __name__ == "__main__":
    sources = [
        "split_head_quartic",
        "naive",
        "split_head",
        *sorted(shipped("examples").glob("optimize/*.pl")),
    ]
    print(columns([("program", "time", "space", "steps", "tried", "stopped", "seconds"), *map(row, sources)]))
