"""Each limit in the manual refuses its input, in a child process with little memory and time."""

import json
import os
import re
import resource
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest

import deduction
from deduction import DeductionError, Parser, draw, loads
from deduction.grammars.loading import read_grammar

ROOT = Path(__file__).resolve().parent.parent
MEMORY, CPU_SECONDS = 1 << 30, 60

TREEBANK, SANDY = ROOT / "examples" / "treebank.conllu", ROOT / "examples" / "sandy.pl"
NATURALS = "n(0). n(J) :- n(I), J is I + 1. goal :- n(X), X < 0."
SQUARES = """:- dynamic size/1. n(0). goal :- size(N), n(N).
n(J) :- n(I), n(I), J is I + 1, size(N), J =< N, (true ; true)."""
DOUBLES = "n(0). n(J) :- n(I), I < 2100, J is I + 1, (true ; true). goal :- n(2100)."
XDG = "formalism(xdg). dimension(d, [x], [tree, valency]). word(w, [d: [in([root?, x*]), out([x*])]])."
OMEGA = "% start S\nS[SEM=<?x(?x)>] -> A[SEM=?x]\nA[SEM=<\\P.P(P)>] -> 'a'"
GDG = "formalism(gdg). start(v). "
BINARY = GDG + "v --> v*, [a], v*."


def saved(text):
    Path("input.txt").write_text(text)
    return "input.txt"


def run(text, *arguments, **options):
    return loads(text).evaluate(*arguments, **options)["goal"]


def native(text):
    return run(f":- dynamic size/1. {text}", "count", {"size": 3}, engine="native")


def grammar(text):
    return read_grammar(text, "g.txt")


def small_chart(text):
    """Ambiguous words, with a thousandth of the inferences."""
    from deduction.agenda import Evaluator, Limits

    run = Evaluator.run

    def limited(self, *arguments, **options):
        self.limits = Limits(max_inferences=20_000)
        return run(self, *arguments, **options)

    with patch.object(Evaluator, "run", limited):
        grammar(text).parse("a " * 100)


def penn(text):
    return list(import_module("deduction.corpora.penn").parse_brackets([text], "input.mrg"))


def chunk_rules(text):
    return import_module("deduction.models.chunks.parsing.grammar").load_rules(saved(text))


def chunk_model():
    return deduction.train(saved("(S (NP (NNP Kim)) (VP (VBZ sleeps)))"), method="chunks", passes=1)


def model():
    return deduction.load_model(ROOT / "tests" / "models" / "fixtures" / "1.model")


def wide_schema():
    text, wide = str(deduction.load("split_head")), "wide(U, U, U, U, U, U, U)"
    return loads(
        f":- dynamic wide/7. wide(_, _, _, _, _, _, _).\n{text}".replace("arc(0, U)", f"arc(0, U), {wide}")
    )


def lowered(constant, value, act):
    """For a limit that takes long to reach."""

    def attempt():
        with patch(f"deduction.{constant}", value):
            act()

    return attempt


