"""What `deduction.compile` makes of programs and of the inputs of a call, and what it says to mistakes."""

import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from math import comb

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import deduction
from deduction import DeductionError

RANDOM = np.random.default_rng(2)
EMISSION, TRANSITION = RANDOM.normal(size=(2, 5, 3)), RANDOM.normal(size=(3, 3))
CHAIN = {"size": [3, 5], "emission": EMISSION, "transition": TRANSITION}

HMM = """
:- dynamic size/1, letter/2, start/1, move/2, emit/2.
goal        :- size(N), state(N, _).
state(0, S) :- start(S).
-0.5 :: state(J, T) :- state(I, S), J is I + 1, move(S, T), letter(I, L), emit(T, L).
"""
WORDS = {"letter": [[4, 1, 2], [3, 3, -1]], "size": [3, 2]}
TABLES = {
    "start": np.array([True, False]),
    "move": RANDOM.normal(size=(2, 2)),
    "emit": RANDOM.normal(size=(2, 5)),
}


@cache
def layer(program="linear_chain", **options):
    return deduction.compile(deduction.loads(program) if ":-" in program else program, **options)


def hmm_on_the_agenda(semiring, at):
    facts = {"size": WORDS["size"][at], "letter": list(enumerate(WORDS["letter"][at]))}
    return deduction.loads(HMM).evaluate(semiring, {**TABLES, **facts}, engine="agenda")


@pytest.mark.parametrize("engine", ["native", "agenda"])
def test_functions_booleans_and_the_weights_of_clauses_mean_what_they_do_to_evaluate(engine):
    found = layer(HMM, engine=engine)(**WORDS, **TABLES)
    charts = [hmm_on_the_agenda("log", at) for at in (0, 1)]
    assert found.engine == engine
    assert_allclose(found.log_partition, [chart["goal"] for chart in charts])
    assert_allclose(found.marginals["emit"], sum(chart.gradient("emit") for chart in charts), atol=1e-12)
    logs = [np.array([proof.score for proof in chart.proofs()]) - chart["goal"] for chart in charts]
    assert_allclose(found.entropy, [-np.exp(own) @ own for own in logs])


def test_without_a_batch_axis_no_result_has_one():
    alone, batch = layer()(size=5, emission=EMISSION[1], transition=TRANSITION), layer()(**CHAIN)
    assert (np.shape(alone.log_partition), np.shape(alone.score), alone.count) == ((), (), 3**5)
    assert alone.log_partition == pytest.approx(batch.log_partition[1])
    assert_allclose(alone.marginals["emission"], batch.marginals["emission"][1])
    scores, uses = alone.top(2)
    assert (scores.shape, uses["emission"].shape) == ((2,), (2, 5, 3))


def test_any_input_may_be_shared_or_for_each_example():
    turned = layer()(size=4, emission=EMISSION[0], transition=np.stack([TRANSITION, TRANSITION.T]))
    usual = [layer()(size=4, emission=EMISSION[0], transition=own) for own in (TRANSITION, TRANSITION.T)]
    assert_allclose(turned.log_partition, [each.log_partition for each in usual])
    assert_allclose(turned.marginals["emission"], sum(each.marginals["emission"] for each in usual))


def test_a_list_of_arrays_needs_no_padding_and_gives_a_list():
    listed, padded = layer()(**{**CHAIN, "emission": [EMISSION[0, :3], EMISSION[1]]}), layer()(**CHAIN)
    assert_allclose(listed.marginals["emission"][0], padded.marginals["emission"][0, :3])
    assert_allclose(
        listed.log_prob(emission=[[0, 1, 2], [2] * 5]), padded.log_prob(emission=[[0, 1, 2, 0, 0], [2] * 5])
    )
    ragged = layer(HMM, engine="native")(**{**WORDS, "letter": [[4, 1, 2], [3, 3]]}, **TABLES)
    assert_allclose(ragged.log_partition, layer(HMM, engine="native")(**WORDS, **TABLES).log_partition)


