from deduction import Sentence, Word
from deduction.models.features.words import Inventory


def test_marks_of_any_script_are_followed_within_each_sentence():
    sentences = [Sentence.from_forms(text.split()) for text in ("a ( b ، c", "« d » （ e ） 、 f")]
    table = Inventory.of(sentences).table(sentences)
    assert table.split(table["enclosed"].tolist()) == [[0, 0, 2, 2, 2, 2], [0, 1, 1, 1, 2, 2, 2, 0, 0]]
    assert table.split(table["commas"].tolist()) == [[0, 0, 0, 0, 0, 1], [0, 0, 0, 0, 0, 0, 0, 0, 1]]


def test_agreement_is_found_in_the_treebank():
    words = Word("bona", feats="Case=Nom|Degree=Pos", head=2), Word("aqua", feats="Case=Nom", head=0)
    assert Inventory.of([Sentence(words)]).concord == ("Case",)
