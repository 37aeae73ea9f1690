"""Each shipped dense program, against an enumeration of its structures and against another library."""

import runpy
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
import torch
from numpy.testing import assert_allclose

import deduction
from tests.judges import structures

RANDOM = np.random.default_rng(0)
layer = cache(deduction.compile)


def normal(*shape):
    return RANDOM.normal(size=shape)


PAIRS = {"source_size": np.array([3, 1, 2]), "target_size": np.array([2, 3, 3])}
GAPS = {"gap_open": np.array(-1.25), "gap_extend": np.array(-0.5)}
TARGETS = {"target_size": np.array([2, 0, 3]), "target": np.array([[1, 1, -1], [-1, -1, -1], [2, 1, 2]])}

# For each program: the inputs of each example, and the shared ones.
CASES = {
    "linear_chain": (
        {"size": np.array([4, 1, 3]), "emission": normal(3, 4, 3)},
        {"transition": normal(3, 3), "first": normal(3), "last": normal(3)},
    ),
    "semi_markov": (
        {"size": np.array([5, 1, 3]), "segment": normal(3, 5, 3, 2)},
        {"transition": normal(2, 2)},
    ),
    "pcfg": (
        {"size": np.array([4, 2, 3]), "terminal": normal(3, 4, 2)},
        {"nonterminals": 2, "binary": normal(2, 4, 4), "root": normal(2)},
    ),
    "span_cky": ({"size": np.array([4, 1, 3]), "span": normal(3, 4, 5, 2)}, {}),
    "global_alignment": ({**PAIRS, "replace": normal(3, 3, 3)}, GAPS),
    "local_alignment": ({**PAIRS, "source_size": np.array([4, 1, 2]), "replace": normal(3, 4, 3) + 1}, GAPS),
    "dtw": ({**PAIRS, "similarity": -np.abs(normal(3, 3, 3))}, {}),
    "ctc": (
        {"size": np.array([5, 2, 4]), **TARGETS, "emission": np.log(RANDOM.dirichlet([1] * 3, (3, 5)))},
        {},
    ),
    "transducer": (
        {"size": np.array([3, 2, 1]), **TARGETS, "joint": np.log(RANDOM.dirichlet([1] * 3, (3, 3, 4)))},
        {},
    ),
}


def run(name):
    own, shared = CASES[name]
    return layer(name, engine="native")(**own, **shared)


def tensors(name):
    return {key: torch.as_tensor(value) for inputs in CASES[name] for key, value in inputs.items()}


@pytest.mark.parametrize("name", CASES)
def test_a_ragged_batch_matches_enumeration(name):
    (own, shared), found = CASES[name], run(name)
    examples = [{key: value[at] for key, value in own.items()} | shared for at in range(3)]
    exact = [structures.Enumeration(getattr(structures, name)(**inputs), inputs) for inputs in examples]
    assert_allclose(found.log_partition, [each.log_partition for each in exact])
    for key in found.marginals:
        marginals = np.array([each.marginals(key) for each in exact])
        assert_allclose(found.marginals[key], marginals.sum(0) if key in shared else marginals, atol=1e-12)
    assert_allclose(found.score, [each.scores[0] for each in exact])


def test_the_linear_chain_agrees_with_pytorch_crf():
    from torchcrf import CRF

    given, peer = tensors("linear_chain"), CRF(3, batch_first=True).double()
    names = {"transitions": "transition", "start_transitions": "first", "end_transitions": "last"}
    peer.load_state_dict({theirs: given[ours] for theirs, ours in names.items()})
    mask, tags = (
        torch.arange(4) < given["size"][:, None],
        torch.tensor([[0, 2, 1, 1], [2, 0, 0, 0], [1, 1, 0, 0]]),
    )
    ours = layer("linear_chain", engine="native")(**given)
    assert_allclose(ours.log_prob(emission=tags), peer(given["emission"], tags, mask, "none").detach())
    paths = [
        row[:size].tolist() for row, size in zip(ours.best["emission"].argmax(-1), given["size"], strict=True)
    ]
    assert paths == peer.decode(given["emission"], mask)


def test_the_semi_markov_model_agrees_with_torch_struct():
    from torch_struct import SemiMarkov

    given = tensors("semi_markov")
    segment = given["segment"][:1]
    # Its edge[start, length, tag, tag before] also sums over a tag before the first segment.
    edge = segment[..., None] + given["transition"].T
    edge[:, 0] = segment[:, 0, ..., None] - np.log(2)
    edge = torch.cat([torch.full_like(edge[:, :, :1], -1e4), edge], 2)
    assert run("semi_markov").log_partition[0] == pytest.approx(SemiMarkov().sum(edge).item(), abs=1e-5)


def test_the_pcfg_and_the_labelled_spans_agree_with_torch_struct():
    from torch_struct import CKY, CKY_CRF

    given = tensors("pcfg")
    grammar = given["terminal"], given["binary"].expand(3, -1, -1, -1), given["root"].expand(3, -1)
    assert_allclose(run("pcfg").log_partition, CKY().sum(grammar, given["size"]).detach(), atol=1e-5)
    given = tensors("span_cky")
    expected = CKY_CRF().sum(given["span"][:, :, 1:].clone(), given["size"]).detach()
    assert_allclose(run("span_cky").log_partition, expected, atol=1e-5)


@pytest.mark.parametrize("mode", ["global", "local"])
def test_alignment_agrees_with_biopython(mode):
    from Bio.Align import PairwiseAligner, substitution_matrices

    blosum = substitution_matrices.load("BLOSUM62")
    peer = PairwiseAligner(mode=mode, substitution_matrix=blosum, open_gap_score=-6, extend_gap_score=-1)
    pairs = [("HEAGAWGHEE", "PAWHEAE"), ("WWC", "PPPPPP"), ("MKTAYIAKQRQISFVK", "MKTQRQISWFVK")]
    replace = np.full((3, 16, 12), np.nan)
    for scores, (source, target) in zip(replace, pairs, strict=True):
        scores[: len(source), : len(target)] = [[blosum[a, b] for b in target] for a in source]
    sources, targets = ([len(pair[side]) for pair in pairs] for side in (0, 1))
    ours = layer(f"{mode}_alignment", engine="native")(
        source_size=sources, target_size=targets, replace=replace, gap_open=-6, gap_extend=-1
    )
    assert ours.score.tolist() == [peer.score(*pair) for pair in pairs]


def test_time_warping_agrees_with_dtw_python():
    from dtw import dtw

    own, _ = CASES["dtw"]
    costs = [-scores[:n, :m] for n, m, scores in zip(*own.values(), strict=True)]
    assert_allclose(-run("dtw").score, [dtw(cost, step_pattern="symmetric1").distance for cost in costs])


def test_ctc_agrees_with_pytorch():
    given = tensors("ctc")
    sizes = given["size"], given["target_size"]
    loss = torch.nn.functional.ctc_loss(
        given["emission"].transpose(0, 1), given["target"], *sizes, reduction="none"
    )
    assert_allclose(-run("ctc").log_partition, loss)


def test_the_transducer_agrees_with_the_reference_of_warprnnt_numba():
    # The package imports Numba, which this one file of it does not need.
    reference = runpy.run_path(
        str(Path(find_spec("warprnnt_numba").origin).parent / "rnnt_loss/rnnt_numpy.py")
    )
    own, _ = CASES["transducer"]
    given = own["joint"], own["target"], own["size"], own["target_size"]
    losses, gradients = reference["transduce_batch"](*given)
    assert_allclose(-run("transducer").log_partition, losses)
    assert_allclose(-run("transducer").marginals["joint"], gradients, atol=1e-6)
