import json
import shutil

import pytest
import torch
from safetensors.torch import load_file

from deduction import DeductionError, load_model, train
from deduction.models import storage
from deduction.models.neural.encoder import Dropout, Encoder, windows
from deduction.models.neural.pretrained import fetch


@pytest.fixture(scope="module")
def encoder(tiny):
    return Encoder(fetch(str(tiny))).eval()


@pytest.mark.parametrize("room", [1, 2, 7, 14])
def test_windows_keep_each_subword_once_and_with_context_on_both_sides(room):
    for length in range(1, 60):
        found = windows(length, room)
        assert [at for _, kept in found for at in kept] == list(range(length))
        for read, kept in found:
            assert len(read) == min(room, length) and set(kept) <= set(read)
            for at in kept:
                assert at - read.start >= min(at, room // 4 - 1)
                assert read[-1] - at >= min(length - 1 - at, room // 4 - 1)


def test_a_long_sentence_has_the_vectors_that_its_first_and_last_windows_have_alone(encoder):
    words = ["the", "dog", "saw", "a", "cat"] * 10
    whole, first, last = (encoder(encoder.subwords([own])) for own in (words, words[:14], words[-14:]))
    assert whole.shape == (50, 32)
    assert torch.allclose(whole[:7], first[:7], atol=1e-5) and torch.allclose(
        whole[-7:], last[-7:], atol=1e-5
    )


def test_the_subwords_are_those_of_the_running_text(encoder, tiny):
    words = ["The", "dogs", "naïve", "猫"]
    (found,) = encoder.subwords([words])
    assert found.ids == fetch(str(tiny)).tokenizer.encode(" " + " ".join(words)).ids[1:-1]


def test_odd_words_get_a_few_subwords_and_none_that_is_special(encoder):
    (found,) = encoder.subwords([["</s>", "<pad>", "\u200b", " ", "\ud800", "x" * 10_000]])
    assert all(1 <= count <= 24 for count in found.counts) and min(found.ids) > 3


def test_dropout_drops_its_share_and_keeps_the_mean():
    torch.manual_seed(0)
    dropped = Dropout(0.25)(torch.ones(100, 1001))
    assert (dropped == 0).view(-1, 4).float().mean(0).tolist() == pytest.approx([0.25] * 4, abs=0.01)
    assert dropped.mean().item() == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    ("family", "settings"),
    [("gpt2", {}), ("t5", {"d_ff": 32, "d_kv": 8}), ("modernbert", {}), ("distilbert", {"hidden_dim": 32})],
)
def test_other_families_train_and_come_back_from_the_file(make_encoder, toy_trees, family, settings):
    folder = make_encoder(family, **settings)
    model = train(toy_trees[:3], method="neural", encoder=folder, passes=1)
    shutil.rmtree(folder)
    assert load_model(model.to_bytes()).top(toy_trees[4], 2) == model.top(toy_trees[4], 2)


def test_code_that_a_folder_or_a_model_file_names_is_not_run(tiny, model, toy_trees, tmp_path):
    folder, mark = shutil.copytree(tiny, tmp_path / "encoder"), tmp_path / "ran"
    (folder / "own.py").write_text(f"open({str(mark)!r}, 'w')")
    asking = {"auto_map": {"AutoModel": "own.Model", "AutoConfig": "own.Config"}}
    asking |= dict.fromkeys(["attn_implementation", "_attn_implementation_internal"], "flash_attention_2")
    (folder / "config.json").write_text(json.dumps(json.loads((tiny / "config.json").read_text()) | asking))
    assert fetch(str(folder)).transformer.config._attn_implementation == "eager"
    state = model.state()
    state["encoder"]["settings"] |= asking | {"_name_or_path": str(folder)}
    assert load_model(storage.encode("neural", state)).parse(toy_trees) == model.parse(toy_trees)
    assert not mark.exists()


def pickled(folder):
    torch.save(load_file(folder / "model.safetensors"), folder / "pytorch_model.bin")
    (folder / "model.safetensors").unlink()


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (shutil.rmtree, "no such folder"),
        (pickled, "no file named model.safetensors"),
        (lambda folder: (folder / "config.json").unlink(), "no config.json"),
        (lambda folder: (folder / "config.json").write_text('{"model_type": "vit"}'), "no text encoder"),
        (lambda folder: (folder / "model.safetensors").write_bytes(b"short"), "cannot be loaded"),
        (lambda folder: [path.unlink() for path in folder.glob("tokenizer*")], "no tokenizer"),
    ],
)
def test_a_folder_that_is_no_encoder_is_explained(tiny, tmp_path, spoil, message):
    spoil(folder := shutil.copytree(tiny, tmp_path / "encoder"))
    with pytest.raises(DeductionError, match=message):
        fetch(str(folder))
