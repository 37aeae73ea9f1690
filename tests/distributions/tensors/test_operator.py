"""A compiled program on tensors: derivatives of every order, PyTorch's transforms, devices and precision."""

import runpy
from functools import cache

import numpy as np
import pytest
import torch
from torch.autograd import gradcheck, gradgradcheck
from torch.testing import assert_close

import deduction
from deduction import DeductionError

SIZE, GOLD = torch.tensor([3, 2]), torch.tensor([[0, 1, 1], [1, -1, 0]])
layer = cache(deduction.compile)


def normal(*shape, seed=0, dtype=torch.float64):
    generator = torch.Generator().manual_seed(seed + len(shape))
    return torch.randn(*shape, dtype=torch.float64, generator=generator).to(dtype).requires_grad_()


def chain(emission, transition, size=SIZE, engine="auto"):
    return layer("linear_chain", engine=engine)(size=size, emission=emission, transition=transition)


def by_hand(emission, transition):
    """The log-partition of one whole sequence."""
    path = emission[0]
    for scores in emission[1:]:
        path = (path[:, None] + transition).logsumexp(0) + scores
    return path.logsumexp(0)


QUANTITIES = {
    "log_partition": lambda e, t: chain(e, t).log_partition,
    "marginals": lambda e, t: (chain(e, t).marginals["emission"], chain(e, t).marginals["transition"]),
    "entropy": lambda e, t: chain(e, t).entropy,
    "log_prob": lambda e, t: chain(e, t).log_prob(emission=GOLD),
    "kl": lambda e, t: chain(e, t).kl(chain(e.flip(-1), t.T)),
    "top": lambda e, t: (chain(e, t).score, chain(e, t).top(3)[0]),
}


@pytest.mark.parametrize("name", QUANTITIES)
def test_each_quantity_passes_gradcheck_and_gradgradcheck(name):
    inputs = normal(2, 3, 2), normal(2, 2)
    assert gradcheck(QUANTITIES[name], inputs, fast_mode=True, check_forward_ad=name != "top")
    assert gradgradcheck(QUANTITIES[name], inputs, fast_mode=True)


def test_the_agenda_has_higher_derivatives_too():
    entropy = lambda e, t: chain(e, t, engine="agenda").entropy  # noqa: E731
    assert gradcheck(entropy, (normal(2, 3, 2), normal(2, 2)), fast_mode=True)
    assert gradgradcheck(entropy, (normal(2, 3, 2), normal(2, 2)), fast_mode=True)


def test_results_are_those_for_arrays():
    emission, transition = normal(2, 3, 2), normal(2, 2)
    ours = chain(emission, transition.detach().numpy(), [3, 2])
    theirs = chain(emission.detach().numpy(), transition.detach().numpy(), [3, 2])
    results = [
        lambda d: d.entropy,
        lambda d: d.count,
        lambda d: d.marginals["path"],
        lambda d: d.best["transition"],
        lambda d: d.sample(5, seed=1)["emission"],
        lambda d: d.top(2)[1]["emission"],
    ]
    for result in results:
        assert_close(result(ours), torch.as_tensor(result(theirs)))


def test_samples_without_a_seed_follow_that_of_pytorch():
    def draw(seed):
        torch.manual_seed(seed)
        return chain(normal(2, 3, 2), normal(2, 2)).sample(20)["emission"]

    assert draw(0).equal(draw(0)) and not draw(0).equal(draw(1))


def test_padding_and_an_example_without_proofs_leave_no_nan_in_gradients():
    emission, transition = normal(2, 3, 2).detach(), normal(2, 2)
    emission[0, 1], emission[1, 2] = -torch.inf, torch.nan
    tags = chain(emission.requires_grad_(), transition)
    (tags.log_partition + tags.entropy + tags.log_prob(emission=GOLD)).sum().backward()
    assert tags.log_partition[0] == -torch.inf and not emission.grad[0].any()
    assert emission.grad.isfinite().all() and transition.grad.isfinite().all() and transition.grad.any()


def test_a_list_of_tensors_gets_its_gradients():
    parts, transition = [normal(3, 2), normal(2, 2, seed=1)], normal(2, 2)
    ours = torch.autograd.grad(chain(parts, transition).log_partition.sum(), parts)
    assert_close(ours, torch.autograd.grad(sum(by_hand(part, transition) for part in parts), parts))


def test_the_transforms_of_torch_func_give_what_they_give_by_hand():
    emission, transition = normal(4, 3, 2).detach(), normal(2, 2).detach()
    func = torch.func
    for transform, inputs in [
        (lambda f: func.vmap(func.grad(f, (0, 1)), (0, None)), emission),
        (lambda f: func.grad(lambda e, t: func.vmap(f, (0, None))(e, t).square().sum(), 1), emission),
        (func.hessian, emission[0]),
    ]:
        ours = transform(lambda e, t: chain(e, t, 3).log_partition)(inputs, transition)
        assert_close(ours, transform(by_hand)(inputs, transition))


def test_torch_compile_takes_it_as_one_operator_in_one_graph():
    crf = layer("linear_chain", engine="auto")

    def step(emission, transition):
        tags = crf(size=[3, 2], emission=emission, transition=transition)
        loss = tags.entropy - tags.log_prob(emission=GOLD) + tags.score + tags.marginals["transition"][0, 1]
        return (
            loss,
            tags.best["emission"],
            tags.best_labels("emission"),
            tags.marginals["path"].sum(),
            tags.sample(2, seed=0)["emission"],
        )

    inputs = normal(2, 3, 2), normal(2, 2)
    eager, traced = step(*inputs), torch.compile(step, fullgraph=True, backend="aot_eager")(*inputs)
    assert_close(traced, eager)
    weights = torch.tensor([1.0, -2.0], dtype=torch.float64)
    assert_close(*[torch.autograd.grad(results[0], inputs, weights) for results in (traced, eager)])


@pytest.mark.parametrize("dtype", [torch.float16, torch.bfloat16, torch.float32])
def test_an_overflow_in_mixed_precision_makes_a_gradient_scaler_skip_its_step(dtype):
    weights, transition = normal(2, 3, 2, dtype=torch.float32), normal(2, 2, dtype=torch.float32)
    optimizer, scaler = torch.optim.SGD([weights, transition], 0.1), torch.amp.GradScaler("cpu", init_scale=4)
    for overflow, moves in [(np.inf, False), (0, True)]:
        before, emission = transition.detach().clone(), weights.to(dtype).clone()
        emission[0, 1, 1] += overflow
        losses = -chain(emission, transition).log_prob(emission=GOLD)
        assert losses.dtype == torch.float32 and losses.isfinite().tolist() == [moves, True]
        optimizer.zero_grad()
        scaler.scale(losses.sum()).backward()
        scaler.step(optimizer)
        scaler.update()
        assert transition.equal(before) != moves


def test_a_bad_score_in_full_precision_is_an_error():
    with pytest.raises(DeductionError, match=r"emission\[0, 0\] of example 0 is nan"):
        _ = chain(normal(2, 3, 2) * torch.nan, normal(2, 2)).log_partition


def test_the_example_tagger_learns_a_small_treebank(capsys):
    runpy.run_path("examples/tagger.py")["main"]("examples/treebank.conllu", "examples/treebank.conllu", 40)
    lines = capsys.readouterr().out.splitlines()
    assert float(lines[0].split()[-1]) < 80 < 97 < float(lines[-1].split()[-1])
