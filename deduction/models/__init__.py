"""Parsers that are learned from treebanks.

    methods, base, storage         what all methods share: `train`, `Model` and its file
    hashing, kernels, perceptron   hashed features and their weights
    chain, tagger                  sequence labelling, on the linear-chain program
    dependency                     from scores to labelled trees, for the methods features and neural

Method M is the subpackage M, with the functions `train` and `restore`.
"""

from deduction.models.base import Model
from deduction.models.methods import load_model, train

__all__ = ["Model", "load_model", "train"]
