import random
import re
import shutil
from contextlib import suppress
from dataclasses import replace

import pytest
import sympy

from deduction import DeductionError, Derivation, derive, load, loads, optimize, verify
from deduction.base.resources import shipped
from deduction.logic.clause_sets import GOAL
from deduction.transform.kernel import StepError
from deduction.verification.proving.renaming import are_renamings
from tests.judges.random_programs import random_program
from tests.transform.kernel.test_kernel import random_rule

CHECKERS = ("python", "swi") if shutil.which("swipl") else ("python",)
INPUTS = ":- dynamic a/1, e/2. "


@pytest.mark.parametrize("name", ["split_head", "adjacent_head", "dependent_head"])
def test_a_derived_schema_is_proved_by_both_checkers_in_either_direction(name):
    for pair in (("split_head_quartic", name), (load(name), load("split_head_quartic"))):
        verdict = verify(*pair)
        assert (verdict.verdict, verdict.checkers) == ("proved", CHECKERS)


def test_certificates_chain_and_lone_factors_are_said_to_weigh_one():
    verdict = verify("adjacent_head", "dependent_head")
    assert (verdict.verdict, len(verdict.evidence)) == ("proved", 2)
    assert all(
        f"{factor}, which was taken to weigh one" in str(verdict) for factor in ("sibling/3", "zigzag/3")
    )


def test_the_naive_schema_differs_at_three_words_and_has_the_same_trees():
    example = verify("naive", "split_head").counterexample
    assert (example.words, example.heads, example.values) == (3, (2, 0, 2), (2, 1))
    tree = sympy.Mul(*map(sympy.Symbol, ["arc(0, 2)", "arc(2, 1)", "arc(2, 3)"]))
    assert example.polynomials == (2 * tree, tree)
    assert verify("naive", "split_head", "count").counterexample.values == (2, 1)
    assert [verify("naive", "split_head", s, words=6).verdict for s in ("boolean", "max_plus")] == [
        "tested"
    ] * 2


@pytest.mark.usefixtures("no_search")
def test_a_tested_pair_is_covered_to_24_words_and_the_report_says_so():
    text = str(load("split_head")).replace("arc(0, U)", "arc(0, U), U > 0")
    report = str(verify("split_head", loads(text)))
    assert report.startswith("tested") and "no proof" in report
    assert "Every possible fact, for 0 to 25" in report and "exactly, as provenance polynomials" in report


@pytest.mark.parametrize(
    ("file", "old", "new", "verdict", "note"),
    [
        (
            "s.certificate.pl",
            "step(unfold(4, 1)).",
            "step(unfold(4, 2)).",
            "tested",
            "certificate is invalid",
        ),
        ("s.certificate.pl", "certificate(1).", "certificate(", "tested", "certificate is invalid"),
        ("s.pl", "m(V, U), arc(U, V)", "m(V, U), arc(V, U)", "different", "does not link"),
        ("s.pl", "m(V, U), arc(U, V)", "m(V, U), arc(U, V), U < 9", "different", "does not link"),
    ],
)
def test_a_tampered_certificate_or_schema_is_never_proved(file, old, new, verdict, note, tmp_path):
    derive("split_head").save(tmp_path / "s.pl")
    text = (tmp_path / file).read_text()
    (tmp_path / file).write_text(text.replace(old, new))
    result = verify("split_head_quartic", tmp_path / "s.pl", words=4)
    assert result.verdict == verdict
    assert note in str(result)


def test_certificates_that_attach_one_factor_in_two_ways_prove_nothing():
    source = Derivation(loads(INPUTS + "goal :- e(X, Y)."))
    first, second = (source.attach(factor, to=1) for factor in ("w(X)", "w(Y)"))
    assert [verify(*pair).verdict for pair in ((source, first), (first, second))] == ["proved", "different"]


@pytest.mark.usefixtures("no_search")
def test_a_certificate_for_another_goal_proves_nothing():
    source = loads(INPUTS + "goal :- p(X). p(X) :- q(X, Y). q(X, Y) :- e(X, Y).")
    derivation = Derivation(source).unfold("q")
    assert verify(source, derivation).verdict == "proved"
    assert verify(source, derivation, goals="p", words=3).verdict == "tested"


def test_a_named_certificate_is_the_middle_of_a_chain(tmp_path):
    source = loads(INPUTS + "goal :- p(X). p(X) :- q(X). q(X) :- e(X, X).")
    first = Derivation(source).unfold("q").simplify()
    second = Derivation(first.program).unfold("p").simplify()
    assert verify(source, second, certificates=first.save(tmp_path / "middle.pl")).verdict == "proved"


