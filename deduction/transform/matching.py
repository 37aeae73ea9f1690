"""Finding the places where steps may apply. The kernel decides whether they do."""

from collections.abc import Iterator, Sequence

from deduction.analysis.forms import infer_forms
from deduction.analysis.modes import on_demand, tables
from deduction.logic.clauses import Clause
from deduction.logic.terms import Term, Var, arguments, compound, predicate_of, subterms, variables
from deduction.logic.unification import Substitution, match, substitute
from deduction.transform.kernel import Reshape, State, filtered, is_reserved, tidied
from deduction.transform.names import fresh_name


def embeddings(
    patterns: Sequence[Term], body: Sequence[Term], bindings: Substitution, used: tuple[int, ...] = ()
) -> Iterator[tuple[tuple[int, ...], Substitution]]:
    """Each way to find an instance of the patterns in a body: the numbers of its atoms, and the bindings."""
    if len(used) == len(patterns):
        yield used, bindings
        return
    for number, atom in enumerate(body, 1):
        if number not in used and (extended := match(patterns[len(used)], atom, bindings)) is not None:
            yield from embeddings(patterns, body, extended, (*used, number))


def redundant_arguments(state: State) -> Reshape | None:
    """The step that drops every argument that repeats another or is constant, if there is any."""
    program = state.program
    fixed = {*state.goals, *tables(program), *on_demand(program), *filtered(program.clauses)}
    forms = infer_forms(program, fixed)
    pairs: list[tuple[Term, Term]] = []
    for predicate in program.definitions:
        if (form := forms.get(predicate)) is None:
            continue
        form = _named_after(form, [clause.head for clause in program.definitions[predicate]])
        # The last occurrence stays, so that positions keep their order: l(U, I, U) becomes l(I, U).
        occurrences = [term for term in subterms(form) if isinstance(term, Var)]
        kept = tuple(reversed(dict.fromkeys(reversed(occurrences))))
        if kept != arguments(form):
            new, chosen = predicate._replace(arity=len(kept)), [predicate_of(pair[1]) for pair in pairs]
            if (new != predicate and state.knows(new)) or new in chosen or is_reserved(new):
                new = new._replace(name=fresh_name(new.name, program, [each.name for each in chosen]))
            pairs.append((form, compound(new.name, kept)))
    return Reshape(tuple(pairs)) if pairs else None


def _named_after(form: Term, heads: Sequence[Term]) -> Term:
    """A form in the variables that the heads have at the same positions, as far as that is possible."""
    names: dict[Var, Term] = {}
    for head in heads:
        for own, theirs in zip(arguments(form), arguments(head), strict=True):
            if isinstance(own, Var) and isinstance(theirs, Var) and theirs not in names.values():
                names.setdefault(own, theirs)
    wanted = variables(*names.values())
    distinct = Clause(form).renamed_apart(wanted).head
    renaming = {
        new: names[old] for old, new in zip(variables(form), variables(distinct), strict=True) if old in names
    }
    return tidied(Clause(substitute(distinct, renaming)), wanted).head
