"""The rules of a grammar file."""

from typing import Literal, NamedTuple

from deduction.base.errors import DeductionError, Place
from deduction.grammars.regular.categories import Category
from deduction.grammars.regular.expressions import (
    Chain,
    Choice,
    Expression,
    Repeat,
    Symbol,
    optional,
    symbols,
)
from deduction.grammars.regular.notation import HEAD, Notation, Statement
from deduction.grammars.regular.trees import UNLABELLED
from deduction.logic.terms import Term, predicate_of, subterms

_FORMS = {
    "subcat": "subcat(Category, Arguments)",
    "modify": "modify(Category, Modifier)",
    "order": "order(Category, Expression)",
    "lift": "lift(Dependent, From, Path, To)",
}

NO_GAP = "no_gap"

RuleKind = Literal["subcat", "modify", "order", "lift"]


class Rule(NamedTuple):
    """`governor` is the syntactic one, and `expression` is over its dependents.

    For a lifting rule that is the path, and `ends` are the dependent and its linear governor. Unless it
    `needs_gap`, the dependent needs no place in the order of its syntactic governor.
    """

    kind: RuleKind
    governor: Category
    expression: Expression
    weight: float
    place: Place
    ends: tuple[Symbol, ...] = ()
    needs_gap: bool = True

    @property
    def categories(self) -> list[Category]:
        values = (symbol.value for symbol in (*symbols(self.expression), *self.ends))
        return [self.governor, *(value for value in values if isinstance(value, Category))]


def read_rules(text: str, file: str) -> tuple[Notation, list[Rule]]:
    """A name without a subcategorisation rule takes no arguments; without an order, no dependents."""
    rules: list[Rule] = []

    def add(statement: Statement) -> bool:
        if rule := _rule(statement):
            rules.append(rule)
        return rule is not None

    notation = Notation(text, file, _FORMS, add)
    places = {entry.category.name: entry.place for entry in notation.entries}
    expressions = (optional(rule.expression) if rule.kind == "modify" else rule.expression for rule in rules)
    notation.check(places, expressions, 'Add an entry: "word(Word, {})."')
    ruled = {(rule.kind, rule.governor.name) for rule in rules}
    leaving = {(rule.governor.name, rule.ends[0].value.name) for rule in rules if not rule.needs_gap}
    for rule in rules:
        name = rule.governor.name
        if ("order", name) in ruled or rule.kind == "lift" or name not in places:
            continue
        dependents = {symbol.value.name for symbol in symbols(rule.expression)} & places.keys()
        if any((name, dependent) not in leaving for dependent in dependents):
            raise DeductionError(
                f'{name} has dependents and no order. Add a rule such as "order({name}, [..., #, ...])."',
                rule.place,
            )
    defaults: dict[RuleKind, Expression] = {"subcat": Chain(), "order": Symbol(HEAD)}
    for name, place in places.items():
        missing = [kind for kind in defaults if (kind, name) not in ruled]
        rules += [Rule(kind, Category(name), defaults[kind], 1.0, place) for kind in missing]
    return notation, rules


def _rule(statement: Statement) -> Rule | None:
    weight, place = statement.weight, statement.place
    match statement.term:
        case ("subcat", governor, arguments):
            listed = tuple(_labelled(_dependent(statement, term)) for term in statement.elements(arguments))
            return Rule("subcat", statement.category(governor), Chain(listed), weight, place)
        case ("modify", governor, modifier):
            symbol = _labelled(_dependent(statement, modifier))
            return Rule("modify", statement.category(governor), symbol, weight, place)
        case ("order", governor, term):
            order = statement.expression(term, words=False)
            if _heads(order) != {1} or any(own.label for own in symbols(order) if own.value == HEAD):
                raise statement.read.error(
                    "an order has exactly one head, which is not optional and has no label. Mark it with #."
                )
            return Rule("order", statement.category(governor), order, weight, place)
        case ("lift", dependent, source, term, target, *more) if len(more) < 2:
            if more not in ([], [NO_GAP]):
                raise statement.read.error(
                    f"the fifth argument of lift can only be {NO_GAP}. Put a path of several parts in square "
                    "brackets."
                )
            path = statement.expression(term, words=False)
            if _heads(path) != {0} or any(predicate_of(part).name in (":", "::") for part in subterms(term)):
                raise statement.read.error("a path holds only categories: no #, labels or weights.", term)
            ends = (_dependent(statement, dependent), Symbol(statement.category(target)))
            return Rule("lift", statement.category(source), path, weight, place, ends, needs_gap=not more)
    return None


def _dependent(statement: Statement, term: Term) -> Symbol:
    symbol = statement.expression(term, words=False)
    if not (isinstance(symbol, Symbol) and isinstance(symbol.value, Category)):
        raise statement.read.error(
            "expected one category, perhaps with a label, such as obj:n. Write a rule for each alternative.",
            term,
        )
    return symbol


def _labelled(symbol: Symbol) -> Symbol:
    return Symbol(symbol.value, symbol.label or symbol.value.function or UNLABELLED)


def _heads(expression: Expression) -> set[int]:
    """How many heads a string of the expression can have; 2 stands for any more."""
    if isinstance(expression, Symbol):
        return {int(expression.value == HEAD)}
    parts = [_heads(part) for part in expression.parts]
    if isinstance(expression, Choice):
        return set[int]().union(*parts)
    totals = {0}
    for part in parts:
        totals = {min(total + count, 2) for total in totals for count in part}
    return totals | {2} if isinstance(expression, Repeat) and any(totals) else totals
