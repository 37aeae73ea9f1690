"""Derivations: a source program and the checked steps that have been applied to it."""

from pathlib import Path

from deduction.base.errors import DeductionError, Place
from deduction.base.files import PathLike, write_text
from deduction.program import load
from deduction.render import Displayed, Picture
from deduction.transform.kernel import (
    StepError,
    are_variants,
    certificate_path,
    read_certificate,
    write_certificate,
)
from deduction.transform.sequences import StepSequence
from deduction.transform.tactics import Moves
from deduction.transform.typesetting import derivation_html, derivation_latex


class Derivation(StepSequence, Displayed):
    """A program and its history. Every method returns a new derivation, or refuses with the reason.

    The values of the `goals` are kept. By default these are goal/0, or else every predicate called goal,
    or else the predicates that no other part of the program uses. A predicate is named as "x/3", or as
    "x" if that is unambiguous. `within` restricts a step to a predicate, or to a clause by its number.
    """

    def moves(self) -> "Moves[Derivation]":
        """What can be done next, by number, each with the derivation that results and its cost."""
        return Moves(self)

    def take(self, number: int) -> "Derivation":
        """Make the move that `moves` lists under this number."""
        return self.moves().numbered(number).derivation

    def certificate(self) -> str:
        """The text of the certificate: see docs/reference/certificates.md."""
        return write_certificate(
            self.source, self.goals, [(s.rule, str(s)) for s in self.steps], self.program
        )

    def save(self, path: PathLike, *, comment: str = "") -> Path:
        """Write the program under a comment, and its certificate beside it. Returns the path of that."""
        beside = certificate_path(path)
        origin = f"Derived by Unfold-Fold from {self.source.name}: {self.cost}."
        lines = [*comment.splitlines(), *([""] if comment else []), *origin.splitlines()]
        write_text(path, "".join(f"% {line}".rstrip() + "\n" for line in lines) + f"\n{self.program}")
        write_text(beside, self.certificate())
        return beside

    @classmethod
    def replay(cls, path: PathLike) -> "Derivation":
        """Check a certificate step by step. An invalid one is an error that gives the line and the reason."""
        certificate = read_certificate(path)
        place: Place = certificate.place
        try:
            result = cls(load(certificate.source), goals=map(str, certificate.goals))
            for rule, place in certificate.rules:  # noqa: B007 (the handler reads it)
                result = result.apply(rule)
        except DeductionError as error:
            raise StepError(error.message, place) from None
        reached, target = result.program, certificate.target
        for ours, stated in zip(reached.clauses, target.clauses, strict=False):
            if not are_variants(ours, stated):
                raise StepError(f"the steps do not give this clause, but {ours}", stated.place)
        sizes = [(len(each.clauses), set(each.inputs), each.optional) for each in (reached, target)]
        if sizes[0] != sizes[1]:
            raise StepError("the steps do not give the clauses and inputs of the target.", certificate.place)
        return result

    def _picture(self) -> Picture:
        return Picture(
            {
                "text": lambda: f"{self}\n",
                "html": lambda: derivation_html(self.source, self.steps),
                "latex": lambda: derivation_latex(self.source, self.steps),
            }
        )

    def __str__(self) -> str:
        return "\n".join(f"{number}. {step}" for number, step in enumerate(self.steps, 1))

    def __repr__(self) -> str:
        return f"<Derivation from {self.source.name}: {len(self.steps)} steps, {self.cost}>"
