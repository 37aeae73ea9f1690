import json
import math
import random
from itertools import islice, product

import nltk
import pytest

from deduction import DeductionError, load_grammar
from deduction.agenda import Limits
from deduction.base.errors import LimitError
from deduction.base.resources import shipped
from deduction.grammars.cfg.charts import ALGORITHMS
from deduction.grammars.loading import read_grammar

TELESCOPE = "Kim saw a heron with a telescope on the hill"
each_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)


def cfg(text):
    return read_grammar(text, "g.cfg")


def as_tuples(tree):
    if isinstance(tree, str):
        return tree
    label, children = (tree.label(), tree) if isinstance(tree, nltk.Tree) else (tree.label, tree.children)
    return (label, *map(as_tuples, children))


def random_grammar(chance):
    """With empty, unary, long and repeated rules, and a nonterminal U that has none."""
    symbols = ["S", "A", "B", "C", "'a'", "'b'", "'a'", "'b'", "U"]
    lengths = [0, 1, 1, 1, 2, 2, 2, 3, 4]
    return "Z -> 'a' 'b'\n%start S\n" + "".join(
        f"{lhs} -> {' '.join(chance.choices(symbols, k=chance.choice(lengths)))}\n"
        for lhs in "SABC"
        for _ in range(4)
    )


@pytest.mark.parametrize("seed", range(12))
def test_every_algorithm_finds_the_trees_that_nltk_does(seed):
    text = random_grammar(random.Random(seed))
    ours, theirs = cfg(text), nltk.ChartParser(nltk.CFG.fromstring(text))
    for words in (list(words) for length in range(4) for words in product("ab", repeat=length)):
        results = [ours.parse(words, algorithm=algorithm) for algorithm in ALGORITHMS]
        (count,) = {parses.count for parses in results}
        if count < 300:
            expected = set(map(as_tuples, theirs.parse(words)))
            assert count == len(expected)
            assert all(set(map(as_tuples, parses)) == expected for parses in results)


def test_the_random_grammars_have_sentences_with_none_one_several_and_endless_trees():
    counts = {cfg(random_grammar(random.Random(seed))).parse("a b").count for seed in range(30)}
    assert counts >= {0, 1, 2, math.inf}


@each_algorithm
def test_the_ranking_is_that_of_nltks_probabilistic_parser(algorithm):
    text = (shipped("examples") / "telescope.pcfg").read_text()
    expected = {
        as_tuples(tree): math.log(tree.prob())
        for tree in nltk.InsideChartParser(nltk.PCFG.fromstring(text)).parse(TELESCOPE.split())
    }
    ranked = load_grammar("examples/telescope.pcfg").parse(TELESCOPE, algorithm=algorithm).top(99)
    assert {as_tuples(tree): score for score, tree in ranked} == pytest.approx(expected)
    assert [tree.score for _, tree in ranked] == pytest.approx(sorted(expected.values(), reverse=True))


def test_all_the_counts_of_commandtalk_are_reproduced(data):
    grammar = load_grammar(data / "commandtalk" / "commandtalk.cfg")
    lines = (data / "commandtalk" / "commandtalk_sentences.txt").read_text("latin-1").splitlines()
    cases = [line.split(" : ") for line in lines if line[:1].isdigit()]
    assert len(cases) == 162
    assert [grammar.parse(words).count for _, words in cases] == [int(count) for count, _ in cases]
    for algorithm, (count, words) in product(ALGORITHMS[1:], cases[::40]):
        assert grammar.parse(words, algorithm=algorithm).count == int(count)


@each_algorithm
def test_thirty_ambiguous_words_are_counted_and_parsed_without_listing_them(algorithm):
    parses = cfg("S -> S S | 'a'").parse(["a"] * 30, algorithm=algorithm)
    assert parses.count == math.comb(58, 29) // 30
    assert len(set(islice(parses, 20))) == 20
    assert parses.best.words == ["a"] * 30


@each_algorithm
def test_a_cycle_gives_endless_trees_of_which_the_best_come_first(algorithm):
    parses = cfg("S -> S [0.25] | 'a' [0.75]").parse("a", algorithm=algorithm)
    assert parses.count == math.inf
    assert [str(tree) for _, tree in parses.top(3)] == ["(S a)", "(S (S a))", "(S (S (S a)))"]