@pytest.mark.parametrize("name", ["hmm_second_order", "paths_from_constant", "matrix_chain"])
def test_the_certificate_of_an_optimized_program_passes_both_checkers(name):
    path = shipped("examples") / "optimize" / f"{name}.pl"
    verdict = verify(path, optimize(load(path)).derivation)
    assert (verdict.verdict, verdict.checkers) == ("proved", CHECKERS)


def test_random_legal_steps_are_proved_and_pass_the_tests_that_guard_a_proof():
    for seed in range(25):
        rng = random.Random(seed)
        derivation = Derivation(random_program(rng))
        for serial in range(12):
            with suppress(StepError):
                result = derivation.apply(random_rule(rng, derivation.state, serial))
                derivation = result if len(result.program.clauses) <= 14 else derivation
        verdict = verify(derivation.source, derivation)
        assert verdict.verdict == "proved", f"seed {seed}\n{verdict}"


def test_shuffled_clauses_and_bodies_are_a_renaming():
    for seed in range(100):
        rng = random.Random(seed)
        program = random_program(rng)
        clauses = [replace(c, body=tuple(rng.sample(c.body, len(c.body)))) for c in program.clauses]
        text = str(replace(program, clauses=tuple(rng.sample(clauses, len(clauses)))))
        assert are_renamings(program, loads(re.sub(r"\bp\b", "other", text).replace("X", "W")), [GOAL])


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("goal :- p(X, Y), a(X). p(X, Y) :- e(X, Y).", "goal :- a(B), q(A, B). q(Y, X) :- e(X, Y). z.", True),
        ("goal :- p(X, Y), a(X). p(X, Y) :- e(X, Y).", "goal :- a(B), q(B, A). q(Y, X) :- e(X, Y).", False),
        ("goal :- e(X, Y), a(X).", "goal :- e(Y, X), a(X).", False),
        ("goal :- a(X). goal :- a(X).", "goal :- a(X).", False),
        ("goal :- a(X).", "goal :- once(a(X)).", False),
        ("goal :- a(1).", "goal :- a(1.0).", False),
        ("goal :- a(f(X, Y)), a(X).", "goal :- a(f(Y, X)), a(X).", False),
        ("0.5 :: goal.", "goal.", False),
        (
            "goal :- e(A, B), e(B, C), e(C, A), e(D, E), e(E, F), e(F, D).",
            "goal :- e(A, B), e(B, C), e(C, D), e(D, E), e(E, F), e(F, A).",
            False,
        ),
    ],
)
def test_only_names_and_order_may_differ_in_a_renaming(first, second, same):
    assert are_renamings(loads(INPUTS + first), loads(INPUTS + second), [GOAL]) == same


@pytest.mark.usefixtures("no_search")
def test_programs_without_inputs_are_compared_on_their_own_facts():
    first, second, third = map(loads, ["e(a, b). goal :- e(_, _).", "goal.", "goal. goal."])
    assert "They read no input" in str(verify(first, second))
    assert verify(first, third).counterexample.values == (1, 2)


@pytest.mark.usefixtures("no_search")
def test_a_rule_that_no_test_reaches_is_named():
    first, second = (loads(f"{INPUTS}goal :- a(X).\n{more}") for more in ("", "goal :- a(X), X \\= X."))
    assert "uses the rule at program:2:1" in str(verify(first, second, words=3))


@pytest.mark.parametrize(
    ("second", "options", "message"),
    [
        ("top :- a(_).", {}, "does not define"),
        ("goal :- a(_).", {"goals": "gaol"}, "Did you mean goal/0"),
        ("goal :- a(_).", {"semiring": "bool"}, "Did you mean boolean"),
        ("goal :- a(_).", {"words": 2001}, "from 1 to 2,000"),
        ("goal :- a(_).", {"certificates": "missing.pl"}, "no such certificate"),
        ("goal :- a(_).", {"facts": loads("b(1).")}, "ground fact of an input"),
        ("goal :- X > 1.", {}, "X has no value"),
        ("", {}, "nothing to compare"),
    ],
)
def test_a_question_that_cannot_be_asked_is_a_clear_error(second, options, message):
    with pytest.raises(DeductionError, match=message):
        verify(loads(INPUTS + "goal :- a(_)."), loads(INPUTS + second), **options)


def test_the_report_says_when_only_integers_were_tried():
    a, b, c = (loads(f":- dynamic s/1. goal :- s(X), {test}.") for test in ("X > 0", "X >= 1", "X >= 0.9"))
    assert "only integers were tried" in str(verify(a, b, words=2))
    assert verify(b, c, words=2).verdict == "different"
