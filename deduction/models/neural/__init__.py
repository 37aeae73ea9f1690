"""The neural method: a pretrained encoder, fine-tuned under the tree CRF of any schema.

pretrained   an encoder from a model hub or a folder, or from a model file
encoder      a vector for each word, through subwords and windows
network      scores for the schema's inputs, for labels and for tags
model        the trained parser
learning     the loss, and the steps of the optimiser
checkpoint   the state of a run, to continue from
training     all of it, in order
"""

from importlib.util import find_spec

from deduction.base.errors import missing_extra

if not (find_spec("torch") and find_spec("transformers")):
    raise missing_extra("neural", "A neural model")

from deduction.models.neural.model import NeuralModel
from deduction.models.neural.training import train

restore = NeuralModel.restore

__all__ = ["NeuralModel", "restore", "train"]
