"""The feature templates of a new model. A model file carries its own, so these may change.

"h." is the head and "d." the dependent. The columns and links are those of `words` and `labels`.
"""

from collections.abc import Iterable
from itertools import combinations

from deduction.models.features.words import Inventory
from deduction.models.hashing import listing

_COARSE = """
h.tag d.tag distance, h.fine d.fine distance, h.tag d.word order, h.word d.tag order,
h.tag h.tag+1 d.tag-1 d.tag order, h.tag-1 h.tag d.tag-1 d.tag order, h.tag h.tag+1 d.tag d.tag+1 order,
h.tag-1 h.tag d.tag d.tag+1 order, h.tag d.tag d.marker_before.word order,
h.tag d.tag h.marker_before.word order, h.tag d.tag h.concord d.concord
"""
_PAIRS = """
h.word h.tag, h.fine, d.word d.tag, d.fine, h.tag d.tag, h.fine d.fine, h.word h.tag d.tag,
h.tag d.word d.tag, h.word d.word, h.tag h.tag+1 d.tag-1 d.tag, h.tag-1 h.tag d.tag-1 d.tag,
h.tag h.tag+1 d.tag d.tag+1, h.tag-1 h.tag d.tag d.tag+1, h.tag h.tag+1 d.tag, h.tag-1 h.tag d.tag,
h.tag d.tag-1 d.tag, h.tag d.tag d.tag+1, h.feats h.tag d.tag, h.tag d.feats d.tag,
h.tag d.tag d.marker_before.word, h.tag d.tag h.marker_before.word
"""
_DIRECTED = """
h.word d.fine, h.fine d.word, h.prefix5 h.tag d.tag, h.tag d.prefix5 d.tag, h.prefix5 d.prefix5,
h.suffix3 h.tag d.tag, h.tag d.suffix3 d.tag, h.shape h.tag d.shape d.tag, h.feats h.tag d.feats d.tag,
h.fine h.fine+1 d.fine, h.fine-1 h.fine d.fine, h.fine d.fine-1 d.fine, h.fine d.fine d.fine+1,
h.word-1 h.tag d.tag, h.word+1 h.tag d.tag, h.tag d.word-1 d.tag, h.tag d.word+1 d.tag, h.tag d.word-2 d.tag,
h.word d.word-1 d.tag, h.word-1 h.tag d.word, h.word h.tag+1 d.tag, h.word d.tag-1 d.tag,
h.tag d.word d.tag+1, h.tag d.word d.tag-1, h.tag-1 h.tag d.word, h.tag h.tag+1 d.word,
h.tag d.tag d.tag+1 d.tag+2, h.tag d.tag-2 d.tag-1 d.tag, h.tag h.tag+1 h.tag+2 d.tag,
h.tag-2 h.tag-1 h.tag d.tag, h.tag d.tag d.end, h.tag d.tag d.start, h.tag h.start d.tag,
h.prefix5 d.tag d.marker_before.word, h.tag d.prefix5 d.marker_before.word,
h.fine d.fine d.marker_before.word, h.tag d.tag h.marker_before.word d.marker_before.word,
h.tag d.tag d.marker_after.word, h.tag d.tag h.marker_after.word,
h.tag d.tag h.marker_after.tag d.marker_after.tag, h.fine d.fine d.verb_before.fine,
h.fine d.fine d.verb_after.fine, h.fine d.fine h.verb_before.fine,
h.tag d.tag d.marker_before.word d.marker_before.marker_before.word,
h.tag d.tag h.marker_before.word h.marker_before.marker_before.word, h.tag d.tag h.enclosed d.enclosed,
h.tag d.word h.enclosed d.enclosed, h.fine d.fine between.commas, h.tag d.word between.commas,
h.tag d.tag d.marker_before.word between.commas, h.fine d.fine d.clause_before.word,
h.fine d.fine h.clause_before.word, h.tag d.tag h.clause_before.word d.clause_before.word,
h.tag d.tag h.clause_after.word d.clause_after.word, h.tag d.word h.clause_before.word,
h.prefix5 d.fine d.clause_before.word, h.tag d.tag d.clause_before.word d.clause_before.fine-1,
h.tag d.tag d.clause_before.word d.clause_before.fine+1,
h.tag d.tag h.clause_before.word h.clause_before.fine+1,
h.tag d.word h.clause_before.word h.clause_before.clause_before.word,
h.tag d.word d.clause_after.tag d.marker_after.tag, h.tag d.word h.marker_before.word d.end,
h.tag d.tag d.marker_before.word d.marker_before.tag-1 h.marker_after.word,
h.prefix5 d.prefix5 d.marker_before.word, h.fine d.fine h.verb_before.word d.verb_before.word,
h.fine d.fine h.fine-1 d.fine-1, h.tag d.tag d.last.word d.verb_after.tag d.verb_before.tag,
h.tag d.shape d.tag h.shape-1 h.shape, h.fine d.fine d.noun_before.word, h.tag d.word d.word+1,
h.tag d.word-1 d.word, h.tag d.tag d.marker_after.word d.marker_after.tag+1, h.suffix3 d.suffix3 h.tag d.tag
"""
_OF_ONE = "word, feats, tag-1, tag+1, marker_before.word, marker_after.word, clause_before.word"
_OF_TWO = "h.fine d.fine, h.word d.tag, h.tag d.word, h.word d.word, h.concord d.concord"
_LABELS = """
span, word side, tag side, fine side, feats tag, suffix3 tag, prefix4 tag, shape tag side, head.word side,
head.fine side, head.feats head.tag side, tag head.tag span, fine head.fine side, word head.tag side,
tag head.word side, word head.word, feats tag head.tag side, feats head.feats tag head.tag,
prefix5 head.prefix5, fine head.prefix5 side, shape head.shape tag head.tag span,
concord head.concord tag head.tag, word-1 tag head.tag, word+1 tag head.tag, tag-1 tag tag+1,
fine-1 fine head.tag, fine fine+1 head.tag, tag head.tag head.tag-1 side, tag head.tag head.tag+1 side,
tag head.word-1 head.tag side, tag head.tag head.head.tag side head.side, tag head.fine head.head.word,
tag head.tag previous.tag side previous.side, tag head.tag next.tag side next.side,
tag head.tag previous.word side, tag head.tag next.word side, fine previous.fine next.fine side,
head.word tag next.tag, tag head.tag leftmost.word side, tag head.tag leftmost.fine side, tag left.word,
tag head.tag right.fine side, tag head.tag rightmost.word side, head.word leftmost.word,
word leftmost.word, tag head.tag leftmost.tag rightmost.tag side, tag lefts head.tag side,
tag rights head.tag side, tag head.tag head.lefts side, tag head.tag head.rights side,
fine head.tag ADP.word side, head.word ADP.word tag, fine head.tag SCONJ.word side,
tag head.tag CCONJ.tag side, fine head.tag PART.word side, fine head.tag AUX.word side,
tag head.fine head.AUX.word side, tag head.tag DET.word side, tag head.tag PUNCT.word side,
tag head.tag head.PUNCT.word side, tag head.tag start, tag head.tag end
"""


