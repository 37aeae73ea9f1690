"""What `Parser` takes: schemata, shapes and labels, and what it says to anything else."""

import pickle
import re
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import deduction
from deduction import DeductionError, Parser
from tests.judges import trees as judge

RANDOM = np.random.default_rng(0)
ARC = RANDOM.normal(size=(5, 5))

OWN_EISNER = """
:- dynamic size/1, arc/2.
word(I) :- size(N), between(1, N, I).
done(I, I, left) :- word(I).
done(I, I, right) :- word(I).
open(I, J, Side) :- done(I, K, right), K1 is K + 1, done(K1, J, left), link(Side, I, J).
link(right, I, J) :- arc(I, J).
link(left, I, J) :- arc(J, I).
done(I, J, left) :- done(I, K, left), open(K, J, left).
done(I, J, right) :- open(I, K, right), done(K, J, right).
goal :- size(N), done(1, R, left), done(R, N, right), arc(0, R).
"""


def test_a_users_own_eisner_compiles_from_a_file(tmp_path):
    (path := tmp_path / "mine.pl").write_text(OWN_EISNER)
    trees = Parser(path, engine="native").parse(np.where(np.eye(5), np.nan, ARC))
    assert tuple(trees.heads) == judge.ranked(ARC)[0][1]
    assert_allclose(trees.marginals, judge.marginals("arc", ARC))


def test_a_schema_with_several_roots_has_only_one_under_single_root():
    several = OWN_EISNER.replace("between(1, N, I)", "between(0, N, I)").partition("goal :-")[0]
    schema = deduction.loads(several + "goal :- size(N), done(0, N, right).")
    for single_root in (True, False):
        trees, ranked = (
            Parser(schema, single_root, "native").parse(ARC + 3 * np.eye(5)[:, :1]),
            judge.ranked(ARC + 3 * np.eye(5)[:, :1], single_root),
        )
        assert [tuple(heads) for _, heads in trees.top(99)] == [heads for _, heads in ranked]


def test_several_roots_that_only_a_long_sentence_allows_are_dropped_too():
    two_roots = """goal :- size(N), N > 5, done(1, A, left), done(A, K, right), arc(0, A),
                           K1 is K + 1, done(K1, B, left), done(B, N, right), arc(0, B)."""
    arc = np.zeros((7, 7))
    assert Parser(deduction.loads(OWN_EISNER + two_roots)).parse(arc).count == Parser().parse(arc).count


def test_an_arc_may_stand_in_a_branch_of_a_condition_on_values():
    chosen = "side(left). side(right). link(S, I, J) :- side(S), ( S == right -> arc(I, J) ; arc(J, I) )."
    schema = deduction.loads(re.sub(r"link\(right.*\n.*", chosen, OWN_EISNER))
    assert_allclose(Parser(schema).parse(ARC).marginals, judge.marginals("arc", ARC))
    schema = deduction.loads(OWN_EISNER.replace(":- arc(I, J)", ":- ( word(I) -> arc(I, J) ; fail )"))
    with pytest.raises(DeductionError, match=r"program:7:.* Write a clause for each case"):
        Parser(schema)


def test_auto_falls_back_to_the_agenda_and_native_gives_the_reason():
    schema = deduction.loads(OWN_EISNER.replace("K1 is K + 1", "K1 is K * K // K + 1"))
    parser = Parser(schema)
    assert parser.engine == "agenda" and tuple(parser.parse(ARC).heads) == judge.ranked(ARC)[0][1]
    with pytest.raises(DeductionError, match=r"program:6:1: .*K \* K is not linear"):
        Parser(schema, engine="native")


@pytest.mark.parametrize("engine", ["native", "agenda"])
def test_the_weight_of_a_clause_counts_in_every_quantity(engine):
    schema = deduction.loads(OWN_EISNER.replace("link(right, I, J) :-", "1.5 :: link(right, I, J) :-"))
    rightward = np.triu(np.ones((5, 5))) * (np.arange(5) > 0)[:, None]
    trees, expected = Parser(schema, engine=engine).parse(ARC), Parser().parse(ARC + 1.5 * rightward)
    assert (trees.log_partition, trees.entropy) == pytest.approx((expected.log_partition, expected.entropy))


@pytest.mark.parametrize(("engine", "single_root"), [("native", True), ("native", False), ("agenda", True)])
def test_the_grandchild_model_matches_enumeration(engine, single_root):
    parser, arc = Parser("grandchild", single_root, engine), RANDOM.normal(size=(6, 6))
    grandchild = RANDOM.normal(size=(6, 6, 6))
    expected = judge.marginals("grandchild", arc, single_root, grandchild=grandchild)
    grandchild[0] = np.nan
    trees = parser.parse(arc, grandchild=grandchild)
    assert tuple(trees.heads) == judge.ranked(arc, single_root, grandchild=grandchild)[0][1]
    assert_allclose(trees.marginals_of("grandchild"), expected, atol=1e-12)


