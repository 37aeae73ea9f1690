"""Definite clause grammars.

A sentence is parsed with the rules as they are without their arguments, by any of the algorithms. The
arguments are then unified over that forest. They may keep variables, as
agreement features and lambda terms do.

    reading      a file to rules and the clauses that they call
    outputs      the arguments that only build a result, which need not tell analyses apart
    lowering     the rules as clauses over the spans of that forest, which the agenda resolves
    grammar      the whole, and the trees
"""

from deduction.grammars.cfg.dcg.grammar import DefiniteClauseGrammar, read_dcg

__all__ = ["DefiniteClauseGrammar", "read_dcg"]
