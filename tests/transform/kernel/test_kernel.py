import random
from collections import Counter
from contextlib import suppress

import pytest

from deduction import Derivation, loads
from deduction.logic.clauses import Clause
from deduction.logic.reader import read_term
from deduction.logic.terms import Predicate, Var, compound, predicate_of, variables
from deduction.logic.translation import read_clause
from deduction.transform.kernel import Attach, Define, Fold, Prune, Reshape, StepError, Unfold
from deduction.transform.matching import embeddings
from tests.judges.grounding import provenance
from tests.judges.random_programs import DOMAIN, random_facts, random_program

INPUTS = ":- dynamic a/1, b/1, e/2.\n"
PATHS = """
:- dynamic start/1, stop/1, edge/2.
goal :- start(I), path(I, K), stop(K).
path(I, K) :- edge(I, K).
path(I, K) :- path(I, J), edge(J, K).
"""


def start(text):
    return Derivation(loads(INPUTS + text))


def clauses(derivation):
    return [str(clause) for clause in derivation.program.clauses]


def reshape(*pairs):
    return Reshape(tuple((read_term(old), read_term(new)) for old, new in pairs))


def test_unfolding_keeps_a_clause_that_is_written_twice():
    result = start("goal :- p(X), b(X). p(X) :- a(X). p(X) :- a(X).").unfold("p").simplify()
    assert clauses(result) == ["goal :- a(X), b(X)."] * 2


def test_unfolding_a_predicate_reaches_each_of_its_calls_once():
    result = start("goal :- p(X), p(X). p(X) :- a(X). p(X) :- b(X).").unfold("p").simplify()
    assert sorted(clauses(result)) == [f"goal :- {x}(X), {y}(X)." for x in "ab" for y in "ab"]


def test_unfolding_has_the_occurs_check():
    result = start("goal :- p(X, f(X)). p(Y, Y) :- a(Y). p(Y, Z) :- e(Y, Z).").unfold("p").simplify()
    assert clauses(result) == ["goal :- e(X, f(X))."]


def test_a_fold_after_an_unfold_introduces_recursion():
    result = (
        Derivation(loads(PATHS))
        .define("reach(K) :- start(I), path(I, K)")
        .unfold("path", within="reach")
        .fold("reach")
        .simplify()
    )
    assert clauses(result) == [
        "goal :- reach(K), stop(K).",
        "reach(K) :- start(I), edge(I, K).",
        "reach(K) :- reach(J), edge(J, K).",
    ]


def test_a_weight_moves_into_a_fact_so_that_two_weighted_clauses_can_be_combined():
    source = start("0.5 :: goal :- p. 0.25 :: p :- a(X), b(X).")
    with pytest.raises(StepError, match="both clauses have a weight"):
        source.unfold("p")
    result = source.define("0.5 :: half").fold("half").unfold("p").simplify()
    assert clauses(result) == ["0.25 :: goal :- a(X), b(X), half.", "0.5 :: half."]


@pytest.mark.parametrize(
    ("program", "definition", "reason"),
    [
        ("goal :- a(_).", "d(X) :- a(X), b(X)", "self-fold"),
        ("goal :- e(X, Y), a(Y), b(Y).", "d(X) :- e(X, Y), a(Y)", "hide Y, which the clause uses elsewhere"),
        ("goal(Y) :- e(X, Y), a(Y), b(X).", "d(X) :- e(X, Y), a(Y)", "hide Y"),
        ("goal :- e(X, X).", "d(X) :- e(X, Y)", "hide X"),
        ("goal :- e(X, X).", "d :- e(X, Y)", "number of proofs"),
        ("goal :- e(X, 1), a(X).", "d(X) :- e(X, Y)", "number of proofs"),
        ("0.5 :: goal :- a(X).", "0.25 :: d :- a(X)", "weight"),
    ],
)
def test_a_wrong_fold_is_refused_with_the_reason(program, definition, reason):
    with pytest.raises(StepError, match=reason):
        start(program).define(definition).fold("d")


