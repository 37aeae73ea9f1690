"""The structures that the shipped dense programs sum over, each listed by brute force.

A function takes the inputs of one example and gives each structure as the cells of scores that it uses.
"""

from collections import Counter
from itertools import groupby, pairwise, product

import numpy as np


def linear_chain(size, emission, **optional):
    for tags in product(range(emission.shape[1]), repeat=size) if size else ():
        cells = [("emission", at, tag) for at, tag in enumerate(tags)]
        cells += [("transition", *pair) for pair in pairwise(tags)]
        cells += [("link", at, *pair) for at, pair in enumerate(pairwise(tags), 1)]
        yield [*cells, ("first", tags[0]), ("last", tags[-1])]


def semi_markov(size, segment, **optional):
    def cuts(start):
        if start == size:
            yield []
        for width in range(min(segment.shape[1], size - start)):
            yield from ([(start, width), *rest] for rest in cuts(start + width + 1))

    for segments in cuts(0):
        for tags in product(range(segment.shape[2]), repeat=len(segments)):
            cells = [("segment", *span, tag) for span, tag in zip(segments, tags, strict=True)]
            yield [
                *cells,
                *[("transition", *pair) for pair in pairwise(tags)],
                ("first", tags[0]),
                ("last", tags[-1]),
            ]


def pcfg(size, nonterminals, terminal, binary, **optional):
    def trees(start, end):
        if end == start + 1:
            return [(nonterminals + tag, [("terminal", start, tag)]) for tag in range(terminal.shape[1])]
        return [
            (parent, [("binary", parent, b, c), *left, *right])
            for middle in range(start + 1, end)
            for (b, left), (c, right) in product(trees(start, middle), trees(middle, end))
            for parent in range(nonterminals)
        ]

    return [[("root", top), *cells] for top, cells in trees(0, size) if top < nonterminals]


def span_cky(size, span):
    def trees(start, end):
        splits = range(start + 1, end)
        below = [a + b for middle in splits for a in trees(start, middle) for b in trees(middle, end)]
        return [
            [("span", start, end, label), *cells] for label in range(span.shape[2]) for cells in below or [[]]
        ]

    return trees(0, size)


def _paths(start, end, moves):
    """Each way through a grid, as its moves with the points that they leave."""
    if start == end:
        yield []
    for move in moves:
        point = start[0] + move[0], start[1] + move[1]
        if point[0] <= end[0] and point[1] <= end[1]:
            yield from ([(move, start), *rest] for rest in _paths(point, end, moves))


_EDITS = [(1, 1), (1, 0), (0, 1)]


def _alignments(start, end):
    for path in _paths(start, end, _EDITS):
        cells = [("replace", *point) for move, point in path if move == (1, 1)]
        for move, run in groupby(move for move, _ in path):
            if move != (1, 1):
                cells += [("gap_open",), *[("gap_extend",)] * (len(list(run)) - 1)]
        yield cells


def global_alignment(source_size, target_size, **scores):
    return _alignments((0, 0), (source_size, target_size))


def local_alignment(source_size, target_size, **scores):
    yield []
    for first, last in product(product(range(source_size), range(target_size)), repeat=2):
        if first == last:
            yield [("replace", *first)]
        elif first[0] < last[0] and first[1] < last[1]:
            for cells in _alignments((first[0] + 1, first[1] + 1), last):
                yield [("replace", *first), *cells, ("replace", *last)]


def dtw(source_size, target_size, similarity):
    end = (source_size - 1, target_size - 1)
    for path in _paths((0, 0), end, _EDITS):
        yield [("similarity", *point) for _, point in [*path, (None, end)]]


def ctc(size, target_size, emission, target):
    for labels in product(range(emission.shape[1]), repeat=size):
        if [label for label, _ in groupby(labels) if label] == list(target[:target_size]):
            yield [("emission", *cell) for cell in enumerate(labels)]


def transducer(size, target_size, joint, target):
    end = (size - 1, target_size)
    for path in _paths((0, 0), end, [(1, 0), (0, 1)]):
        yield [
            *[("joint", t, u, target[u] if emits else 0) for (_, emits), (t, u) in path],
            ("joint", *end, 0),
        ]


class Enumeration:
    """The distribution over the structures of one example, best first. An input that is left out scores 0."""

    def __init__(self, structures, inputs):
        self.inputs = inputs
        found = [Counter(cell for cell in cells if cell[0] in inputs) for cells in structures]
        scored = [(self.score_of(cells, inputs), cells) for cells in found]
        ranked = sorted([pair for pair in scored if pair[0] > -np.inf], key=lambda pair: -pair[0])
        self.scores, self.structures = (
            np.array([score for score, _ in ranked]),
            [cells for _, cells in ranked],
        )
        self.log_partition = np.logaddexp.reduce(self.scores, initial=-np.inf)
        self.probabilities = np.exp(self.scores - self.log_partition)
        self.entropy = -self.probabilities @ np.log(self.probabilities)

    @staticmethod
    def score_of(cells, inputs):
        return sum(
            times * float(np.asarray(inputs[name])[tuple(cell)]) for (name, *cell), times in cells.items()
        )

    def uses(self, name):
        """[structures, *the shape of the input]."""
        uses = np.zeros((len(self.structures), *np.shape(self.inputs[name])))
        for at, cells in enumerate(self.structures):
            for (own, *cell), times in cells.items():
                if own == name:
                    uses[at, *cell] = times
        return uses

    def marginals(self, name):
        return np.tensordot(self.probabilities, self.uses(name), 1)
