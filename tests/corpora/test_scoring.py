import io
import random
from dataclasses import replace
from itertools import pairwise

import pytest
from udtools import udeval

from deduction import DeductionError, Sentence, Word, read_conllu, score, write_conllu
from deduction.corpora import Tokenizer

TREEBANK = "examples/treebank.conllu"


def with_random_tree(sentence, chance):
    order = chance.sample(range(1, len(sentence) + 1), len(sentence))
    heads = {word: chance.choice(order[:rank] or [0]) for rank, word in enumerate(order)}
    labels = [chance.choice([word.deprel, "acl", "det:x", "punct"]) for word in sentence]
    return sentence.with_tree([heads[word] for word in sorted(heads)], labels)


def in_pairs(sentences):
    """The same text, with two sentences on each line and without multiword tokens."""
    texts = [sentence.comment("text") for sentence in sentences]
    return [Tokenizer().sentence(" ".join(texts[start : start + 2])) for start in range(0, len(texts), 2)]


@pytest.mark.parametrize("split", [list, in_pairs])
@pytest.mark.parametrize("seed", range(3))
def test_scores_are_those_of_the_official_scorer(split, seed, tmp_path):
    chance, path = random.Random(seed), tmp_path / "system.conllu"
    write_conllu((with_random_tree(s, chance) for s in split(list(read_conllu(TREEBANK)))), path)
    official = udeval.evaluate(udeval.load_conllu_file(TREEBANK), udeval.load_conllu_file(str(path)))
    ours = score(TREEBANK, path)
    assert ours.las < ours.uas < 100
    expected = [100 * official[name].f1 for name in ("UAS", "LAS", "UPOS")]
    assert [ours.uas, ours.las, ours.upos] == pytest.approx(expected)


def split_at_random(text, chance):
    """Sentences of tokens over this text. Some tokens are several words, spelt as they please."""

    def pieces(items, share):
        cuts = [0, *(at for at in range(1, len(items)) if chance.random() < share), len(items)]
        return [items[start:end] for start, end in pairwise(cuts)]

    for tokens in pieces(pieces(text, 0.6), 0.25):
        forms, ranges = [], []
        for token in tokens:
            if chance.random() < 0.3:
                parts = chance.choices(["a", "b", "A", "ab", "a b"], k=chance.choice([2, 3]))
                ranges.append(
                    (len(forms), f"{len(forms) + 1}-{len(forms) + len(parts)}\t{token}" + "\t_" * 8)
                )
                forms += parts
            else:
                forms.append(token)
        yield with_random_tree(Sentence(tuple(map(Word, forms)), (), tuple(ranges)), chance)


def test_multiword_tokens_that_overlap_at_random_are_aligned_as_the_official_scorer_aligns_them():
    chance = random.Random(0)
    for _ in range(700):
        text = "".join(chance.choices("ab", k=chance.randint(2, 12)))
        sides = [list(split_at_random(text, chance)) for _ in range(2)]
        files = [io.StringIO("".join(tree.to_conllu() for tree in side)) for side in sides]
        official = udeval.evaluate(*(udeval.load_conllu(file, "file", {}) for file in files))
        ours = score(*sides)
        expected = [100 * official[name].f1 for name in ("UAS", "LAS", "UPOS")]
        assert [ours.uas, ours.las, ours.upos] == pytest.approx(expected), [file.getvalue() for file in files]


def test_parses_without_the_multiword_ranges_are_scored_by_their_words():
    gold = Sentence.from_forms(["de", "le", "pain"], [3, 3, 0])
    assert score([replace(gold, extras=((0, "1-2\tdu" + "\t_" * 8),))], [gold]).uas == 100


GOLD = Sentence.from_forms(["a", "b", "c", "."], [2, 0, 2, 2], ["det", "root", "obj", "punct"])
SYSTEM = GOLD.with_tree([2, 0, 2, 3], ["obj", "root", "obj:x", "punct"])


def test_punctuation_can_be_left_out():
    scores = score([GOLD], [SYSTEM]), score([GOLD], [SYSTEM], punctuation=False)
    assert [(own.uas, round(own.las), own.words) for own in scores] == [(75, 50, 4), (100, 67, 3)]


def test_punctuation_is_known_by_its_characters_where_tags_are_not_universal():
    tree = Sentence(
        (Word("go", upos="VB", head=0), Word("«", upos="``", head=1), Word("%", upos="SYM", head=1))
    )
    assert score([tree], [tree], punctuation=False).words == 2


def test_each_relation_has_its_precision_and_recall():
    relations = score([GOLD], [SYSTEM]).relations
    found = {name: (own.precision, own.recall) for name, own in relations.items()}
    assert found == {"det": (0, 0), "obj": (50, 100), "punct": (0, 0), "root": (100, 100)}


@pytest.mark.parametrize(
    ("gold", "system", "message"),
    [
        ([GOLD], [Sentence.from_forms(["x"], [0])], "not that of the gold sentence"),
        ([GOLD, GOLD], [SYSTEM], "the system sentences end"),
        ([GOLD], [SYSTEM, SYSTEM], "the gold sentences end"),
        ([replace(GOLD, words=(Word("a"),))], [SYSTEM], "Give the gold trees first"),
        ([], [], "no gold sentences"),
    ],
)
def test_files_that_do_not_belong_together_are_refused(gold, system, message):
    with pytest.raises(DeductionError, match=message):
        score(gold, system)
