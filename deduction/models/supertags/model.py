"""The two steps together, and their training."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from itertools import islice
from sys import maxsize
from typing import Any

from deduction.base.errors import DeductionError
from deduction.base.progress import Report, silent
from deduction.corpora import Sentence, Tokenizer, score
from deduction.corpora.conllu import OnError
from deduction.corpora.scoring import Scores
from deduction.models import chunks
from deduction.models.base import Model, Source, is_count
from deduction.models.conventions import Conventions
from deduction.models.features.morphology import Morphology
from deduction.models.features.words import Inventory
from deduction.models.storage import State
from deduction.models.supertags.parsing import Analysis, analyses, best_analysis
from deduction.models.supertags.rules import Candidates, as_gdg, derivation_of
from deduction.models.supertags.tagging import Supertagger
from deduction.models.supertags.transitions import Transitions, check_condition
from deduction.models.supertags.treebanks import read_treebank
from deduction.models.tagger import Tagger

_FALLBACK = "# fallback = yes"
_DERIVATIONS = 100
"""Those that `top` reads for each tree that is asked for. Several can give the same tree."""


@dataclass(frozen=True)
class SupertagScores(Scores):
    """The size of the grammar, and percentages.

    `known_supertags` are the words whose gold supertag is a rule of the grammar. `coverage` are the sentences
    that need no fallback. `gold_supertag_uas` is that of parsing with each word's gold supertag alone.
    """

    rules: int
    known_supertags: float
    supertag_accuracy: float
    coverage: float
    gold_supertag_uas: float


@dataclass(frozen=True, eq=False, repr=False)
class SupertagModel(Model):
    """The options of `parse` and `top`:

    - `beam`: the most supertags that a word may choose from;
    - `retag`: predict tags even where the input has them.
    """

    method = "supertags"
    options = ("beam", "retag")

    tokenizer: Tokenizer
    morphology: Morphology | None
    supertagger: Supertagger
    transitions: Transitions

    @cached_property
    def conventions(self) -> Conventions:
        return self.morphology.conventions() if self.morphology else Conventions(())

    def __repr__(self) -> str:
        return f"<Model {self.method}: {len(self.transitions.rules):,} rules>"

    def to_gdg(self) -> str:
        """The rules, as the text of a Generative Dependency Grammar whose words are part-of-speech tags."""
        return as_gdg(self.transitions.rules)

    def evaluate(
        self,
        gold: Source,
        *,
        punctuation: bool = True,
        encoding: str | None = None,
        on_error: OnError | None = None,
        **options: Any,
    ) -> SupertagScores:
        """Score the parses, and each of the two steps by itself. `options` are those of `parse`."""
        truths = list(read_treebank(gold, encoding, on_error))
        known, counts = set(self.transitions.rules), Counter[str]()
        ideals: list[Sentence] = []

        def examine(chunk: list[Sentence]) -> Iterator[Sentence]:
            for truth, (tagged, candidates) in zip(chunk, self._candidates(chunk, **options), strict=True):
                answers = derivation_of(truth, self.supertagger.inventory.column).supertags
                ideals.append(
                    _tree(truth, best_analysis([[(own, 1.0)] for own in answers], self.transitions))
                )
                found = best_analysis(candidates, self.transitions)
                right = sum(own[0][0] == rule for own, rule in zip(candidates, answers, strict=True))
                counts.update(words=len(truth), right=right, derived=found.derived)
                counts["known"] += sum(map(known.__contains__, answers))
                yield _tree(tagged, found)

        parses = self._each(truths, options, examine)
        return SupertagScores(
            **vars(score(truths, parses, punctuation=punctuation)),
            rules=len(known),
            known_supertags=100 * counts["known"] / counts["words"],
            supertag_accuracy=100 * counts["right"] / counts["words"],
            coverage=100 * counts["derived"] / len(truths),
            gold_supertag_uas=score(truths, ideals, punctuation=punctuation).uas,
        )

    def state(self) -> State:
        return {
            "tokenizer": self.tokenizer.to_json(),
            "inventory": asdict(self.supertagger.inventory),
            "morphology": self.morphology and self.morphology.tagger.state(),
            "supertagger": self.supertagger.state(),
            "transitions": self.transitions.state(),
        }

    @classmethod
    def restore(cls, state: State) -> "SupertagModel":
        """The inverse of `state`."""
        return cls(
            Tokenizer.from_json(state["tokenizer"]),
            state["morphology"] and Morphology(Tagger.restore(state["morphology"])),
            Supertagger.restore(state["supertagger"], Inventory(**state["inventory"])),
            Transitions.restore(state["transitions"]),
        )

    def _parse(self, sentences: list[Sentence], **options: Any) -> Iterator[Sentence]:
        for tagged, candidates in self._candidates(sentences, **options):
            yield _tree(tagged, best_analysis(candidates, self.transitions))

    def _top(self, sentences: list[Sentence], k: int, **options: Any) -> Iterator[list[Sentence]]:
        for tagged, candidates in self._candidates(sentences, **options):
            trees: dict[tuple[int, ...], Sentence] = {}
            for found in islice(analyses(candidates, self.transitions), min(k * _DERIVATIONS, maxsize)):
                if (heads := tuple(found.heads)) not in trees:
                    tree = _tree(tagged, found).as_alternative(len(trees) + 1)
                    trees[heads] = tree.with_comment("score", f"{found.score:.4f}")
                if len(trees) == k:
                    break
            yield list(trees.values())

    def _candidates(
        self, sentences: list[Sentence], *, beam: int | None = None, retag: bool = False
    ) -> Iterator[tuple[Sentence, list[Candidates]]]:
        if beam is not None and not is_count(beam):
            raise DeductionError(f"A beam is a whole number of supertags, 1 or more, not {beam!r}.")
        tagged = self.morphology.complete(sentences, retag=retag) if self.morphology else sentences
        for sentence, candidates in zip(tagged, self.supertagger.ranked(tagged), strict=True):
            yield sentence, [own[:beam] for own in candidates]


def train(
    treebank: Source,
    *,
    modifiers: str = "previous",
    passes: int = 5,
    seed: int = 0,
    encoding: str | None = None,
    on_error: OnError | None = None,
    report: Report = silent,
) -> SupertagModel:
    """Extract a grammar with the weights of its transitions, and learn a tokenizer and the taggers.

    The treebank has dependency trees or Penn brackets. A modifier is conditioned on the "previous" one, or
    on its "position" among the modifiers.
    """
    check_condition(modifiers)
    report("Reading the treebank", 0, None)
    trees = list(read_treebank(treebank, encoding, on_error))
    if not trees:
        raise DeductionError("There are no sentences to train on. Give a treebank that has some.")
    inventory = Inventory.of(trees)
    derivations = [derivation_of(tree, inventory.column) for tree in trees]
    morphology, inputs = None, list(trees)
    if inventory.column != "form":
        morphology, retagged = Morphology.train(trees, inventory, seed, report)
        # Every other sentence has a tagger's tags, so that the supertagger learns to use either.
        inputs[1::2] = retagged[1::2]
    supertagger = Supertagger.train(
        inputs,
        [derivation.supertags for derivation in derivations],
        inventory,
        passes=passes,
        seed=seed,
        progress=lambda share: report("Training the supertagger", share, 1),
    )
    transitions = Transitions.estimate(derivations, modifiers)
    return SupertagModel(_tokenizer(trees), morphology, supertagger, transitions)


def _tokenizer(trees: list[Sentence]) -> Tokenizer:
    if all(isinstance(tree, chunks.Analysis) for tree in trees):
        return chunks.penn_tokenizer({(word.form, word.xpos) for tree in trees for word in tree})
    return Tokenizer.learn(trees)


def _tree(sentence: Sentence, analysis: Analysis) -> Sentence:
    comments = [line for line in sentence.comments if line != _FALLBACK]
    comments += [] if analysis.derived else [_FALLBACK]
    return replace(sentence.with_tree(analysis.heads, analysis.labels), comments=tuple(comments))
