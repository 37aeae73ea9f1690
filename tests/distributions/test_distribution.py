"""Every result of a compiled program, on both engines, against an enumeration of proofs."""

from functools import cache
from math import log

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import deduction
from deduction import DeductionError
from tests.judges import structures

RANDOM = np.random.default_rng(1)
SIZE = np.array([3, 1, 4, 0])
EMISSION, TRANSITION = RANDOM.normal(size=(4, 4, 3)), RANDOM.normal(size=(3, 3))
EMISSION[0, 1, 2] = TRANSITION[1, 0] = -np.inf
PADDED = np.where(np.arange(4)[:, None] < SIZE[:, None, None], EMISSION, np.nan)

layer = cache(deduction.compile)


def enumerations(emission=EMISSION, transition=TRANSITION):
    examples = [
        {"size": n, "emission": emission[at], "transition": np.broadcast_to(transition, (4, 3, 3))[at]}
        for at, n in enumerate(SIZE)
    ]
    return [structures.Enumeration(structures.linear_chain(**inputs), inputs) for inputs in examples]


EXACT = enumerations()


@pytest.fixture(params=["native", "agenda"], scope="module")
def crf(request):
    return layer("linear_chain", engine=request.param)


@pytest.fixture
def tags(crf):
    return crf(size=SIZE, emission=PADDED, transition=TRANSITION)


def test_a_number_for_each_example_matches_enumeration(tags):
    assert_allclose(tags.log_partition, [each.log_partition for each in EXACT])
    assert_allclose(tags.score, [each.scores.max(initial=-np.inf) for each in EXACT])
    assert_allclose(tags.entropy, [each.entropy for each in EXACT])
    assert tags.count.tolist() == [len(each.scores) for each in EXACT]


def test_marginals_have_the_shape_of_their_input_so_shared_ones_are_summed(tags):
    assert list(tags.marginals) == ["emission", "transition"]
    assert_allclose(tags.marginals["emission"], [each.marginals("emission") for each in EXACT], atol=1e-12)
    assert_allclose(tags.marginals["transition"], sum(each.marginals("transition") for each in EXACT))
    assert_allclose(tags.marginals["size"], [1, 1, 1, 0])


def test_the_best_proofs_come_in_order_and_end_in_minus_infinity(tags):
    scores, uses = tags.top(5)
    for at, each in enumerate(EXACT):
        found = min(5, len(each.scores))
        assert_allclose(scores[:, at], [*each.scores[:5], *[-np.inf] * (5 - found)])
        assert_array_equal(uses["emission"][:found, at], each.uses("emission")[:5])
        assert not uses["emission"][found:, at].any()
    assert_array_equal(uses["transition"][1], sum(each.uses("transition")[1] for each in EXACT[:3]))
    assert_array_equal(tags.best["emission"], uses["emission"][0])
    labels = np.where(tags.best["emission"].any(-1), tags.best["emission"].argmax(-1), -1)
    assert_array_equal(tags.best_labels("emission"), labels)


def test_samples_follow_the_distribution_and_every_name_describes_the_same_ones(tags):
    samples = tags.sample(600, seed=0)
    drawn = samples["emission"]
    for at, each in enumerate(EXACT[:3]):
        seen = (drawn[:, None, at] == each.uses("emission")).all(axis=(2, 3)).sum(0)
        expected = 600 * each.probabilities
        assert seen.sum() == 600 and (abs(seen - expected) < 4.5 * expected**0.5 + 2).all()
    assert_array_equal(samples["transition"], np.einsum("kbis,kbit->kst", drawn[:, :, :-1], drawn[:, :, 1:]))
    assert_array_equal(samples["path"], drawn)
    assert_array_equal(tags.sample(600, seed=0)["emission"], drawn)
    assert not np.array_equal(tags.sample(600)["emission"], drawn)


def test_a_derived_predicate_has_a_batch_axis_and_an_axis_for_each_argument(tags):
    assert_allclose(tags.marginals["path"], tags.marginals["emission"], atol=1e-12)
    assert_allclose(
        tags.log_prob(path=tags.best["emission"] > 0), tags.log_prob(emission=tags.best["emission"])
    )


