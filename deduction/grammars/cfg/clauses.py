"""A context-free grammar as a program of its own, with a predicate for each nonterminal."""

from collections.abc import Mapping

from deduction.grammars.cfg.productions import Production, Terminal
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, Var, make_list
from deduction.program import Program
from deduction.transform.kernel import is_reserved


def as_program(productions: Mapping[Production, float], name: str) -> Program:
    """The clauses that the productions have as a DCG. One that uses an undefined nonterminal is left out."""
    kept = dict(productions)
    while True:
        defined = {production.lhs for production in kept}
        useless = [p for p in kept if any(isinstance(s, str) and s not in defined for s in p.rhs)]
        if not useless:
            break
        for production in useless:
            del kept[production]
    return Program(tuple(_clause(production, weight) for production, weight in kept.items()), name=name)


def _clause(production: Production, weight: float) -> Clause:
    """Built from the right, so that each word becomes part of the list before it."""
    end: Term = Var("S")
    start, body = end, list[Term]()
    for number, symbol in reversed(list(enumerate(production.rhs))):
        if isinstance(symbol, Terminal):
            start = make_list([symbol.text], start)
        else:
            body.insert(0, (predicate_name(symbol), Var(f"S{number}"), start))
            start = Var(f"S{number}")
    return Clause((predicate_name(production.lhs), start, end), tuple(body), None if weight == 1 else weight)


def predicate_name(nonterminal: str) -> str:
    """A label that Prolog keeps for itself, such as a comma, gets a prefix."""
    return f"nonterminal {nonterminal}" if is_reserved(Predicate(nonterminal, 2)) else nonterminal
