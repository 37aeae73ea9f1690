"""Text and tags that differ from those of the model's treebank."""

from dataclasses import replace
from pathlib import Path

import pytest

from deduction import load_model, parse_file, train
from deduction.base.typography import plain

RELEASED = Path(__file__).parent.parent / "released" / "56e61f6"


def changed(trees, **columns):
    def change(word):
        return word._replace(**{name: value(word) for name, value in columns.items()})

    return [replace(tree, words=tuple(map(change, tree))) for tree in trees]


def trees_of(parses):
    return [(tree.heads, tree.labels) for tree in parses]


@pytest.mark.parametrize("method", ["features", "supertags", "chunks"])
def test_typeset_text_gets_the_tree_of_its_plain_twin_and_keeps_its_characters(method):
    model, typed = load_model(RELEASED / f"{method}.model"), "“Kim didn’t fe\u00aded the\u00a0ca\u00adt.”"
    tree, twin = model.parse([typed, plain(typed)])
    assert [word._replace(form=plain(word.form)) for word in tree] == list(twin)
    assert tree.forms[:5] == ["“", "Kim", "did", "n’t", "fe\u00aded"]


def test_tags_that_the_model_never_saw_are_guessed_and_kept_and_noted_once(toy_model, toy_trees, caplog):
    penn = changed(toy_trees, upos=lambda word: f"P{word.upos}", xpos=lambda word: f"P{word.upos}")
    parses = load_model(toy_model.to_bytes()).parse(penn)
    assert trees_of(parses) == trees_of(toy_model.parse(penn, retag=True))
    assert [[word[:5] for word in tree] for tree in parses] == [[word[:5] for word in tree] for tree in penn]
    (note,) = caplog.messages
    assert "treebank.conllu:1: UPOS has tags that the model never saw, such as P" in note


def test_known_tags_are_used_from_the_other_column(toy_model, toy_trees, caplog):
    # Wrong tags, so that a tree shows whether they were used.
    nouns = changed(toy_trees, upos=lambda word: "NOUN")
    moved = changed(nouns, upos=lambda word: "_", xpos=lambda word: "NOUN")
    parses = load_model(toy_model.to_bytes()).parse(moved)
    assert trees_of(parses) == trees_of(toy_model.parse(nouns)) != trees_of(toy_model.parse(toy_trees))
    assert "reads the tags in XPOS as its UPOS" in caplog.text


def test_a_model_is_trained_on_malt_tab_and_splits_running_text(toy_trees, tmp_path):
    lines = ("".join(f"{w.form}\t{w.upos}\t{w.head}\n" for w in tree) + "\n" for tree in toy_trees)
    (tmp_path / "trees").write_text("".join(lines))
    model = train(tmp_path / "trees", schema="split_head", passes=3)
    assert model.evaluate(toy_trees).uas > 90
    (tmp_path / "text").write_text("The rain stopped. We walked\nhome. Was it late?")
    outcomes = parse_file(tmp_path / "text", model=model, split_sentences=True)
    assert [outcome.text.split("\n")[1][9:] for outcome in outcomes] == [
        "The rain stopped.",
        "We walked home.",
        "Was it late?",
    ]
