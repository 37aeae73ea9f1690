"""Pairs that differ only on large, cyclic or rare inputs, and pairs that merely look different."""

import pytest

from deduction import DeductionError, load, loads, verify

GRAPH = ":- dynamic edge/2. "
CLOSURE = GRAPH + "path(X, Y) :- edge(X, Y). path(X, Z) :- "
LEFT, RIGHT, SQUARED = (
    CLOSURE + b for b in ("path(X, Y), edge(Y, Z).", "edge(X, Y), path(Y, Z).", "path(X, Y), path(Y, Z).")
)
HOPS = (
    GRAPH
    + "path(X, Y) :- p(X, Y, _). p(X, Y, 1) :- edge(X, Y). p(X, Z, N) :- p(X, Y, M), edge(Y, Z), N is M + 1"
)
SIMPLE = (
    GRAPH
    + """path(X, Y) :- p(X, Y, _). p(X, Y, [Y]) :- edge(X, Y).
    p(X, Z, [Z|V]) :- p(X, Y, V), edge(Y, Z), new(Z, V). new(_, []). new(Z, [Y|V]) :- Z \\= Y, new(Z, V)."""
)
UNROLLED = (
    GRAPH
    + "p0(X, X) :- edge(X, _). "
    + "".join(f"p{n + 1}(X, Z) :- p{n}(X, Y), edge(Y, Z). " for n in range(30))
)
CLIQUE = ", ".join(
    f"edge({a}, {b}), {a} \\= {b}" for at, a in enumerate("ABCDEFG") for b in "ABCDEFG"[at + 1 :]
)
SENTENCE = ":- dynamic input/1. goal :- input(L), s(L, []). "
FIBONACCI = "f(0, 1). f(1, 1). f(N, F) :- N > 1, I is N - 1, J is N - 2, f(I, A), f(J, B), F is A + B"
CHAIN = ":- dynamic size/1, w/1. goal :- size(N), c(N). c(0). c(J) :- c(I), J is I + 1, w(J)"
CUBIC = str(load("split_head"))


def cubic(old, new):
    assert old in CUBIC
    return CUBIC.replace(old, new)


DIFFERENT = {
    "squaring counts a path once for each bracketing": (LEFT, SQUARED, None),
    "only a cycle tells walks from simple paths": (LEFT, SIMPLE, None),
    "only a cycle ends where it starts": (LEFT, LEFT[:-1] + ", X \\= Z.", "boolean"),
    "a bound on hops": (LEFT, HOPS + ", N =< 40.", None),
    "a bound on hops, in boolean": (LEFT, HOPS + ", N =< 40.", "boolean"),
    "a distant bound on hops": (HOPS + ".", HOPS + ", N < 300.", None),
    "the thirtieth step": (
        UNROLLED + "goal :- p30(_, _).",
        UNROLLED.replace("p29(X, Y), edge(Y, Z)", "p29(X, Y), edge(Z, Y)") + "goal :- p30(_, _).",
        "boolean",
    ),
    "a clause that needs seven values": (
        GRAPH + "goal :- edge(_, _).",
        GRAPH + f"goal :- edge(_, _). goal :- {CLIQUE}.",
        None,
    ),
    "a loop that uses no fact": (LEFT, LEFT + " path(X, Y) :- path(X, Y).", None),
    "a difference behind such a loop": (
        LEFT + " path(X, Y) :- path(X, Y).",
        RIGHT[:-1] + ", Y \\= Z. path(X, Y) :- path(X, Y).",
        None,
    ),
    "a fact used twice": (
        GRAPH + "goal :- edge(X, Y).",
        GRAPH + "goal :- edge(X, Y), edge(X, Y).",
        "max_plus",
    ),
    "a filter on another fact": (
        GRAPH + "goal :- edge(X, Y), once(edge(Y, _)).",
        GRAPH + "goal :- edge(X, Y), once(edge(_, X)).",
        None,
    ),
    "one value in a thousand": (
        ":- dynamic n/1. goal :- n(X), X >= 1000.",
        ":- dynamic n/1. goal :- n(X), X > 1000.",
        None,
    ),
    "a value that no clause names": (
        ":- dynamic n/1. goal :- n(X), X mod 7 < 7.",
        ":- dynamic n/1. goal :- n(X), X * X =\\= 289.",
        None,
    ),
    "a structured input": (
        SENTENCE + "s --> [a], s, [b]. s --> [].",
        SENTENCE + "s --> [a], t, [b]. s --> []. t --> []. t --> [a], u, [b]. u --> []. u --> [a, b].",
        None,
    ),
    "two grammars": (
        "s --> [a], s, [b]. s --> s, s, [c]. s --> [].",
        "s --> [a], s, [b]. s --> s, [c]. s --> [].",
        "boolean",
    ),
    "a function at one argument": (FIBONACCI + ".", FIBONACCI + ", N =\\= 19.", None),
    "weights, in every semiring": ("0.5 :: goal :- a. 0.5 :: a.", "0.25 :: goal.", None),
    "weights, in one": ("0.5 :: goal :- a. 0.5 :: a.", "0.25 :: goal.", "max_plus"),
    "one length of sentence": (CUBIC, cubic("arc(0, U)", "arc(0, U), N =\\= 17"), None),
    "a long arc": (CUBIC, cubic("m(U, V), r(V, K),", "m(U, V), r(V, K), V - U < 22,"), None),
    "a long arc, in boolean": (
        str(load("naive")),
        cubic("m(U, V), r(V, K),", "m(U, V), r(V, K), V - U < 12,"),
        "boolean",
    ),
    "one way to build one item, in max_plus": (
        CUBIC,
        cubic("r(X, J), l(J, Y)", "r(X, J), l(J, Y), t(X, J, Y) \\= t(2, 5, 9)"),
        "max_plus",
    ),
    "a sentence longer than those asked for": (CHAIN + ".", CHAIN + ", J < 10 * 10.", None),
    "a factor that both have": (
        str(load("adjacent_head")),
        str(load("adjacent_head")).replace(
            "m(W, V), arc(U, V), sibling(U, W, V)", "m(W, V), arc(U, V), sibling(U, U, V)"
        ),
        None,
    ),
    "a factor that is optional in one": (
        str(load("adjacent_head")),
        str(load("adjacent_head")).replace("sibling(_, _, _).", ""),
        None,
    ),
}

