"""From what a user asks to the queries that a chart answers."""

from collections.abc import Iterable, Sequence
from itertools import filterfalse

from deduction.agenda import Evaluator, room_to_work
from deduction.base.errors import DeductionError
from deduction.logic.clause_sets import GOAL, ClauseSet
from deduction.logic.columns import Columns
from deduction.logic.constructs import first_construct
from deduction.logic.control import visible_variables
from deduction.logic.loading import assemble, operators_of, read_file
from deduction.logic.reader import read_one
from deduction.logic.terms import Predicate, Var, compound, predicate_of
from deduction.logic.translation import read_goal, translate
from deduction.logic.writer import write_term
from deduction.program.programs import Program, load
from deduction.tables import is_table, read_facts


def load_with_facts(
    files: Iterable[str],
    encoding: str | None = None,
    *,
    facts: Iterable[str] = (),
    sources: Sequence[str] = (),
    declared: Sequence[Predicate] = (),
) -> tuple[Program, dict[str, Columns]]:
    """The files as one program, and its inputs for `evaluate`.

    `facts` are more clauses, as text. `sources` are files of Prolog, or tables as `read_facts` takes them.
    The predicates of the tables, and those `declared`, are inputs even if no file says so.
    """
    parts = [read_file(file, encoding) for file in (*files, *filterfalse(is_table, sources))]
    operators = operators_of(parts)
    clauses = [clause for fact in facts for clause in translate(read_one(fact, "--fact", operators))]
    parts.append(ClauseSet(tuple(clauses), tuple(declared)))
    tables = {}
    if named := list(filter(is_table, sources)):
        whole = ClauseSet(
            tuple(clause for part in parts for clause in part.clauses),
            tuple(predicate for part in parts for predicate in part.inputs),
            name=parts[0].name,
        )
        with room_to_work():
            tables = read_facts(whole, named, encoding)
    program = load(assemble([*parts, ClauseSet((), tuple(tables))]))
    return program, {str(predicate): columns for predicate, columns in tables.items()}


def with_goal(program: Program, goal: str) -> tuple[Program, str]:
    """A program that answers the goal, and the query to put to it.

    An atom of the program is its own query. For any other goal, such as a conjunction, the program
    gains the clause `answer(Variables) :- Goal`, whose head is the query.
    """
    goal = goal.strip().removeprefix("?-")
    read, own = read_one(goal, "--goal", program.operators), {*program.definitions, *program.inputs}
    if predicate_of(read.term) in own or predicate_of(read.term).name == "phrase":
        atom = read_goal(goal, "--goal", program.operators)
        if predicate_of(atom) in own or predicate_of(atom).name != "phrase":
            return program, write_term(atom)
    name = "answer"
    while any(predicate.name == name for predicate in own):
        name += "_"
    head = compound(
        name, [variable for variable in visible_variables(read.term, own) if variable.name[0] != "_"]
    )
    clauses = translate(read._replace(term=(":-", head, read.term)))
    return load(program, ClauseSet(tuple(clauses))), write_term(head)


def left_out(program: Program, queries: Iterable[str]) -> list[Predicate]:
    """The predicates that `default_queries` omits and that may yet have items, since they use a construct."""
    asked = {predicate_of(read_goal(query, operators=program.operators)) for query in queries}
    return [p for p in program.definitions if p not in asked and first_construct(program, [p])]


def default_queries(program: Program) -> list[str]:
    """`goal`; for a program without it, a query for every predicate that needs no argument given."""
    if GOAL in program.definitions or GOAL in program.inputs:
        return [GOAL.name]
    found = [predicate for predicate in Evaluator(program).bottom_up() if predicate in program.definitions]
    if not found:
        raise DeductionError(f"{program.name} does not define goal/0. Give a query with --goal.")
    return [write_term(compound(name, [Var(f"X{at}") for at in range(arity)])) for name, arity in found]
