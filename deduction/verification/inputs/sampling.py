"""Single proofs out of a forest, as inputs of their own.

In a semiring such as `boolean` or `max_plus`, one missing proof is hidden by the many others. On the
facts of that proof alone it shows.
"""

from collections.abc import Iterator
from math import inf
from random import Random

from deduction.agenda import Edge, Item, Node, Origin
from deduction.logic.terms import Term
from deduction.verification.series import Proofs, variable_of


def facts_used(proofs: Proofs) -> dict[Term, Origin]:
    """The input facts that some proof of a goal uses, but for the size."""
    return {o.head: o for o in proofs.origins if o.clause is None and variable_of(o) is not None}


def sample_proofs(proofs: Proofs, other: Proofs, rng: Random) -> Iterator[tuple[Term, ...]]:
    """The facts of random proofs, without end unless there is none.

    The first use the facts that `other` never does, and the next each fact and clause that is still unused.
    """
    if not proofs.goals:
        return
    uses: dict[Node, list[tuple[Item, Edge]]] = {}
    level = {item: 0 for _, item in proofs.goals}
    queue = list(level)
    for item in queue:
        for edge in item.edges:
            for part in edge:
                if isinstance(part, Item) and part not in level:
                    level[part] = level[item] + 1
                    queue.append(part)
                uses.setdefault(part, []).append((item, edge))
    heights = proofs.solve(lambda _: 0, inf, lambda i, of: 1 + min([max(map(of, e)) for e in i.edges]))
    facts, theirs = facts_used(proofs), facts_used(other)
    wanted = rng.sample(proofs.origins, len(proofs.origins))
    wanted.sort(key=lambda origin: origin.head in facts and origin.head not in theirs)
    seen: set[Node] = set()
    while True:
        while wanted and wanted[-1] in seen:
            wanted.pop()
        # Up from an inference to a goal, and then down from every premise that was passed on the way.
        item, edge = rng.choice(uses[wanted.pop() if wanted else rng.choice(proofs.origins)])
        pending = list(edge)
        while level[item]:
            above = [use for use in uses[item] if not proofs.is_cyclic or level[use[0]] < level[item]]
            below, (item, edge) = item, rng.choice(above)
            pending += edge
            pending.remove(below)
        proof = _completed(pending, heights, rng, is_cyclic=proofs.is_cyclic)
        seen |= proof.keys()
        yield tuple(node.head for node in proof if isinstance(node, Origin) and facts.get(node.head) is node)


def _completed(
    pending: list[Node], heights: dict[Node, int], rng: Random, *, is_cyclic: bool
) -> dict[Node, None]:
    """The nodes with a proof of each. A taste for some clauses, new each time, gives lopsided proofs too."""
    proof: dict[Node, None] = {}
    taste: dict[Origin, float] = {}
    # Among cycles a random proof need not end, so after a few detours every premise is lower than its item.
    detours = rng.randrange(12) if is_cyclic else inf
    for node in pending:
        again, proof[node] = node in proof, None
        if isinstance(node, Item) and not again:
            edges = node.edges
            if (detours := detours - 1) < 0:
                edges = [edge for edge in edges if max(map(heights.__getitem__, edge)) < heights[node]]
            weights = [taste.setdefault(edge[0], rng.random() ** 3 + 1e-9) for edge in edges]
            pending += rng.choices(edges, weights)[0]
    return proof
