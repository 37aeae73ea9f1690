"""Data frames, sparse matrices and graphs as inputs, judged by their own libraries' algorithms."""

import datetime

import narwhals
import networkx
import numpy as np
import pandas
import polars
import pyarrow
import pytest
from scipy import sparse

from deduction import DeductionError, loads

PATHS = loads(":- dynamic edge/2. path(X, Y) :- edge(X, Y). path(X, Z) :- path(X, Y), edge(Y, Z).")
ROADS = {"from": ["a", "b", "a"], "to": ["b", "007", "007"], "weight": [1.5, 2.0, 9.0]}
FRAMES = [pandas.DataFrame, polars.DataFrame, polars.LazyFrame, pyarrow.table, pyarrow.record_batch]


def facts(arity, value):
    program = loads(f":- dynamic p/{arity}.")
    return list(program.evaluate("boolean", {"p": value}).answers(f"p({', '.join('_' * arity)})"))


@pytest.mark.parametrize("frame", FRAMES)
@pytest.mark.parametrize("library", ["pandas", "polars", "pyarrow"])
def test_a_frame_goes_in_and_a_frame_comes_out(frame, library):
    table = PATHS.evaluate("min_plus", {"edge": frame(ROADS)}).table("path(a, To)", library)
    assert type(table).__module__.startswith(library)
    assert narwhals.from_native(table).to_dict(as_series=False) == {"To": ["007", "b"], "value": [3.5, 1.5]}


@pytest.mark.parametrize("frame", FRAMES)
def test_the_type_of_a_column_decides_its_terms(frame):
    columns = {
        "a": ["12"],
        "b": [12],
        "c": [1.0],
        "d": [True],
        "e": [datetime.date(2024, 1, 31)],
        "f": [[1, 2]],
    }
    assert facts(6, frame(columns)) == ["p('12', 12, 1.0, true, '2024-01-31', [1, 2])"]


@pytest.mark.parametrize("frame", FRAMES)
@pytest.mark.parametrize("column", [["a", None], [1, None], [1.0, float("nan")]])
def test_a_missing_value_is_an_error_with_its_row(frame, column):
    with pytest.raises(DeductionError, match="the input p: the column x has no value in row 1"):
        facts(1, frame({"x": column}))


def test_a_table_keeps_integers_and_exact_counts_and_a_later_change_to_its_input_does_not_show():
    edges = pandas.DataFrame([(n, n + 1) for n in range(70)] * 2)
    chart = PATHS.evaluate("count", {"edge": edges})
    edges.iloc[0, 1] = 5
    table = chart.table("path(0, Y)")
    assert table["Y"].tolist() == list(range(1, 71))
    assert list(map(int, table["value"])) == [2**n for n in range(1, 71)]
    assert PATHS.evaluate(inputs={"edge": edges}).table("path(70, Y)").shape == (0, 1)


@pytest.mark.parametrize(
    "column", [pandas.Series([6, 5]), polars.Series([6, 5]), pyarrow.chunked_array([[6], [5]])]
)
def test_one_column_gives_facts_of_one_argument(column):
    assert facts(1, column) == ["p(5)", "p(6)"]


def test_a_path_is_read_as_a_table(tmp_path):
    pandas.DataFrame(ROADS).to_csv(tmp_path / "roads.csv")
    assert PATHS.evaluate("min_plus", {"edge": tmp_path / "roads.csv"})["path(a, '007')"] == 3.5


@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.coo_matrix, sparse.dok_array, sparse.lil_matrix])
def test_a_sparse_matrix_gives_the_distances_of_scipy(kind):
    matrix = sparse.random(12, 12, 0.2, random_state=0)
    expected, found = sparse.csgraph.shortest_path(matrix.tocsr()), np.full((12, 12), np.inf)
    table = PATHS.evaluate("min_plus", {"edge": kind(matrix)}).table("path(X, Y)")
    found[table["X"], table["Y"]] = table["value"]
    np.fill_diagonal(found, 0)
    assert found == pytest.approx(expected)


@pytest.mark.parametrize("kind", [networkx.Graph, networkx.DiGraph, networkx.MultiDiGraph])
def test_a_graph_gives_the_distances_of_networkx(kind):
    graph = kind([("a", "b", {"weight": 2.5}), ("c", "b"), ("b", "d", {"weight": 4}), ("d", "e")])
    table = PATHS.evaluate("min_plus", {"edge": graph}).table("path(a, Y)")
    found = dict(zip(table["Y"], table["value"], strict=True)) | {"a": 0}
    assert found == networkx.single_source_dijkstra_path_length(graph, "a")


@pytest.mark.parametrize("engine", ["agenda", "native", "swi"])
def test_every_engine_takes_a_table(engine):
    program, edges = loads(":- dynamic edge/2. goal :- edge(_, Y), edge(Y, _)."), sparse.diags([2.0, 3.0], 1)
    assert program.evaluate("viterbi", {"edge": edges}, engine=engine)["goal"] == pytest.approx(6)


def test_the_arity_chooses_what_a_graph_or_a_matrix_gives():
    assert facts(1, networkx.grid_2d_graph(1, 2)) == ["p([0, 0])", "p([0, 1])"]
    assert facts(3, networkx.DiGraph([(1, 2, {"weight": 7})])) == ["p(1, 2, 7)"]
    assert facts(3, sparse.coo_array(([3, 4], ([0, 0], [1, 1])))) == ["p(0, 1, 7)"]
    assert facts(2, sparse.csr_array(np.array([[False, True]]))) == ["p(0, 1)"]
