"""A predicate for each pattern of call: define it, unfold the definition, and fold every such call.

before: goal :- p(s, T).     p(X, t(A, B)) :- rule(X, Y, Z), p(Y, A), p(Z, B).
after:  goal :- p_sum(s).    p_sum(X) :- rule(X, Y, Z), p_sum(Y), p_sum(Z).

Unlike `specializing`, this takes no other atom into the definition, and so works on any recursion.
"""

from collections import Counter
from collections.abc import Callable, Collection
from typing import NamedTuple

from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, Var, arguments, compound, predicate_of, subterms, variables
from deduction.transform.kernel import Define, Fold, StepError, Unfold
from deduction.transform.names import fresh_name
from deduction.transform.sequences import Steps
from deduction.transform.tactics.factoring import first_clause

_MAX_PATTERNS = 24


class _Pattern(NamedTuple):
    """The arguments of a call that are summed out, and those that have a tag, by their positions from 0."""

    predicate: Predicate
    summed: tuple[int, ...] = ()
    tags: tuple[tuple[int, Predicate], ...] = ()


def without_unused_arguments(derivation: Steps, predicates: Collection[Predicate]) -> Steps:
    """Sum out, where they are made, the arguments that a caller ignores."""

    def pattern(clause: Clause, atom: Term) -> _Pattern:
        uses = Counter(subterms(clause.head, *clause.body))
        unused = (at for at, term in enumerate(arguments(atom)) if isinstance(term, Var) and uses[term] == 1)
        return _Pattern(predicate_of(atom), summed=tuple(unused))

    return _by_pattern(derivation, predicates, pattern)


def split_by_tags(derivation: Steps, predicates: Collection[Predicate]) -> Steps:
    """Where every head has a tag, as in item(left, ...) or item(left(U), ...), make each tag a predicate."""

    def pattern(clause: Clause, atom: Term) -> _Pattern:
        heads = [arguments(each.head) for each in derivation.program.definitions[predicate_of(atom)]]
        tags = (
            (at, predicate_of(term))
            for at, term in enumerate(arguments(atom))
            if all(isinstance(each[at], str | tuple) for each in (arguments(atom), *heads))
        )
        return _Pattern(predicate_of(atom), tags=tuple(tags))

    return _by_pattern(derivation, predicates, pattern)


def _by_pattern(
    derivation: Steps, predicates: Collection[Predicate], pattern_of: Callable[[Clause, Term], _Pattern]
) -> Steps:
    """Work down from the goals, so that nothing is done to clauses that are no longer needed."""
    result, made = derivation, dict[_Pattern, Predicate]()
    needed = list(derivation.goals)
    for caller in needed:
        for index, clause in enumerate(result.program.definitions.get(caller, ())):
            for number, atom in enumerate(clause.body, 1):
                callee = predicate_of(atom)
                if callee in predicates and (pattern := pattern_of(clause, atom)) != _Pattern(callee):
                    if pattern not in made:
                        if len(made) == _MAX_PATTERNS:
                            raise StepError("cannot specialise: there are too many patterns of call.")
                        result, made[pattern] = _with_predicate_for(pattern, result)
                    callee = made[pattern]
                    own = [n for n, each in enumerate(result.program.clauses, 1) if each.predicate == caller]
                    result = result.apply(Fold(own[index], (number,), callee))
                if callee not in needed:
                    needed.append(callee)
    return result


def _with_predicate_for(pattern: _Pattern, derivation: Steps) -> tuple[Steps, Predicate]:
    """Add a definition, in the variables of the callee's last head where they will do, and unfold it."""
    taken: list[Var] = []

    def fresh(usual: Term) -> Term:
        variable = Clause(usual if isinstance(usual, Var) else Var("X")).renamed_apart(taken).head
        taken.extend(variables(variable))
        return variable

    predicate, tags = pattern.predicate, dict(pattern.tags)
    args = [
        compound(tags[at].name, [fresh(Var("U")) for _ in range(tags[at].arity)])
        if at in tags
        else fresh(usual)
        for at, usual in enumerate(arguments(derivation.program.definitions[predicate][-1].head))
    ]
    endings = [tag.name if tag.name.isidentifier() else "list" for tag in tags.values()] or ["sum"]
    name = fresh_name("_".join([predicate.name, *endings]), derivation.program)
    head = compound(name, variables(*(term for at, term in enumerate(args) if at not in pattern.summed)))
    definition = Clause(head, (compound(predicate.name, args),))
    result = derivation.apply(Define(definition))
    return result.apply(Unfold(first_clause(result.program, definition.predicate), 1)), definition.predicate
