"""What everyday English says about tags, where a treebank of technical prose misleads the tagger.

Each function gives, for some positions of a sentence, the tags that the tagger may choose among.
"""

from collections.abc import Iterator, Sequence

from deduction.models.chunks.words.closed_classes import SUBORDINATORS, closed_tags
from deduction.models.chunks.words.lexicon import Lexicon
from deduction.models.chunks.words.tags import AUXILIARIES, BE, DO, FINITE, HAVE, NOUNS, VERBS, WH, plain

Choices = Iterator[tuple[int, frozenset[str]]]

_SUBJECTS = ("he", "she", "we", "they", "who", "i")
_SUPPORT = DO | {"can", "could", "may", "might", "must", "shall", "should", "will", "would"}
_HELPERS = AUXILIARIES | _SUPPORT
_TENSED = frozenset({"VBD", "VBZ"})


def by_word(forms: Sequence[str], familiar: Sequence[bool], lexicon: Lexicon) -> Choices:
    """From each word and the one before it. `familiar` says which words the tagger has seen."""
    words = list(map(plain, forms))
    for at, (form, word) in enumerate(zip(forms, words, strict=True)):
        before, after = words[at - 1] if at else "", words[at + 1] if at + 1 < len(words) else ""
        if form == "I":
            # In technical prose it is also a numeral, after a noun or before a sign.
            acts = after in _HELPERS - BE or (
                lexicon.is_mostly_verb(after) and "VB" in lexicon.possible_tags(after)
            )
            if after.isalpha() and (at == 0 or acts or before in SUBORDINATORS or not familiar[at]):
                yield at, frozenset({"PRP"})
        elif word == "'s" and "POS" in closed_tags(forms, at) and "NN" in lexicon.possible_tags(after):
            yield at, frozenset({"POS", "VBZ"} if after == "a" or after.endswith("ing") else {"POS"})
        elif closed := closed_tags(forms, at):
            yield at, frozenset(closed)
        elif word in _HELPERS:
            continue
        elif lexicon.is_name(form) and (at or not lexicon.is_mass_noun(word)):
            yield at, frozenset({"NNP"})
        elif not form.islower() or not (tags := lexicon.possible_tags(word)):
            continue
        elif before in _SUBJECTS and lexicon.is_mostly_verb(word) and (before != "i" or at == 1):
            inverted = at > 1 and words[at - 2] in _HELPERS | {"n't"} and before != "who"
            yield at, tags & (VERBS - FINITE if inverted else FINITE)
        elif before in ("n't", "'ll") and "VB" in tags and lexicon.is_mostly_verb(word):
            yield at, tags & (VERBS - FINITE)
        elif (
            awaited := "VBN" if before in HAVE else "VBG" if before in BE else ""
        ) in tags and lexicon.is_mostly_verb(word):
            yield at, frozenset({awaited})
        elif before == "to" and "VB" in tags and not familiar[at] and lexicon.is_mostly_verb(word):
            yield from ((at - 1, frozenset({"TO"})), (at, frozenset({"VB"})))
        elif not familiar[at]:
            yield at, tags


def by_clause(forms: Sequence[str], guesses: Sequence[str], lexicon: Lexicon) -> Choices:
    """From a first guess: the verb that the "do" of a question awaits, and finite verbs that are missing."""
    words, tags = list(map(plain, forms)), list(guesses)

    def may_be(at: int) -> frozenset[str]:
        likely = words[at] not in _HELPERS and lexicon.is_mostly_verb(forms[at])
        return lexicon.possible_tags(forms[at]) if likely else frozenset()

    main = 0
    first = next((at for at, tag in enumerate(tags) if tag in VERBS), -1)
    if (
        first >= 0
        and (first == 0 or not WH.isdisjoint(tags[:2]))
        and words[first] in _SUPPORT
        and tags[first + 1 : first + 2] != ["VB"]
    ):
        later = (at for at in range(first + 2, len(words)) if tags[at - 1] not in ("DT", "PRP$", "JJ"))
        if main := next((at for at in later if tags[at] == "VB" or "VB" in may_be(at)), 0):
            tags[main] = "VB"
            yield main, frozenset({"VB"})
    openers = [
        tag in ("WP", "WDT", "WP$") or (word, tag) == ("that", "IN")
        for word, tag in zip(words, tags, strict=True)
    ]
    missing = 1 + sum(openers[1:]) - sum(tag in FINITE for tag in tags)
    for at in range(main + 1, len(words)):
        before = tags[at - 1]
        after_subject = before in NOUNS | {"PRP", "WP", "WDT"} or (
            before in VERBS and words[at - 1] not in _HELPERS
        )
        wanted = missing > 0 or (main and (before in ("NNP", "PRP") or at == main + 1))
        # "Cells stained with dye" is a caption, and needs no finite verb.
        reduced = tags[at] == "VBN" and tags[at + 1 : at + 2] in (["IN"], ["VBG"], ["HYPH"])
        if (
            wanted
            and after_subject
            and not reduced
            and tags[at] not in FINITE
            and (choices := may_be(at) & _TENSED)
        ):
            missing, tags[at] = missing - 1, min(choices)
            yield at, choices
