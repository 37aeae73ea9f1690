"""A DCG as a grammar, and its trees."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import Any

from deduction.agenda import Forest, Item, Proof, room_to_work
from deduction.base.components import ordered_components
from deduction.base.errors import DeductionError
from deduction.grammars import packing
from deduction.grammars.base import (
    Grammar,
    NoParse,
    Parses,
    Words,
    abridged,
    as_sentence,
    as_spelt,
    unknown_words,
)
from deduction.grammars.cfg.charts import ALGORITHMS, Algorithm, ChartParser
from deduction.grammars.cfg.dcg.lowering import SPAN, TEXT, VALUE, Lowered, Unifier, nonterminal_of
from deduction.grammars.cfg.dcg.outputs import constraining, without_outputs
from deduction.grammars.cfg.dcg.reading import (
    CALL,
    WORD,
    Source,
    indicator,
    nearest,
    nonterminals_of,
    read_source,
    wrapped,
)
from deduction.grammars.cfg.phrases import Phrase
from deduction.grammars.cfg.productions import Production, Symbol, Terminal
from deduction.grammars.forest import ForestParses
from deduction.grammars.packing import Label, Legend
from deduction.logic.clauses import Clause
from deduction.logic.reader import read_term
from deduction.logic.terms import (
    MAX_DEPTH,
    Float,
    Predicate,
    Term,
    Var,
    arguments,
    compound,
    lettered,
    predicate_of,
    subterms,
    variables,
)
from deduction.logic.unification import substitute, unify
from deduction.logic.writer import plain_text, write_term

_ANY_WORD = Terminal("")
"""Stands for a terminal that is not a constant."""
_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,300})(\.[0-9]+)?")


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Reading(Phrase):
    """The tree of a sentence under a DCG."""

    instance: Callable[[], Term] = field(kw_only=True)

    @property
    def term(self) -> str:
        """The start symbol, with the arguments that this analysis gives it."""
        with room_to_work(MAX_DEPTH):
            return _written(self.instance())

    def to_term(self) -> str:
        """`term` as a line that Prolog reads."""
        return f"{self.term}.\n"

    def _summary(self) -> dict[str, object]:
        return {**Phrase._summary(self), "term": self.term}


class DefiniteClauseGrammar(Grammar[Reading]):
    """Rules whose nonterminals have arguments. There is an analysis for each solution of `phrase/2`."""

    formats = ("brackets", "indented", "json", "term")

    def __init__(self, source: Source) -> None:
        self._source = source
        self._heads = list(dict.fromkeys(rule.predicate for rule in source.rules))
        self.start = indicator(self._first_symbol())
        self._symbols = [tuple(map(self._symbol, rule.body)) for rule in source.rules]
        self._terminals = {s.text for symbols in self._symbols for s in symbols if isinstance(s, Terminal)}
        self._prepared: dict[Term, tuple[Term, Unifier]] = {}

    def parse(
        self, sentence: Words, *, algorithm: Algorithm = ALGORITHMS[0], start: str | None = None
    ) -> Parses[Reading]:
        """The analyses of a sentence. `start` is a nonterminal's name, or a term such as `np(plural)`."""
        typed = as_sentence(sentence).forms
        forms, goal = self._tokens(typed), self._goal(start or self.start)
        parser, symbol = self._parser, self._name(predicate_of(goal))
        parser.prepare(algorithm)
        if _ANY_WORD.text not in self._terminals and (reason := unknown_words(forms, self._terminals)):
            return NoParse(reason)
        words = [(form, _ANY_WORD.text) for form in forms]
        roots = parser.goals(algorithm, symbol, words)
        with room_to_work(MAX_DEPTH):
            call, unifier = self._unifier_for(goal)
            useful = (item for group, _ in ordered_components(roots, _premises) for item in group)
            spans, values = dict.fromkeys(parser.spans(useful)), [*map(self._value, forms)]
            forest = unifier.run(call, spans, forms, values) if roots else Forest([], {})
        failure = _narrowest_failure(forest)
        shown = forms if self._source.characters else typed

        def explain() -> str:
            if _ANY_WORD.text in self._terminals and not self._source.characters:
                plain = [form for form in forms if _number(form) is None]
                if reason := unknown_words(plain, self._terminals | self._constants.keys()):
                    return reason
            if failure is None:
                # A word that some rule names is more likely that than what a variable stands for.
                likely = [(form if form in self._terminals else _ANY_WORD.text,) for form in forms]
                return parser.obstacle(symbol, likely, forms)
            wanted = _written(failure[0]).replace("'_'", "_")
            covered = abridged(forms[failure[1] : failure[2]])
            return f'the rules fit but their arguments do not: "{covered}" is no {wanted}'

        return ForestParses(
            forest.goals, lambda proof: self._reading(proof, goal, shown), explain, Legend(shown, _label)
        )

    def _first_symbol(self) -> Predicate:
        """That of the first rule or, if the file begins with its lexicon, the first that no other uses."""
        calls = {(r.predicate, predicate_of(c)) for r in self._source.rules for c in nonterminals_of(r)}
        phrasal, used = {a for a, _ in calls}, {b for a, b in calls if a != b}
        first = self._heads[0]
        if first in phrasal or first not in used:
            return first
        return min((head for head in self._heads if head in phrasal), key=used.__contains__)

    def _goal(self, text: str) -> Term:
        fitting = [head for head in self._heads if text in (head.name, indicator(head))]
        if fitting:
            return compound(fitting[0].name, (Var(f"_{at}") for at in range(fitting[0].arity)))
        term = read_term(text, "<start>")
        if (head := predicate_of(term)) not in self._heads:
            raise DeductionError(
                f"the start symbol {indicator(head)} has no rule.{nearest(head, self._heads)}"
            )
        return term

    @cached_property
    def _overloaded(self) -> set[str]:
        arities = {head.name: head.arity for head in self._heads}
        return {head.name for head in self._heads if arities[head.name] != head.arity}

    def _name(self, nonterminal: Predicate) -> str:
        """The symbol of the context-free backbone."""
        return indicator(nonterminal) if nonterminal.name in self._overloaded else nonterminal.name or "''"

    def _symbol(self, step: Term) -> Symbol | None:
        if (called := wrapped(step, CALL)) is not None:
            return self._name(predicate_of(called))
        if (word := wrapped(step, WORD)) is None:
            return None
        if isinstance(word, Var | tuple):
            return _ANY_WORD
        is_code = self._source.characters and isinstance(word, int) and 0 <= word <= 0x10FFFF
        return Terminal(chr(word) if is_code and isinstance(word, int) else plain_text(word))

    @cached_property
    def _parser(self) -> ChartParser:
        productions = (
            Production(self._name(rule.predicate), tuple(filter(None, symbols)))
            for rule, symbols in zip(self._source.rules, self._symbols, strict=True)
            if rule.weight != 0
        )
        return ChartParser(dict.fromkeys(productions, 1.0))

    def _unifier_for(self, goal: Term) -> tuple[Term, Unifier]:
        """The call and the rules, without the arguments that only build the result of this goal."""
        if goal not in self._prepared:
            kept = constraining([Clause("start", ((CALL, goal),)), *self._source.rules])
            rules = [
                pair for pair in zip(self._source.rules, self._symbols, strict=True) if pair[0].weight != 0
            ]
            unifier = Unifier(self._source, rules, lambda nonterminal: without_outputs(nonterminal, kept))
            self._prepared[goal] = without_outputs(goal, kept), unifier
        return self._prepared[goal]

    def _tokens(self, forms: list[str]) -> list[str]:
        if not self._source.characters:
            return as_spelt(forms, self._constants if _ANY_WORD.text in self._terminals else self._terminals)
        reads_spaces = " " in self._terminals or "space" in self._constants
        return list((" " if reads_spaces else "").join(forms))

    @cached_property
    def _constants(self) -> dict[str, Term]:
        """The constants of the file by their text. An atom comes before a number or a string spelt alike."""
        called = self._source.helpers.clauses
        parts = subterms(*(t for c in (*self._source.rules, *called) for t in (c.head, *c.body)))
        constants = dict.fromkeys(part for part in parts if not isinstance(part, Var | tuple))
        return {plain_text(part): part for part in sorted(constants, key=lambda part: isinstance(part, str))}

    def _value(self, form: str) -> Term:
        """What a variable in a list of terminals is bound to."""
        if self._source.characters:
            return ord(form)
        number = _number(form)
        return self._constants.get(form, form if number is None else number)

    def _reading(self, proof: Proof, goal: Term, forms: Sequence[str]) -> Reading:
        words = iter(forms)

        def phrase(step: Proof, below: list[Phrase | str | None]) -> Phrase | str | None:
            if (rule := _rule_of(step)) is None:
                return next(words) if predicate_of(step.term) in (TEXT, VALUE) else None
            children: list[Phrase | str] = [child for child in below if child is not None]
            if self._source.characters:
                runs = groupby(children, key=lambda child: isinstance(child, str))
                children = [
                    c for letters, run in runs for c in (["".join(map(str, run))] if letters else run)
                ]
            return Phrase(rule.predicate.name, tuple(children), step.score)

        def instance() -> Term:
            return _resolved(Clause(goal, ((CALL, goal),)), [_folded(proof, _instance)])

        root = _folded(proof, phrase)
        return Reading(root.label, root.children, root.score, instance=instance)


