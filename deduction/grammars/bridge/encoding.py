"""A bilexical grammar or a treebank as a context-free grammar, with the maps between their trees."""

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, Self

from deduction.base.errors import DeductionError, suggestion
from deduction.base.files import PathLike
from deduction.corpora import Sentence, read_conllu
from deduction.corpora.sentences import EMPTY
from deduction.grammars.base import Grammar, Parses, Words, as_sentence, as_spelt, unknown_words
from deduction.grammars.bilexical.grammar import BilexicalGrammar, Dependency
from deduction.grammars.bridge.expansion import START, Instance, instances
from deduction.grammars.bridge.schemata import ProductionSchemata, production_schemata
from deduction.grammars.bridge.templates import Call, Half, Use
from deduction.grammars.cfg import ContextFreeGrammar, Phrase, Production, Terminal
from deduction.grammars.cfg.brackets import as_phrase
from deduction.grammars.cfg.charts import ALGORITHMS, Algorithm
from deduction.grammars.cfg.normalization import relative_frequencies
from deduction.grammars.cfg.phrases import as_token
from deduction.grammars.loading import load_grammar
from deduction.grammars.packed import PackedForest
from deduction.program import Program, load

COLUMNS = ("form", "lemma", "upos", "xpos")


class Bridge(Grammar[Sentence]):
    """The context-free grammar `cfg`, whose trees stand one to one for the proofs of a schema.

    It covers the whole of a bilexical grammar, or only a `vocabulary`, or only what one `sentence` can
    use. With `split`, each word is the two terminals of Johnson (2007).
    """

    def __init__(
        self,
        grammar: Grammar[Any] | PathLike,
        schema: Program | PathLike = "split_head",
        *,
        vocabulary: Words | Iterable[str] | None = None,
        sentence: Words | None = None,
        split: bool = False,
    ) -> None:
        given = load_grammar(grammar) if isinstance(grammar, str | os.PathLike) else grammar
        if not isinstance(given, BilexicalGrammar):
            raise DeductionError(
                "only a bilexical grammar is expanded: one with the fact formalism(bilexical)."
            )
        schemata = production_schemata(load(schema), split)
        found = instances(schemata.templates, _restricted(given, vocabulary, sentence))
        if not found:
            raise DeductionError("the grammar has no tree over these words, so there is nothing to expand.")
        self._set_up(schemata, found, "form")
        weights = {upper: 1.0 for *above, _ in self._chains.values() for upper in above}
        self.cfg = ContextFreeGrammar({c[-1]: found[i] for i, c in self._chains.items()} | weights, START)

    @classmethod
    def estimate(
        cls,
        treebank: Iterable[Sentence] | PathLike,
        schema: Program | PathLike = "split_head",
        *,
        column: str = "form",
        split: bool = False,
        on_skip: Callable[[DeductionError], None] | None = None,
    ) -> Self:
        """The PCFG of a treebank, by the relative frequency of each production. `column` gives the words.

        A tree that the schema cannot derive, as when its arcs cross, is left out and told to `on_skip`.
        """
        if column not in COLUMNS:
            raise DeductionError(f"{column} is not one of {', '.join(COLUMNS)}.{suggestion(column, COLUMNS)}")
        if isinstance(treebank, str | os.PathLike):
            treebank = read_conllu(treebank)
        bridge, schemata = cls.__new__(cls), production_schemata(load(schema), split)
        bridge._set_up(schemata, {}, column)
        found: Counter[Instance] = Counter()
        for sentence in treebank:
            if use := schemata.derivation(_heads(sentence)):
                found.update(map(bridge._filler(sentence), use.walk()))
            elif on_skip:
                on_skip(_underivable(sentence))
        if not found:
            raise DeductionError("the treebank has no projective tree to estimate from.")
        bridge._set_up(schemata, found, column)
        counts: dict[Production, float] = defaultdict(float)
        for instance, chain in bridge._chains.items():
            for production in chain:
                counts[production] += found[instance]
        bridge.cfg = ContextFreeGrammar(relative_frequencies(counts), START)
        return bridge

    def _set_up(self, schemata: ProductionSchemata, found: Mapping[Instance, float], column: str) -> None:
        self._schemata, self._column = schemata, column
        self._chains = dict(schemata.naming.chains(found))

    @property
    def split(self) -> bool:
        """Whether each word is two terminals: that was asked for, and the schema gives a word two halves."""
        return self._schemata.split

    def terminals(self, sentence: Words) -> list[str]:
        """What `cfg` parses for a sentence: its words or, with `split`, their halves."""
        return [token for word in self._words(sentence) for token in self._schemata.naming.terminals(word)]

    def parse(self, sentence: Words, *, algorithm: Algorithm = ALGORITHMS[0]) -> Parses[Sentence]:
        """The dependency trees of a sentence, found by a context-free parser."""
        given = as_sentence(sentence)
        parses = self.cfg.parse(self.terminals(sentence), algorithm=algorithm)
        return _Converted(parses, lambda tree: given.with_tree(*self._analysis(tree)[1:]))

    def to_phrases(self, tree: Sentence) -> Phrase:
        """The tree of `cfg` for a dependency tree."""
        root = self._schemata.derivation(_heads(tree))
        if root is None:
            raise _underivable(tree)
        fill = self._filler(tree)
        built: list[Phrase] = []
        for use in reversed(list(root.walk())):
            if (instance := fill(use)) not in self._chains:
                raise DeductionError(f"the grammar lacks {self._described(instance)}.", tree.place)
            *above, (lhs, rhs) = self._chains[instance]
            phrase = Phrase(lhs, tuple(s.text if isinstance(s, Terminal) else built.pop() for s in rhs))
            built.append(Phrase(above[0].lhs, (phrase,)) if above else phrase)
        return built[0]

    def to_dependencies(self, tree: Phrase | str | Any) -> Sentence:
        """The dependency tree for a tree of `cfg`: one of ours, one of NLTK's, or its brackets."""
        return Sentence.from_forms(*self._analysis(as_phrase(tree)))

    def _analysis(self, tree: Phrase) -> tuple[list[str], list[int], list[str]]:
        """The words, heads and labels. A slot is a list that its terminal fills with the word's number."""
        if tree.label != START:
            raise DeductionError(f"the root of a tree is {START}, not {tree.label}.")
        words: list[str] = []
        arcs: list[tuple[list[int], list[int], str]] = []
        pending: list[tuple[Phrase, list[list[int]]] | tuple[str, list[int]]] = [(tree, [])]
        while pending:
            entry: tuple[Any, Any] = pending.pop()
            if isinstance(entry[0], str):
                words.append(entry[0])
                entry[1].append(len(words))
                continue
            instance, children = self._instance_at(entry[0])
            _, rhs, links = self._schemata.templates[instance.template]
            # The slots of a left-hand side are the first.
            slots = entry[1] + [[] for _ in instance.words[len(entry[1]) :]]
            for (head, _, dependent), label in zip(links, instance.labels, strict=True):
                arcs.append(([0] if head is None else slots[head], slots[dependent], label))
            for symbol, child in reversed(list(zip(rhs, children, strict=True))):
                if isinstance(symbol, Call) and isinstance(child, Phrase):
                    pending.append((child, [slots[slot] for slot in symbol.slots]))
                elif isinstance(symbol, Half) and not symbol.half:
                    pending.append((instance.words[symbol.slot], slots[symbol.slot]))
        arcs.sort(key=lambda arc: arc[1])
        return words, [head[0] for head, _, _ in arcs], [label for _, _, label in arcs]

    def _instance_at(self, phrase: Phrase) -> tuple[Instance, tuple[Phrase | str, ...]]:
        production = self._production_at(phrase)
        if production not in self._instances and production in self.cfg.productions:
            (phrase,) = [child for child in phrase.children if isinstance(child, Phrase)]
            production = self._production_at(phrase)
        if production not in self._instances:
            raise DeductionError(
                f"{production} is not a production of this grammar. "
                "Give the same grammar and options as when it was expanded."
            )
        return self._instances[production], phrase.children

    def _production_at(self, phrase: Phrase) -> Production:
        rhs = (
            c.label if isinstance(c, Phrase) else Terminal(self._spelling.get(c, c)) for c in phrase.children
        )
        return Production(phrase.label, tuple(rhs))

    @cached_property
    def _instances(self) -> dict[Production, Instance]:
        return {chain[-1]: instance for instance, chain in self._chains.items()}

    @cached_property
    def _spelling(self) -> dict[str, str]:
        """The terminals that are written otherwise between brackets."""
        return {
            as_token(word): word for word in self.cfg.vocabulary if as_token(word) not in self.cfg.vocabulary
        }

    def _words(self, sentence: Words) -> list[str]:
        if isinstance(sentence, Sentence):
            return [getattr(word, self._column) for word in sentence]
        return as_sentence(sentence).forms

    def _filler(self, tree: Sentence) -> Callable[[Use], Instance]:
        """A function that puts the words and the labels of a tree into a template."""
        words = self._words(tree)
        labels = [word.deprel if word.deprel != EMPTY else "dep" if word.head else "root" for word in tree]

        def fill(use: Use) -> Instance:
            if (number := self._schemata.numbers.get(use.template)) is None:
                raise DeductionError(
                    "the schema uses a production here that short sentences lack.", tree.place
                )
            return Instance(
                number,
                tuple([words[position - 1] for position in use.positions]),
                tuple([labels[use.positions[link.dependent] - 1] for link in use.template.links]),
            )

        return fill

    def _described(self, instance: Instance) -> str:
        text = f"the production {self._schemata.naming.production(instance)}"
        return text + (f" for the relation {' and '.join(instance.labels)}" if instance.labels else "")


