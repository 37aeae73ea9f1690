"""A model of a sixth of CRAFT, which has almost no questions and no everyday words, on both."""

from pathlib import Path

import pytest

from deduction import Sentence, Word, train

LINES = (Path(__file__).parent / "sentences.txt").read_text("utf-8").splitlines()
PREDICATES = {tagged: expected.strip() for tagged, expected in zip(LINES[::2], LINES[1::2], strict=True)}


@pytest.fixture(scope="module")
def craft_model(data):
    return train(sorted((data / "craft" / "train").iterdir())[::6], method="chunks", passes=3)


@pytest.mark.parametrize("tagged", PREDICATES)
def test_correct_tags_give_the_right_predicates_and_arguments(craft_model, tagged):
    words = tuple(Word(form, xpos=tag) for form, tag in (token.split("/") for token in tagged.split()))
    assert " ".join(craft_model.parse(Sentence(words)).predicates) == PREDICATES[tagged]


@pytest.mark.parametrize("tagged", list(PREDICATES)[:5])
def test_plain_text_does_too_for_the_five_constructions_of_the_paper(craft_model, tagged):
    text = " ".join(token.partition("/")[0] for token in tagged.split()).replace(" ?", "?")
    assert " ".join(craft_model.parse(text).predicates) == PREDICATES[tagged]


def test_an_unseen_article_is_parsed_accurately(craft_model, data):
    relations = craft_model.evaluate(data / "craft" / "dev" / "14675480.tree").relations
    for name, least in {"subj": 87, "obj": 87, "modpp": 76, "pobj": 76}.items():
        assert relations[name].f1 > least, name


@pytest.mark.parametrize(
    ("text", "predicate"),
    [
        ("Sam left!", "leave(Sam)"),
        ("Sam left last week.", "leave(Sam)"),
        ("Sam had to go, said Sasha.", "say(Sasha, have)"),
        ("Sam left, shouted Sasha.", "shout(Sasha, leave)"),
        ("Beans, Sam likes.", "like(Sam, bean)"),
        ("Sam is easy to please.", "please(_, Sam)"),
    ],
)
def test_the_treebanks_genre_does_not_spoil_everyday_sentences(craft_model, text, predicate):
    assert craft_model.parse(text).predicates[-1] == predicate
