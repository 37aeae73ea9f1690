"""Proofs by certificate: a chain of them from one program to the other, each replayed before it counts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from deduction.base.errors import DeductionError, MissingDependencyError
from deduction.base.files import write_text
from deduction.base.resources import shipped
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.terms import predicate_of
from deduction.swi import check_certificate
from deduction.transform import Certificate, Derivation, read_certificate
from deduction.transform.certifying import write_certificate
from deduction.transform.kernel import Argument, Attach
from deduction.verification.inputs import Sorts
from deduction.verification.pair import Pair
from deduction.verification.proving.matching import Mismatch
from deduction.verification.proving.renaming import are_renamings
from deduction.verification.proving.search import Search
from deduction.verification.verdicts import counted


@dataclass(frozen=True)
class Link:
    """A certificate, and what the report calls it."""

    name: str
    path: Path
    claim: Certificate


@cache
def _shipped() -> list[Link]:
    paths = sorted(shipped("schemata").glob("*.certificate.pl"))
    return [Link(f"schemata/{path.name}", path, read_certificate(path)) for path in paths]


class Prover:
    """Looks for a proof that a pair is equivalent. `notes` tells of certificates that fail."""

    def __init__(self, pair: Pair) -> None:
        self._pair = pair
        self.notes: list[str] = []
        self.checkers: tuple[str, ...] = ()
        self.links: list[Link] = []
        """Those of the proof."""
        self.has_invalid = False
        self.mismatch: Mismatch | None = None
        """How far a search came that failed."""
        self._has_swi = True

    def prove(self, certificates: Iterable[tuple[str, Path]]) -> list[str] | None:
        """The grounds of a proof, or None. The shipped certificates serve too, unless a given one fails."""
        if are_renamings(*self._pair.programs, self._pair.goals):
            return ["They have the same clauses, up to renaming and order."]
        own = [link for name, path in certificates if (link := self._read(name, path))]
        chain = self._chain(own) or (None if self.has_invalid else self._chain([*own, *_shipped()]))
        if chain is None:
            self.notes += [
                f"{link.name} is valid, but does not link these two programs."
                for link in own
                if _is_own(link)
            ]
            return None
        return self._grounds(chain)

    def search(self, sorts: Sorts, assumed: Sequence[Argument], path: Path) -> list[str] | None:
        """The grounds of a proof that is searched for, and written to `path`. It is checked as any is."""
        first, second = self._pair.programs
        search = Search(self._pair, sorts)
        if (proof := search.proof(assumed)) is None:
            self.mismatch = search.mismatch
            return None
        steps = [(rule, type(rule).__name__.lower()) for rule in proof.rules]
        write_text(path, write_certificate(first, self._pair.goals, steps, second, proof.assumed))
        return self._grounds([Link("A certificate that the search found", path, read_certificate(path))])

    @property
    def assumed(self) -> list[Argument]:
        return [argument for link in self.links for argument in link.claim.assumed]

    def explanation(self) -> str:
        """The steps of the proof, for a person to read."""
        return "\n\n".join(f"{link.name}:\n{Derivation.replay(link.path)}" for link in self.links)

    def _grounds(self, chain: list[Link]) -> list[str] | None:
        if not all(self._accepted(link) for link in chain):
            return None
        self.links, self.checkers = chain, ("python", "swi")[: 1 + self._has_swi]
        by = "the Python kernel" + " and by the checker in SWI-Prolog" * self._has_swi
        return [f"{link.name}: {counted(len(link.claim.rules), 'step')}, accepted by {by}." for link in chain]

    def _read(self, name: str, path: Path) -> Link | None:
        try:
            (claim := read_certificate(path)).replayed()
        except DeductionError as error:
            self.has_invalid = True
            self.notes.append(f"a certificate is invalid, and was not used. {error}")
            return None
        return Link(name, path, claim)

    def _accepted(self, link: Link) -> bool:
        if self._read(link.name, link.path) is None:
            return False
        try:
            if self._has_swi:
                check_certificate(link.path)
        except MissingDependencyError as error:
            self._has_swi = False
            self.notes.append(f"the second checker did not run: {error}")
        except DeductionError as error:
            self.notes.append(f"the checker in SWI-Prolog does not accept a certificate. {error}")
            return False
        return True

    def _chain(self, links: list[Link]) -> list[Link] | None:
        """The fewest certificates that lead from the first program to the second, in either direction."""
        start, end = self._pair.programs
        unused = [(link, ends) for link in links if (ends := self._ends(link.claim))]
        reached: list[tuple[ClauseSet, list[Link]]] = [(start, [])]
        for program, chain in reached:
            for entry in list(unused):
                link, ends = entry
                for near, far in (ends, ends[::-1]):
                    if are_renamings(program, near, self._pair.goals):
                        if are_renamings(far, end, self._pair.goals):
                            return [*chain, link]
                        reached.append((far, [*chain, link]))
                        unused.remove(entry)
                        break
        return None

    def _ends(self, claim: Certificate) -> tuple[ClauseSet, ClauseSet] | None:
        """The programs that a certificate makes equal, if it speaks of these goals and these inputs."""
        compared = set(self._pair.inputs)
        attached = {predicate_of(r.result.body[-1]) for r, _ in claim.rules if isinstance(r, Attach)}
        # An attached factor keeps the value only while it weighs one, so not if the pair reads it.
        if attached & compared or not set(self._pair.goals) <= set(claim.goals):
            return None
        idle = claim.target.optional - compared
        return claim.source.without_factors(idle), claim.target.without_factors(idle)


def _is_own(link: Link) -> bool:
    return link.path.parent != shipped("schemata")
