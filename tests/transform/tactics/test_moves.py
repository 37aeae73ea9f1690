import numpy as np
import pytest

from deduction import DeductionError, Derivation, loads


def test_every_listed_move_keeps_the_number_of_trees():
    moves = Derivation("split_head_quartic").moves()
    inputs = {"size": 4, "arc": np.ones((5, 5))}
    counts = {
        move.derivation.program.evaluate("count", inputs, engine="agenda")["goal"] for move in moves.values()
    }
    assert len(moves) > 10
    assert counts == {30}


def test_two_moves_lead_from_the_quartic_schema_to_a_cubic_one():
    start = Derivation("split_head_quartic")
    [number] = [n for n, move in start.moves().items() if move.description == "unfold x/3 everywhere"]
    assert min(move.cost.time_degree for move in start.take(number).moves().values()) == 3


def test_a_number_that_is_not_listed_is_refused():
    with pytest.raises(DeductionError, match="there is no step 1: none applies"):
        Derivation(loads("goal.")).take(1)
