"""Penn tags for words that come without them, and the other tags that those words might have."""

from collections.abc import Mapping, Sequence
from itertools import chain, islice

import numpy as np

from deduction.models.chain import Restriction
from deduction.models.chunks.words.closed_classes import closed_tags, is_symbol, punctuation_tags
from deduction.models.chunks.words.lexicon import Lexicon
from deduction.models.chunks.words.tag_priors import by_clause, by_word
from deduction.models.chunks.words.tags import BE, PUNCTUATION, UNIVERSAL, VERBS, plain
from deduction.models.spelling import spelling_columns
from deduction.models.tagger import Tagger, Texts

_ALSO_FUNCTION_WORDS = {
    **dict.fromkeys(
        [
            "like",
            "unlike",
            "near",
            "past",
            "inside",
            "outside",
            "except",
            "opposite",
            "besides",
            "once",
            "so",
            "per",
        ],
        "IN",
    ),
    **dict.fromkeys(["please", "yes", "oh", "hello", "hi", "thanks", "okay"], "UH"),
}
_TRUST = {True: 0.4, False: 0.8}
"""The weight of a part of speech that the tagger has not chosen, for a word that it has seen or has not."""
_SMOOTHING = 0.6
"""WordNet's counts are few, so they count to this power."""
_NAME = 1.0
"""The count that the reading as a name has, for a first word that is also a common one."""


def is_penn(tag: str, tagger: Tagger) -> bool:
    """Whether a tag that comes with a word is kept."""
    return tag in UNIVERSAL or tag in tagger.chain.tags


def familiar_words(tagger: Tagger, sentences: Texts) -> list[list[bool]]:
    """Whether the tagger has seen each word."""
    seen = iter(np.isin(spelling_columns(list(chain(*sentences)))["word"], tagger.lexicon[0]).tolist())
    return [list(islice(seen, len(forms))) for forms in sentences]


def penn_tags(tagger: Tagger, lexicon: Lexicon, forms: Texts, given: Texts) -> list[list[str]]:
    """The tags that are given, where they are Penn tags, and the tagger's elsewhere."""
    known = {tag for tag in set(chain(*given)) if is_penn(tag, tagger)}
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
    choices = []
    for forms, seen in zip(sentences, familiar_words(tagger, sentences), strict=True):
        marks = {at: frozenset({"NFP"}) for at, form in enumerate(forms) if _is_stray(form) and not seen[at]}
        for at, tag in punctuation_tags(forms).items():
            marks[at] = frozenset({tag, "SYM"} if tag == "NFP" and seen[at] else {tag})
            if forms[at] == ":" and seen[at]:
                marks[at] |= {"SYM", "HYPH"}
        choices.append(dict(by_word(forms, seen, lexicon)) | marks)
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
    # A small treebank may lack every tag that a word can have.
    for forms, own, allowed in zip(sentences, tags, choices, strict=True):
        for at, options in allowed.items():
            if options and options.isdisjoint(tagger.chain.tags):
                own[at] = next((tag for tag in closed_tags(forms, at) if tag in options), min(options))
    return tags


def _is_stray(form: str) -> bool:
    """Whether a token is made of signs that stand for no word."""
    return is_symbol(form) and form not in (
        "&",
        "%",
        "$",
        "£",
        "€",
        "'",
        "’",
        "-",
        "–",
        "=",
        "+",
        "/",
        "<",
        ">",
    )


