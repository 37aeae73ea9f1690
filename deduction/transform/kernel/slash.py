"""The step that reverses a linear recursion, which is also the left-corner transformation and speculation."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from deduction.logic.builtins import is_builtin
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, Var, arguments, compound, predicate_of, subterms
from deduction.transform.kernel.renaming import tidied
from deduction.transform.kernel.state import State, body_atom, require, require_new


@dataclass(frozen=True)
class Slash:
    """Build each chain of marked clauses on its own, from either end, and put a base proof under it.

    `spine` marks one atom in some clauses. `slashes` names the predicate for the chains from a top down to
    a bottom, and `bases` that for the unmarked clauses of a top. The `carried` arguments, numbered from 1,
    go up every chain unchanged, so its predicate leaves them out.

    before:   path(I, K) :- edge(I, K).    path(I, K) :- edge(I, J), path(J, K).
    after:    base(I, K) :- edge(I, K).    path(I, K) :- base(J, K), over(J, I).    over(I, I).
    from_top: over(J, H) :- edge(I, J), over(I, H).
    or else:  over(H, I) :- edge(I, J), over(H, J).
    """

    spine: tuple[tuple[int, int], ...]
    from_top: bool
    carried: tuple[tuple[Predicate, tuple[int, ...]], ...]
    bases: tuple[tuple[Predicate, str], ...]
    slashes: tuple[tuple[Predicate, Predicate, str], ...]

    def apply(self, state: State) -> State:
        marks, bases = dict(self.spine), dict(self.bases)
        require(0 < len(marks) == len(self.spine), "it marks one atom in each of some clauses.")
        marked = [(state.clause(number).clause, atom) for number, atom in self.spine]
        chains = chains_of((clause.head, body_atom(clause, atom)) for clause, atom in marked)
        tops = {top for top, _ in chains}
        require(tops.isdisjoint(state.program.inputs), "a clause of an input cannot be marked.")
        require(sorted(p for p, _ in self.bases) == sorted(tops), "each top needs one name for its base.")
        require(sorted(s[:2] for s in self.slashes) == sorted(chains), "each top and bottom need one name.")
        self._check_carried({predicate for chain in chains for predicate in chain}, marked)
        width = len(self.carried[0][1])
        new = [Predicate(name, top.arity) for top, name in self.bases]
        new += [Predicate(name, top.arity + low.arity - 2 * width) for top, low, name in self.slashes]
        require(len(set(new)) == len(new), "the new predicates need names of their own.")
        for predicate in new:
            require_new(predicate, state)

        unmarked = [c for number, c in enumerate(state.program.clauses, 1) if number not in marks]
        clauses = [replace(c, head=_renamed(c.head, bases.get(c.predicate))) for c in unmarked]
        baseless = tops - {clause.predicate for clause in unmarked}
        for top, low, _ in self.slashes:
            if low not in baseless:
                upper, lower = self._general(top, "X"), self._general(low, "U")
                body = (_renamed(lower, bases.get(low)), self._slash(upper, lower))
                clauses.append(tidied(Clause(upper, body), ()))
        for top, low, _ in self.slashes:
            if top == low:
                same = self._general(top, "X")
                clauses.append(tidied(Clause(self._slash(same, same)), ()))
            clauses += self._links(top, low, marked, chains)
        return state.restarted(replace(state.program, clauses=tuple(clauses)))

    def _check_carried(self, predicates: set[Predicate], marked: list[tuple[Clause, int]]) -> None:
        require(sorted(p for p, _ in self.carried) == sorted(predicates), "each needs its carried arguments.")
        for predicate, places in self.carried:
            valid = set(places) & set(range(1, predicate.arity + 1))
            require(len(valid) == len(places) == len(self.carried[0][1]), "each must carry equally many.")
        for clause, atom in marked:
            require(not is_builtin(clause.body[atom - 1]), "a built-in cannot be marked.")
            above, below = self._parts(clause.head)[0], self._parts(clause.body[atom - 1])[0]
            uses = Counter(subterms(clause.head, *clause.body))
            require(
                above == below and all(isinstance(term, Var) and uses[term] == 2 for term in above),
                f"a carried argument must go to the head unchanged, and nowhere else: {clause}",
            )

    def _links(
        self,
        top: Predicate,
        low: Predicate,
        marked: list[tuple[Clause, int]],
        chains: set[tuple[Predicate, Predicate]],
    ) -> Iterator[Clause]:
        """The clauses that make a chain from `top` to `low` one longer, at its bottom or at its top."""
        for clause, atom in marked:
            left, below, right = clause.body[: atom - 1], clause.body[atom - 1], clause.body[atom:]
            if self.from_top and predicate_of(below) == low and (top, clause.predicate) in chains:
                end = Clause(self._general(top, "X")).renamed_apart(clause.variables()).head
                head, body = self._slash(end, below), (*left, *right, self._slash(end, clause.head))
            elif not self.from_top and clause.predicate == top and (predicate_of(below), low) in chains:
                end = Clause(self._general(low, "X")).renamed_apart(clause.variables()).head
                head, body = self._slash(clause.head, end), (*left, self._slash(below, end), *right)
            elif not self.from_top and clause.predicate == top and predicate_of(below) == low:
                head, body = self._slash(clause.head, below), (*left, *right)
            else:
                continue
            yield tidied(Clause(head, body, clause.weight), clause.variables())

    def _parts(self, atom: Term) -> tuple[list[Term], list[Term]]:
        """The carried arguments, and the others."""
        places, args = dict(self.carried)[predicate_of(atom)], arguments(atom)
        return [args[n - 1] for n in places], [term for n, term in enumerate(args, 1) if n not in places]

    def _slash(self, upper: Term, lower: Term) -> Term:
        ends = (predicate_of(upper), predicate_of(lower))
        name = next(slash[2] for slash in self.slashes if slash[:2] == ends)
        return compound(name, (*self._parts(lower)[1], *self._parts(upper)[1]))

    def _general(self, predicate: Predicate, letter: str) -> Term:
        """An atom of distinct variables. Those that are carried have the same names in every such atom."""
        places, numbers = dict(self.carried)[predicate], range(1, predicate.arity + 1)
        return compound(
            predicate.name, (Var(f"I{places.index(n)}" if n in places else f"{letter}{n}") for n in numbers)
        )


def chains_of(links: Iterable[tuple[Term, Term]]) -> set[tuple[Predicate, Predicate]]:
    """Each top, which heads a link, with itself and with every predicate that links lead down to."""
    spines = ClauseSet(tuple(Clause(head, (below,)) for head, below in links))
    return {(top, low) for top in spines.definitions for low in spines.reachable([top])}


def _renamed(atom: Term, name: str | None) -> Term:
    return atom if name is None else compound(name, arguments(atom))
