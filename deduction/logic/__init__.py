"""The clause language: terms, unification, clauses, programs, and their Prolog text."""
