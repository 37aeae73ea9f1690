import json
import math
import random
from itertools import product

import pytest

from deduction import DeductionError, load, load_grammar
from deduction.grammars.loading import read_grammar
from tests.judges.expressions import assert_same_trees
from tests.judges.pseudo_projective import WORDS, RandomGrammar

BEANS = "beans Fernando thought yesterday Milagro claims Carlos eats slowly"
SCRAMBLING = """
    subcat(v(last = no), [obj:n, comp:v]). subcat(v(last = yes), [obj:n]).
    order(v(top = yes), [n*, #, v?]). order(v(top = no), [#, n, v?]).
    lift(n, v, v*, v(top = yes)).
    word(n, n). word(top, v(top = yes, last = no)).
    word(v, v(top = no, last = no)). word(last, v(top = no, last = yes)).
"""


def grammar(text):
    return read_grammar(f"formalism(pseudo_projective). start(v).\n{text}\n", "g.pl")


@pytest.fixture(scope="module")
def topicalization():
    return load_grammar("examples/topicalization.pl")


def test_the_papers_sentence_has_both_governors_of_its_figure(topicalization):
    parses = topicalization.parse(BEANS)
    assert parses.best.heads == [8, 3, 0, 3, 6, 3, 8, 6, 8]
    assert parses.best.linear_heads == [3, 3, 0, 3, 6, 3, 8, 6, 8]
    assert [(tree.labels[0], tree.heads[0], tree.heads[3]) for tree in parses] == [
        ("obj", 8, 3),
        ("obj", 8, 6),
    ]


@pytest.mark.parametrize("depth", [1, 2, 5, 60])
def test_an_object_is_lifted_from_any_depth(topicalization, depth):
    parses = topicalization.parse("beans" + " Fernando thought" * depth + " Carlos eats")
    assert (parses.count, parses.best.heads[0], parses.best.linear_heads[0]) == (1, 2 * depth + 3, 3)


@pytest.mark.parametrize(
    ("sentence", "reason"),
    [
        ("beans Fernando regrets Carlos eats", 'n "beans", n "Fernando"'),
        ("beans Fernando thought Milagro regrets Carlos eats", 'v without its obj "Carlos eats"'),
        ("beans Fernando thought Carlos eats beans", 'v "Fernando thought Carlos eats beans"'),
        ("Fernando thought Carlos eats", "the widest phrases are"),
        ("Carlos eats rice", 'does not know the word "rice"'),
        ("", "no words"),
    ],
)
def test_a_failure_gives_its_cause(topicalization, sentence, reason):
    parses = topicalization.parse(sentence)
    assert (bool(parses), parses.count, parses.best) == (False, 0, None)
    assert reason in parses.reason


def test_two_clitics_climb_together_or_not_at_all():
    clitics = load_grammar("examples/clitics.pl")
    [tree] = clitics.parse("Ana te lo quiere poder dar")
    assert (tree.heads, tree.linear_heads) == ([4, 6, 6, 0, 4, 5], [4, 4, 4, 0, 4, 5])
    assert tree.labels[1:3] == ["iobj", "obj"]
    others = ["quiere poder dar te lo", "te quiere dar lo", "lo te quiere dar", "te lo quiere lamentar dar"]
    assert [clitics.parse(f"Ana {words}").count for words in others] == [1, 0, 0, 0]


def test_swi_prolog_proves_the_same_sentences():
    machines = load_grammar("examples/clitics.pl").machines
    for verb, expected in (("quiere", True), ("lamenta", False)):
        facts = machines.facts | machines.sentence_facts(["Ana", "te", "lo", verb, "dar"])
        assert load("pseudo_projective").evaluate("boolean", facts, engine="swi")["goal"] is expected


@pytest.mark.parametrize(
    ("no_gap", "seeds", "longest", "least"),
    [(False, (*range(9), 12, 14), 4, (50, 5)), (True, range(10), 3, (10, 0))],
)
def test_the_trees_are_those_that_rewriting_derives(no_gap, seeds, longest, least):
    lifted = []
    for seed in seeds:
        judge = RandomGrammar(random.Random(seed), no_gap=no_gap)
        parser = read_grammar(judge.text(), f"seed{seed}.pl")
        for length in range(1, longest + 1):
            language = judge.language(length)
            for words in product(WORDS, repeat=length):
                trees = language.get(words, {})
                assert_same_trees(
                    parser.parse(words), trees, ("heads", "labels", "categories", "linear_heads")
                )
                lifted += [sum(row[0] != row[3] for row in tree) for tree in trees]
    assert lifted.count(1) >= least[0] and lifted.count(2) >= least[1]


CAUSATIVE = """
    subcat(v, [subj:n, xcomp:inf]). subcat(inf, [obj:clitic]). order(v, [n, clitic?, #, inf]).
    word(jean, n). word(le, clitic). word(fait, v). word(manger, inf).
"""


@pytest.mark.parametrize("order", ["order(inf, [#]).", ""])
def test_a_lift_without_a_gap_is_obligatory_where_the_order_has_no_place(order):
    french = grammar(f"{CAUSATIVE} {order} lift(clitic, inf, [], v, no_gap).")
    assert [(tree.heads, tree.linear_heads) for tree in french.parse("jean le fait manger")] == [
        ([3, 4, 0, 3], [3, 3, 0, 3])
    ]
    assert not french.parse("jean fait manger le") and not french.parse("jean fait manger")


