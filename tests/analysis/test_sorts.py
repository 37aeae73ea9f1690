import pytest
import sympy

from deduction import analyze, loads


@pytest.mark.parametrize(
    ("program", "expected"),
    [
        ("weighted_cky", "time O(n^3 g^2 + n^2 g^3), space O(n^2 g^2)"),
        ("examples/optimize/cky.pl", "time O(n^3 g^3 + n^2 g h), space O(n^2 g)"),
        ("linear_chain", "time O(n g^2), space O(n g)"),
        ("edit_distance", "time O(n m), space O(n m)"),
        ("examples/optimize/split_head_tagged.pl", "time O(n^5), space O(n^3)"),
    ],
)
def test_each_sort_has_a_size_of_its_own(program, expected):
    cost = analyze(program)
    assert str(cost) == expected
    one_size = cost.time_by_sort.expression.subs(dict.fromkeys(cost.sorts, "n"))
    assert sympy.expand(one_size - cost.time) == 0


def test_without_a_size_the_positions_are_the_sort_that_has_numbers():
    text = """:- dynamic rule/3, tag/3, last/1.
        goal :- last(N), p(s, 0, N).
        p(X, I, K) :- tag(X, I, K).
        p(X, I, K) :- rule(X, Y, Z), p(Y, I, J), p(Z, J, K)."""
    assert analyze(loads(text)).sorts == {
        "n": ["tag(_, n, n)", "last(n)"],
        "g": ["rule(g, g, g)", "tag(g, _, _)"],
    }
