"""The agenda's back end in machine code. The rules of a plan and facts in; tables of items out.

records    the memory that Python and the generated code share
steps      a join as plain data
codegen    steps to machine code
storage    terms, tables and indexes, whose memory Python owns
orders     the order of each join, from the sizes of the tables
spans      the arguments by which best scores can be settled in stages
schedule   what all runs of one plan share
watch      limits, progress, and the built-ins that Python decides
linking    the joins with the tables of one run; trials of rival orders
run        loads facts, and starts the agenda
sorting    cells to columns of terms
results    answers as columns, and forests as arrays
"""

from deduction.agenda.compiled.results import Stored, StoredTable
from deduction.agenda.compiled.run import CompiledRun
from deduction.agenda.compiled.schedule import Schedule
from deduction.agenda.compiled.storage import Declined, Unsettled

__all__ = ["CompiledRun", "Declined", "Schedule", "Stored", "StoredTable", "Unsettled"]