def test_log_prob_is_of_the_proofs_that_use_only_the_allowed_cells(tags):
    def expected(name, allowed):
        masks = np.broadcast_to(allowed, (4, *EXACT[0].inputs[name].shape))
        kept = [~(each.uses(name) * ~mask).any(axis=(1, 2)) for each, mask in zip(EXACT, masks, strict=True)]
        return [each.probabilities[own].sum() for each, own in zip(EXACT, kept, strict=True)]

    for name, shape in [("emission", (4, 4, 3)), ("emission", (4, 3)), ("transition", (3, 3))]:
        allowed = RANDOM.random(shape) < 0.7
        assert_allclose(np.exp(tags.log_prob(**{name: allowed})), expected(name, allowed), atol=1e-12)
    gold = np.array([[0, -1, 1, -1], [2, -1, -1, -1], [1, 0, 0, 0], [0, 0, 0, 0]])
    allowed = (gold[..., None] == np.arange(3)) | (gold[..., None] < 0)
    assert_allclose(np.exp(tags.log_prob(emission=gold)), expected("emission", allowed), atol=1e-12)
    assert tags.log_prob(emission=gold)[2] == -np.inf


def test_cross_entropy_and_kl_match_enumeration(crf, tags):
    emission = RANDOM.normal(size=(4, 4, 3))
    other, theirs = crf(size=SIZE, emission=emission), enumerations(emission, np.zeros((3, 3)))
    expected = [
        p.probabilities @ [q.log_partition - q.score_of(cells, q.inputs) for cells in p.structures]
        for p, q in zip(EXACT, theirs, strict=True)
    ]
    assert_allclose(tags.cross_entropy(other), expected)
    assert_allclose(tags.kl(other), np.subtract(expected, [each.entropy for each in EXACT]), atol=1e-12)
    assert np.isinf(other.kl(tags)).tolist() == [True, False, True, False]
    assert not tags.kl(tags).any()


def test_a_bad_score_that_a_proof_uses_is_named(crf):
    emission = PADDED.copy()
    emission[2, 3, 1] = np.inf
    for quantity in ("log_partition", "score", "entropy"):
        with pytest.raises(DeductionError, match=r"emission\[3, 1\] of example 2 is inf"):
            getattr(crf(size=SIZE, emission=emission, transition=TRANSITION), quantity)


def test_a_shift_of_every_score_changes_only_the_partition(crf, tags):
    shifted = crf(size=SIZE, emission=PADDED - 1e6, transition=TRANSITION)
    assert_allclose(shifted.log_partition + 1e6 * SIZE, tags.log_partition, atol=1e-7)
    assert_allclose(shifted.marginals["emission"], tags.marginals["emission"], atol=1e-8)
    assert_allclose(shifted.entropy, tags.entropy, atol=1e-6 if tags.engine == "native" else 1e-2)
    assert_array_equal(shifted.best["emission"], tags.best["emission"])


def test_uniform_scores_have_the_entropy_of_their_count_and_ties_give_a_proof(crf):
    tags = crf(size=SIZE, emission=np.where(np.isfinite(EMISSION), 2.5, -np.inf), transition=TRANSITION > -9)
    assert_allclose(tags.entropy[:3], np.log(tags.count[:3]))
    assert tags.best["emission"].sum(axis=(1, 2)).tolist() == SIZE.tolist()


def test_a_long_chain_of_widely_spread_scores_agrees_with_log_space():
    emission, transition = (300 * RANDOM.normal(size=shape) for shape in [(4, 1100, 3), (3, 3)])
    tags = layer("linear_chain", engine="native")(size=[1100] * 4, emission=emission, transition=transition)
    path = emission[:, 0]
    for scores in emission.swapaxes(0, 1)[1:]:
        path = np.logaddexp.reduce(path[:, :, None] + transition, axis=1) + scores
    assert_allclose(tags.log_partition, np.logaddexp.reduce(path, axis=1), rtol=1e-12)
    assert tags.best["emission"].sum() == 4400 and tags.count.tolist() == [3**1100] * 4
    assert (tags.entropy < 1100 * log(3)).all()
