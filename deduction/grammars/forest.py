"""The packed forest of a sentence, and the analyses that are read off it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from typing import Any

from deduction.agenda import Evaluator, Forest, Inside, Item, Overflow, Proof, proofs
from deduction.base.errors import LimitError
from deduction.grammars.base import Parses, Tree
from deduction.grammars.packed import PackedForest
from deduction.grammars.packing import Legend, pack


class Goals:
    """The goal items of one sentence. `best` have at least their best proofs, and `all` every proof."""

    def __init__(self, best: Sequence[Item], again: Callable[[], Sequence[Item]] | None = None) -> None:
        """`again` derives the whole forest, unless `best` is that."""
        self.best, self._again = best, again

    @cached_property
    def all(self) -> Sequence[Item]:
        return self._again() if self._again and self.best else self.best


class ForestParses(Parses[Tree]):
    """One analysis for each proof of the goal items, whose weights are read in `semiring`.

    `decode` turns a proof into its analysis. `explain` says why there is none, and is called only then.
    `legend` names the items for `forest`.
    """

    def __init__(
        self,
        goals: Sequence[Item] | Goals,
        decode: Callable[[Proof], Tree],
        explain: Callable[[], str],
        legend: Legend,
        semiring: str = "viterbi",
    ) -> None:
        self._goals, self._legend = goals if isinstance(goals, Goals) else Goals(goals), legend
        self._decode, self._explain, self._semiring = decode, explain, semiring

    @property
    def goals(self) -> Sequence[Item]:
        return self._goals.all

    @cached_property
    def count(self) -> int | float:
        total: int | float = Inside("count").total(self.goals)
        return total

    @cached_property
    def reason(self) -> str | None:
        return None if self._goals.best else self._explain()

    @cached_property
    def forest(self) -> PackedForest:
        return pack(self.goals, self._legend, self._semiring)

    def ranked(self) -> Iterator[tuple[float, Tree]]:
        return ((proof.score, self._decode(proof)) for proof in self._proofs())

    def _proofs(self) -> Iterator[Proof]:
        """Ties are ranked alike in both forests, so the second listing starts with the same proof."""
        listed = proofs(self._goals.best, self._semiring)
        yield from islice(listed, 1)
        if self.goals is not self._goals.best:
            listed = islice(proofs(self.goals, self._semiring), 1, None)
        yield from listed


def derive(evaluator: Evaluator, facts: Mapping[str, Any]) -> Forest:
    """The forest for the facts of a sentence, by a parser whose items are known to be finite."""
    with finite_parser():
        return evaluator.run(facts)


@contextmanager
def finite_parser() -> Iterator[None]:
    """Around the run of a parser that cannot be at fault if it meets a limit."""
    try:
        yield
    except Overflow as error:
        raise LimitError(
            f"this sentence needs {error.amount}. Split it, or make the grammar less ambiguous."
        ) from None
