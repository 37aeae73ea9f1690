"""Programs as people write them have SWI-Prolog's answers. A line `% ?- Goal.` in a file is a query."""

import re
from functools import cache
from pathlib import Path

import pytest

import deduction
from deduction.base.resources import shipped
from deduction.logic.terms import predicate_of
from deduction.logic.translation import read_goal
from tests.judges.prolog import ERROR, prolog_answers

FOLDERS = [Path(__file__).parent / "programs", shipped("examples") / "logic"]
FILES = {path.stem: path.read_text() for folder in FOLDERS for path in sorted(folder.glob("*.pl"))}
QUERIES = {name: re.findall(r"^% +\?- (.*)\.$", text, re.MULTILINE) for name, text in FILES.items()}
CASES = [(name, query) for name in FILES for query in QUERIES[name]]


@cache
def expected():
    replies = prolog_answers([(FILES[name], QUERIES[name]) for name in FILES])
    return dict(zip(CASES, (reply for listed in replies for reply in listed), strict=True))


@cache
def program(name):
    return deduction.loads(FILES[name], name=f"{name}.pl")


@pytest.mark.parametrize(("name", "query"), CASES)
def test_a_query_has_the_answers_of_swi_prolog(name, query):
    wanted = expected()[name, query]
    assert wanted != ERROR
    assert set(program(name).evaluate(goal=query).answers()) == set(wanted)
    predicate = predicate_of(read_goal(query))
    if program(name).reachable([predicate]).isdisjoint(program(name).tabled):
        assert program(name).evaluate("count", goal=query).answers() == wanted


@pytest.mark.parametrize("name", ["tables", "script"])
def test_the_swi_engine_adds_no_table_that_changes_an_answer(name):
    chart = program(name).evaluate(engine="swi")
    for query in QUERIES[name]:
        assert set(chart.answers(query)) == set(expected()[name, query]), query


def test_the_swi_engine_has_answers_with_variables():
    meanings = deduction.loads("vp(X^runs(X)) --> [runs]. vp(X^again(P)) --> vp(X^P), [again].")
    answers = meanings.evaluate(engine="swi").answers("phrase(vp(M), [runs, again])")
    assert list(answers) == ["vp(A^again(runs(A)), [runs, again], [])"]


@pytest.mark.parametrize("name", FILES)
def test_a_printed_program_reads_back(name):
    printed = deduction.loads(str(program(name)))
    assert str(printed) == str(program(name))
    assert printed.moded == program(name).moded
    assert printed.is_definite or printed.tabled == program(name).tabled
