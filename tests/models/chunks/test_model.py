import json
import random
import re
from pathlib import Path

import conllu
import networkx as nx
import pytest

from deduction import DeductionError, Sentence, Word, load_model, read_conllu, read_penn, train
from deduction.base.errors import LimitError
from deduction.corpora.penn import MAX_WORDS
from deduction.models.chunks.parsing.grammar import DEFAULT
from deduction.models.chunks.words.tags import UNIVERSAL

FIXTURES = Path(__file__).parent.parent / "fixtures"


def is_tree(sentence):
    graph = nx.DiGraph((head, word) for word, head in enumerate(sentence.heads, 1))
    return nx.is_arborescence(graph) and sentence.heads.count(0) == 1


def test_the_training_sentences_are_parsed_from_plain_words(chunk_model, toy_brackets):
    golds = list(read_penn(toy_brackets))
    for gold, analysis in zip(golds, chunk_model.parse([gold.forms for gold in golds]), strict=True):
        assert (analysis.heads, analysis.labels) == (gold.heads, gold.labels)
        assert (analysis.links, analysis.chunks) == (gold.links, gold.chunks)


def test_a_shared_value_is_one_object_in_python_and_a_reference_in_json(chunk_model):
    analysis = chunk_model.parse("The woman who you saw left.")
    woman = analysis.fstructure["subj"]
    assert woman["adjunct"][0]["obj"] is woman
    written = json.loads(analysis.to_json())["fstructure"]["subj"]
    assert (written["pred"], written["adjunct"][0]["obj"]) == ("woman", {"ref": written["id"]})
    assert conllu.parse(analysis.to_conllu())[0][1]["deps"] == [("obj", 5), ("subj", 6)]


def test_what_is_not_predicted_comes_back_unchanged(chunk_model):
    words = (Word("Sam", "SAM", "X", "NNP", "A=B", misc="C"), Word("went", xpos="VBD"), Word("to", xpos="TO"))
    analysis = chunk_model.parse(
        Sentence((*words, Word("Kim", xpos="NNP"), Word("-LRB-", xpos="Klammer")), ("# note = 1",))
    )
    assert analysis.comments == ("# note = 1",)
    assert analysis.words[0] == words[0]._replace(head=2, deprel="subj", deps="2:subj")
    assert [(word.form, word.xpos) for word in analysis.words[2:]] == [
        ("to", "TO"),
        ("Kim", "NNP"),
        ("-LRB-", "-LRB-"),
    ]


def test_any_words_and_tags_get_a_tree_and_every_format(chunk_model):
    generator = random.Random(0)
    forms = [
        *"()[](),;.?",
        "who",
        "that",
        "did",
        "was",
        "to",
        "and",
        "of",
        "dog",
        "saw",
        "'s",
        "whose",
        "<b>&",
    ]
    sentences = []
    for _ in range(300):
        words = generator.choices(forms, k=generator.choice([1, 2, 3, 5, 8, 12]))
        tags = [generator.choice(sorted(UNIVERSAL)) if generator.random() < 0.3 else "_" for _ in words]
        sentences.append(Sentence(tuple(Word(form, xpos=tag) for form, tag in zip(words, tags, strict=True))))
    analyses = chunk_model.parse(sentences, beam=2)
    for analysis in analyses:
        assert is_tree(analysis), analysis.to_conllu()
        written = json.dumps(json.loads(analysis.to_json())["fstructure"])
        ids, references = (re.findall(rf'"{name}": (\d+)', written) for name in ("id", "ref"))
        assert len(set(ids)) == len(ids) and set(references) <= set(ids), written
        assert "PRED" in analysis.to_avm()
    assert [chunk_model.parse(sentence, beam=2) for sentence in sentences[:30]] == analyses[:30]


@pytest.mark.parametrize(
    "text", ["the dog slept in the garden , " * 100, "( dog " * 600 + ")" * 600], ids=["long", "deep"]
)
def test_a_huge_sentence_gets_a_tree(chunk_model, text):
    analysis = chunk_model.parse(text)
    assert is_tree(analysis)
    assert json.loads(analysis.to_json())["predicates"] == analysis.predicates


