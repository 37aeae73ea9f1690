"""The steps of a derivation in HTML and LaTeX."""

from collections import Counter
from collections.abc import Iterator, Sequence

from deduction.analysis import analyze
from deduction.logic.clause_sets import ClauseSet
from deduction.program.typesetting import program_html, program_latex
from deduction.render.html import changes_html, heading
from deduction.render.latex import escape
from deduction.transform.history import Step

_CONTEXT = 30
"""The clauses that a step leaves alone are shown, unless the program has more than these."""


def derivation_html(source: ClauseSet, steps: Sequence[Step]) -> str:
    """The program after each step, with what the step removed and added, and its cost."""
    parts = [_heading(source.name, source), program_html(source)]
    for number, step in enumerate(steps, 1):
        parts += [_heading(f"{number}. {step.description}", step.after), changes_html(_changes(step))]
    return f"<div>\n{''.join(parts)}</div>\n"


def _heading(title: str, program: ClauseSet) -> str:
    cost = analyze(program)
    return heading(title, cost.time_degree, cost.space_degree)


def _changes(step: Step) -> Iterator[tuple[str, str]]:
    """The removed clauses stand before the first that was added."""
    added, removed = Counter(step.added), [("-", str(clause)) for clause in step.removed]
    for clause in step.after.clauses:
        if added[clause]:
            added[clause] -= 1
            yield from [*removed, ("+", str(clause))]
            removed = []
        elif len(step.after.clauses) <= _CONTEXT:
            yield " ", str(clause)
    yield from removed


def derivation_latex(source: ClauseSet, steps: Sequence[Step]) -> str:
    """The source, each step with the rules that it adds, and the result."""

    def cost(program: ClauseSet) -> str:
        return f"$O(n^{{{analyze(program).time_degree}}})$"

    parts = [f"The source takes time {cost(source)}.", program_latex(source)]
    for number, step in enumerate(steps, 1):
        parts.append(f"\\noindent {number}. {escape(step.description)}; time {cost(step.after)}.")
        added = ClauseSet(tuple(step.added), step.after.inputs)
        parts.append(program_latex(added, preamble=False) if step.added else "")
    parts += [r"\noindent The result:", program_latex(steps[-1].after if steps else source, preamble=False)]
    return "\n".join(parts)
