"""The conjunctions of atoms that could become predicates, and the ways to build each within a degree."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations, product
from typing import NamedTuple

from deduction.analysis import Bounds
from deduction.analysis.cost import as_rules, cost_invariants
from deduction.analysis.counting import Instances
from deduction.analysis.modes import unbound
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, Var, arguments, compound, predicate_of, variables
from deduction.logic.unification import substitute
from deduction.transform.derivation import Derivation
from deduction.transform.kernel import Define, StepError, Unfold
from deduction.transform.matching import embeddings
from deduction.transform.names import fresh_name
from deduction.transform.tactics import first_clause, split_by_tags


class Constituent(NamedTuple):
    """A definition over the predicates of the source, and the atoms of it that are unfolded."""

    definition: Clause
    unfolded: tuple[int, ...]


class Use(NamedTuple):
    """The atoms of a clause that are folded into a constituent, in the order of its definition.

    `purpose` is the same conjunction with the inputs over its variables, if there are any: a dependency.
    """

    atoms: tuple[int, ...]
    constituent: Constituent
    purpose: Clause | None


Cover = tuple[Use, ...]
"""Folds that bring one clause within the degree."""


def flattened(derivation: Derivation) -> Derivation:
    """The program without the predicates that only abbreviate others: those are choices to make again."""
    result = derivation.simplify()
    with suppress(StepError):
        result = split_by_tags(result, result.program.definitions).simplify()
    for predicate in list(result.program.definitions):
        clauses = result.program.definitions.get(predicate, ())
        if len(clauses) == 1 and any(
            predicate_of(atom) in result.program.definitions for atom in clauses[0].body
        ):
            with suppress(StepError):
                result = result if predicate in result.goals else result.unfold(str(predicate)).prune()
    return result.simplify()


def with_unfolded(derivation: Derivation, predicate: Predicate, atoms: Sequence[int]) -> Derivation:
    """Unfold these atoms of a definition. From the back, so that the numbers still to come do not move."""
    for atom in sorted(atoms, reverse=True):
        first, count = (
            first_clause(derivation.program, predicate),
            len(derivation.program.definitions[predicate]),
        )
        derivation = derivation.apply(*(Unfold(first + n, atom) for n in reversed(range(count))))
    return derivation


class Catalogue:
    """The constituents over a flattened program, found as they are needed."""

    def __init__(self, base: Derivation, degree: int, check_time: Callable[[], None]) -> None:
        self.base, self._degree, self._check_time = base, degree, check_time
        rules = as_rules(base.program)
        self._invariants = cost_invariants(rules)
        self._phrases = {p for p, clauses in rules.definitions.items() if len(clauses) > 1} - set(
            rules.inputs
        )
        # A conjunction as wide as a clause would only unroll the recursion.
        self._width = max(1, max(len(self._phrases_in(clause.body)) for clause in base.program.clauses) - 1)
        self._name = fresh_name("constituent", base.program)
        self._definitions: list[Clause] = []
        self._covers: dict[Constituent, list[list[Cover]]] = {}

    def covers_of(self, constituent: Constituent) -> list[list[Cover]]:
        """The covers of each clause that a constituent has."""
        if constituent not in self._covers:
            predicate = constituent.definition.predicate
            try:
                defined = self.base.apply(Define(constituent.definition))
                clauses = with_unfolded(defined, predicate, constituent.unfolded).program.definitions.get(
                    predicate, ()
                )
                self._covers[constituent] = [self.covers(clause) for clause in clauses] or [[]]
            except StepError:
                self._covers[constituent] = [[]]
        return self._covers[constituent]

    def covers(self, clause: Clause) -> list[Cover]:
        """Each way to hide some variables of a clause in constituents, so that few enough are left."""
        instances, every = Instances(clause.body, self._invariants), clause.variables()
        whole = instances.growth(every).degree
        # Variables at a fixed distance, such as the two ends of a gap, are hidden together or not at all.
        bounds = self._invariants.of_body(clause.body) or Bounds()
        tied = dict.fromkeys(tuple(y for y in every if bounds.offset(x, y) is not None) for x in every)
        local = [each for each in tied if set(each).isdisjoint(variables(clause.head))]
        found: list[Cover] = []
        for number in range(max(0, whole - self._degree), len(local) + 1):
            for hidden in (sum(chosen, ()) for chosen in combinations(local, number)):
                self._check_time()
                groups = _linked(clause.body, hidden)
                if (
                    all(self._is_worth_a_predicate(clause, group, hidden) for group in groups)
                    and instances.growth([v for v in every if v not in hidden]).degree == whole - number
                ):
                    ways = product(*(list(self._uses(clause, group, hidden)) for group in groups))
                    found += filter(_is_disjoint, ways)
        return found

    def _is_worth_a_predicate(self, clause: Clause, group: list[int], hidden: Sequence[Var]) -> bool:
        body = [clause.body[n - 1] for n in group]
        phrases = len(self._phrases_in(body))
        return (
            0 < phrases <= self._width
            and phrases < len(self._phrases_in(clause.body))
            and not unbound("head", body, self.base.program.optional)
            and Instances(body, self._invariants).growth(_shown(body, hidden)).degree < self._degree
        )

    def _uses(self, clause: Clause, group: list[int], hidden: Sequence[Var]) -> Iterator[Use]:
        """The bare group, which all purposes share; then with its inputs and some atoms unfolded."""
        within = set(variables(*(clause.body[n - 1] for n in group)))
        inputs = [
            n
            for n, atom in enumerate(clause.body, 1)
            if predicate_of(atom) in self.base.program.inputs and within.issuperset(variables(atom))
        ]
        atoms, definition = self._definition(clause, sorted({*group, *inputs}), hidden)
        purpose = definition if inputs else None
        bare_atoms, bare = self._definition(clause, group, hidden)
        yield Use(bare_atoms, Constituent(bare, ()), purpose)
        phrases = self._phrases_in(definition.body)
        for number in range(1, len(phrases) + 1):
            for unfolded in combinations(phrases, number):
                yield Use(atoms, Constituent(definition, unfolded), purpose)

    def _definition(
        self, clause: Clause, group: list[int], hidden: Sequence[Var]
    ) -> tuple[tuple[int, ...], Clause]:
        """The one definition of these atoms up to renaming, and the atoms in its order."""
        body = [clause.body[n - 1] for n in group]
        shown = _shown(body, hidden)
        for known in self._definitions:
            if len(known.body) == len(body) and len(known.variables()) == len(variables(*body)):
                for order, bindings in embeddings(known.body, body, {}):
                    renames = all(isinstance(term, Var) for term in bindings.values())
                    if renames and set(arguments(substitute(known.head, bindings))) == set(shown):
                        return tuple(group[n - 1] for n in order), known
        self._definitions.append(Clause(compound(self._name, shown), tuple(body)))
        return tuple(group), self._definitions[-1]

    def _phrases_in(self, body: Sequence[Term]) -> list[int]:
        return [n for n, atom in enumerate(body, 1) if predicate_of(atom) in self._phrases]


def _shown(body: Sequence[Term], hidden: Sequence[Var]) -> list[Var]:
    return [variable for variable in variables(*body) if variable not in hidden]


def _linked(body: Sequence[Term], hidden: Sequence[Var]) -> list[list[int]]:
    """The atoms with hidden variables, in groups that share none."""
    groups: list[set[int]] = []
    for variable in hidden:
        users = {n for n, atom in enumerate(body, 1) if variable in variables(atom)}
        touched = [group for group in groups if group & users]
        groups = [*(group for group in groups if group not in touched), users.union(*touched)]
    return sorted(map(sorted, groups))


def _is_disjoint(cover: Cover) -> bool:
    atoms = [atom for use in cover for atom in use.atoms]
    return len(set(atoms)) == len(atoms)