def test_a_tree_may_be_thousands_of_levels_deep():
    tree = cfg("S -> S 'a' | 'a'").parse(["a"] * 3000).best
    assert str(tree).startswith("(S " * 3000)
    assert tree.to_json().count("[") == 3001
    assert len({tree, tree}) == 1


@each_algorithm
@pytest.mark.parametrize(
    ("sentence", "reason"),
    [
        ("Kim saw a dodo", 'does not know the word "dodo"'),
        ("saw the hill the heron", "widest constituents are [VP saw the hill] [NP the heron]"),
        ("the hill", "the words form NP, but the start symbol is S"),
        ("", "no words"),
    ],
)
def test_a_failure_gives_its_cause(sentence, reason, algorithm):
    parses = load_grammar("examples/telescope.pcfg").parse(sentence, algorithm=algorithm)
    assert (bool(parses), parses.count, parses.best) == (False, 0, None)
    assert reason in parses.reason


def test_a_word_and_a_nonterminal_may_be_spelt_alike():
    grammar = cfg("S -> A 'A'\nA -> 'x'")
    assert [grammar.parse(words).count for words in ("x A", "A A", "x x")] == [1, 0, 0]


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("g.cfg", "S -> 'café'"),
        ("g.pl", "s --> ['café']."),
        ("g.pl", "formalism(bilexical). root('café')."),
        ("g.pl", "formalism(head_automata). entry('café', n, q, q). root(n). final(q)."),
    ],
)
def test_an_accent_may_be_a_character_of_its_own_in_the_sentence_or_the_grammar(file, text):
    assert read_grammar(text, file).parse("cafe\u0301").count == 1
    assert read_grammar(text.replace("é", "e\u0301"), file).parse("café").count == 1


def test_a_chart_past_the_limit_is_refused():
    grammar = cfg("S -> S S | 'a'")
    grammar._parser.prepare("left_corner").limits = Limits(max_inferences=1000)
    with pytest.raises(LimitError, match=r"more than 1,000 inferences\. Split it"):
        grammar.parse(["a"] * 40)


def test_brackets_and_spaces_in_words_keep_the_output_readable():
    tree = cfg("S -> '(' 'New York' ')'").parse(["(", "New York", ")"]).best
    assert nltk.Tree.fromstring(tree.to_brackets()).leaves() == ["-LRB-", "New_York", "-RRB-"]
    assert nltk.Tree.fromstring(tree.to_indented()) == nltk.Tree.fromstring(tree.to_brackets())
    assert json.loads(tree.to_json())["tree"] == ["S", "(", "New York", ")"]


def test_an_algorithm_may_be_a_file_of_ones_own(tmp_path):
    text = (shipped("prolog") / "cky.pl").read_text()
    (tmp_path / "narrow.pl").write_text(
        text.replace("next(P, X, Q), prefix", "K - J < 2, next(P, X, Q), prefix")
    )
    assert cfg("S -> S S | 'a'").parse("a a a a", algorithm=tmp_path / "narrow.pl").count == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithm": "early"}, "Did you mean earley?"),
        ({"algorithm": shipped("prolog") / "naive.pl"}, "naive is not a parsing algorithm"),
        ({"start": "NPP"}, "NPP has no rule. Did you mean"),
    ],
)
def test_a_wrong_option_is_refused_even_for_an_unknown_word(options, message):
    with pytest.raises(DeductionError, match=message):
        load_grammar("examples/telescope.pcfg").parse("dodo", **options)


def test_the_command_counts_and_names_an_unknown_word(cli):
    result = cli(
        *("parse", "-", "--grammar", "examples/telescope.pcfg", "--count", "--algorithm", "earley"),
        stdin=f"{TELESCOPE}\nKim saw a dodo\n",
    )
    assert (result.returncode, result.stdout) == (0, "5\n0\n")
    assert '<stdin>:2: no parse: the grammar does not know the word "dodo"' in result.stderr
