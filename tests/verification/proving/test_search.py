"""The search for a proof. benchmarks/verify.py times every pair in both orders, and tries more edits."""

import random
import re
import shutil
from collections import Counter
from contextlib import suppress

import pytest

from deduction import DeductionError, Derivation, loads, verify
from deduction.transform.kernel import StepError
from tests.judges.edits import edits_of, proved_without_testing, told_apart
from tests.judges.grounding import provenance
from tests.judges.mutations import mutants
from tests.judges.pairs import EISNER, GRAPH, LEFT, PAIRS, RIGHT, SPLIT_HEAD
from tests.judges.random_programs import DOMAIN, random_facts, random_program
from tests.transform.kernel.test_kernel import random_rule

CHECKERS = ("python", "swi") if shutil.which("swipl") else ("python",)


@pytest.mark.parametrize("name", PAIRS)
def test_a_rewrite_by_hand_is_proved_and_both_checkers_accept_it(name):
    order = 1 if list(PAIRS).index(name) % 2 else -1
    assert proved_without_testing(*map(loads, PAIRS[name][::order])) == CHECKERS


def test_the_certificate_replays_from_one_program_to_the_other_and_serves_again(tmp_path):
    first, second = loads(RIGHT), loads(LEFT)
    verdict = verify(first, second, explain=True)
    (path := tmp_path / "c.pl").write_text(verdict.certificate, "utf-8")
    replayed = Derivation.replay(path)
    assert (str(replayed.source), str(replayed.program)) == (str(first), str(second))
    assert "slash clause 2" in verdict.explanation and verdict.assumptions == ()
    assert str(path) in str(verify(second, first, certificates=path))


def test_the_explanation_says_what_each_predicate_stands_for():
    text = verify(loads(EISNER), loads(SPLIT_HEAD), explain=True).explanation
    assert re.search(r"the new l\(\w+, \w+\) stands for complete\(\w+, \w+, left\), \w+ is \w+ \+ 1", text)


def test_a_proof_says_what_it_assumes():
    verdict = verify(*map(loads, PAIRS["arguments: a start and a width"]))
    assert verdict.assumptions == (
        "size/1 has one fact, a natural number",
        "argument 1 of token/2 is an integer",
    )
    assert "for all inputs in which size/1 has one fact" in str(verdict)


def test_a_failed_search_names_what_it_matched_and_the_first_clause_that_it_could_not():
    counted = GRAPH + "goal(X, Y) :- p(X, Y, N), N * N >= N.\np(X, Y, 1) :- edge(X, Y).\n"
    verdict = verify(
        loads(counted + "p(X, Y, 2) :- p(X, Y, 1), edge(Y, Y).\n"),
        loads(counted.replace("p(", "q(") + "q(X, Y, 2) :- q(X, Y, 1), edge(Y, Y), X @>= X.\n"),
        words=2,
    )
    assert verdict.verdict == "tested"
    assert re.search(
        r"no proof was found\. It matched .*; [pq]\(.*\) with [pq]\(.*could not match", str(verdict)
    )


NUMBERS = ":- dynamic n/1, m/1. "
FALSE = {
    "a loop satisfies any equation": (
        GRAPH + "goal :- p(_). p(X) :- edge(X, X).",
        GRAPH + "goal :- p(_). p(X) :- p(X).",
    ),
    "a loop adds proofs": (LEFT, LEFT + " path(X, Y) :- path(X, Y)."),
    "fractions lie between": (
        NUMBERS + "goal :- n(X), m(Y), X < Y.",
        NUMBERS + "goal :- n(X), m(Y), X + 1 =< Y.",
    ),
    "floats round": (
        NUMBERS + "goal :- n(X), m(X).",
        NUMBERS + "goal :- n(X), Y is X + 1, Z is Y - 1, m(Z).",
    ),
    "1 is not 1.0": (NUMBERS + "goal :- n(X), m(X).", NUMBERS + "goal :- n(X), m(Y), X =:= Y."),
    "a filter hides proofs": (
        GRAPH + "goal :- p(_). p(X) :- once(edge(X, X)).",
        GRAPH + "goal :- once(edge(X, X)).",
    ),
    "weights do not multiply": ("0.5 :: goal :- a. 0.5 :: a.", "0.25 :: goal."),
    "an input has facts of its own": (LEFT + " edge(a, b).", RIGHT),
    "an input has a rule of its own": (
        LEFT + " edge(X, X) :- path(X, a).",
        RIGHT + " edge(X, X) :- path(a, X).",
    ),
    "a hidden variable counts": (
        NUMBERS + "goal :- n(_), between(1, 2, _).",
        NUMBERS + "goal :- n(_), between(1, 3, _).",
    ),
}


@pytest.mark.parametrize("name", FALSE)
def test_a_trap_is_not_proved_even_with_no_testing_to_guard_it(name):
    first, second = map(loads, FALSE[name])
    assert not proved_without_testing(first, second)


def test_numbers_that_need_not_be_positions_are_tried_on_fractions():
    first, second = (
        loads(
            f":- dynamic e/2. goal(X, Y) :- p(X, Y). p(X, Y) :- e(X, Y). p(X, Z) :- p(X, Y), e(Y, Z), {test}."
        )
        for test in ("Y < Z", "Y + 1 =< Z")
    )
    verdict = verify(first, second)
    assert verdict.verdict == "different" and ".5" in " ".join(verdict.counterexample.facts)
    assert "they agree on all inputs in which arguments 1 and 2 of e/2 are integers" in str(verdict)


def test_no_single_edit_of_either_side_that_changes_the_value_is_proved():
    rng, different = random.Random(0), 0
    for name in ["parity: a remainder", "reversed: walks", "arguments: counting from 1"]:
        programs = [*map(loads, PAIRS[name])]
        for kept, edited in (programs, programs[::-1]):
            for mutant in edits_of(edited, rng, 2):
                with suppress(DeductionError):
                    if told_apart(kept, mutant):
                        different += 1
                        assert not proved_without_testing(kept, mutant), f"{name}\n{mutant}"
    assert different >= 4


def test_random_cyclic_programs_are_proved_only_where_brute_force_agrees():
    seen = Counter()
    for seed in range(10):
        rng = random.Random(seed)
        derivation = Derivation(source := random_program(rng))
        for serial in range(6):
            with suppress(StepError):
                result = derivation.apply(random_rule(rng, derivation.state, serial))
                derivation = result if len(result.program.clauses) <= 10 else derivation
        other = derivation.program
        if seed % 2:
            with suppress(DeductionError):
                other = loads(rng.choice(list(mutants(other, overwrite=True))))
        facts = random_facts(rng, source)
        values = [provenance(each, facts, DOMAIN, 3, 6).get("goal") for each in (source, other)]
        is_proved = bool(proved_without_testing(source, other))
        assert values[0] == values[1] or not is_proved, f"seed {seed}"
        seen.update(proved=is_proved, different=values[0] != values[1])
    assert seen["proved"] >= 3 and seen["different"] >= 1


class Counting:
    name, zero, one = "boolean", 0, 1

    def plus(self, a, b):
        return a + b

    def times(self, a, b):
        return a * b


def test_a_semiring_is_known_by_what_it_is_and_not_by_its_name():
    once, twice = (loads(GRAPH + "goal :- edge(_, _). " * times) for times in (1, 2))
    assert verify(once, twice, Counting()).verdict == "different"
    assert verify(once, twice, "boolean", words=2).verdict == "tested"
