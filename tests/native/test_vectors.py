"""Shared inputs, functions, tangents and ranked proofs, in each way of filling vectors."""

from itertools import pairwise, product

import numpy as np
import pytest

import deduction
from deduction import DeductionError
from deduction.native import BadWeightError, Compiled, NotDenseError
from deduction.native.protocol import ACROSS, SCALAR, Task, Vectors
from tests.judges.dense import check, random_arrays, signature_of
from tests.native.programs import CASES, case

CHAIN, CHAIN_SIGNATURE, *_ = case("chain")
NAMES, CELLS = ["emission", "transition"], Vectors("cells")


def chain(emission, transition, size, vectors=CELLS, strict=True, **options):
    compiled = Compiled(CHAIN, CHAIN_SIGNATURE, vectors=vectors, **options)
    return compiled, compiled.batch({"emission": emission, "transition": transition}, {"size": size}, strict)


def forward_backward(emission, transition):
    """The log-partition and the marginals of the tags, in logarithms."""
    emission, transition = emission.astype(float), transition.astype(float)
    before, after = emission.copy(), np.zeros_like(emission)
    for word in range(1, len(emission)):
        before[word] += np.logaddexp.reduce(before[word - 1][:, None] + transition, axis=0)
        after[-1 - word] = np.logaddexp.reduce(transition + emission[-word] + after[-word], axis=1)
    total = np.logaddexp.reduce(before[-1])
    return total, np.exp(before + after - total)


@pytest.mark.parametrize("name", CASES)
def test_vectors_inside_an_example_give_what_the_agenda_gives(name):
    program, signature, lengths, most = case(name)
    rng, has_functions = np.random.default_rng(0), any(array.function for array in signature.arrays)
    sizes = {scalar: np.array([top, top - 1, top, 1, top - 2]) for scalar, top in most.items()}
    # Wide scores send a matrix product back to single terms.
    for scale in (1, 300):
        arrays = random_arrays(signature, lengths, 5, rng, scale, holes=0.04)
        quantities = ["marginals", "top"] if name in ("chain", "grammar") else ["marginals"]
        first = 1 if has_functions else 2
        assert check(program, signature, arrays, sizes, rng, quantities, lambda all_, at=first: all_[at:])


def test_the_shapes_of_a_call_choose_its_vectors():
    def chosen(name, count, **lengths):
        program, signature, *_ = case(name)
        sizes = tuple(lengths.get(size, lengths["n"]) for size in signature.sizes)
        timing = Compiled(program, signature).code.timing(Task("log"), 16, sizes, count)
        return ACROSS if timing.across < timing.time * count else timing.alone

    assert chosen("chain", 1, n=5, t=3) == SCALAR
    assert chosen("chain", 16, n=50, t=2) == ACROSS
    assert chosen("chain", 16, n=50, t=100) == chosen("chain", 1, n=50, t=100) == CELLS
    assert chosen("grammar", 1, n=20, g=30) == CELLS
    assert chosen("grammar", 1, n=100, g=2) == Vectors("cells", 1)


@pytest.mark.parametrize(("spread", "mask"), [(1, -np.inf), (10, -1e4), (300, -1e9), (1, -3e38)])
def test_float32_products_are_right_for_wide_and_masked_scores(spread, mask):
    rng = np.random.default_rng(1)
    emission, transition = (spread * rng.standard_normal(s, np.float32) for s in [(7, 9, 150), (150, 150)])
    transition[rng.random(transition.shape) < 0.5] = transition[:, 3] = transition[5] = mask
    compiled, batch = chain(emission, transition, 9)
    totals, (tags, pairs) = compiled.marginals(batch, NAMES)
    expected, marginals = zip(*(forward_backward(own, transition) for own in emission), strict=True)
    np.testing.assert_allclose(totals, expected, rtol=1e-6)
    np.testing.assert_allclose(tags, marginals, atol=1e-4)
    assert pairs.sum() == pytest.approx(7 * 8, rel=1e-5)
    assert pairs[transition == mask].max() <= (0 if mask == -np.inf else 1e-12)


def test_ties_fall_the_same_way_in_every_kind_of_vector_and_on_any_threads():
    rng = np.random.default_rng(2)
    emission, transition = (rng.integers(0, 2, shape) / 10 for shape in [(40, 60, 19), (19, 19)])
    found = []
    for vectors, threads in [(SCALAR, 1), (ACROSS, 2), (CELLS, 1), (CELLS, 3)]:
        compiled, batch = chain(emission, transition, np.arange(21, 61), vectors, threads=threads)
        found.append(compiled.top(batch, 1).cells("emission"))
    assert len(found[0]) == sum(range(21, 61)) and all(np.array_equal(found[0], own) for own in found)


def test_the_gradient_of_a_shared_input_has_the_same_bits_in_every_run():
    rng = np.random.default_rng(3)
    arrays = rng.normal(size=(99, 40, 30)), rng.normal(size=(30, 30)), 1 + np.arange(99) % 40
    runs = [Compiled.marginals(*chain(*arrays, threads=t), NAMES)[1][1] for t in (3, 3, 3, 1)]
    assert np.array_equal(runs[0], runs[1]) and np.array_equal(runs[0], runs[2])
    np.testing.assert_allclose(runs[0], runs[3])


