"""The steps of format 2, on a stored certificate and on certificates that claim something false."""

import random
import re
from pathlib import Path

import pytest

from deduction import DeductionError, Derivation
from deduction.swi import check_certificate

STORED = Path(__file__).with_name("format_2.certificate.pl")


@pytest.fixture
def refusals(tmp_path):
    """Why the kernel and the checker in Prolog refuse a certificate; None from one that accepts it."""

    def refusal(check, path):
        try:
            check(path)
        except DeductionError as error:
            return str(error)
        return None

    def both(text):
        (path := tmp_path / "c.pl").write_text(text, "utf-8")
        return [refusal(check, path) for check in (Derivation.replay, check_certificate)]

    return both


def test_a_stored_certificate_of_format_2_has_every_new_step_and_replays(refusals):
    text = STORED.read_text("utf-8")
    assert all(f"{name}(" in text for name in ("assume", "slash", "induct", "backwards"))
    assert refusals(text) == [None, None]
    assert all(refusals(text.replace("certificate(2)", "certificate(1)")))
    assert all(refusals(re.sub(r"assume\(.*\n", "", text)))


def test_both_checkers_agree_on_tampered_certificates(refusals):
    text, rng, refused = re.sub(r"%.*", "", STORED.read_text("utf-8")), random.Random(0), 0
    places = list(re.finditer(r"\b\d\b|\b[A-Z]\b|=<|<|keep", text))
    for place in rng.sample(places, 40):
        old = place[0]
        new = {"=<": "<", "<": "=<", "keep": "dead"}.get(old) or (
            str(int(old) + 1) if old.isdigit() else "Z9"
        )
        ours, theirs = refusals(text[: place.start()] + new + text[place.end() :])
        assert bool(ours) == bool(theirs), (place, ours, theirs)
        refused += bool(ours)
    assert refused > 30


def certificate(source, target, meanings="", invariants="", equations="", shared=""):
    def facts(side, rules):
        return f"{side}_inputs([e/1], []).\n" + "".join(f"{side}({rule}).\n" for rule in rules)

    program = f"program([e/1], [], [{', '.join(target)}])"
    step = f"step(induct({program}, [{shared}], [{meanings}], [{invariants}], [{equations}])).\n"
    return "certificate(2).\ngoals([goal/0]).\n" + facts("source", source) + step + facts("target", target)


SAME = "equation(goal/0, [keep], [unfold(1), match(1, [{}])])"
THROUGH = "equation(goal/0, [unfold(1), keep], [unfold(1), match(1, [1])])"
CALL = ["rule(goal, [p(X)])", "rule(p(X), [e(X)])"]


def test_a_renaming_is_accepted_and_a_predicate_that_only_calls_itself_is_not(refusals):
    def renamed(body, moves):
        target = ["rule(goal, [q(X)])", f"rule(q(X), [{body}])"]
        return certificate(CALL, target, "rule(q(X), [p(X)])", "", f"{THROUGH}, equation(q/1, {moves})")

    assert refusals(renamed("e(X)", "[keep], [unfold(1), match(1, [1])]")) == [None, None]
    for moves in (
        "[unfold(1), keep], [match(1, [1])]",
        "[unfold(1), unfold(1), keep], [unfold(1), match(1, [1])]",
    ):
        assert all("defined by itself" in each for each in refusals(renamed("q(X)", moves)))


@pytest.mark.parametrize(
    ("ours", "theirs", "order", "is_same"),
    [
        ("between(1, 3, X), e(X), X > 1", "e(X), between(2, 3, X)", "2", True),
        ("between(1, 3, X), e(X), X > 1", "e(X), between(1, 3, X)", "2", False),
        ("e(X), e(Y), X < Y", "e(X), e(Y), Y > X", "1, 2, -3", True),
        ("e(X), e(Y), X < Y", "e(X), e(Y), X + 1 =< Y", "1, 2, 3", False),
        ("e(X), Y is X + 0, e(Y)", "e(X), e(X)", "1, 3", False),
        ("e(X), between(1, 2, Y)", "e(X)", "1", False),
        ("e(X), between(1, 2, Y)", "e(X), between(1, 2, Y), Z is Y * Y", "1", True),
        ("once(e(X))", "once(e(X)), Y is X + 1", "1", False),
        ("e(X), e(Y)", "e(X), e(X)", "1, 2", False),
        ("e(1)", "e(1.0)", "1", False),
        ("e(X), e(Y)", "e(X)", "1", False),
    ],
)
def test_two_clauses_match_only_if_their_instances_correspond(ours, theirs, order, is_same, refusals):
    text = certificate([f"rule(goal, [{ours}])"], [f"rule(goal, [{theirs}])"], equations=SAME.format(order))
    assert [each is None for each in refusals(text)] == [is_same] * 2


def test_a_false_invariant_a_changed_shared_predicate_and_a_live_clause_called_dead_are_refused(refusals):
    bound = "rule(p(X), [is_of_type(integer, X)])"
    assert all(
        "need not hold" in each for each in refusals(certificate(CALL, CALL, "", bound, "", "goal/0, p/1"))
    )
    other = [CALL[0], "rule(p(X), [e(X), e(X)])"]
    assert all("not the same" in each for each in refusals(certificate(CALL, other, shared="goal/0, p/1")))
    assert all(refusals(certificate(CALL, other, equations="equation(goal/0, [dead], [dead])")))
