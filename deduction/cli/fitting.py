"""`deduction run --em`."""

import json
import re
from pathlib import Path

from deduction.agenda import Limits
from deduction.base.errors import DeductionError
from deduction.base.files import display_name, read_text
from deduction.cli.console import note
from deduction.logic.reader import read_terms
from deduction.logic.writer import write_term
from deduction.program import Program
from deduction.program.fitting import fit_weights


def fit(
    program: Program,
    path: Path,
    iterations: int,
    given: list[str],
    limits: dict[str, int],
    encoding: str | None,
    *,
    as_json: bool,
) -> None:
    """Print the program with the weights that EM finds for the goals in a file."""
    reads = read_terms(read_text(path, encoding), display_name(path), program.operators)
    examples = [write_term(read.term) for read in reads]
    result = fit_weights(
        program, examples, iterations=iterations, given=dict(map(_given, given)), limits=Limits(**limits)
    )
    for iteration, likelihood in enumerate(result.log_likelihoods):
        note(f"iteration {iteration}: log-likelihood {likelihood:.6f}")
    if as_json:
        record = {"program": str(result.program), "log_likelihoods": result.log_likelihoods}
        print(json.dumps(record, ensure_ascii=False))
    else:
        print(result.program, end="")


def _given(text: str) -> tuple[str, list[int]]:
    if not (found := re.fullmatch(r"(.+)=((?:[0-9]{1,4},?)*)", text)):
        raise DeductionError(f"--given takes a predicate and its arguments, such as emit=1, not {text!r}.")
    return found[1], [int(number) for number in found[2].split(",") if number]
