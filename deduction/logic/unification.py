"""Substitution, unification and one-way matching."""

from collections.abc import Iterable, Mapping

from deduction.logic.terms import Term, Var, variables

Substitution = Mapping[Var, Term]


def substitute(term: Term, bindings: Substitution) -> Term:
    """Replace all bound variables at once. What is put in is not substituted again."""
    if isinstance(term, Var):
        return bindings.get(term, term)
    if isinstance(term, tuple):
        parts = [term[0]]
        for argument in term[1:]:
            parts.append(substitute(argument, bindings))
        return tuple(parts)
    return term


def unify(left: Term, right: Term, bindings: Substitution | None = None) -> dict[Var, Term] | None:
    """The most general unifier that extends `bindings`, with the occurs check; None if there is none.

    No bound variable occurs in a value of the result. Of two variables, the left is bound to the right.
    """
    result = dict(bindings or {})
    pending = [(left, right)]
    while pending:
        a, b = pending.pop()
        a = result.get(a, a) if isinstance(a, Var) else a
        b = result.get(b, b) if isinstance(b, Var) else b
        if isinstance(b, Var) and not isinstance(a, Var):
            a, b = b, a
        if isinstance(a, Var):
            if a is b:
                continue
            b = substitute(b, result)
            if isinstance(b, tuple) and a in variables(b):
                return None
            step = {a: b}
            result = {variable: substitute(value, step) for variable, value in result.items()} | step
        elif isinstance(a, tuple) and isinstance(b, tuple):
            if len(a) != len(b) or a[0] != b[0]:
                return None
            pending += zip(a[:0:-1], b[:0:-1], strict=True)
        elif a != b:
            return None
    return result


def match(pattern: Term, term: Term, bindings: Substitution | None = None) -> dict[Var, Term] | None:
    """Extend `bindings` so that `pattern` becomes `term`, whose own variables count as constants."""
    result = dict(bindings or {})
    pending = [(pattern, term)]
    while pending:
        a, b = pending.pop()
        if isinstance(a, Var):
            if result.setdefault(a, b) != b:
                return None
        elif isinstance(a, tuple) and isinstance(b, tuple):
            if len(a) != len(b) or a[0] != b[0]:
                return None
            pending += zip(a[:0:-1], b[:0:-1], strict=True)
        elif a != b:
            return None
    return result


def solve_equations(atoms: Iterable[Term], bindings: Substitution | None = None) -> dict[Var, Term] | None:
    """The most general extension of `bindings` under which every `=` among the atoms holds, or None."""
    result: dict[Var, Term] | None = dict(bindings or {})
    for atom in atoms:
        if isinstance(atom, tuple) and is_equation(atom):
            result = unify(atom[1], atom[2], result)
            if result is None:
                break
    return result


def is_equation(atom: Term) -> bool:
    """Whether an atom is `Left = Right`."""
    return isinstance(atom, tuple) and len(atom) == 3 and atom[0] == "="
