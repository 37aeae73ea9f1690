"""Seeded random stratified programs have the answers of SWI-Prolog and, in Datalog, those of clingo."""

import random
import re

import clingo
import pytest

import deduction
from deduction.agenda import Evaluator, Limits
from deduction.agenda.resolution import Code, resolve
from deduction.base.errors import DeductionError
from deduction.logic.translation import read_goal
from deduction.logic.writer import write_term
from tests.judges.prolog import ERROR, prolog_answers

VARIABLES = "XYZW"


class Generator:
    """Predicates p0, p1, ... of two integers. One may call itself, and tests only those before it.

    Unless it is `safe`, a test may come before the goals that bind its variables.
    """

    def __init__(self, seed, *, safe):
        self.rng, self.safe, self.locals = random.Random(seed), safe, 0

    def atom(self, names, terms):
        args = [
            self.rng.choice(terms) if self.rng.random() < 0.9 else str(self.rng.randrange(4)) for _ in "ab"
        ]
        return f"{self.rng.choice(names)}({', '.join(args)})"

    def local(self):
        self.locals += 1
        return f"L{self.locals}"

    def test(self, lower, known, levels=2):
        rng, inner = self.rng, self.local()
        a, b = rng.choice(known), rng.choice(known)
        match rng.randrange(7 if levels else 3):
            case 0:
                return self.atom(lower, [*known, "_"])
            case 1:
                return f"{a} {rng.choice(['<', '=<', '=:=', '==', chr(92) + '==', chr(92) + '=', '@>'])} {b}"
            case 2 | 3:
                return f"\\+ {self.atom(lower, [*known, '_'])}"
            case 4:
                left, right = (self.test(lower, known, levels - 1) for _ in "ab")
                return f"({left} {rng.choice(',;')} {right})"
        first, then = f"{rng.choice(lower)}({a}, {inner})", self.test(lower, [*known, inner], levels - 1)
        return rng.choice([f"forall({first}, {then})", f"\\+ ({first}, {then})"])

    def producer(self, lower, known, result):
        """A goal that gives a value to a new variable."""
        rng, inner = self.rng, self.local()
        goal = f"{rng.choice(lower)}({rng.choice([*known, '_'])}, {inner})"
        if rng.random() < 0.4:
            goal = f"({goal}, {self.test(lower, [*known, inner], 1)})"
        kind = rng.choice(
            ["count", f"sum({inner})", f"max({inner})", f"min({inner})", f"sum({inner} * {known[0]})"]
        )
        return rng.choice(
            [
                f"aggregate_all({kind}, {goal}, N), {result} is N mod 5",
                f"aggregate_all({kind}, {goal}, N), {result} is N mod 5",
                f"({self.test(lower, known)} -> {result} = {known[0]} ; {rng.choice(lower)}({result}, _))",
                f"findall({inner}, {goal}, Found), length(Found, N), {result} is N mod 5",
                f"setof({inner}, {goal}, [{result}|_])",
                f"({rng.choice(['e', 'f'])}({rng.choice(known)}, {result}) -> true ; {result} = 0)",
            ][: 3 if self.safe else 6]
        )

    def clause(self, name, lower, callable_):
        rng = self.rng
        goals = [f"{rng.choice(callable_)}(X, Y)", *[self.atom(callable_, VARIABLES[:3])] * rng.randrange(2)]
        known = sorted(set(re.findall("[XYZ]", " ".join(goals))))
        for _ in range(rng.randrange(3)):
            early = not self.safe and rng.random() < 0.15
            goals.insert(
                0 if early else len(goals),
                f"\\+ {self.atom(lower, known)}" if early else self.test(lower, known),
            )
        if rng.random() < 0.5:
            goals.append(self.producer(lower, known, "W"))
            return f"{name}({rng.choice(known)}, W) :- {', '.join(goals)}."
        return f"{self.atom([name], known)} :- {', '.join(goals)}."

    def program(self):
        rng, lower = self.rng, ["e", "f"]
        lines = [f"{name}({rng.randrange(4)}, {rng.randrange(4)})." for name in lower for _ in range(5)]
        for name in ("p0", "p1", "p2"):
            tabled = rng.random() < 0.5
            lines += [f":- table {name}/2."] * tabled
            lines += [
                self.clause(name, lower, lower),
                self.clause(name, lower, [*lower, name][: len(lower) + tabled]),
            ]
            lower.append(name)
        return "\n".join(lines) + "\n"


