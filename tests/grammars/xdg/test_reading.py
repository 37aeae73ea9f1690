import sys

import pytest

from deduction import DeductionError
from deduction.grammars.loading import read_grammar

START = "formalism(xdg).\ndimension(id, [subj], [tree, valency]). dimension(pa, [arg], [dag, linking(id)]).\n"


@pytest.mark.parametrize(
    ("clause", "column", "message"),
    [
        ("word(a, [id: [in([sbj?])]]).", 19, "sbj is not a label of id. Did you mean subj?"),
        ("word(a, [id: [in([subj])]]).", 19, "a label with its mark"),
        ("word(a, [id: [out([root!])]]).", 20, "root is not a label of id"),
        ("word(a, [ib: []]).", 10, "ib is not a dimension"),
        ("word(a, [id: [inn([])]]).", 15, "Did you mean in?"),
        ("word(a, [noun]).", 10, "noun is not a class"),
        ("word(Kim, [id: [in([root?])]]).", 6, "in quotes if it starts with a capital"),
        ("word(a, [pa: [in([arg?])]]).", 1, '"a" has no place on the dimension id'),
        ("word(a, [pa: [link([arg = subj])]]).", 21, "something like arg1 -> [subj]"),
        ("wrod(a, []).", 1, "Did you mean word/2?"),
        ("word(a, []) :- true.", 1, "facts only"),
        ("group(g, l, [a, b], [id: [root(a), subj(a, c)]]).", 44, "c is not a word of this group"),
        ("group(g, l, [a, b], [id: [root(a), subj(b)]]).", 17, "no edges join b to a"),
        ("group(g, l, [a, a], []).", 14, "has a twice"),
        ("word(a, [id: [outgroups([subj -> [g]])]]).", 35, "g is not a group"),
        ("word(a, x, [group(g)]). word(b, y, [group(g)]).", 25, "the literals x and y"),
        ("word(a, x, [group(g, 1)]). word(b, x, [group(g)]).", 28, "to every entry of g or to none"),
        ("word(a, x, [group(g, 2)]).", 1, "g has no word 1"),
        ("word(a, x, [group(g, 1), id: inner(subj -> 2)]).", 1, "has no word 2"),
        ("word(a, x, [group(g), id: [out(subj?), outgroups(subj -> g)]]).", 1, "subj inside g is obligatory"),
        ("word('', x, [group(g), id: in(del?)]).", 1, "only empty nodes"),
        ("word(a, x, [group(g)]). group(g, x, [b], [id: [root(b)]]).", 1, "no other entry can join it"),
        ("dimension(lp, [f], [projective]).", 21, "Did you mean projectivity?"),
        ("dimension(lp, [f], [climbing(di)]).", 30, "di is not a dimension"),
        ("dimension(id, [], []).", 11, "declared twice"),
        ("dimension(lp, ['a|b'], []).", 16, "no space"),
    ],
)
def test_a_mistake_gets_its_place_and_cause(clause, column, message):
    with pytest.raises(DeductionError) as caught:
        read_grammar(START + clause, "g.pl")
    assert str(caught.value).startswith(f"g.pl:3:{column}: ") and message in str(caught.value)


def test_words_that_look_like_rules_stay_words():
    word = '"). :- . #script(python) |'
    grammar = read_grammar(f"{START}word('{word}', [id: [in([root?])]]).", "g.pl")
    (analysis,) = grammar.parse([word])
    assert grammar.generate(analysis.meaning) == [word]
    assert analysis.words[0].misc.count("|") == 1


def test_without_clingo_the_error_has_the_install_line(monkeypatch):
    monkeypatch.setitem(sys.modules, "clingo", None)
    with pytest.raises(ImportError, match=r'pip install "\.\[xdg\]"'):
        bool(read_grammar(START + "word(a, [id: [in([root?])]]).", "g.pl").parse("a"))
