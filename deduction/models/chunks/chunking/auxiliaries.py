"""Auxiliaries that stand apart from their verb, which join it before parsing starts."""

from deduction.models.chunks.chunking.groups import Chunk
from deduction.models.chunks.tree import Tree
from deduction.models.chunks.words import BE, DO, FINITE, GET, HAVE, VERBS, WH, plain


def join_support_verbs(tree: Tree, chunks: list[Chunk]) -> list[Chunk]:
    """Both "did she leave" and "was, however, seen" get one verb group, in the place of the main verb."""
    chunks = list(chunks)
    for at in reversed(range(len(chunks))):
        if forms := _supported_forms(tree, chunks[at]):
            inverted = _is_inverted(tree, chunks, at)
            for later, chunk in enumerate(chunks[at + 1 :], at + 1):
                first = next(
                    (tree.tags[word] for word in chunk.words if tree.tags[word] in VERBS | {"TO"}), ""
                )
                if chunk.kind == "verb" and first in forms:
                    chunks[later] = chunk._replace(words=chunks[at].words + chunk.words)
                    del chunks[at]
                    break
                if not inverted and chunk.kind != "adv":
                    break
    return chunks


def _supported_forms(tree: Tree, chunk: Chunk) -> tuple[str, ...]:
    word = plain(tree.forms[chunk.head])
    if chunk.kind != "verb":
        return ()
    if tree.tags[chunk.head] in ("MD", "TO") or (word in DO and tree.tags[chunk.head] in FINITE):
        return ("VB",)
    return ("VBN", "VBG") if word in BE else ("VBN",) if word in HAVE | GET else ()


def _is_inverted(tree: Tree, chunks: list[Chunk], at: int) -> bool:
    """Whether a finite verb comes before its subject, as it does in a question."""
    after = [chunk.kind for chunk in chunks[at + 1 : at + 3] if chunk.kind != "adv"]
    if tree.tags[chunks[at].head] not in FINITE or after[:1] != ["noun"]:
        return False
    start = chunks[at].words[0]
    asked = "?" in tree.forms[start:]
    if at == 0 or (asked and tree.tags[start - 1] in (",", ":", "``", "CC")):
        return True
    # A wh-phrase is one chunk, with prepositional phrases after it, and perhaps a preposition before it.
    wh = at - 1
    while wh >= 2 and chunks[wh - 1].kind == "prep" and tree.tags[chunks[wh].words[0]] not in WH:
        wh -= 2
    before = [chunk.kind for chunk in chunks[:wh]]
    opens = before in ([], ["prep"]) or (asked and before[-1] != "noun")
    return opens and tree.tags[chunks[wh].words[0]] in WH
