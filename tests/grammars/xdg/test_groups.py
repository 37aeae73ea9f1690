"""Groups inside other constructions, and groups that are written as entries."""

import random

import pytest

import deduction
from deduction.grammars.loading import read_grammar
from tests.judges import extensible as judge

NAPS = """formalism(xdg). semantics(pa).
dimension(id, [subj, obj, comp, vinf, adv],
          [tree, valency, projectivity, order([subj, adv, self, obj, comp, vinf])]).
dimension(pa, [arg1, arg2, light], [dag, valency, linking(id)]).
class(name, [id: [in([subj?, obj?])], pa: [in([arg1*, arg2*])]]).
class(finite, [id: [in([root?, comp?]), out([subj!])],
               pa: [in([root?, arg1?, arg2?]), out([arg1!]), link([arg1 -> [subj]])]]).
word(kim, [name]). word(sam, [name]).
word(says, say, [finite, id: [out([comp!])], pa: [out([arg2!]), link([arg2 -> [comp]])]]).
word(teases, tease, [finite, id: [out([obj!])], pa: [out([arg2!]), link([arg2 -> [obj]])]]).
word(often, [id: [in([adv?])], pa: [in([root?]), out([arg1!]), link([arg1 -> [up(adv)]])]]).
group(try_to, try, [tries: finite, to], [
    id: [comp(tries, to), vinf(to, V)], pa: [arg1(tries, X), arg2(tries, V), arg1(V, X)]]).
group(nap, sleep, [takes: [id: out(adv?)], naps], [
    id: [root(takes), comp(takes), subj(takes, X), obj(takes, naps)],
    pa: [root(naps), arg1(naps), arg2(naps), arg1(naps, X)]]).
group(to_nap, sleep, [take, naps], [id: [vinf(take), obj(take, naps)], pa: [arg2(naps), arg1(naps, _)]]).
group(walk, walk, [does, walks], [
    id: [comp(does), subj(does, X), obj(does, walks)],
    pa: [arg2(walks), arg1(walks, X), light(walks, does)]]).
"""

FIGURES = """formalism(xdg). semantics(pa).
dimension(id, [subj, obj, pobj, pcomp, pmod, det],
          [tree, valency, projectivity, order([subj, det, self, obj, pobj, pmod, pcomp])]).
dimension(pa, [arg1, arg2], [dag, valency, linking(id)]).
word('He', he, [id: [in([subj?])], pa: [in([arg1?, arg2?])]]).
word(her, she, [id: [in([pcomp?])], pa: [in([arg1?, arg2?])]]).
class(argue, [pa: [in([root?]), out([arg1, arg2]), link([arg1 -> [subj], arg2 -> [pcomp]])]]).

word(argues, argue, [group(g1), id: [outgroups([pobj -> [g1]]), in([root?]), out([subj!, pobj!])], argue]).
word(argued, argue, [group(g1), id: [outgroups([pobj -> [g1]]), in([root?]), out([subj!, pobj!])], argue]).
word(with, argue, [group(g1), id: [outgroups([]), in([pobj?]), out([pcomp!])], pa: [in([del?]), out([])]]).
word('', argue, [group(g1), id: [in([del?])], pa: [in([del?])]]).

word(has, argue, [group(g2), id: [outgroups([obj -> [g2]]), in([root?]), out([subj!, obj!])]]).
word(an, argue, [group(g2), id: [in([det?])]]).
word(argument, argue,
     [group(g2), id: [outgroups([det -> [g2], pmod -> [g2]]), in([obj?]), out([det!, pmod!])], argue]).
word(with, argue, [group(g2), id: [in([pmod?]), out([pcomp!])]]).
"""

