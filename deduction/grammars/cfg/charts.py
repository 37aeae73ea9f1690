"""Lowers productions to the facts that prolog/cky.pl describes, and reads trees off the proofs."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from functools import cached_property
from typing import Any

from deduction.agenda import (
    EVERYTHING,
    IN_ORDER,
    Columns,
    Edges,
    Evaluator,
    Forest,
    Item,
    Keep,
    Proof,
    room_to_work,
    widest_spans,
)
from deduction.base.errors import DeductionError, suggestion
from deduction.base.files import PathLike
from deduction.base.resources import shipped
from deduction.grammars.base import abridged
from deduction.grammars.cfg.lookahead import Lookahead
from deduction.grammars.cfg.phrases import Phrase
from deduction.grammars.cfg.productions import Production, Symbol, Terminal
from deduction.grammars.forest import Goals, finite_parser
from deduction.grammars.packing import WORD, Label
from deduction.logic.clause_sets import GOAL
from deduction.logic.terms import Predicate
from deduction.program import Program, load
from deduction.semirings.numeric import VITERBI

ALGORITHMS = ("left_corner", "earley", "cky")
"""The default first."""

Algorithm = Program | PathLike
Span = tuple[Symbol, int, int]

_CONSTITUENT, _AHEAD = Predicate("constituent", 3), Predicate("ahead", 2)
_INPUTS = {("start", 1), ("begin", 2), ("next", 3), ("rule", 2), ("size", 1), ("word", 3)}
_PIECES_SHOWN = 8
_BULK = 200
_BEST = Keep(Edges.BEST, VITERBI)


class ChartParser:
    """Runs any of the algorithms on one grammar. Symbols and prefixes are numbers, which hash fastest."""

    def __init__(self, productions: Mapping[Production, float]) -> None:
        numbers: dict[Symbol, int] = {}
        begin: dict[int, int] = {}
        steps: dict[tuple[int, int], int] = {}
        rules: dict[tuple[int, int], float] = {}
        for (lhs, rhs), weight in productions.items():
            parent = numbers.setdefault(lhs, len(numbers))
            prefix = begin.setdefault(parent, len(begin) + len(steps))
            for symbol in rhs:
                step = prefix, numbers.setdefault(symbol, len(numbers))
                prefix = steps.setdefault(step, len(begin) + len(steps))
            rules[parent, prefix] = weight
        self._productions, self._numbers, self._symbols = productions, numbers, list(numbers)
        self._facts: dict[str, Any] = {
            "begin": list(begin.items()),
            "next": [(*step, prefix) for step, prefix in steps.items()],
            "rule": rules,
        }
        self._evaluators: dict[Algorithm, Evaluator] = {}
        self._is_weighted = any(weight != 1 for weight in productions.values())
        self._wants_all = False

    @cached_property
    def _lookahead(self) -> Lookahead:
        return Lookahead(self._productions)

    def prepare(self, algorithm: Algorithm) -> Evaluator:
        """The algorithm with the facts of the grammar, which are indexed once for all sentences."""
        if algorithm not in self._evaluators:
            program, facts = _program(algorithm), dict(self._facts)
            if _AHEAD in program.inputs:
                facts["first_words"] = [(self._numbers[a], s) for a, s in self._lookahead.first_words.items()]
            self._evaluators[algorithm] = Evaluator(program, facts)
        return self._evaluators[algorithm]

    def goals(self, algorithm: Algorithm, start: str, words: Sequence[Collection[str]]) -> list[Item]:
        """The root of the sentence's forest, if it has one."""
        # The rest of the chart is freed before the cycle collector wakes, which would double the time.
        with room_to_work():
            return self.run(algorithm, start, words).goals

    def ranked_goals(self, algorithm: Algorithm, start: str, words: Sequence[Collection[str]]) -> Goals:
        """The same, with only the best proofs at first, unless the last sentence was asked for more."""
        keep = _BEST if self._is_weighted and not self._wants_all else EVERYTHING

        def again() -> list[Item]:
            self._wants_all = True
            return whole or self.goals(algorithm, start, words)

        with room_to_work():
            forest = self.run(algorithm, start, words, keep)
            best, whole = forest.goals, forest.goals if forest.is_whole else None
            del forest
        self._wants_all = False
        return Goals(best, again)

    def run(
        self, algorithm: Algorithm, start: str, words: Sequence[Collection[str]], keep: Keep = EVERYTHING
    ) -> Forest:
        """The chart of a sentence, which is given as the terminals that each of its words can be."""
        numbers = self._numbers
        found = [
            (numbers[terminal], at, at + 1)
            for at, texts in enumerate(words)
            for terminal in map(Terminal, dict.fromkeys(texts))
            if terminal in numbers
        ]
        evaluator = self.prepare(algorithm)
        facts = {"start": numbers.get(start, -1), "size": len(words), "word": found}
        if _AHEAD in evaluator.program.inputs:
            sets = map(self._lookahead.sets_with, [*words, ()])
            facts["ahead"] = _by_position(list(sets))
        # The user's own algorithm may well be infinite, and the agenda's message names the predicate.
        with finite_parser() if algorithm in ALGORITHMS else nullcontext():
            return evaluator.run(facts, keep=keep)

    def spans(self, items: Iterable[Item]) -> Iterator[Span]:
        """The constituents among the items."""
        for item in items:
            if isinstance(item.term, tuple) and item.term[0] == _CONSTITUENT.name:
                yield self._symbols[item.term[1]], item.term[2], item.term[3]

    def label(self, item: Item) -> Label | None:
        """What an item is in a packed forest, if it is a constituent."""
        for symbol, _, _ in self.spans([item]):
            return WORD if isinstance(symbol, Terminal) else Label("phrase", symbol)
        return None

    def phrase(self, proof: Proof) -> Phrase:
        """The children of a constituent are the nearest constituents in its proof."""
        siblings: list[list[Phrase | str]] = [[]]
        pending: list[Proof | tuple[str, float]] = [proof]
        while pending:
            step = pending.pop()
            if isinstance(step, tuple):
                children = tuple(siblings.pop())
                siblings[-1].append(Phrase(step[0], children, step[1]))
                continue
            for symbol, _, _ in self.spans([step.item]):
                if isinstance(symbol, Terminal):
                    siblings[-1].append(symbol.text)
                else:
                    siblings.append([])
                    pending.append((symbol, step.score))
            pending += reversed(step.children)
        match siblings:
            case [[Phrase() as tree]]:
                return tree
        raise DeductionError(
            "a proof of the algorithm's goal must use one constituent/3, the whole sentence."
        )

    def obstacle(self, start: str, words: Sequence[Collection[str]], forms: Sequence[str]) -> str:
        """Why a sentence has no parse: the widest constituents, found with no prediction to hide any."""
        if not forms:
            return "the sentence has no words"
        table = self.run("cky", start, words, IN_ORDER).whole(_CONSTITUENT)
        assert table is not None
        # Of the labels of one span, the last to be derived is the highest.
        labels = {(i, j): s for s, i, j in self.spans(table.items.values()) if isinstance(s, str) and i < j}
        if whole := labels.get((0, len(forms))):
            return f"the words form {whole}, but the start symbol is {start}"
        if not labels:
            return "no rule matches any of the words as they stand"
        chosen = sorted(widest_spans(labels, _PIECES_SHOWN))
        pieces = " ".join(f"[{labels[i, j]} {abridged(forms[i:j])}]" for i, j in chosen)
        return f"no {start} covers the sentence; the widest constituents are {pieces}"


