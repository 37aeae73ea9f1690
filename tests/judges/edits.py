"""The search for a proof and a brute-force comparison, each without the other."""

import random
from contextlib import suppress
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

from deduction import DeductionError, Derivation, loads
from deduction.logic.clause_sets import SIZE
from deduction.logic.terms import most_general
from deduction.logic.writer import write_term
from deduction.verification.inputs import Sorts
from deduction.verification.pair import Pair
from deduction.verification.proving import Prover, integer_arguments
from tests.judges.mutations import mutants

_LABELS = {"rule": (0, 1, 2), "lex": (0, 1), "word": (0,), "token": (1,)}
_FORWARD = ("edge", "word", "road", "rail")


def proved_without_testing(first, second):
    """The checkers that accept a proof that the search finds, with no counterexample sought beforehand."""
    pair = Pair(first, second, [goal for goal in Derivation(first).goals if goal in second.definitions])
    prover, sorts = Prover(pair), Sorts(pair)
    with TemporaryDirectory() as folder:
        prover.search(sorts, list(integer_arguments(pair, sorts)), Path(folder) / "c.pl")
    assert not prover.notes, prover.notes
    return prover.checkers


def told_apart(first, second):
    """Whether the agenda counts different numbers of proofs, on random facts over four values.

    Edges and words go from left to right, so that counts stay finite. Raises if either cannot be run.
    An optional factor that only the first has gets no facts, so that it weighs one, as in `verify`.
    """
    rng, goal = random.Random(0), Derivation(first).goals[0]
    query = write_term(most_general(goal))
    for size in (1, 2, 3, 3):
        rows = {"size/1": [(size,)]} if SIZE in first.inputs else {}
        for predicate in sorted(set(first.inputs) - {SIZE} - (first.optional - set(second.inputs))):
            columns = [
                ["s", "x"] if at in _LABELS.get(predicate.name, ()) else range(4)
                for at in range(predicate.arity)
            ]
            every = [row for row in product(*columns) if predicate.name not in _FORWARD or row[-2] < row[-1]]
            rows[str(predicate)] = [row for row in every if rng.random() < 0.8]
        a, b = (
            each.evaluate(
                "count",
                inputs={p: r for p, r in rows.items() if p in map(str, each.inputs)},
                goal=query,
                max_inferences=20_000,
            ).answers(query)
            for each in (first, second)
        )
        if a != b:
            return True
    return False


def edits_of(program, rng, number):
    """Some single edits of a program that load."""
    texts, found = list(mutants(program, overwrite=True)), []
    rng.shuffle(texts)
    while texts and len(found) < number:
        with suppress(DeductionError):
            found.append(loads(texts.pop()))
    return found
