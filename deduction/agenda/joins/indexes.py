"""Hash indexes on tables, one for each way in which a join looks a relation up."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from deduction.agenda.forest import Item, Table
from deduction.agenda.joins.source import Source, key_text
from deduction.base.errors import DeductionError
from deduction.logic.builtins import calculate, number_term
from deduction.logic.terms import Term, Var, arguments, compound, predicate_of, variables
from deduction.logic.unification import substitute


class Shape(NamedTuple):
    """An index: the items that match `pattern`, by `keys`, each with the values of `outputs`.

    A key is a variable of the pattern, at any depth, or arithmetic on them.
    """

    pattern: Term
    keys: tuple[Term, ...]
    outputs: tuple[Var, ...]


def shape_of(
    atom: Term, bound: Container[Var], computed: Iterable[tuple[Term, Var]]
) -> tuple[Shape, list[Term], list[Var]]:
    """The index for a call, the terms that make up its key, and the variables that a match binds."""
    computed = list(computed)
    keys: list[Term] = []
    known: list[Term] = []
    renamed: dict[Var, Var] = {}
    outputs: dict[Var, Var] = {}

    def general(term: Term) -> Term:
        if all(variable in bound for variable in variables(term)):
            key = Var(f"key {len(keys)}")
            keys.append(key)
            known.append(term)
            if isinstance(term, Var):
                renamed[term] = key
            return key
        if isinstance(term, Var):
            return outputs.setdefault(term, Var(f"output {len(outputs)}"))
        return compound(predicate_of(term).name, list(map(general, arguments(term))))

    pattern = compound(predicate_of(atom).name, list(map(general, arguments(atom))))
    renamed |= outputs
    for expression, result in computed:
        if all(variable in renamed for variable in variables(expression)):
            keys.append(("+", substitute(expression, renamed)))
            known.append(result)
    return Shape(pattern, tuple(keys), tuple(outputs.values())), known, list(outputs)


def index_on(table: Table, shape: Shape) -> dict[Any, list[Any]]:
    """The index of that shape. It is built when first asked for, and kept up from then on."""
    if shape not in table.indexes:
        index: dict[Any, list[Any]] = defaultdict(list)
        link, parameters = _indexer(shape)
        add = link(index, *parameters)
        for item in table.items.values():
            if item.done:
                add(item)
        table.indexes[shape] = index
        table.indexers.append(add)
    return table.indexes[shape]


@lru_cache(maxsize=4096)
def _indexer(shape: Shape) -> tuple[Callable[..., Callable[[Item], None]], list[object]]:
    source = Source()
    index = source.parameter(None)
    source.match_item(shape.pattern)
    keys = [
        source.names[key] if isinstance(key, Var) else f"{source.parameter(_value)}({source.build(key)})"
        for key in shape.keys
    ]
    entry = ", ".join([*(source.names[output] for output in shape.outputs), "item"])
    source.line(f"{index}[{key_text(keys)}].append(({entry}))")
    return source.compiled(), source.parameters[1:]


def _value(expression: Term) -> Term | None:
    try:
        return number_term(calculate(expression))
    except DeductionError:
        return None
