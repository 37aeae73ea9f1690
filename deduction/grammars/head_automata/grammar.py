"""The automata give the facts of a sentence, and schemata/head_automata.pl parses them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from deduction.agenda import Evaluator, Item, Proof
from deduction.base.errors import DeductionError
from deduction.base.files import PathLike
from deduction.corpora import Sentence
from deduction.grammars.base import Grammar, NoParse, Parses, Words, as_sentence, as_spelt, unknown_words
from deduction.grammars.forest import ForestParses, derive
from deduction.grammars.head_automata.automata import SIDES, Automata, Entry
from deduction.grammars.packing import Label, SchemaLegend
from deduction.grammars.trees import DependencyTree, with_category
from deduction.logic.clause_sets import GOAL
from deduction.logic.terms import Predicate, Term
from deduction.logic.translation import read_clause
from deduction.logic.writer import plain_text
from deduction.program import Program, load

_SCHEMA = "head_automata"
_LABELLED = {Predicate(side, 5): Predicate(f"${side}", 6) for side in SIDES}
"""The moves of a schema have no label, so they are derived from these, which do."""


class HeadAutomatonGrammar(Grammar[DependencyTree]):
    """An analysis is a tree with an entry for each word and a run of each automaton."""

    def __init__(self, automata: Automata) -> None:
        self._automata = automata
        self.vocabulary = frozenset(automata.entries)
        self._evaluators: dict[object, Evaluator] = {}

    def parse(self, sentence: Words, *, schema: Program | PathLike = _SCHEMA) -> Parses[DependencyTree]:
        """The analyses of a sentence. Each word has its category in MISC."""
        given = as_sentence(sentence)
        if schema not in self._evaluators:
            self._evaluators[schema] = Evaluator(_with_labels(load(schema)))
        forms = as_spelt(given.forms, self.vocabulary)
        if reason := unknown_words(forms, self.vocabulary):
            return NoParse(reason)
        senses = [[], *(self._automata.entries[form] for form in forms)]
        facts = self._facts(senses)
        goals = derive(self._evaluators[schema], facts).goals
        return ForestParses(
            goals,
            lambda proof: _tree(given, senses, proof),
            lambda: self._reason(given, facts),
            _Legend(given.forms, senses),
        )

    def _facts(self, senses: list[list[Entry]]) -> dict[str, Any]:
        """A sense is the number of an entry among those of its word. States are numbered too."""
        automata, size = self._automata, len(senses) - 1
        facts: dict[str, Any] = defaultdict(dict, size=size, root={})
        numbers: dict[Term, int] = defaultdict(lambda: len(numbers))
        for head, entries in enumerate(senses):
            for sense, entry in enumerate(entries):
                if weight := automata.root(entry.category):
                    facts["root"][head, sense] = weight * entry.weight
            for at, (side, others) in enumerate(
                zip(SIDES, [range(1, head), range(head + 1, size + 1)], strict=True)
            ):
                starts = [entry.starts[at] for entry in entries]
                facts[f"{side}_start"] |= {(head, s, numbers[state]): 1.0 for s, state in enumerate(starts)}
                candidates = defaultdict(list)
                for word in others:
                    for sense, entry in enumerate(senses[word]):
                        candidates[entry.category].append((word, sense, entry.weight))
                moves, labelled = automata.moves(side, starts, candidates, len(others)), facts[f"${side}"]
                for source, category, target, label, weight in moves:
                    for word, sense, own in candidates[category]:
                        key = head, numbers[source], word, sense, numbers[target], label
                        labelled[key] = labelled.get(key, 0.0) + weight * own
                for state in dict.fromkeys([*starts, *(move.target for move in moves)]):
                    if weight := automata.final(state):
                        facts[f"{side}_final"][head, numbers[state]] = weight
        return facts

    def _reason(self, sentence: Sentence, facts: dict[str, Any]) -> str:
        if not sentence.words:
            return "the sentence has no words"
        if not facts["root"]:
            return "no word of it may head a sentence"
        governed = {key[0] for key in facts["root"]} | {key[2] for side in SIDES for key in facts[f"${side}"]}
        for number, form in enumerate(sentence.forms, 1):
            for side in SIDES:
                if not any(head == number for head, _ in facts[f"{side}_final"]):
                    return f'"{form}" (word {number}) lacks a dependent that it needs on its {side}'
            if number not in governed:
                return f'no word may govern "{form}" (word {number}) where it stands'
        return "no tree without crossing arcs gives every word the dependents that it needs, and no others"


class _Legend(SchemaLegend):
    def __init__(self, words: Sequence[str], senses: Sequence[Sequence[Entry]]) -> None:
        super().__init__(words)
        self._senses = senses

    def label(self, item: Item) -> Label | None:
        term: Any = item.term
        if term[0] in SIDES:
            return None
        if (arc := _arc(term)) is None:
            return super().label(item)
        head, word, sense, relation = arc
        return self.arc(head, word, relation, plain_text(self._senses[word][sense].category))


def read(text: str, file: str) -> HeadAutomatonGrammar:
    """The grammar in the text of a file."""
    return HeadAutomatonGrammar(Automata(text, file))


def _with_labels(schema: Program) -> Program:
    required = [set(program.inputs) - program.optional for program in (schema, load(_SCHEMA))]
    if GOAL not in schema.definitions or required[0] != required[1]:
        raise DeductionError(f"{schema.name} is not a schema for head automata, such as {_SCHEMA}.")
    rules = [read_clause(f"{side}(U, P, V, T, Q) :- '${side}'(U, P, V, T, Q, _Label)") for side in SIDES]
    inputs = tuple(_LABELLED.get(predicate, predicate) for predicate in schema.inputs)
    return replace(schema, clauses=(*schema.clauses, *rules), inputs=inputs)


def _arc(term: Any) -> tuple[int, int, int, str] | None:
    """The head, the dependent, its sense and the label, if the term is a fact that attaches a word."""
    match term:
        case ("root", word, sense):
            return 0, word, sense, "root"
        case ("$left" | "$right", head, _, word, sense, _, label):
            return head, word, sense, label
    return None


def _tree(sentence: Sentence, senses: Sequence[Sequence[Entry]], proof: Proof) -> DependencyTree:
    words = list(sentence.words)
    for head, word, sense, label in filter(None, (_arc(step.term) for step in proof.walk())):
        category = plain_text(senses[word][sense].category)
        words[word - 1] = with_category(words[word - 1]._replace(head=head, deprel=label), category)
    return DependencyTree(tuple(words), sentence.comments, sentence.extras, sentence.place)
