"""Tables in: files, data frames, sparse matrices and graphs become `Columns` of facts. Tables out: answers.

sources              what `--facts` names: a file for each predicate, or a folder of them
delimited, headers   CSV and TSV as spreadsheets save them, and whether they have a header
sheets, frames       tables of text; those of pandas, Polars, Arrow and Parquet
graphs               scipy's sparse matrices and networkx's graphs
selection            which columns of a table are the arguments, and which the weight
cells                between the text of a cell and a term
answers              answers as a data frame or as CSV
"""

from deduction.tables.answers import answers_frame, answers_text
from deduction.tables.sources import as_input, is_table, read_facts

__all__ = ["answers_frame", "answers_text", "as_input", "is_table", "read_facts"]