def test_minus_one_is_no_fact_and_the_padding_of_a_function_may_hold_anything():
    hmm = layer(HMM, engine="native")
    expected = hmm(**WORDS, **TABLES).log_partition
    assert_array_equal(hmm(size=[3, 2], letter=[[4, 1, 2], [3, 3, 99]], **TABLES).log_partition, expected)
    assert hmm(**{**WORDS, "size": [3, 3]}, **TABLES).log_partition.tolist() == [expected[0], -np.inf]
    assert_allclose(hmm(**{**WORDS, "size": [-1, 2]}, **TABLES).log_partition, [-np.inf, expected[1]])


def test_float32_stays_float32_unless_an_array_is_wider():
    single = {"size": [3, 5], "emission": EMISSION.astype(np.float32)}
    narrow = layer()(**single, transition=TRANSITION.tolist())
    assert {narrow.log_partition.dtype, narrow.marginals["transition"].dtype} == {np.dtype(np.float32)}
    assert_allclose(narrow.log_partition, layer()(**CHAIN).log_partition, rtol=1e-6)
    assert layer()(**single, transition=TRANSITION).log_partition.dtype == np.float64


def test_any_layout_works_and_a_buffer_can_be_reused_before_a_result_is_read():
    emission = EMISSION[::-1, ::-1].copy()[::-1, ::-1]
    tags = layer()(
        size=np.array([3, 5], np.uint8), emission=emission, transition=np.asfortranarray(TRANSITION)
    )
    emission[:] = np.nan
    assert_array_equal(tags.marginals["emission"], layer()(**CHAIN).marginals["emission"])


def test_an_empty_batch_has_empty_results():
    tags = layer()(size=np.zeros(0, int), emission=EMISSION[:0], transition=TRANSITION)
    assert tags.log_partition.shape == (0,) and not tags.marginals["transition"].any()


def test_a_goal_with_arguments_sums_over_its_instances():
    found = layer(goal="path(2, T)")(emission=EMISSION, transition=TRANSITION)
    assert_allclose(found.log_partition, layer()(**{**CHAIN, "size": [3, 3]}).log_partition)


def test_spans_have_room_for_both_ends_as_far_as_the_words_are_padded():
    found = layer("weighted_cky")(size=[3, 4], terminal=np.zeros((2, 5, 1)), binary=np.zeros((1, 1, 1)))
    items = found.marginals["item"]
    assert items.shape == (2, 6, 6, 1)
    assert_allclose(items[:, 0, 2, 0], [1 / 2, 2 / 5])


def test_the_axes_of_a_derived_predicate_are_no_longer_than_its_items_need():
    pairs = """
    :- dynamic size/1, emit/2, triple/3.
    goal :- size(N), last(N, _, _).
    last(0, 0, 0).
    last(J, B, C) :- last(I, A, B), J is I + 1, triple(A, B, C), emit(I, C).
    """
    emit = np.where(np.arange(2)[:, None, None], EMISSION, -np.inf)
    found = layer(pairs)(size=[5, 2], emit=emit, triple=np.zeros((3, 3, 3)))
    assert found.marginals["last"].shape == (2, 6, 3, 3)
    assert_allclose(found.marginals["last"].sum(axis=2)[:, 1:], found.marginals["emit"], atol=1e-12)


def test_an_axis_may_be_shorter_than_a_size_if_no_proof_can_use_the_rest():
    opening = ":- dynamic size/1, word/1. goal :- size(N), between(0, N, I), I < 2, word(I)."
    assert layer(opening, engine="agenda")(size=9, word=np.zeros(2)).count == 2
    with pytest.raises(DeductionError, match=r"word has the shape \[1\]"):
        layer(opening, engine="agenda")(size=9, word=np.zeros(1))


def test_a_grammar_may_have_more_children_than_parents():
    found = layer("weighted_cky", engine="agenda")(
        size=2, terminal=np.zeros((2, 3)), binary=np.zeros((2, 3, 3))
    )
    assert found.count == 9