QUERIES = ["p2(X, Y)", "p2(1, Y)", "p1(X, 2)", "p0(X, X)"]


def check(seeds):
    """The number of queries that have answers. Each is put to the agenda, and to resolution alone."""
    texts, answered = [Generator(seed, safe=seed % 2).program() for seed in seeds], 0
    for text, replies in zip(texts, prolog_answers([(text, QUERIES) for text in texts]), strict=True):
        program = deduction.loads(text)
        for query, wanted in zip(QUERIES, replies, strict=True):
            assert wanted != ERROR, text
            found = program.evaluate("count", goal=query).answers()
            assert set(found) == set(wanted), (text, query)
            assert program.tabled or found == wanted, (text, query)
            forest = resolve(Code(program, lambda _: ()), {}, read_goal(query), Limits())
            assert {write_term(item.term) for item in forest.goals} == set(wanted), (text, query)
            answered += bool(wanted)
    return answered


def test_random_stratified_programs_have_the_answers_of_swi_prolog():
    assert check(range(24)) > 40


def test_a_safe_program_runs_as_ground_rules():
    programs = [deduction.loads(Generator(seed, safe=True).program()) for seed in range(20)]
    assert sum(len(Evaluator(program).bottom_up()) == 5 for program in programs) >= 12


def datalog(seed):
    """A program for both readers: `\\+` is `not` for clingo, and an aggregate is over a set of tuples."""
    rng, names = random.Random(seed), ["e", "f"]
    facts = "".join(
        f"{name}({a}, {b}).\n"
        for name in names
        for a, b in {(rng.randrange(6), rng.randrange(6)) for _ in range(9)}
    )
    ours, theirs = [facts], [facts]
    for level in range(3):
        group = [f"p{level}", f"q{level}"]
        for head in group * 2:
            sources = names + group * (len(ours) % 4 != 1)
            body = (
                f"{rng.choice(sources)}(X, Y), {rng.choice(sources)}({rng.choice(['Y, Z', 'Z, Y', 'X, Z'])})"
            )
            other, args = rng.choice(names), rng.choice(["X, Z", "Z, Z", "Y, _"])
            mine, yours = rng.choice(
                [
                    (f"\\+ {other}({args})", f"not {other}({args})"),
                    ("X \\= Z", "X != Z"),
                    (f"aggregate_all(count, {other}(Z, _), N), N < 3", f"#count{{ V : {other}(Z, V) }} < 3"),
                    (f"aggregate_all(sum(V), {other}(V, X), N), N > Y", f"#sum{{ V : {other}(V, X) }} > Y"),
                ]
            )
            ours.append(f":- table {head}/2.\n{head}(X, Z) :- {body}, {mine}.\n")
            theirs.append(f"{head}(X, Z) :- {body}, {yours}.\n")
        names += group
    return "".join(ours), "".join(theirs)


@pytest.mark.parametrize("seed", range(12))
def test_random_datalog_has_the_model_that_clingo_finds(seed):
    ours, theirs = datalog(seed)
    control = clingo.Control(["--warn=none"])
    control.add(theirs)
    control.ground([("base", [])])
    with control.solve(yield_=True) as models:
        [model] = [{str(atom).replace(",", ", ") for atom in each.symbols(atoms=True)} for each in models]
    program = deduction.loads(ours)
    chart = program.evaluate()
    assert {item for name, _ in program.definitions for item in chart.answers(f"{name}(X, Y)")} == model


@pytest.mark.parametrize(
    ("text", "goal", "answers"),
    [
        # Prolog would loop, so r/2 is tabled, and each of its answers counts once.
        (
            "r(X, Z) :- r(X, Y), e(Y, Z). r(X, Y) :- e(X, Y). p(L) :- findall(Y, r(a, Y), L).",
            "p(L)",
            ["p([a, b, c])"],
        ),
        (
            "r(X, Y) :- e(X, Y). r(X, Z) :- e(X, Y), r(Y, Z). p(N) :- aggregate_all(count, r(_, _), N).",
            "p(N)",
            ["p(6)"],
        ),
        ("r(X, Z) :- e(X, Y), r(Y, Z). r(X, Y) :- e(X, Y). p(X) :- \\+ r(X, X).", "p(c)", ["p(c)"]),
        ("s --> s, [a]. s --> []. p(N) :- aggregate_all(count, phrase(s, [_, _]), N).", "p(N)", ["p(1)"]),
        # Bottom-up, these would divide by zero, and never end.
        (
            "n(0). n(2). q(X, Y) :- n(X), n(Z), Y is Z // X. p(Y) :- n(X), X > 0, q(X, Y).",
            "p(Y)",
            ["p(0)", "p(1)"],
        ),
        ("n(0). n(s(X)) :- n(X). p :- \\+ n(a).", "p", ["p"]),
        ("p(S) :- numlist(1, 800, L), sum_list(L, S).", "p(S)", ["p(320400)"]),
        (
            ":- table t/2. t(X, Y) :- e(X, Y). p(X) :- ( member(X, [c, b, a]), t(X, _) -> true ).",
            "p(X)",
            ["p(b)"],
        ),
        (":- dynamic f/1. f(_). p(X) :- e(X, _), ( f(X) -> true ; fail ).", "p(X)", ["p(a)", "p(b)"]),
    ],
)
def test_answers_where_plain_prolog_or_plain_rules_would_have_none(text, goal, answers):
    assert list(deduction.loads(f"e(a, b). e(b, a). e(b, c). {text}").evaluate(goal=goal)) == answers