def test_one_atom_cannot_stand_for_two():
    with pytest.raises(StepError, match="twice"):
        start("goal :- a(X).").define("d :- a(X), a(X)").apply(Fold(1, (1, 1), Predicate("d", 0)))


def test_two_definitions_cannot_be_folded_into_each_other():
    both = start("goal :- a(_).").define("c :- a(X), b(X)").define("d :- a(X), b(X)").fold("d", within="c")
    with pytest.raises(StepError, match="self-fold"):
        both.fold("c", within="d")


def test_a_source_clause_cannot_be_folded_with_itself():
    with pytest.raises(StepError, match="self-fold"):
        start("goal :- p. p :- a(X), b(X).").fold("p")


def test_a_definition_is_forgotten_when_a_factor_changes_it():
    changed = start("goal :- a(X), b(X).").define("d :- a(X), b(X)").attach("w(X)", to="d :- a(X)")
    with pytest.raises(StepError):
        changed.fold("d")
    assert changed.program.optional == {("w", 1)}


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        (Unfold(2, 1), "a/1 is an input"),
        (Unfold(2, 2), "built in"),
        (Unfold(9, 1), "no clause 9"),
        (Unfold(1, 0), "no atom 0"),
        (Define(read_clause("p(X, Y) :- e(X, Y)")), "already exists"),
        (Define(read_clause("a(X) :- b(X)")), "already exists"),
        (Define(read_clause("d(X) :- d(X)")), "calls itself"),
        (Define(read_clause("d(X, Y) :- a(X)")), "Y is in"),
        (Define(read_clause("d(X) :- c(X)")), "c/1"),
        (Define(Clause(("=", Var("X"), 1), (("a", Var("X")),))), "belongs to Prolog"),
        (Fold(1, (1,), Predicate("p", 2)), "no definition"),
        (reshape(("p(X, X)", "p(X)")), "need not have the form"),
        (reshape(("p(X, Y)", "p(X)")), "each variable"),
        (reshape(("p(X, Y)", "e(X, Y)")), "already exists"),
        (reshape(("e(X, X)", "e(X)")), "is an input"),
        (reshape(("goal", "top")), "is a goal"),
        (Prune(), "every clause"),
        (Attach(1, read_clause("goal :- p(X, Y), a(X)")), "already exists"),
        (Attach(1, read_clause("goal :- p(X, Y), w(Z)")), "Z is in"),
        (Attach(1, read_clause("goal :- p(X, X), w(X)")), "add one atom"),
    ],
)
def test_a_step_whose_side_condition_fails_is_refused(rule, reason):
    source = start("goal :- p(X, Y). p(X, X) :- a(X), X < 3. p(X, Y) :- p(X, Z), e(Z, Y).")
    with pytest.raises(StepError, match=reason):
        source.apply(rule)


def test_simplify_drops_constant_arguments_and_flattens_structure():
    result = start(
        "goal :- p(K, T). p(on, f(X, Y)) :- e(X, Y). p(K, f(X, Z)) :- p(K, f(X, Y)), e(Y, W), Z = W."
    ).simplify()
    assert [len(clause.variables()) for clause in result.program.clauses] == [2, 2, 3]
    assert clauses(result)[1] == "p(X, Y) :- e(X, Y)."


def test_simplify_avoids_a_name_that_is_taken():
    result = start("goal :- p(X, Y), p(Y). p(X, X) :- a(X). p(X) :- b(X).").simplify()
    assert clauses(result)[0] == "goal :- p2(X), p(X)."


def test_without_a_goal_the_outermost_predicates_are_kept():
    derivation = start("p(X) :- a(X). q(X) :- p(X). q(X) :- q(Y), e(Y, X). r :- p(_).")
    assert list(map(str, derivation.goals)) == ["q/1", "r/0"]


