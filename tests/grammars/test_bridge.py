import math
import random
from itertools import cycle, islice, product

import nltk
import pytest

from deduction import Bridge, DeductionError, Sentence, load_grammar, loads, read_conllu
from deduction.base.errors import LimitError
from deduction.base.resources import shipped
from deduction.grammars.bridge import expansion
from deduction.grammars.loading import read_grammar
from tests.judges.trees import all_trees, is_projective_tree

SANDY = "Sandy gave the dog a bone"
UNAMBIGUOUS = [
    "split_head_quartic",
    "split_head",
    "adjacent_head",
    "dependent_head",
    "dependent_uncle",
    "grandchild",
]

# As the textbooks have it: the root is a word, spans share their ends, and a flag gives the direction.
EISNER = """
:- dynamic size/1, arc/2.
goal :- size(N), complete(0, N, right).
complete(I, I, D) :- size(N), between(0, N, I), side(D).
complete(I, K, right) :- complete(J, K, right), open(I, J, right).
complete(I, K, left) :- complete(I, J, left), open(J, K, left).
open(I, K, right) :- arc(I, K), complete(I, J, right), J1 is J + 1, complete(J1, K, left).
open(I, K, left) :- complete(I, J, right), J1 is J + 1, complete(J1, K, left), arc(K, I).
side(left). side(right).
"""


def bilexical(text):
    return read_grammar(f"formalism(bilexical).\n{text}\n", "g.pl")


def random_grammar(chance):
    """Some pairs of words have two labels."""
    keys = chance.sample(list(product(["left", "right"], "abc", "abc", "xy")), 22)
    facts = [f"{side}({head}, {word}, {label})" for side, head, word, label in keys]
    return bilexical("".join(f"{chance.uniform(0.1, 2)} :: {f}.\n" for f in [*facts, "root(a)", "root(b)"]))


def key(tree):
    return tuple(tree.forms), tuple(tree.heads), tuple(tree.labels)


def test_the_split_grammar_has_johnsons_productions():
    bridge = Bridge(bilexical("root(u). left(u, v). right(u, v)."), split=True)
    assert set(bridge.cfg.to_cfg().splitlines()[1:]) == {
        "S -> L_u R_u",
        *("L_u -> 'u_l'", "L_v -> 'v_l'", "L_u -> L_v M_v_u"),
        *("R_u -> 'u_r'", "R_v -> 'v_r'", "R_u -> M_u_v R_v"),
        *("M_v_u -> R_v L_u", "M_u_v -> R_u L_v"),
    }


@pytest.mark.parametrize(("schema", "split"), list(zip(["naive", *UNAMBIGUOUS], cycle([False, True]))))
def test_nltk_finds_as_many_trees_and_the_same_best_one(schema, split):
    chance = random.Random(f"{schema}{split}")
    grammar = random_grammar(chance)
    bridge, counts = Bridge(grammar, schema, split=split), []
    chart = nltk.LeftCornerChartParser(nltk.CFG.fromstring(bridge.cfg.to_cfg()))
    viterbi = nltk.ViterbiParser(nltk.PCFG.fromstring(bridge.cfg.to_pcfg()))
    for words in (chance.choices("abc", k=length) for length in (1, 2, 3, 3, 4, 4)):
        ours, tokens = grammar.parse(words, schema=schema), bridge.terminals(words)
        theirs = [key(bridge.to_dependencies(tree)) for tree in chart.parse(tokens)]
        assert sorted(theirs) == sorted(map(key, ours))
        counts.append(ours.count)
        for best in viterbi.parse(tokens):
            scores = {key(tree): score for score, tree in ours.ranked()}
            # With repeated words, several trees can have the best weight.
            assert scores[key(bridge.to_dependencies(best))] == pytest.approx(max(scores.values()))
    assert max(counts) > 3


