import json

import pytest

from deduction import DeductionError, load, loads
from deduction.base.resources import shipped

GRAMMAR, MORPHOLOGY = (
    shipped("examples") / "side_conditions" / name for name in ("agreement.pl", "morphology.pl")
)


@pytest.fixture
def conditions(tmp_path):
    def written(text, encoding="utf-8"):
        (tmp_path / "side.pl").write_text(text, encoding)
        return tmp_path / "side.pl"

    return written


def test_a_morphological_check_decides_agreement():
    chart = load(GRAMMAR).evaluate("count", side_conditions=MORPHOLOGY, engine="swi")
    sentences = ["the, pony, watches", "the, ponies, watches"]
    assert [chart[f"phrase(s, [{words}])"] for words in sentences] == [1, 0]


def test_without_the_request_no_side_condition_runs():
    assert load(GRAMMAR).evaluate("count", engine="swi")["phrase(s, [the, ponies, watch])"] == 0


def test_proofs_and_other_semirings_see_the_side_conditions():
    chart = load(GRAMMAR).evaluate("polynomial", side_conditions=MORPHOLOGY)
    assert "inflected(mice, mouse, marked)" in str(chart["phrase(s, [the, mice, try])"])
    assert "inflected(tries, try, marked)" in str(chart.why("phrase(s, [the, pony, tries])"))


def test_each_distinct_solution_counts_once_and_a_cut_keeps_its_meaning(conditions):
    program = loads(":- dynamic pick/1, first/1. goal :- pick(_), first(_).")
    path = conditions("pick(X) :- member(X, [a, b, a]).\nfirst(X) :- pick(X), !.", "utf-16")
    assert program.evaluate("count", side_conditions=path)["goal"] == 2


def test_what_one_file_asserts_is_gone_for_the_next(conditions):
    program = loads(":- dynamic fresh/0. goal :- fresh.")
    path = conditions("fresh :- \\+ catch(user:visited, _, fail), assertz(user:visited).")
    assert [program.evaluate(side_conditions=path)["goal"] for _ in range(2)] == [True, True]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ok(1).\nok(2) :- .\n", r"side\.pl:2"),
        ("ok(X) :- atom_length(X, 1).", r"in the side condition ok\(A\): .*not sufficiently instantiated"),
        ("ok(X) :- missing(X).", "missing/1"),
        ("ok(_).", "must give each of its arguments a value"),
        ("ok(1) :- halt.", "called halt"),
        ("okay(1).", "define no input"),
    ],
)
def test_a_fault_in_a_side_condition_is_a_clear_error(text, message, conditions):
    with pytest.raises(DeductionError, match=message):
        loads(":- dynamic ok/1. goal :- ok(_).").evaluate(side_conditions=conditions(text))


def test_the_command_needs_no_declaration_and_keeps_printing_out_of_its_output(cli, conditions):
    path = conditions(":- module(m, [long/1]).\nlong(W) :- write(chatter), atom_length(W, N), N > 2.")
    text = "w(ox). w(pony). p(W) :- long(W), w(W)."
    result = cli("run", "-", "-g", "p(W)", "--side-conditions", path, "--json", env={}, stdin=text)
    assert json.loads(result.stdout) == {"answers": [{"goal": "p(pony)", "value": True}]}
    assert "chatter" in result.stderr
