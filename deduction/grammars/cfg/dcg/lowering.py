"""The rules of a DCG as clauses over the spans that a chart parser has found, for the agenda's resolution.

    np(N) --> [the], n(N), {N \\== mass}.        becomes

    'np//1'("the", I, K, N) :-
        '$span'("the", I, J, _), '$span'(n, J, K, First),
        '$text'("the", I, J), 'n//1'(First, J, K, N), '$goal 1'(N \\== mass).

The spans of the whole body are found first. A nonterminal is then called with both ends of its span, which is
why left recursion ends. `First` is the word at which the span starts, so that a lexicon is indexed. Each goal
between braces gets a predicate of its own, and so an item from which its answer can be read.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from deduction.agenda import Code, Forest, Limits, Origin, resolve
from deduction.base.errors import LimitError
from deduction.grammars.cfg.charts import Span
from deduction.grammars.cfg.dcg.reading import CALL, WORD, Source, indicator, wrapped
from deduction.grammars.cfg.productions import Symbol, Terminal
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, String, Term, Var, arguments, compound, predicate_of

MAX_STEPS = 2_000_000
"""Resolution steps for one sentence."""

SPAN, TEXT, VALUE = Predicate("$span", 4), Predicate("$text", 3), Predicate(WORD, 3)


@dataclass(frozen=True, slots=True)
class Lowered(Clause):
    """The clause for a rule, which is kept as it was `written`, with every argument."""

    written: Clause = field(kw_only=True)


class Unifier:
    """Unifies the arguments of a grammar along the spans of a sentence.

    Each rule comes with the symbol that each step of its body covers, if it covers words. `reduced` leaves
    out the arguments of a nonterminal that need not tell analyses apart.
    """

    def __init__(
        self,
        source: Source,
        rules: Iterable[tuple[Clause, Sequence[Symbol | None]]],
        reduced: Callable[[Term], Term],
    ) -> None:
        clauses = list(source.helpers.clauses)
        for rule, symbols in rules:
            clauses += _lowered(rule, symbols, reduced, len(clauses))
        inputs = (SPAN, TEXT, VALUE, *source.helpers.inputs)
        program: ClauseSet = replace(source.helpers, clauses=tuple(clauses), inputs=inputs)
        self._code = Code(program, _no_facts)

    def run(self, goal: Term, spans: Iterable[Span], forms: Sequence[str], values: Sequence[Term]) -> Forest:
        """The instances of a nonterminal that cover a sentence. A variable terminal takes one of `values`."""
        texts: list[Term] = [*map(String, forms), "end"]
        rows: list[Term] = [(SPAN.name, _name(symbol), i, j, texts[i]) for symbol, i, j in spans]
        rows += [(TEXT.name, text, at, at + 1) for at, text in enumerate(texts[:-1])]
        rows += [(VALUE.name, value, at, at + 1) for at, value in enumerate(values)]
        facts = defaultdict(list)
        for row in rows:
            facts[predicate_of(row)].append(Origin(row))
        call = _spanning(goal, texts[0], 0, len(forms))
        try:
            return resolve(self._code, facts, call, Limits(MAX_STEPS, MAX_STEPS), occurs_check=True)
        except LimitError as error:
            # A grammar has no options to raise these limits.
            if "items" in error.message or "inferences" in error.message:
                message = f"the arguments of one sentence may take at most {MAX_STEPS:,} steps to unify."
            elif " growing: " in error.message:
                message = f"an argument keeps growing: {error.message.split(' growing: ')[1].split('. ')[0]}"
            else:
                raise
            way_out = "Make the recursive rule read a word, or bound it."
            raise LimitError(f"{message.rstrip('.')}. {way_out}", error.place) from None


def nonterminal_of(item: Term) -> Term | None:
    """The nonterminal that an item or a call is about, if any."""
    name, slashes, arity = predicate_of(item).name.rpartition("//")
    is_lowered = slashes and arity == str(predicate_of(item).arity - 3)
    return compound(name, arguments(item)[3:]) if is_lowered else None


def _no_facts(predicate: Predicate) -> list[Origin]:
    return []


def _name(symbol: Symbol) -> Term:
    return String(symbol.text) if isinstance(symbol, Terminal) else symbol


def _spanning(nonterminal: Term, first: Term, start: Term, end: Term) -> Term:
    return indicator(predicate_of(nonterminal)), first, start, end, *arguments(nonterminal)


def _lowered(
    rule: Clause, symbols: Sequence[Symbol | None], reduced: Callable[[Term], Term], number: int
) -> list[Clause]:
    """The clause for a rule, after one for each of its goals."""
    covering = [symbol for symbol in symbols if symbol is not None]
    stops = [Var(f"position {at}") for at in range(len(covering) + 1)]
    clauses: list[Clause] = []
    spans: list[Term] = []
    body: list[Term] = []
    at = 0
    for step, symbol in zip(rule.body, symbols, strict=True):
        if symbol is None:
            body.append((f"$goal {number + len(clauses)}", step))
            clauses.append(Clause(body[-1], (step,), None, rule.place))
            continue
        start, end, first = stops[at], stops[at + 1], Var(f"first {at}")
        spans.append((SPAN.name, _name(symbol), start, end, first))
        at += 1
        if (called := wrapped(step, CALL)) is not None:
            body.append(_spanning(reduced(called), first, start, end))
        elif isinstance(symbol, Terminal) and symbol.text:
            body.append((TEXT.name, String(symbol.text), start, end))
        else:
            body.append((VALUE.name, arguments(step)[0], start, end))
    opening = covering[0] if covering else None
    word = String(opening.text) if isinstance(opening, Terminal) and opening.text else Var("first word")
    head = _spanning(reduced(rule.head), word, stops[0], stops[-1])
    return [*clauses, Lowered(head, (*spans, *body), rule.weight, rule.place, written=rule)]
