import math
import random

import pytest

from deduction import DeductionError, load_grammar
from deduction.grammars.loading import read_grammar
from tests.judges.trees import all_trees

SANDY = "Sandy gave the dog a bone"


def grammar(text):
    return read_grammar(f"formalism(bilexical).\n{text}\n", "g.pl")


def test_johnsons_sentence_has_one_tree():
    parses = load_grammar("examples/sandy.pl").parse(SANDY)
    assert parses.count == 1
    assert parses.best.heads == [2, 0, 4, 2, 6, 2]
    assert parses.best.labels == ["nsubj", "root", "det", "iobj", "det", "obj"]


@pytest.mark.parametrize("schema", ["split_head_quartic", "split_head", "adjacent_head", "dependent_head"])
@pytest.mark.parametrize("seed", range(4))
def test_the_ranked_trees_are_those_of_brute_force(schema, seed):
    chance = random.Random(seed)
    keys = [(side, head, word) for side in ("left", "right") for head in "abc" for word in "abc"]
    weights = {key: chance.uniform(0.1, 2) for key in chance.sample(keys, 14)}
    text = "".join(f"{weight} :: {side}({head}, {word}).\n" for (side, head, word), weight in weights.items())
    words = chance.choices("abc", k=5)

    def weight(heads):
        arcs = [
            ("left" if d < h else "right", words[h - 1], words[d - 1]) for d, h in enumerate(heads, 1) if h
        ]
        return math.prod(weights.get(arc, 0) for arc in arcs)

    expected = {heads: math.log(weight(heads)) for heads in all_trees(5) if weight(heads)}
    parses = grammar(text + "root(a). root(b). root(c).").parse(words, schema=schema)
    ranked = list(parses.ranked())
    assert parses.count == len(ranked) == len(expected) > 0
    assert {tuple(tree.heads): score for score, tree in ranked} == pytest.approx(expected)
    assert [score for score, _ in ranked] == pytest.approx(sorted(expected.values(), reverse=True))


def test_rules_stand_for_many_facts_and_each_label_is_an_analysis():
    text = "noun(dogs). noun(cats). root(chase). left(chase, N, R) :- noun(N), (R = subj ; R = topic)."
    assert sorted(tree.labels[0] for tree in grammar(text).parse("cats chase")) == ["subj", "topic"]


def test_thirty_ambiguous_words_are_counted_and_parsed_without_listing_them():
    parses = grammar("root(a). left(a, a). right(a, a).").parse(["a"] * 30)
    assert parses.count == math.comb(3 * 30 - 2, 30 - 1) // 30
    assert parses.best.heads.count(0) == 1


@pytest.mark.parametrize(
    ("sentence", "reason"),
    [
        ("Sandy gave the cat a bone", 'does not know the word "cat"'),
        ("the dog", "no word of it may head a sentence"),
        ("gave Sandy", 'no word may govern "Sandy" (word 2)'),
        ("Sandy gave the a dog bone", "no crossing arcs"),
        ("", "no words"),
    ],
)
def test_a_failure_gives_its_cause(sentence, reason):
    parses = load_grammar("examples/sandy.pl").parse(sentence)
    assert (bool(parses), parses.count, parses.best) == (False, 0, None)
    assert reason in parses.reason


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("root(a).\nlefft(a, b).", r"g.pl:3:1: lefft/2 has no part .* left/2"),
        ("left(a, b).", "no word may head a sentence"),
        ("root(f(a)).", r"g.pl:2:1: a word or a relation is an atom"),
        ("-1 :: root(a).", "g.pl:2:1: a weight is a probability"),
        ("root(a).\nleft(a, _).", "g.pl:3"),
    ],
)
def test_a_mistake_in_a_grammar_is_placed(text, message):
    with pytest.raises(DeductionError, match=message):
        grammar(text)
