"""The judge here reads each factor's English definition, and applies it to every tree by brute force."""

import re
from itertools import product

import numpy as np
import pytest

from deduction import DeductionError, Derivation, Parser, discover, load, loads
from deduction.transform.discovery.search import SHIPPED
from tests.judges.definitions import cells_by_definition
from tests.judges.trees import all_trees, cells

WORDS = 6


@pytest.fixture(scope="module")
def found():
    return discover("split_head_quartic", seconds=600)


def random_scores(parser, words):
    rng = np.random.default_rng(0)
    return {name: rng.normal(size=(words + 1,) * axes) for name, axes in {"arc": 2, **parser.factors}.items()}


def tree_scores(scores, cells_of, words):
    return [
        sum(array[cell] for name, array in scores.items() for cell in cells_of(heads, name))
        for heads in all_trees(words)
    ]


def test_it_finds_every_shipped_schema_with_its_factors(found):
    same = {schema.same_as: schema for schema in found.schemata if schema.same_as}
    assert found.reason == "exhausted"
    assert set(same) == set(SHIPPED)
    for name, schema in same.items():
        ours, theirs = Parser(schema.program, engine="agenda"), Parser(name, engine="agenda")
        scores = random_scores(theirs, WORDS)
        assert ours.factors == theirs.factors
        assert ours.parse(**scores).log_partition == pytest.approx(theirs.parse(**scores).log_partition)
    [sibling] = same["adjacent_head"].factors
    assert sibling.summary == "head, dependent, and the previous dependent on that side"


def test_each_exact_factor_is_what_its_definition_says(found):
    checked = set()
    for schema in found.schemata:
        if new := {f.name: f for f in schema.factors if f.exact and f.name not in checked}:
            checked |= new.keys()
            parser = Parser(schema.program, engine="agenda")
            scores = {name: array for name, array in random_scores(parser, WORDS).items() if name in new}
            expected = tree_scores(
                scores, lambda t, name, new=new: cells_by_definition(t, new[name].definition), WORDS
            )
            total = parser.parse(np.zeros((WORDS + 1, WORDS + 1)), **scores).log_partition
            assert total == pytest.approx(np.logaddexp.reduce(expected)), new
            assert len(set(expected)) > 1
    assert len(checked) > 20


def test_no_schema_is_the_mirror_image_of_another(found):
    def described(schema, swap):
        texts = sorted(factor.definition for factor in schema.factors)
        return frozenset(re.sub("left|right", lambda m: swap.get(m[0], m[0]), text) for text in texts)

    simple = [s for s in found.schemata if all(f.exact and f.definition.count("For") == 1 for f in s.factors)]
    plain = [described(schema, {}) for schema in simple]
    assert len(set(plain)) == len(plain) > 20
    for schema in simple:
        assert (described(schema, {"left": "right", "right": "left"}) in plain) == schema.symmetric


def test_a_sample_of_the_files_is_cubic_and_replays(found, tmp_path):
    for schema in found.schemata[::16]:
        certificate = schema.save(tmp_path / "schema.pl")
        replayed = Derivation.replay(certificate)
        assert (replayed.source, replayed.program) == (
            load("split_head_quartic"),
            load(tmp_path / "schema.pl"),
        )
        assert replayed.cost.time_degree == 3


@pytest.mark.parametrize("name", ["adjacent_nephew", "dependent_uncle"])
def test_the_shipped_discoveries_agree_with_brute_force_on_the_native_engine(name):
    parser = Parser(name, engine="native")
    scores = random_scores(parser, WORDS)
    trees, expected = parser.parse(**scores), tree_scores(scores, cells, WORDS)
    assert tuple(trees.heads) == all_trees(WORDS)[np.argmax(expected)]
    assert trees.log_partition == pytest.approx(np.logaddexp.reduce(expected))


def test_a_higher_degree_lets_four_words_meet():
    schemata = discover("split_head_quartic", degree=4, size=2, seconds=600).schemata
    assert {schema.cost.time_degree for schema in schemata} == {3, 4}
    assert any(
        len(factor.arguments) == 4 and factor.exact for schema in schemata for factor in schema.factors
    )


def test_an_ambiguous_schema_has_no_exact_factor():
    schemata = discover("naive", degree=5, size=1, seconds=600).schemata
    assert schemata
    assert not any(factor.exact for schema in schemata for factor in schema.factors)


def test_without_time_it_says_so():
    result = discover("split_head_quartic", seconds=0)
    assert (result.schemata, result.reason) == ((), "time")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (":- dynamic e/2. goal :- e(X, X).", "not a dependency schema: one defines goal/0"),
        (":- dynamic size/1, arc/2. goal :- size(N), arc(0, N).", "one arc into every word"),
        (str(load("split_head")) + "goal :- goal.", "infinitely many derivations"),
    ],
)
def test_what_is_no_dependency_schema_is_refused(text, message):
    with pytest.raises(DeductionError, match=message):
        discover(loads(text))


@pytest.mark.parametrize(("name", "value"), [*product(["degree", "size"], [-1, 2.5]), ("size", 21)])
def test_bounds_that_make_no_sense_are_refused(name, value):
    with pytest.raises(DeductionError, match=f"the {name}"):
        discover("split_head_quartic", **{name: value})


def test_a_schema_written_with_other_conventions_gives_the_same_discoveries():
    inclusive = loads("""
        :- dynamic size/1, arc/2.
        goal :- size(N), p(whole(H), 1, N), arc(0, H).
        p(whole(H), I, K) :- p(left, I, H), p(right, H, K).
        p(left, H, H) :- size(N), between(1, N, H).
        p(left, I, H) :- p(whole(D), I, J), K is J + 1, p(left, K, H), arc(H, D).
        p(right, H, H) :- size(N), between(1, N, H).
        p(right, H, K) :- p(right, H, I), J is I + 1, p(whole(D), J, K), arc(H, D).
    """)
    schemata = discover(inclusive, size=2, seconds=600).schemata
    names = [[factor.name.partition("_")[2] for factor in schema.factors] for schema in schemata]
    assert sorted(names) == [[], ["sibling"], ["zigzag"]]


def test_the_listing_counts_the_schemata_that_it_cannot_describe(found):
    assert "some_words" not in found.table() + str(found.record())
    described = found.table(inexact=True).splitlines()
    assert sum("some_words" in line for line in described) == found.record()["left_out"] > 0
    assert len(found.table().splitlines()) == len(described) - found.record()["left_out"]