@pytest.mark.parametrize("vectors", [ACROSS, CELLS])
def test_derivatives_are_the_cumulants_of_the_taggings(vectors):
    rng = np.random.default_rng(4)
    scores, *directions = [
        {"emission": rng.normal(size=(2, 3, 3)), "transition": rng.normal(size=(3, 3))} for _ in range(4)
    ]
    compiled, batch = chain(*scores.values(), 3, vectors)
    values, gradients = compiled.derivative(batch, directions[:2], NAMES, np.array([2.0, -1.0]))
    covariances, third = [], []
    for example in range(2):
        own, *features = [
            np.array(
                [
                    d["emission"][example, range(3), tags].sum()
                    + sum(map(d["transition"].item, pairwise(tags)))
                    for tags in product(range(3), repeat=3)
                ]
            )
            for d in (scores, *directions)
        ]
        probabilities = np.exp(own - np.logaddexp.reduce(own))
        a, b, c = (feature - probabilities @ feature for feature in features)
        covariances.append(probabilities @ (a * b))
        third.append(probabilities @ (a * b * c))
    np.testing.assert_allclose(values, covariances)
    along = sum(
        np.vdot(gradient, directions[2][name]) for name, gradient in zip(NAMES, gradients, strict=True)
    )
    assert along == pytest.approx(2 * third[0] - third[1])


def test_a_bad_score_is_an_error_only_where_a_proof_can_use_it():
    emission, transition = np.zeros((3, 4, 5)), np.zeros((5, 5))
    transition[:, 4], emission[0, 2:], emission[1, 1, 4] = -np.inf, np.nan, np.nan
    expected = Compiled.log_partition(*chain(np.zeros((3, 4, 5)), transition, [2, 4, 4]))
    np.testing.assert_allclose(
        Compiled.marginals(*chain(emission, transition, [2, 4, 4]), NAMES)[0], expected
    )
    emission[2, 3, 1] = np.inf
    with pytest.raises(BadWeightError, match=r"emission\[3, 1\] of instance 2 is inf"):
        Compiled.marginals(*chain(emission, transition, [2, 4, 4]), NAMES)
    totals, (tags, pairs) = Compiled.marginals(*chain(emission, transition, [2, 4, 4], strict=False), NAMES)
    np.testing.assert_allclose(totals, [*expected[:2], np.nan])
    assert np.isfinite(tags[:2]).all() and np.isnan(tags[2]).all() and np.isnan(pairs).all()


def test_a_label_outside_its_axis_is_refused_and_never_followed():
    program, signature, lengths, _ = case("alignment by looked-up letters")
    arrays = random_arrays(signature, lengths, 2, np.random.default_rng(5), holes=0)
    sizes, names = {"size": 5, "other": [4, 6]}, ["cost", "gap"]
    arrays["y"][0, 4:] = -100
    for vectors in (ACROSS, CELLS):
        compiled = Compiled(program, signature, vectors=vectors)
        batch = compiled.batch(arrays, sizes)
        wrong, absent = (np.where(np.arange(11) == 2, value, arrays["y"]) for value in (2**40, -1))
        with pytest.raises(DeductionError, match=r"y\[2\] of instance 0 is \d+, and must be from 0 to 3"):
            compiled.batch({**arrays, "y": wrong}, sizes)
        # As if the caller had changed the array after the check.
        unchecked, expected = (compiled.marginals(batch.with_array(1, y), names)[0] for y in (wrong, absent))
        np.testing.assert_array_equal(unchecked, expected)


def test_the_memory_of_a_shared_input_does_not_grow_with_the_batch():
    code, task = Compiled(CHAIN, CHAIN_SIGNATURE).code, Task("log", "outside", wanted=tuple(NAMES))
    one, sixteen = (
        code.kernel(task, np.dtype(float), CELLS).footprint((2, 2, 500), n).tables for n in (1, 16)
    )
    assert sixteen < 1.1 * one < 8 * 8 * 500**2


@pytest.mark.parametrize(
    ("text", "construct"),
    [
        ("goal :- size(N), a(N), \\+ a(0).", "negation"),
        ("goal :- size(_), aggregate_all(count, a(_), 2).", "aggregate"),
        (":- table p(min). p(I) :- a(I). goal :- size(N), p(N).", "table"),
    ],
)
def test_constructs_beyond_definite_clauses_are_declined_by_name(text, construct):
    with pytest.raises(NotDenseError, match=construct):
        Compiled(deduction.loads(f":- dynamic size/1, a/1. {text}"), signature_of(["size"], "a[n]"))


@pytest.mark.parametrize(
    "clauses",
    [
        "goal :- size(N), s(0, N). s(I, K) :- w(I, K), K is I + 1. "
        "s(I, K) :- s(I, J), s(J, K), w(K, J), I \\= 2.",
        "goal :- size(N), s(N). s(0). s(K) :- s(J), w(J, K), J < K.",
    ],
    ids=["spans", "segments"],
)
def test_steps_that_share_a_loop_give_the_maxima_of_single_steps(clauses):
    program, signature = (
        deduction.loads(f":- dynamic size/1, w/2. {clauses}"),
        signature_of(["size"], "w[n, n]"),
    )
    arrays, sizes = random_arrays(signature, {"n": 20}, 19, np.random.default_rng(6)), {"size": range(1, 20)}
    blocked, single = (Compiled(program, signature, vectors=vectors) for vectors in (ACROSS, SCALAR))
    assert "triangles=(Triangle" in repr(blocked.code.nest.arrangement.body)
    scores = single.score(single.batch(arrays, sizes))
    assert np.isfinite(scores).sum() > 9 and np.array_equal(
        blocked.score(blocked.batch(arrays, sizes)), scores
    )
