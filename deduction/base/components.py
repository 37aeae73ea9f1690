"""Strongly connected components, in a form fast enough for a forest of millions of inferences."""

from collections.abc import Callable, Container, Hashable, Iterable, Iterator
from itertools import filterfalse
from typing import TypeVar

N = TypeVar("N", bound=Hashable)


def components(
    roots: Iterable[N], children: Callable[[N], Iterable[N]], finished: Container[N]
) -> Iterator[tuple[list[N], bool]]:
    """Each component below the roots, children first, and whether it has a cycle (Gabow 2000).

    The caller adds the nodes of each component to `finished` before it asks for the next. What is
    already there is skipped at C speed, which is why this is not left to networkx.
    """
    is_finished = finished.__contains__
    open_nodes: list[N] = []
    position: dict[N, int] = {}
    starts: list[int] = []
    looped: set[int] = set()
    path: list[tuple[int, Iterator[N]]] = [(-1, filterfalse(is_finished, roots))]
    while path:
        at, unvisited = path[-1]
        for child in unvisited:
            if child not in position:
                position[child] = len(open_nodes)
                starts.append(len(open_nodes))
                path.append((len(open_nodes), filterfalse(is_finished, children(child))))
                open_nodes.append(child)
                break
            while starts[-1] > position[child]:
                looped.discard(starts.pop())
            looped.add(starts[-1])
        else:
            path.pop()
            if starts and starts[-1] == at:
                component = open_nodes[starts.pop() :]
                del open_nodes[at:]
                for node in component:
                    del position[node]
                yield component, at in looped
                looped.discard(at)


def ordered_components(
    roots: Iterable[N], children: Callable[[N], Iterable[N]]
) -> Iterator[tuple[list[N], bool]]:
    """As `components`, for a caller that keeps no record of its own."""
    finished: set[N] = set()
    for component, cyclic in components(roots, children, finished):
        finished.update(component)
        yield component, cyclic