@pytest.mark.parametrize(("schema", "split"), list(zip(UNAMBIGUOUS, cycle([False, True]))))
def test_the_two_maps_are_inverse_and_keep_the_weights(schema, split):
    grammar = random_grammar(random.Random(1))
    bridge, words = Bridge(grammar, schema, split=split), "a b c a"
    expected = {key(tree): score for score, tree in grammar.parse(words).ranked()}
    phrases = list(bridge.cfg.parse(bridge.terminals(words)))
    assert len(phrases) == len(expected) > 20
    assert {key(bridge.to_dependencies(tree)): tree.score for tree in phrases} == pytest.approx(expected)
    assert all(bridge.to_phrases(bridge.to_dependencies(str(tree))) == tree for tree in phrases[::3])


@pytest.mark.parametrize("split", [False, True])
def test_a_schema_in_another_style_is_expanded_too(split):
    grammar = bilexical("w(a). w(b). root(X) :- w(X). left(X, Y) :- w(X), w(Y). right(X, Y) :- w(X), w(Y).")
    bridge = Bridge(grammar, loads(EISNER), split=split)
    trees = list(bridge.parse("a b b a a"))
    assert sorted(tuple(tree.heads) for tree in trees) == sorted(all_trees(5, single_root=False))
    assert all(bridge.to_dependencies(bridge.to_phrases(tree)) == tree for tree in trees[::10])


@pytest.mark.parametrize("test", ["U - V < 2", "U - V < 20"])
def test_a_schema_that_measures_distance_is_refused(test):
    text = (shipped("schemata") / "split_head.pl").read_text().replace("arc(U, V)", f"arc(U, V), {test}")
    with pytest.raises(DeductionError, match="cannot be written as a context-free grammar"):
        Bridge("examples/sandy.pl", loads(text))


def test_a_vocabulary_or_a_sentence_gives_a_part_of_the_grammar():
    grammar = random_grammar(random.Random(2))
    whole, some, one = Bridge(grammar), Bridge(grammar, vocabulary="a b"), Bridge(grammar, sentence="a a b")
    assert len(whole.cfg.productions) > len(some.cfg.productions) > len(one.cfg.productions)
    assert some.cfg.vocabulary == {"a", "b"}
    assert {bridge.parse("a a b").count for bridge in (whole, some, one)} == {grammar.parse("a a b").count}


def test_awkward_words_and_labels_survive_the_export():
    words = ["(", "it's", "a_b", "a", "#", "<2c>", ",", "naïve", "New York"]
    quoted = ["'" + word.replace("'", "''") + "'" for word in words]
    facts = "".join(f"right(a, {word}, 'obl:tmod'). right(a, {word}, 'x(y)'). " for word in quoted)
    bridge = Bridge(bilexical(f"root(a). {facts}"))
    parser = nltk.ViterbiParser(nltk.PCFG.fromstring(bridge.cfg.to_pcfg()))
    (tree,) = parser.parse(["a", *words])
    assert bridge.to_dependencies(tree).forms == ["a", *words]
    assert bridge.to_dependencies(str(bridge.cfg.parse(["a", *words]).best)).forms == ["a", *words]


@pytest.mark.parametrize("schema", ["split_head", "adjacent_head"])
def test_estimation_is_nltks_on_the_mapped_trees(schema):
    trees = list(read_conllu("examples/treebank.conllu"))
    bridge = Bridge.estimate(trees, schema, column="upos")
    projective = [tree for tree in trees if is_projective_tree(tree.heads)]
    phrases = [nltk.Tree.fromstring(str(bridge.to_phrases(tree))) for tree in projective]
    expected = nltk.induce_pcfg(nltk.Nonterminal("S"), [p for tree in phrases for p in tree.productions()])
    found = nltk.PCFG.fromstring(bridge.cfg.to_pcfg())
    first, second = ({(p.lhs(), p.rhs()): p.prob() for p in g.productions()} for g in (found, expected))
    assert first == pytest.approx(second)
    assert key(projective[0]) in map(key, bridge.parse(projective[0]))