SAME = {
    "left and right recursion": (LEFT, RIGHT, None),
    "squaring, in boolean": (LEFT, SQUARED, "boolean"),
    "squaring, in min_plus": (LEFT, SQUARED, "min_plus"),
    "left and right recursion, in real": (LEFT, RIGHT, "real"),
    "simple paths, in boolean": (LEFT, SIMPLE, "boolean"),
    "a counter that has no bound": (RIGHT, HOPS + ".", None),
    "loops that use no fact": (
        LEFT + " path(X, Y) :- path(X, Y).",
        RIGHT + " path(X, Y) :- q(X, Y). q(X, Y) :- path(X, Y).",
        None,
    ),
    "two grammars": ("s --> s, [a]. s --> [].", "s --> [a], s. s --> [].", None),
    "a structured input": (
        SENTENCE + "s --> [a], s, [b]. s --> [].",
        SENTENCE + "s --> [a], t. s --> []. t --> s, [b].",
        None,
    ),
    "a function": (FIBONACCI + ".", FIBONACCI.replace("A + B", "B + A") + ".", None),
    "weights, in real": (
        GRAPH + "0.1 :: goal :- edge(_, _). 0.2 :: goal :- edge(_, _).",
        GRAPH + "0.3 :: goal :- edge(_, _).",
        "real",
    ),
    "a fact used twice, in boolean": (
        GRAPH + "goal :- edge(X, Y).",
        GRAPH + "goal :- edge(X, Y), edge(X, Y).",
        "boolean",
    ),
}


@pytest.mark.parametrize("name", DIFFERENT)
def test_a_subtle_difference_is_found_and_the_engine_confirms_it(name):
    *texts, semiring = DIFFERENT[name]
    # Only a sentence needs the default length: a path is tried past every number in a clause anyway.
    verdict = verify(*map(loads, texts), semiring, words=8 if GRAPH in texts[0] else 24)
    assert verdict.verdict == "different"
    example = verdict.counterexample
    assert example.values[0] != example.values[1]
    if semiring:
        facts = "\n".join(example.facts)
        values = [
            loads(f"{text}\n{facts}").evaluate(semiring, goal=example.item)[example.item] for text in texts
        ]
        assert values == list(example.values)


@pytest.mark.parametrize("name", SAME)
@pytest.mark.usefixtures("no_search")
def test_equivalent_programs_without_a_proof_are_tested_and_not_different(name):
    *texts, semiring = SAME[name]
    assert verify(*map(loads, texts), semiring, words=5).verdict == "tested"


@pytest.mark.usefixtures("no_search")
def test_there_is_no_verdict_when_no_input_gives_a_proof():
    first, second = (
        f":- dynamic n/1. goal :- n(X), X * X * X =:= {cube}." for cube in (1234**3, f"{1234**3} + 0")
    )
    with pytest.raises(DeductionError, match=r"neither program has a proof.*--facts"):
        verify(loads(first), loads(second))
    assert verify(loads(first), loads(second), facts=loads("n(1234).")).verdict == "tested"


def test_there_is_no_verdict_when_only_one_program_can_be_evaluated():
    first, second = (f":- dynamic n/1. goal :- n(X), {test}." for test in ("X =\\= 0", "_ is 1 / X"))
    with pytest.raises(DeductionError, match=r"no verdict: .* n\(0\)\..*cannot be calculated"):
        verify(loads(first), loads(second))


@pytest.mark.usefixtures("no_search")
def test_a_program_that_is_large_on_every_input_gets_more_room():
    first = ":- dynamic a/0. goal :- a, n(_). n(X) :- between(1, 7000, X)."
    assert (
        verify(loads(first), loads(":- dynamic a/0. goal :- a, between(1, 7000, _)."), words=2).verdict
        == "tested"
    )
    assert verify(loads(first), loads(first.replace("7000", "7001"))).counterexample.values == (7000, 7001)