@pytest.mark.parametrize("engine", ["native", "agenda"])
def test_labelled_trees_match_enumeration(engine):
    arc, labels = ARC[:4, :4], RANDOM.normal(size=(4, 4, 2))
    labels[0, 2, 1] = -np.inf
    trees, words = Parser(engine=engine).parse(arc, labels=labels), [1, 2, 3]
    every = product(judge.all_trees(3), product(range(2), repeat=3))
    ranked = sorted([((arc[..., None] + labels)[h, words, ls].sum(), h, ls) for h, ls in every], reverse=True)
    ranked = [tree for tree in ranked if tree[0] > -np.inf]
    logs = np.array([score for score, _, _ in ranked]) - np.logaddexp.reduce(
        [score for score, _, _ in ranked]
    )
    expected = np.zeros_like(labels)
    for (_, heads, chosen), value in zip(ranked, logs, strict=True):
        expected[heads, words, chosen] += np.exp(value)
    assert (tuple(trees.heads), tuple(trees.labels)) == ranked[0][1:]
    assert [(tuple(h), tuple(ls)) for _, h, ls in trees.top(99)] == [tree[1:] for tree in ranked]
    assert_allclose(trees.label_marginals, expected, atol=1e-12)
    assert_allclose(trees.marginals, expected.sum(axis=2), atol=1e-12)
    assert trees.entropy == pytest.approx(-np.exp(logs) @ logs)
    assert trees.log_prob(*ranked[5][1:]) == pytest.approx(logs[5])
    heads, chosen = trees.sample(3000, seed=0)
    assert np.mean((heads[:, 0] == 2) & (chosen[:, 0] == 1)) == pytest.approx(expected[2, 1, 1], abs=0.03)


def test_a_list_of_matrices_gives_a_list_of_marginals_and_padded_heads():
    trees = Parser().parse([ARC, ARC[:3, :3].tolist(), np.zeros((1, 1), int)])
    assert [marginals.shape for marginals in trees.marginals] == [(5, 5), (3, 3), (1, 1)]
    assert trees.heads[1:].tolist() == [[*judge.ranked(ARC[:3, :3])[0][1], -1, -1], [-1] * 4]


@pytest.mark.parametrize("empty", [[], np.zeros((0, 4, 4))])
def test_an_empty_batch_has_empty_results(empty):
    trees = Parser().parse(empty)
    results = [trees.heads, trees.entropy, trees.count, trees.top(2), trees.sample(2), trees.max_posterior()]
    assert {len(result) for result in [*results, trees.log_prob(trees.heads), trees.best_cells()]} == {0}


def test_a_seed_repeats_its_samples_and_sentences_do_not_share_them():
    trees = Parser().parse([ARC, ARC])
    first, again, other = (trees.sample(20, seed=seed) for seed in (1, 1, 2))
    assert_array_equal(first, again)
    assert not np.array_equal(first, other) and not np.array_equal(*first)


def test_a_parser_can_be_sent_to_another_process():
    parser = pickle.loads(pickle.dumps(Parser("adjacent_head", single_root=False)))
    assert repr(parser) == "Parser('adjacent_head', single_root=False, engine='native')"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Parser("split_hed"), "Did you mean split_head?"),
        (lambda: Parser("linear_chain"), "not a dependency schema"),
        (lambda: Parser(engine="nativ"), "Did you mean native?"),
        (lambda: Parser(threads=0), "threads must be an integer of at least 1"),
        (lambda: Parser().parse(), "needs scores"),
        (lambda: Parser().parse(ARC[0]), "arc needs 2 axes"),
        (lambda: Parser().parse(ARC[1:]), "[n+1, n+1]"),
        (lambda: Parser().parse([ARC, ARC[0]]), "for sentence 1"),
        (lambda: Parser().parse(np.zeros((2, 5, 5, 3))), "labels="),
        (lambda: Parser().parse("the dog"), "must hold real numbers"),
        (lambda: Parser().parse([ARC, ARC.astype(complex)]), "not complex128"),
        (lambda: Parser().parse([[0, 1], [2]]), "not an array of numbers"),
        (lambda: Parser().parse([ARC], [5]), "does not count the root"),
        (lambda: Parser().parse([ARC], [2.5]), "must hold integers"),
        (lambda: Parser().parse([ARC], [2, 2]), "there are 1 sentences"),
        (lambda: Parser().parse(ARC, sibling=ARC), "split_head has no factor sibling"),
        (lambda: Parser("adjacent_head").parse(ARC, siblings=ARC), "Did you mean sibling?"),
        (lambda: Parser("adjacent_head").parse(ARC, sibling=np.zeros((5, 5, 4))), "needs [5, 5, 5]"),
        (lambda: Parser("adjacent_head").parse([ARC] * 2, sibling=np.zeros((5, 5, 5))), "is for 1 sentences"),
        (lambda: Parser().parse(ARC, fixed=[0, 0, 1, 2, 3]), "none for the root"),
        (lambda: Parser().parse(ARC, fixed=[0, 9, 1, 2]), "9 for word 2 of sentence 0"),
        (lambda: Parser().parse(ARC, forbidden=ARC), "True and False"),
        (lambda: Parser().parse(ARC).labels, "no labels"),
        (lambda: Parser().parse(ARC).top(-1), "k must be"),
        (lambda: Parser().parse(ARC).sample(1, seed="x"), "a seed is"),
        (lambda: Parser().parse(ARC).sample(10**12), "DEDUCTION_MEMORY_LIMIT"),
        (lambda: Parser().parse(np.zeros((30, 30))).top(10**9), "ranking so many trees"),
        (
            lambda: Parser().parse(np.broadcast_to(0.0, (10**5,) * 2), fixed=[-1] * 99_999),
            "an array of scores",
        ),
        (lambda: Parser().parse(ARC).max_posterior(np.nan), "scale must be"),
        (lambda: Parser().parse(ARC).kl(Parser().parse(ARC[:4, :4])), "over the same trees"),
    ],
)
def test_a_mistake_gets_its_cause(call, message):
    with pytest.raises(DeductionError, match=re.escape(message)):
        call()
