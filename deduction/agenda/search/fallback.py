"""Leaves to resolution the goals that ground rules cannot answer."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

from deduction.agenda.facts import Facts
from deduction.agenda.forest import Forest
from deduction.agenda.limits import Limits, TooMuchWork
from deduction.agenda.planning import Origin, Relation, Unplanned
from deduction.agenda.resolution import Code, resolve
from deduction.agenda.search.policies import Policy
from deduction.base.errors import DeductionError, LimitError
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.terms import Term

_SECOND_TRY = 100_000
"""The inferences that resolution gets for a goal on which the rules have passed a limit."""

_Facts = Mapping[Relation, Sequence[Facts]]
_Result = TypeVar("_Result")


class Fallback:
    """Resolution for one program, with the `inputs` that hold in every run."""

    def __init__(self, program: ClauseSet, inputs: _Facts) -> None:
        self._program, self._inputs = program, inputs

    @cached_property
    def _code(self) -> Code:
        return Code(self._program, lambda predicate: _origins(self._inputs.get(Relation(predicate), ())))

    def after(
        self,
        by_rules: Callable[[], _Result],
        goal: Term,
        facts: _Facts,
        limits: Limits,
        policy: Policy | None,
    ) -> _Result | Forest:
        """The forest that `by_rules` gives or, if it has no plan or meets an error, that of resolution.

        Rules may derive what Prolog would never call, so their error stands only if resolution has one too.
        """
        try:
            return by_rules()
        except Unplanned as reason:
            if policy is not None and policy.prunes:
                raise DeductionError(
                    f"a beam needs ground rules, but {reason.message}", reason.place
                ) from None
            first = None
        except DeductionError as error:
            if isinstance(error, TooMuchWork) or policy is not None:
                raise
            first = error.with_traceback(None)
            if isinstance(error, LimitError) or self._program.is_definite:
                limits = replace(limits, max_inferences=min(limits.max_inferences, _SECOND_TRY))
        supplied = {relation.predicate: _origins(blocks) for relation, blocks in facts.items()}
        try:
            return resolve(self._code, supplied, goal, limits)
        except DeductionError as error:
            raise (first or error) from None


def _origins(blocks: Sequence[Facts]) -> list[Origin]:
    return [origin for block in blocks for _, origin in block.listed]
