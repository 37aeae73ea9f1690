"""`optimize` at given sizes and on given facts, against the inferences that the agenda really takes."""

import json
import random
from itertools import product

import pytest

from deduction import DeductionError, loads, optimize, verify

pytestmark = pytest.mark.usefixtures("impatient")

CKY = """:- dynamic size/1, terminal/2, binary/3.
goal :- size(N), item(0, N, 0).
item(I, K, A) :- terminal(I, A), K is I + 1.
item(I, K, A) :- binary(A, B, C), item(I, J, B), item(J, K, C).
"""
CHAIN = ":- dynamic a/2, b/2, c/2.\ngoal(W, Z) :- a(W, X), b(X, Y), c(Y, Z)."


def inferences(program, inputs, goal="goal"):
    chart = program.evaluate("boolean", inputs, goal=goal, engine="agenda")
    return sum(work.inferences for work in chart.profile().clauses if ":-" in work.clause)


def cells(*shape):
    return list(product(*map(range, shape)))


def test_the_hook_pays_with_many_symbols_and_not_with_one():
    many, one = (optimize(loads(CKY), sizes={"n": 40, "g": g}) for g in (30, 1))
    assert str(many.cost) == "time O(n^3 g^2 + n^2 g^3), space O(n^2 g^2)"
    assert verify(loads(CKY), many.derivation).verdict == "proved"
    assert not one.improved and one.sizes == {"n": 40, "g": 1}


@pytest.mark.parametrize("shape", [(2, 12, 2, 12), (12, 2, 12, 2)])
def test_a_product_of_matrices_is_grouped_by_their_shapes_and_the_estimate_is_exact(shape):
    shapes = {name: shape[at : at + 2] for at, name in enumerate("abc")}
    result = optimize(loads(CHAIN), sizes=shapes)
    inputs, (w, x, y, z) = {name: cells(*each) for name, each in shapes.items()}, shape
    cheapest = min(w * x * y + w * y * z, x * y * z + w * x * z)
    assert inferences(result.program, inputs, "goal(W, Z)") == result.work[1].inferences == cheapest


@pytest.mark.parametrize(("rules", "hooked"), [(8, False), (200, True)])
def test_on_real_facts_a_sparse_grammar_is_left_alone_and_a_dense_one_is_hooked(rules, hooked):
    facts = {"size": 7, "terminal": cells(7, 6), "binary": random.Random(0).sample(cells(6, 6, 6), rules)}
    source, result, blind = loads(CKY), optimize(loads(CKY), facts=facts), optimize(loads(CKY))
    assert result.improved == hooked
    assert inferences(result.program, facts) == min(inferences(p, facts) for p in (source, blind.program))


def test_correlated_facts_do_not_make_the_result_slower_than_its_source():
    """The estimate expects a and b to meet often, and they never do."""
    facts = {"a": cells(9, 5), "b": [(x + 5, y) for x, y in cells(5, 9)], "c": cells(9, 1)}
    result = optimize(loads(CHAIN), facts=facts)
    assert inferences(result.program, facts, "goal(W, Z)") == 0


def test_the_command_takes_sizes_and_a_file_of_facts(cli, tmp_path):
    (tmp_path / "chain.pl").write_text(CHAIN)
    rows = {"a": cells(2, 9), "b": cells(9, 2), "c": cells(2, 9)}
    (tmp_path / "facts.pl").write_text("".join(f"{p}{row}.\n" for p in rows for row in rows[p]))
    found = json.loads(cli("optimize", "chain.pl", "--facts", "facts.pl", "--json", cwd=tmp_path).stdout)
    assert found["estimated_inferences"] == {"before": 324, "after": 72} and "a_b" in found["program"]
    wrong = cli("optimize", "chain.pl", "--size", "z=3", cwd=tmp_path)
    assert wrong.returncode == 2 and "no size called z. Its sizes are: n, as in a(_, n)" in wrong.stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sizes": {"n": -1}}, "size of n is a number"),
        ({"sizes": {"n": "40"}}, "size of n is a number"),
        ({"sizes": {"binary": (3, 3)}}, "binary/2, which is not an input"),
        ({"facts": loads("ark(1).")}, "no facts of an input"),
    ],
)
def test_sizes_and_facts_that_do_not_fit_are_refused(options, message):
    with pytest.raises(DeductionError, match=message):
        optimize(loads(CKY), **options)
