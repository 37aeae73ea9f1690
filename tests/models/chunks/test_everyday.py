"""Everyday English, with a model of 20 sentences: what is right here does not come from the treebank."""

import pytest

from benchmarks.english import gold_arcs, our_arcs, suite_results
from deduction import Sentence, Word, load_model, train
from deduction.models.chunks.words import installed
from deduction.models.chunks.words.usage import Usage


@pytest.fixture(scope="module")
def usage():
    return Usage(installed() or pytest.skip("WordNet is not installed"))


def test_most_sentences_of_each_construction_get_their_predicates(chunk_model, usage):
    marks = {}
    for construction, _, expected, found in suite_results(chunk_model, "tuning"):
        marks.setdefault(construction, []).append(found == expected)
    assert [name for name, own in marks.items() if sum(own) < 0.75 * len(own)] == []
    assert sum(map(sum, marks.values())) > 0.94 * sum(map(len, marks.values()))


@pytest.mark.parametrize("mark", ["!", "?!", "…", ";", "»", "¡", "—", "👍", "~", "*", '"', ")"])
def test_punctuation_is_no_argument_even_if_it_comes_as_a_noun(chunk_model, mark):
    assert chunk_model.parse([["Sam", "left", mark]])[0].predicates == ["leave(Sam)"]
    if mark not in "~*":
        words = Word("Sam", xpos="NNP"), Word("left", xpos="VBD"), Word(mark, xpos="NN")
        analysis = chunk_model.parse(Sentence(words))
        assert (analysis.labels[2], analysis.words[2].xpos) == ("punct", "NN")


def test_closed_classes_keep_their_tags_with_a_treebank_of_one_word(tmp_path):
    (path := tmp_path / "bank.mrg").write_text("(NP (NN dog))")
    text = (
        "Whose/WP$ dog/NN should/MD they/PRP ,/, and/CC why/WRB ,/, with/IN whom/WP ,/, which/WDT was/VBD ?/."
    )
    forms, tags = zip(*(token.split("/") for token in text.split()), strict=True)
    [analysis] = train(path, method="chunks").parse([forms])
    assert tuple(word.xpos for word in analysis) == tags


def test_word_classes_come_from_wordnet(usage):
    assert [usage.is_utterance(verb) for verb in ("shout", "grumble", "think", "eat")] == [True] * 3 + [False]
    assert [usage.is_time(noun) for noun in ("week", "autumn", "bean")] == [True, True, False]
    assert usage.is_tough("tricky") and usage.is_controlling("reluctant") and not usage.is_tough("eager")
    assert usage.frames("arrive").object == 0 < usage.frames("give").two_objects


def test_a_verb_of_utterance_is_learnt_from_the_treebank_and_stored(toy_brackets, tmp_path, chunk_model):
    (path := tmp_path / "more.mrg").write_text(
        "(S (S-TPC-1 (NP-SBJ (PRP We)) (VP (VBD stayed))) (, ,) (NP-SBJ (NNP Kim))"
        " (VP (VBD vlogged) (S (-NONE- *T*-1))) (. .))"
    )
    tagged = zip(["Sam", "left", ",", "vlogged", "Kim"], ["NNP", "VBD", ",", "VBD", "NNP"], strict=True)
    sentence = Sentence(tuple(Word(form, xpos=tag) for form, tag in tagged))
    model = load_model(train([toy_brackets, path], method="chunks").to_bytes())
    assert model.parse(sentence).predicates[1] == "vlog(Kim, leave)"
    assert "vlog(Kim, leave)" not in chunk_model.parse(sentence).predicates


def test_a_topic_and_a_tough_object_are_shared_in_the_fstructure(chunk_model, usage):
    topical = chunk_model.parse("Beans, I think Sam likes.").fstructure
    assert topical["topic"] is topical["comp"]["obj"]
    tough = chunk_model.parse("Sam is easy to please.")
    assert tough.words[0].deps == "2:subj|5:obj"


def test_an_interrupted_clause_keeps_the_order_of_its_words(chunk_model, usage):
    analysis = chunk_model.parse("The dog, said Kim, has left.")
    assert analysis.forms == ["The", "dog", ",", "said", "Kim", ",", "has", "left", "."]
    assert (analysis.heads[1], analysis.heads[3], analysis.heads[7]) == (8, 0, 4)


def test_the_score_against_ud_follows_its_conventions(chunk_model):
    labels = ["nsubj", "cop", "det", "root", "case", "nmod"]
    gold = Sentence.from_forms(["Sam", "is", "a", "cook", "in", "Rome"], [4, 4, 4, 0, 6, 4], labels)
    assert {arc for arc in our_arcs(chunk_model.parse([gold.forms])[0]) if arc[0] != "obl"} == gold_arcs(gold)
