"""Derivations: a source program and the checked steps that have been applied to it."""

from pathlib import Path

from deduction.base.files import PathLike, write_text
from deduction.program import load
from deduction.render import Displayed, Picture
from deduction.transform.certifying import write_certificate
from deduction.transform.kernel import (
    certificate_path,
    read_certificate,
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
            self.source, self.goals, [(s.rule, str(s)) for s in self.steps], self.program, self.state.assumed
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
        states = certificate.replayed()
        result = cls(load(certificate.source), goals=map(str, certificate.goals))
        result.state = states[0]
        for (rule, _), state in zip(certificate.rules, states[1:], strict=True):
            result._record(rule, state)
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
