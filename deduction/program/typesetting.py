"""Clauses as highlighted HTML, and as inference rules in LaTeX."""

import re

from deduction.logic.builtins import is_builtin
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import CONS, NIL, Float, String, Term, Var, predicate_of, split_list
from deduction.render.html import code_html
from deduction.render.latex import InferenceRule, escape, rules_latex

MAX_CLAUSES = 200
"""Of a program in HTML, as many are shown."""

_RELATIONS = {
    **{"is": "=", "=": "=", "=:=": "=", "==": "=", "<": "<", ">": ">"},
    **{"=<": r"\le", ">=": r"\ge", "\\=": r"\ne", "=\\=": r"\ne", "\\==": r"\ne"},
}
_ARITHMETIC = {"+": ("+", 2), "-": ("-", 2), "*": (r"\cdot", 1), "/": ("/", 1), "mod": (r"\bmod", 1)}


def program_html(program: ClauseSet) -> str:
    shown = ClauseSet(program.clauses[:MAX_CLAUSES], program.inputs, program.optional)
    hidden = len(program.clauses) - len(shown.clauses)
    return code_html(f"{shown}% and {hidden:,} more clauses" if hidden else str(shown))


def program_latex(program: ClauseSet, *, preamble: bool = True) -> str:
    """Items above the line; inputs and built-in conditions beside it."""
    rules = rules_latex(_rule(clause, program) for clause in program.clauses)
    return f"% \\usepackage{{amsmath}}\n{rules}" if preamble else rules


def _rule(clause: Clause, program: ClauseSet) -> InferenceRule:
    def is_condition(atom: Term) -> bool:
        return is_builtin(atom) or predicate_of(atom) in program.inputs

    conditions = [] if clause.weight is None else [rf"\text{{weight {clause.weight:g}}}"]
    conditions += [_math(atom) for atom in clause.body if is_condition(atom)]
    premises = [_math(atom) for atom in clause.body if not is_condition(atom)]
    return InferenceRule(premises, _math(clause.head), conditions)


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
