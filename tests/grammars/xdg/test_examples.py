import json

import pytest

import deduction
from deduction.grammars.loading import read_grammar

PAPER = "examples/paraphrases.pl"


@pytest.fixture(scope="module")
def paper():
    return deduction.load_grammar(PAPER)


@pytest.mark.parametrize(
    ("meaning", "bag", "sentences"),
    [
        ("date(he, she)", "he date she", ["He dates her", "He takes her out"]),
        ("argue(he, she)", "he argue she", ["He argues with her", "He has an argument with her"]),
    ],
)
def test_paraphrases_have_one_analysis_each_and_one_meaning(paper, meaning, bag, sentences):
    for sentence in sentences:
        for variant in (sentence, f"{sentence}.", f"{sentence} .", sentence.lower()):
            assert [analysis.meaning for analysis in paper.parse(variant)] == [meaning]
        assert paper.paraphrase(sentence) == sentences
    assert paper.generate(bag) == paper.generate(bag.split()) == paper.generate(meaning) == sentences
    assert paper.realize(bag).count == 2


@pytest.mark.parametrize(
    ("sentence", "reason"),
    [
        ("He takes her", '"takes" occurs only together with "out"'),
        ("He has an argument out", '"has" occurs only together with "with"'),
        ("He takes out her", "breaks order on lp"),
        ("He dates her her", "valency"),
        ("He dates Sam", 'does not know the word "Sam"'),
        (".", "no words"),
    ],
)
def test_a_sentence_without_an_analysis_gets_the_cause(paper, sentence, reason):
    parses = paper.parse(sentence)
    assert parses.count == 0 and reason in parses.reason


def test_the_analysis_of_the_support_verb_is_the_papers(paper):
    graphs = paper.parse("He has an argument with her").best.dimensions
    assert graphs["id"] == (
        *((2, 1, "subj"), (0, 2, "root"), (4, 3, "det")),
        *((2, 4, "obj"), (4, 5, "pmod"), (5, 6, "pcomp")),
    )
    assert graphs["pa"] == (
        *((4, 1, "arg1"), (0, 2, "del"), (0, 3, "del")),
        *((0, 4, "root"), (0, 5, "del"), (4, 6, "arg2")),
    )


ARGUE = "in {root?}  out {arg1!, arg2!}  link {arg1 -> {subj}, arg2 -> {pcomp}}"
GONE = "in {del?}  out {}"
FIGURE_2 = [
    ("argues", "in {root?}  out {subj!, pobj!}  outgroups {pobj -> {g1}}", ARGUE),
    ("with", "in {pobj?}  out {pcomp!}", GONE),
]
FIGURE_3 = [
    ("has", "in {root?}  out {subj!, obj!}  outgroups {obj -> {g2}}", GONE),
    ("an", "in {det?}  out {}", GONE),
    ("argument", "in {obj?}  out {det!, pmod!}  outgroups {det -> {g2}, pmod -> {g2}}", ARGUE),
    ("with", "in {pmod?}  out {pcomp!}", GONE),
]
FIGURE_4 = [*FIGURE_2, ("ε", GONE, GONE), ("ε", GONE, GONE)]


@pytest.mark.parametrize(
    ("group", "generation", "figure"),
    [("g1", False, FIGURE_2), ("g2", False, FIGURE_3), ("g1", True, FIGURE_4)],
)
def test_groups_compile_to_the_entries_of_the_papers_figures(paper, group, generation, figure):
    lines = paper.lexicon(table=True, generation=generation).splitlines()
    entries = [
        (
            line.split()[0],
            lines[number + 1].removeprefix("    id  "),
            lines[number + 3].removeprefix("    pa  "),
        )
        for number, line in enumerate(lines)
        if line.endswith(f"literal argue  group {group}")
    ]
    assert entries == figure


def test_a_controlled_subject_has_two_mothers():
    analysis = deduction.load_grammar("examples/control.pl").parse("Kim tries to leave").best
    assert analysis.words[0].deps == "2:arg1|4:arg1"
    assert analysis.meaning == "try(x1 = kim, leave(x1))"


