"""The variables that add nothing to a degree: tags, symbols, and those that once/1 has to itself."""

from collections import Counter
from collections.abc import Collection

from deduction.analysis.modes import clauses_by_call
from deduction.logic.builtins import ONCE, called, is_builtin
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, Var, arguments, is_ground, predicate_of, variables

SYMBOL = Predicate("symbol", 1)
"""As an optional input, it declares that its argument is a symbol."""

_Position = tuple[Predicate, int]


def uncounted_variables(program: ClauseSet) -> list[set[Var]]:
    """Those of each clause whose values do not multiply its instances as the input grows."""
    tags = _tag_positions(program)
    return [
        symbols | _tag_variables(clause, tags) | _filter_variables(clause)
        for clause, symbols in zip(program.clauses, _symbol_variables(program), strict=True)
    ]


def _filter_variables(clause: Clause) -> set[Var]:
    if not (filters := [atom for atom in clause.body if predicate_of(atom) == ONCE]):
        return set()
    uses = Counter(variable for atom in (clause.head, *clause.body) for variable in variables(atom))
    return {variable for variable in variables(*filters) if uses[variable] == 1}


def _tag_positions(program: ClauseSet) -> set[_Position]:
    """The arguments that only ever hold atoms that the rules name, such as left and right."""
    derived = [predicate for predicate in program.definitions if predicate not in program.inputs]
    positions = {(predicate, at) for predicate in derived for at in range(predicate.arity)}
    callers, pending = clauses_by_call(program.clauses), list(program.clauses)
    while pending:
        clause = pending.pop()
        tags = _tag_variables(clause, positions)
        for at, term in enumerate(arguments(clause.head)):
            if (clause.predicate, at) in positions and not isinstance(term, str) and term not in tags:
                positions.remove((clause.predicate, at))
                pending += callers.get(clause.predicate, ())
    return positions


def _tag_variables(clause: Clause, positions: Collection[_Position]) -> set[Var]:
    found: list[Term] = []
    for atom in clause.body:
        match atom:
            case ("=", term, str()) | ("=", str(), term):
                found.append(term)
            case ("member", term, choices) if is_ground(choices):
                found.append(term)
            case _:
                predicate = predicate_of(atom)
                found += (term for at, term in enumerate(arguments(atom)) if (predicate, at) in positions)
    return {term for term in found if isinstance(term, Var)}


def _symbol_variables(program: ClauseSet) -> list[set[Var]]:
    """Those of each clause. Arguments that share a variable anywhere are of one sort."""
    found: list[set[Var]] = [set() for _ in program.clauses]
    if SYMBOL not in program.optional:
        return found
    occurrences = [
        (symbols, argument, (predicate_of(atom), at))
        for clause, symbols in zip(program.clauses, found, strict=True)
        for atom in map(called, (clause.head, *clause.body))
        if not is_builtin(atom)
        for at, argument in enumerate(arguments(atom))
        if isinstance(argument, Var)
    ]
    positions = {(SYMBOL, 0)}
    while new := [o for o in occurrences if (o[1] in o[0]) != (o[2] in positions)]:
        for symbols, variable, position in new:
            symbols.add(variable)
            positions.add(position)
    return found
