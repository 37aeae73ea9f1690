"""From the parses of chunks to a tree over all words: inside chunks, across brackets, and punctuation."""

from bisect import bisect
from collections.abc import Sequence

from deduction.models.chunks.chunking import Chunk, Segment
from deduction.models.chunks.parsing import Parse
from deduction.models.chunks.tree import Tree
from deduction.models.chunks.words import ADJECTIVES, ADVERBS, DETERMINERS, PUNCTUATION, VERBS


def attach_chunks(tree: Tree, chunks: Sequence[Chunk], parse: Parse) -> list[tuple[int, int]]:
    """Enter the parse of a run. Gives the width and the head word of each partial parse."""
    for chunk in chunks:
        _attach_inside(tree, chunk)
    for dependent, (head, label) in parse.arcs.items():
        tree.attach(chunks[dependent - 1].head, chunks[head - 1].head, label)
    return [(width, chunks[head - 1].head) for head, width in parse.pieces]


def _attach_inside(tree: Tree, chunk: Chunk) -> None:
    """A word depends on its chunk's head, unless it belongs to a possessor, a compound or an adjective."""
    words, tags, owner = chunk.words, tree.tags, chunk.head
    for at in reversed(range(len(words))):
        word, tag = words[at], tags[words[at]]
        following = words[at + 1 : at + 3]
        if word == chunk.head:
            continue
        if chunk.kind == "verb":
            tree.attach(word, chunk.head, _label_in_verb_group(tag))
        elif word > chunk.head:
            tree.attach(word, chunk.head, "punct" if tag in PUNCTUATION else "mod")
        elif tag == "POS" and at:
            tree.attach(word, words[at - 1], "mod")
        elif tags[following[0]] == "POS" and following[0] != chunk.head:
            tree.attach(word, owner, "poss")
            owner = word
        elif tag in ("HYPH", "CC"):
            tree.attach(word, following[0], "cc" if tag == "CC" else "punct")
        elif tags[following[0]] == "HYPH" and following[1:] and following[0] != chunk.head:
            tree.attach(word, following[1], "mod")
        elif tag == "WRB":
            tree.attach(word, owner, "det")
        elif tag in ADVERBS:
            tree.attach(
                word, following[0] if tags[following[0]] in ADJECTIVES | ADVERBS | VERBS else owner, "adv"
            )
        else:
            label = "det" if tag in DETERMINERS else "poss" if tag in ("PRP$", "WP$") else "mod"
            tree.attach(word, owner, "punct" if tag in PUNCTUATION else label)


def _label_in_verb_group(tag: str) -> str:
    if tag == "TO":
        return "compl"
    if tag in VERBS:
        return "aux"
    return "punct" if tag in PUNCTUATION else "adv"


def join_segments(
    tree: Tree,
    segments: Sequence[Segment],
    chunks: Sequence[Sequence[Chunk]],
    pieces: Sequence[Sequence[tuple[int, int]]],
) -> None:
    """Attach all that is loose, given the chunks and the partial parses of each segment."""
    owners = {word: chunk.head for own in chunks for chunk in own for word in chunk.words}
    roots = [
        max(own, key=lambda piece: (tree.tags[piece[1]] in VERBS, piece[0]))[1] if own else 0
        for own in pieces
    ]
    top = next(filter(None, roots), 1)
    anchors: list[tuple[int, list[int]]] = []
    for segment, root, own, partial in zip(segments, roots, chunks, pieces, strict=True):
        while anchors and segment.brackets and anchors[-1][0] < segment.brackets[0]:
            anchors.pop()
        outer = next((heads for _, heads in reversed(anchors) if heads), [top])
        host = (
            owners.get(outer[max(bisect(outer, segment.brackets[0]) - 1, 0)], top)
            if segment.brackets
            else top
        )
        if root and root != top:
            tree.attach(root, _bracket_host(tree, host, segment), "paren")
        for _, head in partial:
            if head != root:
                tree.attach(head, root, "dep")
        inside = sorted(word for chunk in own for word in chunk.words)
        for word in (*segment.brackets, *segment.words):
            if word not in owners and word != top:
                head = _punctuation_host(tree, word, inside, root) if word not in segment.brackets else root
                tree.attach(word, head or host, "punct")
        anchors.append((segment.brackets[1] if segment.brackets else len(tree.forms), inside))


def _bracket_host(tree: Tree, word: int, segment: Segment) -> int:
    """Brackets belong to the chunk before them. A reference at the end of a clause belongs to its verb."""
    after = segment.brackets[1] + 1
    reference = tree.forms[segment.brackets[0]] == "[" or any(tree.tags[own] == "CD" for own in segment.words)
    if reference and (after not in tree.words or tree.tags[after] in (".", ",", ":")):
        above = word
        while above and tree.tags[above] not in VERBS:
            above = tree.heads[above]
        return above if 0 < above <= word else word
    return word


def _punctuation_host(tree: Tree, word: int, others: list[int], root: int) -> int:
    """The lowest word that dominates both neighbours of a mark, or else the conjunct that it announces."""
    at = bisect(others, word)
    if at in (0, len(others)):
        return root
    left, above = {0}, others[at - 1]
    while above:
        left.add(above)
        above = tree.heads[above]
    below = above = others[at]
    while above not in left:
        below, above = above, tree.heads[above]
    return below if tree.labels[below] == "conj" else above or root


def return_prepositions(tree: Tree) -> None:
    """In "Who did you talk to", the stranded preposition goes to the wh-word."""
    for word in tree.words:
        verb = tree.heads[word]
        if tree.labels[word] == "pobj" and word < verb and not tree.dependent(word, "prep"):
            for preposition in tree.dependents(verb, "prt")[-1:]:
                tree.attach(preposition, word, "prep")
