"""The pipeline: tags, lemmas, chunks, CYK between their heads, and shared arguments."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, tee
from typing import Any, NamedTuple

from deduction.base.errors import DeductionError, LimitError
from deduction.base.files import PathLike
from deduction.corpora import Sentence, Tokenizer
from deduction.corpora.conllu import OnError
from deduction.corpora.penn import ESCAPES, MAX_WORDS
from deduction.corpora.sentences import EMPTY
from deduction.models.base import Model, Source, in_batches, is_count
from deduction.models.chunks.chunking import Chunk, Chunker, Segment, join_support_verbs, runs_of, segments
from deduction.models.chunks.everyday import Draft, is_everyday, reconsider
from deduction.models.chunks.interruptions import in_written_order, parsing_order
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
from deduction.models.chunks.parsing import Counts, Probabilities, RunParser, load_rules
from deduction.models.chunks.scoring import ChunkScores, score
from deduction.models.chunks.tree import Tree
from deduction.models.chunks.treebank import read_gold
from deduction.models.chunks.words import (
    PUNCTUATION,
    Lexicon,
    familiar_words,
    installed,
    is_penn,
    penn_tags,
    punctuation_tags,
    with_prepositions,
)
from deduction.models.conventions import Conventions
from deduction.models.storage import State
from deduction.models.tagger import Tagger

BEAM = 8
MAX_BEAM = 100


class _Drafts(NamedTuple):
    """A sentence, its segments, and the parsed runs of each."""

    tree: Tree
    segments: list[Segment]
    runs: list[list[Draft]]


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
        orders = [parsing_order(sentence.forms, self.lexicon) for sentence in sentences]
        moved = [
            [sentence.words[at] for at in order] for sentence, order in zip(sentences, orders, strict=True)
        ]
        forms = [[ESCAPES.get(word.form, word.form) for word in words] for words in moved]
        given = [[EMPTY if retag else word.xpos for word in words] for words in moved]
        tags = penn_tags(self.tagger, self.lexicon, forms, given)
        trees = [self._tree(words, own) for words, own in zip(forms, tags, strict=True)]
        probabilities = self.probabilities.without(() if self.lexicon.wordnet else ("wordnet",))
        parser = RunParser(grammar, probabilities, self.lexicon, int(beam))
        drafts = self._drafts(trees, parser)
        fixed = [[is_penn(tag, self.tagger) for tag in own] for own in given]
        self._reconsider(drafts, fixed, parser)
        analyses = []
        for sentence, own, order in zip(sentences, drafts, orders, strict=True):
            tree, chunks = in_written_order(*_assembled(own, grammar.classes), order)
            links = [*self.control.links(tree, self.lexicon, grammar.classes), *antecedents(tree)]
            for number, word in enumerate(sentence, 1):
                if not retag and is_penn(word.xpos, self.tagger):
                    tree.tags[number] = word.xpos
            analyses.append(Analysis.of(sentence, tree, links, chunks))
        return analyses

    def _tree(self, forms: Sequence[str], tags: Sequence[str]) -> Tree:
        """Punctuation is parsed as such, whatever word class it came with. A symbol stays one."""
        marks = {
            at: tag for at, tag in punctuation_tags(forms).items() if tags[at] not in (*PUNCTUATION, "SYM")
        }
        parsed = [marks.get(at, tag) for at, tag in enumerate(with_prepositions(tags))]
        return Tree(forms, parsed, list(map(self.lexicon.lemma, forms, tags)))

    def _drafts(self, trees: Sequence[Tree], parser: RunParser) -> list[_Drafts]:
        """The trained model's parse of each run of chunks."""
        found = [_Drafts(tree, segments(tree), []) for tree in trees]
        stretches = [(own.tree, segment.words) for own in found for segment in own.segments]
        chunked = zip(stretches, self.chunker.chunk(stretches), strict=True)
        runs = [
            [(tree, run) for run in runs_of(tree, join_support_verbs(tree, own))]
            for (tree, _), own in chunked
        ]
        parses = parser.parses([run for own in runs for run in own])
        parsed = ([Draft(tree, run, next(parses)) for tree, run in own] for own in runs)
        for own in found:
            own.runs.extend(islice(parsed, len(own.segments)))
        return found

    def _reconsider(self, drafts: Sequence[_Drafts], given: Sequence[list[bool]], parser: RunParser) -> None:
        forms = [own.tree.forms[1:] for own in drafts]
        familiar = familiar_words(self.tagger, forms)
        chosen = [
            at
            for at, own in enumerate(drafts)
            if list(map(len, own.runs)) == [1] and is_everyday(forms[at], familiar[at], self.lexicon)
        ]
        wholes = [drafts[at].runs[0][0] for at in chosen]
        reconsider(wholes, [given[at] for at in chosen], [familiar[at] for at in chosen], parser)

    def state(self) -> State:
        return {
            "tokenizer": self.tokenizer.to_json(),
            "tagger": self.tagger.state(),
            "bases": {part: sorted(words) for part, words in self.lexicon.bases.items()},
            "capitalised": sorted(self.lexicon.capitalised),
            "reporting": sorted(self.lexicon.usage.reporting),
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
            Lexicon(state["bases"], state["capitalised"], installed(), state.get("reporting", ())),
            Chunker(Tagger.restore(state["chunker"])),
            Probabilities.restore(state["probabilities"]),
            Control(Counts.restore(state["control"], len(CONTROL))),
        )


def _assembled(drafts: _Drafts, classes: Mapping[str, str]) -> tuple[Tree, list[Chunk]]:
    """The tree in which every word has its head, and its chunks."""
    tree = next((run.tree for own in drafts.runs for run in own), drafts.tree)
    pieces = [
        [piece for run in own for piece in attach_chunks(tree, run.chunks, run.parse)] for own in drafts.runs
    ]
    chunks = [[chunk for run in own for chunk in run.chunks] for own in drafts.runs]
    return_prepositions(tree)
    mark_relatives(tree, classes)
    join_segments(tree, drafts.segments, chunks, pieces)
    return tree, [chunk for own in chunks for chunk in own]