def read_dcg(text: str, file: str) -> DefiniteClauseGrammar:
    """The grammar in the text of a file."""
    return DefiniteClauseGrammar(read_source(text, file))


def _number(text: str) -> Term | None:
    """The number that a word spells, if any."""
    if spelt := _NUMBER.fullmatch(text):
        return Float(float(text)) if spelt[1] else int(text)
    return None


def _narrowest_failure(forest: Forest) -> tuple[Term, Any, Any] | None:
    """The narrowest call of a nonterminal that had no answer, with its span."""
    calls = [call for relation, table in forest.tables.items() if relation.demand for call in table.items]
    failed: list[tuple[Term, Any, Any]] = [
        (nonterminal, arguments(call)[1], arguments(call)[2])
        for call in calls
        if (nonterminal := nonterminal_of(call))
    ]
    return min(
        (each for each in reversed(failed) if each[1] < each[2]), key=lambda f: f[2] - f[1], default=None
    )


def _label(item: Item) -> Label | None:
    """Words and the answers of nonterminals have names in a packed forest; other goals have none."""
    if predicate_of(item.term) in (TEXT, VALUE):
        return packing.WORD
    answer = nonterminal_of(item.term)
    return None if answer is None else Label("phrase", _written(answer).replace("'_'", "_"))


