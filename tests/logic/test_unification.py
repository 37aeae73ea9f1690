from hypothesis import given

from deduction.logic.reader import read_term
from deduction.logic.terms import Var
from deduction.logic.unification import match, substitute, unify
from tests.judges.terms import terms


def test_a_unifier_is_fully_applied():
    left, right = read_term("f(X, Y, g(Z))"), read_term("f(Y, g(a), X)")
    assert substitute(left, unify(left, right)) == read_term("f(g(a), g(a), g(a))")


def test_a_variable_does_not_unify_with_a_term_that_holds_it():
    assert unify(read_term("f(X, Y)"), read_term("f(Y, g(X))")) is None


def test_matching_binds_the_pattern_only():
    assert match(read_term("f(X, X)"), read_term("f(Y, Y)")) == {Var("X"): Var("Y")}
    assert match(read_term("f(X, X)"), read_term("f(Y, a)")) is None


@given(terms, terms)
def test_a_term_unifies_with_an_instance_in_other_variables(term, value):
    apart = {Var(name): Var(f"New{name}") for name in ("X", "Y", "_Z")}
    instance = substitute(substitute(term, {Var("X"): value}), apart)
    unifier = unify(term, instance)
    assert substitute(term, unifier) == substitute(instance, unifier)
