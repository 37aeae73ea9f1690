from dataclasses import replace

import numpy as np
import pytest

from deduction import DeductionError, Sentence, Word, load, load_model, loads, read_conllu, train
from deduction.corpora.lifting import crossing_arcs

RIGHT_BRANCHING = """
:- dynamic size/1, arc/2.
goal :- size(N), chain(N).
chain(0).
chain(J) :- chain(I), J is I + 1, size(N), J =< N, arc(I, J).
"""


def without(trees, **columns):
    return [replace(tree, words=tuple(word._replace(**columns) for word in tree)) for tree in trees]


def test_the_seed_decides_the_model(toy_model, toy_trees):
    assert train(toy_trees).to_bytes() == toy_model.to_bytes() != train(toy_trees, seed=1).to_bytes()


@pytest.mark.parametrize("schema", ["split_head", "adjacent_head", "dependent_head"])
def test_each_schema_learns_weights_for_all_its_factors(toy_trees, schema):
    model = train(toy_trees, schema=schema)
    assert model.evaluate(toy_trees).las > 98
    learned = {factor.name for factor in model.attacher.factors if factor.weights.any()}
    assert learned == {input.name for input in load(schema).inputs} - {"size"}


def test_a_model_carries_a_users_schema_with_its_own_factor(toy_trees, tmp_path):
    text = str(load("split_head")).replace("arc/2", "arc/2, top/1").replace("arc(0, U)", "arc(0, U), top(U)")
    (path := tmp_path / "mine.pl").write_text(text)
    content = train(toy_trees, schema=path).to_bytes()
    path.unlink()
    model = load_model(content)
    assert model.evaluate(toy_trees).uas > 98
    assert [(factor.name, factor.arity) for factor in model.attacher.factors] == [("arc", 2), ("top", 1)]


def test_the_first_order_schemata_give_the_same_parses(toy_trees):
    model, texts = train(toy_trees[:15], schema="split_head"), [tree.forms for tree in toy_trees[15:]]
    assert (
        model.parse(texts)
        == model.parse(texts, schema="naive")
        == model.parse(texts, schema="split_head_quartic")
    )


def test_trees_that_the_schema_does_not_derive_are_counted_and_left_out(toy_trees, caplog):
    schema = loads(RIGHT_BRANCHING)
    model = train(toy_trees, schema=schema)
    assert "Leaving out 29 trees" in caplog.text
    assert model.parse("The dog barked").heads == [0, 1, 2]
    with pytest.raises(DeductionError, match="derives none of these trees"):
        train(toy_trees[:3], schema=schema)


def test_without_lifting_every_parse_is_projective(toy_trees):
    assert not any(crossing_arcs(tree.heads) for tree in train(toy_trees, lift=False).parse(toy_trees))


def test_a_non_projective_model_learns_crossing_arcs_as_they_are(toy_trees):
    model, text = load_model(train(toy_trees, projective=False).to_bytes()), "A bird arrived that Sandy knew."
    assert model.parse(text).heads == model.parse(text, decode="posterior").heads == [2, 3, 0, 6, 6, 2, 3]
    scores = [float(tree.comment("score")) for tree in model.top("dog dog dog", 100)]
    assert len(scores) == 9 and np.exp(scores).sum() == pytest.approx(1, abs=1e-3)
    partial = replace(model.parse(text), words=(Word("A", head=4), *map(Word, text.split()[1:])))
    assert model.parse(partial, keep_heads=True, confidence=True).heads[0] == 4
    with pytest.raises(DeductionError, match="no schema"):
        model.parse(text, schema="split_head")


def test_given_tags_get_weights_of_their_own_where_the_tagger_is_poor(data):
    sample = list(read_conllu(data / "latin" / "la_circse-ud-train.conllu"))
    model, held_out = load_model(train(sample[::8], projective=False, passes=3).to_bytes()), sample[1::8]
    plain = replace(model, trusting=None)
    assert model.evaluate(held_out).uas > plain.evaluate(held_out).uas + 1
    tagged, bare = held_out[0], held_out[1].forms
    assert model.parse([tagged, bare]) == [model.parse(tagged), *plain.parse([bare])]


@pytest.mark.parametrize("columns", [{"upos": "_"}, {"deprel": "_"}, {"upos": "_", "xpos": "T"}])
def test_a_treebank_may_lack_columns(toy_trees, columns):
    trees = without(toy_trees, **columns)
    parses = train(trees).parse([tree.forms for tree in trees[:5]])
    assert [[word[2:6] for word in tree] for tree in parses] == [[w[2:6] for w in tree] for tree in trees[:5]]


def test_several_roots_are_allowed_if_the_treebank_has_them():
    tree = Sentence.from_forms(["go", "now", "stop"], [0, 1, 0])
    assert train([tree]).parse(tree) == tree


def test_a_treebank_of_one_word_still_gives_trees():
    assert sorted(train([Sentence.from_forms(["go"], [0])]).parse("go on").labels) == ["dep", "root"]


@pytest.mark.parametrize(
    ("trees", "options", "message"),
    [
        ([], {}, "no sentences to train on"),
        ([Sentence.from_forms(["a"])], {}, "has no HEAD"),
        ([Sentence.from_forms(["a"] * 256, range(256))], {}, "at most 255 words"),
        ([], {"method": "feature"}, "Did you mean features"),
        ([], {"schema": "adjacent_head", "projective": False}, "no schema"),
        ([], {"passes": 0}, "whole number of passes"),
        ([], {"pases": 3}, "Did you mean passes"),
        ([], {"schema": "linear_chain"}, "not a dependency schema"),
        (
            [],
            {"schema": loads(":- dynamic size/1, arc/2, f/7. goal :- arc(0, U), f(U, U, U, U, U, U, U).")},
            "up to 6",
        ),
    ],
)
def test_what_cannot_be_trained_on_is_explained(trees, options, message):
    with pytest.raises(DeductionError, match=message):
        train(trees, **options)


def test_a_sample_of_ewt_gives_accurate_parses_and_calibrated_confidences(data):
    sample = list(read_conllu(data / "ewt" / "en_ewt-ud-dev.conllu"))
    held_out = sample[1::4]
    model = train(sample[::2], dev=sample[3::8], passes=3)
    assert model.evaluate(held_out).las > 75
    parses = model.parse(held_out, confidence=True)
    stated = np.array([float(word.misc.rpartition("=")[2]) for tree in parses for word in tree])
    right = np.concatenate([np.equal(a.heads, b.heads) for a, b in zip(parses, held_out, strict=True)])
    for words in np.array_split(stated.argsort(), 4):
        assert stated[words].mean() == pytest.approx(right[words].mean(), abs=0.06)