def test_a_table_of_transitions_may_have_rows_for_a_start_and_an_end_that_the_clauses_name():
    bordered = """:- dynamic size/1, emission/2, transition/2.
        goal       :- size(N), I is N - 1, path(I, T), transition(T, 4).
        path(0, T) :- transition(3, T), emission(0, T).
        path(J, T) :- path(I, S), J is I + 1, transition(S, T), emission(J, T)."""
    table = RANDOM.normal(size=(5, 5))
    expected = layer()(**CHAIN | {"transition": table[:3, :3]}, first=table[3, :3], last=table[:3, 4])
    assert_allclose(layer(bordered)(**CHAIN | {"transition": table}).log_partition, expected.log_partition)


@pytest.mark.parametrize(
    "choice",
    [
        "( S =:= T -> stay(T) ; transition(S, T) )",
        "( S == T -> stay(T) ; S < T, T > 1 -> true ; transition(S, T) )",
        "( ( S > T ; between(1, 1, T) ) -> stay(S) ), transition(S, T)",
        "\\+ ( S =:= 0, T =\\= 1 ), transition(S, T), stay(T)",
        "( succ(S, T), transition(S, T) ; plus(T, 2, S), stay(S) ; S = T )",
    ],
)
def test_conditions_on_values_compile_and_mean_what_they_do_on_the_agenda(choice):
    text = f""":- dynamic size/1, emission/2, transition/2, stay/1.
        goal       :- size(N), succ(I, N), path(I, _).
        path(0, T) :- emission(0, T).
        path(J, T) :- path(I, S), succ(I, J), emission(J, T), {choice}."""
    inputs = {"size": 5, "emission": EMISSION[0], "transition": TRANSITION, "stay": TRANSITION[0]}
    found = layer(text, engine="native")(**inputs)
    chart = deduction.loads(text).evaluate("log", inputs, engine="agenda")
    assert found.log_partition == pytest.approx(chart["goal"])
    assert_allclose(found.marginals["transition"], chart.gradient("transition"), atol=1e-12)


def test_a_call_with_the_shapes_of_an_earlier_one_has_its_own_scores_and_integers_checked():
    first = layer(HMM)(**WORDS, **TABLES).log_partition
    assert_allclose(
        layer(HMM)(**WORDS, **TABLES | {"move": TABLES["move"] + 1}).log_partition, first + WORDS["size"]
    )
    with pytest.raises(DeductionError, match="letter"):
        layer(HMM)(size=[3, 2], letter=[[4, 1, 9], [3, 3, -1]], **TABLES)
    with pytest.raises(DeductionError, match="move"):
        _ = layer(HMM)(**WORDS, **TABLES | {"move": np.full((2, 2), np.nan)}).log_partition


def test_a_program_with_a_cycle_runs_on_the_agenda_and_native_gives_the_reason():
    walks = ":- dynamic edge/2. goal :- at(1). at(0). at(Y) :- at(X), edge(X, Y)."
    edge = np.log([[0.25, 0.5], [0.125, 0.25]])
    found, sums = layer(walks)(edge=edge), np.linalg.inv(np.eye(2) - np.exp(edge))
    assert (found.engine, found.count) == ("agenda", np.inf)
    assert found.log_partition == pytest.approx(np.log(sums[0, 1]))
    assert_allclose(found.marginals["edge"], np.outer(sums[0], sums[:, 1]) * np.exp(edge) / sums[0, 1])
    assert_allclose(np.exp(found.top(3)[0]), [0.5, 0.125, 0.125])
    assert_allclose(found.sample(500, seed=0)["edge"].mean(0), found.marginals["edge"], atol=0.15)
    with pytest.raises(DeductionError, match="may depend on itself"):
        layer(walks, engine="native")(edge=edge)


def test_optimize_runs_a_cheaper_program_with_the_same_proofs():
    chain = ":- dynamic step/2. goal :- " + ", ".join(f"step(X{at}, X{at + 1})" for at in range(6)) + "."
    step = RANDOM.normal(size=(60, 60))
    # As it is written, this has 60 ** 7 terms.
    found = layer(chain, optimize=True)(step=step)
    assert found.log_partition == pytest.approx(np.log(np.linalg.matrix_power(np.exp(step), 6).sum()))


