"""A name, a file or Prolog text in; a `Program` out, which `evaluate` runs on the engine that suits it."""

from deduction.program.programs import Program, load, loads

__all__ = ["Program", "load", "loads"]
