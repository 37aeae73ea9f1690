import html
import random
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest

import deduction
from deduction import DeductionError, Sentence, draw
from deduction.base.errors import LimitError

AWKWARD = ["#", "_", "<b>&", "50%", "</svg><script>", "\\end{deptext}", "[x]", "图书馆"]
SVG = "{http://www.w3.org/2000/svg}"


def texts(svg):
    return {node.text: node for node in ElementTree.fromstring(svg).iter(f"{SVG}text")}


def tags(markup):
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, _: found.append(tag)
    parser.feed(markup)
    return set(found)


def random_tree(seed):
    rng = random.Random(seed)
    order = rng.sample(range(1, 10), 9)
    heads = {word: rng.choice(order[:index] or [0]) for index, word in enumerate(order)}
    return Sentence.from_forms([f"w{n}" for n in range(1, 10)], [heads[n] for n in range(1, 10)])


def test_arcs_in_the_terminal():
    tree = Sentence.from_forms(["我", "gave", "it"], [2, 0, 2], ["nsubj", "root", "obj"])
    assert str(draw(tree)).splitlines() == [
        "         │",
        "╭─nsubj─╮│╭─obj─╮",
        "▼       │▼│     ▼",
        "我      gave    it",
    ]


@pytest.mark.parametrize("seed", range(10))
def test_following_the_strokes_of_an_svg_gives_the_tree_back(seed):
    tree = random_tree(seed)
    svg = draw(tree).render("svg")
    centres = {int(word[1:]): float(node.get("x")) for word, node in texts(svg).items()}
    heads, rows = {}, []
    for path in ElementTree.fromstring(svg).iter(f"{SVG}path"):
        steps = path.get("d").split()
        if "V" in steps:
            ends = float(steps[1]), float(steps[-4 if "Q" in steps else 1])
            head, word = (min(centres, key=lambda n, x=x: abs(centres[n] - x)) for x in ends)
            heads[word] = head if "Q" in steps else 0
            rows += [(steps[7], *sorted(ends))] if "Q" in steps else []
    assert [heads[word] for word in sorted(heads)] == tree.heads
    assert not any(a is not b and a[0] == b[0] and a[1] <= b[1] <= a[2] for a in rows for b in rows)


def test_words_stay_words_in_every_format():
    picture = draw(Sentence.from_forms(AWKWARD, range(len(AWKWARD)), AWKWARD[::-1]))
    assert texts(picture.render("svg")).keys() == set(AWKWARD)
    assert tags(picture.render("html")) == {"div", "svg", "title", "rect", "path", "text"}
    latex = picture.render("latex")
    assert r"{\#} \& {\_} \& {\textless{}b\textgreater{}\symbol{38}} \& {50\%}" in latex
    assert latex.count(r"\end{deptext}") == 1
    assert texts(draw(np.eye(9, k=1), AWKWARD).render("svg")).keys() >= set(AWKWARD)


def test_control_characters_reach_neither_the_terminal_nor_xml():
    picture = draw(Sentence.from_forms(["a\x1b[2Jb\x00"], [0]))
    assert "\x1b" not in str(picture) and list(texts(picture.render("svg"))) == ["a\ufffd[2Jb\ufffd"]


def test_a_right_to_left_sentence_starts_on_the_right():
    words = ["הילד", "אכל", "."]
    found = texts(draw([2, 0, 2], words).render("svg"))
    assert sorted(words, key=lambda word: -float(found[word].get("x"))) == words


def test_each_dimension_has_its_row_and_a_deleted_word_no_arc():
    analysis = deduction.load_grammar("examples/paraphrases.pl").parse("He takes her out").best
    assert [line for line in str(draw(analysis)).splitlines() if len(line) == 2] == ["id", "lp", "pa"]
    assert str(draw(analysis)).count("▼") == 11
    assert draw(analysis).render("latex").count("edge below") == 4


def test_a_heat_map_has_heads_in_rows():
    marginals = deduction.Parser("split_head").parse(np.log([[1, 3, 1], [1, 1, 1], [1, 1, 1]])).marginals
    hints = re.findall(r"<title>(.*? → .*?)</title>", draw(marginals, "a b").render("svg"))
    assert hints == ["root → a: 0.75", "root → b: 0.25", "a → b: 0.75", "b → a: 0.25"]