def test_a_count_past_any_integer_is_exact():
    found = layer("span_cky")(size=[60, 3], span=np.zeros((60, 61, 1)))
    assert found.count.tolist() == [comb(118, 59) // 60, 2]


def test_a_compiled_program_can_be_pickled_and_called_from_many_threads():
    crf = pickle.loads(pickle.dumps(layer()))
    batches = [{**CHAIN, "emission": EMISSION * scale} for scale in range(24)]
    with ThreadPoolExecutor(6) as pool:
        found = list(pool.map(lambda inputs: crf(**inputs).marginals["transition"], batches))
    assert_array_equal(found, [layer()(**inputs).marginals["transition"] for inputs in batches])


def chain(**changes):
    return layer()(**{**CHAIN, **changes})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: layer("linear_chian"), "Did you mean linear_chain?"),
        (lambda: layer(goal="paths(I, T)"), "Did you mean path/2?"),
        (lambda: layer(engine="nativ"), "Did you mean native?"),
        (lambda: layer(threads=0), "threads must be an integer of at least 1"),
        (lambda: layer(":- dynamic a/1, a/2. goal :- a(1), a(1, 1)."), "two inputs called a"),
        (lambda: chain(emision=EMISSION), "has no input emision. Did you mean emission?"),
        (lambda: chain(emission=None), "needs the input emission: scores with 2 axes"),
        (
            lambda: chain(emission=EMISSION[0, 0]),
            "emission has the shape [3]. As scores for emission/2 it needs 2 axes",
        ),
        (lambda: chain(emission=np.zeros((2, 5, 3), int)), "scores must be floats"),
        (lambda: chain(emission="words"), "emission must hold real numbers"),
        (lambda: chain(size=[3, 5, 1]), "emission has the shape [2, 5, 3], which is for 2 examples"),
        (
            lambda: chain(size=[3, 7]),
            "emission has the shape [2, 5, 3], and needs [2, 7, 3] or more: size is 7 in example 1",
        ),
        (lambda: chain(emission=[EMISSION[0, :2], EMISSION[1]]), "has the shape [2, 3], and needs [3, 3]"),
        (lambda: layer(engine="agenda")(size=6, emission=EMISSION[0]), "and needs [6, 3] or more"),
        (lambda: chain(size=-2), "size holds -2"),
        (lambda: chain(transition=np.zeros((4, 4))), "transition has the shape [4, 4], and needs [4, 3]"),
        (lambda: chain(transition=np.zeros((2, 3))), "transition has the shape [2, 3], and needs [3, 3]"),
        (lambda: chain(last=np.zeros(4)), "last has the shape [4], and needs [3]"),
        (lambda: layer(HMM, engine="native")(size=3, letter=[1, 5, 0], **TABLES), "letter[1]"),
        (
            lambda: layer(HMM, engine="native")(size=4, letter=[1, 1, 0], **TABLES),
            "letter has the shape [3], and needs [4]",
        ),
        (lambda: layer(HMM, engine="agenda")(**WORDS, **{**TABLES, "start": 2}), "start is 2"),
        (lambda: layer("span_cky")(size=3, span=np.zeros((3, 3, 1))), "needs [3, 4, 1]"),
        (lambda: chain().marginals["paht"], "Did you mean path?"),
        (lambda: chain().marginals["first"], "first was left out"),
        (lambda: chain().log_prob(emission=np.ones((2, 4, 3), bool)), "they need the shape [5, 3]"),
        (lambda: chain().log_prob(emission=[0, 3, 0, 0, 0]), "3 is among the labels allowed for emission"),
        (lambda: chain().kl(chain(size=[3, 4])), "size differs"),
        (lambda: chain().kl(layer(goal="path(2, T)")(emission=EMISSION)), "the same program and goal"),
        (lambda: chain().top(-1), "k must be"),
        (lambda: chain().sample(1, seed="x"), "a seed is"),
        (lambda: chain().sample(10**12)["emission"], "DEDUCTION_MEMORY_LIMIT"),
    ],
)
def test_a_mistake_gets_its_cause(call, message):
    with pytest.raises(DeductionError, match=re.escape(message)):
        call()
