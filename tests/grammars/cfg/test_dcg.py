import json
import math
import random
import subprocess
from itertools import product

import pytest

from deduction import DeductionError, load_grammar
from deduction.base.errors import LimitError
from deduction.base.resources import shipped
from deduction.grammars.cfg.charts import ALGORITHMS
from deduction.grammars.cfg.dcg import lowering
from deduction.grammars.loading import read_grammar
from deduction.logic.reader import read_term

COUNTING = """
s(N) --> run(a, N), run(b, N), run(c, N).
run(_, 0) --> [].
run(W, s(N)) --> [W], run(W, N).
"""
INHERITED = """
s(Ws) --> [N], {integer(N)}, take(N, Ws), {length(Ws, N)}.
take(0, []) --> [].
take(N, [W|Ws]) --> {N > 0, M is N - 1}, [W], {member(W, [a, b, a]), W \\== c}, take(M, Ws).
"""
GAPS = """
s(s(N, V)) --> np(nogap, N), vp(nogap, V).
np(gap, trace) --> [].
np(nogap, np(N, R)) --> [N], {noun(N)}, ([], {R = none} ; [that], clause(R)).
clause(rel(V)) --> vp(nogap, V).
clause(rel(N, V)) --> np(nogap, N), vp(gap, V).
vp(G, vp(V, N)) --> [W], {atom_concat(V, s, W), dif(V, run)}, np(G, N).
vp(nogap, T) --> [runs], {T =.. [vp, run]}.
noun(kim). noun(sandy).
"""
CONDITIONS = """
s(K) --> [W], {\\+ (stop(W), W \\== a), kind(W, K0)},
    ({K0 = short} -> {K = K0} ; {K0 = long} -> [_], {K = K0}).
kind(W, K) :- ( stop(W) -> K = short ; atom_length(W, N), N > 3 -> K = long ; once(atom_chars(W, [K|_])) ).
stop(a). stop(the).
"""
AGREEMENT = (shipped("examples") / "agreement.pl").read_text()


def dcg(text):
    return read_grammar(text, "g.pl")


def swi_solutions(text, sentences, tmp_path):
    """For each sentence, the instances of s//1 that SWI-Prolog's phrase/2 finds."""
    lists = ", ".join(f"[{', '.join(words)}]" for words in sentences)
    (tmp_path / "g.pl").write_text(
        f"{text}\nshow :- forall(member(Ws, [{lists}]), (forall(phrase(s(X), Ws), "
        "(numbervars(X, 0, _), print(s(X)), nl)), write('#'))).\n"
    )
    command = ["swipl", "-q", "-g", "show", "-t", "halt", tmp_path / "g.pl"]
    output = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True).stdout
    return [sorted(repr(read_term(line)) for line in part.splitlines()) for part in output.split("#")[:-1]]


def assert_agrees_with_swi(text, sentences, tmp_path, algorithms=ALGORITHMS):
    grammar, expected = dcg(text), swi_solutions(text, sentences, tmp_path)
    for algorithm, (words, solutions) in product(algorithms, zip(sentences, expected, strict=True)):
        parses = grammar.parse(words, algorithm=algorithm)
        assert parses.count == len(solutions), words
        assert sorted(repr(read_term(tree.term)) for tree in parses) == solutions
        assert all(tree.words == list(words) for tree in parses)
    return expected


@pytest.mark.parametrize(
    ("text", "sentences"),
    [
        (COUNTING, ",a b c,a a b b c c,a a b c c,a c b"),
        (CONDITIONS, "a,the,heron,heron swims,dog,a dog"),
        (INHERITED, "0,2 a b,3 a a b,2 a,1 c,a"),
        (
            GAPS,
            "kim runs,kim that sandy sees runs,kim sees sandy that sees kim that runs,kim sees,kim runs kim",
        ),
        (
            AGREEMENT,
            "every heron sees some fish,some fish swim,kim sees some fish,every herons swim,kim swim",
        ),
    ],
    ids=["counting", "conditions", "inherited", "gaps", "agreement"],
)
def test_the_analyses_are_the_solutions_of_swi_prolog(text, sentences, tmp_path):
    expected = assert_agrees_with_swi(text, [words.split() for words in sentences.split(",")], tmp_path)
    assert any(expected) and not all(expected)


