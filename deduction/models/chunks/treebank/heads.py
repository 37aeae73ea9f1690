"""The conjuncts of a phrase, and the child that heads each."""

from itertools import pairwise

from deduction.corpora.penn import Node
from deduction.models.chunks.words import (
    ADJECTIVES,
    ADVERBS,
    AUXILIARIES,
    NOUNS,
    PUNCTUATION,
    VERBS,
    plain,
)

NOMINAL = frozenset({"NP", "NML", "NX", "NAC", "WHNP", "QP"})
CLAUSES = frozenset({"S", "SINV", "SQ", "SBAR", "SBARQ"})
PREPOSITIONAL = frozenset({"PP", "WHPP"})
ADJECTIVAL = frozenset({"ADJP", "WHADJP"})
ADVERBIAL = frozenset({"ADVP", "WHADVP"})
COORDINATORS = frozenset({"CC", "CONJP"})
ASIDES = frozenset({"PRN", "LST"})

_MAIN_CLAUSES = CLAUSES - {"SBAR"}
_CONJUNCTS = {
    **dict.fromkeys(NOMINAL - {"QP"}, NOMINAL | NOUNS | {"PRP"}),
    **dict.fromkeys(_MAIN_CLAUSES, _MAIN_CLAUSES | {"FRAG"}),
    **dict.fromkeys(PREPOSITIONAL, PREPOSITIONAL),
    **dict.fromkeys(ADJECTIVAL, ADJECTIVAL | ADJECTIVES | {"VBN", "VBG"}),
    **dict.fromkeys(ADVERBIAL, ADVERBIAL | ADVERBS),
    "VP": VERBS | {"VP"},
    "SBAR": frozenset({"SBAR"}),
    "QP": frozenset(),
}
"""What a phrase can coordinate. Any other phrase can coordinate anything."""


def conjuncts(phrase: Node, children: list[Node]) -> list[list[Node]]:
    """The children in one run for each conjunct. A conjunction goes with the conjunct after it."""
    labels = [child.label for child in children]
    allowed = _CONJUNCTS.get(phrase.label)
    if phrase.label in _MAIN_CLAUSES and "VP" in labels:
        return [children]
    able = [
        at
        for at, child in enumerate(children)
        if (child.label in allowed if allowed is not None else _is_content(child))
        and not {"ADV", "PRP", "TMP", "MNR"}.intersection(child.functions)
    ]
    runs, start = [], 0
    for before, after in pairwise(able):
        # Without a conjunction, a comma joins clauses and verb phrases, and sets off any other phrase.
        listing = labels[after] in _MAIN_CLAUSES | {"VP"} or not COORDINATORS.isdisjoint(
            labels[after : able[-1]]
        )
        cuts = [
            at
            for at in range(before + 1, after)
            if labels[at] in COORDINATORS or (listing and labels[at] in (",", ":"))
        ]
        if cuts:
            runs.append(children[start : cuts[0]])
            start = cuts[0]
    return [*runs, children[start:]]


def head_child(phrase: Node, children: list[Node]) -> Node:
    """Content words are heads: a noun of its preposition, and a verb of its auxiliaries."""
    content = [child for child in children if _is_content(child)]
    content = content or [child for child in children if child.label not in PUNCTUATION] or children
    if len(content) == 1:
        return content[0]
    if phrase.label in NOMINAL:
        return _noun(content)
    if phrase.label == "VP":
        verb, rest = _first(content, VERBS | {"TO"}), _first(content, {"VP"})
        return rest if rest and (verb is None or is_auxiliary(verb)) else verb or content[0]
    if phrase.label in PREPOSITIONAL:
        phrases = [child for child in content if child.children]
        objects = _first(phrases, NOMINAL | CLAUSES | {"UCP"}) or _first(phrases, PREPOSITIONAL)
        return objects or (phrases or content)[-1]
    if phrase.label in ADJECTIVAL:
        adjective = _first(content[::-1], ADJECTIVES | {"VBN", "VBG"})
        return adjective or _first(content, ADJECTIVAL) or _last_word(content)
    if phrase.label in ADVERBIAL:
        return _first(content[::-1], ADVERBS) or _first(content, ADVERBIAL) or _last_word(content)
    if phrase.label == "CONJP":
        return content[-1]
    predicate = next((child for child in content if "PRD" in child.functions), None)
    clause = _first(content, {"VP"}) or _first(content, VERBS) or predicate or _first(content, _MAIN_CLAUSES)
    return clause or _first(content, {"SBAR", "FRAG"}) or _first(content, NOMINAL) or content[0]


def is_auxiliary(word: Node) -> bool:
    """Whether a word is one, given that a verb phrase follows it."""
    return word.label in ("MD", "TO") or plain(word.word) in AUXILIARIES


def _noun(content: list[Node]) -> Node:
    """The last noun of a base phrase, or else the phrase that the other children are adjoined to."""
    for at, child in enumerate(content):
        whole = child.label in ("NP", "WHNP") and child.children and child.children[-1].label != "POS"
        if whole and not _first(content[at:], NOUNS):
            return _first(content[:at][::-1], NOUNS) or child
    backwards = content[::-1]
    nominal = [child for child in backwards if child.label in NOUNS or _has_noun(child)]
    return nominal[0] if nominal else _first(backwards, NOMINAL | {"CD", "PRP"}) or _last_word(content)


def _has_noun(node: Node) -> bool:
    return node.label in ("NML", "NX") and any(word.label in NOUNS for word in node.words())


def _is_content(node: Node) -> bool:
    return node.label not in PUNCTUATION and node.label not in COORDINATORS and node.label not in ASIDES


def _first(nodes: list[Node], labels: frozenset[str] | set[str]) -> Node | None:
    return next((node for node in nodes if node.label in labels), None)


def _last_word(nodes: list[Node]) -> Node:
    return next((node for node in reversed(nodes) if node.word and node.label != "POS"), nodes[0])
