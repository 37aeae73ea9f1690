"""The atoms that keep arithmetic from failing, which must go with it into a new predicate.

A new predicate is computed for all facts, also for those that the rest of its clause ruled out. So
`Y is 12 // X` may leave a clause only together with whatever stood before it and kept X from 0.
"""

from collections.abc import Iterable
from functools import cached_property

from deduction.analysis import Invariants, Sort, SortInference, infer_invariants, size_parameters
from deduction.analysis.modes import on_demand
from deduction.analysis.sorts import is_arithmetic
from deduction.logic.builtins import called
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, Var, arguments, predicate_of, variables

_TOTAL = frozenset([("+", 1), ("-", 1), ("abs", 1), ("+", 2), ("-", 2), ("*", 2), ("min", 2), ("max", 2)])
_DIVISIONS = frozenset([("//", 2), ("div", 2), ("mod", 2), ("rem", 2)])


class Guards:
    """Says of the clauses of one program which atoms guard which. Atoms are numbered from 1."""

    def __init__(self, program: ClauseSet) -> None:
        self._program = program
        self._known: dict[Clause, dict[int, frozenset[int]]] = {}

    def of(self, clause: Clause) -> dict[int, frozenset[int]]:
        """For each atom that can raise an error, the earlier atoms that may be what prevents it."""
        if clause not in self._known:
            found = {n: self._guards(clause, n) for n in range(1, len(clause.body) + 1)}
            self._known[clause] = {n: guards for n, guards in found.items() if guards}
        return self._known[clause]

    def lacking(self, clause: Clause, atoms: Iterable[int]) -> frozenset[int]:
        """The guards that these atoms would leave behind."""
        chosen, guards = frozenset(atoms), self.of(clause)
        return frozenset[int]().union(*(guards[n] for n in chosen if n in guards)) - chosen

    def can_raise(self, clause: Clause) -> bool:
        """Whether the body can raise an error on some values of the variables, positions aside."""
        return any(self._is_risky(clause, n) for n in range(1, len(clause.body) + 1))

    def _guards(self, clause: Clause, number: int) -> frozenset[int]:
        if self._is_risky(clause, number):
            return frozenset(range(1, number))
        if not is_arithmetic(atom := clause.body[number - 1]):
            return frozenset()
        doubtful = self._doubtful(clause, atom)
        return frozenset(n for n in range(1, number) if doubtful.intersection(variables(clause.body[n - 1])))

    def _is_risky(self, clause: Clause, number: int) -> bool:
        atom = called(clause.body[number - 1])
        if is_arithmetic(atom):
            return self._is_partial(clause, atom)
        return predicate_of(atom) in self._risky_calls

    def _is_partial(self, clause: Clause, atom: Term) -> bool:
        """Whether the atom fails on some integers, or may be given something other than positions."""
        if not all(map(_is_total, _operands(atom))):
            return True
        doubtful = self._doubtful(clause, atom)
        return bool(doubtful) and not doubtful <= self._positions[clause]

    def _doubtful(self, clause: Clause, atom: Term) -> set[Var]:
        """The operands that the atoms before it do not show to be integers, whatever the inputs hold."""
        bounds = self._invariants.of_body(clause.body[: clause.body.index(atom)])
        integers = () if bounds is None else bounds.integers
        return {variable for variable in variables(*_operands(atom)) if variable not in integers}

    @cached_property
    def _invariants(self) -> Invariants:
        return infer_invariants(self._program)

    @cached_property
    def _risky_calls(self) -> set[Predicate]:
        """A predicate that is computed on demand sees only the arguments that its callers let through."""
        clauses = self._program.clauses
        partial = {
            c.predicate for c in clauses for a in c.body if is_arithmetic(a) and self._is_partial(c, a)
        }
        if not partial:
            return set()
        return {p for p in on_demand(self._program) if partial & self._program.reachable([p])}

    @cached_property
    def _positions(self) -> dict[Clause, set[Var]]:
        """The variables that share their arguments with a size or a calculated number, and with no atom."""
        inference, sorts = SortInference(), {}
        for clause in self._program.clauses:
            sorts[clause] = inference.read(
                Clause(clause.head, tuple(a for a in clause.body if not is_arithmetic(a)))
            )
        numbers: set[Sort] = {inference.of(size)[0] for size in size_parameters(self._program)}
        for clause, of_variables in sorts.items():
            results = [_result(atom) for atom in clause.body]
            numbers |= {sort.root for variable, sort in of_variables.items() if variable in results}
        numbers = {s for s in numbers if not s.shapes and all(isinstance(each, int) for each in s.constants)}
        return {c: {v for v, sort in sorts[c].items() if sort.root in numbers} for c in sorts}


def _operands(atom: Term) -> tuple[Term, ...]:
    return arguments(atom)[1:] if predicate_of(atom) == ("is", 2) else arguments(atom)


def _result(atom: Term) -> Term | None:
    predicate, args = predicate_of(atom), arguments(atom)
    if predicate == ("is", 2):
        return args[0]
    return args[2] if predicate == ("between", 3) else None


def _is_total(expression: Term) -> bool:
    """Whether it has a value whenever its variables are integers."""
    if not isinstance(expression, tuple):
        return isinstance(expression, int | Var)
    if predicate_of(expression) in _DIVISIONS:
        return isinstance(expression[2], int) and expression[2] != 0 and _is_total(expression[1])
    return predicate_of(expression) in _TOTAL and all(map(_is_total, expression[1:]))