AWKWARD = """formalism(xdg). semantics('P:A').
dimension(id, [mod, +, 'nmod:x'], [tree, valency, agreement, projectivity, order([self, mod, +, 'nmod:x'])]).
dimension('P:A', [is, dynamic], [dag, valency, linking(id)]).
class(noun, [id: [in([(+)?]), features([(-): [1, 'A b']])], 'P:A': [in([(is)?, (dynamic)?])]]).
word('.', [noun]). word('it''s', [noun]).
group(',', talk, [talk, to, about], [
    id: [root(talk), mod(talk, to), mod(talk, about), to + X, about + Y],
    'P:A': [root(talk), talk is X, dynamic(talk, Y)]]).
"""


def shown(analyses):
    return sorted(analysis.to_json() for analysis in analyses)


@pytest.mark.parametrize(
    ("sentence", "meaning"),
    [
        ("kim says kim takes naps", "say(kim, sleep(kim))"),
        ("sam says kim teases sam", "say(sam, tease(kim, sam))"),
        ("sam says kim says sam takes naps", "say(sam, say(kim, sleep(sam)))"),
        ("kim tries to take naps", "try(x1 = kim, sleep(x1))"),
        ("sam says kim tries to take naps", "say(sam, try(x1 = kim, sleep(x1)))"),
        ("kim often takes naps", "often(sleep(kim))"),
        ("sam says kim does walks", "say(sam, walk(kim))"),
    ],
)
def test_a_link_to_the_syntactic_head_of_a_group_reaches_its_semantic_head(sentence, meaning):
    grammar = read_grammar(NAPS, "g.pl")
    assert [analysis.meaning for analysis in grammar.parse(sentence)] == [meaning]
    assert [" ".join(analysis.forms) for analysis in grammar.realize(meaning)] == [sentence]


def test_the_entries_of_the_papers_figures_parse_and_generate():
    grammar = read_grammar(FIGURES, "g.pl")
    sentences = ["He argued with her", "He argues with her", "He has an argument with her"]
    assert grammar.generate("he argue she") == sentences
    assert [analysis.meaning for own in sentences for analysis in grammar.parse(own)] == [
        "argue(he, she)"
    ] * 3


def test_outgroups_may_name_several_groups_and_other_ones():
    grammar = read_grammar(
        """formalism(xdg). dimension(id, [x], [tree, valency]).
        word(v, [id: [in([root?]), out([x!]), outgroups([x -> [g, h]])]]).
        word(a, [group(g), id: in(x?)]). word(b, [group(h), id: in(x?)]).
        word(c, [group(i), id: in(x?)]). word(d, [id: in(x?)]).""",
        "g.pl",
    )
    assert [grammar.parse(["v", word]).count for word in "abcd"] == [1, 1, 0, 0]


@pytest.mark.parametrize("generation", [False, True])
@pytest.mark.parametrize(
    ("source", "bag"),
    [
        ("paraphrases", "he argue she"),
        ("control", "they try talk sam"),
        ("cross_serial", "because jan piet see swim"),
        (NAPS, "kim sam say try sleep"),
        (FIGURES, "he argue she"),
        (AWKWARD, "talk . it's"),
    ],
    ids=["paraphrases", "control", "cross_serial", "naps", "figures", "awkward"],
)
def test_the_printed_lexicon_loads_again_with_the_same_analyses(source, bag, generation):
    grammar = (
        read_grammar(source, "g.pl") if "(" in source else deduction.load_grammar(f"examples/{source}.pl")
    )
    again = read_grammar(grammar.lexicon(generation=generation), "printed.pl")
    assert shown(again.realize(bag.split())) == shown(grammar.realize(bag.split())) != []


def test_so_does_that_of_a_random_grammar():
    compared = 0
    for seed in range(15):
        grammar = read_grammar(judge.text_of(judge.random_grammar(seed)), "random.pl")
        again = read_grammar(grammar.lexicon(), "printed.pl")
        sentence = random.Random(seed).choice(["p q", "v p q", "q u p"])
        assert shown(again.parse(sentence)) == shown(grammar.parse(sentence)), seed
        compared += again.parse(sentence).count
    assert compared > 50