def random_dcg(chance):
    """A rule calls only later nonterminals until it has read a word, so that Prolog ends."""

    def term():
        return chance.choice(["X", "Y", "Z", "X", "Y", "_", "_", "u", "v", "f(X)", "f(Y)"])

    names, rules = "spq", []
    for at, name in [*enumerate(names)] * 3:
        body, callable_ = [], names[at + 1 :]
        for _ in range(chance.randrange(4)):
            if callable_ and chance.random() < 0.6:
                body.append(f"{chance.choice(callable_)}({term()})")
            else:
                body.append(chance.choice(["[u]", "[v]", "[X]", "([u] ; [Y])", "[v], {Z = f(Y)}"]))
                callable_ = names
        rules.append(f"{name}({term()}) --> {', '.join(body) or '[]'}.\n")
    return ":- set_prolog_flag(occurs_check, true).\n" + "".join(
        sorted(rules, key=lambda r: names.index(r[0]))
    )


@pytest.mark.parametrize("seed", range(6))
def test_random_grammars_agree_with_swi_prolog(seed, tmp_path):
    sentences = [words for length in range(4) for words in product("uv", repeat=length)]
    assert_agrees_with_swi(random_dcg(random.Random(seed)), sentences, tmp_path, [ALGORITHMS[seed % 3]])


def test_a_goal_between_braces_has_the_whole_clause_language():
    text = "s(X, N) --> [W], {member(X, [1, 2]) -> true}, {aggregate_all(count, sense(W, _), N)}."
    assert [tree.term for tree in dcg(text + " sense(a, 1). sense(a, 2).").parse("a")] == ["s(1, 2)"]


def test_the_tree_has_the_words_as_they_were_typed():
    assert dcg("s --> ['can\\'t'].").parse(["can\u2019t"]).best.words == ["can\u2019t"]


def test_left_recursion_ends_and_arithmetic_is_done():
    text = "e(V) --> e(A), [-], e(B), {V is A - B}.\ne(V) --> [V], {number(V)}."
    assert sorted(tree.term for tree in dcg(text).parse("8 - 2 - 1.5")) == ["e(4.5)", "e(7.5)"]


def test_a_left_recursive_call_may_grow():
    text = "s --> [kim], vp([]).\nvp(Cs) --> vp([C|Cs]), [C].\nvp([it, away]) --> [gave]."
    assert [dcg(text).parse(words).count for words in ("kim gave it away", "kim gave away it")] == [1, 0]


@pytest.mark.parametrize(
    "rule", ["s(t(A, B), N) --> s(A, N), s(B, N).", "s(T, N) --> s(A, N), s(B, N), {T = t(A, B)}."]
)
def test_an_argument_that_builds_the_tree_does_not_unpack_thirty_ambiguous_words(rule):
    parses = dcg(f"{rule}\ns(a, _) --> [a].").parse(["a"] * 30)
    assert parses.count == math.comb(58, 29) // 30
    assert parses.best.term.count("t(") == 29


def test_weights_on_rules_and_on_facts_rank_the_analyses():
    text = (
        "0.5 :: s(C) --> [W], {tag(W, C)}.\n0 :: s(x) --> [fish].\n0.2 :: tag(fish, v). 0.8 :: tag(fish, n)."
    )
    ranked = [(round(math.exp(score), 9), tree.term) for score, tree in dcg(text).parse("fish").ranked()]
    assert ranked == [(0.4, "s(n)"), (0.1, "s(v)")]


def test_a_cycle_is_endless_only_if_the_arguments_allow_it():
    assert dcg("s --> s.\ns --> [a].").parse("a").count == math.inf
    assert dcg("s --> x(2).\nx(2) --> x(1).\nx(1) --> [a].").parse("a").count == 1


def test_strings_are_characters_unless_the_grammar_has_words():
    digits = 'n(V) --> n(A), d(B), {V is 10 * A + B}.\nn(V) --> "0x", d(V).\nd(V) --> [C], {V is C - 0\'0}.'
    tree = dcg(digits).parse("0x42").best
    assert (str(tree), tree.term) == ("(n (n 0x (d 4)) (d 2))", "n(42)")
    assert str(dcg('s --> [the], "old dog".').parse("the old dog").best) == "(s the old dog)"


