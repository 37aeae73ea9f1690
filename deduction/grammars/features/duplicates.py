"""Productions that come to the same thing over the same daughters give one tree, as they do in NLTK.

`NP[NUM=?n] -> N[NUM=?n]` and `NP[NUM=pl] -> N[NUM=pl]` are one way to build a plural NP, and not two.
"""

from collections import defaultdict
from collections.abc import Sequence

from deduction.agenda import Item
from deduction.base.errors import DeductionError, Place
from deduction.grammars.features.encoding import Encoding, fresh_variables
from deduction.grammars.features.signature import variables_in
from deduction.grammars.features.structures import MARKS, FeatureProduction
from deduction.logic.terms import Term, Var, arguments, predicate_of, variables
from deduction.logic.unification import substitute, unify

_ABSENT = "absent"


def is_constituent(item: Item) -> bool:
    return predicate_of(item.term) == ("constituent", 4)


def production_number(item: Item) -> int | None:
    """Of an item of production/5 or lexical/6."""
    number = arguments(item.term)[-4] if predicate_of(item.term).name in ("production", "lexical") else None
    return number if isinstance(number, int) else None


def with_daughters(own: Sequence[Term], daughters: Sequence[Term], place: Place) -> dict[Var, Term]:
    """What the daughters' features, each with variables of its own, bind in a production's right-hand side.

    Of two variables that become one, that of the production stays.
    """
    apart = [
        substitute(term, {variable: Var(f"{variable.name} {at}") for variable in variables(term)})
        for at, term in enumerate(daughters)
    ]
    bindings = unify(("daughters", *apart), ("daughters", *own))
    if bindings is None:
        raise DeductionError(
            "this rule builds a structure that contains itself, which is not supported.", place
        )
    names: dict[Var, Term] = {}
    for variable in variables(*own, *apart):
        if variable.name.startswith(MARKS) and isinstance(image := bindings.get(variable, variable), Var):
            names.setdefault(image, variable)
    return names | {variable: substitute(term, names) for variable, term in bindings.items()}


def remove_duplicates(
    goals: Sequence[Item], productions: Sequence[FeatureProduction], encoding: Encoding
) -> None:
    """Take out of a forest each inference that repeats another."""
    pending, seen = list(goals), set(goals)
    while pending:
        item = pending.pop()
        if is_constituent(item) and len(item.edges) > 1:
            _keep_distinct(item, productions, encoding)
        new = {premise for edge in item.edges for premise in edge[1:]} - seen
        seen |= new
        pending += new


def _keep_distinct(constituent: Item, productions: Sequence[FeatureProduction], encoding: Encoding) -> None:
    uses = [edge[-1] for edge in constituent.edges]
    by_daughters = defaultdict(list)
    for use in uses:
        for edge in use.edges:
            by_daughters[tuple(premise.term for premise in edge[1:])].append((use, edge))
    for rivals in by_daughters.values():
        instances = set()
        for use, edge in rivals if len(rivals) > 1 else ():
            daughters = [arguments(premise.term)[1] for premise in edge[1:] if is_constituent(premise)]
            instance = _instance(productions[production_number(use) or 0], daughters, encoding)
            if instance in instances:
                use.edges.remove(edge)
            instances.add(instance)
    constituent.edges[:] = [edge for edge in constituent.edges if edge[-1].edges]


def _instance(production: FeatureProduction, daughters: Sequence[Term], encoding: Encoding) -> Term:
    """The production as written, with the values of its variables."""
    nonterminals = [production.lhs, *production.daughters]
    tested = encoding.terms(production.daughters, whole=False, absent=fresh_variables())
    bindings = with_daughters(tested, daughters, production.place)
    # What the chart leaves out is the same for all rivals, and is told by the daughter that it comes from.
    for at, daughter in enumerate(encoding.terms(production.daughters, whole=True, absent=lambda: _ABSENT)):
        carried = [variable for variable in variables(daughter) if variable not in variables(*tested)]
        bindings |= {variable: ("carried", at, number) for number, variable in enumerate(carried)}
    words = [symbol if isinstance(symbol, str) else 0 for symbol in production.rhs]
    written = substitute(
        ("rule", *words, *encoding.terms(nonterminals, whole=True, absent=lambda: _ABSENT)), bindings
    )
    own = {name for each in nonterminals for name in variables_in(each)}
    return substitute(
        written, {variable: _ABSENT for variable in variables(written) if variable.name not in own}
    )