# A part of each message, and what provokes it.
READING = {
    "16,000,000 characters": lambda: deduction.load(saved("a" * 16_000_001)),
    "500 levels deep, and": lambda: loads(f"p({list(range(501))})."),
    "nest at most 200": lambda: loads(f"p({'(' * 10**5}a{')' * 10**5})."),
    "10,000 operators": lambda: loads(f"p({'a + ' * 20_000}a)."),
    "500 goals": lambda: loads(f"a. p :- {'a, ' * 501}a."),
    "10,000 combinations": lambda: loads(f"a. p :- {'(a ; a), ' * 40}a."),
    "4,000 digits": lambda: loads(f"p({'9' * 10**6})."),
    "name and an arity": lambda: loads(":- dynamic p/1025."),
    "100,000 lines": lambda: list(deduction.read_conllu(saved("1\ta\t_\t_\t_\t_\t_\t_\t_\t_\n" * 100_001))),
    "no sentence ends": lowered(
        "corpora.text.MAX_RUNNING_WORDS",
        100,
        lambda: list(deduction.parse_file(saved("a " * 200), grammar=SANDY, split_sentences=True)),
    ),
    "field limit (131072)": lambda: run(":- dynamic p/1. goal.", inputs={"p": Path(saved("a" * 131_073))}),
    "200 brackets deep": lambda: penn("(S " * 10**5),
    "10,000 words": lambda: penn("(S " + "(N a) " * 10_001),
}
EVALUATING = {
    "more than 20,000 items": lambda: run(NATURALS, max_items=20_000),
    "more than 20,000 inferences": lambda: run(NATURALS, max_inferences=20_000),
    "more than 500 levels": lambda: run("n(0). n(s(X)) :- n(X). goal :- n(_)."),
    "max_depth can be at most 10,000": lambda: run(NATURALS, max_depth=10_001),
    "100,000 parts": lambda: run("n(0). n(f(X, X)) :- n(X). goal :- n(_)."),
    "13,000 bits": lambda: run("goal :- X is 9 ** (9 ** 9), X > 0."),
    "count may have at most 1,000,000 bits": lambda: run(SQUARES, "count", {"size": 60}, engine="agenda"),
    "forest may have at most 1,000,000 bits": lambda: run(SQUARES, "forest", {"size": 60}),
    "those of all items": lowered(
        "agenda.values.inside.MAX_TOTAL_BITS", 10**6, lambda: run(DOUBLES, "count", engine="agenda")
    ),
    "100,000 terms": lambda: run(
        ":- dynamic f/1, g/1. a :- f(_). b :- g(_). goal :- a, b.",
        "polynomial",
        {name: [(n,) for n in range(400)] for name in "fg"},
    ),
    "degree of at most 1,000": lambda: run(SQUARES, "polynomial", {"size": 60}),
    "count may have at most 50,000 bits": lambda: run(SQUARES, "count", {"size": 16}, engine="native"),
    "400 clauses": lambda: native("".join(f"goal :- size(N), N > {n}. " for n in range(401))),
    "64 cases": lambda: native(
        "goal :- size(N)" + "".join(f", between(0, N, X{n}), X{n} =\\= 1" for n in range(7)) + "."
    ),
    "12 integer arguments": lambda: native(f"p({'N, ' * 12}N) :- size(N). goal :- p({'_, ' * 12}_)."),
    "not an integer position": lambda: native(f"p(M) :- size(N), M is N + {2**31}. goal :- p(_)."),
    "limit is 2,048 MiB": lambda: Parser().parse(np.broadcast_to(np.float32(0), (200_001, 200_001))).heads,
    "no longer tells probabilities apart": lambda: Parser().parse(np.full((4, 4), -1e15)).marginals,
    "did not finish in 0.3 s": lambda: run(
        ":- dynamic loop/0. goal :- loop.", side_conditions=saved("loop :- loop."), time_limit=0.3
    ),
    "words is a number from 1 to 2,000": lambda: deduction.verify("naive", "split_head", words=2001),
    "20 new predicates": lambda: deduction.discover("split_head_quartic", size=21),
}
PARSING = {
    "20,000 inferences. Split it": lambda: small_chart("S -> S S | 'a'"),
    "this sentence needs more": lambda: small_chart(BINARY),
    "growing: a term may have at most 100,000 parts": lambda: grammar(
        "s --> x(a). x(X) --> x(f(X, X)). x(b) --> [a]."
    ).parse("a"),
    "200 of them may wait": lambda: grammar("s --> [a], {p}. p :- G = p, \\+ G.").parse("a"),
    "steps to unify": lowered(
        "grammars.cfg.dcg.lowering.MAX_STEPS",
        2000,
        lambda: grammar("s --> x(0). x(N) --> {M is N + 1}, x(M). x(b) --> [a].").parse("a"),
    ),
    "nested more than 50 deep": lambda: read_grammar(f"S[{'A=[' * 51}B=c{']' * 52} -> 'a'", "g.fcfg"),
    "not reduced after 10,000 steps": lambda: str(read_grammar(OMEGA, "g.fcfg").parse("a").best),
    "productions": lowered("grammars.bridge.expansion.MAX_PRODUCTIONS", 10, lambda: deduction.Bridge(SANDY)),
    "10,000 states in one sentence": lambda: grammar(
        "formalism(head_automata). entry(a, c, 0, 0). root(c). final(0). "
        "right(0, c, N) :- between(1, 10001, N)."
    ).parse("a a"),
    "nest at most 100": lambda: grammar(f"{GDG}v --> [a], {'(' * 101}v{')?' * 101}."),
    "combinations of feature values, and the limit is 10,000": lambda: grammar(
        f"{GDG}v --> [a]{''.join(f', v(f = X{n})' for n in range(40))}. start(v(f = (a | b)))."
    ),
    "more than 10,000 states": lambda: grammar(f"{GDG}v --> [a], ([a] | [b])*, [a]{', ([a] | [b])' * 40}."),
    "transitions": lowered("grammars.regular.automata.MAX_TRANSITIONS", 1, lambda: grammar(BINARY)),
    "telling the trees": lowered(
        "grammars.regular.distinct.MAX_WORK", 500, lambda: grammar(BINARY).parse("a " * 12).top(2)
    ),
    "at most 60 words": lambda: grammar(XDG).parse("w " * 61),
    "at most 60 literals": lambda: grammar(XDG).generate("w " * 1000),
    "nodes, and the limit is 60": lambda: deduction.load_grammar(SANDY.with_name("paraphrases.pl")).generate(
        "argue " * 40
    ),
    "time limit of 0.3 s": lambda: grammar(XDG).parse("w " * 14, time_limit=0.3).count,
    "model takes at most 2,000": lambda: model().parse("word " * 2001),
    "factors of up to 6": lambda: deduction.train(TREEBANK, schema=wide_schema(), passes=1),
    "300 categories": lambda: chunk_rules("category(adj(_, _), c(N)) :- between(1, 301, N)."),
    "beam is a whole number from 1 to 100": lambda: chunk_model().parse("Kim sleeps", beam=101),
    "at most 10,000 words": lambda: chunk_model().parse("word " * 10_001),
    "256 local processes": lambda: deduction.parse_file(TREEBANK, grammar=SANDY, jobs=257),
    "picture has at most 2,000 words": lambda: draw(list(range(2001))).render("svg"),
    "heat map has at most 200 words": lambda: draw(np.zeros((202, 202))).render("svg"),
    "2,000 nodes": lambda: draw(loads(DOUBLES).evaluate()).render("svg"),
    "500 sentences": lambda: list(
        deduction.parse_file(saved("a\n" * 501), grammar=grammar(BINARY), format="svg")
    ),
}
GROUPS = {"reading": READING, "evaluating": EVALUATING, "parsing": PARSING}


