"""SWI-Prolog as the independent second opinion. The Prolog that does the work is in prolog/swi/.

worker    the one module that imports pyswip; it runs as a process of its own
process   starts that process, holds it to a time limit, and replaces it when it ends
wire      terms on their way there and back
engine    the values of a program, and its side conditions
judging   SWI-Prolog's own reading of a text, and its check of a certificate
"""

from deduction.swi.engine import SEMIRINGS, Engine, side_conditions_in
from deduction.swi.judging import check_certificate, read_with_swi, version
from deduction.swi.process import TIME_LIMIT

__all__ = [
    "SEMIRINGS",
    "TIME_LIMIT",
    "Engine",
    "check_certificate",
    "read_with_swi",
    "side_conditions_in",
    "version",
]
