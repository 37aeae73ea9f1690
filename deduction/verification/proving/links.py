"""Proofs by certificate: a chain of them from one program to the other, each replayed before it counts."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from deduction.base.errors import DeductionError, MissingDependencyError
from deduction.base.resources import shipped
from deduction.logic.clause_sets import ClauseSet
from deduction.swi import check_certificate
from deduction.transform import Certificate, Derivation, read_certificate
from deduction.verification.pair import Pair
from deduction.verification.proving.renaming import are_renamings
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
        self._has_swi = True

    def prove(self, certificates: Iterable[tuple[str, Path]]) -> list[str] | None:
        """The grounds of a proof, or None. The shipped certificates serve too, unless a given one fails."""
        if are_renamings(*self._pair.programs, self._pair.goals):
            return ["They have the same clauses, up to renaming and order."]
        own = [link for name, path in certificates if (link := self._read(name, path))]
        chain = self._chain(own) or (None if self.notes else self._chain([*own, *_shipped()]))
        if chain is None:
            self.notes += [
                f"{link.name} is valid, but does not link these two programs."
                for link in own
                if _is_own(link)
            ]
            return None
        if not all(self._accepted(link) for link in chain):
            return None
        self.checkers = ("python", "swi")[: 1 + self._has_swi]
        by = "the Python kernel" + " and by the checker in SWI-Prolog" * self._has_swi
        return [f"{link.name}: {counted(len(link.claim.rules), 'step')}, accepted by {by}." for link in chain]

    def _read(self, name: str, path: Path) -> Link | None:
        try:
            Derivation.replay(path)
        except DeductionError as error:
            self.notes.append(f"a certificate is invalid, and was not used. {error}")
            return None
        return Link(name, path, read_certificate(path))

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
        attached = claim.target.optional - claim.source.optional
        # An attached factor keeps the value only while it weighs one, so not if the pair reads it.
        if attached & compared or not set(self._pair.goals) <= set(claim.goals):
            return None
        idle = claim.target.optional - compared
        return claim.source.without_factors(idle), claim.target.without_factors(idle)


def _is_own(link: Link) -> bool:
    return link.path.parent != shipped("schemata")
