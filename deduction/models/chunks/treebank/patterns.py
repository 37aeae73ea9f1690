"""The structural patterns: which relation a child has to the head of its phrase."""

from deduction.corpora.penn import EMPTY_TAG, Node
from deduction.models.chunks.treebank.heads import (
    ADJECTIVAL,
    ADVERBIAL,
    ASIDES,
    CLAUSES,
    COORDINATORS,
    NOMINAL,
    PREPOSITIONAL,
)
from deduction.models.chunks.words import ADJECTIVES, ADVERBS, DETERMINERS, NOUNS, PUNCTUATION, VERBS

RELATIONS = (
    *("subj", "obj", "obj2", "adj", "sentobj", "pobj", "modpp", "modpart", "compl", "prep"),
    *("root", "predlink", "sentadj", "adjpp", "modrel", "modadj", "appos", "adv", "prt", "conj", "cc", "mod"),
)
"""Those between chunks that have probabilities. The first ten are the paper's table 1."""

_ADJUNCT_FUNCTIONS = frozenset({"ADV", "TMP", "LOC", "MNR", "PRP", "EXT", "DIR", "VOC", "BNF"})


def kind_of(phrase: Node, tag: str) -> str:
    """The kind of group that a word heads, from its tag and the phrase just above it."""
    if tag in PUNCTUATION:
        return "punct"
    if phrase.label in NOMINAL:
        return "noun"
    if phrase.label in ADJECTIVAL:
        return "adj"
    if phrase.label in ADVERBIAL or tag in ADVERBS:
        return "adv"
    if phrase.label == "VP" or tag in VERBS:
        return "verb"
    return "adj" if tag in ADJECTIVES else "prep" if tag in ("IN", "TO", "RP") else "noun"


def relation(phrase: Node, child: Node, kind: str, *, before: bool) -> str:
    """`kind` is that of the phrase's head word, and `before` says whether the child precedes it.

    Every object is `obj` here; the second of a verb is renamed when both are known.
    """
    label = child.label
    if label in PUNCTUATION:
        return "punct"
    if label in ASIDES:
        return "paren"
    if label in COORDINATORS:
        return "mod" if phrase.label in ("QP", "CONJP") else "cc"
    if "SBJ" in child.functions:
        return "subj"
    if phrase.label in PREPOSITIONAL and before:
        return "mod" if label == "SYM" else "adv" if label in ADVERBIAL or label in NOMINAL else "prep"
    if phrase.label == "SBAR" and before and child.word:
        return "adv" if label in ADVERBS and child.word.lower() not in ("so", "once") else "compl"
    if label in PREPOSITIONAL and not (before and phrase.label in NOMINAL):
        if _opener(child) in ("SYM", "HYPH", ":"):
            return "mod"
        return {"verb": "pobj", "noun": "modpp"}.get(kind, "adjpp")
    if phrase.label in NOMINAL or (kind == "noun" and phrase.label not in CLAUSES):
        return _of_noun(child, before)
    if phrase.label in ADJECTIVAL or phrase.label in ADVERBIAL:
        return _of_adjective(child, before)
    return _of_verb(phrase, child, before)


def _of_noun(child: Node, before: bool) -> str:
    label = child.label
    if label in ("PRP$", "WP$") or (child.children and child.children[-1].label == "POS" and before):
        return "poss"
    if before:
        return "det" if label in DETERMINERS else "adv" if label == "ADVP" else "mod"
    if label in ("VP", "RRC"):
        return "modpart"
    if label == "SBAR" and _opener(child).startswith("WH"):
        return "modrel"
    if label in CLAUSES:
        return "sentadj" if _ADJUNCT_FUNCTIONS.intersection(child.functions) else "sentobj"
    return {"NP": "appos", "ADJP": "modadj", "ADVP": "adv", "UCP": "modadj"}.get(label, "mod")


def _of_adjective(child: Node, before: bool) -> str:
    if child.label in ADVERBS or child.label in ADVERBIAL:
        return "adv"
    if before or child.word:
        return "mod"
    return "sentobj" if child.label in CLAUSES else "dep"


def _of_verb(phrase: Node, child: Node, before: bool) -> str:
    label, adjunct = child.label, bool(_ADJUNCT_FUNCTIONS.intersection(child.functions))
    if label == "TO":
        return "compl"
    if label in VERBS:
        return "aux" if before else "dep"
    if label in ("PRT", "RP"):
        return "prt"
    if label in ADVERBS or label in ADVERBIAL or label in ("INTJ", "DT"):
        return "adv"
    if "PRD" in child.functions and label not in CLAUSES:
        return "predlink"
    if phrase.label not in CLAUSES and phrase.label != "VP":
        return "dep"
    if label in CLAUSES:
        return "sentadj" if adjunct or (phrase.label != "VP" and "TPC" not in child.functions) else "sentobj"
    if label in NOMINAL or label in NOUNS:
        return "adj" if adjunct or before or phrase.label not in ("VP", "SQ") else "obj"
    return "predlink" if label in ADJECTIVAL and not before else "dep"


def _opener(phrase: Node) -> str:
    return phrase.children[0].label if phrase.children else ""


def empty_leaf(node: Node) -> Node | None:
    """The empty node that is all that a phrase holds."""
    while len(node.children) == 1:
        node = node.children[0]
    return node if node.label == EMPTY_TAG else None