def tag_weights(
    forms: Sequence[str],
    guesses: Sequence[str],
    given: Sequence[bool],
    familiar: Sequence[bool],
    lexicon: Lexicon,
) -> list[dict[str, float]]:
    """The tags that each word can have in everyday English, each with a weight of at most 1.

    `guesses` are the tagger's, but for those that were `given`.
    """
    found: list[dict[str, float]] = []
    marks = punctuation_tags(forms)
    for at, guess in enumerate(guesses):
        if given[at] or at in marks:
            found.append({guess: 1.0})
            continue
        is_first = at == 0 or marks.get(at - 1) in ("``", ".") or forms[at - 1] in ("'", ":")
        weights = _possible_tags(forms, at, lexicon, is_first=is_first) or _like(guess)
        if familiar[at] and guess in UNIVERSAL and not closed_tags(forms, at) and not is_symbol(forms[at]):
            weights.setdefault(
                guess, max(weights.values()) * (1.0 if forms[at].istitle() and not is_first else 0.02)
            )
        for tag in weights:
            weights[tag] *= 1.0 if UNIVERSAL[tag] == UNIVERSAL.get(guess) else _TRUST[familiar[at]]
        if "EX" in weights and at + 1 < len(forms) and plain(forms[at + 1]) in BE and is_first:
            del weights["RB"]
        if "RP" in weights:
            verbs = {
                lexicon.lemma(forms[own], tag) for own in range(at) for tag in VERBS.intersection(found[own])
            }
            is_phrasal = any(lexicon.is_phrase("verb", verb, plain(forms[at])) for verb in verbs)
            weights["RP"] *= 1.0 if is_phrasal else 0.2
        best = max(weights.values())
        found.append({tag: weight / best for tag, weight in weights.items() if weight > best / 2000})
    return found


def _possible_tags(forms: Sequence[str], at: int, lexicon: Lexicon, *, is_first: bool) -> dict[str, float]:
    form, word = forms[at], plain(forms[at])
    is_first_name = lexicon.wordnet is not None and form in lexicon.wordnet.first_names
    if is_symbol(form):
        signs = {
            "&": {"CC": 1.0},
            "%": {"NN": 1.0},
            "-": {"HYPH": 1.0, ":": 0.3},
            "'": {"POS": 1.0, "''": 0.3},
        }
        signs["–"] = {":": 1.0, "SYM": 1.0}
        return {"NFP": 1.0} if _is_stray(form) else signs.get(word, {"$" if word in "$£€" else "SYM": 1.0})
    if closed := dict(closed_tags(forms, at)):
        return closed | ({"NNP": 0.05 if is_first else 1.0} if is_first_name and "MD" in closed else {})
    if not any(map(str.isalpha, form)):
        return {"CD": 1.0}
    if form[0].isupper() and not is_first:
        # A heading, or a word in capitals, may be a common word.
        is_title = form.isupper() or sum(own[0].isupper() for own in forms) > 0.6 * len(forms)
        common = lexicon.tag_counts(word) if is_title and not is_first_name else {}
        return {"NNP": 1.0} | {tag: 0.5 * count / max(common.values()) for tag, count in common.items()}
    counts = lexicon.tag_counts(word)
    if lexicon.is_number(word):
        return {"CD": 1.0} | ({"PRP": 0.1, "NN": 0.3} if word == "one" else {})
    if word in _ALSO_FUNCTION_WORDS:
        counts[_ALSO_FUNCTION_WORDS[word]] = max(counts.values(), default=1.0) / 2
    elif form[0].isupper():
        if is_first_name or (lexicon.is_name(form) and not lexicon.is_mass_noun(word)):
            counts["NNP"] = sum(counts.values()) + 10 * _NAME
        else:
            # "Pat" and "Sue" are verbs, and hardly nouns.
            is_verb = "VB" in counts and counts.get("NN", 0) < min(2 * _NAME, counts["VB"])
            counts["NNP"] = 2 * _NAME if is_verb else _NAME / 20
    return {tag: count**_SMOOTHING for tag, count in counts.items()}


def _like(guess: str) -> dict[str, float]:
    """The tags of an unknown word: the tagger's, and those that are spelt the same."""
    for alike in (("VBD", "VBN"), ("VB", "VBP"), ("VBZ", "NNS")):
        if guess in alike:
            return dict.fromkeys(alike, 1.0)
    return {guess if guess in UNIVERSAL and guess not in PUNCTUATION else "NN": 1.0}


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
