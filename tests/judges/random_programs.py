"""Small random programs over the numbers 0 and 1: cyclic, weighted, with built-ins and repeated clauses."""

from itertools import product

from deduction.logic.terms import compound
from deduction.program import loads

DOMAIN = (0, 1)


def random_program(rng):
    arities = {"goal": 0, "p": 2, "q": rng.choice([1, 2]), "r": rng.choice([0, 1, 3])}
    callable_ = {"e": 2, "f": 1, **{name: arity for name, arity in arities.items() if name != "goal"}}

    def atom(name, arity, terms):
        return f"{name}({', '.join(rng.choice(terms) for _ in range(arity))})" if arity else name

    lines = [":- dynamic e/2, f/1."]
    for name, arity in arities.items():
        for number in range(rng.choice([1, 1, 2, 2, 3])):
            choices = ["e", "f"] if number == 0 and name != "goal" and rng.random() < 0.7 else list(callable_)
            body = [
                atom(p, callable_[p], "XYZXYZ0") for p in rng.choices(choices, k=rng.choice([1, 2, 2, 3]))
            ]
            bound = [*sorted(set("XYZ") & set("".join(body))) * 3, "1"]
            if rng.random() < 0.25:
                left, right = rng.choices(bound, k=2)
                body.append(rng.choice([f"{left} {op} {right}" for op in ("=", "\\=", "=<")]))
            if rng.random() < 0.08:
                body.append(f"once({atom('p', 2, bound)})")
            weight = rng.choice(["", "", "", "", "0.5 :: ", "0.25 :: "])
            lines += [f"{weight}{atom(name, arity, bound)} :- {', '.join(body)}."] * rng.choice([1] * 9 + [2])
    return loads("\n".join(lines))


def random_facts(rng, program):
    every = [compound(p.name, args) for p in program.inputs for args in product(DOMAIN, repeat=p.arity)]
    return [fact for fact in every if rng.random() < 0.75]
