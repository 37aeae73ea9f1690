"""A name, a file or Prolog text in; a `Program` out, which `evaluate` runs on the engine that suits it."""

from deduction.program.programs import Program, load, loads
from deduction.program.rewriting import WEIGHTS, score_of, weights_as_input, with_goal

__all__ = ["WEIGHTS", "Program", "load", "loads", "score_of", "weights_as_input", "with_goal"]
