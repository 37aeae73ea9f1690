"""Values by definition: write out every ground instance of every clause, and iterate the equations.

A value is a polynomial in the input facts and the weights. Monomials past a length are dropped and
coefficients stop at a cap. That is still a commutative semiring, and a finite one, so cycles converge.
"""

import operator
from collections import Counter, defaultdict
from itertools import product

from deduction.logic.builtins import calculate
from deduction.logic.terms import predicate_of
from deduction.logic.unification import substitute

TESTS = {
    "=": operator.eq,
    "\\=": operator.ne,
    "<": lambda a, b: calculate(a) < calculate(b),
    "=<": lambda a, b: calculate(a) <= calculate(b),
    "is": lambda a, b: a == calculate(b),
    "between": lambda low, high, value: low <= value <= high,
}


def instances(clause, domain):
    """The head and the other atoms of each ground instance whose built-in tests succeed."""
    names = clause.variables()
    for values in product(domain, repeat=len(names)):
        head, *body = (
            substitute(a, dict(zip(names, values, strict=True))) for a in (clause.head, *clause.body)
        )
        tests = [atom for atom in body if predicate_of(atom).name in TESTS]
        if all(TESTS[atom[0]](*atom[1:]) for atom in tests):
            yield head, [atom for atom in body if atom not in tests]


def provenance(program, facts, domain, longest=4, cap=12):
    """The polynomial of each item that has one, as a Counter of sorted tuples of symbols."""
    ground = [(head, body, c.weight) for c in program.clauses for head, body in instances(c, domain)]
    true = derivable(ground, facts)
    ground = [rule for rule in ground if all(unwrapped(atom) in true for atom in rule[1])]
    values = {}
    while True:
        new = defaultdict(Counter, {fact: Counter([(repr(fact),)]) for fact in facts})
        for head, body, weight in ground:
            total = {() if weight is None else (repr(weight),): 1}
            for atom in body:
                if unwrapped(atom) == atom:
                    total = times(total, values.get(atom, {}), longest)
            new[head].update(total)
        new = {
            item: {m: min(n, cap) for m, n in value.items()} for item, value in new.items() if item in true
        }
        if new == values:
            return values
        values = new


def derivable(ground, facts):
    true = set(facts)
    while more := {head for head, body, _ in ground if all(unwrapped(a) in true for a in body)} - true:
        true |= more
    return true


def unwrapped(atom):
    return atom[1] if predicate_of(atom) == ("once", 1) else atom


def times(left, right, longest):
    result = Counter()
    for (a, m), (b, n) in product(left.items(), right.items()):
        if len(a) + len(b) <= longest:
            result[tuple(sorted(a + b))] += m * n
    return result
