"""benchmarks/verify.py counts the verdicts on a larger set of edits."""

from contextlib import suppress

import numpy as np
import pytest

from deduction import DeductionError, load, loads, verify
from tests.judges.mutations import SCHEMATA, WORDS, changes_value, mutants


def loadable(program):
    for text in mutants(program):
        with suppress(DeductionError):
            yield loads(text)


def runs(program):
    with suppress(DeductionError):
        program.evaluate("count", {"size": 2, "arc": np.ones((3, 3), bool)})["goal"]
        return True
    return False


def verdict(program, mutant):
    try:
        return verify(program, mutant, words=WORDS).verdict
    except DeductionError as error:
        return "no verdict" if "no verdict" in str(error) and runs(mutant) else "ill-formed"


@pytest.mark.parametrize("name", [name for name in SCHEMATA if name != "dependent_head"])
def test_every_edit_that_changes_the_value_is_different_or_ill_formed(name):
    program = load(name)
    verdicts = {str(m): verdict(program, m) for m in loadable(program) if changes_value(program, m)}
    assert [text for text, found in verdicts.items() if found not in ("different", "ill-formed")] == []
    assert list(verdicts.values()).count("different") > 30


def test_an_edit_that_keeps_the_value_is_proved():
    program = load("naive")
    verdicts = {verdict(program, m) for m in loadable(program) if not changes_value(program, m)}
    assert verdicts - {"ill-formed"} == {"proved"}
