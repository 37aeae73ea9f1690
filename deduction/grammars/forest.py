"""The packed forest of a sentence, and the analyses that are read off it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from deduction.agenda import Evaluator, Forest, Inside, Item, Proof, proofs
from deduction.base.errors import LimitError
from deduction.grammars.base import Parses, Tree
from deduction.grammars.packed import PackedForest
from deduction.grammars.packing import Legend, pack


class ForestParses(Parses[Tree]):
    """One analysis for each proof of the goal items, whose weights are read in `semiring`.

    `decode` turns a proof into its analysis. `explain` says why there is none, and is called only then.
    `legend` names the items for `forest`.
    """

    def __init__(
        self,
        goals: Sequence[Item],
        decode: Callable[[Proof], Tree],
        explain: Callable[[], str],
        legend: Legend,
        semiring: str = "viterbi",
    ) -> None:
        self.goals, self._legend = goals, legend
        self._decode, self._explain, self._semiring = decode, explain, semiring

    @cached_property
    def count(self) -> int | float:
        total: int | float = Inside("count").total(self.goals)
        return total

    @cached_property
    def reason(self) -> str | None:
        return None if self.goals else self._explain()

    @cached_property
    def forest(self) -> PackedForest:
        return pack(self.goals, self._legend, self._semiring)

    def ranked(self) -> Iterator[tuple[float, Tree]]:
        return ((proof.score, self._decode(proof)) for proof in proofs(self.goals, self._semiring))


def derive(evaluator: Evaluator, facts: Mapping[str, Any]) -> Forest:
    """The forest for the facts of a sentence, by a parser whose items are known to be finite."""
    try:
        return evaluator.run(facts)
    except LimitError:
        limits = evaluator.limits
        raise LimitError(
            f"this sentence needs more than {limits.max_items:,} items or {limits.max_inferences:,} "
            "inferences. Split it, or make the grammar less ambiguous."
        ) from None
