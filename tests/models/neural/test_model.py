import json
import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from typer.testing import CliRunner

from deduction import DeductionError, Sentence, Word, load_model, parse_file
from deduction.cli import application
from deduction.corpora.conllu import tree_fault
from deduction.models import storage
from tests.conftest import ROOT


def confidences(tree):
    return [float(word.misc.rpartition("Confidence=")[2]) for word in tree]


def test_the_file_gives_the_same_model(model, toy_trees):
    loaded = load_model(content := model.to_bytes())
    assert loaded.top(toy_trees, 3, confidence=True) == model.top(toy_trees, 3, confidence=True)
    assert loaded.to_bytes() == content


def test_the_probabilities_of_all_trees_sum_to_one(model):
    scores = [float(tree.comment("score")) for tree in model.top("dog dog dog", 100)]
    assert (len(scores), scores) == (7, sorted(scores, reverse=True))
    assert sum(map(math.exp, scores)) == pytest.approx(1, abs=1e-3)


def test_a_parse_depends_neither_on_its_batch_nor_on_given_tags(model, toy_trees):
    for together, tree in zip(model.parse(toy_trees, confidence=True), toy_trees, strict=True):
        (alone,) = model.parse([tree.forms], confidence=True)
        assert (together.heads, together.labels) == (alone.heads, alone.labels)
        assert confidences(together) == pytest.approx(confidences(alone), abs=1.5e-3)


def test_given_heads_and_tags_are_kept(model):
    words = (Word("The", upos="X", head=3, deprel="mine"), Word("dog"), Word("barked"), Word("."))
    tree = model.parse(Sentence(words), keep_heads=True)
    assert tree.words[0] == words[0] and not tree_fault(tree.heads)
    assert [word.upos for word in tree] == ["X", "NOUN", "VERB", "PUNCT"]
    assert model.parse(replace(tree, words=words), retag=True).words[0].upos == "DET"


def test_a_sentence_longer_than_the_window_and_than_the_factors_allow_gets_a_whole_tree(model):
    tree = model.parse("the dog barked . " * 70)
    assert len(tree) == 280 and tree.heads.count(0) == 1 and not tree_fault(tree.heads)
    assert all("_" not in (word.upos, word.deprel) for word in tree)


def test_info_describes_it(model, tmp_path):
    model.save(path := tmp_path / "tiny.model")
    summary = json.loads(CliRunner().invoke(application(), ["info", str(path), "--json"]).stdout)
    assert (summary["method"], summary["inputs"], summary["window"]) == ("neural", ["arc", "sibling"], 16)
    assert "inputs         arc, sibling\n" in CliRunner().invoke(application(), ["info", str(path)]).stdout


def test_another_process_parses_alike_with_no_hub_and_no_cache(model, tmp_path, monkeypatch):
    monkeypatch.setenv("HF_HUB_OFFLINE", "1")
    monkeypatch.setenv("HF_HOME", str(tmp_path))
    here, there = (
        list(parse_file(ROOT / "examples" / "treebank.conllu", model=model, top=2, jobs=jobs))
        for jobs in (1, 2)
    )
    assert here == there


@pytest.mark.parametrize(
    "spoil",
    [
        lambda state: state["weights"].pop("root"),
        lambda state: state["weights"].update(root=np.ones(3, np.float16)),
        lambda state: state["encoder"].update(tokenizer=np.ones(3, np.uint8)),
        lambda state: state["encoder"].update(window=2),
        lambda state: state["encoder"]["settings"].update(hidden_size=-4),
        lambda state: state["encoder"]["settings"].update(num_hidden_layers="one"),
        lambda state: state["encoder"]["settings"].update(num_hidden_layers=10**9),
        lambda state: state["encoder"]["settings"].update(vocab_size=10**12),
        lambda state: state.update(inner=[]),
    ],
)
def test_a_file_whose_parts_do_not_fit_is_refused(model, spoil):
    spoil(state := model.state())
    with pytest.raises(DeductionError, match="damaged"):
        load_model(storage.encode("neural", state))


def test_without_transformers_the_error_gives_the_install_line():
    script = "import sys, deduction; sys.modules['transformers'] = None; deduction.train([], method='neural')"
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert 'pip install ".[neural]"' in result.stderr
