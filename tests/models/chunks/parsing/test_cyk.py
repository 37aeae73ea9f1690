"""The CYK program and the grammar, against brute force and SWI-Prolog."""

import random
import re
import shutil
import subprocess
from itertools import pairwise, product

import pytest

from deduction import DeductionError
from deduction.base.errors import LimitError
from deduction.models.chunks.parsing.cyk import Problem, best_parse
from deduction.models.chunks.parsing.grammar import DEFAULT, load_rules
from deduction.models.chunks.treebank.patterns import RELATIONS

NOUN, NAME, WH = ("noun", "NN", "other"), ("noun", "NNP", "other"), ("noun", "WP", "other")
VERB, INFINITIVE = ("verb", "VBD", "active", "other"), ("verb", "TO", "active", "other")
PREPOSITION, AND = ("prep", "IN", "other"), ("cc", "CC", "other")


def derivations(grammar, problem, start, end):
    """Every phrase over some chunks, unpacked, as (head, category, weight, arcs)."""
    if end - start == 1:
        return [(end, own, weight, {}) for own, weight in grammar.categories(problem.sorts[start]).items()]
    found = []
    for middle in range(start + 1, end):
        parts = derivations(grammar, problem, start, middle), derivations(grammar, problem, middle, end)
        for first, second in product(*parts):
            for side, head, dependent in (("right", first[0], second[0]), ("left", second[0], first[0])):
                for relation, result, weight in RULES.get((side, first[1], second[1]), ()):
                    weight *= first[2] * second[2] * problem.arcs[head, dependent, relation]
                    found.append((head, result, weight, first[3] | second[3] | {dependent: (head, relation)}))
    return found


RULES = {}


@pytest.fixture(scope="module")
def grammar():
    grammar = load_rules()
    for side in ("left", "right"):
        for (relation, first, second, result), weight in grammar.inputs[side].items():
            RULES.setdefault((side, first, second), []).append((relation, result, weight))
    return grammar


def all_arcs(size, weight):
    pairs = product(range(size + 1), range(1, size + 1), RELATIONS)
    return {(head, dependent, label): weight() for head, dependent, label in pairs if head != dependent}


def parse(grammar, sorts, arcs, fronted=()):
    return best_parse(grammar, Problem(sorts, dict.fromkeys(arcs, 1.0), dict.fromkeys(fronted, 1.0)), 8)


def test_a_wide_beam_finds_the_parse_that_brute_force_finds(grammar):
    generator, compared = random.Random(0), 0
    for _ in range(60):
        sorts = generator.choices(
            [NOUN, NOUN, NAME, VERB, INFINITIVE, PREPOSITION, AND], k=generator.randint(2, 5)
        )
        problem = Problem(sorts, all_arcs(len(sorts), lambda: generator.uniform(0.3, 1)), {})
        scored = [
            (weight * problem.arcs[0, head, "root"] * grammar.inputs["complete"].get((category,), 0), arcs)
            for head, category, weight, arcs in derivations(grammar, problem, 0, len(sorts))
        ]
        score, arcs = max(scored, key=lambda own: own[0], default=(0, None))
        if score > 1e-6:
            assert best_parse(grammar, problem, 100).arcs == arcs
            compared += 1
    assert compared >= 20


def test_a_verb_has_one_subject(grammar):
    found = parse(grammar, [NOUN, NOUN, VERB], [(0, 3, "root"), (3, 1, "subj"), (3, 2, "subj")])
    assert (found.arcs, len(found.pieces)) == ({2: (3, "subj")}, 2)


def test_a_second_object_comes_only_after_a_first(grammar):
    clause = [(0, 2, "root"), (2, 1, "subj"), (2, 4, "obj2")]
    assert len(parse(grammar, [NOUN, VERB, NAME, NOUN], [*clause, (2, 3, "obj")]).pieces) == 1
    assert 4 not in parse(grammar, [NOUN, VERB, NOUN, NOUN], [*clause, (2, 3, "adj")]).arcs


def test_without_a_spanning_parse_the_best_partial_ones_are_chosen(grammar):
    arcs = {
        (0, 2, "root"): 1.0,
        (2, 1, "subj"): 1.0,
        (2, 3, "obj"): 0.1,
        (0, 4, "root"): 1.0,
        (4, 3, "subj"): 0.5,
    }
    found = best_parse(grammar, Problem([NOUN, VERB, NOUN, VERB, AND], arcs, {}), 8)
    assert found.arcs == {1: (2, "subj"), 3: (4, "subj")}
    assert sorted(found.pieces) == [(2, 2), (4, 2), (5, 1)]


def test_a_gap_rises_through_any_depth_of_clauses(grammar):
    verbs = range(3, 42, 2)
    arcs = [(0, 3, "root"), *((verb, verb - 1, "subj") for verb in verbs)]
    arcs += [(upper, lower, "sentobj") for upper, lower in pairwise(verbs)]
    found = parse(grammar, [WH, *[NOUN, VERB] * len(verbs)], arcs, [(41, 1, "obj")])
    assert (found.arcs[1], found.pieces) == ((41, "obj"), [(3, 41)])


def test_a_gap_does_not_leave_a_relative_clause(grammar):
    arcs = [(0, 3, "root"), (3, 2, "subj"), (3, 4, "obj"), (4, 6, "modrel"), (6, 5, "subj")]
    assert 1 not in parse(grammar, [WH, NOUN, VERB, NOUN, WH, VERB], arcs, [(6, 1, "obj")]).arcs


@pytest.mark.skipif(not shutil.which("swipl"), reason="SWI-Prolog is not installed")
def test_the_rules_are_the_instances_that_swi_prolog_finds(grammar, tmp_path):
    rules = {
        side: {re.sub(r"\s", "", ",".join(own)) for own in grammar.inputs[side]} for side in ("left", "right")
    }
    categories = {own for side in rules for _, *three in grammar.inputs[side] for own in three}
    # Prolog reads `Weight :: Clause` as data, so the weights are taken off.
    text = re.sub(r"(?m)^[0-9.]+ +:: ", "", DEFAULT.read_text("utf-8")) + "".join(
        f"c({own}).\n" for own in categories
    )
    (path := tmp_path / "grammar.pl").write_text(text, "utf-8")
    for side, ours in rules.items():
        goal = f"forall((c(A), c(B), {side}(R, A, B, C)), format('~w,~w,~w,~w~n', [R, A, B, C]))"
        run = subprocess.run(
            ["swipl", "-g", goal, "-t", "halt", path], capture_output=True, text=True, check=True
        )
        assert set(run.stdout.split()) == ours


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        ("category(noun(_, _), n).\ncomplete(n", DeductionError, r"rules\.pl:2"),
        ("category(noun(_, _), n).\ncomplete(X) :- hole(X).", DeductionError, r"rules\.pl:2.*hole/1"),
        ("a(b).", DeductionError, "nothing is a sentence"),
        ("category(noun(_, _), n). complete(n). left(sbj, n, n, n).", DeductionError, "Did you mean subj"),
        ("category(noun(_, _), n). 2 :: complete(n).", DeductionError, "weight from 0 to 1"),
        (
            "category(noun(_, _), n). complete(n). left(mod, X, n, more(X)).",
            LimitError,
            "at most 300 categories",
        ),
    ],
)
def test_a_faulty_grammar_is_refused_with_its_cause(tmp_path, text, error, message):
    (path := tmp_path / "rules.pl").write_text(text)
    with pytest.raises(error, match=message):
        load_rules(path)
