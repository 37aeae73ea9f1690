"""A second opinion on sentences of everyday English, on which a treebank of another genre misleads.

The trained tagger, chunker and relative frequencies give one parse. Other tags and chunks are tried, the
likeliest first, and one of them wins if it gives a parse that is clearly more natural.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from deduction.models.chunks.chunking import Chunk, Hypotheses, Hypothesis, join_support_verbs
from deduction.models.chunks.parsing import Parse, RunParser
from deduction.models.chunks.tree import Tree
from deduction.models.chunks.words import Lexicon, tag_weights

MAX_WORDS = 20
_SHORT = 10
"""A sentence up to this length may have one word that is new, and a shorter one a technical word."""
_NEW_WORDS = 0.25
"""The share of words that the treebank lacks, from which a longer sentence is of another genre."""
_TALK = frozenset({"i", "me", "my", "you", "your", "he", "him", "his", "she", "her", "n't", "?", "!"})
_MARGIN = math.log(1.5)
"""How much better than the trained model's parse another must be."""
_FEW_WORDS, _PER_WORD = 7, math.log(2)
"""The margin grows with each further word that the model has seen."""
_LEAST = math.log(0.003)
"""A parse that is less natural than this is no better than a guess: the sentence is beyond our rules."""
_ROUNDS = (2, 4, 10)
"""The hypotheses of a sentence that are parsed at once, while they can still win."""


@dataclass
class Draft:
    """A sentence without brackets: its words and tags, its chunks, and their parse."""

    tree: Tree
    chunks: list[Chunk]
    parse: Parse
    score: float = 0.0
    untried: list[Hypothesis] = field(default_factory=list)


def is_everyday(forms: Sequence[str], familiar: Sequence[bool], lexicon: Lexicon) -> bool:
    """Whether a sentence is short, and lacks the words that are peculiar to the treebank's genre."""
    if lexicon.wordnet is None or len(forms) > MAX_WORDS:
        return False
    if forms[-1].isalnum() and all(form[0].isupper() for form in forms if len(form) > 3):
        return False  # A heading.
    # A long sentence may be of the treebank's genre without such words, unless it sounds like talk.
    is_new = familiar.count(False) >= _NEW_WORDS * len(forms)
    if len(forms) > _SHORT and not is_new and _TALK.isdisjoint(form.lower() for form in forms):
        return False
    technical = [
        form for form, seen in zip(forms, familiar, strict=True) if lexicon.is_technical(form, seen=seen)
    ]
    if len(technical) == 1 and len(forms) <= _SHORT:
        is_new = not familiar[forms.index(technical[0])]
        return technical[0].isalpha() and technical[0][1:].islower() and (is_new or len(forms) <= _FEW_WORDS)
    return not technical


def reconsider(
    drafts: Sequence[Draft],
    given: Sequence[Sequence[bool]],
    familiar: Sequence[Sequence[bool]],
    parser: RunParser,
) -> None:
    """Replace the content of each draft by the most natural that is found. Tags that were `given` stay."""
    for draft, fixed, seen in zip(drafts, given, familiar, strict=True):
        forms, tags = draft.tree.forms[1:], draft.tree.tags[1:]
        search = Hypotheses(forms, tag_weights(forms, tags, fixed, seen, parser.lexicon), parser.lexicon)
        naturalness = parser.preferences(draft.tree, draft.chunks).score(draft.parse)
        margin = _MARGIN + _PER_WORD * max(sum(seen) - _FEW_WORDS, 0)
        draft.score = max(search.score(tags, draft.chunks) + naturalness + margin, _LEAST)
        draft.untried = search.best(draft.score) if draft.score < 0 else []
    for size in _ROUNDS:
        trials = []
        for draft in drafts:
            chosen, draft.untried = draft.untried[:size], draft.untried[size:]
            for own in (own for own in chosen if own.score > draft.score):
                forms = draft.tree.forms[1:]
                tree = Tree(forms, own.tags, list(map(parser.lexicon.lemma, forms, own.tags)))
                if chunks := join_support_verbs(tree, own.chunks):
                    trials.append((draft, own.score, tree, chunks))
        parses = parser.natural_parses([(tree, chunks) for _, _, tree, chunks in trials])
        for (draft, score, tree, chunks), (parse, naturalness) in zip(trials, parses, strict=True):
            if score + naturalness > draft.score:
                draft.tree, draft.chunks, draft.parse, draft.score = tree, chunks, parse, score + naturalness