def random_rule(rng, state, serial):
    """A step that may well be illegal: it is for the kernel to refuse it."""
    number = rng.randrange(len(state.program.clauses)) + 1
    clause = state.program.clauses[number - 1]
    kind = rng.choice(["define", "unfold", "unfold", "fold", "fold", "fold", "fold", "reshape", "prune"])
    if kind == "define":
        body = rng.sample(clause.body, rng.randint(0, min(2, len(clause.body))))
        head = compound(f"d{serial}", [v for v in variables(*body) if rng.random() < 0.6])
        return Define(Clause(head, tuple(body), rng.choice([None, None, clause.weight])))
    if kind == "unfold":
        return Unfold(number, rng.randint(1, len(clause.body) or 1))
    if kind == "fold":
        folds = [
            Fold(n, atoms, predicate)
            for predicate, (definition, _) in state.definitions.items()
            for n, each in enumerate(state.program.clauses, 1)
            for atoms, _ in embeddings(definition.body, each.body, {})
        ]
        return rng.choice(folds or [Prune()])
    if kind == "reshape":
        name, arity = clause.predicate
        old = compound(name, rng.choices([Var("A"), Var("B"), Var("C"), 1], k=arity))
        return Reshape(((old, compound(rng.choice([name, f"n{serial}"]), variables(old)[::-1])),))
    return Prune()


def test_random_legal_steps_keep_the_provenance_of_random_programs(tmp_path):
    taken, with_proofs = Counter(), 0
    for seed in range(300):
        rng = random.Random(seed)
        source = random_program(rng)
        derivation = Derivation(source, goals=["goal", "q"])
        for serial in range(25):
            with suppress(StepError):
                result = derivation.apply(random_rule(rng, derivation.state, serial))
                sizes = [len(clause.variables()) + len(clause.body) for clause in result.program.clauses]
                if len(sizes) <= 16 and max(sizes) <= 10:
                    derivation = result
        derivation = derivation.simplify() if seed % 2 else derivation
        facts = random_facts(rng, source)
        before, after = (
            {item: value for item, value in values.items() if predicate_of(item) in derivation.goals}
            for values in (provenance(p, facts, DOMAIN, 3, 6) for p in (source, derivation.program))
        )
        assert before == after, f"seed {seed}\n{source}\n{derivation}"
        if seed % 10 == 0:
            replayed = Derivation.replay(derivation.save(tmp_path / "random.pl"))
            assert len(replayed.steps) == len(derivation.steps)
        taken.update(step.kind for step in derivation.steps)
        with_proofs += any(before.values())
    assert with_proofs > 200
    assert min(taken[kind] for kind in ("define", "unfold", "fold", "reshape", "prune")) > 30


def test_a_definition_is_forgotten_with_a_predicate_that_loses_its_last_clause():
    emptied = (
        start("goal :- a(X), b(X). q(2) :- a(2).")
        .define("d(X) :- q(1), a(X)")
        .define("stale :- d(X), b(X)")
        .unfold("d")
        .unfold("q", within="d")
    )
    with pytest.raises(StepError, match="stale/0 was not given by a definition"):
        emptied.define("d(X) :- a(X)").fold("d", within="goal").fold("stale")


def test_a_source_definition_can_be_folded_into_a_recursive_clause():
    source = start(
        "goal :- p(X), d(X, X). p(X) :- a(X). p(Y) :- p(X), e(X, Y), b(Y). d(X, Y) :- e(X, Y), b(Y)."
    )
    assert "p(Y) :- p(X), d(X, Y)." in clauses(source.fold("d"))


@pytest.mark.parametrize(
    "step",
    [
        lambda: start("goal :- p(Y). p(X) :- once(a(X)).").unfold("p"),
        lambda: start("goal :- p(Y), Y = Z. p(X) :- once(a(X)).").unfold("p"),
        lambda: start("goal :- once(a(Y)).").define("p(X) :- once(a(X))").fold("p", within="goal"),
        lambda: start("goal :- once(a(Y)).").attach("factor(Y)", to=1),
    ],
)
def test_a_variable_cannot_move_into_or_out_of_a_filter(step):
    with pytest.raises(StepError, match="private to once/1"):
        step()


def test_a_variable_that_is_private_on_both_sides_may_move():
    result = start("goal :- p(Y), b(Y). p(X) :- once(e(X, Z)).").unfold("p").prune()
    assert clauses(result) == ["goal :- once(e(Y, _Z)), b(Y)."]
