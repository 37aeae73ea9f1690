"""The variables that range over the symbols of a grammar, whose number does not grow with the input."""

from deduction.logic.builtins import called, is_builtin
from deduction.logic.program import Program
from deduction.logic.terms import Predicate, Var, arguments, predicate_of

SYMBOL = Predicate("symbol", 1)
"""As an optional input, it declares that its argument is a symbol."""


def symbol_variables(program: Program) -> list[set[Var]]:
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
