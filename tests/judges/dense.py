"""What a compiled program must give for a batch, from the agenda, one example at a time."""

from itertools import islice

import numpy as np

from deduction.native import Array, Compiled, Extent, Signature


def signature_of(scalars, text):
    """From `emission[n, t] shared transition[t, t] function word[n, v]`."""
    arrays = []
    for declaration in text.split("]")[:-1]:
        words, axes = declaration.split("[")
        *kinds, name = words.split()
        extents = tuple(Extent(axis.strip()) for axis in axes.split(",") if axis)
        arrays.append(Array(name, extents, "shared" in kinds, "function" in kinds))
    return Signature(tuple(scalars), tuple(arrays))


def random_arrays(signature, lengths, examples, rng, scale=1.0, holes=0.1):
    arrays = {}
    for array in signature.arrays:
        shape = [examples] * (not array.shared) + [lengths[size] + plus for size, plus in array.axes]
        if array.function:
            values, missing, share = rng.integers(0, lengths[array.extents[-1].size], shape), -1, holes / 4
        else:
            values, missing, share = rng.normal(0, scale, shape), -np.inf, holes * bool(array.axes)
        arrays[array.name] = np.where(rng.random(shape) < share, missing, values)
    return arrays


def inputs_of(signature, arrays, scalars, example):
    inputs = {name: int(values[example]) for name, values in scalars.items()}
    for array in signature.arrays:
        own = np.asarray(arrays[array.name] if array.shared else arrays[array.name][example])
        if array.function:
            inputs[array.name] = [(*key, int(own[key])) for key in np.ndindex(own.shape) if own[key] >= 0]
        else:
            inputs[array.name] = own if own.ndim else {(): float(own)}
    return inputs


class Expected:
    def __init__(self, program, signature, arrays, scalars, weights, ranked=4):
        self.names = [array.name for array in signature.arrays if not array.function]
        self.totals, self.counts, self.scores = [], [], np.full((ranked, len(weights)), -np.inf)
        self.marginals = {name: np.zeros(np.shape(arrays[name])) for name in self.names}
        for example, weight in enumerate(weights):
            inputs = inputs_of(signature, arrays, scalars, example)
            chart = program.evaluate("log", inputs, engine="agenda")
            self.totals.append(chart["goal"])
            self.counts.append(program.evaluate("count", inputs, engine="agenda")["goal"])
            best = program.evaluate("max_plus", inputs, engine="agenda").proofs()
            scores = [proof.score for proof in islice(best, ranked)]
            self.scores[: len(scores), example] = scores
            for name in self.names if scores else ():
                slopes = chart.gradient(name)
                slopes = sum(slopes.values()) if isinstance(slopes, dict) else slopes
                self.marginals[name][... if signature.array(name).shared else example] += weight * slopes


def check(program, signature, arrays, scalars, rng, quantities, choose=lambda choices: choices):
    """Compare some quantities in each way of filling vectors. Returns the examples that have a proof."""
    examples = len(next(iter(scalars.values())))
    weights = rng.normal(size=examples)
    expected = Expected(program, signature, arrays, scalars, weights)
    for vectors in choose(Compiled(program, signature).code.choices):
        compiled = Compiled(program, signature, vectors=vectors)
        batch, note = compiled.batch(arrays, scalars), f"{vectors}\n{program}"
        if "marginals" in quantities:
            totals, found = compiled.marginals(batch, expected.names, weights)
            np.testing.assert_allclose(totals, expected.totals, rtol=1e-10, atol=1e-10, err_msg=note)
            for name, marginals in zip(expected.names, found, strict=True):
                np.testing.assert_allclose(marginals, expected.marginals[name], atol=1e-8, err_msg=note)
        if "top" in quantities:
            proofs = compiled.top(batch, len(expected.scores))
            np.testing.assert_allclose(proofs.scores, expected.scores, atol=1e-9, err_msg=note)
            if all(clause.weight is None for clause in program.clauses):
                again = np.where(proofs.scores > -np.inf, rescored(signature, arrays, proofs), -np.inf)
                np.testing.assert_allclose(again, expected.scores, atol=1e-9, err_msg=note)
        if "count" in quantities:
            assert compiled.count(batch) == expected.counts, note
    return np.isfinite(expected.totals).sum()


def rescored(signature, arrays, proofs):
    """The score of each proof, from the cells that it uses."""
    scores = np.zeros(proofs.scores.shape)
    for array in signature.arrays:
        for rank, example, *cell in proofs.cells(array.name).tolist():
            own = np.asarray(arrays[array.name] if array.shared else arrays[array.name][example])
            if array.function:
                assert own[tuple(cell[:-1])] == cell[-1]
            else:
                scores[rank, example] += own[tuple(cell)]
    return scores
