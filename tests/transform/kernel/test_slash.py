import random
from collections import Counter
from dataclasses import replace

import pytest

from deduction import Derivation, loads
from deduction.logic.builtins import is_builtin
from deduction.logic.terms import Predicate, predicate_of
from deduction.swi import check_certificate
from deduction.transform.kernel import StepError
from deduction.transform.spines import slash
from tests.judges.grounding import provenance
from tests.judges.random_programs import DOMAIN, random_facts, random_program

RIGHT = """:- dynamic edge/2.
goal(K) :- path(a, K).
path(I, K) :- edge(I, K).
path(I, K) :- edge(I, J), path(J, K).
"""
PATH = Predicate("path", 2)


@pytest.mark.parametrize(
    ("from_top", "link"),
    [
        (True, "path_over_path(J, X) :- edge(I, J), path_over_path(I, X)."),
        (False, "path_over_path(X, I) :- edge(I, J), path_over_path(X, J)."),
    ],
)
def test_the_chain_is_built_from_either_end_without_the_carried_argument(from_top, link):
    start = Derivation(loads(RIGHT))
    result = start.apply(slash(start.state, [(3, 2)], from_top=from_top))
    assert list(map(str, result.program.clauses))[1:] == [
        "path_base(I, K) :- edge(I, K).",
        "path(X, I) :- path_base(U, I), path_over_path(U, X).",
        "path_over_path(X, X).",
        link,
    ]
    assert "certificate(2)." in result.certificate() and "certificate(1)." in start.certificate()


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"carried": ((PATH, (1,)),)}, "must go to the head unchanged"),
        ({"carried": ((PATH, (2, 2)),)}, "equally many"),
        ({"spine": ((3, 2), (3, 1))}, "one atom in each"),
        ({"spine": ((3, 1),)}, "need one name"),
        ({"bases": ((PATH, "edge"),)}, "already exists"),
        ({"bases": ((PATH, "path_over_path"),)}, "names of their own"),
    ],
)
def test_a_wrong_slash_is_refused(change, reason):
    start = Derivation(loads(RIGHT))
    with pytest.raises(StepError, match=reason):
        start.apply(replace(slash(start.state, [(3, 2)], from_top=True), **change))


def test_random_spines_keep_the_provenance_and_both_checkers_agree(tmp_path):
    seen = Counter()
    for seed in range(30):
        rng = random.Random(seed)
        start = Derivation(source := random_program(rng), goals=["goal", "q"])
        spine = [
            (number, rng.choice([n for n, atom in enumerate(clause.body, 1) if not is_builtin(atom)]))
            for number, clause in enumerate(source.clauses, 1)
            if rng.random() < 0.4
        ]
        try:
            result = start.apply(slash(start.state, spine, from_top=seed % 2 == 0))
        except StepError:
            continue
        facts = random_facts(rng, source)
        before, after = (
            {
                item: value
                for item, value in provenance(p, facts, DOMAIN, 3, 6).items()
                if predicate_of(item) in source.definitions
            }
            for p in (source, result.program)
        )
        assert before == after, f"seed {seed}"
        seen.update(taken=1, with_proofs=any(before.values()))
        (path := tmp_path / "c.pl").write_text(result.certificate(), "utf-8")
        check_certificate(path)
        assert len(Derivation.replay(path).steps) == 1
    assert seen["taken"] > 20 and seen["with_proofs"] > 15
