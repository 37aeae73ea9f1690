import math
from collections import Counter
from itertools import pairwise, product

import pytest

import deduction
from deduction.base.errors import DeductionError
from deduction.base.resources import shipped

WEATHER = deduction.load(shipped("examples") / "weather.pl")
DIARY = [["walk", "walk", "read"], ["read", "read", "read", "walk"], ["read"]]


def weights_of(program):
    return {clause.head: clause.weight for clause in program.clauses if clause.weight is not None}


def baum_welch_step(weights):
    """The log-likelihood and the next weights, by listing every sequence of states."""
    likelihood, counts = 0, Counter()
    for days in DIARY:
        uses = [
            [("first", states[0]), *(("next", *p) for p in pairwise(states))]
            + [("does", *pair) for pair in zip(states, days, strict=True)]
            for states in product(["sun", "rain"], repeat=len(days))
        ]
        chances = [math.prod(map(weights.get, facts)) for facts in uses]
        likelihood += math.log(sum(chances))
        for facts, chance in zip(uses, chances, strict=True):
            for fact in facts:
                counts[fact] += chance / sum(chances)
    totals = {fact: sum(counts[other] for other in counts if other[:-1] == fact[:-1]) for fact in counts}
    return likelihood, {fact: counts[fact] / totals[fact] for fact in counts}


def test_em_on_an_hmm_is_baum_welch():
    fit = deduction.fit_weights(WEATHER, [f"days([{', '.join(days)}])" for days in DIARY], iterations=4)
    weights = weights_of(WEATHER)
    for found in fit.log_likelihoods[:-1]:
        likelihood, weights = baum_welch_step(weights)
        assert found == pytest.approx(likelihood)
    assert weights_of(fit.program) == pytest.approx(weights)


def test_the_likelihood_of_a_grammar_with_a_cycle_and_an_empty_rule_never_falls():
    grammar = deduction.loads("s --> s, s. s --> t. s --> [a]. t --> s. t --> [b], s. t --> [].")
    sentences = ["phrase(s, [a, b, a])", "phrase(s, [b, b])", "phrase(s, [a])", "phrase(s, [a, a, b, a])"]
    history = deduction.fit_weights(grammar, sentences, iterations=12).log_likelihoods
    assert all(after >= before - 1e-9 for before, after in pairwise(history))
    assert history[0] + 0.5 < history[-1] < 0


def test_examples_may_be_inputs_and_given_says_what_sums_to_one():
    program = deduction.loads("""
        :- dynamic seen/2.
        1 :: p(a, x). 1 :: p(a, y). 1 :: p(b, x).
        goal :- seen(A, B), p(A, B).
    """)
    examples = [{"seen": [pair]} for pair in [("a", "x"), ("a", "y"), ("a", "y"), ("b", "x")]]
    for given, expected in [
        (None, [1 / 3, 2 / 3, 1]),
        ({"p": []}, [0.25, 0.5, 0.25]),
        ({"p": [2]}, [0.5, 1, 0.5]),
    ]:
        fit = deduction.fit_weights(program, examples, given=given)
        assert list(weights_of(fit.program).values()) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("examples", "options", "message"),
    [
        (["days([walk])", "days([swim])"], {}, r"example 2, days\(\[swim\]\), has no proof"),
        ([], {}, "no examples"),
        ("days([walk])", {}, "a list of goals"),
        (["days([walk])"], {"given": {"nxt": [1]}}, "Did you mean next"),
        (["days([walk])"], {"given": {"next": [3]}}, "numbered from 1 to 2"),
    ],
)
def test_what_cannot_be_learnt_is_refused(examples, options, message):
    with pytest.raises(DeductionError, match=message):
        deduction.fit_weights(WEATHER, examples, **options)


def test_the_program_may_be_a_path():
    fits = [
        deduction.fit_weights(program, ["days([walk, read])"], iterations=1)
        for program in (WEATHER, shipped("examples") / "weather.pl")
    ]
    assert fits[0].program.clauses == fits[1].program.clauses != WEATHER.clauses
