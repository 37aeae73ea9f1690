import math
import random
from collections import defaultdict
from itertools import product

import pytest

from deduction import DeductionError, analyze, load_grammar
from deduction.base.errors import LimitError
from deduction.grammars.loading import read_grammar
from tests.judges.trees import all_trees, dependents


def grammar(text):
    return read_grammar(f"formalism(head_automata).\n{text}\n", "g.pl")


def test_the_derived_system_is_cubic_and_its_source_quartic():
    assert [analyze(name).time_degree for name in ("head_automata_quartic", "head_automata")] == [4, 3]


@pytest.mark.parametrize("schema", ["head_automata_quartic", "head_automata"])
@pytest.mark.parametrize("seed", range(1, 3))
def test_each_tree_weighs_what_running_the_automata_on_it_gives(schema, seed):
    chance = random.Random(seed)

    def table(keys, size):
        return {key: chance.uniform(0.2, 2) for key in chance.sample(list(keys), size)}

    entries = {word: table(product("nv", "pq", "pq"), 3 if word == "a" else 2) for word in "ab"}
    moves = table(product(["left", "right"], "pq", "nv", "pq"), 11)
    final, root = {"p": 0.5, "q": 1.5} if seed % 2 else {"p": 0.5}, {"n": 0.3, "v": 2}
    text = "".join(
        [
            *(
                f"{w} :: entry({word}, {', '.join(e)}).\n"
                for word in entries
                for e, w in entries[word].items()
            ),
            *(f"{w} :: {side}({', '.join(move)}).\n" for (side, *move), w in moves.items()),
            *(f"{w} :: final({state}).\n" for state, w in final.items()),
            *(f"{w} :: root({category}).\n" for category, w in root.items()),
        ]
    )

    def accepted(side, state, categories):
        if not categories:
            return final.get(state, 0)
        return sum(
            moves.get((side, state, categories[0], q), 0) * accepted(side, q, categories[1:]) for q in "pq"
        )

    words, expected, found = chance.choices("ab", k=4), defaultdict(float), defaultdict(float)
    for heads, senses in product(all_trees(4), product(*(entries[word] for word in words))):
        weight = root[senses[heads.index(0)][0]]
        for at, (word, sense) in enumerate(zip(words, senses, strict=True), 1):
            weight *= entries[word][sense]
            for side, state, towards in (("left", sense[1], 0), ("right", sense[2], 5)):
                weight *= accepted(side, state, [senses[d - 1][0] for d in dependents(heads, at, towards)])
        if weight:
            expected[heads] += weight
    for score, tree in grammar(text).parse(words, schema=schema).ranked():
        found[tuple(tree.heads)] += math.exp(score)
    assert expected and dict(found) == pytest.approx(dict(expected))


@pytest.mark.parametrize(
    ("sentence", "count", "reason"),
    [
        ("Sandy gave the dog a bone", 1, None),
        ("Sandy saw the old old dog with a telescope", 2, None),
        ("Sandy gave the dog", 0, "no tree without crossing arcs"),
        ("Sandy gave the dog a bone a bone", 0, "no tree without crossing arcs"),
        ("Sandy gave", 0, '"gave" (word 2) lacks a dependent that it needs on its right'),
        ("Sandy slept the dog", 0, 'no word may govern "dog"'),
        ("the dog", 0, "no word of it may head"),
        ("Kim slept", 0, 'does not know the word "Kim"'),
        ("", 0, "no words"),
    ],
)
def test_a_word_gets_exactly_the_dependents_of_its_valency(sentence, count, reason):
    parses = load_grammar("examples/valency.pl").parse(sentence)
    assert parses.count == count
    assert parses.reason is None if count else reason in parses.reason


def test_the_order_of_the_slots_gives_the_labels():
    tree = load_grammar("examples/valency.pl").parse("Sandy gave the dog a bone").best
    assert tree.labels == ["nsubj", "root", "det", "iobj", "det", "obj"]
    assert tree.words[1].misc == "Category=verb"


def test_thirty_ambiguous_words_are_counted_without_listing_them():
    parses = grammar("entry(a, c, q, q). root(c). final(q). left(q, c, q). right(q, c, q).").parse(["a"] * 30)
    assert parses.count == math.comb(3 * 30 - 2, 30 - 1) // 30


def test_an_automaton_may_have_endless_states():
    counter = grammar(
        "entry(h, h, 0, 0). entry(x, x, stop, stop). root(h).\n"
        "right(N, x, M) :- integer(N), M is N + 1.\nfinal(stop).\nfinal(N) :- integer(N), N mod 3 =:= 0."
    )
    assert [counter.parse("h" + " x" * n).count for n in range(7)] == [1, 0, 0, 1, 0, 0, 1]


def test_too_many_states_are_refused():
    wide = grammar("entry(a, c, 0, 0). root(c). final(0). right(0, c, N) :- between(1, 10001, N).")
    with pytest.raises(LimitError, match="at most 10,000 states"):
        wide.parse("a a")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("entry(a, c, q, q). root(c).", {}, "final/1 is missing"),
        ("entry(a, c, q, q). root(c). final(q).\nleft(a, a).", {}, "g.pl:3:1: left/2 has no part"),
        ("entry(a, c, q, q). root(c). final(q).", {"schema": "split_head"}, "not a schema for head automata"),
    ],
)
def test_a_mistake_is_named(text, options, message):
    with pytest.raises(DeductionError, match=message):
        grammar(text).parse("a", **options)