def test_a_grammar_that_tests_character_codes_reads_characters_and_spaces():
    text = "s(N) --> ds(Ds), [C], {code_type(C, space), number_codes(N, Ds)}, ds(_).\n"
    text += "ds([D|Ds]) --> [D], {code_type(D, digit)}, ({Ds = []} ; ds(Ds))."
    assert dcg(text).parse("042 7").best.term == "s(42)"


def test_what_the_grammar_does_not_call_is_passed_over():
    text = ":- initialization(main).\n:- dynamic name//0.\nmain :- phrase(s, [a]), !, write(yes).\n"
    assert str(dcg(text + "s --> [a], is ; name.\nis --> [].").parse("a").best) == "(s a (is))"


def test_the_start_symbol_is_the_first_that_is_not_lexical_or_the_one_given():
    grammar = dcg("n(one) --> [dog].\nn(many) --> [dogs].\nnp --> n(_).\ns --> np, [bark].")
    assert grammar.parse("dogs bark").best.label == "s"
    assert [grammar.parse("dog", start=start).count for start in ("n", "n//1", "n(one)", "n(many)")] == [
        1,
        1,
        1,
        0,
    ]
    with pytest.raises(DeductionError, match=r"np//1 has no rule. Did you mean np//0"):
        grammar.parse("dog", start="np(_)")


@pytest.mark.parametrize(
    ("sentence", "reason"),
    [
        ("bob swims", 'does not know the word "bob"'),
        ("kim sees", "widest constituents are [np kim] [transitive sees]"),
        ("every herons swim", '"herons" is no noun(singular, '),
    ],
)
def test_a_failure_gives_its_cause(sentence, reason):
    assert reason in load_grammar("examples/agreement.pl").parse(sentence).reason


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("s --> nuon.\nnoun --> [a].", "g.pl:1:1: nuon//0 has no rule. Did you mean noun"),
        ("s --> the.", r"put it in a list: \[the\]"),
        ("s --> [W], noun(W).\nnoun(a).", "put it between braces"),
        ("s --> [a], {nuon(a)}.\nnoun(a).", "nuon/1 is not defined.* Did you mean noun/1"),
        ("s --> [a].\ns --> [b], !.", "g.pl:2:12: cut is not supported"),
        ("s --> \\+ [b], [a].", "negation outside braces is not supported"),
        ("s --> [a], {p}.\np :- \\+ p.", "g.pl:2:1: p/0 is recursive through negation"),
        ("s, [a] --> [b].", "pushback is not supported"),
        ("s(X) --> X.", "a variable cannot stand"),
        ("s --> [a|_].", "proper list"),
        ("[a] --> s.", "cannot be a nonterminal"),
        ("-1 :: s --> [a].", "a weight is a probability"),
        ("s --> [b].\ns --> [a], {X > 1}.", "g.pl:2:1: .* has no value"),
        ("s --> [a], {dif(_, b)}.", "holds only if a dif/2 does"),
    ],
)
def test_a_mistake_is_placed(text, message):
    with pytest.raises(DeductionError, match=message):
        dcg(text).parse("a")


@pytest.mark.parametrize("argument", ["f(X)", "f(X, X)"])
def test_an_argument_that_grows_without_end_meets_a_limit(argument):
    with pytest.raises(LimitError, match=r"g.pl:2:1: an argument keeps growing"):
        dcg(f"s --> x(a).\nx(X) --> x({argument}).\nx(b) --> [a].").parse("a")


def test_endless_arithmetic_meets_a_limit(monkeypatch):
    monkeypatch.setattr(lowering, "MAX_STEPS", 1000)
    with pytest.raises(LimitError, match="at most 1,000 steps"):
        dcg("s --> x(0).\nx(N) --> {M is N + 1}, x(M).\nx(b) --> [a].").parse("a")


def test_the_command_gives_the_arguments_of_the_start_symbol(cli):
    result = cli("parse", "-", "--grammar", "examples/agreement.pl", "--json", stdin="kim swims")
    assert json.loads(result.stdout)["term"] == "s(swim(kim))"