def factor_templates(arity: int, inventory: Inventory) -> tuple[str, ...]:
    """Templates for an input with this many positions, whatever they mean."""
    return _pair_templates(inventory) if arity == 2 else tuple(_group_templates(arity))


def coarse_templates(inventory: Inventory) -> tuple[str, ...]:
    """One vector of templates, for a first look at every arc."""
    between = [f"h.tag d.tag between.count{rank} order" for rank in range(len(inventory.tags))[:5]]
    return _with_roles(listing(_COARSE) + between)


def label_templates(inventory: Inventory) -> list[str]:
    """Templates for the relation of a word to its head."""
    agreement = [f"tag head.tag attribute{i} head.attribute{i}" for i in range(len(inventory.attributes))]
    return listing(_LABELS) + agreement


def _pair_templates(inventory: Inventory) -> tuple[str, ...]:
    templates = [f"{template} {where}" for template in listing(_PAIRS) for where in ("order", "distance")]
    templates += [f"{template} order" for template in listing(_DIRECTED)]
    templates += [f"h.tag d.tag between.count{rank} order" for rank in range(len(inventory.tags))]
    templates += [f"h.tag d.tag h.attribute{i} d.attribute{i}" for i in range(len(inventory.attributes))]
    templates += [
        "h.tag d.tag h.concord d.concord",
        "h.concord d.concord",
        "h.word d.word",
        "h.prefix4 d.prefix4",
    ]
    return _with_roles(templates)


def _with_roles(templates: list[str]) -> tuple[str, ...]:
    return tuple(template.replace("h.", "0.").replace("d.", "1.") for template in templates)


def _group_templates(arity: int) -> list[str]:
    roles = range(arity)

    def each(column: str, among: Iterable[int] = roles) -> str:
        return " ".join(f"{role}.{column}" for role in among)

    tags, last = each("tag"), arity - 1
    ordered = [tags, each("fine"), f"{tags} between.commas", f"{tags} {each('enclosed')}"]
    ordered += [f"{tags} {role}.{column}" for role in roles for column in listing(_OF_ONE)]
    for a, b in combinations(roles, 2):
        ordered += [pair.replace("h.", f"{a}.").replace("d.", f"{b}.") for pair in listing(_OF_TWO)]
    for role in roles[:-1]:
        marker = f"{last}.marker_before.word"
        ordered += [
            f"{tags} {role}.marker_before.word {marker}",
            f"{role}.word {each('tag', roles[1:])} {marker}",
        ]
    placed = [f"{tags} distance", f"{tags} gap", f"{tags} reach", f"{each('fine', roles[-2:])} gap"]
    return [f"{template} order" for template in ordered] + placed
