import json
import math
import random
import re
from dataclasses import replace
from itertools import islice, product
from pathlib import Path

import pytest

from deduction import DeductionError, Sentence, Word, load_model, read_conllu, train
from deduction.agenda import Limits
from deduction.corpora.conllu import tree_fault
from deduction.grammars.loading import read_grammar
from deduction.models.supertags import parsing
from deduction.models.supertags.rules import LEFT, RIGHT, Supertag, as_gdg, derivation_of
from deduction.models.supertags.transitions import CONDITIONS, Slot, Transitions
from tests.judges.trees import all_trees

FIXTURES = Path(__file__).parent / "fixtures"


@pytest.fixture(scope="module")
def model(toy_trees):
    return train(toy_trees, method="supertags")


def tree_of(tags, heads, labels):
    words = zip(tags.split(), heads, labels.split(), strict=True)
    return Sentence(tuple(Word(tag.lower(), upos=tag, head=head, deprel=label) for tag, head, label in words))


def is_tree(sentence):
    return tree_fault(sentence.heads) is None and sentence.heads.count(0) == 1


def test_arguments_are_in_the_rule_and_modifiers_name_their_host():
    tree = tree_of("DET NOUN VERB PRON NOUN ADV", [2, 3, 0, 3, 3, 3], "det nsubj:pass root iobj obj advmod")
    determiner, subject, verb, *_, adverb = derivation_of(tree, "upos").supertags
    assert determiner == Supertag("DET", "det", "left", "NOUN", (), ())
    assert subject == Supertag("NOUN", "nsubj:pass", "left", "", (), ())
    assert verb == Supertag("VERB", "root", "root", "", ("nsubj:pass",), ("iobj", "obj"))
    assert adverb == Supertag("ADV", "advmod", "right", "VERB", (), ())


def test_the_extracted_grammar_derives_every_training_tree(model, toy_trees):
    grammar = read_grammar(model.to_gdg(), "extracted.pl")
    for tree in toy_trees:
        found = [(own.heads, own.labels) for own in grammar.parse([word.upos for word in tree])]
        assert (derivation_of(tree, "upos").heads, tree.labels) in found


def test_tags_that_are_signs_survive_in_the_extracted_grammar():
    tree = tree_of(": , '' # -LRB- $ *", [0, 1, 1, 1, 1, 1, 1], "root : , | * a'b -")
    grammar = read_grammar(as_gdg(set(derivation_of(tree, "upos").supertags)), "extracted.pl")
    assert grammar.parse([word.upos for word in tree]).best.labels == tree.labels


def brute_force_score(heads, chosen, transitions):
    """The log-weight of a tree with these supertags, or None if they do not allow it."""
    total = 0
    for word, (rule, probability) in enumerate(chosen, 1):
        head = heads[word - 1]
        if rule.side != ("root" if not head else LEFT if word < head else RIGHT):
            return None
        if rule.host and rule.host != chosen[head - 1][0].category:
            return None
        total += math.log(probability) - (transitions.prior(rule.kind) if rule.host else 0)
        for side, others in ((LEFT, range(word - 1, 0, -1)), (RIGHT, range(word + 1, len(heads) + 1))):
            dependents = [chosen[other - 1][0] for other in others if heads[other - 1] == word]
            if tuple(own.relation for own in dependents if not own.host) != rule.arguments(side):
                return None
            slot = Slot(rule, side)
            for own in dependents:
                total += transitions.scorer(slot)(own.kind if own.host else None)
                slot = slot.after(own.kind, transitions.modifiers)
            total += transitions.scorer(slot)(None)
    return total


@pytest.mark.parametrize("modifiers", CONDITIONS)
@pytest.mark.parametrize("seed", range(4))
def test_the_ranked_derivations_are_those_of_brute_force(modifiers, seed):
    chance, trees = random.Random(seed), list(all_trees(5))

    def derivation():
        heads = chance.choice(trees)
        labels = [chance.choice(["obj", "x", "x", "y"]) if head else "root" for head in heads]
        return derivation_of(tree_of(" ".join(chance.choices("AAAB", k=5)), heads, " ".join(labels)), "upos")

    transitions = Transitions.estimate([derivation() for _ in range(30)], modifiers)
    columns = zip(*(derivation().supertags for _ in range(3)), strict=True)
    candidates = [list(zip(dict.fromkeys(own), (0.5, 0.3, 0.2), strict=False)) for own in columns]
    scores = {
        (heads, tuple(rule for rule, _ in chosen)): brute_force_score(heads, chosen, transitions)
        for heads in trees
        for chosen in product(*candidates)
    }
    expected = {key: score for key, score in scores.items() if score is not None}
    found = list(parsing.analyses(candidates, transitions))
    assert {(tuple(own.heads), tuple(own.supertags)): own.score for own in found} == pytest.approx(expected)
    assert [own.score for own in found] == pytest.approx(sorted(expected.values(), reverse=True))
    assert len(expected) >= 3


def test_a_modifier_is_conditioned_on_the_one_before_or_on_its_position():
    first, second = (tree_of("A B N", [3, 3, 0], labels) for labels in ("a b root", "c d root"))
    derivations = [derivation_of(tree, "upos") for tree in (first, second)] * 10
    (a, b, noun), (c, _, _) = (derivation.supertags for derivation in derivations[:2])

    def preference(modifiers):
        scorer, slot = Transitions.estimate(derivations, modifiers).scorer, Slot(noun, LEFT)
        before, after = scorer(slot), scorer(slot.after(b.kind, modifiers))
        return after(a.kind) - after(c.kind), after(a.kind) - before(a.kind)

    assert min(preference("previous")) > 1
    assert preference("position")[0] == 0 < preference("position")[1]


