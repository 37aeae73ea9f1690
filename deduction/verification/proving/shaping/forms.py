"""The forms into which a program can be brought before it is compared: tidied, reversed, or cut to demand."""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property

from deduction.analysis.modes import tables
from deduction.base.errors import DeductionError
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, most_general
from deduction.transform.kernel import Equation, Induct, Prune, Rule, Sides, State, are_same_clauses, taken
from deduction.transform.matching import redundant_arguments
from deduction.transform.spines import slash
from deduction.verification.proving.balancing.equations import Balancer, UnmatchedError
from deduction.verification.proving.effort import Effort
from deduction.verification.proving.recursion import spine
from deduction.verification.proving.shaping.demand import Demand
from deduction.verification.proving.shaping.invariants import Invariants
from deduction.verification.proving.shaping.merging import mergers

_ONE_EQUATION = 4_000
"""The work for one predicate. More means that its helpers multiply out to hundreds of clauses."""
_FEW_CHOICES = 4
"""Those that are followed up where the meanings are known, and only cases have to be told apart."""
_FEW_FACTS = 8
"""A table of more facts than this is data, which is not unfolded into the clauses that read it."""


def large_tables(program: ClauseSet) -> set[Predicate]:
    return {p for p in tables(program) if len(program.definitions[p]) > _FEW_FACTS}


def common(old: ClauseSet, new: ClauseSet) -> list[Predicate]:
    """The predicates that have the same clauses in both programs, as has all that they call."""

    def is_same(predicate: Predicate) -> bool:
        ours, theirs = (program.definitions.get(predicate, ()) for program in (old, new))
        return are_same_clauses(ours, theirs)

    different = {predicate for predicate in new.definitions if not is_same(predicate)}
    return [p for p in new.definitions if p not in new.inputs and different.isdisjoint(new.reachable([p]))]


class Form:
    """A program, and the steps that lead to it. Those are only worked out once it has been of use."""

    def __init__(
        self, state: State, rules: Callable[[], list[Rule]], wide: Sequence[int], effort: Effort
    ) -> None:
        self.state, self.program, self.rules = state, state.program, rules
        self._wide, self._effort = wide, effort

    @cached_property
    def invariants(self) -> Invariants:
        return Invariants(self.state, self._wide, self._effort)

    def after(self, rule: Rule) -> "Form":
        return Form(taken(rule, self.state), lambda: [*self.rules(), rule], self._wide, self._effort)

    def pruned(self) -> "Form":
        needed = self.program.reachable(self.state.goals)
        return self if needed.issuperset(self.program.definitions) else self.after(Prune())

    def tidied(self) -> "Form":
        """Without the arguments that repeat another, or that are constant."""
        form = self.pruned()
        try:
            reshape = redundant_arguments(form.state)
            return form.after(reshape).pruned() if reshape else form
        except DeductionError:
            return form

    def reversed(self, groups: Iterable[Collection[Predicate]], *, callers: bool) -> "Form":
        form = self
        for group in groups:
            marks = spine(form.program, group, callers=callers)
            form = form.after(slash(form.state, marks, from_top=True)).pruned()
        return form

    def merged(self) -> "Form":
        """With each recursion that was split by a tag joined again, as far as that can be proved."""
        for new, meanings, invariants in mergers(self.state):
            shared = common(self.program, new)
            proved = [predicate for predicate in new.definitions if predicate not in {*shared, *new.inputs}]
            unchanged = [p for p in proved if p in self.program.definitions and p not in self.state.goals]
            meanings += tuple(Clause(atom, (atom,)) for atom in map(most_general, unchanged))
            kept = self.program.definitions.keys() - (tables(self.program) - large_tables(self.program))
            try:
                step = self.induct(new, shared, meanings, proved, kept, _FEW_CHOICES, invariants)
                return self.after(step).pruned().merged()
            except (DeductionError, UnmatchedError):
                continue
        return self

    def on_demand(self, *, by_order: bool) -> "Form":
        demand = Demand(self.state, self.invariants, by_order=by_order)
        state = self.state.restarted(demand.program)
        shared = [p for p in self.program.definitions if p not in demand.versioned]
        proved = [p for p in demand.program.definitions if p not in shared]

        def rules() -> list[Rule]:
            step = self.induct(demand.program, shared, demand.meanings, proved, self.program.definitions)
            return [*self.rules(), step]

        return Form(state, rules, self._wide, self._effort)

    def induct(
        self,
        new: ClauseSet,
        shared: Iterable[Predicate],
        meanings: Iterable[Clause],
        proved: Sequence[Predicate],
        kept: Collection[Predicate],
        patience: int = 1,
        invariants: Iterable[Clause] = (),
    ) -> Induct:
        """The step to a new program. Raises `UnmatchedError` if the equation of a predicate is not shown."""
        parts = (new, tuple(shared), tuple(meanings), (*self.invariants.clauses, *invariants))
        sides = Sides(self.state, Induct(*parts, tuple(Equation(predicate, (), ()) for predicate in proved)))
        balancer = Balancer(sides, self.program.definitions.keys() - self.program.inputs, kept)
        equations = [
            balancer.equation(
                predicate, new.definitions[predicate], Effort(_ONE_EQUATION, self._effort), patience
            )
            for predicate in proved
        ]
        return Induct(*parts, tuple(equations))