class _Converted(Parses[Sentence]):
    def __init__(self, parses: Parses[Phrase], convert: Callable[[Phrase], Sentence]) -> None:
        self._parses, self._convert = parses, convert

    @property
    def count(self) -> int | float:
        return self._parses.count

    @property
    def reason(self) -> str | None:
        return self._parses.reason

    @property
    def forest(self) -> PackedForest:
        return self._parses.forest

    def ranked(self) -> Iterator[tuple[float, Sentence]]:
        return ((score, self._convert(tree)) for score, tree in self._parses.ranked())


def _restricted(
    grammar: BilexicalGrammar, vocabulary: Words | Iterable[str] | None, sentence: Words | None
) -> Mapping[Dependency, float]:
    if vocabulary is not None and sentence is not None:
        raise DeductionError("Give a vocabulary or a sentence, and not both.")
    if (given := sentence if vocabulary is None else vocabulary) is None:
        return grammar.dependencies
    listed = as_sentence(given if isinstance(given, str | Sentence) else list(given))
    forms = as_spelt(listed.forms, grammar.vocabulary)
    if reason := unknown_words(forms, grammar.vocabulary):
        raise DeductionError(f"{reason}.")
    if sentence is None:
        kept = {None, *forms}
        return {d: w for d, w in grammar.dependencies.items() if d.head in kept and d.dependent in kept}
    words = [None, *forms]
    return {
        Dependency(words[h], "left" if d < h else "right", forms[d - 1], label): weight
        for (h, d, label), weight in grammar.links(forms)
    }


def _heads(tree: Sentence) -> list[int]:
    heads = [head for head in tree.heads if head is not None]
    if len(heads) < len(tree):
        raise DeductionError("a word has no head. This needs a tree, as in a treebank.", tree.place)
    return heads


def _underivable(tree: Sentence) -> DeductionError:
    return DeductionError(
        "the schema has no proof of this tree: its arcs cross, or it has several roots.", tree.place
    )
