"""Feature grammars against NLTK's FeatureChartParser and its logic."""

import json
import random
from collections import Counter
from contextlib import suppress
from itertools import product
from math import comb
from pathlib import Path

import nltk
import pytest
from nltk.grammar import FeatureGrammar
from nltk.sem import Expression

from deduction import DeductionError, load_grammar
from deduction.grammars.features import lambdas
from deduction.grammars.loading import read_grammar

EXAMPLE = Path("examples/questions.fcfg")


def both(text):
    return read_grammar(text, "g.fcfg"), nltk.FeatureChartParser(FeatureGrammar.fromstring(text))


@pytest.mark.parametrize(
    ("sentence", "count"),
    [
        ("every heron sees some fish", 1),
        ("some fish sleep", 1),
        ("what does every heron see", 1),
        ("every herons sleep", 0),
        ("what do Kim see", 0),
        ("Kim sees", 0),
    ],
)
def test_the_example_has_the_trees_and_meanings_that_nltk_gives(sentence, count):
    ours, theirs = both(EXAMPLE.read_text())
    parses, expected = ours.parse(sentence), list(theirs.parse(sentence.split()))
    assert parses.count == len(expected) == count
    for tree, other in zip(parses, expected, strict=True):
        assert Expression.fromstring(tree.features["SEM"]) == other.label()["SEM"]
        for phrase, node in zip(tree.phrases(), other.subtrees(), strict=True):
            assert nltk.FeatStruct(phrase.category) == nltk.FeatStruct(repr(node.label()))
    assert count or "widest constituents are [" in parses.reason


def random_grammar(rng):
    def value(depth):
        if depth < 2 and rng.random() < 0.2:
            return features(depth + 1) or "[]"
        return rng.choice(["?x", "?x", "?y", "a", "b", "'a'", "2"])

    def features(depth):
        listed = [f"{name}={value(depth)}" for name in rng.sample("FG", rng.randint(0, 2))]
        listed += rng.choice([[], [], ["+H"], ["-H"]])
        return f"[{', '.join(listed)}]" if listed else ""

    def nonterminal(names):
        return rng.choice(names) + features(0) + rng.choice(["", "", "", "", "", "/A", "/?z"])

    rules = ["% start S", "S -> A | B"]
    rules += [f"{nonterminal('AB')} -> '{word}'" for word in "ppqq"]
    rules += [f"{nonterminal('SAB')} -> {nonterminal('AB')} {nonterminal('AB')}" for _ in range(5)]
    rules += [f"{nonterminal('A')} -> {nonterminal('B')}" for _ in range(2)]
    rules += [
        f"{nonterminal('B')} -> 'p' {nonterminal('E')} 'q'",
        f"{nonterminal('E')} ->",
        rng.choice(rules[2:]),
    ]
    return "\n".join(rules)


@pytest.mark.parametrize("seed", range(6))
def test_random_grammars_have_as_many_trees_as_in_nltk(seed):
    text = random_grammar(random.Random(seed))
    ours, theirs = both(text)
    for words in (words for size in (1, 2, 3) for words in product("pq", repeat=size)):
        assert ours.parse(words).count == len(list(theirs.parse(words))), (text, words)


@pytest.mark.parametrize(
    ("rules", "count"),
    [
        ("S[N=?n] -> X[N=?n]\nS[N=pl] -> X[N=pl]", 1),
        ("S[N=?n] -> X[N=?n]\nS[N=pl] -> X", 2),
        ("S[T=?t] -> X\nS -> X\nS[T=?u] -> X", 3),
        ("S[M=<?a(b)>] -> X[M=?a]\nS[M=<?c(b)>] -> X[M=?c]\nS[M=<?c(d)>] -> X[M=?c]", 2),
        ("S -> X[L=[a, ?y]] | X[L=[b, ?y]] | X[L=[a]] | X[U={b, a}] | X[M=<\\y.fish(y)>]", 3),
        ("S -> X[A=(1)[P=1], B->(1)] | X[A=(1)[P=2], B->(1)]", 1),
    ],
)
def test_rules_that_come_to_the_same_count_once(rules, count):
    ours, theirs = both(
        f"% start S\n{rules}\nX[N=pl, M=<\\x.fish(x)>, L=[a, c], U={{a, b}}, A=[Q=1], B=[P=1]] -> 'x'"
    )
    assert ours.parse("x").count == len(list(theirs.parse(["x"]))) == count


