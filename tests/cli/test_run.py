import json

import pytest

import deduction

ROADS = "examples/roads.pl"


def test_json_has_compact_goals_and_exact_counts(cli):
    text = "n(0). n(J) :- n(I), I < 80, J is I + 1, (true ; true). big('a, b', [1, 2]) :- n(80)."
    result = cli("run", "-", "-g", "big(X, Y)", "-s", "count", "--json", stdin=text)
    assert json.loads(result.stdout) == {"answers": [{"goal": "big('a, b',[1,2])", "value": 2**80}]}


def test_a_count_is_printed_however_many_digits_it_has(cli):
    text = "n(0). n(0). n(J) :- n(I), n(I), I < 14, J is I + 1."
    printed = cli("run", "-", "-g", "n(14)", "-s", "count", stdin=text).stdout.split()[-1]
    assert (len(printed), int(printed[-9:])) == (4933, pow(2, 2**14, 10**9))


def test_json_holds_proofs_outside_values_gradient_and_profile(cli):
    options = ["--why", "--outside", "road(mill, _)", "--gradient", "--profile", "--json"]
    record = json.loads(cli("run", ROADS, "-s", "min_plus", *options).stdout)
    [proof] = record["answers"][0]["proofs"]
    assert [step["weight"] for step in proof["steps"] if step["weight"]] == [1, 2, 5]
    assert record["outside"] == [{"item": "road(mill,quay)", "value": 3}]
    assert {"clause": "road(inn, mill)", "value": 0} in record["gradient"]
    assert {"clause": "facts of road/2", "items": 6, "inferences": 6} in record["profile"]


def test_divergence_is_said_plainly_and_is_valid_json(cli):
    result = cli("run", ROADS, "-s", "real", "--json")
    assert json.loads(result.stdout)["answers"] == [{"goal": "goal", "value": "Infinity"}]
    assert "goal diverges" in result.stderr


def test_several_goals_are_one_query(cli):
    result = cli(
        "run", ROADS, "-s", "min_plus", "-g", "?- member(X, [mill, tower]), route(inn, X), road(X, _)."
    )
    assert result.stdout == "answer(mill)  8\n"


def test_without_a_goal_all_items_are_listed(cli):
    assert cli("run", "-", stdin="p(2). p(1). q(X) :- p(X), X > 1.").stdout.split()[::2] == [
        "p(1)",
        "p(2)",
        "q(2)",
    ]


@pytest.mark.parametrize(("semiring", "value", "status"), [("boolean", "false", 1), ("count", "0", 0)])
def test_no_proof_is_a_negative_answer_with_its_cause(cli, semiring, value, status):
    result = cli("run", "split_head", "-f", "size(2)", "-s", semiring)
    assert (result.returncode, result.stdout) == (status, f"goal  {value}\n")
    assert "There are no facts of arc/2" in result.stderr


def test_em_prints_a_program_that_loads(cli, tmp_path):
    (tmp_path / "tosses.pl").write_text("coin(h). coin(h). coin(h). coin(t).")
    result = cli("run", "-", "--em", tmp_path / "tosses.pl", stdin="coin(h). coin(t).")
    assert deduction.loads(result.stdout).evaluate("real")["coin(h)"] == pytest.approx(0.75)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("goal.\nb :- goal goal.\n", [], "<stdin>:2:11: syntax error"),
        ("goal.", ["-g", "gaol"], "Did you mean goal/0?"),
        ("goal.", ["-g", "goal("], "--goal:1:6: syntax error"),
        ("s --> [a].", [], "Give a query with --goal"),
    ],
)
def test_bad_input_gives_its_place_and_no_result(cli, text, options, message):
    result = cli("run", "-", *options, stdin=text)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr


def test_an_underflow_is_not_called_a_failure(cli):
    result = cli("run", "-", "-s", "real", stdin="1.0e-200 :: a. goal :- a, a.")
    assert "goal has proofs, but their value is zero, or too small for a float" in result.stderr


def test_a_fact_is_read_with_the_operators_of_the_program(cli):
    text = ":- op(700, xfx, likes). :- dynamic (likes)/2. goal :- kim likes _."
    assert cli("run", "-", "--fact", "kim likes tea", stdin=text).stdout.split() == ["goal", "true"]


def test_a_goal_hides_the_variables_of_an_aggregate_and_omitted_predicates_are_named(cli):
    file = "examples/logic/bill_of_materials.pl"
    assert "answer(5)" in cli("run", file, "--goal", "aggregate_all(count, bought(P, C, D), N)").stdout
    assert "ready/2 are left out" in cli("run", file).stderr
