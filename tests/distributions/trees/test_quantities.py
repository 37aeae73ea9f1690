"""Every quantity, on both engines, against an enumeration of trees."""

from collections import Counter
from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose

import deduction
from tests.judges import trees as judge

FACTORS = {"adjacent_head": "sibling", "dependent_head": "zigzag"}
UNAMBIGUOUS = ["split_head_quartic", "split_head", *FACTORS]
CASES = [
    ("split_head", True, "native"),
    ("adjacent_head", False, "native"),
    ("dependent_head", True, "native"),
    ("split_head_quartic", True, "agenda"),
    ("adjacent_head", True, "agenda"),
    ("dependent_head", False, "agenda"),
]
LENGTHS = [4, 1, 5, 2, 3, 5, 4, 5]

parser = cache(deduction.Parser)


def scores(schema, seed=0):
    """A ragged batch with some cells forbidden, and each sentence's own scores."""
    random = np.random.default_rng(seed)
    ranks = {"arc": 2} | ({FACTORS[schema]: 3} if schema in FACTORS else {})
    batch = {name: random.normal(size=(len(LENGTHS), *[6] * rank)) for name, rank in ranks.items()}
    for array in batch.values():
        array[2:][random.random(array[2:].shape) < 0.08] = -np.inf
    own = [{k: a[at][(slice(n + 1),) * ranks[k]] for k, a in batch.items()} for at, n in enumerate(LENGTHS)]
    return batch, own


@pytest.fixture(params=CASES, ids=lambda case: "-".join(map(str, case)), scope="module")
def case(request):
    schema, single_root, engine = request.param
    batch, own = scores(schema)
    parse = parser(schema, single_root, engine).parse
    return parse, parse(lengths=LENGTHS, **batch), [{"single_root": single_root, **inputs} for inputs in own]


def test_the_best_tree_and_the_count_match_enumeration(case):
    _, trees, sentences = case
    for at, inputs in enumerate(sentences):
        ranked = judge.ranked(**inputs)
        assert trees.count[at] == len(ranked) > 0
        assert trees.score[at] == pytest.approx(ranked[0][0])
        assert trees.heads[at].tolist() == [*ranked[0][1], *[-1] * (5 - LENGTHS[at])]


def test_partition_marginals_and_entropy_match_enumeration(case):
    _, trees, sentences = case
    gradients = trees.gradients(sentences[0].keys() - {"single_root"})
    for at, inputs in enumerate(sentences):
        assert trees.log_partition[at] == pytest.approx(judge.log_partition(**inputs))
        assert trees.entropy[at] == pytest.approx(
            -sum(p * np.log(p) for p in judge.probabilities(**inputs).values())
        )
        for name, marginals in gradients.items():
            padded = np.pad(judge.marginals(name, **inputs), (0, 5 - LENGTHS[at]))
            assert_allclose(marginals[at], padded, atol=1e-12)


def test_top_lists_the_best_trees_in_order(case):
    _, trees, sentences = case
    for found, inputs in zip(trees.top(9), sentences, strict=True):
        ranked = judge.ranked(**inputs)[:9]
        assert [tuple(heads) for _, heads in found] == [heads for _, heads in ranked]
        assert_allclose([score for score, _ in found], [score for score, _ in ranked])


def test_samples_follow_the_distribution_and_have_its_log_probability(case):
    _, trees, sentences = case
    samples = trees.sample(1000, seed=1)
    log_probs = trees.log_prob(samples[:, :2])
    for at, inputs in enumerate(sentences):
        exact = judge.probabilities(**inputs)
        drawn = [tuple(heads[: LENGTHS[at]]) for heads in samples[at].tolist()]
        seen = Counter(drawn)
        assert seen.keys() <= exact.keys()
        assert all(
            abs(seen[heads] - 1000 * p) < 4.5 * (1000 * p * (1 - p)) ** 0.5 + 2 for heads, p in exact.items()
        )
        assert_allclose(log_probs[at], np.log([exact[heads] for heads in drawn[:2]]), atol=1e-12)


