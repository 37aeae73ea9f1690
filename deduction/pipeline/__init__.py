"""Parsing a whole file with a model or a grammar, in order and in flat memory."""

from deduction.pipeline.formats import Outcome
from deduction.pipeline.stream import parse_file

__all__ = ["Outcome", "parse_file"]
