"""The notation that both formalisms use: categories, expressions, and the facts that are not rules."""

import logging
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from deduction.base.errors import DeductionError, LimitError, Place, suggestion
from deduction.grammars.base import checked_weight
from deduction.grammars.regular.categories import Category, Domains, Values
from deduction.grammars.regular.expressions import (
    Chain,
    Choice,
    Expression,
    Repeat,
    Symbol,
    optional,
    requires,
    symbols,
)
from deduction.logic.loading import read_program
from deduction.logic.operators import DEFAULT
from deduction.logic.reader import Read, read_terms
from deduction.logic.terms import CONS, NIL, Predicate, String, Term, Var, operands, predicate_of, split_list
from deduction.logic.tokens import Source, sentences
from deduction.logic.translation import split_weight
from deduction.logic.writer import plain_text, write_atom, write_term

HEAD = "#"
"""The value of the symbol that stands for a word of the lexicon. Other values are categories and `Word`s."""

MAX_NESTING = 100
"""Of the parts of one expression."""

_OPERATORS = DEFAULT.declare(200, "yf", "*", "+", "?")
_SIGNS = frozenset({"", "*", "+", "?", HEAD, NIL, "{}"})
_GLUED_STOP = re.compile(r"[*+?#]\.(?=\s|%|\Z)")
_COMMON = {
    "formalism": "formalism(Name)",
    "start": "start(Category)",
    "word": "word(Word, Category)",
    "feature": "feature(Name, Values)",
}


class Word(NamedTuple):
    """A word that a rule names itself."""

    form: str


class Entry(NamedTuple):
    """One entry of the lexicon, which may have several words."""

    words: tuple[str, ...]
    category: Category
    weight: float
    place: Place


class Statement:
    """One clause of a grammar. It remembers the categories that are read from it, with their places."""

    def __init__(self, read: Read) -> None:
        self.read, self.place = read, read.place
        self.categories: list[tuple[Category, Place]] = []
        match read.term:
            case ("-->", head, body):
                weight, head = split_weight(read, head)
                self.term: Term = ("-->", head, body)
            case term:
                weight, self.term = split_weight(read, term)
        self.weight = self._checked(weight, read.term)

    def category(self, term: Term) -> Category:
        if isinstance(term, Var):
            raise self.read.error(
                f"{term.name} is a variable. A category starts with a small letter, or is in quotes.", term
            )
        is_tag = isinstance(term, str) and term not in _SIGNS
        if not (is_tag or (isinstance(term, tuple) and any(map(str.isalnum, term[0])))):
            raise self.read.error(f"expected a category, such as n(case = nom), not {_shown(term)}.", term)
        features: dict[str, Values | Var] = {}
        for part in term[1:] if isinstance(term, tuple) else ():
            match part:
                case ("=", str() as name, _) if name in features:
                    raise self.read.error(f"the feature {name} is given twice. Keep one.", part)
                case ("=", str() as name, Var() as variable):
                    features[name] = variable
                case ("=", str() as name, values):
                    features[name] = frozenset(self.text(own, "a value") for own in _alternatives(values))
                case _:
                    raise self.read.error(f"a feature is written name = value, not {_shown(part)}.", part)
        category = Category(predicate_of(term).name, tuple(sorted(features.items())))
        self.categories.append((category, self.read.place_of(term)))
        return category

    def text(self, term: Term, what: str) -> str:
        if isinstance(term, Var):
            raise self.read.error(f"{term.name} is a variable. For {what}, write '{term.name}'.", term)
        if isinstance(term, tuple):
            raise self.read.error(f"{what} is an atom, not {_shown(term)}. Put it in quotes.", term)
        if not (text := plain_text(term)):
            raise self.read.error(f"{what} cannot be empty.", term)
        return text

    def label(self, term: Term) -> str:
        """A relation. Prolog reads `nmod:poss:n` from the right, so a subtype is part of the label."""
        label = ":".join(self.text(part, "a label") for part in operands(term, ":"))
        if label.split() != [label]:
            raise self.read.error("a label cannot hold white space.", term)
        return label

    def elements(self, term: Term) -> list[Term]:
        """Those of a list; anything else is a list of itself."""
        elements, tail = split_list(term)
        if elements and tail != NIL:
            raise self.read.error("| ends a list here. For alternatives, write (a | b) in brackets.", term)
        return elements if tail == NIL else [term]

    def expression(self, term: Term, *, words: bool, label: str | None = None, depth: int = 0) -> Expression:
        """With `words`, a list holds words, as in a DCG; without, it is a sequence of any parts."""
        if depth > MAX_NESTING:
            raise LimitError(f"an expression may nest at most {MAX_NESTING} deep.", self.place)

        def parts(*terms: Term, label: str | None = label) -> tuple[Expression, ...]:
            return tuple([self.expression(own, words=words, label=label, depth=depth + 1) for own in terms])

        match term:
            case (",", _, _):
                return Chain(parts(*operands(term, ",")))
            case ("|" | ";", _, _):
                return Choice(parts(*_alternatives(term)))
            case ("?", part):
                return optional(parts(part)[0])
            case ("*" | "+" as sign, part):
                repeat = Repeat((parts(part)[0],))
                return repeat if sign == "+" else optional(repeat)
            case ("*" | "+" as sign, _, _):
                raise self.read.error(f"a comma is missing after {sign}.", term)
            case ("::", _, part):
                return Chain(parts(part), self._checked(split_weight(self.read, term)[0], term))
            case (":", name, (":", subtype, part)):
                return parts((":", (":", name, subtype), part))[0]
            case (":", name, part):
                return parts(part, label=self.label(name))[0]
        if term == HEAD:
            return Symbol(HEAD, label)
        if term != NIL and predicate_of(term).name != CONS and not (words and isinstance(term, String)):
            return Symbol(self.category(term), label)
        if words:
            return Chain(tuple(Symbol(Word(self.text(own, "a word")), label) for own in self.elements(term)))
        return Chain(parts(*self.elements(term)))

    def _checked(self, weight: float | None, term: Term) -> float:
        checked_weight(weight, self.read.place_of(term))
        return 1.0 if weight is None else float(weight)