def test_concatenations_and_unions_are_put_together_as_in_nltk():
    ours, theirs = both(
        "% start S\nS[Q=(?a + WHERE + ?b), U={?u + ?v}] -> A[Q=?a, U=?u] A[Q=?b, U=?v]\n"
        "A[Q=(SELECT, ?n), U={?n, z}] -> N[Q=?n]\nA[Q=(/), U={z}] -> 'e'\nN[Q='x=\"1\"'] -> 'n'"
    )
    features, label = ours.parse("n e").best.features, next(theirs.parse(["n", "e"])).label()
    assert features["Q"] == label["Q"] == ("SELECT", 'x="1"', "WHERE") and set(features["U"]) == label["U"]


def test_meanings_do_not_keep_thirty_ambiguous_words_from_being_counted():
    grammar = read_grammar(
        "% start S\nS[M=<f(?a, ?b)>] -> S[M=?a] S[M=?b]\nS[M=<a>] -> 'a'",
        "g.fcfg",
    )
    parses = grammar.parse("a " * 30)
    assert parses.count == comb(58, 29) // 30 and Counter(parses.best.features["M"])["f"] == 29
    assert len(grammar.parse("a a a").forest.nodes) > 6


def random_form(rng, depth):
    if depth == 0:
        return rng.choice(["x", "y", "john", "P(x)", "see(y,x)", "Q(\\x.P(x))"])
    a, b = random_form(rng, depth - 1), random_form(rng, rng.randrange(depth))
    shapes = [
        f"\\x.{a}",
        f"\\x y.({a} & {b})",
        f"all y.{a} -> {b}",
        f"-{a} | {b}",
        f"(\\y.{a})(({b}))",
        f"(({a}) != ({b}))",
    ]
    return rng.choice([*shapes, f"(\\P.{a})(\\y.exists x.({b}))", f"{a} and {b} <-> not {a}"])


def test_random_logical_forms_are_read_reduced_and_written_as_in_nltk():
    rng, compared = random.Random(0), 0
    for text in (random_form(rng, 3) for _ in range(300)):
        ours = lambdas.written(lambdas.reduced(lambdas.read_expression(text)))
        # NLTK cannot read an ill-typed result, in which a formula is applied to an argument.
        with suppress(nltk.sem.logic.LogicalExpressionException):
            assert Expression.fromstring(ours) == Expression.fromstring(text).simplify(), text
            compared += 1
    assert compared > 200


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("S[M=<\\x.DRS([], [dog(x)])>] -> 'a'", r"g.fcfg:1:5: discourse representation"),
        ("S -> A[M=?m] A[M=?m]\nA[M=<f(?x)>] -> B[M=?x]", r"g.fcfg:1: this rule tests M, which line 2"),
        ("S[M=<f(x>] -> 'a'", r"g.fcfg:1:5: a bracket"),
        ("S[M=<\\dog.f(dog)>] -> 'a'", "binds variables"),
        ("S[F=a G=b] -> 'a'", r'g.fcfg:1:7: expected "," or "]"'),
        ("S[F=a, F=b] -> 'a'", "F has two values"),
        ("S[F=(1)[G->(1)]] -> 'a'", "contains itself"),
        ("?x[F=a] -> 'a'", "name of its category"),
        ("S[F=a] -> ‘a’", "typographic quote"),
        ("S[F=a] -> 'a' [0.5]", "no probabilities"),
        ("% start T\nS[F=a] -> 'a'", "T has no rule"),
        ("S" + "[F=" * 500, "nested more than 50"),
        ("S[M=<(\\P.P(P))(\\P.P(P))>] -> 'a'", "not reduced after"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(text, message):
    with pytest.raises(DeductionError, match=message):
        read_grammar(text, "g.fcfg").parse("a").best  # noqa: B018


def test_a_file_saved_on_windows_under_another_name_and_what_nltk_prints_are_read(tmp_path, cli):
    (saved := tmp_path / "grammar.txt").write_text(EXAMPLE.read_text(), "utf-8-sig", newline="\r\n")
    (printed := tmp_path / "printed.cfg").write_text(str(FeatureGrammar.fromstring(EXAMPLE.read_text())))
    assert load_grammar(printed).parse("what do some fish see").count == 1
    result = cli("parse", "-", "--grammar", saved, "--json", stdin="Kim sleeps\n")
    assert json.loads(result.stdout)["features"] == {"Q": False, "SEM": "sleep(kim)"}


def test_each_use_of_an_address_is_a_new_variable():
    grammar = read_grammar("% start S\nS[M=<see(?a, ?b)>] -> N[M=?a] N[M=?b]\nN[M=<@x>] -> 'n'", "g.fcfg")
    assert grammar.parse("n n").best.features["M"] == "see(@x,@x2)"