def refusal(act):
    try:
        act()
    except DeductionError as error:
        return str(error)
    return "accepted"


@pytest.mark.parametrize("group", GROUPS)
def test_input_past_a_limit_is_refused_in_little_memory_and_time(group, tmp_path):
    # Each thread of a numerical library reserves memory of its own.
    threads = dict.fromkeys(["OPENBLAS_NUM_THREADS", "DEDUCTION_THREADS"], "1")
    child = subprocess.run(
        [sys.executable, "-P", __file__, group],
        cwd=tmp_path,
        env=os.environ | threads,
        capture_output=True,
        text=True,
    )
    assert child.returncode == 0, child.stderr
    messages = json.loads(child.stdout)
    assert list(messages) == list(GROUPS[group])
    assert {part: message for part, message in messages.items() if part not in message} == {}


def test_the_page_states_each_limit_that_a_message_quotes():
    page = re.findall(r"\d[\d,]*\d|\d", (ROOT / "docs" / "reference" / "limits.md").read_text())
    missing, found = [], 0
    for path in (ROOT / "deduction").rglob("*.py"):
        text = path.read_text()
        for name, value in re.findall(r"^((?:MAX|MOST)_\w+) = ([\d_]+)$", text, re.MULTILINE):
            if re.search(rf"{{{name}[:}}]", text):
                found += 1
                missing += [f"{path.name}: {name}"] * (f"{int(value):,}" not in page)
    assert found > 25
    assert missing == []


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    print(json.dumps({part: refusal(act) for part, act in GROUPS[sys.argv[1]].items()}))
