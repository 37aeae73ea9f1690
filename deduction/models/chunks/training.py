"""Learning every part of the pipeline from Penn brackets."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from deduction.base.errors import DeductionError
from deduction.base.progress import Report, silent
from deduction.corpora import Tokenizer
from deduction.corpora.conllu import OnError
from deduction.models.base import Source
from deduction.models.chunks.chunking import (
    Chunk,
    Chunker,
    Stretch,
    gold_chunks,
    join_support_verbs,
    runs_of,
    segments,
)
from deduction.models.chunks.model import ChunkModel
from deduction.models.chunks.output import Control
from deduction.models.chunks.parsing import OUTCOMES, Pairs, Probabilities, describe, load_rules
from deduction.models.chunks.tree import Tree
from deduction.models.chunks.treebank import Gold, read_gold
from deduction.models.chunks.words import VERBS, Lexicon, installed, with_prepositions
from deduction.models.perceptron import Indices
from deduction.models.tagger import Tagger

_CLITICS = tuple(
    clitic.replace("'", mark) for clitic in ("n't", "'ll", "'re", "'ve", "'d", "'m", "'s") for mark in "'’"
)
_ABBREVIATIONS = frozenset({"dr.", "mr.", "mrs.", "ms.", "vs."})
_REPORTING = 0.2
"""The share of its uses in which a verb of utterance has a finite complement."""


def train(
    treebank: Source,
    *,
    passes: int = 6,
    seed: int = 0,
    encoding: str | None = None,
    on_error: OnError | None = None,
    report: Report = silent,
) -> ChunkModel:
    """Learn from files of Penn brackets. `passes` and `seed` are those of the tagger and the chunker."""
    golds: list[Gold] = []
    for gold in read_gold(treebank, encoding=encoding, on_error=on_error):
        golds.append(gold)
        report("Extracting relations", len(golds), None)
    if not golds:
        raise DeductionError("There is no tree to learn from. Give files of Penn brackets.")
    forms, tags = [gold.tree.forms[1:] for gold in golds], [gold.tree.tags[1:] for gold in golds]
    words = {word for own in zip(forms, tags, strict=True) for word in zip(*own, strict=True)}
    lexicon = Lexicon.learn(words, installed())
    lemmas = {word: lexicon.lemma(*word) for word in words}
    stretches: list[Stretch] = []
    chunks: list[list[Chunk]] = []
    for gold in golds:
        tree = gold.tree
        tree.lemmas[1:] = [lemmas[tree.forms[word], tree.tags[word]] for word in tree.words]
        tree.tags = with_prepositions(tree.tags)
        for segment in segments(tree):
            if segment.words:
                stretches.append((tree, segment.words))
                chunks.append(gold_chunks(tree, gold.kinds, segment.words))
    if not any(chunks):
        raise DeductionError("These trees have only punctuation. Give trees of sentences.")
    lexicon = Lexicon(lexicon.bases, lexicon.capitalised, lexicon.wordnet, _reporting(g.tree for g in golds))
    report("Counting relations", 0, None)
    probabilities = Probabilities.learn(
        *examples(stretches, chunks, lexicon), () if lexicon.wordnet else ("wordnet",)
    )
    return ChunkModel(
        penn_tokenizer(words),
        Tagger.train(forms, tags, passes=passes, seed=seed, report=report),
        lexicon,
        Chunker.learn(stretches, chunks, passes=passes, seed=seed, report=report),
        probabilities,
        Control.learn(((gold.tree, gold.links) for gold in golds), lexicon),
    )


def _reporting(trees: Iterable[Tree]) -> set[str]:
    """The verbs that have a finite clause before them as their complement, or often have one after them."""
    uses, before, after = Counter[str](), Counter[str](), Counter[str]()
    for tree in trees:
        for verb in (word for word in tree.words if tree.tags[word] in VERBS):
            uses[tree.lemmas[verb]] += 1
            for clause in tree.dependents(verb, "sentobj"):
                if tree.dependent(clause, "subj") and not tree.is_infinitive(clause):
                    (before if clause < verb else after)[tree.lemmas[verb]] += 1
    return {*before, *(verb for verb in after if after[verb] >= _REPORTING * uses[verb])} - {"be"}


def examples(
    stretches: Sequence[Stretch], chunks: Sequence[list[Chunk]], lexicon: Lexicon
) -> tuple[Pairs, Indices]:
    """All pairs of chunks that are parsed together, and the outcome for each."""
    runs, classes = [], load_rules().classes
    heads: list[int] = []
    outcomes: list[int] = []
    for (tree, words), own in zip(stretches, chunks, strict=True):
        inside = set(words)
        for run in runs_of(tree, join_support_verbs(tree, own)):
            runs.append(describe(tree, run, classes, lexicon))
            root = len(heads)
            places = {word: root + number for number, chunk in enumerate(run, 1) for word in chunk.words}
            heads.append(-1)
            outcomes.append(0)
            for chunk in run:
                head, label = tree.heads[chunk.head], tree.labels[chunk.head]
                heads.append(places.get(head, -1) if head in inside else root)
                label = label if head in inside else "root"
                outcomes.append(OUTCOMES.index(label) if label in OUTCOMES else 0)
    pairs = Pairs.within(runs)
    return pairs, np.array(outcomes)[pairs.b] * (np.array(heads)[pairs.b] == pairs.a)


def penn_tokenizer(words: set[tuple[str, str]]) -> Tokenizer:
    """Brackets record no spaces, so these are the Penn conventions, with the treebank's own hyphens."""
    hyphen = "" if any(tag == "HYPH" for _, tag in words) else "-"
    spellings = {form.lower() for form, _ in words}
    abbreviations = {
        form for form in spellings if form.endswith(".") and form[:-1].isalpha() and len(form) > 2
    }
    whole = _ABBREVIATIONS | {form for form in abbreviations if form[:-1] not in spellings or form == "fig."}
    return Tokenizer(joiners=f"'._’{hyphen}", whole=whole, clitics=_CLITICS)
