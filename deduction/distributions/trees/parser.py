"""The call that turns scores into a distribution over trees."""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deduction.base.errors import DeductionError
from deduction.base.files import PathLike
from deduction.distributions.arrays import ArrayDistribution, Source
from deduction.distributions.inputs import natural
from deduction.distributions.trees import masks
from deduction.distributions.trees.arguments import (
    Layout,
    batch_of,
    lengths_of,
    matching,
    sides_of,
    stack_of,
)
from deduction.distributions.trees.distribution import Trees, distribution_of
from deduction.distributions.trees.schema import Schema
from deduction.native import Stack, each
from deduction.program import Program, load

GOLD_HEADS, GOLD_LABELS = "gold heads", "gold labels"
"""Among the inputs of a parser's source, the arguments of `Trees.given`."""


class Parser:
    """A dependency schema, by its name, its path or as a program, ready to parse.

    With `single_root`, exactly one word depends on the root. `engine` is "native", "agenda", or "auto"
    for the first if the schema compiles. `threads` is the most that a batch uses; None is every core.
    If not `projective`, arcs may cross: the trees are all spanning trees, and there is no schema to choose.
    One parser can serve any number of threads.
    """

    def __init__(
        self,
        schema: PathLike | Program = "split_head",
        single_root: bool = True,
        engine: str = "auto",
        threads: int | None = None,
        projective: bool = True,
    ) -> None:
        threads = None if threads is None else natural("threads", threads, 1)
        self._options = (load(schema), bool(single_root), engine, threads, bool(projective))
        self._schema = _Parsing(self.parse, *self._options)
        self.engine = self._schema.plan(self._schema.required).engine.name
        """The engine in use: "native" or "agenda"."""

    @property
    def program(self) -> Program:
        return self._schema.program

    @property
    def single_root(self) -> bool:
        return self._schema.single_root

    @property
    def projective(self) -> bool:
        return self._schema.projective

    @property
    def factors(self) -> Mapping[str, int]:
        """The inputs that `parse` takes beside `arc`, with the number of axes of each."""
        return MappingProxyType(self._schema.factors)

    def parse(
        self,
        arc: Any = None,
        lengths: Any = None,
        *,
        labels: Any = None,
        fixed: Any = None,
        forbidden: Any = None,
        **factors: Any,
    ) -> Trees:
        """The trees of one sentence or of a batch. Each result is computed when it is first read.

        `arc[h, d]` is the log-score of head h for dependent d, where 0 is the root and -inf forbids. Its
        shape is [n+1, n+1], or [batch, N+1, N+1] with `lengths`; or it is a list of matrices. Factors
        such as `sibling` are passed in the same way. `labels[h, d, l]` is added for an arc with label l.
        `fixed` has a head for each word, or -1 to leave it open. `forbidden` is True for arcs to exclude.
        """
        schema = self._schema
        given = [name for name in sorted(factors) if factors[name] is not None] if factors else []
        plan = schema.plan((*given, "labels") if labels is not None else tuple(given))
        scores, single = _arcs(arc, labels)
        sides = sides_of(scores)
        sizes = lengths_of(lengths, sides, len(scores))
        layout = Layout(single, (sides if isinstance(sides, int) else int(sides.max(initial=1))) - 1)
        stacks, more = {"arc": scores}, []
        for name in given:
            rank = schema.factors[name]
            stacks[name] = matching(name, stack_of(name, factors[name], rank)[0], scores, rank)
        if labels is not None:
            cubes = stack_of("labels", labels, 3)[0]
            more.append(cubes[0].shape[-1] if len(cubes) else 0)
            stacks["labels"] = matching("labels", cubes, scores, 2, (more[0],))
        weights = schema.vocabulary.weights
        batch = batch_of(stacks, sizes, [*more, len(weights)] if weights else more)
        if weights:
            rows = np.tile(np.array(weights, batch.dtype), (len(scores), 1))
            batch = batch._replace(arrays=(*batch.arrays, rows))
        if forbidden is not None:
            mask = matching("forbidden", stack_of("forbidden", forbidden, 2, "b")[0], scores, 2)
            batch = batch.with_array(0, masks.without(batch.arrays[0], mask))
        if fixed is not None:
            heads = masks.choices_of("fixed", fixed, layout, sizes[:, 0], sizes[:, 0])
            if heads.ndim != 2:
                raise DeductionError("fixed needs one row of heads for each sentence.")
            batch = batch.with_array(0, masks.with_heads(batch.arrays[0], heads))
        return Trees(schema, plan, batch, layout)

    def cells_read(self, name: str, words: int) -> NDArray[np.bool_]:
        """True for each cell of `arc`, or of a factor, that some tree over so many words uses."""
        side = natural("words", words) + 1
        self._schema.check({name} - {"arc"})
        ranks = {"arc": 2, **self.factors}
        zeros: dict[str, Any] = {
            given: np.broadcast_to(np.float32(0), (side,) * ranks[given])
            for given in ("arc", name, *self._schema.required)
        }
        return np.asarray(self.parse(**zeros).max_marginals_of(name) > -np.inf)

    def __reduce__(self) -> tuple[Any, ...]:
        """Machine code cannot be sent to another process, but the way to it can."""
        return Parser, self._options

    def __repr__(self) -> str:
        if not self.projective:
            return f"Parser(single_root={self.single_root}, projective=False)"
        return f"Parser({self.program.name!r}, single_root={self.single_root}, engine={self.engine!r})"


class _Parsing(Schema):
    """A schema that makes distributions from the arguments of its parser's `parse`."""

    def __init__(self, parse: Callable[..., Trees], *options: Any) -> None:
        super().__init__(*options)
        self._parse = parse

    def bind(self, inputs: Mapping[str, Any], *, strict: bool = True) -> ArrayDistribution:
        trees = self._parse(**{name: inputs[name] for name in inputs.keys() - {GOLD_HEADS, GOLD_LABELS}})
        if GOLD_HEADS in inputs:
            trees = trees.given(inputs[GOLD_HEADS], inputs.get(GOLD_LABELS))
        return distribution_of(trees, strict)

    def readout(self, inputs: Mapping[str, Any], *, strict: bool) -> NDArray[np.int64]:
        trees = self._parse(**inputs)
        return Trees(self, trees._plan, trees._batch._replace(strict=strict), trees._layout).heads

    def readout_width(self, inputs: Mapping[str, Any]) -> int:
        width: int = (inputs["arc"].shape[-1] if "arc" in inputs else inputs["labels"].shape[-2]) - 1
        return width


def source_of(parser: Parser) -> Source:
    """A parser as the PyTorch operator takes it."""
    return parser._schema


def _arcs(arc: Any, labels: Any) -> tuple[Stack, bool]:
    """With labels, `arc` may be left out."""
    if arc is not None:
        return stack_of("arc", arc, 2)
    if labels is None:
        raise DeductionError("parse needs scores: pass arc, labels or both.")
    cubes, single = stack_of("labels", labels, 3)
    return each(cubes, lambda cube: np.zeros(cube.shape[:-1], np.float32)), single
