import pickle
import re
from pathlib import Path

import numpy as np
import pytest
import safetensors.numpy

from deduction import DeductionError, load_model, read_conllu
from deduction.models import storage

FIXTURES = Path(__file__).parent / "fixtures"


def test_a_saved_model_parses_as_before_and_is_small(toy_model, toy_trees, tmp_path):
    toy_model.save(path := tmp_path / "toy.model")
    options = {"retag": True, "confidence": True}
    assert load_model(path).parse(toy_trees, **options) == toy_model.parse(toy_trees, **options)
    assert path.stat().st_size < 300_000


@pytest.mark.parametrize("version", range(1, storage.FORMAT_VERSION + 1))
def test_a_model_of_each_format_version_gives_the_parses_that_it_gave(version):
    model, expected = (
        load_model(FIXTURES / f"{version}.model"),
        list(read_conllu(FIXTURES / f"{version}.conllu")),
    )
    parses = model.top([tree.comment("text") for tree in expected[::2]], 2)
    for tree, old in zip((tree for pair in parses for tree in pair), expected, strict=True):
        assert tree.words == old.words
        assert float(tree.comment("score")) == pytest.approx(float(old.comment("score")), abs=2e-3)


@pytest.mark.parametrize("kept", [50, 2000, -1])
def test_a_truncated_model_is_refused(toy_model, kept):
    with pytest.raises(DeductionError, match="truncated or damaged"):
        load_model(toy_model.to_bytes()[:kept])


def test_one_changed_bit_is_noticed(toy_model):
    content = bytearray(toy_model.to_bytes())
    content[-1000] ^= 1
    with pytest.raises(DeductionError, match="truncated or damaged"):
        load_model(bytes(content))


@pytest.mark.parametrize(
    "content",
    [b"", b"1\tword\n", pickle.dumps({}), safetensors.numpy.save({"weights": np.zeros(3)})],
    ids=["empty", "text", "pickle", "safetensors"],
)
def test_a_foreign_file_is_refused(content, tmp_path):
    (path := tmp_path / "other").write_bytes(content)
    with pytest.raises(DeductionError, match="other: this is not a model file"):
        load_model(path)


def test_a_newer_model_asks_for_an_upgrade(toy_model, monkeypatch):
    with monkeypatch.context() as future:
        future.setattr(storage, "FORMAT_VERSION", 99)
        content = toy_model.to_bytes()
    with pytest.raises(DeductionError, match=r"format version 99.*Upgrade"):
        load_model(content)


def test_a_model_of_an_unknown_method_or_with_parts_missing_is_refused():
    with pytest.raises(DeductionError, match="'magic' is not a method"):
        load_model(storage.encode("magic", {"weights": np.ones(1)}))
    with pytest.raises(DeductionError, match="damaged"):
        load_model(storage.encode("features", {"weights": np.ones(1)}))


@pytest.mark.parametrize("size", [2**40, 2**63, 2**64 - 1])
def test_a_header_that_claims_a_huge_size_is_refused(size):
    content = (FIXTURES / "1.model").read_bytes()
    header = content[8 : 8 + int.from_bytes(content[:8], "little")]
    claim = re.sub(rb'("data_offsets":\[0,)\d+', rb"\g<1>%d" % size, header)
    for opening in size.to_bytes(8, "little") + header, len(claim).to_bytes(8, "little") + claim:
        with pytest.raises(DeductionError, match="truncated or damaged"):
            load_model(opening + content[8 + len(header) :])