def _premises(item: Item) -> Iterator[Item]:
    return (part for part in item.parts if isinstance(part, Item))


def _rule_of(proof: Proof) -> Clause | None:
    """The rule as it is written, for the proof of a nonterminal."""
    clause = proof.origin.clause
    return clause.written if isinstance(clause, Lowered) else None


def _goals_of(proof: Proof) -> list[Proof]:
    """The proofs of the steps in the body of a nonterminal's rule, last first."""
    children = () if _rule_of(proof) is None else proof.children
    return [child for child in reversed(children) if predicate_of(child.term) != SPAN]


def _folded(proof: Proof, combine: Callable[[Proof, list[Any]], Any]) -> Any:
    """Combine each step with the results for its goals, from left to right and without recursion."""
    results: list[list[Any]] = [[]]
    pending = [(proof, False)]
    while pending:
        step, finished = pending.pop()
        if finished:
            below = results.pop()
            results[-1].append(combine(step, below))
        else:
            results.append([])
            pending += [(step, True), *((goal, False) for goal in _goals_of(step))]
    return results[0][0]


def _instance(step: Proof, answers: list[Term | None]) -> Term | None:
    """The answer that a step gives as it is written, with every argument. A constant word binds nothing."""
    if (rule := _rule_of(step)) is not None:
        return CALL, _resolved(rule, answers)
    if predicate_of(step.term) == TEXT:
        return None
    return (WORD, arguments(step.term)[0]) if predicate_of(step.term) == VALUE else arguments(step.term)[0]


def _resolved(rule: Clause, answers: list[Term | None]) -> Term:
    """The head of a rule, once each step of its body is unified with its answer."""
    bindings: dict[Var, Term] | None = {}
    for at, (step, answer) in enumerate(zip(rule.body, answers, strict=True)):
        if answer is not None:
            apart = {variable: Var(f"{number} of {at}") for number, variable in enumerate(variables(answer))}
            bindings = unify(substitute(answer, apart), step, bindings)
        if bindings is None:
            raise DeductionError("this rule gives an argument that contains itself.", rule.place)
    return substitute(rule.head, bindings or {})


def _written(term: Term) -> str:
    return write_term(
        substitute(term, {variable: lettered(at) for at, variable in enumerate(variables(term))})
    )
