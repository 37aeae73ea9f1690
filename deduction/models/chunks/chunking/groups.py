"""Chunks: base noun and verb groups, and the single words between them.

A chunk is spelled as a mark for each word: B-noun begins a noun group, I-noun goes on with it, a star is
added for its head, and O is punctuation between chunks.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from deduction.models.chunks.tree import Tree
from deduction.models.chunks.words import (
    ADVERBS,
    AUXILIARIES,
    BE,
    DAYS,
    GET,
    NOUNS,
    PUNCTUATION,
    VERBS,
    plain,
)

KINDS = ("noun", "verb", "adj", "adv", "prep", "compl", "cc")
OUTSIDE = "O"
MAX_RUN = 60
"""The chunks that CYK sees at once."""

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_BEFORE_HEAD = {
    "noun": ("det", "mod", "poss"),
    "adj": ("mod", "adv"),
    "adv": ("mod", "adv"),
    "verb": ("aux",),
}
_STRENGTHS = {".": 3, ":": 2, ",": 1}
_PRONOUNS = ("PRP", "WP", "EX")


class Chunk(NamedTuple):
    """`kind` is one of `KINDS`."""

    kind: str
    words: tuple[int, ...]
    head: int


class Segment(NamedTuple):
    """Words that are parsed together: a sentence less what it has in brackets, or what one pair holds."""

    words: list[int]
    brackets: tuple[int, ...] = ()


def segments(tree: Tree) -> list[Segment]:
    """The sentence itself comes first, and every segment before those inside it."""
    found: list[Segment] = []
    opened: list[list[int]] = [[]]
    for word in tree.words:
        form = tree.forms[word]
        if form in _CLOSERS:
            opened.append([word])
        elif len(opened) > 1 and form == _CLOSERS[tree.forms[opened[-1][0]]]:
            opening, *inside = opened.pop()
            found.append(Segment(inside, (opening, word)))
        else:
            opened[-1].append(word)
    return [
        Segment([word for words in opened for word in words]),
        *sorted(found, key=lambda own: own.brackets),
    ]


def gold_chunks(tree: Tree, kinds: Sequence[str], words: Sequence[int]) -> list[Chunk]:
    """Each head takes the modifiers that stand next to it, unless it is in the chunk of its own head."""
    places = {word: at for at, word in enumerate(words)}
    taken: set[int] = set()
    chunks = []
    for head in tree.below(0):
        if head in places and head not in taken and kinds[head] != "punct":
            start, end = (_edge(tree, kinds[head], head, places, step) for step in (-1, 1))
            chunks.append(Chunk(kinds[head], tuple(words[start : end + 1]), head))
            taken.update(chunks[-1].words)
    return sorted(chunks, key=lambda chunk: chunk.head)


def _edge(tree: Tree, kind: str, head: int, places: dict[int, int], step: int) -> int:
    """The furthest place on one side that the head's chunk reaches."""
    inner = _BEFORE_HEAD.get(kind, ("mod",)) if step < 0 else () if kind == "verb" else ("mod",)
    edge = reached = places[head]
    for word in tree.dependents(head)[::step]:
        if word not in places or (word - head) * step < 0:
            continue
        span = sorted(places[below] for below in tree.below(word) if below in places)[::step]
        if span != list(range(reached + step, span[-1] + step, step)):
            break
        reached, label = span[-1], tree.labels[word]
        if label in inner or (step < 0 and (label, tree.tags[word]) == ("compl", "TO")):
            edge = reached
        elif label != ("adv" if kind == "verb" else "punct"):
            break
    return edge


def marks_of(chunks: Sequence[Chunk], words: Sequence[int]) -> list[str]:
    """The chunks as a mark for each word."""
    marks = {
        word: f"{'I' if at else 'B'}-{chunk.kind}{'*' * (word == chunk.head)}"
        for chunk in chunks
        for at, word in enumerate(chunk.words)
    }
    return [marks.get(word, OUTSIDE) for word in words]


def chunks_of(tree: Tree, words: Sequence[int], marks: Sequence[str]) -> list[Chunk]:
    """The inverse of `marks_of`, for marks that a tagger has guessed and that may not be well formed."""
    starred = {word for word, mark in zip(words, marks, strict=True) if mark.endswith("*")}
    runs = ((kind, _trimmed(tree, run)) for kind, run in _runs(tree, words, marks))
    return [Chunk(kind, tuple(run), _head(tree, kind, run, starred)) for kind, run in runs if run]


