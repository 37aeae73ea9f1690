"""Programs as inference rules, and trees for tikz-dependency and forest."""

import re
from collections.abc import Sequence

from deduction.analysis import analyze
from deduction.logic.builtins import is_builtin
from deduction.logic.clauses import Clause
from deduction.logic.program import Program
from deduction.logic.terms import CONS, NIL, Float, String, Term, Var, predicate_of, split_list
from deduction.render.arcs import Arc, Layers, levels, visible
from deduction.render.graphs import Graph
from deduction.transform import Derivation

# tikz-dependency gives \& a meaning of its own.
_SPECIAL = {
    "\\": r"\textbackslash{}",
    "&": r"\symbol{38}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\symbol{34}}",
    **{letter: "\\" + letter for letter in "{}$#%_"},
    **{letter: f"{{{letter}}}" for letter in "-`'[]"},
}
_RELATIONS = {
    **{"is": "=", "=": "=", "=:=": "=", "==": "=", "<": "<", ">": ">"},
    **{"=<": r"\le", ">=": r"\ge", "\\=": r"\ne", "=\\=": r"\ne", "\\==": r"\ne"},
}
_ARITHMETIC = {"+": ("+", 2), "-": ("-", 2), "*": (r"\cdot", 1), "/": ("/", 1), "mod": (r"\bmod", 1)}


def escape(text: str) -> str:
    return "".join(_SPECIAL.get(letter, letter) for letter in visible(text).replace("\ufffd", "?"))


def dependencies_latex(layers: Layers) -> str:
    """The first dimension above the words and the second below; further pairs in further pictures."""
    words = r" \& ".join(f"{{{escape(form)}}}" for form in layers.forms)
    names, lines = list(layers.graphs), [r"% \usepackage{tikz-dependency}"]
    for pair in (names[start : start + 2] for start in range(0, len(names), 2)):
        if pair[0]:
            lines.append(
                "% "
                + ", ".join(f"{escape(n)} {side}" for n, side in zip(pair, ("above", "below"), strict=False))
            )
        lines += [r"\begin{dependency}", rf"  \begin{{deptext}}[column sep=1em] {words} \\ \end{{deptext}}"]
        for name, side in zip(pair, ("", ", edge below"), strict=False):
            lines += _edges(layers.graphs[name], side)
        lines += [r"\end{dependency}", ""]
    return "\n".join(lines) + "\n"


def _edges(arcs: Sequence[Arc], side: str) -> list[str]:
    height = levels(arcs)
    top, lines = max(height.values(), default=0) + 1, []
    for arc in arcs:
        if arc.head:
            options = f"edge height={3 * height[arc]}ex{side}{'' if arc.label else ', hide label'}"
            lines.append(rf"  \depedge[{options}]{{{arc.head}}}{{{arc.dependent}}}{{{escape(arc.label)}}}")
        else:
            options = f"edge height={3 * top}ex{side}"
            lines.append(rf"  \deproot[{options}]{{{arc.dependent}}}{{{escape(arc.label or 'root')}}}")
    return lines


def tree_latex(graph: Graph) -> str:
    lines, pending = [r"% \usepackage{forest}", r"\begin{forest}"], [(0, 1, 1)]
    while pending:
        number, depth, closing = pending.pop()
        daughters = graph.daughters[number]
        opening = f"[{{{escape(graph.nodes[number].label)}}}"
        lines.append("  " * min(depth, 20) + opening + ("" if daughters else "]" * closing))
        pending += [(d, depth + 1, closing + 1 if d == daughters[-1] else 1) for d in reversed(daughters)]
    return "\n".join([*lines, r"\end{forest}", ""]) + "\n"


def program_latex(program: Program) -> str:
    """Items above the line; inputs and built-in conditions beside it."""
    rules = [_rule(clause, program) for clause in program.clauses]
    body = " \\\\[1.5ex]\n".join(f"  {rule}" for rule in rules) or "  {}"
    return f"% \\usepackage{{amsmath}}\n\\begin{{gather*}}\n{body}\n\\end{{gather*}}\n"


def derivation_latex(derivation: Derivation) -> str:
    """The source, each step with the rules that it adds, and the result."""

    def cost(program: Program) -> str:
        return f"$O(n^{{{analyze(program).time_degree}}})$"

    parts = [f"The source takes time {cost(derivation.source)}.", program_latex(derivation.source)]
    for number, step in enumerate(derivation.steps, 1):
        parts.append(f"\\noindent {number}. {escape(step.description)}; time {cost(step.after)}.")
        if step.added:
            parts.append(program_latex(Program(tuple(step.added), step.after.inputs)).partition("\n")[2])
        else:
            parts.append("")
    parts += [r"\noindent The result:", program_latex(derivation.program).partition("\n")[2]]
    return "\n".join(parts)


def _rule(clause: Clause, program: Program) -> str:
    def is_condition(atom: Term) -> bool:
        return is_builtin(atom) or predicate_of(atom) in program.inputs

    premises = r" \qquad ".join(_math(atom) for atom in clause.body if not is_condition(atom))
    beside = [] if clause.weight is None else [rf"\text{{weight {clause.weight:g}}}"]
    beside += [_math(atom) for atom in clause.body if is_condition(atom)]
    conditions = r",\ ".join(beside)
    return rf"\frac{{{premises}}}{{{_math(clause.head)}}}" + (rf" \quad {conditions}" if beside else "")


def _math(term: Term, within: int = 3) -> str:
    match term:
        case Var():
            parts = re.fullmatch(r"([A-Za-z])(\d*)", term.name)
            if parts:
                return parts[1] + (f"_{{{parts[2]}}}" if parts[2] else "")
            return r"\_" if re.fullmatch(r"_\d*", term.name) else rf"\textit{{{escape(term.name)}}}"
        case int():
            return str(term)
        case Float():
            return rf"\text{{{term.value!r}}}"
        case String():
            return rf"\text{{``{escape(term.text)}''}}"
        case str():
            return r"[\,]" if term == NIL else rf"\text{{{escape(term)}}}"
        case ("between", low, high, value):
            return rf"{_math(low)} \le {_math(value)} \le {_math(high)}"
        case (name, left, right) if name in _RELATIONS:
            return f"{_math(left)} {_RELATIONS[name]} {_math(right)}"
        case (name, left, right) if name in _ARITHMETIC:
            sign, level = _ARITHMETIC[name]
            text = f"{_math(left, level)} {sign} {_math(right, level - 1)}"
            return f"({text})" if level > within else text
        case (name, _, _) if name == CONS:
            elements, tail = split_list(term)
            rest = "" if tail == NIL else rf" \mid {_math(tail)}"
            return f"[{', '.join([_math(element) for element in elements])}{rest}]"
    return rf"\text{{{escape(term[0])}}}({', '.join([_math(argument) for argument in term[1:]])})"
