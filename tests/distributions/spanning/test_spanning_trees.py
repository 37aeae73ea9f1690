"""Trees whose arcs may cross, against brute force, networkx and a determinant in 2,500 digits."""

import pickle
import signal
import threading
from collections import Counter
from math import log

import networkx
import numpy as np
import pytest
import torch
from numpy.testing import assert_allclose, assert_array_equal

from deduction import DeductionError, Parser
from deduction.torch import TreeCRF
from tests.judges import spanning as judge

PARSER = Parser(projective=False)
both_roots = pytest.mark.parametrize(
    "parser", [PARSER, Parser(single_root=False, projective=False)], ids=["one root", "many roots"]
)


def normal(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def graphs(count):
    """Small ones, mild and wild, dense and sparse. Some have no tree."""
    random = np.random.default_rng(0)
    for _ in range(count):
        side = random.integers(2, 7)
        arc = random.normal(size=(side, side)) * random.choice([1, 10, 300])
        yield np.where(random.random(arc.shape) < random.choice([0, 0.3, 0.6]), -np.inf, arc)


def assert_frequencies(drawn, outcomes, probabilities):
    counts, total = Counter(map(tuple, drawn.tolist())), len(drawn)
    found = np.array([counts[tuple(outcome)] for outcome in outcomes])
    assert found.sum() == total
    assert (np.abs(found - total * probabilities) < 4.5 * np.sqrt(total * probabilities) + 1).all()


@both_roots
def test_every_quantity_agrees_with_brute_force(parser):
    arcs = list(graphs(150))
    found = parser.parse(arcs)
    regrets, ranked = found.max_marginals_of("arc"), found.top(6)
    assert 5 < found.count.count(0) < 75
    for at, arc in enumerate(arcs):
        trees, scores = judge.scored_trees(arc, parser.single_root)
        total, cells = np.logaddexp.reduce([-np.inf, *scores]), (trees, np.arange(1, len(arc)))
        marginals, best = np.zeros(arc.shape), np.full(arc.shape, -np.inf)
        np.add.at(marginals, cells, np.exp(scores - total)[:, None])
        np.maximum.at(best, cells, scores[:, None] - scores.max(initial=-np.inf))
        assert found.count[at] == len(trees)
        assert found.log_partition[at] == pytest.approx(total, abs=1e-10)
        assert found.entropy[at] == pytest.approx(np.exp(scores - total) @ (total - scores), abs=1e-8)
        assert_allclose(found.marginals[at], marginals, rtol=1e-9, atol=1e-300)
        assert_allclose(regrets[at], best, atol=1e-10)
        assert [heads[: len(arc) - 1].tolist() for _, heads in ranked[at]] == trees[:6].tolist()
        assert found.heads[at, : len(arc) - 1].tolist() == [*trees.tolist(), [-1] * (len(arc) - 1)][0]


@both_roots
@pytest.mark.parametrize("seed", range(3))
def test_the_best_tree_is_that_of_networkx(parser, seed):
    arc = normal(26, 26, seed=seed)
    arc += arc.T * seed  # Symmetric scores make many cycles.
    arc[0] += 3
    graph, penalty = networkx.DiGraph(), 1000 * parser.single_root
    graph.add_weighted_edges_from(
        (h, d, arc[h, d] - penalty * (h == 0)) for h in range(26) for d in range(1, 26) if h != d
    )
    heads = {d: h for h, d in networkx.maximum_spanning_arborescence(graph).edges}
    assert parser.parse(arc).heads.tolist() == [heads[d] for d in range(1, 26)]


@both_roots
def test_widely_spread_scores_agree_with_a_precise_determinant(parser):
    arc = 300 * normal(16, 16)
    arc = ((arc + arc.T) / 2**0.5).astype(np.float32)
    total, marginals = judge.precise(arc, parser.single_root)
    for dtype, error in (np.float32, 1e-6), (np.float64, 1e-11):
        trees = parser.parse(arc.astype(dtype))
        assert trees.log_partition == pytest.approx(total, rel=error)
        assert_allclose(trees.marginals, marginals, rtol=error, atol=1e-37)
        assert {trees.marginals.dtype, trees.score.dtype, trees.log_partition.dtype} == {np.dtype(dtype)}
        assert all(judge.is_tree(heads, parser.single_root) for heads in trees.sample(5, seed=0))


@both_roots
def test_samples_come_with_their_probabilities(parser):
    arc = normal(5, 5)
    arc[1, 2] = arc[2, 1] = 400  # A random walk would never leave this cycle.
    arc[3, 4] = -np.inf
    trees, scores = judge.scored_trees(arc, parser.single_root)
    drawn = parser.parse(arc).sample(20_000, seed=0)
    assert_frequencies(drawn, trees, np.exp(scores - np.logaddexp.reduce(scores)))
    assert_array_equal(drawn, parser.parse(arc).sample(20_000, seed=0))


@both_roots
def test_labels_agree_with_brute_force(parser):
    arc, labels = normal(4, 4), normal(4, 4, 2, seed=1)
    labels[1, 2] = labels[0, 1, 0] = -np.inf
    trees = [(h, tags) for h in judge.all_trees(3, parser.single_root) for tags in np.ndindex(2, 2, 2)]
    scores = np.array([(arc[..., None] + labels)[h, [1, 2, 3], tags].sum() for h, tags in trees])
    probabilities, marginals = np.exp(scores - np.logaddexp.reduce(scores)), np.zeros(labels.shape)
    for (heads, tags), probability in zip(trees, probabilities, strict=True):
        marginals[heads, [1, 2, 3], tags] += probability
    found = parser.parse(arc, labels=labels)
    assert_allclose(found.label_marginals, marginals, atol=1e-12)
    assert_allclose(found.marginals, marginals.sum(2), atol=1e-12)
    assert found.count == np.isfinite(scores).sum()
    assert_allclose([score for score, *_ in found.top(9)], -np.sort(-scores)[:9])
    assert_array_equal([found.heads, found.labels], trees[scores.argmax()])
    assert found.best_cells("labels").tolist() == np.c_[found.heads, [1, 2, 3], found.labels].tolist()
    assert_frequencies(np.hstack(found.sample(5000, seed=0)), map(np.hstack, trees), probabilities)
    labels[3, 1, 1] = np.nan
    with pytest.raises(DeductionError, match=r"labels\[3, 1, 1\]"):
        _ = parser.parse(arc, labels=labels).heads


@both_roots
def test_500_words_of_zeros_have_cayleys_number_of_trees(parser):
    trees, count = parser.parse(np.zeros((501, 501), np.float32)), (501 - parser.single_root) ** 499
    assert trees.log_partition == pytest.approx(log(count), rel=1e-6)
    assert_allclose(trees.marginals[0, 1:], 1 / 500 if parser.single_root else 2 / 501, rtol=1e-6)
    assert parser.parse(np.zeros((81, 81))).count == (81 - parser.single_root) ** 79


@both_roots
def test_uniform_scores_have_the_entropy_of_their_count(parser):
    forbidden = normal(30, 30) > 0
    trees = parser.parse(np.full((30, 30), 2.5), forbidden=forbidden)
    assert trees.count > 2**64 and trees.entropy == pytest.approx(log(trees.count), rel=1e-12)
    assert trees.kl(parser.parse(np.where(forbidden, -np.inf, 2.5))) == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("shift", [1e6, -1e6])
def test_a_shift_of_every_score_changes_only_the_partition(shift):
    arc = np.where(normal(13, 13, seed=1) > 0.5, -np.inf, normal(13, 13))
    plain, shifted = PARSER.parse(arc), PARSER.parse(arc + shift)
    assert_array_equal(shifted.heads, plain.heads)
    assert_allclose(shifted.marginals, plain.marginals, atol=1e-8)
    assert not shifted.marginals[arc == -np.inf].any()
    assert shifted.log_partition - 12 * shift == pytest.approx(plain.log_partition, abs=1e-7)


@both_roots
@pytest.mark.parametrize("mask", [-1e9, -1e30, np.finfo(np.float32).min, np.finfo(np.float64).min])
def test_the_large_negative_masks_of_other_libraries_work(parser, mask):
    masked, forbidden = (
        parser.parse(np.where(normal(7, 7, seed=1) > 0.3, value, normal(7, 7))) for value in (mask, -np.inf)
    )
    assert_array_equal(masked.heads, forbidden.heads)
    assert_allclose(masked.marginals, forbidden.marginals, atol=1e-12)


def test_scores_too_far_apart_for_probabilities_are_refused_rather_than_wrong():
    arc = normal(5, 5)
    arc[0] = -1e30
    with pytest.raises(DeductionError, match=r"add up to -1e\+30"):
        _ = PARSER.parse(arc).marginals


@both_roots
def test_padding_column_0_and_the_diagonal_are_never_read(parser):
    lengths = [1, 2, 5, 0, 11]
    alone = [normal(n + 1, n + 1, seed=n) for n in lengths]
    arc = np.stack([np.pad(a, (0, 13 - len(a)), constant_values=np.nan) for a in alone])
    arc[:, :, 0] = arc[:, range(13), range(13)] = np.nan
    arc = np.asfortranarray(arc).astype(">f8")
    arc.flags.writeable = False
    trees = parser.parse(arc, lengths)
    for at, (n, own) in enumerate(zip(lengths, map(parser.parse, alone), strict=True)):
        assert trees.heads[at].tolist() == [*own.heads, *[-1] * (12 - n)]
        assert (trees.score[at], trees.log_partition[at]) == (own.score, own.log_partition)
        assert_array_equal(trees.marginals[at], np.pad(own.marginals, (0, 12 - n)))
        assert_array_equal(trees.max_posterior()[at, :n], own.max_posterior())
    # Up to two words, no arcs can cross.
    projective = Parser(single_root=parser.single_root).parse(arc, lengths)
    assert [trees.count[at] for at in (0, 1, 3)] == [projective.count[at] for at in (0, 1, 3)]
    assert_allclose(trees.log_partition[[0, 1, 3]], projective.log_partition[[0, 1, 3]])


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_bad_score_is_named_with_its_sentence_and_cell(bad):
    arc = normal(20, 5, 5)
    arc[17, 3, 2] = bad
    for quantity in ("heads", "marginals", "entropy", "count"):
        with pytest.raises(DeductionError, match=rf"arc\[3, 2\] of sentence 17 is {bad}"):
            getattr(PARSER.parse(arc), quantity)


@both_roots
def test_ties_fall_the_same_way_in_any_batch_and_on_any_number_of_threads(parser):
    lengths = np.arange(900) % 30 + 1
    alone = {n: parser.parse(np.zeros((n + 1, n + 1))) for n in range(1, 31)}
    assert all(judge.is_tree(own.heads, parser.single_root) for own in alone.values())
    trees = Parser(single_root=parser.single_root, threads=3, projective=False).parse(
        np.zeros((900, 31, 31)), lengths
    )
    for heads, marginals, n in zip(trees.heads, trees.marginals, lengths, strict=True):
        assert (heads[:n] == alone[n].heads).all() and (
            marginals[: n + 1, : n + 1] == alone[n].marginals
        ).all()


def test_a_chain_of_1100_words_needs_no_recursion():
    assert PARSER.parse(np.eye(1101, k=1, dtype=np.float32)).heads.tolist() == list(range(1100))


def test_ctrl_c_stops_a_call_that_would_take_hours():
    trees = PARSER.parse(np.zeros((201, 201)))
    trees.sample()
    threading.Timer(0.3, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        trees.sample(50_000)


def test_fixed_heads_get_their_best_completion_or_no_tree():
    arc = normal(5, 5)
    trees = PARSER.parse([arc] * 3, fixed=[[3, 4, -1, -1], [2, 1, -1, -1], [0, 0, -1, -1]])
    expected = next(heads for heads in judge.scored_trees(arc)[0].tolist() if heads[:2] == [3, 4])
    assert trees.heads.tolist() == [expected, [-1] * 4, [-1] * 4]
    assert (trees.sample(2)[1:] == -1).all() and (trees.sample(9)[0, :, :2] == [3, 4]).all()


def test_the_crf_loss_of_a_crossing_tree_has_the_right_value_and_gradient():
    crf, heads = pickle.loads(pickle.dumps(TreeCRF(projective=False))), [3, 4, 0, 3]
    arc = torch.tensor(normal(5, 5), requires_grad=True)
    scores = judge.scored_trees(normal(5, 5))[1]
    expected = np.logaddexp.reduce(scores) - normal(5, 5)[heads, [1, 2, 3, 4]].sum()
    assert crf.loss(arc, heads).item() == pytest.approx(expected)
    assert torch.autograd.gradcheck(lambda arc: crf.loss(arc, [3, 4, -1, -1]), arc)
    assert torch.autograd.gradcheck(crf.entropy, arc) and torch.autograd.gradgradcheck(crf.log_partition, arc)


def test_an_overflow_in_mixed_precision_spoils_only_its_own_sentence():
    arc = torch.tensor(normal(2, 4, 4), dtype=torch.bfloat16)
    arc[0, 1, 2] = torch.inf
    losses = TreeCRF(projective=False).loss(arc.requires_grad_(), [[0, 1, 1]] * 2, reduction="none")
    losses.sum().backward()
    assert losses.isfinite().tolist() == arc.grad.isfinite().flatten(1).all(1).tolist() == [False, True]


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: Parser("adjacent_head", projective=False), "no schema"),
        (lambda: Parser(engine="agenda", projective=False), "no schema"),
        (lambda: PARSER.parse(normal(4, 4)).kl(Parser().parse(normal(4, 4))), "same trees"),
    ],
)
def test_misuse_is_explained(misuse, message):
    with pytest.raises(DeductionError, match=message):
        misuse()
