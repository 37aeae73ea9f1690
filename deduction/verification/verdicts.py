"""The answer of `verify`, as an object, as text and as JSON."""

from dataclasses import dataclass, field
from textwrap import fill, indent
from typing import Any, Literal

from deduction.render import Displayed, Picture
from deduction.render.html import report_html
from deduction.semirings import value_json, value_text

Polynomial = dict[tuple[str, ...], int | float]
"""The multiplicity of each monomial, which lists its variables with repeats."""


@dataclass(frozen=True)
class Counterexample:
    """An input on which an item has another value in each program."""

    facts: tuple[str, ...]
    """The whole input, as clauses."""
    item: str
    values: tuple[Any, Any]
    """What `measure` names, in the first program and in the second."""
    measure: str
    monomial: tuple[str, ...] | None = None
    """The facts and weights, with repeats, that the two programs multiply a different number of times."""
    words: int | None = None
    heads: tuple[int, ...] | None = None
    """If the arcs are a dependency tree, the head of each word."""
    omitted: tuple[str, ...] = ()
    """The optional inputs that are not supplied."""
    provenance: tuple[Polynomial, Polynomial] | None = field(default=None, repr=False)

    @property
    def polynomials(self) -> tuple[Any, ...] | None:
        """The provenance of the item in each program, in sympy. An infinite series is cut short."""
        from deduction.semirings.structured import POLYNOMIAL

        return self.provenance and tuple(map(POLYNOMIAL.result, self.provenance))


@dataclass(frozen=True, repr=False)
class Verdict(Displayed):
    """It is true unless the programs are `different`. `evidence` says what was checked or covered."""

    verdict: Literal["proved", "tested", "different"]
    programs: tuple[str, str]
    goals: tuple[str, ...]
    semiring: str | None
    """None stands for every commutative semiring."""
    evidence: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    checkers: tuple[str, ...] = ()
    """Those that accepted the certificates: "python", and "swi" if SWI-Prolog is installed."""
    counterexample: Counterexample | None = None
    assumptions: tuple[str, ...] = ()
    """What a proof takes for granted of the inputs, such as that positions are integers."""
    certificate: str | None = field(default=None, compare=False)
    """The text of the certificate, if the proof is a single one."""
    explanation: str | None = None
    """The steps of the proof for a person to read, if `verify` was asked to `explain`."""

    def __bool__(self) -> bool:
        return self.verdict != "different"

    def _picture(self) -> Picture:
        return Picture({"text": lambda: f"{self}\n", "html": lambda: report_html(self.verdict, str(self))})

    def __repr__(self) -> str:
        return f"<Verdict {self.verdict}: {' and '.join(self.programs)}>"

    def __str__(self) -> str:
        both, goals = " and ".join(self.programs), ", ".join(self.goals)
        where = self.semiring or "every commutative semiring"
        if example := self.counterexample:
            size = "" if example.words is None else f" at {counted(example.words, 'word')}"
            lines = [f"different: {both} disagree on {example.item}{size}.", *self._example(example)]
        elif self.verdict == "proved":
            such = f" in which {'; '.join(self.assumptions)}" if self.assumptions else ""
            lines = [f"proved: {both} agree on {goals} in {where}, for all inputs{such}."]
        else:
            lines = [f"tested: {both} agree on {goals} in {where}, on the inputs tried. This is no proof."]
        lines += [f"  {line}" for line in self.evidence]
        lines += [f"Note: {note}" for note in self.notes]
        return "\n".join([*lines, "", self.explanation] if self.explanation else lines)

    def _example(self, example: Counterexample) -> list[str]:
        rows = {"input": " ".join(fact.replace(" ", "\0") for fact in example.facts) or "no facts"}
        if example.omitted:
            rows["not supplied"] = ", ".join(example.omitted)
        if example.heads:
            rows["tree"] = " ".join(f"{head}->{word}" for word, head in enumerate(example.heads, 1))
        if example.monomial is not None:
            powers = {name: example.monomial.count(name) for name in example.monomial}
            factors = [name.replace(" ", "\0") + f"^{power}" * (power > 1) for name, power in powers.items()]
            rows["monomial"] = " * ".join(factors) or "1"
        rows[example.measure] = ", ".join(
            f"{value_text(value)} in {name}"
            for value, name in zip(example.values, self.programs, strict=True)
        )
        margin = max(map(len, rows)) + 4
        # A fact is kept on one line: its spaces are hidden from `fill`.
        wrapped = {
            title: fill(text, 100 - margin, break_long_words=False, break_on_hyphens=False).replace("\0", " ")
            for title, text in rows.items()
        }
        return [f"  {title}".ljust(margin) + indent(t, " " * margin).lstrip() for title, t in wrapped.items()]

    def record(self) -> dict[str, Any]:
        """What `deduction verify --json` prints."""
        example = self.counterexample
        shown = ("facts", "omitted", "words", "heads", "item", "monomial", "measure", "values")
        return {
            **{name: value_json(value) for name, value in vars(self).items() if name != "certificate"},
            "counterexample": example and {name: value_json(getattr(example, name)) for name in shown},
        }


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
