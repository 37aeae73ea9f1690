"""The left-corner and speculation recipes, against NLTK's top-down parser and against their sources."""

import random
from itertools import product
from pathlib import Path

import nltk
import pytest

from deduction import DeductionError, Derivation, derive, load, loads, verify
from deduction.logic.terms import split_list

GRAMMARS = {
    "direct": "s --> np, [v].  0.25 :: np --> np, pp.  0.75 :: np --> [n].  0.5 :: pp --> [p], np.",
    "indirect": "0.5 :: s --> np, [v].  0.125 :: np --> s, [p].  0.25 :: np --> np, np.  0.5 :: np --> [n].",
    "hidden": "0.5 :: s --> opt, s, [v].  0.25 :: s --> [n].  0.5 :: opt --> [].  0.25 :: opt --> [p].",
    "an empty base": "0.5 :: s --> s, x.  0.25 :: s --> [].  0.5 :: x --> [n].  0.125 :: x --> [p], s, [v].",
    "with arguments": "s --> np(sg), [v].  0.5 :: np(pl) --> np(_), [p], np(_).  0.25 :: np(sg) --> [n].  "
    "0.125 :: np(N) --> np(N), [v].  0.5 :: np(sg) --> np(pl), [n].",
}
SENTENCES = [words for size in range(5) for words in product("npv", repeat=size)]


def weights(program):
    chart = program.evaluate("real", engine="agenda")
    return {words: chart[f"s([{', '.join(words)}], [])"] for words in SENTENCES}


def as_nltk(program):
    """The grammar of a DCG's clauses, without their other arguments."""

    def words(start):
        elements, tail = split_list(start)
        return list(elements), tail

    productions = []
    for clause in program.clauses:
        if isinstance(clause.head, tuple):
            rhs, _ = words(clause.head[-2])
            for atom in (atom for atom in clause.body if isinstance(atom, tuple)):
                rhs += [nltk.Nonterminal(atom[0]), *words(atom[-1])[0]]
            productions.append(nltk.Production(nltk.Nonterminal(clause.head[0]), rhs))
    return nltk.CFG(nltk.Nonterminal("s"), productions)


@pytest.mark.parametrize("recipe", ["left_corner", "speculation"])
@pytest.mark.parametrize("text", GRAMMARS.values(), ids=GRAMMARS)
def test_every_sentence_keeps_its_weight_and_the_certificate_replays(text, recipe, tmp_path):
    source = loads(text)
    if recipe == "speculation" and "opt" in text:
        with pytest.raises(DeductionError, match="no clause is left-recursive"):
            derive(recipe, source)
        return
    derivation = derive(recipe, source, goals="s/2")
    assert Derivation.replay(derivation.save(tmp_path / "out.pl")).steps
    assert any((expected := weights(source)).values())
    assert weights(load(tmp_path / "out.pl")) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["direct", "indirect", "hidden", "an empty base"])
def test_recursive_descent_ends_on_the_result_and_finds_every_parse(name):
    source = loads(GRAMMARS[name])
    parser = nltk.RecursiveDescentParser(as_nltk(derive("left_corner", source, goals="s/2").program))
    chart = source.evaluate("count", engine="agenda")
    for words in [*random.Random(0).sample(SENTENCES, 25), tuple("nv"), tuple("npnv")]:
        assert len(list(parser.parse(words))) == chart[f"s([{', '.join(words)}], [])"]


def test_a_parser_over_positions_is_transformed_too():
    source = load("examples/optimize/cky.pl")
    assert verify(source, derive("left_corner", source)).verdict == "proved"


def test_a_cycle_of_unary_rules_is_refused_with_its_place():
    with pytest.raises(DeductionError, match=r"program:2:1: .* derives itself"):
        derive("left_corner", loads("a --> [x].\na --> b.\nb --> a, e.\ne --> []."))


def test_the_command_transforms_a_pcfg(cli, tmp_path):
    assert cli("derive", "left_corner", "examples/telescope.pcfg", "-o", tmp_path / "out.pl").returncode == 0
    grammar = nltk.PCFG.fromstring(Path("examples/telescope.pcfg").read_text())
    words = ["Kim", "saw", "the", "heron", "with", "a", "telescope", "on", "the", "hill"]
    expected = sum(tree.prob() for tree in nltk.InsideChartParser(grammar).parse(words))
    query = f"'S'({words!r}, [])"
    assert load(tmp_path / "out.pl").evaluate("real")[query] == pytest.approx(expected) and expected
