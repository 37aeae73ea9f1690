"""The clause language. Prolog text in; terms, clauses and sets of clauses, as plain data, out.

terms, unification, columns    terms, one by one or in bulk
clauses, clause_sets           weighted clauses, and a program as the engines take it
builtins, control, library     what a program may call without defining it
tokens, operators, reader      text to terms; `writer` is the way back
directives, translation        terms to declarations and clauses
loading                        whole programs from names, files and text
constructs, conditions         what goes beyond definite clauses, and the part of that which cases can say
linear, inequalities           integer arithmetic as affine forms and constraints
"""
