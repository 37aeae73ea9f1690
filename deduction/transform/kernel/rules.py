"""All the steps, and the one that takes other steps in reverse."""

from dataclasses import dataclass, replace
from typing import TypeAlias

from deduction.logic.clause_sets import ClauseSet
from deduction.transform.kernel.induction import Induct
from deduction.transform.kernel.slash import Slash
from deduction.transform.kernel.state import State, StepError, are_variants, require
from deduction.transform.kernel.steps import Attach, Define, Fold, Prune, Reshape, Unfold


@dataclass(frozen=True)
class Backwards:
    """Go to a program from which these steps lead to the present one. Equality holds both ways."""

    program: ClauseSet
    rules: tuple["Rule", ...]

    def apply(self, state: State) -> State:
        new = self.program
        result = state.restarted(
            replace(state.program, clauses=new.clauses, inputs=new.inputs, optional=new.optional)
        )
        reached = replace(result, attached=frozenset())
        for rule in self.rules:
            require(not isinstance(rule, Attach), "a factor cannot be attached backwards.")
            reached = taken(rule, reached)
        require_same(reached.program, state.program)
        return result


Rule: TypeAlias = Define | Unfold | Fold | Reshape | Prune | Attach | Slash | Induct | Backwards


def taken(rule: Rule, state: State) -> State:
    """The state after a step. A refusal names the step."""
    try:
        return rule.apply(state)
    except StepError as error:
        verb = "go backwards" if isinstance(rule, Backwards) else type(rule).__name__.lower()
        raise StepError(f"cannot {verb}: {error.message}") from None


def require_same(reached: ClauseSet, stated: ClauseSet) -> None:
    """The same inputs, and the same clauses in the same order, up to the names of variables."""
    for ours, theirs in zip(reached.clauses, stated.clauses, strict=False):
        if not are_variants(ours, theirs):
            raise StepError(f"the steps do not give this clause, but {ours}", theirs.place)
    sizes = [(len(each.clauses), set(each.inputs), each.optional) for each in (reached, stated)]
    require(sizes[0] == sizes[1], "the steps do not give the clauses and inputs of the target.")
