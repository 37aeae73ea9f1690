"""Writing certificates (docs/reference/certificates.md). The kernel reads them, and trusts none of this."""

from collections.abc import Iterable, Sequence

from deduction.logic.builtins import number_term
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import CONS, Predicate, Term, make_list, split_list
from deduction.logic.writer import WIDTH, write_clause, write_term
from deduction.transform.kernel import (
    Argument,
    Attach,
    Backwards,
    Define,
    Fold,
    Induct,
    Prune,
    Reshape,
    Rule,
    Slash,
    Unfold,
    version_of,
)

_LAID_OUT = (CONS, "slash", "induct", "backwards", "program", "equation")


def write_certificate(
    source: ClauseSet,
    goals: Sequence[Predicate],
    steps: Sequence[tuple[Rule, str]],
    target: ClauseSet,
    assumed: Sequence[Argument] = (),
) -> str:
    """The text of a certificate. Each step comes with the words for a comment above it."""
    version = max([1 + bool(assumed), *(version_of(rule) for rule, _ in steps)])
    assumptions = "".join(_fact("assume", ("integer", ("/", *predicate), n)) for predicate, n in assumed)
    parts = [
        "% A certificate: the steps turn the source into the target, and keep the value of the goals.\n",
        _fact("certificate", version) + _fact("goals", _indicators(goals)) + assumptions,
        _program_facts("source", source),
    ]
    for number, (rule, words) in enumerate(steps, 1):
        comment = "".join(f"% {line}\n" for line in f"{number}. {words}".splitlines())
        term = _rule_term(rule)
        parts.append(
            comment + (_fact("step", term) if version_of(rule) == 1 else f"step({_laid_out(term, 0)}).\n")
        )
    return "\n".join([*parts, _program_facts("target", target)])


def _fact(name: str, *args: Term) -> str:
    return write_clause(Clause((name, *args))) + "\n"


def _indicators(predicates: Iterable[Predicate]) -> Term:
    return make_list(("/", *predicate) for predicate in predicates)


def _declarations(program: ClauseSet) -> tuple[Term, Term]:
    factors = [predicate for predicate in program.inputs if predicate in program.optional]
    return _indicators(program.inputs), _indicators(factors)


def _program_facts(side: str, program: ClauseSet) -> str:
    inputs = _fact(f"{side}_inputs", *_declarations(program))
    return inputs + "".join(_fact(side, _clause_term(clause)) for clause in program.clauses)


def _clause_term(clause: Clause) -> Term:
    weight = () if clause.weight is None else (number_term(clause.weight),)
    return ("rule", clause.head, make_list(clause.body), *weight)


def _rule_term(rule: Rule) -> Term:
    match rule:
        case Define(clause):
            return ("define", _clause_term(clause))
        case Unfold(number, atom):
            return ("unfold", number, atom)
        case Fold(number, atoms, definition):
            return ("fold", number, make_list(atoms), ("/", *definition))
        case Reshape(pairs):
            return ("reshape", make_list(("-", old, new) for old, new in pairs))
        case Prune():
            return "prune"
        case Attach(number, result):
            return ("attach", number, _clause_term(result))
        case Slash(spine, from_top, carried, bases, slashes):
            return (
                "slash",
                make_list(("-", *mark) for mark in spine),
                "top" if from_top else "bottom",
                make_list(("-", ("/", *predicate), make_list(places)) for predicate, places in carried),
                make_list(("-", ("/", *top), name) for top, name in bases),
                make_list(("chain", ("/", *top), ("/", *low), name) for top, low, name in slashes),
            )
        case Induct(program, shared, meanings, invariants, equations):
            return (
                "induct",
                _program_term(program),
                _indicators(shared),
                make_list(map(_clause_term, meanings)),
                make_list(map(_clause_term, invariants)),
                make_list(
                    ("equation", ("/", *p), make_list(new), make_list(old)) for p, new, old in equations
                ),
            )
        case Backwards(program, rules):
            return ("backwards", _program_term(program), make_list(map(_rule_term, rules)))


def _program_term(program: ClauseSet) -> Term:
    return ("program", *_declarations(program), make_list(map(_clause_term, program.clauses)))


def _laid_out(term: Term, margin: int) -> str:
    """A step that holds whole programs, with its parts on lines of their own."""
    text = write_term(term, 999)
    if margin + len(text) < WIDTH or not isinstance(term, tuple) or term[0] not in _LAID_OUT:
        return text
    opening, closing = "[]" if term[0] == CONS else (f"{term[0]}(", ")")
    parts = split_list(term)[0] if term[0] == CONS else term[1:]
    lines = ",\n".join(" " * (margin + 2) + _laid_out(part, margin + 2) for part in parts)
    return f"{opening}\n{lines}{closing}"
