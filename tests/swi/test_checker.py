import random
from collections import Counter
from contextlib import suppress

import pytest

from deduction import DeductionError, Derivation, loads
from deduction.base.resources import shipped
from deduction.logic.clauses import Clause
from deduction.swi import check_certificate
from deduction.transform.certifying import _rule_term
from deduction.transform.kernel import StepError
from tests.judges.random_programs import random_program
from tests.transform.kernel.test_certificates import edits, facts_of
from tests.transform.kernel.test_kernel import random_rule


@pytest.fixture
def refusal(tmp_path):
    """Why the checker in Prolog refuses a certificate; None if it accepts it."""

    def check(text):
        (tmp_path / "c.pl").write_text(text, "utf-8")
        try:
            return check_certificate(tmp_path / "c.pl")
        except DeductionError as error:
            return error

    return check


@pytest.mark.parametrize("name", ["split_head", "adjacent_head", "dependent_head"])
def test_a_shipped_certificate_is_accepted_and_no_tampering_with_it_is(name, refusal):
    lines, tried = facts_of(name), 0
    assert refusal("\n".join(lines)) is None
    for index, line in enumerate(lines):
        for edit in edits(line) if line.startswith(("step", "target")) else ():
            tried += 1
            assert refusal("\n".join([*lines[:index], *edit, *lines[index + 1 :]])), edit
    assert tried > 50


def test_every_shipped_certificate_is_accepted(refusal):
    paths = sorted(shipped("schemata").glob("*.certificate.pl"))
    assert len(paths) >= 5
    assert [refusal(path.read_text("utf-8")) for path in paths] == [None] * len(paths)


def test_both_checkers_accept_and_refuse_the_same_random_steps(refusal):
    accepted, refused = Counter(), Counter()
    for seed in range(40):
        rng = random.Random(seed)
        derivation = Derivation(random_program(rng), goals=["goal", "q"])
        for serial in range(20):
            rule = random_rule(rng, derivation.state, serial)
            try:
                result = derivation.apply(rule)
            except StepError:
                if rng.random() < 0.6:
                    refused[type(rule).__name__] += 1
                    text = _with_step(derivation, rule)
                    error = refusal(text)
                    last = max(n for n, line in enumerate(text.splitlines(), 1) if line.startswith("step("))
                    assert error and error.place.line == last, f"seed {seed}: {error}\n{text}"
            else:
                if len(result.program.clauses) <= 16:
                    derivation = result
        with suppress(StepError):
            derivation = derivation.simplify()
        assert refusal(derivation.certificate()) is None, f"seed {seed}\n{derivation.certificate()}"
        accepted.update(step.kind for step in derivation.steps)
    assert min(accepted[kind] for kind in ("define", "unfold", "fold", "reshape", "prune")) > 5
    assert min(refused[kind] for kind in ("Unfold", "Fold", "Reshape", "Prune")) > 5


def _with_step(derivation, rule):
    """The certificate with one more step, which the kernel has not checked."""
    step = Clause(("step", _rule_term(rule)))
    return derivation.certificate().replace("target_inputs(", f"{step}\ntarget_inputs(")


@pytest.mark.parametrize(
    ("source", "steps", "reason"),
    [
        ("goal :- p. p :- a(X), b(X).", ["fold(2, [1, 2], p/0)"], "defined by itself"),
        (
            "goal :- e(X, Y), a(Y).",
            ["define(rule(d(X), [e(X, Y)]))", "fold(1, [1], d/1)"],
            "hides a variable",
        ),
        ("goal :- e(X, X).", ["define(rule(d, [e(X, Y)]))", "fold(1, [1], d/0)"], "distinct variables"),
        ("goal :- a(X).", ["define(rule(d, [a(X), a(X)]))", "fold(1, [1, 1], d/0)"], "must be distinct"),
        ("goal :- e(X, Y).", ["define(rule(d(X), [e(X, X)]))", "fold(1, [1], d/1)"], "no instance"),
        ("0.5 :: goal :- p. 0.5 :: p.", ["unfold(1, 1)"], "both clauses have a weight"),
        ("goal :- a(X).", ["attach(1, rule(goal, [a(X), b(X)]))"], "not a new name"),
        ("goal :- a(X).", ["attach(1, rule(goal, [a(X), w(Y)]))"], "not in the body"),
        ("goal :- p(Y). p(X) :- once(a(X)).", ["unfold(1, 1)"], "private"),
        ("goal :- once(a(X)), X = Y.", ["define(rule(d(X), [once(a(X))]))", "fold(1, [1], d/1)"], "private"),
        ("goal :- once(a(X)).", ["attach(1, rule(goal, [once(a(X)), w(X)]))"], "private"),
        ("goal :- a(X).", ["X"], "is not a step"),
        ("goal :- a(X).", ["unfold(99999999999999999999, 1)"], "no clause"),
    ],
)
def test_a_wrong_step_is_refused_with_the_reason(source, steps, reason, refusal):
    text = Derivation(loads(f":- dynamic a/1, b/1, e/2. {source}")).certificate()
    inserted = "".join(f"step({step}).\n" for step in steps)
    assert reason in str(refusal(text.replace("target_inputs(", f"{inserted}target_inputs(")))


@pytest.mark.parametrize(
    "extra", [":- halt.", "end_of_file.\nstep(prune).", "X.", "step(prune", "target(_)."]
)
def test_anything_else_in_the_file_makes_it_invalid_and_is_not_run(extra, refusal):
    error = refusal("\n".join([*facts_of("split_head"), extra]))
    assert error and "stopped" not in str(error)


def test_weights_and_odd_text_survive_a_certificate(refusal):
    source = loads(
        """-1.0Inf :: goal :- 'p\\n%q'("é", [_|_], 1.5). 'p\\n%q'(X, [a], Y) :- w(X, Y). 2 :: w("é", 1.5)."""
    )
    assert refusal(Derivation(source).unfold("p\n%q").simplify().certificate()) is None
