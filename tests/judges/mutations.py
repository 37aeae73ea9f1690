"""Every single edit of a dependency schema, and its value by writing out all ground instances."""

from dataclasses import replace
from functools import cache
from itertools import combinations, permutations, product
from math import prod

from deduction.logic.clauses import Clause
from deduction.logic.terms import arguments, compound, predicate_of
from tests.judges.grounding import instances

SCHEMATA = ["naive", "split_head_quartic", "split_head", "adjacent_head", "dependent_head"]
WORDS = 4
PRIME = 2**31 - 1


def dropped_duplicated_or_swapped(parts):
    for at in range(len(parts)):
        yield (*parts[:at], *parts[at + 1 :])
        yield (*parts[: at + 1], *parts[at:])
    for a, b in combinations(range(len(parts)), 2):
        yield tuple(parts[{a: b, b: a}.get(at, at)] for at in range(len(parts)))


def edited_atoms(atom, overwrite):
    name, args = predicate_of(atom).name, arguments(atom)
    copied = ((*args[:a], args[b], *args[a + 1 :]) for a, b in permutations(range(len(args)), 2) if overwrite)
    return [compound(name, edited) for edited in (*dropped_duplicated_or_swapped(args), *copied)]


def edited_clauses(clause, overwrite):
    yield from (replace(clause, body=body) for body in dropped_duplicated_or_swapped(clause.body))
    yield from (replace(clause, head=head) for head in edited_atoms(clause.head, overwrite))
    for at, atom in enumerate(clause.body):
        for edited in edited_atoms(atom, overwrite):
            yield replace(clause, body=(*clause.body[:at], edited, *clause.body[at + 1 :]))


def mutants(program, *, overwrite=False):
    """The text of each. With `overwrite`, an argument is also copied into the place of another."""
    clauses = program.clauses
    edits = [*dropped_duplicated_or_swapped(clauses)]
    edits += [
        (*clauses[:at], new, *clauses[at + 1 :])
        for at, c in enumerate(clauses)
        for new in edited_clauses(c, overwrite)
    ]
    return dict.fromkeys(str(replace(program, clauses=edit)) for edit in edits if edit != clauses)


@cache
def ground(head, atoms, words):
    return list(instances(Clause(head, atoms), range(words + 1)))


@cache
def value(inputs, clauses, words):
    """The goal under arbitrary weights modulo a prime, or "cyclic" if it has infinitely many proofs."""
    facts = {
        (p.name, *args): pow(7, hash(args) % 10**9 + p.arity, PRIME)
        for p in inputs
        if p.name != "size"
        for args in product(range(words + 1), repeat=p.arity)
    } | {("size", words): 1}
    rules = [rule for head, body in clauses for rule in ground(head, body, words)]
    true = set(facts)
    while more := {head for head, body in rules if head not in true and true.issuperset(body)}:
        true |= more
    bodies = {}
    for head, body in rules:
        if true.issuperset(body):
            bodies.setdefault(head, []).append(body)

    def total(item, above):
        if item in above:
            raise RecursionError
        if item not in facts:
            facts[item] = (
                sum(prod(total(a, above | {item}) for a in body) for body in bodies.get(item, ())) % PRIME
            )
        return facts[item]

    try:
        return total("goal", frozenset())
    except RecursionError:
        return "cyclic"


def changes_value(program, mutant):
    # Sorted, so that edits of the order share one calculation.
    a, b = (
        tuple(sorted(((c.head, tuple(sorted(c.body, key=str))) for c in each.clauses), key=str))
        for each in (program, mutant)
    )
    return any(value(program.inputs, a, n) != value(mutant.inputs, b, n) for n in range(1, WORDS + 1))
