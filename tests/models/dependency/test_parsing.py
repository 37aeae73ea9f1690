import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from deduction import DeductionError, Sentence, Word
from deduction.base.errors import LimitError
from deduction.corpora.conllu import tree_fault
from deduction.corpora.lifting import crossing_arcs

NEW = "Sandy showed the cat a boat."


def is_tree(sentence):
    return None not in sentence.heads and sentence.heads.count(0) == 1 and not tree_fault(sentence.heads)


def confidences(tree):
    return [float(word.misc.rpartition("Confidence=")[2]) for word in tree]


@pytest.mark.parametrize("decode", ["viterbi", "posterior"])
def test_new_text_is_tokenised_tagged_parsed_and_labelled(toy_model, decode):
    tree = toy_model.parse(NEW, decode=decode)
    assert [word.upos for word in tree] == ["PROPN", "VERB", "DET", "NOUN", "DET", "NOUN", "PUNCT"]
    assert tree.heads == [2, 0, 4, 2, 6, 2, 2]
    assert tree.labels == ["nsubj", "root", "det", "iobj", "det", "obj", "punct"]


def test_crossing_arcs_are_restored_in_the_best_tree_and_in_lists(toy_model):
    text = "A bird arrived that Sandy knew."
    trees = toy_model.top(text, 10)
    assert trees[0].heads == toy_model.parse(text).heads == [2, 3, 0, 6, 6, 2, 3]
    assert crossing_arcs(trees[0].heads) == [6]
    assert len({tuple(tree.heads) for tree in trees}) == 10
    assert all(is_tree(tree) and "↑" not in tree.to_conllu() for tree in trees)


def test_a_list_of_all_trees_is_ranked_and_its_probabilities_sum_to_one(toy_model):
    scores = [float(tree.comment("score")) for tree in toy_model.top("dog dog dog", 100)]
    assert (len(scores), scores) == (7, sorted(scores, reverse=True))
    assert sum(map(math.exp, scores)) == pytest.approx(1, abs=1e-3)


def test_a_parse_does_not_depend_on_its_batch_or_on_the_heads_in_the_input(toy_model, toy_trees):
    wrong = [tree.with_tree(range(len(tree))) for tree in toy_trees]
    assert toy_model.parse(wrong, confidence=True) == [toy_model.parse(t, confidence=True) for t in toy_trees]


def test_given_tags_stay_and_missing_ones_are_filled(toy_model):
    sentence = Sentence((Word("The", upos="X"), Word("dog", "dog", misc="A=b"), Word("barked", upos="VERB")))
    tree = toy_model.parse(sentence)
    assert [(w.lemma, w.upos, w.misc) for w in tree] == [
        ("_", "X", "_"),
        ("dog", "NOUN", "A=b"),
        ("_", "VERB", "_"),
    ]
    assert toy_model.parse(sentence, retag=True).words[0].upos == "DET"


def test_nonsense_gets_less_confidence_than_a_familiar_sentence(toy_model):
    familiar, nonsense = toy_model.parse([NEW, "of and the the in gave gave"], confidence=True)
    assert 0 < np.mean(confidences(nonsense)) < np.mean(confidences(familiar)) <= 1


@settings(max_examples=30)
@given(st.permutations(range(1, 8)), st.data())
def test_any_heads_of_a_tree_are_kept_crossing_or_not(toy_model, order, data):
    heads = {word: data.draw(st.sampled_from(order[:rank] or [0])) for rank, word in enumerate(order)}
    kept = data.draw(st.sets(st.sampled_from(order)))
    words = [
        Word(form, head=heads[n], deprel="mine") if n in kept else Word(form)
        for n, form in enumerate("abcdefg", 1)
    ]
    for tree in [
        toy_model.parse(Sentence(tuple(words)), keep_heads=True),
        *toy_model.top(Sentence(tuple(words)), 2, keep_heads=True),
    ]:
        assert is_tree(tree)
        assert all((tree.heads[n - 1], tree.labels[n - 1]) == (heads[n], "mine") for n in kept)


def test_the_completion_is_the_best_tree_that_has_the_given_head(toy_model):
    free = toy_model.top(NEW, 2)[1]
    index = next(i for i, head in enumerate(toy_model.parse(NEW).heads) if head != free.heads[i])
    partial = tuple(word if i == index else word._replace(head=None) for i, word in enumerate(free))
    assert toy_model.parse(replace(free, words=partial), keep_heads=True).heads == free.heads


def test_a_sentence_too_long_for_second_order_scores_still_gets_a_tree(toy_model):
    assert is_tree(toy_model.parse("the dog barked and " * 65))


def test_a_sentence_past_the_limit_is_refused(toy_model):
    with pytest.raises(LimitError, match="at most 2,000"):
        toy_model.parse("word " * 2001)


@pytest.mark.parametrize(
    ("given", "options", "message"),
    [
        ("", {}, "at least one word"),
        ([3], {}, "A sentence is a string"),
        (NEW, {"decode": "vitterbi"}, "Did you mean viterbi"),
        (NEW, {"beam": 3}, "beam does not apply"),
        (NEW, {"schema": "split_head"}, "does not have the factors"),
        (Sentence((Word("a", head=2), Word("b", head=1))), {"keep_heads": True}, "cycle"),
    ],
)
def test_misuse_is_explained(toy_model, given, options, message):
    with pytest.raises(DeductionError, match=message):
        toy_model.parse(given, **options)