@pytest.mark.parametrize("scale", [1.0, 0.21])
def test_max_posterior_has_the_most_correct_heads_in_expectation(case, scale):
    _, trees, sentences = case
    for heads, inputs in zip(trees.max_posterior(scale), sentences, strict=True):
        scaled = {name: value if name == "single_root" else value * scale for name, value in inputs.items()}
        marginals = judge.marginals("arc", **scaled)
        best = max(judge.probabilities(**inputs), key=lambda tree: judge.score(tree, marginals))
        assert tuple(heads[: len(best)]) == best


def test_cells_are_those_of_the_tree(case):
    _, trees, sentences = case
    worst = [judge.ranked(**inputs)[-1][1] for inputs in sentences]
    best = [heads[:n] for heads, n in zip(trees.heads, LENGTHS, strict=True)]
    name = list(sentences[0])[-1]
    for found, chosen in ((trees.best_cells(name), best), (trees.cells(worst, name), worst)):
        expected = [(at, *cell) for at, heads in enumerate(chosen) for cell in judge.cells(heads, name)]
        assert sorted(map(tuple, found.tolist())) == sorted(expected)


def test_cross_entropy_and_kl_match_enumeration(case):
    parse, trees, sentences = case
    arc = np.random.default_rng(5).normal(size=(len(LENGTHS), 6, 6))
    other = parse(arc, LENGTHS)
    cross_entropy, kl, reverse = trees.cross_entropy(other), trees.kl(other), other.kl(trees)
    for at, inputs in enumerate(sentences):
        p = judge.probabilities(**inputs)
        q = judge.probabilities(arc[at, : LENGTHS[at] + 1, : LENGTHS[at] + 1], inputs["single_root"])
        assert cross_entropy[at] == pytest.approx(-sum(p[tree] * np.log(q[tree]) for tree in p))
        assert kl[at] == pytest.approx(sum(p[tree] * np.log(p[tree] / q[tree]) for tree in p))
        backwards = sum(q[tree] * np.log(q[tree] / p[tree]) for tree in q) if len(p) == len(q) else np.inf
        assert reverse[at] == pytest.approx(backwards)


@pytest.mark.parametrize("schema", UNAMBIGUOUS)
def test_unambiguous_schemata_count_trees_and_find_the_best(schema):
    trees = parser(schema).parse(np.zeros((8, 9, 9)), range(1, 9))
    assert trees.count == [1, 2, 7, 30, 143, 728, 3876, 21318]
    batch, own = scores(schema, seed=1)
    assert_allclose(
        parser(schema).parse(lengths=LENGTHS, **batch).score, [judge.ranked(**s)[0][0] for s in own]
    )


@pytest.mark.parametrize("engine", ["native", "agenda"])
def test_naive_counts_derivations_but_ranks_each_tree_once(engine):
    parse = parser("naive", engine=engine).parse
    assert parse(np.zeros((5, 6, 6)), range(1, 6)).count == [1, 2, 8, 40, 224]
    arc = np.random.default_rng(0).normal(size=(5, 5))
    trees = parse(arc)
    assert [tuple(heads) for _, heads in trees.top(100)] == [heads for _, heads in judge.ranked(arc)]
    assert np.exp(trees.log_prob(judge.all_trees(4))).sum() == pytest.approx(1)


@pytest.mark.parametrize("schema", FACTORS)
def test_a_factor_that_is_left_out_weighs_one(schema):
    arc, name = np.random.default_rng(0).normal(size=(5, 5)), FACTORS[schema]
    trees, expected = parser(schema).parse(arc), judge.marginals(name, arc, **{name: np.zeros((5, 5, 5))})
    assert tuple(trees.heads) == judge.ranked(arc)[0][1]
    assert_allclose(trees.marginals_of(name), expected, atol=1e-12)
    assert np.array_equal(parser(schema).cells_read(name, 4), expected > 0)
