import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from deduction.base.errors import DeductionError, LimitError
from deduction.logic.reader import read_term, read_terms
from deduction.logic.terms import NIL, Float, String, Var, make_list
from deduction.logic.writer import write_term
from tests.judges.terms import terms

X = Var("X")


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("1 - 2 - 3", ("-", ("-", 1, 2), 3)),
        ("2 ^ 3 ^ X", ("^", 2, ("^", 3, X))),
        ("a :- b, c ; d", (":-", "a", (";", (",", "b", "c"), "d"))),
        ("1 + 2 * 3 - 4", ("-", ("+", 1, ("*", 2, 3)), 4)),
        ("-1", -1),
        ("- 1", ("-", 1)),
        ("X -1", ("-", X, 1)),
        ("- (1, 2)", ("-", (",", 1, 2))),
        ("-(1, 2)", ("-", 1, 2)),
        ("f(- , a)", ("f", "-", "a")),
        ("- = a", ("=", "-", "a")),
        ("[a, b|X]", make_list(["a", "b"], X)),
        ("[ ]", NIL),
        ("{a, b}", ("{}", (",", "a", "b"))),
        ("'it''s \\x41\\\\n'", "it's A\n"),
        ('"say ""no"""', String('say "no"')),
        ("0'a + 0x1F + 2'101 + 1_000", ("+", ("+", ("+", 97, 31), 5), 1000)),
        ("1.5e3", Float(1500.0)),
        ("-1.0Inf", Float(-math.inf)),
        ("f(/* no */ é, % no\n हिन्दी, Élan)", ("f", "é", "हिन्दी", Var("Élan"))),
    ],
)
def test_text_reads_as_the_term_that_prolog_means(text, term):
    assert read_term(text) == term


def test_a_float_differs_from_the_equal_integer():
    assert read_term("f(1)") != read_term("f(1.0)")


def test_each_underscore_is_a_new_variable():
    assert len(set(read_term("f(_, _, _1)")[1:])) == 3


def test_an_op_directive_applies_to_the_rest_of_its_text_only():
    text = ":- op(200, xf, *), op(700, xfx, [==>, <==]). s ==> np, p* ."
    assert [read.term for read in read_terms(text)][1] == (",", ("==>", "s", "np"), ("*", "p"))
    with pytest.raises(DeductionError):
        read_term("a <== b")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a.\nb :- c d.", 'g.pl:2:8: syntax error: expected an operator or a full stop, but found "d"'),
        ("a.\nb(c.", "g.pl:2:4: "),
        ("a.\nb", "g.pl:2:2: syntax error: the last clause has no full stop"),
        ("a('b).\n", "g.pl:1:3: syntax error: this ' is not closed"),
        ("a. /* b.", "g.pl:1:4: syntax error: this comment is never closed"),
        ("a(‘b’).", "g.pl:1:3: syntax error: unexpected character '‘'"),
        ("a('\\q').", "g.pl:1:4: syntax error: \\q is not an escape"),
        ("a = b = c.", "g.pl:1:7: syntax error: the priority of = clashes"),
        (":- op(9999, xfx, a).", "g.pl:1:4: op/3 takes"),
    ],
)
def test_a_syntax_error_gives_file_line_and_column(text, message):
    with pytest.raises(DeductionError) as caught:
        list(read_terms(text, "g.pl"))
    assert str(caught.value).startswith(message)


@pytest.mark.parametrize(
    "text",
    [
        "(" * 100_000,
        "[" + "a," * 100_000 + "a]",
        "1" + "+1" * 600,
        "a" + ",a" * 20_000,
        "9" * 5000,
        "- " * 500 + "a",
    ],
    ids=["brackets", "list", "sum", "conjunction", "digits", "prefixes"],
)
def test_a_term_past_a_limit_is_refused(text):
    with pytest.raises(LimitError):
        read_term(text)


@given(terms)
def test_a_written_term_reads_back(term):
    assert read_term(write_term(term)) == term


@given(st.text())
def test_any_text_stays_text(text):
    term = ("word", text, String(text))
    assert read_term(write_term(term)) == term