def test_two_words_are_lifted_without_gaps_in_one_way():
    text = CAUSATIVE.replace("clitic?", "clitic*") + "modify(inf, y). order(v, [n, clitic, y*, #, inf])."
    french = grammar(f"{text} word(y, y). lift(clitic, inf, [], v, no_gap). lift(y, inf, [], v, no_gap).")
    assert [tree.heads for tree in french.parse("jean le y y fait manger")] == [[5, 6, 6, 6, 0, 5]]


def test_a_lift_that_finds_no_place_to_leave_gets_a_warning(caplog):
    assert not grammar(f"{CAUSATIVE} order(inf, [#]). lift(clitic, inf, [], v).").parse("jean le fait manger")
    [message] = caplog.messages
    assert message.startswith("g.pl:5:19: warning: this rule never applies") and "no_gap" in message


def test_an_optional_category_without_words_is_a_warning_that_names_it(caplog):
    text = "modify(v, aux). order(v, [aux?, #]). order(aux, [#]). lift(aux, v, aux*, v). word(go, v)."
    assert grammar(text).parse("go").count == 1
    assert caplog.messages == [
        'g.pl:2:11: warning: no word has the optional category aux. Add an entry: "word(Word, aux)."'
    ]


@pytest.mark.parametrize("verbs", [2, 4, 15])
def test_every_matching_of_lifted_words_with_gaps_is_a_tree(verbs):
    parses = grammar(SCRAMBLING).parse("n " * verbs + "top " + "v " * (verbs - 2) + "last")
    assert parses.count == math.factorial(verbs)
    trees = [tuple(tree.heads[:verbs]) for _, tree in parses.top(24)]
    assert len(set(trees)) == min(24, parses.count)
    assert all(sorted(heads) == list(range(verbs + 1, 2 * verbs + 1)) for heads in trees)


def test_two_modifiers_lifted_from_one_word_are_one_tree():
    text = """
        subcat(v, [comp:w]). modify(w, mod:a). order(v, [a*, #, w]). order(w, [a*, #, a*]).
        lift(a, w, [], v). word(v, v). word(w, w). word(a, a).
    """
    assert [tree.heads for tree in grammar(text).parse("a a a v w")] == [[5, 5, 5, 0, 4]]


def test_a_word_is_lifted_out_of_a_lifted_phrase_and_never_into_a_cycle():
    text = """
        subcat(v, [comp:w]). modify(w, obj:n). modify(n, mod:n).
        order(v, [n*, #, w]). order(w, [#, n?]). order(n, [#, n?]).
        lift(n, w, [], v). lift(n, n, [], v). word(v, v). word(w, w). word(n, n).
    """
    trees = [tree.heads[:2] for tree in grammar(text).parse("n n v w") if tree.linear_heads[:2] == [3, 3]]
    assert sorted(trees) == [[2, 4], [4, 1]]
    cyclic = grammar(text.replace("modify(w, obj:n).", "")).parse("n n v w")
    assert (cyclic.count, cyclic.best) == (0, None)
    assert "its own descendant" in cyclic.reason


def test_all_rules_agree_on_a_feature_that_an_entry_leaves_open():
    text = """
        subcat(v, [subj:n(case = nom), obj:n(case = acc)]). order(v, [n(case = nom), #, n(top = (yes | no))]).
        word(see, v). word(fish, n). word(['New', 'York'], n).
    """
    assert [tree.labels for tree in grammar(text).parse("fish see New York")] == [
        ["subj", "root", "obj", "fixed"]
    ]


def test_a_word_without_rules_is_named():
    parses = grammar("subcat(v(f = a), []). word(go, v(f = b)).").parse("go")
    assert '"go" fits no subcat rule' in parses.reason


def test_json_has_the_linear_governors(cli):
    result = cli("parse", "-", "--grammar", "examples/topicalization.pl", "--json", stdin=BEANS)
    tree = json.loads(result.stdout)
    assert (tree["heads"][0], tree["linear_heads"][0], tree["categories"][0]) == (8, 3, "n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("order(v, [v, v]).", "3:1: an order has exactly one head"),
        ("order(v, [#, #]).", "3:1: an order has exactly one head"),
        ("order(v, [(#)?]).", "3:1: an order has exactly one head"),
        ("order(v, (#)+).", "3:1: an order has exactly one head"),
        ("order(v, v, #).", r"3:1: this is written order\(Category, Expression\)"),
        ("order(v, [#, vv]).", "3:14: no word has the category vv. Did you mean v"),
        ("subcat(v, [v]).", "3:1: v has dependents and no order"),
        ("order(v, [aux?, #, np]).", r'3:20: no word has the category np. Add an entry: "word\(Word, np\)'),
        ("subcat(v, [np]). order(v, [#, np?]).", "3:12: no word has the category np"),
        ("lift(v, v, v, v, v).", "3:1: the fifth argument of lift can only be no_gap"),
        ("subcat(v, [v*]).", "3:12: expected one category"),
        ("lift(v, v, [#], v).", "3:12: a path holds only categories"),
        ("lift(v, v, x:v, v).", "3:12: a path holds only categories"),
        ("lift(v, v, v).", r"3:1: this is written lift\(Dependent, From, Path, To\)"),
        ("modifies(v, v).", "3:1: .* Did you mean modify"),
    ],
)
def test_a_mistake_in_a_grammar_has_its_place_and_cause(text, message):
    with pytest.raises(DeductionError, match=f"^g.pl:{message}"):
        grammar(f"word(a, v).\n{text}")
