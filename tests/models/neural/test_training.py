import logging
import re
from dataclasses import replace
from functools import partial

import pytest
import torch
from typer.testing import CliRunner

from deduction import DeductionError, Sentence, load, load_model, loads, train, write_conllu
from deduction.cli import application
from deduction.models.neural import learning, training


@pytest.fixture
def neural(tiny):
    return partial(train, method="neural", encoder=tiny, passes=1)


def test_a_pretrained_encoder_parses_sentences_that_it_has_not_seen(toy_trees):
    model = train(toy_trees[:24], method="neural", encoder="sentence-transformers/all-MiniLM-L6-v2", passes=3)
    scores = model.evaluate(toy_trees[24:], retag=True)
    assert scores.las > 65 and scores.upos > 80
    assert load_model(model.to_bytes()).parse([["the", "\u200b", "[SEP]"]])[0].heads.count(0) == 1


def test_a_second_order_model_learns_its_treebank(model, toy_trees):
    assert model.evaluate(toy_trees, retag=True).las > 85


def test_a_non_projective_model_learns_crossing_arcs_as_they_are(neural):
    tree = Sentence.from_forms(["A", "bird", "arrived", "that", "Sandy", "knew"], [2, 3, 0, 6, 6, 2])
    model = load_model(neural([tree], projective=False, passes=15).to_bytes())
    assert (model.parse(tree), model.relations) == (tree, ["dep", "root"])
    assert len(model.top("dog dog dog", 100)) == 9


def test_every_factor_of_a_users_schema_is_learned(neural, toy_trees):
    text = str(load("dependent_uncle")).replace("arc/2", "arc/2, train/1, four/4")
    schema = loads(text.replace("arc(0, U)", "arc(0, U), train(U), four(U, 0, N, U)"))
    short, longer = (neural(toy_trees[:4], schema=schema, passes=passes) for passes in (1, 2))
    assert longer.summary()["inputs"] == ["arc", "train", "four", "zigzag", "uncle"]
    for before, after in zip(
        short.network.inputs.parameters(), longer.network.inputs.parameters(), strict=True
    ):
        assert not torch.equal(before, after)
    assert load_model(longer.to_bytes()).parse(toy_trees) == longer.parse(toy_trees)


def test_the_pass_with_the_best_dev_score_is_kept(neural, toy_trees, caplog):
    """The dev trees are chains, so a model that learns more scores less on them."""
    dev = [tree.with_tree([*range(2, len(tree) + 1), 0], ["det"] * len(tree)) for tree in toy_trees]
    with caplog.at_level(logging.INFO, "deduction"):
        model = neural(toy_trees, dev=dev, passes=4)
    scores = list(map(float, re.findall(r"LAS ([\d.]+)", caplog.text)))
    assert len(scores) == 4 and max(scores) > scores[-1] + 1
    assert model.evaluate(dev).las == pytest.approx(max(scores), abs=0.6)


@pytest.mark.parametrize(("steps", "seconds"), [(6, 300), (9, -1)], ids=["after a pass", "within a pass"])
def test_an_interrupted_command_resumes_to_the_same_model(
    tiny, toy_trees, tmp_path, monkeypatch, steps, seconds
):
    def run(name, *more):
        options = [
            "--method",
            "neural",
            "--encoder",
            tiny,
            "--passes",
            3,
            "--dev",
            bank,
            "-o",
            tmp_path / name,
        ]
        return CliRunner().invoke(application(), list(map(str, ["train", bank, *options, *more])))

    def step(*arguments):
        taken.append(1)
        if len(taken) == steps:
            raise KeyboardInterrupt
        return original(*arguments)

    write_conllu(toy_trees[:4], bank := tmp_path / "bank.conllu")
    assert "Pass 3 of 3: loss" in run("whole").stderr
    taken, original = [], learning.Learner.step
    monkeypatch.setattr(learning.Learner, "step", step)
    monkeypatch.setattr(training, "_CHECKPOINT_SECONDS", seconds)
    run("parts")
    assert "Continue it with --resume" in str(run("parts").exception)
    assert "differs from this one in its seed" in str(run("parts", "--resume", "--seed", 1).exception)
    assert run("parts", "--resume").exit_code == 0
    assert len(taken) == (14 if seconds > 0 else 13)
    assert (tmp_path / "parts").read_bytes() == (tmp_path / "whole").read_bytes()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bank.conllu", "parts", "whole"]


def test_training_leaves_the_callers_random_numbers_alone(neural, toy_trees):
    before = torch.get_rng_state()
    assert neural(toy_trees[:2]).to_bytes() != neural(toy_trees[:2], seed=1).to_bytes()
    assert torch.equal(before, torch.get_rng_state())


def test_a_checkpoint_that_is_damaged_or_cannot_be_written_is_reported(neural, toy_trees, tmp_path, caplog):
    (path := tmp_path / "run").write_bytes(b"something else")
    with pytest.raises(DeductionError, match="run: this is no checkpoint"):
        neural(toy_trees[:2], checkpoint=path, resume=True)
    neural(toy_trees[:2], checkpoint=tmp_path / "no" / "folder", resume=True, passes=2)
    assert "starts from the beginning" in caplog.text and "goes on without this checkpoint" in caplog.text


def test_a_treebank_may_have_no_tags_several_roots_or_one_word(neural):
    tree = Sentence.from_forms(["go", "now", "stop"], [0, 1, 0])
    assert neural([tree], passes=12).parse(tree.with_tree([0, 1, 2])) == tree
    lone = replace(tree, words=tree.words[:1])
    assert sorted(neural([lone], dev=[lone]).parse("go on").labels) == ["dep", "root"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"learning_rate": 0}, "above 0"),
        ({"learning_rate": 1e30, "passes": 3}, "diverged"),
        ({"batch_size": 0}, "number of subwords"),
        ({"encoder": 3}, "its name or its folder"),
        ({"resume": True}, "checkpoint="),
        ({"schema": "linear_chain"}, "not a dependency schema"),
    ],
)
def test_misuse_is_explained(neural, toy_trees, options, message):
    with pytest.raises(DeductionError, match=message):
        neural(toy_trees[:2], **options)
