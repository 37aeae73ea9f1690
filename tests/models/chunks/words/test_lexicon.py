import pytest

from deduction.models.chunks.words.lexicon import Lexicon
from deduction.models.chunks.words.wordnet import installed

LEMMAS = (
    "tried/VBD/try seen/VBN/see was/VBD/be invited/VBD/invite persuaded/VBD/persuade stopping/VBG/stop "
    "hoped/VBD/hope hopped/VBD/hop called/VBN/call kisses/NNS/kiss studies/NNS/study mice/NNS/mouse "
    "watches/VBZ/watch phosphorylated/VBN/phosphorylate Dogs/NNS/dog Sam/NNP/Sam n't/RB/not bigger/JJR/big "
    "saw/NN/saw saw/VBD/see found/VB/found"
)


@pytest.fixture
def wordnet():
    return installed() or pytest.skip("WordNet is not installed")


def test_lemmas_are_right_with_wordnet_and_without(wordnet):
    for lexicon in (Lexicon.learn((), wordnet), Lexicon.learn((), None)):
        for form, tag, lemma in (own.split("/") for own in LEMMAS.split()):
            assert lexicon.lemma(form, tag) == lemma


def test_classes_are_the_lexicographer_files(wordnet):
    lexicon = Lexicon.learn((), wordnet)
    words = [("dog", "NN"), ("teacher", "NN"), ("eat", "VB"), ("blick", "NN"), ("old", "JJ")]
    assert [lexicon.class_of(*word) for word in words] == ["5", "18", "34", None, None]
