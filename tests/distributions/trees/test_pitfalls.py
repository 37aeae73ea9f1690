"""Inputs on which tree CRFs are known to go wrong."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from math import comb, log

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from deduction import DeductionError, Parser
from tests.judges import trees as judge

PARSER = Parser(engine="native")
both_engines = pytest.mark.parametrize("parser", [PARSER, Parser(engine="agenda")], ids=lambda p: p.engine)


def normal(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def log_space_eisner(arc):
    """The log-partition, by the textbook's recurrences."""
    n, total = len(arc) - 1, np.logaddexp.reduce
    left, right, to_left, to_right = np.zeros((4, n + 1, n + 1))
    for width in range(1, n):
        for i, j in zip(range(1, n), range(1 + width, n + 1), strict=False):
            middle = total(right[i, i:j] + left[i + 1 : j + 1, j])
            to_left[i, j], to_right[i, j] = middle + arc[j, i], middle + arc[i, j]
            left[i, j] = total(left[i, i:j] + to_left[i:j, j])
            right[i, j] = total(to_right[i, i + 1 : j + 1] + right[i + 1 : j + 1, j])
    return total(left[1, 1:] + right[1:, n] + arc[0, 1:])


def trees_over(words):
    return comb(3 * words - 2, words - 1) // words


@pytest.mark.parametrize("shift", [1e6, -1e6])
def test_a_shift_of_every_score_changes_only_the_partition(shift):
    arc = normal(13, 13)
    plain, shifted = PARSER.parse(arc), PARSER.parse(arc + shift)
    assert_array_equal(shifted.heads, plain.heads)
    assert_allclose(shifted.marginals, plain.marginals, atol=1e-8)
    assert shifted.log_partition - 12 * shift == pytest.approx(plain.log_partition, abs=1e-7)
    assert shifted.entropy == pytest.approx(plain.entropy, abs=1e-6)


@pytest.mark.parametrize(("dtype", "error"), [(np.float32, 1e-6), (np.float64, 1e-13)])
def test_widely_spread_scores_agree_with_log_space(dtype, error):
    arc = (300 * normal(31, 31)).astype(dtype)
    trees = PARSER.parse(arc)
    assert trees.log_partition == pytest.approx(log_space_eisner(arc.astype(float)), rel=error)
    assert_allclose(trees.marginals.sum(axis=0)[1:], 1, atol=10 * error)
    assert {trees.marginals.dtype, trees.score.dtype, trees.log_partition.dtype} == {np.dtype(dtype)}


def test_500_words_of_zeros_have_the_known_number_of_trees():
    trees = PARSER.parse(np.zeros((501, 501), np.float32))
    assert trees.log_partition == pytest.approx(log(trees_over(500)), rel=1e-6)


def test_counts_are_exact_past_any_float():
    lengths = [60, 22, 23, 24, 0]
    assert PARSER.parse(np.zeros((5, 61, 61)), lengths).count == [*map(trees_over, lengths[:-1]), 0]


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_a_forbidden_arc_is_worse_than_any_real_score(dtype):
    arc = (normal(6, 6) - 1e6).astype(dtype)
    best = PARSER.parse(arc).heads, np.arange(1, 6)
    arc[best] = -np.inf
    trees = PARSER.parse(arc)
    assert not (trees.heads == best[0]).any() and not trees.marginals[best].any()
    assert not (trees.sample(200, seed=0) == best[0]).any()
    assert_allclose(trees.marginals, judge.marginals("arc", arc), atol=1e-6)
    assert np.isfinite([trees.entropy, trees.log_partition]).all()


@pytest.mark.parametrize("mask", [-1e9, -1e30, np.finfo(np.float32).min])
def test_the_large_negative_masks_of_other_libraries_work(mask):
    arc = normal(6, 6).astype(np.float32)
    masked, forbidden = (
        np.where(normal(6, 6, seed=1) > 0.8, np.float32(value), arc) for value in (mask, -np.inf)
    )
    assert_allclose(PARSER.parse(masked).marginals, judge.marginals("arc", forbidden), atol=1e-6)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_scores_too_large_for_probabilities_are_refused_rather_than_wrong(dtype):
    trees = PARSER.parse([np.zeros((5, 5), dtype), np.full((5, 5), 1e18, dtype)])
    assert trees.log_partition == pytest.approx([log(30), 4e18])
    for quantity in (lambda: trees.marginals, trees.sample):
        with pytest.raises(DeductionError, match=r"sentence 1 add up to 4e\+18"):
            quantity()


@both_engines
@pytest.mark.parametrize(
    ("single_root", "expected"), [(True, [[0, 1], [2, 0]]), (False, [[0, 0], [0, 1], [2, 0]])]
)
def test_top_returns_only_the_trees_that_exist(parser, single_root, expected):
    trees = Parser(single_root=single_root, engine=parser.engine).parse(np.zeros((3, 3)))
    assert trees.count == len(expected)
    assert sorted(heads.tolist() for _, heads in trees.top(5)) == expected
    assert len(trees.top(10**12)) == len(expected)


