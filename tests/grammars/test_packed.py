"""A packed forest, unpacked by brute force, holds the analyses that `parse` lists."""

import json
import math
from itertools import product
from xml.etree import ElementTree

import pytest

import deduction
from deduction import DeductionError
from deduction.grammars.bridge import Bridge
from deduction.grammars.loading import read_grammar
from deduction.pipeline import parse_file
from tests.grammars.test_formalisms import GRAMMARS

AMBIGUOUS = "zélés cats chase mice ici"
FISH = """formalism(bilexical). root(fish). 0.9 :: left(fish, fish, subj). 0.5 :: right(fish, fish, obj).
    0.2 :: right(fish, fish, adv)."""
KIM = "Kim saw the heron with a telescope on the hill"


def unpacked(forest, number=0):
    """Each analysis below a node: its log weight, and the node with the analyses of its children."""
    node = forest.nodes[number]
    if not node.alternatives:
        return [(0.0, (node, None, ()))]
    return [
        (way.score + sum(score for score, _ in below), (node, way.roles, [tree for _, tree in below]))
        for way in node.alternatives
        for below in product(*(unpacked(forest, child) for child in way.children))
    ]


def leaves(tree):
    node, _, children = tree
    return [leaf for child in children for leaf in leaves(child)] if node.alternatives else [node]


def brackets(tree):
    node, _, children = tree
    inside = " ".join(filter(None, map(brackets, children)))
    return {"word": node.label, "phrase": f"({node.label} {inside})"}.get(node.kind, inside)


def assert_same_scores(parses):
    scores = sorted(score for score, _ in unpacked(parses.forest))
    assert scores == pytest.approx(sorted(score for score, _ in parses.ranked()), abs=1e-9)
    assert len(scores) == parses.count > 1


@pytest.mark.parametrize("name", sorted(GRAMMARS.keys() - {"xdg.pl"}))
def test_every_formalism_with_a_chart_has_one(name, tmp_path):
    parses = read_grammar(GRAMMARS[name], name).parse(AMBIGUOUS)
    assert_same_scores(parses)
    for _, tree in unpacked(parses.forest):
        if words := [leaf for leaf in leaves(tree) if leaf.kind == "word"]:
            assert [(w.label, w.span) for w in words] == [
                (w, (i, i + 1)) for i, w in enumerate(AMBIGUOUS.split())
            ]
    assert "zélés" in "".join(ElementTree.fromstring(deduction.draw(parses.forest).render("svg")).itertext())
    assert read_grammar(GRAMMARS[name], name).parse("mice mice").forest.nodes == ()


@pytest.mark.parametrize("algorithm", ["left_corner", "earley", "cky"])
def test_the_phrases_of_a_cfg_are_those_of_its_trees(algorithm):
    parses = deduction.load_grammar("examples/telescope.pcfg").parse(KIM, algorithm=algorithm)
    found = {brackets(tree): score for score, tree in unpacked(parses.forest)}
    assert found == pytest.approx({tree.to_brackets().strip(): score for score, tree in parses.ranked()})


@pytest.mark.parametrize("schema", ["split_head", "naive", "adjacent_head"])
def test_the_leaves_of_a_schema_are_the_arcs_of_its_trees(schema):
    parses = read_grammar(FISH, "g.pl").parse("fish " * 4, schema=schema)
    assert_same_scores(parses)
    found = [sorted(leaf.arc for leaf in leaves(tree)) for _, tree in unpacked(parses.forest)]
    expected = [sorted(zip(tree.heads, range(1, 5), tree.labels, strict=True)) for tree in parses]
    assert sorted(found) == sorted(expected)


def test_lifted_words_features_and_the_bridge_keep_one_analysis_for_each_tree():
    sentence = "beans Fernando thought yesterday Milagro claims yesterday Carlos eats"
    assert_same_scores(deduction.load_grammar("examples/topicalization.pl").parse(sentence))
    assert_same_scores(Bridge(read_grammar(FISH, "g.pl")).parse("fish fish fish"))
    text = "formalism(gdg). start(v). v --> [go], (0.5 :: n)*, n(f = (a | b))*. n(f = X) --> [x], n(f = X)?."
    assert_same_scores(read_grammar(text, "g.pl").parse("go x x x"))


def test_billions_of_trees_take_a_few_thousand_alternatives():
    parses = deduction.load_grammar("examples/telescope.pl").parse(
        "Pilar saw a man" + " with a telescope" * 21
    )
    nodes, counts = parses.forest.nodes, {}

    def count(number):
        if number not in counts:
            counts[number] = (
                sum(math.prod(map(count, way.children)) for way in nodes[number].alternatives) or 1
            )
        return counts[number]

    assert count(0) == 91482563640
    assert sum(len(node.alternatives) for node in nodes) < 5000


def test_a_chain_of_1100_words_needs_no_recursion():
    grammar = read_grammar("formalism(gdg). start(v). v --> [a], v | [b].", "g.pl")
    assert len(grammar.parse(["a"] * 1099 + ["b"]).forest.nodes) == 2200


def test_parse_writes_it_in_each_format(tmp_path):
    (path := tmp_path / "in.txt").write_text("Pilar saw a man with a telescope\nsaw\nPilar saw Pilar\n")

    def written(format, grammar="examples/telescope.pl", **options):
        return "".join(own.text for own in parse_file(path, grammar=grammar, format=format, **options))

    assert [json.loads(line)["sent_id"] for line in written("forest-json").splitlines()] == ["1", "3"]
    assert written("forest").count("#0 v 0-7 ->") == 2
    assert ElementTree.fromstring(written("forest-svg")).tag.endswith("svg")
    assert written("forest-html").count("<svg") == written("forest-dot").count("digraph") == 2
    with pytest.raises(DeductionError, match="holds every analysis"):
        written("forest", top=2)
    with pytest.raises(DeductionError, match="not an output format here"):
        written("forest", "examples/control.pl")


def test_a_grammar_without_a_chart_says_so():
    with pytest.raises(DeductionError, match="no packed forest"):
        _ = deduction.load_grammar("examples/control.pl").parse("Kim leaves").forest