def _trimmed(tree: Tree, run: list[int]) -> list[int]:
    """Punctuation may stand inside a group, but not at its ends."""
    inside = [at for at, word in enumerate(run) if tree.tags[word] not in PUNCTUATION]
    return run[inside[0] : inside[-1] + 1] if inside else []


def _runs(tree: Tree, words: Sequence[int], marks: Sequence[str]) -> Iterator[tuple[str, list[int]]]:
    kind, run = "", list[int]()
    for word, mark in zip(words, marks, strict=True):
        own = _kind(tree, word, tree.tags[run[-1]] if run else "", mark[2:].rstrip("*"))
        joined = _continues(tree, kind, run, word) if run and own == kind else False
        if run and not (mark[0] == "I" if joined is None else joined):
            yield kind, run
            run = []
        kind = own
        if own:
            run.append(word)
    if run:
        yield kind, run


def _kind(tree: Tree, word: int, before: str, guessed: str) -> str:
    """The kind that the tagger has guessed, unless the tags around the word rule it out."""
    tag, after = tree.tags[word], [*tree.tags[word + 1 : word + 3], ".", "."]
    if not guessed:
        return "" if tag in PUNCTUATION else "noun"
    if _is_how_many(tree, word) or _is_how_many(tree, word - 1):
        return "noun"
    if guessed == "noun" and before in (*NOUNS, *_PRONOUNS) and after[0] in (".", "IN"):
        return {"JJ": "adj", "VBN": "verb", "VBG": "verb"}.get(tag, guessed)
    return "verb" if guessed == "prep" and tag in VERBS and after[:2] == ["IN", "."] else guessed


def _is_how_many(tree: Tree, word: int) -> bool:
    return tree.tags[word] == "WRB" and " ".join(tree.forms[word : word + 2]).lower() in (
        "how many",
        "how much",
    )


def _continues(tree: Tree, kind: str, run: list[int], word: int) -> bool | None:
    """Whether a word goes on with a group, where English leaves no choice, whatever the treebank's genre."""
    tag, last = tree.tags[word], tree.tags[run[-1]]
    if kind == "noun":
        asking = _is_how_many(tree, run[0]) or (run == [1] and last in ("WDT", "WP"))
        if asking and last not in NOUNS and tag in ("NN", "NNS", "JJ"):
            return True
        if last in _PRONOUNS or tag in _PRONOUNS or (tag in ("DT", "PRP$", "WDT", "WP$") and last in NOUNS):
            return False
        if tag != "POS" and not DAYS.isdisjoint(plain(tree.forms[own]) for own in (run[-1], word)):
            return False
        if last in NOUNS and plain(tree.forms[word]) in ("last", "next"):
            return False
        opening = last in ("PRP$", "WP$", "POS") or plain(tree.forms[run[-1]]) in ("a", "an", "the")
        return True if tag == "POS" or (opening and tag in NOUNS) else None
    if kind != "verb":
        return None
    verbs = [own for own in run if tree.tags[own] in VERBS]
    if tag in ("TO", "MD", "VBZ", "VBP"):
        return False
    if verbs and tree.tags[verbs[-1]] != "MD" and plain(tree.forms[verbs[-1]]) not in AUXILIARIES:
        return None if "HYPH" in (tag, last) else False
    return True if last in ("MD", "TO") and tag == "VB" else None


def _head(tree: Tree, kind: str, run: list[int], starred: set[int]) -> int:
    usual = VERBS if kind == "verb" else NOUNS if kind == "noun" else ADVERBS if kind == "adv" else ()
    likely = [word for word in run if tree.tags[word] in usual]
    chosen = [word for word in run if word in starred and tree.tags[word] not in (*PUNCTUATION, "POS")]
    return ((likely or chosen if kind == "verb" else chosen or likely) or run)[-1]


def runs_of(tree: Tree, chunks: list[Chunk]) -> Iterator[list[Chunk]]:
    """The chunks in runs of at most `MAX_RUN`, cut at the strongest punctuation in the second half."""
    start = 0
    while len(chunks) - start > MAX_RUN:
        ends = range(start + MAX_RUN // 2, start + MAX_RUN + 1)
        end = max(ends, key=lambda at: (_STRENGTHS.get(tree.tags[chunks[at].words[0] - 1], 0), at))
        yield chunks[start:end]
        start = end
    if chunks:
        yield chunks[start:]


def is_passive(tree: Tree, chunk: Chunk) -> bool:
    """Whether a verb group ends in a form of "be" or "get" and a past participle."""
    verbs = [plain(tree.forms[word]) for word in chunk.words if tree.tags[word] in VERBS]
    return tree.tags[chunk.head] in ("VBN", "VBD") and len(verbs) > 1 and verbs[-2] in BE | GET
