import random

import pytest

from deduction.models.tagger import Tagger, jackknife

ENDINGS = {"ами": "NOUN", "ить": "VERB", "ого": "ADJ"}


def sentences(count, seed):
    """Stems never come twice, and the tag of "и" is that of the word before it."""
    chance, words, tags = random.Random(seed), [], []
    for _ in range(count):
        endings = chance.choices(list(ENDINGS), k=3)
        words.append([*("".join(chance.choices("бвгдклмнпрст", k=5)) + ending for ending in endings), "и"])
        tags.append([*map(ENDINGS.get, endings), f"after {ENDINGS[endings[-1]]}"])
    return words, tags


@pytest.fixture(scope="module")
def tagger():
    return Tagger.train(*sentences(60, 0))


def test_unknown_words_are_tagged_by_spelling_and_context(tagger):
    words, tags = sentences(20, 1)
    assert tagger.tag([[], *words]) == [[], *tags]


def test_ranked_tags_are_a_distribution_with_the_right_one_first(tagger):
    words, (tags,) = sentences(1, 2)
    (ranked,) = tagger.ranked(words)
    assert [candidates[0][0] for candidates in ranked] == tags
    assert [sum(share for _, share in own) for own in ranked] == pytest.approx([1] * 4, abs=1e-4)


def test_jackknifed_tags_come_from_other_sentences():
    words, tags = [["a"], ["b"], ["c"], ["d"]], [["A"], ["B"], ["C"], ["D"]]
    assert Tagger.train(words, tags).tag(words) == tags
    assert all(guess != own for guess, own in zip(jackknife(words, tags), tags, strict=True))
