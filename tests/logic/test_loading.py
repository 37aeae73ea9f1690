import pytest

import deduction
from deduction.base.errors import DeductionError, LimitError
from deduction.logic.loading import shipped_programs
from deduction.logic.terms import Predicate


def clauses(text):
    return [str(clause) for clause in deduction.loads(text).clauses]


def test_alternatives_become_one_clause_each():
    assert clauses("a. b. 0.5 :: c :- (a ; b), true, a.")[2:] == ["0.5 :: c :- a, a.", "0.5 :: c :- b, a."]


def test_a_dcg_rule_threads_a_difference_list():
    assert clauses("s(N) --> [a], s(M), {N is M + 1}, [b]. s(0) --> [].") == [
        "s(N, [a|S2], S1) :- s(M, S2, [b|S1]), N is M + 1.",
        "s(0, S1, S1).",
    ]


def test_a_catch_all_fact_makes_an_input_optional_until_facts_replace_it():
    text = ":- dynamic f/2. f(_, _). goal :- f(1, 2)."
    assert deduction.loads(text).optional == {Predicate("f", 2)}
    assert clauses(text + " f(3, 4).") == ["goal :- f(1, 2).", "f(3, 4)."]
    assert not deduction.loads(text + " f(3, 4).").optional


def test_files_are_joined_before_they_are_checked(tmp_path):
    (tmp_path / "rules.pl").write_text("goal :- edge(_, _).")
    (tmp_path / "facts.pl").write_text("edge(a, b).")
    assert len(deduction.load(tmp_path / "rules.pl", tmp_path / "facts.pl").clauses) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (":- dynamic arc/2.\ngoal :- ark(0, 1).", "g.pl:2:9: ark/2 is not defined. Did you mean arc/2?"),
        ("a.\nb :- a, !.", "g.pl:2:9: cut is not supported"),
        ("a --> [x], !.", "g.pl:1:12: cut is not supported"),
        (":- shell('touch x').", "g.pl:1:4: the directive shell('touch x') is not supported"),
        ("W :: a.", "g.pl:1:1: a weight is a number"),
        ("a :- is_of_type(colour, x).", "g.pl:1:6: the types are atom"),
        ('a :- phrase(a, "x").', "g.pl:1:6: phrase takes a list"),
        ("a(X) :- X is foo + 1.", "g.pl:1:14: foo is not a number"),
        ("a :- 1.", "g.pl:1:1: 1 cannot be a goal"),
        (
            "m(X, Y, X) :- X >= Y, !.",
            "g.pl:1:23: cut is not supported. Write an if-then-else, with the later "
            "clauses as its Else: m(X, Y, A1) :- ( A1 = X, X >= Y -> true ; Else ).",
        ),
        ("a(L) :- findall(X, (a(X), !), L).", "g.pl:1:9: cut is not supported"),
        ("a(L) :- findall(X, b(X), L).", "g.pl:1:9: b/1 is not defined"),
        ("a(L) :- maplist(b(1), L).", "g.pl:1:9: b/2 is not defined"),
        (
            "a :- b.\nb :- c, \\+ a.\nc.",
            "g.pl:2:9: b/0 is recursive through negation (\\+): b/0 -> a/0 -> b/0.",
        ),
        ("a :- (a -> true ; true).", "g.pl:1:7: a/0 is recursive through if-then-else"),
        ("a(N) :- aggregate_all(count, a(_), N).", "g.pl:1:9: a/1 is recursive through aggregate_all/3"),
        (":- table p(_, first).", "g.pl:1:10: the mode first is not supported"),
        (":- initialization(a).\na :- assertz(b).", "g.pl:1:1: this directive changes the program"),
        ("a :- assertz(b).\n:- a.", "g.pl:2:1: this directive changes the program with assertz/1"),
        (":- assertz(b).", "g.pl:1:4: the directive assertz(b) is not supported"),
        (":- set_prolog_flag(occurs_check, true).", "g.pl:1:4: the directive set_prolog_flag"),
        (":- if(a).\na.\n:- endif.", "g.pl:1:4: the directive if(a) is not supported"),
        (":- [facts].", "g.pl:1:4: [facts] is not supported: a file loads no other"),
        (":- begin_tests(a).\nb.", "g.pl:1:1: this begin_tests has no end_tests"),
        ("a.\nterm_expansion(a, b).", "g.pl:2:1: term_expansion/2 is not supported"),
        ("f(0, R) => R = 1.", "g.pl:1:1: rules with => are not supported"),
        ("a(X) :- lists:member(X, [1]).", "g.pl:1:9: modules are not supported"),
        ("X is 1.", "g.pl:1:1: is/2 is built in"),
        (":- dynamic arc.", "g.pl:1:12: expected a name and an arity"),
    ],
)
def test_what_the_language_lacks_is_refused_with_place_and_cause(text, message):
    with pytest.raises(DeductionError) as caught:
        deduction.loads(text, name="g.pl")
    assert str(caught.value).startswith(message)


@pytest.mark.parametrize("engine", ["agenda", "swi"])
def test_what_a_main_lacks_is_an_error_only_for_a_query_that_reaches_it(engine):
    chart = deduction.loads("a.\nmain :- a, call_time(a, _).", name="g.pl").evaluate(engine=engine)
    assert chart["a"]
    with pytest.raises(DeductionError, match=r"g.pl:2:12: call_time/2 is not defined"):
        chart["main"]


@pytest.mark.parametrize("term", ["f(_)", "- a", "1 - -1", "a mod b", "likes(a, b)", "{a}"])
def test_a_term_that_swi_prolog_might_print_otherwise_is_not_made_into_text(term):
    program = deduction.loads(f":- op(700, xfx, likes). goal :- term_to_atom({term}, _).")
    with pytest.raises(DeductionError, match="cannot be made into text"):
        program.evaluate()["goal"]


def test_an_explosion_of_alternatives_is_refused():
    with pytest.raises(LimitError):
        deduction.loads("a :- " + ", ".join(["(a ; a)"] * 40) + ".")


def test_a_misspelt_name_gets_the_nearest_shipped_one():
    with pytest.raises(DeductionError, match="Did you mean naive"):
        deduction.load("niave")


@pytest.mark.parametrize("name", ["naive", "split_head_quartic"])
def test_a_printed_program_reads_back(name):
    program = deduction.load(shipped_programs()[name])
    assert deduction.loads(str(program)) == program


def test_weights_factors_and_odd_names_survive_printing():
    text = ":- dynamic f/1, (+)/2. f(_). -1.0Inf :: 'A b'(X) :- f(X), X + 1. 1/4 :: (dynamic). 2 :: # ."
    program = deduction.loads(text)
    assert deduction.loads(str(program)) == program


def test_a_script_that_declares_latin_1_is_read_so(tmp_path):
    (tmp_path / "old.pl").write_bytes(
        "#!/usr/bin/env swipl\n:- encoding(iso_latin_1).\ncafé.".encode("latin-1")
    )
    assert deduction.load(tmp_path / "old.pl") == deduction.loads("café.")