def _by_position(numbers: list[Sequence[int]]) -> Any:
    """The facts `(number, position)`. A large grammar has thousands, which go in as columns."""
    if sum(map(len, numbers)) < _BULK:
        return [(number, at) for at, own in enumerate(numbers) for number in own]
    import numpy as np

    positions = np.repeat(np.arange(len(numbers)), list(map(len, numbers)))
    return Columns((np.concatenate(numbers), positions))


def _program(algorithm: Any) -> Program:
    if isinstance(algorithm, str) and not algorithm.endswith(".pl"):
        name = algorithm.lower().replace("-", "_")
        if name not in ALGORITHMS:
            raise DeductionError(
                f"{algorithm} is not an algorithm.{suggestion(name, ALGORITHMS)} "
                f"Choose one of {', '.join(ALGORITHMS)}, or a .pl file of your own."
            )
        return load(shipped("prolog") / f"{name}.pl")
    program = load(algorithm)
    inputs = set(program.inputs) - {_AHEAD, ("first_words", 2)}
    if inputs != _INPUTS or not {GOAL, _CONSTITUENT} <= program.definitions.keys():
        raise DeductionError(
            f"{program.name} is not a parsing algorithm, which defines goal/0 and constituent/3 and has "
            f"the inputs {', '.join(sorted(f'{name}/{arity}' for name, arity in _INPUTS))}."
        )
    return program