def test_cross_serial_arcs_cross_on_id_and_pair_each_noun_with_its_verb():
    grammar = deduction.load_grammar("examples/cross_serial.pl")
    (analysis,) = grammar.parse("omdat Jan Piet Marie Anna zag helpen laten zwemmen")
    assert analysis.heads == [0, 6, 6, 7, 8, 1, 6, 7, 8]
    assert analysis.meaning == "because(see(jan, help(piet, let(marie, swim(anna)))))"
    assert not grammar.parse("omdat Jan Piet zag helpen zwemmen")


@pytest.mark.parametrize(
    ("example", "bag", "number"),
    [
        ("paraphrases", "she argue he", 2),
        ("control", "kim kim persuade leave", 1),
        ("control", "they try talk sam", 4),
        ("control", "often kim try date they", 4),
        ("cross_serial", "because jan piet marie see help swim", 12),
    ],
)
def test_every_generated_sentence_parses_back_to_its_meaning(example, bag, number):
    grammar = deduction.load_grammar(f"examples/{example}.pl")
    analyses = list(grammar.realize(bag))
    assert len(analyses) == number
    for analysis in analyses:
        assert analysis.meaning in [found.meaning for found in grammar.parse(analysis.forms)]
        assert " ".join(analysis.forms) in grammar.generate(analysis.meaning)


def test_arguments_may_be_named_shared_or_listed_apart():
    grammar = deduction.load_grammar("examples/control.pl")
    assert grammar.generate("date(arg2: kim, arg1: sam)") == ["Sam dates Kim", "Sam takes Kim out"]
    assert grammar.generate("kim try(kim, leave(kim))") == ["Kim tries to leave"]
    assert grammar.generate("try(k = kim, leave(k))") == ["Kim tries to leave"]
    assert grammar.generate("try(kim, leave(kim))") == []


def test_two_prepositions_of_a_group_keep_their_own_arguments():
    grammar = read_grammar(
        """formalism(xdg). semantics(pa).
        dimension(id, [pobj, pcomp], [tree, valency, projectivity, order([self, pobj, pcomp])]).
        dimension(pa, [hearer, topic], [dag, valency, linking(id)]).
        class(noun, [id: [in([pcomp?])], pa: [in([hearer?, topic?])]]).
        word(kim, [noun]). word(cats, [noun]).
        word(shout, [id: [in([root?]), out([pobj!])],
                     pa: [in([root?]), out([hearer!]), link([hearer -> [pobj/pcomp]])]]).
        word(at, [id: [in([pobj?]), out([pcomp!])]]).
        group(g, talk, [talk, to, about], [
            id: [root(talk), pobj(talk, to), pobj(talk, about), pcomp(to, X), pcomp(about, Y)],
            pa: [root(talk), hearer(talk, X), topic(talk, Y)]]).""",
        "g.pl",
    )
    assert grammar.generate("talk(kim, cats)") == ["talk about cats to kim", "talk to kim about cats"]
    assert [analysis.meaning for analysis in grammar.parse("shout at kim")] == ["at, shout(kim)"]


def test_parse_gives_every_dimension_as_json_and_the_semantics_in_deps(cli):
    text = "He takes her out.\n"
    shown = json.loads(cli("parse", "-", "--grammar", PAPER, "--json", stdin=text).stdout)
    assert list(shown["dimensions"]) == ["id", "lp", "pa"]
    assert {"head": 0, "dependent": 4, "label": "del"} in shown["dimensions"]["pa"]
    assert shown["groups"] == [{"name": "g3", "words": [2, 4]}]
    rows = [row.split("\t") for row in cli("parse", "-", "--grammar", PAPER, stdin=text).stdout.splitlines()]
    assert [row[8] for row in rows if len(row) > 1] == ["2:arg1", "0:root", "2:arg2", "0:del", "0:del"]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["generate", "argue(she, he)"], 1, "no sentence"),
        (["generate", "he argu she"], 1, "Did you mean argue?"),
        (["generate", "argue(he"], 2, '<literals>:1:9: expected "," or ")"'),
        (["generate", " "], 2, "at least one literal"),
        (["paraphrase", "He takes her"], 1, "only together with"),
    ],
)
def test_commands_say_why_there_is_no_sentence(cli, arguments, status, message):
    result = cli(*arguments, "--grammar", PAPER)
    assert (result.returncode, result.stdout) == (status, "") and message in result.stderr
