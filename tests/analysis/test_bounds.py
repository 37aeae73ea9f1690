import random
from itertools import product

from deduction.analysis import ZERO, Bounds

NODES = [ZERO, "x", "y", "z"]


def test_bounds_are_the_tightest_that_the_solutions_allow():
    rng = random.Random(0)
    box = [pair for node in NODES[1:] for pair in ((node, ZERO, 3), (ZERO, node, 0))]
    empty = 0
    for _ in range(150):
        differences = box + [(*rng.sample(NODES, 2), rng.randint(-2, 2)) for _ in range(3)]
        points = [dict(zip(NODES, (0, *values), strict=True)) for values in product(range(4), repeat=3)]
        points = [p for p in points if all(p[x] - p[y] <= c for x, y, c in differences)]
        bounds = Bounds().meet(differences)
        assert (bounds is None) == (not points)
        empty += not points
        for x, y in product(NODES, NODES) if points else ():
            assert bounds.upper(x, y) == max(p[x] - p[y] for p in points)
    assert 0 < empty < 150
