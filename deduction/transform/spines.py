"""The `Slash` step for a spine: its carried arguments, and names for the predicates that it adds."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, Var, arguments, predicate_of, subterms
from deduction.transform.kernel import Slash, State, StepError, chains_of
from deduction.transform.names import fresh_name


def slash(
    state: State,
    spine: Iterable[tuple[int, int]],
    *,
    from_top: bool,
    name: Callable[[Predicate, Predicate], str] = lambda top, bottom: f"{top.name}_over_{bottom.name}",
) -> Slash:
    """The step that builds the chains of the marked clauses on their own.

    `spine` has the number of a clause, and of one atom in its body, for each marked clause. Building the
    chains from the top reverses the recursion, as the left-corner transformation does. From the bottom, it
    is speculation.
    """
    spine, links = tuple(spine), []
    for number, atom in spine:
        clause = state.clause(number).clause
        if not 1 <= atom <= len(clause.body):
            raise StepError(f"there is no atom {atom} in the body of {clause}")
        links.append((clause, clause.body[atom - 1]))
    order = {
        predicate: at for at, predicate in enumerate([*state.program.definitions, *state.program.inputs])
    }
    chains = sorted(
        chains_of((clause.head, below) for clause, below in links),
        key=lambda chain: [order.get(predicate, -1) for predicate in chain],
    )
    used: list[str] = []

    def fresh(stem: str) -> str:
        used.append(fresh_name(stem, state.program, used))
        return used[-1]

    bases = tuple((top, fresh(f"{top.name}_base")) for top, bottom in chains if top == bottom)
    slashes = tuple((top, bottom, fresh(name(top, bottom))) for top, bottom in chains)
    predicates = list(dict.fromkeys(predicate for chain in chains for predicate in chain))
    return Slash(spine, from_top, _carried(predicates, links), bases, slashes)


def _carried(
    predicates: Sequence[Predicate], links: Sequence[tuple[Clause, Term]]
) -> tuple[tuple[Predicate, tuple[int, ...]], ...]:
    """The threads of arguments, one of each predicate, that every link passes up unchanged."""
    passes = []
    for clause, below in links:
        uses, lower = Counter(subterms(clause.head, *clause.body)), arguments(below)
        ups = {
            number: lower.index(term) + 1
            for number, term in enumerate(arguments(clause.head), 1)
            if isinstance(term, Var) and uses[term] == 2 and term in lower
        }
        passes.append((clause.predicate, predicate_of(below), ups))
    threads: list[dict[Predicate, int]] = []
    for start in range(1, predicates[0].arity + 1) if predicates else ():
        thread, size = {predicates[0]: start}, 0
        while len(thread) > size:
            size = len(thread)
            for top, bottom, ups in passes:
                for upper, under in ups.items():
                    if thread.get(top) == upper or thread.get(bottom) == under:
                        thread = {top: upper, bottom: under} | thread
        if len(thread) == len(predicates) and all(ups.get(thread[t]) == thread[b] for t, b, ups in passes):
            threads.append(thread)
    return tuple((predicate, tuple(thread[predicate] for thread in threads)) for predicate in predicates)