class Notation:
    """A grammar file. `forms` shows how each kind of rule is written, under the name of its functor."""

    def __init__(self, text: str, file: str, forms: Mapping[str, str], rule: Callable[[Statement], bool]):
        """`rule` is given each clause of the formalism's own, and says whether it knows its form."""
        self.file = file
        self.starts: list[tuple[Category, float]] = []
        self.entries: list[Entry] = []
        self._features: dict[str, set[str]] = {}
        self._statements: list[Statement] = []
        for statement in _statements(text, file):
            self._statements.append(statement)
            if not (self._common(statement) or rule(statement)):
                raise _unknown(statement, {**forms, **_COMMON})
        self.domains = Domains([category for category, _ in own.categories] for own in self._statements)

    def check(self, defined: Collection[str], expressions: Iterable[Expression], way_out: str) -> None:
        """Refuse a category that is not defined, a feature that is not declared, and the lack of a start.

        A category that is only optional in `expressions` gets a warning. `way_out` has {} for its name.
        """
        tolerated = _optional(defined, expressions) - {category.name for category, _ in self.starts}
        unmentioned = set(tolerated)
        for category, place in (use for statement in self._statements for use in statement.categories):
            if (name := category.name) not in defined:
                advice = f"{suggestion(name, defined)} {way_out.format(write_atom(name))}"
                if name not in tolerated:
                    raise DeductionError(f"no word has the category {name}.{advice}", place)
                if name in unmentioned:
                    unmentioned.remove(name)
                    warn(f"no word has the optional category {name}.{advice}", place)
            if self._features:
                self._check_features(category, place)
        if not self.starts:
            raise DeductionError(
                'there is no start category. Add a fact such as "start(v)."', Place(self.file)
            )

    def _common(self, statement: Statement) -> bool:
        match statement.term:
            case ("start", term):
                self.starts.append((_without_variables(statement, term), statement.weight))
            case ("word", forms, term):
                words = tuple(statement.text(form, "a word") for form in statement.elements(forms))
                if not words:
                    raise statement.read.error("an entry needs at least one word.")
                category = _without_variables(statement, term)
                self.entries.append(Entry(words, category, statement.weight, statement.place))
            case ("feature", str() as name, values):
                known = self._features.setdefault(name, set())
                known.update(statement.text(value, "a value") for value in statement.elements(values))
            case term:
                return predicate_of(term) == Predicate("formalism", 1)
        return True

    def _check_features(self, category: Category, place: Place) -> None:
        for name, _ in category.features:
            if name not in self._features:
                raise DeductionError(
                    f"the feature {name} is not declared.{suggestion(name, self._features)} "
                    f'Declare it with "feature({name}, [...])."',
                    place,
                )
            for value in sorted(category.values.get(name, frozenset()) - self._features[name]):
                known = ", ".join(sorted(self._features[name]))
                raise DeductionError(f"{value} is not a value of {name}. Its values are {known}.", place)


