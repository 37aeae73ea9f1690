"""Penn tags for words that come without them."""

from collections.abc import Mapping, Sequence
from itertools import chain, islice

import numpy as np

from deduction.models.chain import Restriction
from deduction.models.chunks.words.lexicon import Lexicon
from deduction.models.chunks.words.tag_priors import by_clause, by_word
from deduction.models.chunks.words.tags import UNIVERSAL
from deduction.models.spelling import spelling_columns
from deduction.models.tagger import Tagger, Texts


def penn_tags(tagger: Tagger, lexicon: Lexicon, forms: Texts, given: Texts) -> list[list[str]]:
    """The tags that are given, where they are Penn tags, and the tagger's elsewhere."""
    known = {*UNIVERSAL, *tagger.chain.tags}
    tags = [list(own) for own in given]
    if untagged := [number for number, own in enumerate(given) if not known.issuperset(own)]:
        guesses = _guesses(tagger, lexicon, [forms[number] for number in untagged])
        for number, own in zip(untagged, guesses, strict=True):
            tags[number] = [
                tag if tag in known else guess for tag, guess in zip(tags[number], own, strict=True)
            ]
    return tags


def _guesses(tagger: Tagger, lexicon: Lexicon, sentences: Texts) -> list[list[str]]:
    """A sentence whose first tags leave a clause without its verb is tagged again."""
    seen = iter(np.isin(spelling_columns(list(chain(*sentences)))["word"], tagger.lexicon[0]).tolist())
    choices = [dict(by_word(forms, list(islice(seen, len(forms))), lexicon)) for forms in sentences]
    tags = _tag(tagger, sentences, choices)
    repairs = {
        number: choices[number] | found
        for number, forms in enumerate(sentences)
        if (found := dict(by_clause(forms, tags[number], lexicon)))
    }
    if repairs:
        again = _tag(tagger, [sentences[number] for number in repairs], list(repairs.values()))
        for number, own in zip(repairs, again, strict=True):
            tags[number] = own
    return tags


def _tag(
    tagger: Tagger, sentences: Texts, choices: Sequence[Mapping[int, frozenset[str]]]
) -> list[list[str]]:
    kinds: dict[frozenset[str], int] = {}
    rows = [
        kinds.setdefault(own.get(at, frozenset()), len(kinds))
        for forms, own in zip(sentences, choices, strict=True)
        for at in range(len(forms))
    ]
    masks = np.array([[tag in tags for tag in tagger.chain.tags] for tags in kinds])
    masks[~masks.any(axis=1)] = True
    return tagger.tag(sentences, restriction=Restriction(np.array(rows, np.intp), masks))