def test_tests_weigh_one_and_branches_have_their_weights():
    text = "0.5 :: a(1). 0.25 :: a(2). 0.1 :: b(1). 0.2 :: c. p(X) :- a(X), ( b(X) -> c ; \\+ b(X) ), "
    for last in ("aggregate_all(count, a(_), 2).", "findall(Y, a(Y), [1, 2])."):
        assert deduction.loads(text + last).evaluate("real").answers("p(X)") == {"p(1)": 0.1, "p(2)": 0.25}


def test_negation_does_not_undo_goal_direction():
    text = ":- dynamic e/2, shut/1. r(X, Y) :- e(X, Y). r(X, Z) :- r(X, Y), e(Y, Z), \\+ shut(Z)."
    inputs = {"e": [(n, n + 1) for n in range(300)], "shut": [(295,)]}
    assert len(deduction.loads(text).evaluate(inputs=inputs, goal="r(290, Y)", max_items=50).answers()) == 4


@pytest.mark.parametrize(
    ("text", "semiring", "message"),
    [
        ("goal :- a, writeln(x).\na.", "boolean", "1:12: the query reaches writeln/1"),
        ("goal :- \\+ b.\nb :- assertz(c).", "boolean", "2:6: the query reaches assertz/1"),
        (
            ":- table t/1.\nt(1). t(2).\ngoal :- ( t(X) -> X > 1 ).",
            "boolean",
            "3:11: this condition has several",
        ),
        (
            "goal :-\n G = (\\+ goal), call(G).",
            "boolean",
            "2:.*recursive through a negation",
        ),
        ("goal :- G = shell(ls), call(G).", "boolean", "1:24: the query reaches shell/1"),
        ("goal :- G = nope(1), call(G).", "boolean", "1:22: nope/1 is not defined"),
        ("goal :- maplist(succ, [_], _).", "boolean", "1:9: succ/2: expected an integer"),
        ("goal :- msort([_, _], _).", "boolean", "1:9: msort/2: two variables"),
        ("goal :- X = f(X, a), p(X).\np(_) :- var(_).", "boolean", "1:22: a term contains itself"),
        (":- table d(min).\nd(0).\ngoal :- d(_).", "count", "2:1: the table of d/1 has modes"),
        (
            ":- table d(min).\nd(0).\nd(Y) :- d(X), Y is X - 1.\ngoal :- d(_).",
            "boolean",
            "3:1: d/1 keeps improving",
        ),
        (
            ":- table d(_, min).\nd(a, 5). d(b, 0) :- d(a, X), X > 3.\nd(a, 1) :- d(b, _).\ngoal :- d(b, _).",
            "boolean",
            "2:10: d.b, 0. depends on the order",
        ),
    ],
)
def test_what_has_no_sure_answer_is_refused_with_place_and_cause(text, semiring, message):
    with pytest.raises(DeductionError, match=message):
        deduction.loads(text).evaluate(semiring)


@pytest.mark.parametrize("user", ["analyze", "optimize", "verify", "Derivation", "native"])
def test_the_parts_that_know_only_definite_clauses_decline_by_name(user):
    program = deduction.loads(":- dynamic size/1, b/1.\ngoal :- size(N), \\+ b(N).", name="g.pl")
    with pytest.raises(DeductionError, match=r"g.pl:2:18: .*negation"):
        if user == "native":
            program.evaluate(inputs={"size": 3}, engine="native")
        else:
            getattr(deduction, user)(*[program] * (1 + (user == "verify")))
