from itertools import product

import numpy as np
import pytest

from deduction.models.features.factors import Factor, Features
from deduction.models.hashing import Table, hash_all
from deduction.models.kernels import multiply, sum_rows
from deduction.models.lattice import Lattice
from deduction.models.perceptron import UNIT, Perceptron, table_size


@pytest.fixture
def random():
    return np.random.default_rng(0)


@pytest.fixture
def weights(random):
    return random.integers(-30000, 30000, table_size(1 << 20, 20), np.int16)


def test_the_row_kernels_agree_with_numpy(random, weights):
    left, right = (random.integers(1 << 32, size=shape, dtype=np.uint32) for shape in ((5, 7), (7, 32)))
    assert (multiply(left, right) == left @ right).all()
    slots = left % 1000
    assert (sum_rows(weights, slots, 21) == weights[slots[..., None] + np.arange(21)].sum(1) / UNIT).all()


@pytest.mark.parametrize(
    ("template", "value"),
    [
        ("0.tag 1.tag", lambda tags, h, d: (tags[h], tags[d])),
        ("1.tag-1 order", lambda tags, h, d: (tags[d - 1 : d], h < d, h == d)),
        ("distance", lambda tags, h, d: h - d),
        ("between.count", lambda tags, h, d: min(tags[min(h, d) + 1 : max(h, d)].count("a"), 2)),
    ],
)
def test_cells_share_a_weight_when_the_template_sees_the_same_in_them(weights, template, value):
    tags = "baacaab"
    marked = np.array([tag == "a" for tag in tags], np.uint32)
    table = Table([len(tags)], {"tag": hash_all(tags), "count": marked.cumsum(dtype=np.uint32) - marked})
    factor = Factor("arc", 2, (template,), weights)
    features = Features(factor, factor.values(table), table, np.array([0]))
    cells = np.array(list(product([0], range(7), range(7))))
    slots, values = features.slots(cells), [value(tags, h, d) for _, h, d in cells.tolist()]
    assert len(set(values)) == len(set(slots[:, 0])) == len(set(zip(values, slots[:, 0], strict=True)))
    assert (features.scores(cells) == weights[slots].sum(1) / UNIT).all()


def test_a_lattice_agrees_with_enumeration(random):
    emission, link = random.normal(size=(5, 3)), random.normal(size=(5, 3, 3))
    lattice = Lattice(np.array([1, 4]), emission, link)
    paths = np.array(list(product(range(3), repeat=4)))
    scores = emission[range(1, 5), paths].sum(1) + link[range(2, 5), paths[:, :-1], paths[:, 1:]].sum(1)
    assert lattice.best().tolist() == [emission[0].argmax(), *paths[scores.argmax()]]
    shares = np.exp(scores) / np.exp(scores).sum()
    assert lattice.marginals()[3] == pytest.approx(np.bincount(paths[:, 2], shares))


def test_the_averaged_weights_are_the_mean_over_time(random):
    perceptron, history = Perceptron(8, 0.5), []
    for _ in range(20):
        perceptron.update(random.integers(8, size=4), random.integers(8, size=3))
        history.append(perceptron.weights.copy())
    assert perceptron.averaged() == pytest.approx(np.mean(history, axis=0), abs=1)
