"""`Chart.gradient` from generated code, against the agenda's."""

import numpy as np
import pytest

import deduction
from deduction.agenda import Evaluator

PROGRAM = deduction.loads("""
:- dynamic size/1, step/2.
goal        :- size(N), at(N, _).
0.5 :: at(0, 0).
1.5 :: at(J, T) :- at(I, S), J is I + 1, size(N), J =< N, step(S, T).
""")


@pytest.mark.parametrize("semiring", ["log", "real", "viterbi", "min_plus"])
def test_the_gradient_needs_no_agenda_where_the_program_compiles(semiring, monkeypatch):
    inputs = {"size": 3, "step": np.array([[0.3, 0.9], [0.7, -np.inf]])}
    agenda = PROGRAM.evaluate(semiring, inputs, engine="agenda")
    expected = agenda.gradient("step"), agenda.gradient()
    monkeypatch.delattr(Evaluator, "__init__")
    native = PROGRAM.evaluate(semiring, inputs, engine="native")
    np.testing.assert_allclose(native.gradient("step"), expected[0])
    assert native.gradient() == pytest.approx(expected[1])


def test_a_weight_of_zero_is_left_to_the_agenda():
    chart = PROGRAM.evaluate("real", {"size": 1, "step": np.array([[0.0, 2.0], [1.0, 1.0]])}, engine="native")
    assert chart.gradient("step").tolist() == [[0.75, 0.75], [0, 0]]
