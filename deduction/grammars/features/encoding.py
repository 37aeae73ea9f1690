"""Feature structures as terms, and productions as clauses for prolog/formalisms/features.pl."""

from collections.abc import Callable, Iterator
from itertools import count

from deduction.analysis import Sort
from deduction.grammars.features.lambdas import Expression, nameless, reduced, substituted
from deduction.grammars.features.signature import ELEMENT, Signature, features_of, sort_of, variables_in
from deduction.grammars.features.structures import (
    SLASH,
    Collection,
    FeatureProduction,
    Logic,
    Structure,
    Value,
    ValueList,
    Variable,
    category_of,
)
from deduction.logic.clauses import Clause
from deduction.logic.terms import String, Term, Var, compound, is_ground, standard_order

LOGIC, LIST = "logic", "list"
CONSTANTS = {"true": True, "false": False, "none": None}


def fresh_variables() -> Callable[[], Term]:
    """Gives a new variable for each feature that is left open."""
    numbers = count()
    return lambda: Var(f"_{next(numbers)}")


def hole(number: int) -> str:
    """The name that a logical form has for its nth variable."""
    return f"?{number}"


class Encoding:
    """A structure is a term with an argument for each feature of its sort.

    A logical form is the term `logic(N, Variables...)`, where N is its place in `expressions`.
    """

    def __init__(self, signature: Signature) -> None:
        self._signature = signature
        self._functors: dict[Sort, str] = {}
        self._numbers: dict[Expression, int] = {}
        self.features: dict[str, list[str]] = {}
        """For the functor of each sort of structure, the feature at each argument."""
        self.expressions: list[Expression] = []

    def terms(self, nonterminals: list[Structure], *, whole: bool, absent: Callable[[], Term]) -> list[Term]:
        """A term for each. Unless they are to be `whole`, the values that no rule tests are left open."""
        shared: dict[int, Term] = {}

        def term(value: Value, sort: Sort) -> Term:
            if not whole and sort.root in self._signature.computed:
                return absent()
            if isinstance(value, Structure | ValueList) and id(value) not in shared:
                shared[id(value)] = compound(self._functor(value, sort), list(parts(value, sort)))
            match value:
                case Structure() | ValueList():
                    return shared[id(value)]
                case Variable(name):
                    return Var(name)
                case Logic():
                    return self._logic(value)
                case Collection(kind, joined, elements):
                    inner = [
                        Var(e.name) if isinstance(e, Variable) else term(e, self._signature.collected)
                        for e in elements
                    ]
                    if kind == "set" and all(map(is_ground, inner)):
                        inner = sorted(set(inner), key=standard_order)
                    return (f"joined {kind}" if joined else kind, len(inner), *inner)
                case str():
                    return String(value)
                case bool() | None:
                    return str(value).lower()
            return value

        def parts(value: Structure | ValueList, sort: Sort) -> Iterator[Term]:
            if isinstance(value, ValueList):
                yield from (term(element, sort_of(sort, ELEMENT)) for element in value.elements)
                return
            for name in features_of(sort):
                if name in value.features:
                    yield term(value.features[name], sort_of(sort, name))
                else:
                    # A category without a slash does not unify with one that has a gap.
                    yield "false" if name == SLASH else absent()

        return [term(each, self._signature.of(each)) for each in nonterminals]

    def clause(self, number: int, production: FeatureProduction) -> Clause:
        """The clause for the production with this number."""
        lhs, *wanted = self.terms(
            [production.lhs, *production.daughters], whole=False, absent=fresh_variables()
        )
        body: list[Term] = []
        for at, symbol in enumerate(production.rhs):
            span = Var(f"P{at}"), Var(f"P{at + 1}")
            if isinstance(symbol, str):
                body.append(("word", symbol, *span))
            else:
                found = Var(f"Found{at}")
                body += [("constituent", category_of(symbol), found, *span), ("=", found, wanted.pop(0))]
        named, end = (category_of(production.lhs), number, lhs), Var(f"P{len(production.rhs)}")
        if production.rhs and isinstance(first := production.rhs[0], str):
            return Clause(("lexical", first, *named, Var("P1"), end), tuple(body[1:]), place=production.place)
        return Clause(("production", *named, Var("P0"), end), tuple(body), place=production.place)

    def _functor(self, value: Structure | ValueList, sort: Sort) -> str:
        if isinstance(value, ValueList):
            return LIST
        functor = self._functors.setdefault(sort.root, f"features{len(self._functors)}")
        self.features.setdefault(functor, features_of(sort))
        return functor

    def _logic(self, value: Logic) -> Term:
        """Forms that differ only in the names of their variables get the same number."""
        names = list(dict.fromkeys(variables_in(value)))
        expression = reduced(substituted(value.expression, {name: hole(n) for n, name in enumerate(names)}))
        number = self._numbers.setdefault(nameless(expression), len(self._numbers))
        if number == len(self.expressions):
            self.expressions.append(expression)
        return (LOGIC, number, *map(Var, names))