def test_real_trees_are_mapped_there_and_back_unless_their_arcs_cross(data):
    trees = list(islice(read_conllu(next((data / "ewt").glob("*dev*.conllu"))), 80))
    trees = [tree for at, tree in enumerate(trees) if at % 4 == 0 or not is_projective_tree(tree.heads)]
    skipped = []
    bridge = Bridge.estimate(trees, "adjacent_head", on_skip=skipped.append)
    projective = [tree for tree in trees if is_projective_tree(tree.heads)]
    assert len(skipped) == len(trees) - len(projective) > 0
    assert all(key(bridge.to_dependencies(bridge.to_phrases(tree))) == key(tree) for tree in projective)


def test_a_deep_tree_is_mapped_without_a_recursion_limit():
    chain = Sentence.from_forms(["a"] * 350, range(350))
    bridge = Bridge(bilexical("root(a). right(a, a)."), "adjacent_head")
    assert bridge.to_dependencies(bridge.to_phrases(chain)) == chain


def test_normalising_an_unweighted_grammar_keeps_all_trees_of_a_sentence_equally_likely():
    pcfg = Bridge(bilexical("root(a). left(a, a). right(a, a).")).cfg.normalized()
    scores = [score for score, _ in pcfg.parse("a a a a").ranked()]
    assert scores == pytest.approx([scores[0]] * 30)
    assert 30 * math.exp(scores[0]) < 1


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda b: b.to_dependencies("(S (L_dog dog))"), "S -> L_dog is not a production"),
        (lambda b: b.to_dependencies("(L_dog dog)"), "the root of a tree is S"),
        (lambda b: b.to_dependencies("(S (L_gave gave)"), "not closed"),
        (lambda b: b.to_phrases(Sentence.from_forms(["dog", "gave"], [2, 0])), "the grammar lacks"),
        (lambda b: b.to_phrases(Sentence.from_forms(["a", "gave", "bone"], [3, 0, 2])), "its arcs cross"),
        (lambda b: b.to_phrases(Sentence.from_forms(["gave"])), "has no head"),
        (lambda b: Bridge("examples/sandy.pl", vocabulary="dog a"), "no tree over these words"),
        (lambda b: Bridge("examples/sandy.pl", sentence="Kim gave"), 'does not know the word "Kim"'),
        (lambda b: Bridge("examples/sandy.pl", "cky"), "not a dependency schema"),
        (lambda b: Bridge(load_grammar("examples/telescope.pcfg")), "only a bilexical grammar"),
        (lambda b: Bridge.estimate([], column="pos"), "Did you mean"),
        (lambda b: Bridge.estimate([]), "no projective tree"),
    ],
)
def test_a_mistake_is_named(act, message):
    with pytest.raises(DeductionError, match=message):
        act(Bridge("examples/sandy.pl"))


def test_too_large_an_expansion_is_refused(monkeypatch):
    Bridge("examples/sandy.pl")
    monkeypatch.setattr(expansion, "MAX_PRODUCTIONS", 100)
    dense = bilexical("root(1). left(X, Y) :- between(1, 20, X), between(1, 20, Y).")
    with pytest.raises(LimitError, match="at most 100 productions"):
        Bridge(dense)


def test_the_command_maps_nltks_parse_back(cli, tmp_path):
    assert cli("bridge", "examples/sandy.pl", "-o", tmp_path / "g.pcfg").returncode == 0
    (tree,) = nltk.ViterbiParser(nltk.PCFG.fromstring((tmp_path / "g.pcfg").read_text())).parse(SANDY.split())
    result = cli("bridge", "examples/sandy.pl", "--to-conllu", "-", stdin=f"{tree}\n(S gave)")
    assert [line.split("\t")[6] for line in result.stdout.splitlines() if "\t" in line] == list("204262")
    assert result.returncode == 2 and "S -> 'gave' is not a production" in result.stderr


def test_the_command_does_not_write_over_its_input(cli, tmp_path):
    (path := tmp_path / "g.pl").write_text("formalism(bilexical). root(a).")
    assert cli("bridge", path, "-o", path).returncode == 2
    assert path.read_text().startswith("formalism")
