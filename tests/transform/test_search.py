import random
import re
from itertools import product

import numpy as np
import pytest

from deduction import DeductionError, Derivation, Parser, load, loads, optimize
from deduction.base.resources import shipped
from deduction.transform import search
from tests.judges.grounding import provenance
from tests.judges.random_programs import DOMAIN, random_facts, random_program

EXAMPLES = shipped("examples") / "optimize"
PATIENCE = {"split_head_siblings": 400, "matrix_powers": 60, "bad_chain": 60, "weighted_layers": 60}
UNHURRIED = {"seconds": 600}


def values(program, goals):
    """The goals on small random weights, so that sums over cycles converge. Only edge/2 has no cycle."""
    rng, inputs = random.Random(0), {}
    for name, arity in program.inputs:
        cells = [cell for cell in product(range(3), repeat=arity) if name != "edge" or cell[0] < cell[1]]
        chosen = cells if len(cells) < 30 else rng.sample(cells, 20)
        inputs[name] = 2 if name == "size" else {cell: rng.uniform(0.01, 0.05) for cell in chosen}
    chart = program.evaluate("real", inputs, engine="agenda")
    queries = [f"{name}({', '.join('_' * arity)})" if arity else name for name, arity in goals]
    return {item: value for query in queries for item, value in chart.answers(query).items()}


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.pl")), ids=lambda path: path.stem)
def test_each_example_reaches_its_best_known_degree_and_keeps_its_value(path, tmp_path, monkeypatch):
    monkeypatch.setattr(search, "_PATIENCE", PATIENCE.get(path.stem, 15))
    text = path.read_text()
    stated = re.search(r"Time degree (\d+); the best known is (\d+)", text).groups()
    # The start symbol becomes a number, which the random facts can name.
    program = loads(text.replace("p(s,", "p(1,"))
    result = optimize(program, **UNHURRIED)
    assert (result.before.time_degree, result.cost.time_degree) == tuple(map(int, stated))
    assert len(Derivation.replay(result.save(tmp_path / "out.pl")).steps) == len(result.derivation.steps)
    expected = values(program, result.derivation.goals)
    assert expected
    assert values(load(tmp_path / "out.pl"), result.derivation.goals) == pytest.approx(
        expected, rel=1e-7, abs=0
    )


def test_the_quartic_schema_becomes_the_cubic_one_and_compiles(impatient):
    result = optimize("split_head_quartic", **UNHURRIED)
    assert result.cost.time_terms == Derivation("split_head").cost.time_terms
    arc = np.random.default_rng(0).normal(size=(9, 9))
    ours, shipped_one = (Parser(each, engine="native").parse(arc) for each in (result.program, "split_head"))
    assert ours.log_partition == pytest.approx(shipped_one.log_partition)


def test_the_hook_trick_keeps_the_derivations_of_the_naive_schema(impatient):
    result = optimize("naive", **UNHURRIED)
    assert result.cost.time_degree == 4
    assert (
        result.program.evaluate("count", {"size": 5, "arc": np.ones((6, 6))}, engine="agenda")["goal"] == 224
    )


@pytest.mark.parametrize("seed", range(25))
def test_random_programs_keep_their_polynomials_and_get_no_worse(seed, impatient):
    rng = random.Random(seed)
    program = random_program(rng)
    result, facts = optimize(program, **UNHURRIED), random_facts(rng, program)
    before, after = ((cost.time_degree, cost.space_degree) for cost in (result.before, result.cost))
    assert after <= before
    assert provenance(result.program, facts, DOMAIN).get("goal") == provenance(program, facts, DOMAIN).get(
        "goal"
    )


def test_a_program_that_cannot_be_improved_comes_back_as_it_was():
    result = optimize(EXAMPLES / "triangle.pl")
    assert (result.improved, result.reason) == (False, "exhausted")
    assert result.program == load(EXAMPLES / "triangle.pl")


def test_without_time_the_source_is_the_best_so_far():
    result = optimize("naive", seconds=0)
    assert (result.program, result.reason) == (load("naive"), "time")


def test_facts_in_the_program_stay_and_still_count(impatient):
    text = (EXAMPLES / "paths_left.pl").read_text().replace(":- dynamic start/1, stop/1, edge/2.", "")
    edges = "".join(f"edge({a}, {b}).\n" for a in range(12) for b in range(a + 1, 12))
    result = optimize(loads(f"start(0).\n{edges}{text}stop(11).\n"), **UNHURRIED)
    assert result.cost.time_degree == 2
    assert result.program.evaluate("count")["goal"] == 2**10


def test_a_dcg_can_still_be_called_with_a_sentence(impatient):
    grammar = loads("s --> np, [saw], np, pp.  np --> [n].  np --> np, pp.  pp --> [p], np.")
    query = "s([n, saw, n, p, n, p, n, p, n], [])"
    result = optimize(grammar, goals="s/2", **UNHURRIED)
    assert result.improved
    assert result.program.evaluate("count")[query] == grammar.evaluate("count")[query] > 1


@pytest.mark.parametrize("seconds", [-1, float("nan"), "5"])
def test_a_budget_that_is_no_time_is_refused(seconds):
    with pytest.raises(DeductionError, match="number of seconds"):
        optimize("naive", seconds=seconds)


def test_a_reflexive_recursion_is_reversed_too(impatient):
    source = loads(
        ":- dynamic edge/2.\ngoal(K) :- path(0, K).\npath(I, I).\npath(I, K) :- edge(I, J), path(J, K)."
    )
    result = optimize(source, **UNHURRIED)
    assert result.cost.time_degree == 2
    goals = result.derivation.goals
    assert values(result.program, goals) == pytest.approx(values(source, goals))
