"""Prolog's side effects. A file may hold them, as in a `main` that prints; a query must not reach one."""

from deduction.logic.terms import Predicate


def _predicates(rows: str) -> frozenset[Predicate]:
    listed = (row.split("/") for row in rows.split())
    return frozenset(Predicate(name, int(arity)) for name, arities in listed for arity in arities.split(","))


CHANGES = _predicates(
    "assert/1,2 asserta/1,2 assertz/1,2 retract/1 retractall/1 abolish/1,2 consult/1 ensure_loaded/1"
)
"""What changes the clauses of a program."""

PRINTING = _predicates("""
    write/1,2 writeln/1,2 writeq/1,2 print/1,2 write_canonical/1,2 write_term/2,3 writef/1,2 display/1 nl/0,1
    format/1,2,3 tab/1,2 put_char/1,2 put/1 flush_output/0,1 print_message/2 portray_clause/1,2 listing/0,1
    debug/3 with_output_to/2 csv_write_file/2,3 tell/1 told/0 ttyflush/0 print_term/2
    ansi_format/3 print_message_lines/3
""")
"""What only writes."""

_LACKING = _predicates("""
    atom_to_term/3 numbervars/1,3 clause/2 current_predicate/1,2 current_op/3
    predicate_property/2 current_table/2 limit/2 distinct/1,2 order_by/2 findnsols/4 foreach/2 freeze/2 when/2
    normalize_space/2 sformat/3
""")
"""Common in a `main`, and without effect, but not provided."""

EFFECTS = (
    CHANGES
    | _LACKING
    | PRINTING
    | _predicates("""
        read/1,2 read_term/2,3 get_char/1,2 peek_char/1,2 read_line_to_string/2 read_line_to_codes/2 see/1
        seen/0 open/3,4 close/1,2 csv_read_file/2,3 read_file_to_string/3 exists_file/1 current_output/1
        set_output/1 set_stream/2 halt/0,1 shell/1,2 getenv/2 throw/1 setup_call_cleanup/3 assertion/1
        time/1 statistics/0,2 get_time/1 sleep/1 call_with_time_limit/2 garbage_collect/0 abolish_all_tables/0
        nb_setval/2 nb_getval/2 b_setval/2 b_getval/2 flag/3 gensym/2 nb_setarg/3 setarg/3 recorda/2,3
        recordz/2,3 recorded/2,3 current_prolog_flag/2 set_prolog_flag/2 random/1 random_between/3
        random_member/2 random_permutation/2 set_random/1 repeat/0 trace/0 notrace/0 type_error/2
        domain_error/2 existence_error/2
    """)
)


def refusal(predicate: Predicate) -> str:
    """Why a query must not reach one of the `EFFECTS`."""
    if predicate in CHANGES:
        return f"the query reaches {predicate}, but a program cannot change itself. Supply inputs instead."
    if predicate in _LACKING:
        return f"the query reaches {predicate}, which is not supported."
    if predicate in PRINTING:
        return f"the query reaches {predicate}, but a program prints nothing. Ask for the answers themselves."
    return f"the query reaches {predicate}, which is not pure, and so is not supported."