def warn(message: str, place: Place) -> None:
    """Point out a part of a grammar that is allowed, and is probably not what was meant."""
    logging.getLogger("deduction").warning("%s", DeductionError(f"warning: {message}", place))


def _optional(defined: Collection[str], expressions: Iterable[Expression]) -> set[str]:
    """The categories that are not defined, and that each of their expressions can match without."""

    def is_missing(symbol: Symbol) -> bool:
        return isinstance(symbol.value, Category) and symbol.value.name not in defined

    needed, spare = set[str](), set[str]()
    for expression in expressions:
        missing = {symbol.value.name for symbol in symbols(expression) if is_missing(symbol)}
        spare |= missing
        if missing and requires(expression, is_missing):
            # In "aux?, np" the fault is np. In "(a | b)" it lies with both.
            needed |= {name for name in missing if _requires(expression, name)} or missing
    return spare - needed


def _requires(expression: Expression, name: str) -> bool:
    return requires(expression, lambda own: isinstance(own.value, Category) and own.value.name == name)


def _statements(text: str, file: str) -> Iterator[Statement]:
    for read in read_terms(_unglued(text, file), file, _OPERATORS):
        match read.term:
            case (":-" | "?-", _):
                read_program([read])  # Refuses a directive that would have to be executed.
            case (":-", _, _):
                raise read.error("this formalism has no clauses with :-. Write out the facts.")
            case _:
                yield Statement(read)


def _unglued(text: str, file: str) -> str:
    """Prolog would read the end of `p*.` as one atom: put a space before such a full stop."""
    tokens = (token for tokens in sentences(Source(text, file)) for token in tokens)
    stops = [start + 1 for kind, _, start, _ in tokens if kind == "name" and _GLUED_STOP.match(text, start)]
    return " ".join(text[start:end] for start, end in zip([0, *stops], [*stops, len(text)], strict=True))


def _without_variables(statement: Statement, term: Term) -> Category:
    category = statement.category(term)
    variables = [own for _, own in category.features if isinstance(own, Var)]
    if len(set(variables)) < len(variables):
        raise statement.read.error("only a rule can share a variable. Write a fact for each value.", term)
    return category.bound({})


def _unknown(statement: Statement, forms: Mapping[str, str]) -> DeductionError:
    name = predicate_of(statement.term).name
    if name in forms:
        hint = " Put a sequence in square brackets." * (
            predicate_of(statement.term).arity > forms[name].count(",") + 1
        )
        return statement.read.error(f"this is written {forms[name]}.{hint}")
    return statement.read.error(
        f"{_shown(statement.term)} has no part in this grammar.{suggestion(name, forms)} "
        f"Its clauses are {', '.join(forms.values())}."
    )


def _alternatives(term: Term) -> Sequence[Term]:
    return [own for part in operands(term, "|") for own in operands(part, ";")]


def _shown(term: Term) -> str:
    return write_term(term)[:40]
