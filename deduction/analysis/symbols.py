"""The variables that add nothing to a degree: symbols of a grammar, and those that once/1 has to itself."""

from collections import Counter

from deduction.logic.builtins import ONCE, called, is_builtin
from deduction.logic.program import Program
from deduction.logic.terms import Predicate, Var, arguments, predicate_of, variables

SYMBOL = Predicate("symbol", 1)
"""As an optional input, it declares that its argument is a symbol."""


def uncounted_variables(program: Program) -> list[set[Var]]:
    """Those of each clause whose values do not multiply its instances as the input grows."""
    found = _symbol_variables(program)
    for clause, uncounted in zip(program.clauses, found, strict=True):
        if filters := [atom for atom in clause.body if predicate_of(atom) == ONCE]:
            uses = Counter(variable for atom in (clause.head, *clause.body) for variable in variables(atom))
            uncounted.update(variable for variable in variables(*filters) if uses[variable] == 1)
    return found


def _symbol_variables(program: Program) -> list[set[Var]]:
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
