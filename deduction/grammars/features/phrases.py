"""Trees whose phrases have features, read off a proof."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, count
from string import digits
from typing import Any

from deduction.agenda import Proof
from deduction.base.errors import DeductionError, Place
from deduction.grammars.cfg.phrases import Phrase
from deduction.grammars.features import lambdas
from deduction.grammars.features.duplicates import is_constituent, production_number, with_daughters
from deduction.grammars.features.encoding import CONSTANTS, LIST, LOGIC, Encoding, fresh_variables, hole
from deduction.grammars.features.structures import MARKS, SLASH, TYPE, FeatureProduction
from deduction.logic.terms import String, Term, Var, arguments, predicate_of, variables
from deduction.logic.unification import substitute


class LogicalForm(str):
    """A reduced lambda term, as text that `nltk.sem.Expression.fromstring` reads."""

    expression: lambdas.Expression


class Unbound(str):
    """A variable that has no value yet, such as `?n`."""

    __slots__ = ()


class ValueSet(tuple[Any, ...]):
    """The distinct elements of a set, in the order of their text. They need not be hashable."""

    __slots__ = ()


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class FeaturePhrase(Phrase):
    """A phrase whose `label` is the name of its category. As in NLTK, its features come from below."""

    features: Mapping[str, Any] = field(default_factory=dict)
    """A nested structure is a dict, and a logical form is text. What follows a slash is under `*slash*`."""

    @property
    def category(self) -> str:
        """The label with the features, in the notation of the grammar."""
        return _written({TYPE: self.label, **self.features})

    def to_features(self) -> str:
        """The brackets with a line for each phrase and its features, and then a blank line."""
        pieces, depth = [], 0
        for part in self._outline():
            if isinstance(part, FeaturePhrase):
                pieces.append(f"\n{'  ' * depth}({part.category}")
            else:
                pieces.append(")" if part is None else f" {part}")
            depth += isinstance(part, Phrase) - (part is None)
        return "".join(pieces)[1:] + "\n\n"

    def _summary(self) -> dict[str, object]:
        return {"words": self.words, "score": self.score, "features": self.features}

    def _key(self) -> tuple[object, ...]:
        return tuple(
            (part.category,) if isinstance(part, FeaturePhrase) else part for part in self._outline()
        )


class PhraseReader:
    """Unifies the whole productions of a proof again, now with the values that the chart left out."""

    def __init__(self, productions: Sequence[FeatureProduction], encoding: Encoding) -> None:
        self._productions, self._encoding = productions, encoding

    def __call__(self, proof: Proof) -> FeaturePhrase:
        root = next(step for step in proof.children if is_constituent(step.item))
        return self._phrase(root)[0]

    def _phrase(self, constituent: Proof) -> tuple[FeaturePhrase, Term]:
        use = constituent.children[-1]
        production = self._productions[production_number(use.item) or 0]
        daughters = [self._phrase(step) for step in use.children if is_constituent(step.item)]
        lhs, *rhs = self._encoding.terms(
            [production.lhs, *production.daughters], whole=True, absent=fresh_variables()
        )
        term = _renamed(
            substitute(lhs, with_daughters(rhs, [term for _, term in daughters], production.place))
        )
        features, phrases = self._value(term, production.place), (phrase for phrase, _ in daughters)
        children = tuple(symbol if isinstance(symbol, str) else next(phrases) for symbol in production.rhs)
        return FeaturePhrase(features.pop(TYPE), children, 0.0, features), term

    def _value(self, term: Term, place: Place) -> Any:
        match term:
            case Var():
                return Unbound(term.name)
            case String():
                return term.text
            case str() if term in CONSTANTS:
                return CONSTANTS[term]
            case int():
                return term
        name, parts = predicate_of(term).name, arguments(term)
        if name in self._encoding.features:
            return {
                feature: self._value(part, place)
                for feature, part in zip(self._encoding.features[name], parts, strict=True)
                if not (isinstance(part, Var) and part.name.startswith("_"))
                and (feature, part) != (SLASH, "false")
            }
        values = [self._value(part, place) for part in parts]
        if name == LIST:
            return values
        if name == LOGIC:
            return self._logical_form(values[0], values[1:], place)
        kind = ValueSet if name.endswith("set") else tuple
        elements = values[1:]
        if name.startswith("joined"):
            elements = [each for value in elements for each in (value if type(value) is kind else [value])]
        return (
            ValueSet(sorted({_written(e): e for e in elements}.values(), key=_written))
            if kind is ValueSet
            else tuple(elements)
        )

    def _logical_form(self, number: int, values: list[Any], place: Place) -> LogicalForm:
        holes: dict[str, lambdas.Expression] = {}
        for at, value in enumerate(values):
            if not isinstance(value, LogicalForm | Unbound):
                raise DeductionError(
                    f"a variable in this rule's logical form has the value {_written(value):.60}. "
                    "Write that value between < and >.",
                    place,
                )
            holes[hole(at)] = value.expression if isinstance(value, LogicalForm) else str(value)
        expression = lambdas.reduced(lambdas.substituted(self._encoding.expressions[number], holes))
        form = LogicalForm(lambdas.written(expression))
        form.expression = expression
        return form


def _renamed(term: Term) -> Term:
    """Each variable under the name that the grammar gave it, with a number if two had the same."""
    names: dict[Var, Term] = {}
    for number, variable in enumerate(variables(term)):
        stem = variable.name.split()[0]
        candidates = (
            chain([stem], (f"{stem.rstrip(digits)}{n}" for n in count(2)))
            if stem.startswith(MARKS)
            else [f"_{number}"]
        )
        names[variable] = next(each for each in map(Var, candidates) if each not in names.values())
    return substitute(term, names)


def _written(value: Any) -> str:
    match value:
        case LogicalForm():
            return f"<{value}>"
        case Unbound():
            return str(value)
        case ValueSet():
            return f"{{{', '.join(map(_written, value)) or '/'}}}"
        case tuple():
            return f"({', '.join(map(_written, value))})"
        case list():
            return f"[{', '.join(map(_written, value))}]"
        case dict():
            listed = [
                f"{'+' if each else '-'}{name}" if isinstance(each, bool) else f"{name}={_written(each)}"
                for name, each in value.items()
                if name not in (TYPE, SLASH)
            ]
            slash = f"/{_written(value[SLASH])}" if SLASH in value else ""
            return f"{value.get(TYPE, '')}[{', '.join(listed)}]{slash}"
    return repr(value)
