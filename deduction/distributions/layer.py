"""`compile`, and the compiled program that it gives."""

from typing import Any

from deduction.base.files import PathLike
from deduction.distributions.binding import Binder
from deduction.distributions.distribution import Distribution
from deduction.distributions.inputs import natural
from deduction.distributions.starting import check_engine
from deduction.logic.terms import Term
from deduction.program import Program, load


def compile(
    program: PathLike | Program,
    goal: str | Term = "goal",
    optimize: bool = False,
    threads: int | None = None,
    *,
    engine: str = "auto",
) -> "Layer":
    """A program as a batched, differentiable function from its inputs to a distribution over its proofs.

    `program` is a name such as "linear_chain", a path or a `Program`. `goal` is a query; its proofs are
    those of all its instances. With `optimize`, an equivalent program that is faster for the shapes of the
    call runs in its place. `threads` is the most that a batch uses; None is every core. `engine` is
    "native", "agenda", or "auto" for the first wherever the program compiles.
    """
    return Layer(program, goal, optimize, threads, engine)


class Layer:
    """What `compile` returns. It can be pickled, and called from several threads at once."""

    def __init__(
        self, program: PathLike | Program, goal: str | Term, optimize: bool, threads: int | None, engine: str
    ) -> None:
        threads = None if threads is None else natural("threads", threads, 1)
        self._options = (load(program), goal, bool(optimize), threads, check_engine(engine))
        self._source = Binder(*self._options)

    @property
    def program(self) -> Program:
        """The clauses as they were written."""
        return self._options[0]

    def __call__(self, /, **inputs: Any) -> Distribution:
        """The distribution over the proofs of the goal, given the program's inputs by name.

        An input of arity k is floats with k axes, a log-score for each fact, or booleans for facts that
        weigh one. Or it is integers with k - 1 axes, each the last argument of the only fact at its
        indices, or -1 for none. Without a first axis of examples, an input is shared by the batch.
        If any input is a tensor, the results are tensors.
        """
        given = {name: value for name, value in inputs.items() if value is not None}
        self._source.check_names(given)
        if not any(_has_tensor(value) for value in given.values()):
            return self._source.bind(given, copy=True)
        from deduction.distributions.tensors import TensorDistribution

        return TensorDistribution.of_inputs(self._source, given)

    def __reduce__(self) -> tuple[Any, ...]:
        """Machine code cannot be sent to another process, but the way to it can."""
        return Layer, self._options

    def __repr__(self) -> str:
        return f"<Layer {self.program.name}({', '.join(self._source.vocabulary.inputs)})>"


def _has_tensor(value: Any) -> bool:
    """Without importing PyTorch."""
    if isinstance(value, list | tuple):
        return any(hasattr(kind, "detach") for kind in {*map(type, value)})
    return hasattr(value, "detach")