@both_engines
def test_padding_column_0_and_the_diagonal_are_never_read(parser):
    lengths = [1, 2, 5] * 3
    alone = [normal(n + 1, n + 1, seed=seed) for seed, n in enumerate(lengths)]
    arc = np.stack([np.pad(a, (0, 6 - len(a)), constant_values=np.nan) for a in alone])
    arc[:, :, 0] = arc[:, range(6), range(6)] = np.nan
    trees = parser.parse(arc, lengths)
    posterior = trees.max_posterior(0.5)
    for at, (n, own) in enumerate(zip(lengths, map(parser.parse, alone), strict=True)):
        assert trees.heads[at].tolist() == [*own.heads, *[-1] * (5 - n)]
        assert (trees.score[at], trees.log_partition[at]) == (own.score, own.log_partition)
        assert trees.entropy[at] == pytest.approx(own.entropy)
        assert_array_equal(trees.marginals[at], np.pad(own.marginals, (0, 5 - n)))
        assert_array_equal(posterior[at, :n], own.max_posterior(0.5))


@pytest.mark.parametrize(
    "arrange",
    [
        np.asfortranarray,
        lambda a: a.transpose(0, 2, 1).copy().transpose(0, 2, 1),
        lambda a: np.repeat(a, 2, axis=2)[:, :, ::2],
        lambda a: a[::-1, ::-1, ::-1].copy()[::-1, ::-1, ::-1],
        lambda a: a.astype(">f8"),
        lambda a: np.frombuffer(b"." + a.tobytes(), offset=1).reshape(a.shape),
    ],
)
def test_any_layout_in_memory_works_and_is_not_changed(arrange):
    arc, lengths = normal(300, 22, 22), np.arange(300) % 22
    expected, arranged = PARSER.parse(arc, lengths), arrange(arc)
    arranged.flags.writeable = False
    trees = PARSER.parse(arranged, lengths)
    assert_array_equal(trees.heads, expected.heads)
    assert_array_equal(trees.marginals, expected.marginals)
    assert_array_equal(PARSER.parse(list(arranged), lengths).heads, expected.heads)
    assert_array_equal(arranged, arc)


@both_engines
@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_bad_score_is_named_with_its_sentence_and_cell(parser, bad):
    arc = normal(20, 5, 5)
    arc[17, 3, 2] = bad
    for quantity in ("heads", "marginals", "entropy", "count"):
        with pytest.raises(DeductionError, match=rf"arc\[3, 2\] of sentence 17 is {bad}") as caught:
            getattr(parser.parse(arc), quantity)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_ties_fall_the_same_way_in_any_batch_and_on_any_number_of_threads():
    lengths = np.arange(2000) % 30 + 1
    alone = {n: PARSER.parse(np.zeros((n + 1, n + 1))).heads for n in range(1, 31)}
    assert all(judge.is_projective_tree(heads) for heads in alone.values())
    for threads in (1, 2, 5):
        heads = Parser(threads=threads).parse(np.zeros((2000, 31, 31)), lengths).heads
        assert all((row[:n] == alone[n]).all() for row, n in zip(heads, lengths, strict=True))


def test_a_chain_of_1100_words_needs_no_recursion():
    assert PARSER.parse(np.eye(1101, k=1, dtype=np.float32)).heads.tolist() == list(range(1100))


@both_engines
def test_uniform_scores_have_the_entropy_of_their_count(parser):
    forbidden = normal(8, 8) > 0.7
    trees = parser.parse(np.full((8, 8), 2.5), forbidden=forbidden)
    assert 1 < trees.count < 3876
    assert trees.entropy == pytest.approx(log(trees.count))
    assert trees.kl(parser.parse(np.where(forbidden, -np.inf, 2.5))) == 0


@both_engines
def test_a_fixed_head_gets_its_best_completion(parser):
    arc = normal(6, 6)
    expected = next(heads for _, heads in judge.ranked(arc) if heads[3] == 1)
    assert (
        tuple(parser.parse(arc, fixed=[-1, -1, -1, 1, -1]).heads)
        == expected
        != tuple(parser.parse(arc).heads)
    )


@both_engines
def test_contradictory_heads_leave_no_tree_and_do_not_disturb_the_batch(parser):
    arcs = [normal(4, 4)] * 4
    trees = parser.parse(arcs, fixed=[[2, 1, -1], [-1] * 3, [0, 0, -1], [1, -1, -1]])
    for at in (0, 2, 3):
        assert trees.score[at] == trees.log_partition[at] == trees.log_prob(trees.heads)[at] == -np.inf
        assert trees.heads[at].tolist() == trees.max_posterior()[at].tolist() == [-1] * 3
        assert (trees.count[at], trees.entropy[at], trees.top(2)[at]) == (0, 0, [])
        assert not trees.marginals[at].any() and (trees.sample(2)[at] == -1).all()
    assert tuple(trees.heads[1]) == judge.ranked(arcs[1])[0][1]
    assert repr(parser.parse(arcs[0], fixed=[2, 1, -1])) == "<Trees of 3 words: no tree>"


def test_one_parser_serves_many_threads():
    arcs = [normal(40, 15, 15, seed=seed) for seed in range(24)]
    with ThreadPoolExecutor(6) as pool:
        found = list(pool.map(lambda arc: PARSER.parse(arc).marginals, arcs))
    assert_array_equal(found, [PARSER.parse(arc).marginals for arc in arcs])


def test_a_buffer_can_be_reused_before_a_result_is_read():
    arc = normal(6, 6)
    trees, expected = PARSER.parse(arc), judge.ranked(arc)[0][1]
    arc[:] = np.nan
    assert tuple(trees.heads) == expected
