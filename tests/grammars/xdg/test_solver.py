import random
from dataclasses import replace
from itertools import permutations

import pytest

import deduction
from deduction.base.errors import LimitError
from deduction.grammars.loading import read_grammar
from tests.judges import extensible as judge

SENTENCES = ["u", "u v", "p q", "q p", "p", "u v u", "v p q", "q u p", "v v u", "p q p q", "p p q q"]


def key(analysis):
    return *map(frozenset, analysis.dimensions.values()), frozenset(use for _, use in analysis.groups)


def test_the_solver_finds_what_brute_force_finds_and_nothing_twice():
    compared = 0
    for seed in range(40):
        spec = judge.random_grammar(seed)
        grammar = read_grammar(judge.text_of(spec), "random.pl")
        for sentence in random.Random(seed).sample(SENTENCES, 4):
            expected = judge.analyses(spec, sentence.split())
            if len(expected) < 400:
                found = [key(analysis) for analysis in grammar.parse(sentence)]
                assert len(found) == len(expected) and set(found) == expected, (seed, sentence)
                compared += len(found)
    assert compared > 1000


def test_generation_finds_the_analyses_of_every_order_of_the_words_once():
    compared = 0
    for seed in range(12):
        spec = judge.random_grammar(seed)
        grammar = read_grammar(judge.text_of(spec), "random.pl")
        for literals, words in (("u u", "uu"), ("pq v", "pqv")):
            expected = {(o, found) for o in set(permutations(words)) for found in judge.analyses(spec, o)}
            if len(expected) < 400:
                found = [(tuple(analysis.forms), key(analysis)) for analysis in grammar.realize(literals)]
                assert len(found) == len(expected) and set(found) == expected, (seed, literals)
                compared += len(found)
    assert compared > 200


TREE = """formalism(xdg). dimension(d, [x], [tree, valency]).
word(w, [d: [in([root?, x*]), out([x*])]])."""
DAG = """formalism(xdg). dimension(d, [x], [dag, valency]).
word(w, [d: [in([x!]), out([x!])]])."""
CLIMBING = """formalism(xdg). dimension(id, [x], [tree, valency]). dimension(lp, [f], [tree, climbing(id)]).
word(a, [id: [in([root?]), out([x!])], lp: []]). word(b, [id: [in([x?])], lp: []])."""
CROSSING = """formalism(xdg). dimension(d, [x, y], [tree, valency, projectivity]).
word(a, [d: [in([root?]), out([x!])]]). word(b, [d: [in([x?]), out([y!])]]). word(c, [d: [in([y?])]])."""
TWICE = """formalism(xdg). dimension(d, [det, obj], [tree, valency]).
word(saw, [d: [in([root?]), out([obj*])]]). word(dog, [d: [in([obj?]), out([det!])]]).
word(the, [d: [in([det?])]]).
group(g, quarrel, [an, argument], [d: [obj(argument), det(argument, an)]])."""


@pytest.mark.parametrize(
    ("principle", "dimension", "text", "sentence", "right"),
    [
        ("tree", "d", TREE, "w w w", 9),
        ("dag", "d", DAG, "w w", 0),
        ("valency", "id", "paraphrases", "He dates her", 1),
        ("linking", "pa", "paraphrases", "He argues with her", 1),
        ("order", "lp", "paraphrases", "He takes out her", 0),
        ("climbing", "lp", CLIMBING, "a b", 1),
        ("projectivity", "d", CROSSING, "b a c", 0),
        ("agreement", "id", "control", "Kim leave", 0),
        ("agreement", "id", "control", "them leave", 0),
        ("coherence", "d", TWICE, "saw the argument an dog", 1),
    ],
    ids=lambda value: str(value)[:12],
)
def test_without_a_principle_there_are_more_analyses(principle, dimension, text, sentence, right):
    grammar = read_grammar(text, "g.pl") if "(" in text else deduction.load_grammar(f"examples/{text}.pl")
    assert grammar.parse(sentence).count == right
    declared = grammar.dimensions[dimension]
    grammar.dimensions[dimension] = replace(declared, principles=declared.principles - {principle})
    assert grammar.parse(sentence).count > right


def test_two_uses_of_a_group_do_not_trade_words():
    # On lp alone either particle could hang from either verb.
    grammar = read_grammar(
        """formalism(xdg). dimension(id, [part, next], [tree, valency]).
        dimension(lp, [p, n], [tree, valency]).
        word(and, [id: [in([root?]), out([next*])], lp: [in([root?]), out([n*])]]).
        group(g, leave, [go, away], [id: [next(go), part(go, away)], lp: [n(go), p(go, away)]]).""",
        "g.pl",
    )
    analyses = list(grammar.parse("go away and go away"))
    assert sorted(sorted(use for _, use in analysis.groups) for analysis in analyses) == [
        [(1, 2), (4, 5)],
        [(1, 5), (2, 4)],
    ]
    for analysis in analyses:
        assert [edge[:2] for edge in analysis.dimensions["id"]] == [e[:2] for e in analysis.dimensions["lp"]]


def test_a_hard_search_ends_at_the_time_limit_and_never_passes_for_complete():
    parses = read_grammar(TREE, "g.pl").parse(["w"] * 14, time_limit=0.3)
    for _ in range(2):
        with pytest.raises(LimitError, match=r"time limit of 0\.3 s"):
            _ = parses.count


def test_a_search_that_finds_nothing_ends_at_the_time_limit_too():
    # Fifteen pigeons, and fourteen holes.
    grammar = read_grammar(
        """formalism(xdg). dimension(d, [x], [valency]).
        word(hole, [d: [in([root?]), out([x?])]]). word(pigeon, [d: [in([x!])]]).""",
        "g.pl",
    )
    with pytest.raises(LimitError, match="0 analyses found"):
        bool(grammar.parse(["hole"] * 14 + ["pigeon"] * 15, time_limit=0.3))


def test_the_first_of_very_many_analyses_comes_without_the_others():
    assert len(read_grammar(TREE, "g.pl").parse(["w"] * 20).top(3)) == 3


def test_too_many_words_or_literals_are_refused():
    grammar = read_grammar(TREE, "g.pl")
    for call in (grammar.parse, grammar.generate):
        with pytest.raises(LimitError, match="60"):
            call("w " * 61)
    with pytest.raises(LimitError, match="60"):
        deduction.load_grammar("examples/control.pl").generate("try(" * 100_000)
