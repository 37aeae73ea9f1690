from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from deduction import read_conllu
from deduction.corpora.lifting import lift, restore


@st.composite
def trees(draw):
    order = [0, *draw(st.integers(1, 9).flatmap(lambda n: st.permutations(range(1, n + 1))))]
    heads = {word: order[draw(st.integers(0, rank))] for rank, word in enumerate(order[1:])}
    return [heads[word] for word in sorted(heads)]


def ancestors(heads, word):
    found = []
    while word and len(found) <= len(heads):
        found.append(word := heads[word - 1])
    return found


def crosses(heads):
    spans = sorted(sorted(arc) for arc in enumerate(heads, 1))
    return any(a < c < b < d for (a, b), (c, d) in combinations(spans, 2))


@given(trees())
def test_lifting_moves_words_up_until_no_arcs_cross(heads):
    lifted, _ = lift(heads, ["dep"] * len(heads))
    assert not crosses(lifted)
    assert all(head in ancestors(heads, word) for word, head in enumerate(lifted, 1))
    assert (lifted == heads) != crosses(heads)


def test_a_lifted_word_names_the_relation_of_its_head_and_finds_it_again():
    tree = [2, 3, 0, 2], ["det", "nsubj", "root", "acl"]
    assert lift(*tree) == ([2, 3, 0, 3], ["det", "nsubj", "root", "acl↑nsubj"])
    assert restore(*lift(*tree)) == tree


@given(trees(), st.data())
def test_restoring_gives_a_tree_whatever_the_labels_say(heads, data):
    labels = [data.draw(st.sampled_from(["a", "b", "a↑a", "a↑b", "b↑a", "b↑c"])) for _ in heads]
    restored, plain = restore(heads, labels)
    assert all(ancestors(restored, word)[-1] == 0 for word in range(1, len(heads) + 1))
    assert plain == [label[0] for label in labels]


@pytest.mark.parametrize("part", ["train", "dev"])
def test_nearly_all_latin_arcs_survive_lifting_and_restoring(data, part):
    pairs = [
        pair
        for tree in read_conllu(data / "latin" / f"la_circse-ud-{part}.conllu")
        for pair in zip(tree.heads, restore(*lift(tree.heads, tree.labels))[0], strict=True)
    ]
    assert sum(gold == back for gold, back in pairs) >= 0.98 * len(pairs)
