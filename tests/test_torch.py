import copy
import subprocess
import sys
from functools import partial

import numpy as np
import pytest
import torch

import deduction
from deduction import DeductionError
from deduction.torch import TreeCRF
from tests.judges import trees as judge

LENGTHS = [3, 1]
HEADS = [[2, 0, 2], [0, -1, -1]]


def normal(*shape):
    generator = torch.Generator().manual_seed(len(shape))
    return torch.randn(*shape, dtype=torch.float64, generator=generator, requires_grad=True)


def test_the_log_partition_passes_gradcheck_for_arcs_and_factors():
    crf = TreeCRF("adjacent_head", single_root=False)
    inputs = normal(2, 4, 4), normal(2, 4, 4, 4)
    assert torch.autograd.gradcheck(
        lambda arc, sibling: crf.log_partition(arc, LENGTHS, sibling=sibling), inputs
    )
    assert torch.autograd.gradcheck(TreeCRF().log_partition, normal(4, 4))


@pytest.mark.parametrize("heads", [HEADS, [[-1, 0, -1], [-1, -1, -1]]], ids=["full", "partial"])
def test_the_loss_passes_gradcheck_and_is_minus_the_log_probability(heads):
    crf, arc = TreeCRF(), normal(2, 4, 4)
    assert torch.autograd.gradcheck(
        lambda arc: crf.loss(arc, torch.tensor(heads), LENGTHS, reduction="none"), arc
    )
    exact = judge.probabilities(arc[0].detach().numpy())
    agreeing = sum(
        p for tree, p in exact.items() if all(g in (-1, h) for g, h in zip(heads[0], tree, strict=True))
    )
    assert crf(arc, heads, torch.tensor(LENGTHS)).item() == pytest.approx(-np.log(agreeing) / 2)


def test_the_labelled_loss_passes_gradcheck():
    crf, gold = TreeCRF(), [[1, -1, 0], [1, -1, -1]]
    loss = lambda labels: crf.loss(None, HEADS, LENGTHS, labels=labels, gold_labels=gold)  # noqa: E731
    assert torch.autograd.gradcheck(loss, normal(2, 4, 4, 2))


def test_crossing_arcs_give_an_infinite_loss_and_no_gradient():
    crf, arc, heads = TreeCRF(), normal(2, 4, 4), [[3, 0, 2], [2, 0, 2]]
    losses = crf.loss(arc, heads, reduction="none")
    losses.sum().backward()
    assert losses.isinf().tolist() == [True, False]
    assert not arc.grad[0].any() and arc.grad[1].any() and arc.grad.isfinite().all()
    assert crf.loss(arc, heads, reduction="sum", zero_infinity=True) == losses[1]


def test_huge_scores_beside_forbidden_arcs_leave_no_nan_in_gradients():
    arc = (normal(4, 4).detach().float() - 1e6).index_put_(
        (torch.tensor(2), torch.tensor(1)), torch.tensor(-np.inf)
    )
    TreeCRF().loss(arc.requires_grad_(), [0, 1, 2]).backward()
    assert arc.grad.isfinite().all() and arc.grad[2, 1] == 0 and arc.grad[0, 1] < 0


@pytest.mark.parametrize("dtype", [torch.float32, torch.float16, torch.bfloat16])
def test_gradients_have_the_type_of_the_scores(dtype):
    arc = normal(4, 4).detach().to(dtype).requires_grad_()
    value = copy.deepcopy(TreeCRF()).log_partition(arc)
    value.backward()
    assert (value.dtype, arc.grad.dtype) == (torch.float32, dtype)
    expected = judge.marginals("arc", arc.detach().double().numpy())
    np.testing.assert_allclose(arc.grad.double(), expected, atol=0.01)