def test_a_forest_has_each_item_once_and_a_point_for_each_choice():
    chart = deduction.loads("goal :- a, b. goal :- b. a :- goal. b :- '\"<&'. '\"<&'.").evaluate("boolean")
    svg = draw(chart).render("svg")
    assert sorted(node.text for node in ElementTree.fromstring(svg).iter(f"{SVG}text")) == [
        *("'\"<&'", "a", "b", "goal")
    ]
    assert svg.count("<circle") == 2 and draw(chart).render("dot").count("->") == 7


def test_a_proof_is_a_tree_with_premises_below():
    proof = deduction.loads("goal :- a, b. 0.5 :: a. b.").evaluate("viterbi").why()
    found = texts(draw(proof).render("svg"))
    assert float(found["goal"].get("y")) < float(found["0.5 :: a"].get("y")) == float(found["b"].get("y"))
    assert draw(proof).render("latex").split()[3:-1] == ["[{goal}", "[{0.5", "::", "a}]", "[{b}]]"]


def test_a_derivation_marks_what_each_step_changes_and_gives_its_cost():
    derivation = deduction.derive("split_head")
    page = draw(derivation).render("html")
    degrees = re.findall(r"time O\(n<sup>(\d)", page)
    assert (len(degrees), degrees[0], degrees[-1]) == (len(derivation.steps) + 1, "4", "3")
    marked = [html.unescape(re.sub("<.*?>", "", line)) for line in re.findall(r'\)">([-+] .*?)</div>', page)]
    steps = derivation.steps
    assert marked == [
        f"{sign} {c}" for s in steps for sign, cs in (("-", s.removed), ("+", s.added)) for c in cs
    ]


def test_a_program_is_inference_rules_with_its_conditions_beside_them():
    program = deduction.loads(":- dynamic w/1. p(K1, '<b>') :- p(K, X), w(X), K1 is 2 * (K + 1), K =< 3.")
    assert draw(program).render("latex").splitlines()[2].strip() == (
        r"\frac{\text{p}(K, X)}{\text{p}(K_{1}, \text{\textless{}b\textgreater{}})} "
        r"\quad \text{w}(X),\ K_{1} = 2 \cdot (K + 1),\ K \le 3"
    )
    assert "'<b>'" in html.unescape(program._repr_html_()) and "'<b>'" not in program._repr_html_()


def test_a_batch_shows_its_plain_text_in_a_notebook_and_one_sentence_its_tree():
    parser = deduction.Parser("split_head")
    assert parser.parse(np.zeros((2, 3, 3)))._repr_html_() is None
    assert "<svg" in parser.parse(np.zeros((3, 3)))._repr_html_()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["a string"], "no picture"),
        ([np.full((3, 3), 5.0)], "not the scores"),
        ([np.zeros((2, 3, 3))], "one sentence"),
        ([[2, 0], "one"], "2 words, and 1"),
        ([[7, 0]], "cannot have the head 7"),
    ],
)
def test_what_cannot_be_drawn_is_an_error(arguments, message):
    with pytest.raises(DeductionError, match=message):
        draw(*arguments)


def test_too_large_a_picture_is_refused():
    chain = deduction.loads("n(0). n(Y) :- n(X), X < 2100, Y is X + 1. goal :- n(2100).").evaluate()
    for thing in (list(range(2001)), np.zeros((202, 202)), chain, chain.why()):
        with pytest.raises(LimitError):
            draw(thing).render("svg")


def test_several_sentences_make_one_file(cli, tmp_path):
    text, arguments = "Sandy gave the dog a bone\n" * 2, ("parse", "-", "--grammar", "examples/sandy.pl")
    svg = ElementTree.fromstring(cli(*arguments, "--format", "svg", stdin=text).stdout)
    assert len(svg.findall(f"{SVG}g/{SVG}svg")) == 2
    cli("draw", "-", "-o", tmp_path / "trees.html", stdin=cli(*arguments, stdin=text).stdout)
    page = (tmp_path / "trees.html").read_text("utf-8")
    assert page.startswith("<!DOCTYPE html>") and page.count("<svg") == 2