def test_a_sentence_without_a_derivation_gets_a_tree_and_says_so(model):
    tree = model.parse(tree_of("DET DET ADP", [0, 1, 1], "root dep dep"), beam=1)
    assert is_tree(tree)
    assert (tree.comment("fallback"), tree.labels[tree.heads.index(0)]) == ("yes", "root")
    parsed = model.parse(replace(model.parse("Kim saw the dog."), comments=tree.comments))
    assert parsed.comment("fallback") is None


def test_any_words_get_a_tree(model, toy_trees):
    chance, forms = (
        random.Random(0),
        [form for tree in toy_trees for form in tree.forms] + ["#", "'). halt. ('"],
    )
    sentences = [chance.choices(forms, k=length) for length in (*range(1, 16), 105)]
    assert all(map(is_tree, model.parse(sentences)))


def test_a_search_past_its_limit_falls_back(model, monkeypatch):
    monkeypatch.setattr(parsing, "_LIMITS", Limits(max_items=5))
    tree = model.parse("Kim saw the dog.")
    assert (tree.heads, tree.comment("fallback")) == ([2, 0, 4, 2, 2], "yes")


def test_the_best_trees_differ_and_the_first_is_the_parse(model):
    sentence = "Kim saw a bird and a dog and a cat."
    trees = model.top(sentence, 3)
    assert len({tuple(tree.heads) for tree in trees}) == len(trees) > 1
    assert trees[0].words == model.parse(sentence).words
    assert [tree.comment("rank") for tree in trees] == ["1", "2", "3"][: len(trees)]


@pytest.mark.parametrize("blank", [{"upos": "_"}, {"deprel": "_"}])
def test_a_treebank_without_tags_or_relations_is_learned(toy_trees, blank):
    trees = [Sentence(tuple(word._replace(**blank) for word in tree)) for tree in toy_trees[:8]]
    assert train(trees, method="supertags").evaluate(trees).uas > 80


def test_one_word_is_enough_to_train_on():
    assert is_tree(train([tree_of("X", [0], "root")], method="supertags").parse("one two three"))


def test_training_is_repeatable_and_a_saved_model_parses_as_before(model, toy_trees):
    assert train(toy_trees, method="supertags").to_bytes() == model.to_bytes()
    restored = load_model(model.to_bytes())
    assert restored.top(toy_trees, 2, retag=True) == model.top(toy_trees, 2, retag=True)
    assert restored.to_gdg() == model.to_gdg()


def test_a_model_of_the_first_format_gives_the_parses_that_it_gave():
    expected = list(read_conllu(FIXTURES / "supertags-1.conllu"))
    parses = load_model(FIXTURES / "supertags-1.model").parse([tree.comment("text") for tree in expected])
    assert [tree.words for tree in parses] == [tree.words for tree in expected]


def test_bad_options_are_refused(model, toy_trees):
    with pytest.raises(DeductionError, match="previous or position"):
        train(toy_trees, method="supertags", modifiers="next")
    with pytest.raises(DeductionError, match="no sentences"):
        train([], method="supertags")
    with pytest.raises(DeductionError, match="A beam is a whole number"):
        model.parse("Kim slept.", beam=0)
    with pytest.raises(DeductionError, match="does not apply to a supertags model"):
        model.evaluate(toy_trees, decode="posterior")


def test_the_command_line_trains_and_reports_both_steps(cli, tmp_path):
    path, treebank = tmp_path / "toy.model", "examples/treebank.conllu"
    assert (
        cli("train", treebank, "--method", "supertags", "--modifiers", "position", "-o", path).returncode == 0
    )
    assert load_model(path).transitions.modifiers == "position"
    scores = json.loads(cli("eval", treebank, "--model", path, "--json", "--beam", 2).stdout)
    assert scores["known_supertags"] == 100
    assert scores["rules"] == load_model(path).to_gdg().count("-->")
    assert min(scores[name] for name in ("uas", "gold_supertag_uas", "supertag_accuracy", "coverage")) > 90


def test_a_sample_of_english_is_learned(data):
    trees, dev = (read_conllu(data / "ewt" / f"en_ewt-ud-{part}.conllu") for part in ("train", "dev"))
    model = train(islice(trees, 0, 3000, 10), method="supertags", passes=3)
    scores = model.evaluate([tree for tree in islice(dev, 0, 600, 10) if len(tree) < 25])
    assert scores.gold_supertag_uas > 93
    assert scores.uas > 65


def test_rules_are_extracted_from_penn_brackets():
    model = train("examples/treebank.mrg", method="supertags")
    assert model.parse("Sam persuaded Kim to leave.").labels == [
        "subj",
        "root",
        "obj",
        "compl",
        "sentobj",
        "punct",
    ]
    assert {"right obj", "right sentobj"} <= set(re.findall("'(right [a-z]+)'", model.to_gdg()))
    scores = model.evaluate("examples/treebank.mrg")
    assert scores.known_supertags == 100 and scores.uas > 90
