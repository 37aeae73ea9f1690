"""`deduction demo`."""

from textwrap import fill, indent
from typing import TYPE_CHECKING

import typer

if TYPE_CHECKING:
    from deduction.program import Program

SENTENCE = "Sandy gave the dog a bone"
_WIDTH = 100


def command() -> None:
    """Find a faster parser, prove it equivalent, and parse a sentence with it."""
    from deduction.base.files import read_text
    from deduction.base.resources import shipped
    from deduction.drawing import draw
    from deduction.grammars import bilexical
    from deduction.program import load
    from deduction.transform import optimize
    from deduction.verification import verify

    quartic = load("split_head_quartic")
    print("1. A dependency parser as Horn clauses. x is a word with its dependents, l and r are its halves.")
    result = optimize(quartic)
    print(f"   It takes {result.before}.\n\n{_rules(quartic)}\n")

    steps = len(result.derivation.steps)
    print(f"2. `deduction optimize` rewrites it in {steps} checked steps, to {result.cost}.")
    print(f"\n{_rules(result.program)}\n")

    verdict = verify(quartic, result.derivation)
    headline = str(verdict).splitlines()[0]
    print(f"3. `deduction verify` replays the steps.\n\n{indent(fill(headline, _WIDTH - 6), ' ' * 6)}\n")
    if verdict.verdict != "proved":
        raise typer.Exit(1)

    print("4. The new parser, with the grammar in examples/sandy.pl:\n")
    grammar = bilexical.read(read_text(shipped("examples") / "sandy.pl"), "sandy.pl")
    for tree in grammar.parse(SENTENCE, schema=result.program):
        print(indent(str(draw(tree)), " " * 6))
    print("To derive a parser of your own, see docs/tutorial.md.")


def _rules(program: "Program") -> str:
    """The clauses, without the declaration and the empty lines."""
    lines = [line for line in str(program).splitlines() if line and not line.startswith(":-")]
    return indent("\n".join(lines), " " * 6)
