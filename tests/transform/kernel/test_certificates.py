import re

import pytest

from deduction import DeductionError, Derivation, derive, load, loads
from deduction.base.resources import shipped
from deduction.transform.recipes import RECIPES


def facts_of(name):
    text = (shipped("schemata") / f"{name}.certificate.pl").read_text()
    return [line for line in text.splitlines() if line and not line.startswith("%")]


def replay(tmp_path, lines):
    path = tmp_path / "edited.certificate.pl"
    path.write_text("\n".join(lines))
    return Derivation.replay(path)


@pytest.mark.parametrize("name", RECIPES)
def test_a_shipped_certificate_leads_from_the_quartic_schema_to_its_own(name, tmp_path):
    replayed = replay(tmp_path, facts_of(name))
    quartic = "head_automata_quartic" if name == "head_automata" else "split_head_quartic"
    assert (replayed.source, replayed.program) == (load(quartic), load(name))


def edits(line):
    yield []
    yield [line, line]
    for number in re.finditer(r"\d+", line):
        yield [f"{line[: number.start()]}{int(number[0]) + 1}{line[number.end() :]}"]
    if swapped := re.subn(r"\(([A-Z]), (?!\1)([A-Z])", r"(\2, \1", line, count=1)[0].replace(line, ""):
        yield [swapped]


@pytest.mark.parametrize("name", ["split_head", "adjacent_head", "dependent_head"])
def test_tampering_with_any_step_or_target_clause_is_noticed(name, tmp_path):
    lines, tried = facts_of(name), 0
    for index, line in enumerate(lines):
        for edit in edits(line) if line.startswith(("step", "target")) else ():
            tried += 1
            with pytest.raises(DeductionError, match=r"edited\.certificate\.pl"):
                replay(tmp_path, [*lines[:index], *edit, *lines[index + 1 :]])
    assert tried > 50


def test_a_refused_step_is_reported_at_its_line(tmp_path):
    lines = facts_of("split_head")
    index = lines.index("step(prune).")
    lines[index] = "step(unfold(1, 1))."
    with pytest.raises(DeductionError, match=rf"pl:{index + 1}:1: cannot unfold: size/1 is an input"):
        replay(tmp_path, lines)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("certificate(1).", "certificate(3).", "formats 1 and 2 only"),
        ("certificate(1).", "", "not a certificate"),
        ("goals([goal/0]).", "goals([]).", "at least one goal"),
        ("goals([goal/0]).", "", "one goals fact"),
        ("goals([goal/0]).", "goals(goal).", "expected a list"),
        ("step(prune).", ":- halt.", "does not belong"),
        ("step(prune).", "step(trust_me).", "expected a step"),
        ("step(prune).", "step(X).", "expected a step"),
        ("step(prune).", "step(fold(1, [a], m/4)).", "expected a number"),
        ("step(prune).", "step(define(rule(3, []))).", "expected an atom"),
        ("step(prune).", "step(define(rule(d, [X]))).", "expected an atom"),
        ("step(prune).", "step(reshape([a])).", "expected a term -/2"),
    ],
)
def test_a_malformed_certificate_is_a_clear_error(old, new, message, tmp_path):
    with pytest.raises(DeductionError, match=message):
        replay(tmp_path, [new if line == old else line for line in facts_of("split_head")])


def test_weights_and_odd_text_survive_a_certificate(tmp_path):
    source = loads(
        """-1.0Inf :: goal :- 'p\\n%q'("é", [_|_], 1.5). 'p\\n%q'(X, [a], Y) :- w(X, Y). 2 :: w("é", 1.5)."""
    )
    derivation = Derivation(source).unfold("p\n%q").simplify()
    replayed = Derivation.replay(derivation.save(tmp_path / "odd.pl"))
    assert replayed.program == derivation.program == load(tmp_path / "odd.pl")


def test_attaching_a_factor_is_recorded_as_its_own_kind_of_step():
    assert [step.kind for step in derive("adjacent_head").steps].count("attach") == 4
