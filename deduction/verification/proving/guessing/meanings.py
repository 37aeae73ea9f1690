"""Guessing what each predicate of one program is in terms of the other, from their values on small inputs."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, count, islice, permutations, product

from deduction.logic.builtins import is_builtin
from deduction.logic.clause_sets import SIZE, ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.linear import Affine
from deduction.logic.terms import (
    Predicate,
    Term,
    Var,
    arguments,
    compound,
    most_general,
    predicate_of,
    variables,
)
from deduction.logic.unification import match, substitute
from deduction.transform.kernel import StepError, is_integer, resolvent
from deduction.verification.proving.balancing.cases import expression
from deduction.verification.proving.guessing.samples import Table
from deduction.verification.proving.recursion import recursive
from deduction.verification.proving.shaping.invariants import SIZE_VARIABLE, Patterns

_MOST_ITEMS = 60
"""Of one predicate, that a map of its arguments is fitted to."""
_SHARE = 0.9
"""Of the items that must have a counterpart. The others may lie where the integers were cut off."""
_MOST_COMPOUNDS = 48
"""Sums and products that are evaluated, beside the predicates themselves."""

_Row = tuple[dict[str, Term], list[dict[Var, Term]]]
"""The arguments of an item by name, and those of each item of the other program that has its value."""


def compounds(program: ClauseSet, own: Collection[Predicate]) -> list[Clause]:
    """Definitions that the other program may have a predicate for: sums over a tag, and parts of a body."""
    looping = recursive(program) & set(own)
    upper = [p for p in program.definitions if p in own and looping & program.reachable([p])]
    found: list[list[Clause]] = []
    for predicate in (p for p in upper if p in looping):
        atom = most_general(predicate)
        for kept in range(predicate.arity - 1, max(-1, predicate.arity - 3), -1):
            found += [[Clause(("", *some), (atom,))] for some in combinations(arguments(atom), kept)]
    for arity in dict.fromkeys(predicate.arity for predicate in upper):
        alike = [most_general(p) for p in program.definitions if p in own and p.arity == arity]
        groups = (some for size in (2, 3, 4) for some in combinations(alike, size))
        sums = (some for some in groups if any(predicate_of(atom) in looping for atom in some))
        found += [[Clause(("", *arguments(atom)), (atom,)) for atom in some] for some in islice(sums, 12)]
    bodies = [
        c
        for predicate in upper
        for clause in program.definitions[predicate]
        for c in _inlined(clause, program, looping)
    ]
    parts = dict.fromkeys(part for clause in bodies for part in _parts(clause, upper))
    found = [*found[: _MOST_COMPOUNDS // 2], *([part] for part in sorted(parts, key=lambda c: len(c.body)))]
    return [
        replace(clause, head=compound(f"compound {number}", arguments(clause.head)))
        for number, clauses in enumerate(found[:_MOST_COMPOUNDS])
        for clause in clauses
    ]


def _inlined(clause: Clause, program: ClauseSet, looping: Collection[Predicate]) -> Iterator[Clause]:
    """The clause, and the clause with a helper of one clause written out."""
    yield clause
    for number, atom in enumerate(clause.body, 1):
        callees = program.definitions.get(predicate := predicate_of(atom), ())
        if len(callees) == 1 and predicate not in {*looping, *program.inputs}:
            try:
                yield from filter(None, [resolvent(clause, number, callees[0])])
            except StepError:
                continue


def _parts(clause: Clause, upper: Collection[Predicate]) -> Iterator[Clause]:
    """Two or three atoms that hang together, with the tests on them, and what they share with the rest."""
    calls = [at for at, atom in enumerate(clause.body) if not is_builtin(atom) and predicate_of(atom) != SIZE]
    for chosen in (some for size in (2, 3) for some in combinations(calls, size)):
        atoms = [clause.body[at] for at in chosen]
        names = set(variables(*atoms))
        # A size that is the argument of a call is left open, as the end of a recursion that grows up to it.
        sizes = [
            at
            for at, atom in enumerate(clause.body)
            if predicate_of(atom) == SIZE and names.isdisjoint(variables(atom))
        ]
        known = names.union(variables(*(clause.body[at] for at in sizes)))
        tests = [
            at
            for at, atom in enumerate(clause.body)
            if is_builtin(atom) and known.issuperset(variables(atom))
        ]
        used = set(variables(*(clause.body[at] for at in (*chosen, *tests))))
        inside = sorted([*chosen, *tests, *(at for at in sizes if used & set(variables(clause.body[at])))])
        body = tuple(clause.body[at] for at in inside)
        if any(predicate_of(atom) in upper for atom in atoms) and _is_connected(body):
            rest = variables(clause.head, *(atom for at, atom in enumerate(clause.body) if at not in inside))
            part = Clause(("", *(variable for variable in variables(*body) if variable in rest)), body)
            yield part.substitute({variable: Var(f"X{at}") for at, variable in enumerate(variables(*body))})


def _is_connected(atoms: Sequence[Term]) -> bool:
    reached = set(variables(atoms[0]))
    for _ in atoms:
        reached.update(variables(*(atom for atom in atoms if reached.intersection(variables(atom)))))
    return reached.issuperset(variables(*atoms))


def fitted(
    table: Table, patterns: Patterns, others: Mapping[Predicate, Table], extra: Sequence[Clause]
) -> list[Clause] | None:
    """A definition of a predicate over the earliest of `others` that fits. `extra` defines the compounds."""
    for shape in (_structure, patterns.of):
        groups: dict[Term, Table] = defaultdict(lambda: defaultdict(list))
        for value, items in table.items():
            for item in items:
                groups[shape(item)][value].append(item)
        found = [_best(pattern, group, others) for pattern, group in groups.items()]
        if found and None not in found:
            return [each for clause in found if clause for each in _written_out(clause, extra)]
    return None


def _structure(item: Term) -> Term:
    """The item with a variable for each constant."""
    names = (Var(f"X{number}") for number in count(1))

    def shape(term: Term, levels: int) -> Term:
        return (
            (term[0], *(shape(t, levels - 1) for t in term[1:]))
            if isinstance(term, tuple) and levels
            else next(names)
        )

    return shape(item, 3) if isinstance(item, tuple) else item


def _best(pattern: Term, table: Table, others: Mapping[Predicate, Table]) -> Clause | None:
    shares = {p: sum(value in other for value in table) / len(table) for p, other in others.items()}
    for predicate in sorted(others, key=lambda p: -shares[p]):
        if shares[predicate] < _SHARE:
            break
        other = others[predicate]
        # A value that many items have, such as that of an axiom, says little about their arguments.
        values = sorted((value for value in table if value in other), key=lambda value: len(other[value]))
        rare = [value for value in values if len(other[value]) <= 2 * len(other[values[0]])]
        pairs = [(value, item) for value in (rare if len(rare) > 3 else values) for item in table[value]]
        pairs = pairs[:: 1 + len(pairs) // _MOST_ITEMS]
        target = (
            Clause(_structure(other[values[0]][0])).renamed_apart([*variables(pattern), SIZE_VARIABLE]).head
        )
        rows: list[_Row] = []
        for value, item in pairs:
            own = {variable.name: term for variable, term in (match(pattern, item) or {}).items()}
            own |= {} if value[0] is None else {SIZE_VARIABLE.name: value[0]}
            rows.append((own, [theta for each in other[value] if (theta := match(target, each)) is not None]))
        if (clause := _mapped(pattern, target, rows)) is not None:
            return clause
    return None


def _mapped(pattern: Term, target: Term, rows: list[_Row]) -> Clause | None:
    """The clause that gives each argument of the target from those of the pattern."""
    bindings: dict[Var, Term] = {}
    body: list[Term] = []
    if not all(candidates for _, candidates in rows):
        return None
    for variable in variables(target):
        for guess, values in _guesses(variable, rows):
            narrowed = []
            for (own, candidates), value in zip(rows, values, strict=True):
                if not (left := [each for each in candidates if each[variable] == value]):
                    break
                narrowed.append((own, left))
            else:
                rows = narrowed
                if isinstance(guess, Affine):
                    body += [is_integer(Var(name)) for name in guess.names if name != SIZE_VARIABLE.name]
                    body.append(
                        ("is", variable, expression(guess, {name: Var(name) for name in guess.names}))
                    )
                else:
                    bindings[variable] = guess
                break
        else:
            return None
    call = substitute(target, bindings)
    sizes = [(SIZE.name, SIZE_VARIABLE)] * (SIZE_VARIABLE in variables(call, *body))
    return Clause(pattern, (call, *sizes, *dict.fromkeys(body)))


def _guesses(variable: Var, rows: Sequence[_Row]) -> Iterator[tuple[Term | Affine, Iterator[Term]]]:
    """What an argument may be, the plainest first, each with its value in every row."""
    first, candidates = rows[0]
    seen = list(dict.fromkeys(each[variable] for each in candidates))
    varying = [name for name in first if any(own[name] != first[name] for own, _ in rows)]
    for name in sorted(first, key=lambda name: name not in varying):
        yield Var(name), (own[name] for own, _ in rows)
    for constant in seen:
        yield constant, (constant for _ in rows)
    numbers = [name for name in varying if all(isinstance(own[name], int) for own, _ in rows)]
    points = [{name: value for name in numbers if isinstance(value := own[name], int)} for own, _ in rows]
    for size, factors in ((1, (1, -1)), (2, (1, -1)), (3, (1, -1)), (1, (2, -2, 3, 10)), (2, (1, -1, 2, -2))):
        for names, signs in product(combinations(numbers, size), product(factors, repeat=size)):
            form = Affine(tuple(sorted(zip(names, signs, strict=True))))
            for value in seen:
                if isinstance(value, int):
                    shifted = form + (value - form.value(points[0]))
                    yield shifted, map(shifted.value, points)


def _written_out(clause: Clause, extra: Sequence[Clause]) -> Iterator[Clause]:
    callees = [each for each in extra if each.predicate == predicate_of(clause.body[0])]
    yield from (
        [result for callee in callees if (result := resolvent(clause, 1, callee))] if callees else [clause]
    )


def by_form(new: ClauseSet, needed: Sequence[Predicate], old: Sequence[Predicate]) -> Iterator[list[Clause]]:
    """Guesses for when there are no values: each predicate is one of the others, perhaps less an argument."""

    def options(predicate: Predicate) -> Iterator[tuple[int, Clause]]:
        head = most_general(predicate)
        for other in old:
            if 0 <= other.arity - predicate.arity <= 1:
                args = [*arguments(head), Var("T")][: other.arity]
                for order in islice(permutations(args), 24):
                    changes = (
                        (other.name != predicate.name)
                        + 2 * (list(order) != args)
                        + 2 * (other.arity > predicate.arity)
                    )
                    yield changes, Clause(head, (compound(other.name, order),))

    choices = [sorted(options(predicate), key=lambda option: option[0])[:12] for predicate in needed]
    combined = (each for each in islice(product(*choices), 5_000))
    distinct = (each for each in combined if len({predicate_of(c.body[0]) for _, c in each}) == len(each))
    for each in sorted(distinct, key=lambda each: sum(changes for changes, _ in each)):
        yield [clause for _, clause in each]