def test_a_sentence_past_the_limit_is_refused(chunk_model):
    with pytest.raises(LimitError, match="at most 10,000 words"):
        chunk_model.parse([["a"] * (MAX_WORDS + 1)])


@pytest.mark.parametrize(
    "options",
    [{"beam": 0}, {"beam": 1.5}, {"beam": 101}, {"rules": 3}, {"rules": "absent.pl"}, {"decode": "x"}],
)
def test_a_bad_option_is_refused(chunk_model, options):
    with pytest.raises(DeductionError):
        chunk_model.parse("Sam left", **options)


def test_an_edited_grammar_changes_the_parse_without_training(chunk_model, tmp_path):
    lines = DEFAULT.read_text("utf-8").splitlines()
    (path := tmp_path / "rules.pl").write_text("\n".join(line for line in lines if "right(obj2" not in line))
    assert "obj2" in chunk_model.parse("He gave her a book").labels
    assert "obj2" not in chunk_model.parse("He gave her a book", rules=path).labels


def test_scores_count_the_relations_that_differ(chunk_model, tmp_path):
    (path := tmp_path / "gold.mrg").write_text(
        "(S (NP-SBJ-1 (NNP Sam)) (VP (VBD tried) (S (NP-SBJ (-NONE- *-1)) (VP (TO to) (VP (VB leave))))))\n"
        "(S (NP-SBJ (PRP He)) (VP (VBD ate) (NP (DT an) (NN apple))))\n"
        "(S (NP-SBJ (PRP He)) (VP (VBD ate) (NP-TMP (DT an) (NN apple))))\n"
    )
    scores = chunk_model.evaluate(path)
    assert (scores.relations["obj"].precision, scores.relations["obj"].recall) == (50, 100)
    assert (scores.relations["subj"].correct, scores.long_distance["subject_control"].correct) == (4, 1)
    assert (scores.uas, scores.las) == (100, pytest.approx(100 * 11 / 12))
    assert scores.traces == {"NP trace": {"count": 1, "covered": 1}}


def test_the_same_seed_gives_the_same_file_and_it_parses_as_before(chunk_model, toy_brackets):
    content = train(toy_brackets, method="chunks").to_bytes()
    assert content == chunk_model.to_bytes()
    assert load_model(content).parse("Kim tried to read.") == chunk_model.parse("Kim tried to read.")


def test_a_model_of_format_version_1_gives_the_parses_that_it_gave():
    expected = list(read_conllu(FIXTURES / "chunks-1.conllu"))
    parses = load_model(FIXTURES / "chunks-1.model").parse([tree.comment("text") for tree in expected])
    assert [analysis.words for analysis in parses] == [tree.words for tree in expected]


@pytest.mark.parametrize(("text", "cause"), [("", "no tree"), ("(S (. .))", "only punctuation")])
def test_a_treebank_without_sentences_is_refused(tmp_path, text, cause):
    (path := tmp_path / "bank.mrg").write_text(text)
    with pytest.raises(DeductionError, match=cause):
        train(path, method="chunks")


def test_one_word_is_enough_to_train_on(tmp_path):
    (path := tmp_path / "bank.mrg").write_text("(NP (NN dog))")
    assert is_tree(train(path, method="chunks").parse("Who tried to leave?"))


def test_without_wordnet_there_is_a_notice_and_the_same_kind_of_result(cli, toy_brackets, tmp_path):
    arguments = "eval", toy_brackets, "--model", FIXTURES / "chunks-1.model", "--json"
    result = cli(*arguments, env={"WNSEARCHDIR": str(tmp_path)})
    assert result.stderr.count("WordNet was not found") == 1
    assert json.loads(result.stdout)["relations"]["subj"]["recall"] == 100


def test_the_command_line_names_the_file_and_line_of_malformed_brackets(cli, tmp_path):
    (tmp_path / "bad.mrg").write_text("(NP (NN dog))\n(S (NP (NN dog))\n")
    result = cli("train", "bad.mrg", "--method", "chunks", "-o", "out.model", cwd=tmp_path)
    assert (result.returncode, result.stderr.splitlines()[-1][:12]) == (2, "bad.mrg:2:1:")
    assert not (tmp_path / "out.model").exists()


def test_a_model_shows_its_method_and_not_its_tables(chunk_model):
    assert repr(chunk_model) == "<Model chunks>"
