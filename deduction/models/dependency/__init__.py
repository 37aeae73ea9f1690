"""What the linear and the neural model share: scores for a schema's inputs in, labelled trees out.

decoding      the schema's parser, and scores in groups that fit in memory
tags          UPOS, XPOS and FEATS as one tag, in keeping with those that are given
reading       what a method must provide for some sentences: tags, scores and labels
treebank      gold trees, made into ones that the schema derives
calibration   scores as probabilities
completion    trees around heads that are given
parsing       the best tree, the k best and confidences, from a reading
model         the base class of both models
"""

from deduction.models.dependency.calibration import Calibration
from deduction.models.dependency.decoding import MAX_ARITY, Decoder, Scores, longest_sentence
from deduction.models.dependency.model import DependencyModel
from deduction.models.dependency.reading import Reading
from deduction.models.dependency.tags import TagSet, joint_tag, with_tags
from deduction.models.dependency.treebank import Treebank, read_treebank

__all__ = [
    "MAX_ARITY",
    "Calibration",
    "Decoder",
    "DependencyModel",
    "Reading",
    "Scores",
    "TagSet",
    "Treebank",
    "joint_tag",
    "longest_sentence",
    "read_treebank",
    "with_tags",
]