def test_tensors_on_another_device_make_the_round_trip():
    # The lazy backend is a device that every build has, and NumPy cannot read its tensors.
    from torch._lazy import ts_backend

    ts_backend.init()
    crf, here = TreeCRF(), normal(2, 4, 4)
    there, lengths = here.detach().to("lazy").requires_grad_(), torch.tensor(LENGTHS).to("lazy")
    loss, heads = crf.loss(there, torch.tensor(HEADS).to("lazy"), lengths), crf.decode(there, lengths)
    loss.backward()
    crf.loss(here, HEADS, LENGTHS).backward()
    assert {loss.device.type, heads.device.type, there.grad.device.type} == {"lazy"}
    assert torch.allclose(there.grad.cpu(), here.grad) and heads.cpu().equal(crf.decode(here, LENGTHS))
    tags = deduction.compile("linear_chain")(size=lengths, emission=there, transition=normal(4, 4))
    results = [
        tags.log_partition,
        tags.marginals["emission"],
        *torch.autograd.grad(tags.log_partition.sum(), there),
    ]
    assert {result.device.type for result in results} == {"lazy"}
    assert torch.allclose(results[1].cpu(), results[2].cpu())


def test_marginals_and_entropy_can_be_trained_through():
    crf, arc = TreeCRF(), normal(2, 4, 4)
    exact = np.array([*judge.probabilities(arc[0].detach().numpy()).values()])
    assert crf.entropy(arc, LENGTHS)[0].item() == pytest.approx(-exact @ np.log(exact))
    for quantity in (crf.marginals, crf.entropy):
        assert torch.autograd.gradcheck(partial(quantity, lengths=LENGTHS), arc, fast_mode=True)
    assert torch.autograd.gradgradcheck(lambda arc: crf.loss(arc, HEADS, LENGTHS), arc, fast_mode=True)


def test_lists_of_tensors_get_their_gradients():
    crf, arcs, siblings = TreeCRF("adjacent_head", single_root=False), normal(2, 4, 4), normal(2, 4, 4, 4)
    expected = torch.autograd.grad(crf.loss(arcs, HEADS, LENGTHS, sibling=siblings), [arcs, siblings])
    listed = crf.loss(
        [arcs[0], arcs[1, :2, :2]], [[2, 0, 2], [0]], sibling=[siblings[0], siblings[1, :2, :2, :2]]
    )
    torch.testing.assert_close(torch.autograd.grad(listed, [arcs, siblings]), expected)


def test_the_layer_goes_through_torch_compile_and_torch_func():
    crf, arc, heads, lengths = TreeCRF(), normal(2, 4, 4), torch.tensor(HEADS), torch.tensor(LENGTHS)
    step = lambda arc: (crf(arc, heads, lengths, reduction="sum"), crf.decode(arc, lengths))  # noqa: E731
    eager, traced = step(arc), torch.compile(step, fullgraph=True, backend="aot_eager")(arc)
    expected = torch.autograd.grad(eager[0], arc)
    torch.testing.assert_close((traced, torch.autograd.grad(traced[0], arc)), (eager, expected))
    torch.testing.assert_close(
        torch.func.vmap(torch.func.grad(crf.loss))(arc.detach(), heads, lengths), expected[0]
    )


def test_an_overflow_in_half_precision_gives_a_loss_and_a_gradient_that_are_not_finite():
    crf, arc = TreeCRF(), normal(2, 4, 4).detach().half()
    arc[0, 1, 2] = torch.inf
    losses = crf.loss(arc.requires_grad_(), HEADS, LENGTHS, reduction="none", zero_infinity=True)
    losses.sum().backward()
    assert losses.isfinite().tolist() == [False, True] and not arc.grad.isfinite().all()
    assert crf.decode(arc, LENGTHS)[1].tolist() == [0, -1, -1]


def test_a_tensor_without_dense_values_is_refused():
    for arc in (torch.zeros(3, 3, device="meta"), torch.zeros(3, 3).to_sparse()):
        with pytest.raises(DeductionError, match="must be dense"):
            TreeCRF().decode(arc)


def test_without_torch_the_error_gives_the_install_line():
    script = "import sys; sys.modules['torch'] = None; import deduction.torch"
    assert (
        'pip install ".[torch]"'
        in subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr
    )
