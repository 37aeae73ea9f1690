"""A program and arrays of scores in; a probability distribution over its proofs out.

layer                            `compile`, and the compiled program
binding, inputs, variants        from a call to a program, a signature and a batch
axes, coverage                   what the clauses say about shapes, and the checks that follow
starting, engine, interpreted    the engine for those: generated code, or else the agenda
spanning                         the engine for trees whose arcs may cross
distribution, results            each quantity, from the few that an engine gives
arrays, tensors                  those few in NumPy, and through one PyTorch operator
trees                            `Parser` and `Trees`: the same, read as heads and labels
"""

from deduction.distributions.distribution import Distribution
from deduction.distributions.layer import Layer, compile
from deduction.distributions.results import Uses

__all__ = ["Distribution", "Layer", "Uses", "compile"]
