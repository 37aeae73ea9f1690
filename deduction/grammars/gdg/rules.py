"""The rules of a grammar file."""

from typing import NamedTuple

from deduction.base.errors import DeductionError, Place
from deduction.grammars.regular.categories import Category
from deduction.grammars.regular.expressions import Chain, Expression, Symbol, symbols
from deduction.grammars.regular.notation import HEAD, Notation, Statement


class Rule(NamedTuple):
    category: Category
    expression: Expression
    place: Place

    @property
    def uses_lexicon(self) -> bool:
        return any(symbol.value == HEAD for symbol in symbols(self.expression))


def read_rules(text: str, file: str) -> tuple[Notation, list[Rule]]:
    """A category of the lexicon that has no rule gets the one without dependents."""
    rules: list[Rule] = []

    def add(statement: Statement) -> bool:
        match statement.term:
            case ("-->", left, right):
                category = statement.category(left)
                expression = Chain((statement.expression(right, words=True),), statement.weight)
                rules.append(Rule(category, expression, statement.place))
                return True
        return False

    notation = Notation(text, file, {"-->": "Category --> Expression"}, add)
    ruled = {rule.category.name for rule in rules}
    anchored = {rule.category.name for rule in rules if rule.uses_lexicon}
    notation.check(
        ruled | {entry.category.name for entry in notation.entries},
        (rule.expression for rule in rules),
        'Give it a rule, or an entry: "word(Word, {})." A word in a rule goes in square brackets.',
    )
    for entry in notation.entries:
        if (name := entry.category.name) in anchored:
            continue
        if name in ruled:
            raise DeductionError(
                f'no rule for {name} has a #, so none can use this entry. Add one, such as "{name} --> #."',
                entry.place,
            )
        anchored.add(name)
        rules.append(Rule(Category(name), Symbol(HEAD), entry.place))
    return notation, rules
