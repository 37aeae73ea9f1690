"""The pipeline: tags, lemmas, chunks, CYK between their heads, and shared arguments."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import tee
from typing import Any

from deduction.base.errors import DeductionError, LimitError
from deduction.base.files import PathLike
from deduction.corpora import Sentence, Tokenizer
from deduction.corpora.conllu import OnError
from deduction.corpora.penn import ESCAPES, MAX_WORDS
from deduction.corpora.sentences import EMPTY
from deduction.models.base import Model, Source, in_batches, is_count
from deduction.models.chunks.chunking import Chunk, Chunker, join_support_verbs, runs_of, segments
from deduction.models.chunks.output import (
    CONTROL,
    Analysis,
    Control,
    antecedents,
    attach_chunks,
    join_segments,
    mark_relatives,
    return_prepositions,
)
from deduction.models.chunks.parsing import (
    Counts,
    Grammar,
    Probabilities,
    Run,
    best_parse,
    describe,
    load_rules,
    problems,
    sort_of,
)
from deduction.models.chunks.scoring import ChunkScores, score
from deduction.models.chunks.tree import Tree
from deduction.models.chunks.treebank import read_gold
from deduction.models.chunks.words import Lexicon, installed, penn_tags, with_prepositions
from deduction.models.conventions import Conventions
from deduction.models.storage import State
from deduction.models.tagger import Tagger

BEAM = 8
MAX_BEAM = 100


@dataclass(frozen=True, eq=False, repr=False)
class ChunkModel(Model):
    """A parser after Pro3Gres. Its analyses are `Analysis` objects.

    `parse` takes `beam`, the phrases kept for each span; `rules`, a grammar file in place of the shipped
    one; and `retag`, to replace the tags in XPOS.
    """

    tokenizer: Tokenizer
    tagger: Tagger
    lexicon: Lexicon
    chunker: Chunker
    probabilities: Probabilities
    control: Control

    method = "chunks"
    formats = ("conllu", "json", "avm")
    options = ("beam", "rules", "retag")

    @cached_property
    def conventions(self) -> Conventions:
        return Conventions(knows=self.tagger.knows)

    def __repr__(self) -> str:
        return f"<Model {self.method}>"

    def evaluate(
        self,
        gold: Source,
        *,
        punctuation: bool = True,
        encoding: str | None = None,
        on_error: OnError | None = None,
        **options: Any,
    ) -> ChunkScores:
        """Parse the words of files of Penn brackets, and score the result against the patterns' relations."""
        truths, inputs = tee(read_gold(gold, encoding=encoding, on_error=on_error))
        batches = in_batches(own.sentence for own in inputs)
        analyses = (analysis for batch in batches for analysis in self.parse(batch, **options))
        return score(zip(truths, analyses, strict=True), punctuation=punctuation)

    def _parse(  # type: ignore[override]
        self, sentences: list[Sentence], beam: int = BEAM, rules: PathLike | None = None, retag: bool = False
    ) -> list[Analysis]:
        if not is_count(beam) or beam > MAX_BEAM:
            raise DeductionError(f"A beam is a whole number from 1 to {MAX_BEAM}, not {beam!r}.")
        if not isinstance(rules, str | os.PathLike | None):
            raise DeductionError(f"rules is the path of a grammar file, not {rules!r:.60}.")
        grammar = load_rules(rules)
        for sentence in sentences:
            if len(sentence) > MAX_WORDS:
                message = f"a sentence may have at most {MAX_WORDS:,} words. Give one sentence on each line."
                raise LimitError(message, sentence.place)
        forms = [[ESCAPES.get(form, form) for form in sentence.forms] for sentence in sentences]
        given = [[EMPTY if retag else word.xpos for word in sentence] for sentence in sentences]
        tags = penn_tags(self.tagger, self.lexicon, forms, given)
        trees = [
            Tree(words, with_prepositions(own), list(map(self.lexicon.lemma, words, own)))
            for words, own in zip(forms, tags, strict=True)
        ]
        chunks = self._attach(trees, grammar, int(beam))
        analyses = []
        for sentence, tree, own, groups in zip(sentences, trees, tags, chunks, strict=True):
            links = [*self.control.links(tree, self.lexicon, grammar.classes), *antecedents(tree)]
            tree.tags[1:] = own
            analyses.append(Analysis.of(sentence, tree, links, groups))
        return analyses

    def _attach(self, trees: Sequence[Tree], grammar: Grammar, beam: int) -> list[list[Chunk]]:
        """Give every word its head. Returns the chunks of each sentence."""
        parts = [segments(tree) for tree in trees]
        stretches = [(tree, segment.words) for tree, own in zip(trees, parts, strict=True) for segment in own]
        chunked = zip(stretches, self.chunker.chunk(stretches), strict=True)
        chunks = [join_support_verbs(tree, own) for (tree, _), own in chunked]
        runs: list[tuple[int, Tree, list[Chunk]]] = [
            (number, tree, run)
            for number, (tree, _) in enumerate(stretches)
            for run in runs_of(tree, chunks[number])
        ]
        described = [
            Run(
                [sort_of(tree, chunk, grammar.classes, self.lexicon) for chunk in run],
                describe(tree, run, grammar.classes, self.lexicon),
            )
            for _, tree, run in runs
        ]
        probabilities = self.probabilities.without(() if self.lexicon.wordnet else ("wordnet",))
        pieces: list[list[tuple[int, int]]] = [[] for _ in stretches]
        for (number, tree, run), problem in zip(
            runs, problems(described, grammar, probabilities), strict=True
        ):
            pieces[number] += attach_chunks(tree, run, best_parse(grammar, problem, beam))
        start, found = 0, []
        for tree, own in zip(trees, parts, strict=True):
            end = start + len(own)
            return_prepositions(tree)
            mark_relatives(tree, grammar.classes)
            join_segments(tree, own, chunks[start:end], pieces[start:end])
            found.append([chunk for own in chunks[start:end] for chunk in own])
            start = end
        return found

    def state(self) -> State:
        return {
            "tokenizer": self.tokenizer.to_json(),
            "tagger": self.tagger.state(),
            "bases": {part: sorted(words) for part, words in self.lexicon.bases.items()},
            "capitalised": sorted(self.lexicon.capitalised),
            "chunker": self.chunker.tagger.state(),
            "probabilities": self.probabilities.state(),
            "control": self.control.counts.state(),
        }

    @classmethod
    def restore(cls, state: State) -> "ChunkModel":
        """The inverse of `state`."""
        return cls(
            Tokenizer.from_json(state["tokenizer"]),
            Tagger.restore(state["tagger"]),
            Lexicon(state["bases"], state["capitalised"], installed()),
            Chunker(Tagger.restore(state["chunker"])),
            Probabilities.restore(state["probabilities"]),
            Control(Counts.restore(state["control"], len(CONTROL))),
        )
