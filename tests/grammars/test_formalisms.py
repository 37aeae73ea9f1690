"""One small language in every formalism: what they share behaves alike."""

import json
import math
import pickle
import shutil

import pytest

import deduction
from deduction.agenda import Limits
from deduction.base.errors import DeductionError, LimitError
from deduction.base.resources import shipped
from deduction.pipeline.job import Job
from deduction.pipeline.remote import Order

GRAMMARS = {
    "bilexical.pl": """formalism(bilexical). root(chase).
        left(chase, cats, subj). right(chase, mice, obj). right(chase, ici, adv). right(mice, ici, adv).
        left(cats, 'zélés', adj).""",
    "cfg.cfg": """S -> 'zélés' 'cats' VP
        VP -> 'chase' NP | VP 'ici'
        NP -> 'mice' | NP 'ici'""",
    "dcg.pl": """s --> ['zélés', cats], vp. vp --> [chase], np | vp, [ici]. np --> [mice] | np, [ici].""",
    "head_automata.pl": """formalism(head_automata). root('V|1'). final(f).
        entry(chase, 'V|1', l, r). entry(cats, n, f, f). entry(mice, n, f, f).
        entry(ici, p, f, f). entry('zélés', a, f, f).
        left(l, n, l2, subj). left(f, a, f, adj). right(r, n, f, obj). right(f, p, f, adv). final(l2).""",
    "gdg.pl": """formalism(gdg). start(v).
        v --> n, [chase], n, p? . n --> a?, ([cats] | [mice]), p? . a --> ['zélés']. p --> [ici].""",
    "pseudo_projective.pl": """formalism(pseudo_projective). start(v).
        subcat(v, [subj:n, obj:n]). modify(v, p). modify(n, p). modify(n, a).
        order(v, [subj:n, #, obj:n, p?]). order(n, [a?, #, p?]).
        word(chase, v). word(cats, n). word(mice, n). word(ici, p). word('zélés', a).""",
    "xdg.pl": """formalism(xdg).
        dimension(id, [subj, obj, adj, adv], [tree, valency]).
        word('zélés', [id: [in([adj?])]]). word(ici, [id: [in([adv?])]]).
        word(cats, [id: [in([subj?]), out([adj!])]]). word(mice, [id: [in([obj?]), out([adv?])]]).
        word(chase, [id: [in([root?]), out([subj!, obj!, adv?])]]).""",
}
SENTENCE = "zélés cats chase mice ici"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formalisms")
    for name, text in GRAMMARS.items():
        (folder / name).write_text(text, encoding="utf-8")
    (folder / "text.txt").write_text(f"cats bark\n{SENTENCE}\n", encoding="utf-8")
    return folder


@pytest.fixture(scope="module", params=GRAMMARS)
def grammar(request, folder):
    return deduction.load_grammar(folder / request.param)


def test_an_accent_may_be_a_character_of_its_own(grammar):
    decomposed = SENTENCE.replace("é", "e\u0301")
    parses = grammar.parse(decomposed)
    assert parses.count == grammar.parse(SENTENCE).count == 2
    if "conllu" in grammar.formats:
        assert parses.best.forms == decomposed.split()


def test_json_names_the_sentence_and_the_rank(grammar, folder):
    outcomes = deduction.parse_file(folder / "text.txt", grammar=grammar, format="json", top=math.inf)
    rows = [json.loads(outcome.text) for outcome in outcomes if outcome.text]
    assert [(row["sent_id"], row["rank"], row["score"]) for row in rows] == [("2", 1, 0), ("2-2", 2, 0)]
    assert all(row["words"] == SENTENCE.split() for row in rows)
    if "conllu" in grammar.formats:
        assert sorted(row["heads"] for row in rows) == [[2, 3, 0, 3, 3], [2, 3, 0, 3, 4]]


def test_a_result_shows_its_best_analysis_or_why_it_has_none(grammar):
    parses, none = grammar.parse(SENTENCE), grammar.parse("cats bark")
    assert parses._repr_html_() == deduction.draw(parses.best).render("html")
    assert none._repr_html_() is None
    assert repr(none) == '<No parse: the grammar does not know the word "bark">'


def test_top_takes_any_whole_number(grammar):
    parses = grammar.parse(SENTENCE)
    assert len(parses.top(10**30)) == 2
    with pytest.raises(DeductionError, match="a number of analyses"):
        parses.top(1.5)


def test_an_analysis_prints_as_the_command_writes_it(grammar):
    tree = grammar.parse(SENTENCE).best
    assert str(tree) == getattr(tree, f"to_{grammar.formats[0]}")().rstrip("\n")


@pytest.mark.parametrize("words", [None, ["cats", 3], b"cats"])
def test_a_sentence_is_made_of_strings(grammar, words):
    with pytest.raises(DeductionError, match="a sentence is a string or a list of strings"):
        grammar.parse(words)


@pytest.mark.parametrize("name", ["bilexical.pl", "cfg.cfg", "head_automata.pl"])
def test_a_chart_past_the_limit_names_no_option_that_parse_lacks(folder, name, monkeypatch):
    grammar = deduction.load_grammar(folder / name)
    if name == "head_automata.pl":
        grammar.parse(SENTENCE)  # Its moves are looked up now, and kept.
        grammar._evaluators.clear()
    monkeypatch.setattr("deduction.agenda.search.evaluator.Limits", lambda: Limits(max_items=3))
    with pytest.raises(LimitError, match=r"this sentence needs more than 3 items.*Split it"):
        grammar.parse(SENTENCE)


def test_head_automata_give_their_categories(folder):
    tree = deduction.load_grammar(folder / "head_automata.pl").parse(SENTENCE).best
    assert (tree.categories, tree.words[2].misc) == (["a", "n", "V|1", "n", "p"], "Category=V\\p1")


@pytest.mark.parametrize("label", ["''", "'two words'"])
def test_a_label_that_conllu_cannot_hold_is_refused(tmp_path, label):
    (tmp_path / "g.pl").write_text(f"formalism(bilexical). root(a).\nleft(a, a, {label}).")
    with pytest.raises(DeductionError, match=r"g\.pl:2:1: the name of a relation is one word"):
        deduction.load_grammar(tmp_path / "g.pl")


def test_a_worker_needs_no_copy_of_an_algorithms_file(folder, tmp_path):
    own = shutil.copy(shipped("prolog") / "cky.pl", tmp_path / "own.pl")
    job = Job(deduction.load_grammar(folder / "cfg.cfg"), "brackets", True, None, {"algorithm": str(own)})
    sent = pickle.dumps(Order.of(job))
    own.unlink()
    sentence = deduction.corpora.Sentence.from_forms(SENTENCE.split())
    assert [outcome.text for outcome in pickle.loads(sent).job().run([sentence])] == ["2\n"]


def test_a_dcg_has_the_type_tests_of_a_program(tmp_path):
    (tmp_path / "g.pl").write_text(
        's --> [X], { is_list([X]), string("a"), \\+ atom([]), \\+ atomic(_), \\+ is_list([X|_]) }.'
    )
    assert deduction.load_grammar(tmp_path / "g.pl").parse("a").count == 1
